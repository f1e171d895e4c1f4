"""One exercise, and the checking of an answer to it."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, repr=False)
class Feedback:
    """A message to the student. It is true if the answer was right."""

    text: str
    correct: bool | None = None

    def __bool__(self) -> bool:
        return bool(self.correct)

    def __repr__(self) -> str:
        return self.text.replace("**", "")

    def _repr_markdown_(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False)
class Exercise:
    """A question, with what is needed to judge an answer and to explain it. Texts are Markdown.

    Parameters
    ----------
    compute : function or None
        Works out the right answer when it is first needed: a number, several numbers, or one
        of ``choices``. None makes an open question.
    clue, working : str
        The hint, and the explanation of the solution.
    code : str
        The solution's code. It runs on its own and leaves the answer in ``answer``.
    mistakes : sequence of (function, str)
        Typical wrong answers, each with its diagnosis.
    tolerance : float, optional
        How far off a right answer may be. By default 0.5%, which admits three digits.
    matches : function, optional
        Compares a given answer with an expected one, where they are not numbers or choices.
    """

    title: str
    question: str
    compute: Callable[[], Any] | None
    clue: str
    working: str
    code: str = ""
    mistakes: Sequence[tuple[Callable[[], Any], str]] = ()
    choices: Sequence[str] = ()
    tolerance: float | None = None
    matches: Callable[[Any, Any], bool] | None = None
    number: str = ""

    @property
    def answer(self) -> Any:
        """The right answer; None for an open question."""
        return None if self.compute is None else self.compute()

    @property
    def answer_text(self) -> str:
        """The right answer as it would be written down."""
        answer = self.answer
        if answer is None:
            return "(open question)"
        if self.choices or self.matches:
            return str(answer)
        return ", ".join(f"{n:,.0f}" if abs(n) >= 1e5 else f"{n:.5g}" for n in _numbers(answer))

    def check(self, answer: Any = None) -> Feedback:
        """Say whether ``answer`` is right, and if it is a typical mistake, which. Never raises."""
        if answer is None or answer is Ellipsis:
            return Feedback("Not answered yet. Put your answer in place of `None` and run again.")
        if self.compute is None:
            return Feedback("There is no single right answer. Compare yours with `.solution()`.")
        right = self.answer
        if problem := self._wrong_form(answer, right):
            return Feedback(f"**Cannot check this yet.** {problem}", False)
        if self._same(answer, right):
            return Feedback(f"**Correct:** {self.answer_text}.", True)
        return Feedback(f"**Not yet.** {self._diagnose(answer, right)}", False)

    def hint(self) -> Feedback:
        """A nudge in the right direction."""
        return Feedback(f"**Hint.** {inspect.cleandoc(self.clue)}")

    def solution(self) -> Feedback:
        """The worked solution."""
        parts = [f"**Solution.** {inspect.cleandoc(self.working)}"]
        if self.code:
            parts.append(f"```python\n{inspect.cleandoc(self.code)}\n```")
        if self.compute is not None:
            parts.append(f"The answer is **{self.answer_text}**.")
        return Feedback("\n\n".join(parts))

    def _wrong_form(self, answer: Any, right: Any) -> str | None:
        if self.matches:
            return None
        if self.choices:
            known = any(self._same(answer, choice) for choice in self.choices)
            return None if known else f"Answer with one of {self._choice_list}."
        wanted = _numbers(right).size
        expected = "one number" if wanted == 1 else f"a list of {wanted} numbers"
        try:
            given = _numbers(answer)
        except (TypeError, ValueError, OverflowError):
            return f"The answer should be {expected}, but this is a `{type(answer).__name__}`."
        if given.size != wanted:
            return f"The answer should be {expected}, but this holds {given.size}."
        if not np.isfinite(given).all():
            return "This is missing or infinite. Look for a division by zero or a wrong label."
        return None

    def _same(self, given: Any, expected: Any) -> bool:
        if self.matches:
            try:
                return bool(self.matches(given, expected))
            except (TypeError, ValueError, AttributeError):
                return False
        if self.choices:
            return str(given).strip().lower() == str(expected).lower()
        return bool(np.all(self._distance(given, expected) <= 1))

    def _distance(self, given: Any, expected: Any) -> Any:
        """How many tolerances apart two answers are."""
        target = _numbers(expected)
        allowed = self.tolerance or 0.005 * np.abs(target) + 1e-12
        return np.abs(_numbers(given) - target) / allowed

    def _diagnose(self, answer: Any, right: Any) -> str:
        for mistake, diagnosis in self.mistakes:
            if self._same(answer, mistake()):
                return inspect.cleandoc(diagnosis)
        if not (self.choices or self.matches):
            if self._same(_numbers(answer) / 100, right):
                return "That is 100 times too large. Give a proportion, not a percentage."
            if self._same(_numbers(answer) * 100, right):
                return "That is 100 times too small. Check the unit that the question asks for."
            if np.all(self._distance(answer, right) <= 5):
                return "You are close. Keep more digits, and round only at the end."
        return "Read the question once more, or ask for `.hint()`."

    @property
    def _choice_list(self) -> str:
        return ", ".join(f'`"{choice}"`' for choice in self.choices)

    def _repr_markdown_(self) -> str:
        choose = f"\n\nAnswer with one of {self._choice_list}." if self.choices else ""
        return (
            f"**Exercise {self.number}: {self.title}.** {inspect.cleandoc(self.question)}{choose}"
        )

    def __repr__(self) -> str:
        return self._repr_markdown_().replace("**", "")


def _numbers(answer: Any) -> Any:
    numbers = np.real_if_close(answer)  # newer numpy gives real eigenvalues as 0.02+0j
    if np.iscomplexobj(numbers):
        raise TypeError("not a real number")
    return np.asarray(numbers, dtype=float).ravel()
