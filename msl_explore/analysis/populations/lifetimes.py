"""Any kind of life table, in the two forms that the population models need."""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
import pandas as pd

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError
from msl_explore.duration.table import DurationTable
from msl_explore.engine.table import MultistateTable
from msl_explore.ordinary.multiple_decrement import MultipleDecrementTable
from msl_explore.ordinary.single_decrement import SingleDecrementTable

AnyTable: TypeAlias = MultistateTable | SingleDecrementTable | MultipleDecrementTable


@dataclass(frozen=True, eq=False)
class Layout:
    """A table's ages and live states."""

    grid: AgeGrid
    states: tuple[str, ...]

    @property
    def by_state(self) -> pd.Index:
        return pd.Index(self.states, name="state")

    def frame(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, self.grid.index, self.by_state, copy=True)


@dataclass(frozen=True, eq=False)
class Lifetimes(Layout):
    """Whole lives, by state at birth. That is all a stable population needs, durations or not.

    Attributes
    ----------
    years : array, shape (ages, live, live)
        Years lived at each age in each state (columns), per child born in each state (rows).
    last : array, shape (live, live)
        Years lived in the last interval, by state at its start.
    """

    years: Array
    last: Array

    @staticmethod
    def of(table: AnyTable) -> "Lifetimes":
        if not isinstance(table, DurationTable):
            return Stacks.of(table).lifetimes()
        years = np.stack([table.starting(radix=born).person_years for born in table.live], axis=1)
        last = table.conditional_expectancy(table.ages[-1]).to_numpy()
        return Lifetimes(table.grid, table.live, years, last)


@dataclass(frozen=True, eq=False)
class Stacks(Layout):
    """The stacks P and L between live states, each of shape (ages, live, live)."""

    P: Array
    L: Array

    @classmethod
    def of(cls, table: AnyTable) -> Self:
        if isinstance(table, MultistateTable):
            k = len(table.live)
            return cls(table.grid, table.live, table._intervals.P[:, :k, :k], table._intervals.L)
        if isinstance(table, MultipleDecrementTable):
            table = table.all_causes
        if not isinstance(table, SingleDecrementTable):
            raise InputError(
                f"A population needs a life table, but got a {type(table).__name__}. "
                "Build one with life_table or single_decrement."
            )
        p, q, a = (table[column].to_numpy() for column in ("px", "qx", "ax"))
        years = np.where(np.isfinite(table.grid.widths), table.grid.widths, 0) * p + a * q
        return cls(table.grid, ("alive",), p[:, None, None], years[:, None, None])

    def lifetimes(self) -> Lifetimes:
        l, years = np.eye(len(self.states)), np.empty_like(self.L)
        for x, (P, L) in enumerate(zip(self.P, self.L, strict=True)):
            l, years[x] = l @ P, l @ L
        return Lifetimes(self.grid, self.states, years, self.L[-1])
