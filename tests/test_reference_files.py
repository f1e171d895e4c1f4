"""The list of other people's files is complete, and names the very files that the tests read."""

import hashlib
import re
from pathlib import Path

import pandas as pd

TESTS = Path(__file__).parent
LISTED = pd.read_csv(TESTS / "data" / "reference_files.csv", index_col="file")


def test_each_listed_file_has_its_checksum(reference):
    found = {n: hashlib.sha256((reference / n).read_bytes()).hexdigest() for n in LISTED.index}
    assert found == LISTED["sha256"].to_dict()


def test_each_outside_file_that_a_test_names_is_listed(reference):
    code = "".join(path.read_text(encoding="utf-8") for path in TESTS.rglob("*.py"))
    quoted = set(re.findall(r'"([\w.-]+)"', code))
    named = {
        path.relative_to(reference).as_posix()
        for path in reference.rglob("*.*")
        if path.name in quoted or ("_" in path.stem and path.stem in quoted)
    }
    assert named
    assert named <= set(LISTED.index)
