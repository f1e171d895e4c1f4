"""The people that a life-course measure is about, and the states that it asks about."""

import math
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.chains import chain_of
from msl_explore.analysis.life_course.stopwatch import Plan, Record, SteppedChain
from msl_explore.base.ages import AgeGrid
from msl_explore.base.arguments import require
from msl_explore.base.arrays import Array, Mask
from msl_explore.base.checks import NEEDS_RATES
from msl_explore.base.errors import InputError, unknown
from msl_explore.base.radix import read_starting
from msl_explore.engine.table import LifeTable


class StartingGroup:
    """The people that a question is about: those of ``table`` at ``age``, or ``starting`` then."""

    def __init__(self, table: LifeTable, age: float | None, starting: Any, asker: str) -> None:
        require(table, LifeTable, asker)
        self.table = table
        self.age = table.grid.exact(age)
        if self.age == table.grid.end:
            raise InputError(f"The table ends at age {self.age:g}. Start at a younger age.")
        self.chain = chain_of(table, self.age, read_starting(starting))
        if not self.chain.people.sum() > 0:
            advice = f", or name a state to start in, as in starting={table.live[0]!r}"
            raise InputError(
                f"Nobody in the cohort is alive at age {self.age:g}. Ask about a younger age"
                f"{advice if isinstance(self.chain, SteppedChain) else ''}."
            )
        self.shares: Array = self.chain.people.sum(axis=0) / self.chain.people.sum()
        self.span = AgeGrid(np.array([self.age]), table.grid.end).span

    def marks(self, state: Any) -> Mask:
        """Which of the table's states are meant by one name, or by a list of names."""
        names = list(state) if pd.api.types.is_list_like(state) else [state]
        if not names:
            raise InputError(
                f"The list of states is empty. Name one, as in {self.table.live[0]!r}."
            )
        for name in names:
            if name not in self.table.states:
                raise unknown("state", name, self.table.states)
        return np.array([each in names for each in self.table.states])

    def live_marks(self, state: Any) -> Mask:
        """`marks` over the live states, for a measure of time spent."""
        marks = self.marks(state)
        k = len(self.table.live)
        if marks[k:].any():
            raise InputError(
                f"{self.table.absorbing[marks[k:].argmax()]!r} is absorbing, so a stay there has "
                "no end and no length. Name a live state, or use lifetime_risk or first_entry."
            )
        return marks[:k]

    def named(self, marks: Mask) -> str:
        return " or ".join(repr(self.table.states[at]) for at in np.flatnonzero(marks))

    def describe(self) -> str:
        """Who is followed, in a sentence."""
        held = [(s, share) for s, share in zip(self.table.live, self.shares, strict=True) if share]
        if len(held) == 1:
            return f"Everyone starts in {held[0][0]!r}."
        return "At the start: " + ", ".join(f"{p:.1%} in {s!r}" for s, p in held) + "."

    def require_rates(self, measure: str, instead: str) -> None:
        if not self.chain.sees_moves:
            raise InputError(NEEDS_RATES.format(measure, instead))

    def follow(
        self,
        running: Mask | None = None,
        *,
        until: Mask | None = None,
        resets: Mask | None = None,
        stop: float = math.inf,
    ) -> Record:
        """Follow people ``until`` certain moves, with a stopwatch that others (``resets``) zero."""
        k = len(self.table.live)
        followed = np.ones((k, k), dtype=bool) if until is None else ~until
        carried = followed if resets is None else followed & ~resets
        plan = Plan(np.ones(k, dtype=bool) if running is None else running, followed, carried)
        return self.chain.follow(plan, stop)
