"""Who ever reaches a state, and at what age."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.stopwatch import Cohort, Mask, Table, exact_age, ratio
from msl_explore.base.ages import SAME_AGE, age_index
from msl_explore.base.arrays import Array
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError, warn


def lifetime_risk(
    table: Table,
    state: Any,
    *,
    by: float | None = None,
    age: float | None = None,
    starting: Any = None,
) -> float:
    """The probability of ever being in a state, before the table ends or ``by`` an age.

    The state is made absorbing, the table is solved again by its own method, and the risk is
    the share that has been absorbed. Death competes. This answers Palloni's (2001, 12.2.2)
    "what proportion of a cohort will eventually contract the virus?"

    Parameters
    ----------
    table : MultistateTable or DurationTable
    state : str or list of str
        Live or absorbing. A list means any of these states.
    by : float, optional
        The exact age at which to stop counting. By default, the end of the table.
    age : float, optional
        The exact age from which to look ahead. By default, the table's first.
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
    >>> round(msl.lifetime_risk(msl.life_table(msl.datasets.diabetes(2011)), "diabetes"), 3)
    0.363
    """
    cohort = Cohort(table, age, starting)
    target, stop = cohort.marks(state), math.inf if by is None else exact_age(table.grid, by)
    if stop < cohort.age:
        raise InputError(f"by ({stop:g}) comes before the starting age ({cohort.age:g}). Raise it.")
    if stop < cohort.age + 2 * SAME_AGE:
        return _already(cohort, target)
    edges, entries, _ = _first_entries(cohort, target, stop)
    if stop < edges[-1]:
        entries[-1] *= (stop - edges[-2]) / (edges[-1] - edges[-2])
    return _already(cohort, target) + float(entries.sum())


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


def first_entry(
    table: Table, state: Any, *, age: float | None = None, starting: Any = None
) -> FirstEntry:
    """The distribution and mean of the age at first entering a state.

    If f(t) is the density of first entry at age t, the risk is ∫ f(t) dt and the mean age is
    ∫ t f(t) dt / ∫ f(t) dt. The mean is among those who enter before the table ends: Palloni's
    (2001, 12.2) "expected time before the first marriage" and "average age" at infection.

    Parameters
    ----------
    table, state, age, starting
        As for `lifetime_risk`. "First" means first from ``age`` on.
    """
    cohort = Cohort(table, age, starting)
    target = cohort.marks(state)
    edges, entries, wait = _first_entries(cohort, target, math.inf)
    already = _already(cohort, target)
    risks, finite = already + np.cumsum([0, *entries]), np.isfinite(edges)
    return FirstEntry(
        risk=float(risks[-1]),
        already=already,
        mean_age=cohort.age + wait,
        mean_wait=wait,
        distribution=pd.Series(entries, age_index(edges[:-1]), name="probability"),
        cumulative=pd.Series(risks[finite], age_index(edges[finite]), name="risk"),
        _heading=f"First entry into {cohort.named(target)}, {cohort.span}. {cohort.describe()}",
    )


def _already(cohort: Cohort, target: Mask) -> float:
    return float(cohort.shares @ target[: len(cohort.shares)])


def _first_entries(cohort: Cohort, target: Mask, stop: float) -> tuple[Array, Array, float]:
    """The edges of the steps, the first entries in each, and the mean wait for them."""
    inside = target[: len(cohort.shares)]
    if inside.any() and not cohort.chain.sees_moves:
        _warn_of_unseen_stays(cohort, target)
    # Stop at the border in both directions, so that those who start inside never come back in.
    course = cohort.follow(until=inside[:, None] != inside, stop=stop)
    entering = np.outer(~inside, target)
    entries = course.moves[:, entering].sum(axis=1)
    return course.edges, entries, float(ratio(course.readings[:, entering].sum(), entries.sum()))


def _warn_of_unseen_stays(cohort: Cohort, target: Mask) -> None:
    inside = dict(zip(cohort.table.states, target, strict=True))
    if any(inside[i] and not inside[j] for i, j in cohort.table.source.transitions):
        warn(
            f"Seeing every entry into {cohort.named(target)} needs rates, and this table came "
            "from probabilities. A stay that begins and ends within one interval is missed, so "
            "the risk is a lower bound. Build the table from Rates if stays can be that short."
        )
