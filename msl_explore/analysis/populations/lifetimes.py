"""Whole lives, by state at birth. That is all a stable population needs, durations or not."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from msl_explore.base.arrays import Array
from msl_explore.duration.table import DurationTable
from msl_explore.engine.multistate import MarkovTable
from msl_explore.engine.passes import forward
from msl_explore.engine.table import LifeTable


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """What a table says of a child born into each state.

    Attributes
    ----------
    years : array, shape (ages, live, live)
        Years lived at each age in each state (columns), per child born in each state (rows).
    last : array, shape (live, live)
        Years lived in the last interval, by state at its start.
    """

    table: LifeTable
    years: Array
    last: Array

    @classmethod
    def of(cls, table: MarkovTable | DurationTable) -> Self:
        if isinstance(table, MarkovTable):
            l = forward(np.eye(len(table.live)), table._live_P)
            return cls(table, l[:-1] @ table.L, table.L[-1])
        years = np.stack(
            [table.starting(radix={born: 1}).person_years for born in table.live], axis=1
        )
        return cls(table, years, table.conditional_expectancy(table.ages[-1]).to_numpy())
