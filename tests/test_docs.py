"""The docs' links lead somewhere, and their examples run."""

import doctest
import importlib
import inspect
import pkgutil
import re
from itertools import chain
from pathlib import Path

import pytest

import msl_explore
from msl_explore import plots

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
PUBLIC = [getattr(room, name) for room in (msl_explore, plots) for name in room.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))


@pytest.mark.usefixtures("close_figures")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_examples(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https:)([^)#\s]+)[^)]*\)", text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for example in re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        exec(example, names)


@pytest.mark.usefixtures("close_figures")
@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_help_explains_each_parameter_and_has_an_example_to_paste(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(function)
    section = re.search(r"\nParameters\n-+\n(.*?)\n\n", text, re.DOTALL)[1]
    heads = " ".join(line.partition(" : ")[0] for line in section.splitlines() if line[0] != " ")
    assert set(re.findall(r"\w+", heads)) == set(inspect.signature(function).parameters)
    example = doctest.DocTestParser().get_doctest(text, {}, function.__name__, None, None)
    assert any(f".{function.__name__}(" in line.source for line in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_other_docstring_examples():
    rooms = pkgutil.walk_packages(msl_explore.__path__, "msl_explore.")
    found = (doctest.DocTestFinder().find(importlib.import_module(room.name)) for room in rooms)
    done = {f"{function.__module__}.{function.__name__}" for function in FUNCTIONS}
    results = [doctest.DocTestRunner().run(test) for test in chain(*found) if test.name not in done]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0
