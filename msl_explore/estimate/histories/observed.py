"""The table of a complete cohort, counted straight from its histories."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.ages import SAME_AGE, AgeGrid, age_index
from msl_explore.base.arrays import Array, frozen
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError
from msl_explore.base.transitions import transition_columns
from msl_explore.estimate.histories.histories import Histories
from msl_explore.estimate.histories.spells import CENSORED, Integers
from msl_explore.estimate.histories.tabulation import count, require_histories


def observed_table(
    histories: Histories, ages: Iterable[Any] | None = None, end: float | None = None
) -> "ObservedTable":
    """Count what a cohort really did. No rate, method or Markov assumption is involved.

    Parameters
    ----------
    histories : Histories
        Everyone must be seen from the table's first age until its end or their own.
    ages, end
        As for `Rates`. By default, single years from the start of the histories, the last open.
    """
    require_histories(histories, "observed_table")
    if ages is None:
        first = histories.start.min()
        end = AgeGrid.read([first], math.inf if end is None else end).end
        last = max(histories.stop.max(), first + 1) if math.isinf(end) else end
        return ObservedTable(histories, AgeGrid(frozen(np.arange(first, last)), end))
    return ObservedTable(histories, AgeGrid.read(ages, end))


class ObservedTable(Displayed):
    """What a fully observed cohort lived through. Made by `observed_table`.

    Someone who moves exactly on a birthday is counted in the new state on that day.

    Attributes
    ----------
    live, absorbing, states, ages, end
        As for `MultistateTable`.
    """

    def __init__(self, histories: Histories, grid: AgeGrid) -> None:
        self.live, self.absorbing = histories.live, histories.absorbing
        self.states, self.grid, self.ages, self.end = histories.states, grid, grid.starts, grid.end
        self._histories = histories
        self._firsts = np.flatnonzero(np.diff(histories.person, prepend=-1))
        self._check_complete()
        self._tally = count(histories, grid)

    @property
    def occupancy(self) -> pd.DataFrame:
        """People in each state at each exact age, the absorbing states included."""
        ages = self.ages if self.grid.is_open else self.grid.edges
        people = [np.bincount(*self._at(age), minlength=len(self.states)) for age in ages]
        return pd.DataFrame(people, age_index(ages), pd.Index(self.states, name="state"))

    @property
    def survivors(self) -> pd.DataFrame:
        """People in each live state at each exact age."""
        return self.occupancy.iloc[:, : len(self.live)]

    @property
    def person_years(self) -> pd.DataFrame:
        """Years lived in each live state, in each age interval."""
        years = self._tally.exposure[:, 0].copy()
        return pd.DataFrame(years, self.grid.index, pd.Index(self.live, name="state"))

    @property
    def moves(self) -> pd.DataFrame:
        """Events, age x (from, to)."""
        pairs = self._histories.transitions
        i, j = ([self.states.index(pair[side]) for pair in pairs] for side in (0, 1))
        events = self._tally.events[:, 0, i, j]
        return pd.DataFrame(events, self.grid.index, transition_columns(pairs))

    def expectancy(self, age: float | None = None) -> pd.Series:
        """The mean years lived in each state after ``age``, by those alive then."""
        years, people = self._after(age)
        if not people.any():
            raise InputError(
                f"Nobody in the cohort is alive at age {age}. Ask about a younger age."
            )
        return pd.Series(years.sum(axis=0) / people.sum(), self.person_years.columns, name="years")

    def conditional_expectancy(self, age: float | None = None) -> pd.DataFrame:
        """The same by state at ``age`` (rows). States that nobody was in are left out."""
        years, people = self._after(age)
        origins = pd.Index(self.live, name="from")[people > 0]
        means = years[people > 0] / people[people > 0, None]
        return pd.DataFrame(means, origins, pd.Index(self.live, name="to"))

    def _at(self, age: float) -> tuple[Integers, Array]:
        """Each person's state and weight at an exact age."""
        spells = self._histories
        begun = np.bincount(spells.person, spells.start <= age + SAME_AGE).astype(np.intp)
        now = self._firsts + begun - 1
        left = (spells.stop[now] <= age + SAME_AGE) & (spells.destination[now] != CENSORED)
        return np.where(left, spells.destination[now], spells.origin[now]), spells.weight[now]

    def _after(self, age: float | None) -> tuple[Array, Array]:
        """Years lived after an age, by state then and state lived in; and people by state then."""
        x, into = self.grid.locate(age)
        exact, spells, k = self.grid.edges[x] + into, self._histories, len(self.live)
        state, weight = self._at(exact)
        lived = np.maximum(np.minimum(spells.stop, self.end) - np.maximum(spells.start, exact), 0)
        years = np.zeros((len(self.states), k))
        np.add.at(years, (state[spells.person], spells.origin), lived * spells.weight)
        return years[:k], np.bincount(state, weight, k)[:k].astype(float)

    def _check_complete(self) -> None:
        spells = self._histories
        lasts = np.append(self._firsts[1:], len(spells)) - 1
        first, last = spells.start[self._firsts], spells.stop[lasts]
        lost = (spells.destination[lasts] < len(self.live)) & (last < self.end - SAME_AGE)
        faults = (
            (first > self.ages[0] + SAME_AGE, first, "is first seen", "Start the table later"),
            (lost, last, "is last seen, still alive,", "End the table earlier with end="),
        )
        for found, ages, fault, remedy in faults:
            if found.any():
                raise InputError(
                    f"Person {spells.ids[found.argmax()]} {fault} at {ages[found.argmax()]:g}, so "
                    f"the cohort is not complete {self.grid.span}. {remedy}, or build it from "
                    "rates: see msl.tabulate."
                )

    def _parts(self) -> list[Part]:
        years = self.conditional_expectancy().rename(index=lambda state: f"starting in {state}")
        years.loc["whole cohort"] = self.expectancy()
        years.insert(len(self.live), "total", years.sum(axis=1), allow_duplicates=True)
        return [
            f"Mean years lived in each state {self.grid.span}, counted from "
            f"{len(self._histories.ids):,} complete histories:",
            years.rename_axis(index=None, columns=None),
        ]
