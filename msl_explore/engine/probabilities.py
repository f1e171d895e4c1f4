"""Transition probabilities by age: the other input of a multistate life table."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array, by_age, frozen
from msl_explore.base.display import Part
from msl_explore.base.errors import InputError, warn
from msl_explore.base.states import with_matching_states
from msl_explore.base.transitions import Transition, Transitions, arrow, check_transitions, spread

_EXACT = 1e-9
# A printed table with one wrong last digit misses 1 by about this much, and is still usable.
_MISPRINT = 1e-3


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
            if column.max() > 1 + _EXACT:
                raise InputError(
                    f"The probability {arrow(pair)} at age {self.grid.labels[column.argmax()]} "
                    f"is {column.max():g}, above 1. If these are per cent, divide by 100; if they "
                    "are rates, use Rates."
                )
            values[:, self._place(pair[0]), self._place(pair[1])] = column
        for i, state in enumerate(self.states):
            if (state, state) not in given:
                values[:, i, i] = np.maximum(1 - values[:, i].sum(axis=1), 0)
        self.values = frozen(self._summing_to_one(values, _half_unit(list(given.values()))))
        stays = ((state, state) for state in self.live)
        self.transitions = tuple(dict.fromkeys([*given, *stays]))

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, end: float | None = None) -> Self:
        """Read the columns ``age``, ``from``, ``to`` and ``probability``.

        Where the probabilities of staying are given, rows of zero may be left out: the sum
        of 1 vouches for them.
        """
        grid, (columns,) = spread(frame, ["probability"], end, absent=0.0)
        if any((origin, origin) not in columns for origin, _ in columns):
            frame = with_matching_states(frame).astype({"from": object, "to": object})
            unvouched = ~frame["from"].isin([i for i, j in columns if i == j])
            stays = frame[frame["from"] == frame["to"]].drop_duplicates("age")
            # Without a sum to check, a lost row would pass as zero: read these strictly.
            every_age = stays.assign(**{"from": "(stay)", "to": "(stay)"})
            spread(pd.concat([frame[unvouched], every_age]), ["probability"], end)
        return cls(columns, grid)

    def _summing_to_one(self, values: Array, half_unit: float) -> Array:
        totals = values.sum(axis=2)
        miss = np.abs(totals - 1)
        rounding = np.count_nonzero(values, axis=2) * half_unit
        wrong = miss > np.maximum(rounding - _EXACT, _MISPRINT)
        doubtful = (miss > rounding + _EXACT) & (miss > 1e-6) | (miss > _MISPRINT)
        if (wrong | doubtful).any():
            age, state = np.argwhere(wrong if wrong.any() else doubtful)[0]
            fault = (
                f"The probabilities out of {self.states[state]!r} at age "
                f"{self.grid.labels[age]} sum to {totals[age, state]:.6g}, not 1."
            )
            if wrong.any():
                raise InputError(f"{fault} Look for a misprint or a missing destination.")
            warn(f"{fault} They were rescaled to sum to 1; check them for a misprint.")
        if miss.max() > _EXACT:
            self.notes = (
                f"Probabilities were rescaled to sum to 1 (off by at most {miss.max():.1g}).",
            )
        rescaled: Array = values / totals[:, :, None]
        return rescaled

    def to_frame(self) -> pd.DataFrame:
        """The long form that `from_frame` reads: age, from, to, probability."""
        return self._long("probability")

    def _parts(self) -> list[Part]:
        return [f"Transition probabilities, {self.grid.span}.", *self.notes, self._wide()]


def _half_unit(columns: list[Array]) -> float:
    """The most that rounding can have moved a value, judged by the decimals in use."""
    values = np.concatenate(columns)
    for decimals in range(2, 9):
        if np.allclose(values, values.round(decimals), rtol=0, atol=1e-12):
            return 0.5 * 10.0**-decimals
    return 0.0
