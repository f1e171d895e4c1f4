"""Record what a release promises, for the tests in tests/released/ to hold later code to.

Run it once, with that release installed and its lessons beside it::

    PYTHONPATH=tests python tools/record_release.py tests/released/COMMIT
"""

import inspect
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from support import released

import msl_explore as msl
from msl_explore import explorers

EXPORTED = [
    "Rates",
    "Probabilities",
    "DurationRates",
    "SingleDecrementTable",
    "MultipleDecrementTable",
    "MultistateTable",
    "DurationTable",
    "LongitudinalTable",
    "Histories",
    "Panel",
]
BUILT_BY_USERS = ["Rates", "Probabilities", "DurationRates", "PanelModel"]


def store(path: Path, content: dict) -> None:
    """JSON with one entry to a line, so that a reader can find it."""
    lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in content.items())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record_names(folder: Path, examples: dict) -> None:
    calls = {f"msl.{name}": released.parameters(getattr(msl, name)) for name in BUILT_BY_USERS}
    for prefix, room in released.ROOMS.items():
        for name in room.__all__:
            if inspect.isroutine(inspect.unwrap(getattr(room, name))):
                calls[f"{prefix}.{name}"] = released.parameters(getattr(room, name))
    for kind, example in examples.items():
        for name in released.members(example):
            member = inspect.getattr_static(example, name)
            ours = getattr(member, "__module__", "").startswith("msl_explore")
            if ours and inspect.isroutine(member) and not hasattr(member, "attrname"):
                calls[f"{kind}.{name}"] = released.parameters(getattr(example, name))
    names = {prefix: room.__all__ for prefix, room in released.ROOMS.items()}
    store(folder / "names.json", names | {k: released.members(v) for k, v in examples.items()})
    store(folder / "calls.json", calls)
    store(folder / "controls.json", {k: released.controls(v()) for k, v in explorers.ALL.items()})


def record_lessons(folder: Path) -> None:
    released.command("--copy-only")
    (folder / "files").mkdir(exist_ok=True)
    for name in (".msl-explore.json", "00_start_here.ipynb"):
        shutil.copy(Path("msl-lessons", name), folder / "files" / f"{name.lstrip('.')}.txt")
    for path in sorted(Path("msl-lessons").glob("*.ipynb")):
        cells = json.loads(path.read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        pairs = zip(code, released.run_cells(code), strict=True)
        store(folder / "lessons" / f"{path.stem}.json", {str(n): p for n, p in enumerate(pairs, 1)})


def record_files(folder: Path, examples: dict) -> None:
    files = folder / "files"
    for kind in EXPORTED:
        for ending in ("csv", "xlsx"):
            msl.export(examples[kind], files / f"{kind}.{ending}")
    for template in msl.template().parent.glob("*.csv"):
        shutil.copy(template, files / f"template_{template.name}")
    tables = sorted([*files.glob("*.csv"), *files.glob("*.xlsx")])
    store(folder / "readings.json", {path.name: released.read_back(path) for path in tables})
    printed = {
        name: json.loads(released.command("table", files / name, "--format", "json"))
        for name in ("Rates.csv", "SingleDecrementTable.csv", "DurationRates.csv")
    }
    store(folder / "command.json", printed)


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    target.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        made = released.examples()
        record_names(target, made)
        record_lessons(target)
        record_files(target, made)
        store(target / "key.json", {str(s): released.answer_key(s) for s in released.SEEDS})
