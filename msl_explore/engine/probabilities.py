"""Transition probabilities by age: the other input of a multistate life table."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import by_age, frozen
from msl_explore.base.checks import check_sums
from msl_explore.base.display import Part
from msl_explore.base.errors import InputError, check_mapping
from msl_explore.base.frames import spread
from msl_explore.base.states import with_matching_states
from msl_explore.base.tolerances import SAME_SHARE
from msl_explore.base.transitions import (
    SOME_MOVE,
    Transition,
    Transitions,
    after_a_change,
    arrow,
    check_transitions,
)


class Probabilities(Transitions):
    """The chance of being in each state at the end of an age interval, by state at its start.

    Parameters
    ----------
    probabilities : mapping of (from, to) to probabilities
        One for each age, or one number for all ages. If a state's probability of staying is
        not given, it is what the others leave. A state that nobody ever leaves is absorbing.
    ages, end
        As for `Rates`. In an open last interval the probabilities apply again and again, in
        steps as wide as the interval before it.

    Notes
    -----
    Probabilities that miss a sum of 1 by rounding are rescaled, and the display says so.
    """

    def __init__(
        self,
        probabilities: Mapping[Transition, ArrayLike],
        ages: Iterable[Any] | AgeGrid,
        end: float | None = None,
    ) -> None:
        check_transitions(probabilities)
        self.grid = AgeGrid.read(ages, end)
        given = {
            pair: by_age(column, self.grid.labels, f"The probability {arrow(pair)}")
            for pair, column in probabilities.items()
        }
        leaving = (pair[0] for pair, column in given.items() if len(set(pair)) > 1 and column.any())
        self._name_states(given, live=leaving)
        if not self.live:
            raise InputError("Nobody ever leaves any state. Add the probabilities of moving.")
        values = np.zeros((len(self.grid), len(self.states), len(self.states)))
        for pair, column in given.items():
            if column.max() > 1 + SAME_SHARE:
                raise InputError(
                    f"The probability {arrow(pair)} at age {self.grid.labels[column.argmax()]} "
                    f"is {column.max():g}, above 1. If these are per cent, divide by 100; if they "
                    "are rates, use Rates."
                )
            values[:, self._place(pair[0]), self._place(pair[1])] = column
        for i, state in enumerate(self.states):
            if (state, state) not in given:
                values[:, i, i] = np.maximum(1 - values[:, i].sum(axis=1), 0)
        miss = check_sums(values, list(given.values()), self)
        if miss > SAME_SHARE:
            self.notes = (f"Probabilities were rescaled to sum to 1 (off by at most {miss:.1g}).",)
        self.values = frozen(values / values.sum(axis=2, keepdims=True))
        stays = ((state, state) for state in self.live)
        self.transitions = tuple(dict.fromkeys([*given, *stays]))

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, end: float | None = None) -> Self:
        """Read the columns ``age``, ``from``, ``to`` and ``probability``.

        Where the probabilities of staying are given, rows of zero may be left out, since a row
        lost by mistake shows in a sum below 1.
        """
        grid, (columns,) = spread(frame, ["probability"], end, absent=0.0)
        if any((origin, origin) not in columns for origin, _ in columns):
            frame = with_matching_states(frame).astype({"from": object, "to": object})
            unchecked = ~frame["from"].isin([i for i, j in columns if i == j])
            stays = frame[frame["from"] == frame["to"]].drop_duplicates("age")
            # Without a sum to check, a lost row would pass as zero: read these strictly.
            every_age = stays.assign(**{"from": "(stay)", "to": "(stay)"})
            spread(pd.concat([frame[unchecked], every_age]), ["probability"], end)
        return cls(columns, grid)

    def scaled(self, factors: Mapping[Transition, ArrayLike]) -> Self:
        """A copy with some moves' odds against staying multiplied. Each row still sums to 1."""
        check_mapping(factors, SOME_MOVE)
        values = self.values.copy()
        for pair, factor in factors.items():
            column = self._column(pair) * by_age(
                factor, self.grid.labels, f"The factor for {arrow(pair)}"
            )
            values[:, self._place(pair[0]), self._place(pair[1])] = column
        totals = values.sum(axis=2, keepdims=True)
        if not totals.all():
            raise InputError("These factors leave some people nowhere to go. Keep them above 0.")
        changed = copy.copy(self)
        changed.values = frozen(values / totals)
        changed.notes = after_a_change(self.notes)
        return changed

    def to_frame(self) -> pd.DataFrame:
        """The long form that `from_frame` reads: age, from, to, probability."""
        return self._long("probability")

    def _parts(self) -> list[Part]:
        return [f"Transition probabilities, {self.grid.span}.", *self.notes, self._wide()]
