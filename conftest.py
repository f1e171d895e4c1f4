"""Settings shared by the tests and by the lessons that nbval runs."""

import os

import pytest
from hypothesis import settings

# Seeded, and without deadlines: a test must not fail because the machine is busy.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Tests run on every core, where numpy's own threads would only wait for one another.
os.environ.setdefault("OMP_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    """Start the longest files first, so that no core is left with one at the end."""
    slow = {
        item.path for item in items if any(map(item.get_closest_marker, ("install", "browser")))
    }
    items.sort(key=lambda item: item.path not in slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a skip is a failure, unless it is for other people's files, which a clone lacks."""
    report = yield
    is_excused = "reference" in getattr(item, "fixturenames", ())
    if report.skipped and os.environ.get("MSL_NO_SKIPS") and not is_excused:
        report.outcome = "failed"
        report.longrepr = f"Skipped, though MSL_NO_SKIPS is set: {report.longrepr}"
    return report
