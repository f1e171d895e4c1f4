"""The checks of the prose fail when they should, tried on a made-up lesson."""

import json
import re

import pytest
from support import prose


@pytest.fixture
def lesson(tmp_path, monkeypatch):
    text = "It falls\nto 7.50 years, or by -5.6%, for 2,222 of them. It falls no more."
    cells = [{"cell_type": "markdown", "source": text.splitlines(keepends=True)}]
    (tmp_path / "01_made_up.ipynb").write_text(json.dumps({"cells": cells}), encoding="utf-8")
    monkeypatch.setattr(prose, "LESSONS", tmp_path)
    return prose.Lesson(1)


def test_figures_are_read_whole():
    text = "ages 1-4: −1.96, +9.7%, .0381 and 11,300, but not l20. Then 7."
    assert re.findall(prose.FIGURE, text) == ["1", "4", "−1.96", "+9.7%", ".0381", "11,300", "7"]


def test_a_phrase_is_found_across_lines_and_compared_as_printed(lesson):
    assert lesson.quotes("falls to {} years, or by {}", 7.504, -0.0556) == ("7.50", "-5.6%")
    assert lesson.reads("for {} of them") == [2222]


@pytest.mark.parametrize(
    ("phrase", "value", "message"),
    [
        ("to {} years", 7.506, "says 7.50 .* computes 7.506"),
        ("by {}", 0.056, "says -5.6% .* computes 5.6%"),
        ("rises to {}", 7.5, "occurs 0 times in 01_made_up.ipynb"),
        ("It falls", 7.5, "occurs 2 times"),
    ],
)
def test_a_wrong_figure_or_phrase_fails(lesson, phrase, value, message):
    with pytest.raises(AssertionError, match=message):
        lesson.quotes(phrase, value)
