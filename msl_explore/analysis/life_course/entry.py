"""Who ever reaches a state, and at what age."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.starting_group import StartingGroup
from msl_explore.analysis.life_course.stopwatch import ratio
from msl_explore.base.ages import age_index
from msl_explore.base.arguments import aliases
from msl_explore.base.arrays import Array, Mask
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError, warn
from msl_explore.base.tolerances import SAME_AGE
from msl_explore.engine.table import LifeTable


@aliases(radix="starting")
def lifetime_risk(
    table: LifeTable,
    state: Any,
    age: float | None = None,
    *,
    by: float | None = None,
    starting: Any = None,
) -> float:
    """The probability of ever being in a state, before the table ends or ``by`` an age.

    It is the share that would be absorbed there if the state had no way out, as in the example.
    Death competes. This answers Palloni's (2001, 12.2.2) "what proportion of a cohort will
    eventually contract the virus?" The code follows people only until they enter, which gives
    the same for a table of any kind.

    Parameters
    ----------
    table : LifeTable
        Of any kind but longitudinal. An observed table counts what its people really did.
    state : str or list of str
        Live or absorbing. A list means any of these states.
    age : float, optional
        The exact age from which to look ahead. By default, the table's first.
    by : float, optional
        The exact age at which to stop counting. By default, the end of the table.
    starting : str or mapping of state to people, optional
        Where people are at ``age``. By default, where the table's survivors are. In a duration
        table, a state may also be a pair (state, duration).

    Notes
    -----
    Whoever is in the state at ``age`` counts as having reached it. For the risk of those who
    are still free of a disease, name their state in ``starting``.

    A table from probabilities misses a stay that begins and ends within one interval. It gives
    a lower bound, with a `MethodWarning`, unless nobody can leave the state.

    Examples
    --------
    >>> import msl_explore as msl
    >>> moves = {("well", "ill"): 0.1, ("well", "dead"): 0.3}
    >>> table = msl.life_table(msl.Rates(moves | {("ill", "well"): 0.5}, [60], end=100))
    >>> no_way_out = msl.life_table(msl.Rates(moves, [60], end=100))
    >>> print(f"{msl.lifetime_risk(table, 'ill'):.4f} {no_way_out.occupancy['ill'][100]:.4f}")
    0.2500 0.2500
    """
    group = StartingGroup(table, age, starting, "lifetime_risk")
    target = group.marks(state)
    stop = math.inf if by is None else table.grid.exact(by)
    if stop < group.age:
        raise InputError(f"by ({stop:g}) comes before the starting age ({group.age:g}). Raise it.")
    if stop < group.age + 2 * SAME_AGE:
        return _already(group, target)
    edges, entries, _ = _first_entries(group, target, stop)
    if stop < edges[-1]:
        entries[-1] *= (stop - edges[-2]) / (edges[-1] - edges[-2])
    return _already(group, target) + float(entries.sum())


@dataclass(frozen=True, eq=False, repr=False)
class FirstEntry(Displayed):
    """When people first enter a state. Made by `first_entry`.

    Attributes
    ----------
    risk : float
        The probability of ever being in the state, as from `lifetime_risk`.
    already : float
        The share who are there at the start. They are in `risk` and `cumulative` only.
    mean_age, mean_wait : float
        The mean age at first entry of those who enter, and the years until then. NaN if none do.
    distribution : Series
        The probability of first entering in each age interval. It sums to ``risk - already``.
    cumulative : Series
        The risk by each exact age, the end of a closed table included.
    """

    risk: float
    already: float
    mean_age: float
    mean_wait: float
    distribution: pd.Series
    cumulative: pd.Series
    _heading: str

    def _parts(self) -> list[Part]:
        risk = f"The risk of ever being there is {self.risk:.3f}"
        if self.already:
            risk += f", of which {self.already:.3f} is there at the start"
        when = f"Those who enter do so at a mean age of {self.mean_age:.2f}"
        when += "." if self.mean_wait == self.mean_age else f", after {self.mean_wait:.2f} years."
        return [self._heading, f"{risk}. {'Nobody enters.' if math.isnan(self.mean_age) else when}"]


@aliases(radix="starting")
def first_entry(
    table: LifeTable, state: Any, age: float | None = None, *, starting: Any = None
) -> FirstEntry:
    """The distribution and mean of the age at first entering a state.

    If f(t) is the density of first entry at age t, the risk is ∫ f(t) dt and the mean age is
    ∫ t f(t) dt / ∫ f(t) dt. The mean is among those who enter before the table ends: Palloni's
    (2001, 12.2) "expected time before the first marriage" and "average age" at infection.

    Parameters
    ----------
    table, state, age, starting
        As for `lifetime_risk`. "First" means first from ``age`` on.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.life_table(msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"]))
    >>> round(msl.first_entry(table, "ill").mean_age, 1)
    70.0
    """
    group = StartingGroup(table, age, starting, "first_entry")
    target = group.marks(state)
    edges, entries, wait = _first_entries(group, target, math.inf)
    already = _already(group, target)
    risks = already + np.cumsum([0, *entries])
    finite = np.isfinite(edges)
    return FirstEntry(
        risk=float(risks[-1]),
        already=already,
        mean_age=group.age + wait,
        mean_wait=wait,
        distribution=pd.Series(entries, age_index(edges[:-1]), name="probability"),
        cumulative=pd.Series(risks[finite], age_index(edges[finite]), name="risk"),
        _heading=f"First entry into {group.named(target)}, {group.span}. {group.describe()}",
    )


def _already(group: StartingGroup, target: Mask) -> float:
    return float(group.shares @ target[: len(group.shares)])


def _first_entries(group: StartingGroup, target: Mask, stop: float) -> tuple[Array, Array, float]:
    """The edges of the steps, the first entries in each, and the mean wait for them."""
    inside = target[: len(group.shares)]
    if inside.any() and not group.chain.sees_moves:
        _warn_of_unseen_stays(group, target)
    # Stop at the border in both directions, so that those who start inside never come back in.
    record = group.follow(until=inside[:, None] != inside, stop=stop)
    entering = np.outer(~inside, target)
    entries = record.moves[:, entering].sum(axis=1)
    return record.edges, entries, float(ratio(record.readings[:, entering].sum(), entries.sum()))


def _warn_of_unseen_stays(group: StartingGroup, target: Mask) -> None:
    inside = dict(zip(group.table.states, target, strict=True))
    if any(inside[i] and not inside[j] for i, j in group.table.transitions):
        warn(
            f"Seeing every entry into {group.named(target)} needs rates, and this table came "
            "from probabilities. A stay that begins and ends within one interval is missed, so "
            "the risk is a lower bound. Build the table from Rates if stays can be that short."
        )
