import pandas as pd
import pytest

from msl_explore import InputError, exercises

QUARTER = exercises.Exercise(
    "A quarter", "What is 1/4?", lambda: 1 / 4, "Divide.", "One over four.",
    mistakes=[(lambda: 4, "Upside down.")],
)  # fmt: skip


@pytest.mark.parametrize(
    ("answer", "correct", "words"),
    [
        (0.25, True, "Correct"),
        (pd.Series([0.2501]), True, "Correct"),
        (4, False, "Upside down."),
        (25, False, "percentage"),
        (0.253, False, "close"),
        (0.9, False, "hint"),
        ("a quarter", False, "should be one number"),
        ([1, 4], False, "holds 2"),
        (float("nan"), False, "missing"),
        (None, None, "Not answered yet"),
        (..., None, "Not answered yet"),
        (0.25 + 0j, True, ""),
        (0.25 + 1j, False, "this is a `complex`"),
    ],
)
def test_feedback(answer, correct, words):
    feedback = QUARTER.check(answer)
    assert feedback.correct is correct
    assert words in feedback.text


def test_the_answer_is_hidden_until_asked_for():
    assert "0.25" not in repr(QUARTER) + QUARTER.hint().text + QUARTER.check(1).text
    assert "0.25" in QUARTER.solution().text


def test_unknown_lesson_and_bad_seed():
    with pytest.raises(InputError, match="Unknown lesson 99"):
        exercises.lesson(99)
    with pytest.raises(InputError, match="seed is -1"):
        exercises.lesson(3, seed=-1)
