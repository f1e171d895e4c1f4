"""Find a lesson's exercises. Those of lesson 3 are in ``_lesson03.py``, made by its ``build``."""

import importlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from msl_explore.base.errors import InputError, unknown
from msl_explore.exercises._exercise import Exercise


class ExerciseSet(Mapping[int, Exercise]):
    """A lesson's exercises, numbered from 1. Made by `lesson`."""

    def __init__(self, exercises: list[Exercise]) -> None:
        self._exercises = dict(enumerate(exercises, start=1))

    def __getitem__(self, number: int) -> Exercise:
        if number not in self._exercises:
            raise KeyError(f"No exercise {number!r}. They run from 1 to {len(self)}.")
        return self._exercises[number]

    def __iter__(self) -> Iterator[int]:
        return iter(self._exercises)

    def __len__(self) -> int:
        return len(self._exercises)

    def __repr__(self) -> str:
        return "\n".join(f"{each.number}  {each.title}" for each in self.values())


def lessons() -> list[int]:
    """The numbers of the lessons that have exercises."""
    return sorted(int(file.stem[-2:]) for file in Path(__file__).parent.glob("_lesson[0-9]*.py"))


def lesson(number: int, seed: int = 0) -> ExerciseSet:
    """The exercises of a lesson. Each ``seed`` gives the questions other numbers."""
    if number not in lessons():
        raise unknown("lesson", number, lessons())
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed is {seed!r}. Give a whole number, zero or more.")
    number = int(number)
    module = importlib.import_module(f"msl_explore.exercises._lesson{number:02d}")
    # RandomState's stream is frozen, so a teacher's key matches on any version of numpy.
    draws = np.random.RandomState([number, *divmod(int(seed) % 2**64, 2**32)])
    exercises = enumerate(module.build(draws), start=1)
    return ExerciseSet([replace(each, number=f"{number}.{at}") for at, each in exercises])
