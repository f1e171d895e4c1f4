"""Prevalence: the share of each age group in each state, observed or implied by a table."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from msl_explore.base.ages import AgeGrid, read_age
from msl_explore.base.arguments import require
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, listed, warn
from msl_explore.base.schedules import Schedule, group_of_each_age
from msl_explore.base.tolerances import SAME_SHARE
from msl_explore.engine.table import LifeTable

# Half a unit in the last place of a share printed as a whole percentage.
_ROUNDING = 0.005


def period_prevalence(table: LifeTable) -> pd.DataFrame:
    """The prevalence that a table's rates would produce if they lasted a lifetime.

    It is each state's share of the person-years, L^i / (sum of L^j), by age x live state; NaN
    where nobody is left. An observed prevalence that differs from it bears the mark of past rates.

    Parameters
    ----------
    table : LifeTable

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.life_table(msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"]))
    >>> msl.period_prevalence(table).loc[60].round(2).to_dict()
    {'well': 0.67, 'ill': 0.33}
    """
    years = require(table, LifeTable, "period_prevalence").person_years
    return years.div(years.sum(axis=1), axis=0)


@dataclass(frozen=True, eq=False)
class Survey:
    """Observed prevalence, in its own age groups.

    Attributes
    ----------
    shares : dict of state to array, shape (groups,)
        With "healthy" and "unhealthy" first, where those are known.
    sizes : array, shape (groups,), or None
        The people asked.
    """

    groups: AgeGrid
    shares: dict[Any, Array]
    sizes: Array | None

    @classmethod
    def read(cls, prevalence: Any, sample_size: Any, grid: AgeGrid, first: int) -> Self:
        """Values without ages belong to all of ``grid``, or to its intervals from ``first`` on."""
        given = Schedule.read(prevalence, grid, "The prevalence")
        if "sample_size" in given.cells:
            if sample_size is not None:
                raise InputError("sample_size is both a column and an argument. Keep one.")
            sample_size = given.cells["sample_size"].to_numpy()[np.argsort(given.order)]
            given = replace(given, cells=given.cells.drop(columns="sample_size"))
        if "prevalence" in given.cells:
            given = replace(given, cells=given.cells[["prevalence"]])
        if given.cells.empty:
            raise InputError("The prevalence has no column of shares. Add one.")
        if given.ages is None:
            groups = grid if len(given.cells) == len(grid) else grid.tail(first)
        else:
            groups = _groups(given.ages)
        values, names = given.numbers(groups), given.cells.columns.tolist()
        if values.max() > 1 + SAME_SHARE:
            at, column = np.unravel_index(values.argmax(), values.shape)
            which = f" of {names[column]!r}" if len(names) > 1 else ""
            raise InputError(
                f"The prevalence{which} at age {groups.labels[at]} is {values.max():g}, above 1. "
                "If these are per cent, divide by 100; if they are counts, by the people asked."
            )
        split = given.cells.columns.name
        whole = np.allclose(values.sum(axis=1), 1, atol=0.02)
        if split not in (None, "state") and len(names) > 1 and not whole:
            raise InputError(
                f"The prevalence is split by {split!r}: {listed(names)}. If these are different "
                "populations, select one. If they are health states, call that column 'state'."
            )
        sizes = None if sample_size is None else _sizes(sample_size, groups, given.order)
        return cls(groups, _by_state(values, names, groups), sizes)

    def cover(self, grid: AgeGrid) -> Array:
        """1 where a group (columns) holds an interval of the table (rows), and otherwise 0."""
        group = group_of_each_age(self.groups, grid, "The prevalence")
        if (group < 0).any():
            first = self.groups.starts[0]
            later = grid.starts[0] < first < grid.end
            raise InputError(
                f"The prevalence runs {self.groups.span}, but the table {grid.span}. "
                f"Give a prevalence at age {grid.labels[int(group.argmin())]} too"
                + (f", or pass start={first:g} to leave out the younger ages." if later else ".")
            )
        return np.eye(len(self.groups))[group]


def _groups(ages: list[Any]) -> AgeGrid:
    """The last group runs to the end of the table, unless its label says where it stops."""
    return AgeGrid.read(ages, math.inf if read_age(ages[-1]).stop is None else None)


def _by_state(values: Array, names: list[Any], groups: AgeGrid) -> dict[Any, Array]:
    if len(names) == 1:
        ill = 1 - values[:, 0] if names == ["healthy"] else values[:, 0]
        return {"healthy": 1 - ill, "unhealthy": ill}
    if reserved := {"total", "se"} & set(names):
        raise InputError(f"The prevalence has a column {reserved.pop()!r}. Keep only the states.")
    totals = values.sum(axis=1)
    miss = np.abs(totals - 1)
    complete = miss.max() <= _ROUNDING * len(names) + SAME_SHARE
    at = int(miss.argmax() if complete or "healthy" in names else totals.argmax())
    fault = f"The shares of {listed(names)} at age {groups.labels[at]} sum to {totals[at]:.6g}"
    if not complete and ("healthy" in names or totals[at] > 1 + SAME_SHARE):
        raise InputError(f"{fault}, not 1. Put each person in exactly one state.")
    if complete and miss.max() > 1e-6:
        warn(f"{fault}, not 1. That looks like rounding, so they were rescaled to sum to 1.")
    shares = dict(zip(names, values.T / totals if complete else values.T, strict=True))
    healthy = shares.get("healthy") if complete else 1 - totals
    if healthy is None:
        return shares
    if "unhealthy" in names and not np.allclose(shares["unhealthy"], 1 - healthy):
        raise InputError("'unhealthy' is kept for all ill states together. Rename that column.")
    return {"healthy": healthy, "unhealthy": 1 - healthy} | shares


def one_column(values: Any, groups: AgeGrid, what: str, of: str, order: Any = ...) -> Array:
    """One number for each of ``groups``, which are those ``of`` something else.

    Values without ages come in the same order as that did, and ``order`` sorts them.
    """
    given = Schedule.read(values, groups, what)
    if given.ages is not None and not np.array_equal(given.starts, groups.starts):
        raise InputError(
            f"{what} has the ages {listed(given.ages, 6)}, but {of} has "
            f"{listed(groups.labels, 6)}. Give one value for each age group of {of}."
        )
    if given.cells.shape[1] != 1:
        raise InputError(f"{what} has {given.cells.shape[1]} columns. Give one, for all states.")
    numbers = given.numbers(groups)[:, 0]
    return numbers[order] if given.ages is None else numbers


def _sizes(sample_size: Any, groups: AgeGrid, order: Any) -> Array:
    sizes = one_column(sample_size, groups, "The sample size", "the prevalence", order)
    if not sizes.all():
        raise InputError(
            f"The sample size at age {groups.labels[sizes.argmin()]} is 0, so its prevalence is "
            "unknown. Pool it with a neighbour. If you assume a prevalence of 0 there, give size 1."
        )
    return sizes
