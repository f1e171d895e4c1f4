"""The ages at which people move, and the state and age in which they die."""

from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.stopwatch import Cohort, Mask, Table, ratio
from msl_explore.base.errors import InputError, warn
from msl_explore.base.transitions import transition_columns

STILL_ALIVE = "still alive"
_FEW_SURVIVORS = 0.05


def mean_age_at_moves(table: Table, *, age: float | None = None, starting: Any = None) -> pd.Series:
    """The mean age at each kind of move, by (from, to); NaN for a move that nobody makes.

    It is ∫ t l_i(t) m_ij(t) dt / ∫ l_i(t) m_ij(t) dt, a mean over moves: whoever moves twice
    counts twice. For first moves only, see `first_entry`. The table must come from rates.

    Parameters
    ----------
    table, age, starting
        As for `lifetime_risk`.
    """
    cohort = Cohort(table, age, starting)
    cohort.require_rates("The mean age at a move", "table.transfers")
    course, pairs = cohort.follow(), table.source.transitions
    ages = cohort.age + ratio(course.readings.sum(axis=0), course.moves.sum(axis=0))
    values = [ages[table.states.index(i), table.states.index(j)] for i, j in pairs]
    return pd.Series(values, transition_columns(pairs), name="mean_age")


def state_at_death(
    table: Table, *, dead: Any = None, age: float | None = None, starting: Any = None
) -> pd.DataFrame:
    """The ``probability`` of dying in each live state, and the ``mean_age`` of those who do.

    The probability is the sum over ages of the deaths from that state, per person at the start.
    A closed table adds the row ``"still alive"``. The table must come from rates.

    Parameters
    ----------
    table, age, starting
        As for `lifetime_risk`.
    dead : str or list of str, optional
        The absorbing states that count as death. By default, all of them.
    """
    cohort = Cohort(table, age, starting)
    cohort.require_rates("The state at death", "table.transfers for the state last seen in")
    counted, course = _deaths(cohort, dead), cohort.follow()
    deaths, waits = (flows.sum(axis=0) @ counted for flows in (course.moves, course.readings))
    rows = np.column_stack([deaths, cohort.age + ratio(waits, deaths)])
    names = list(table.live)
    if not table.grid.is_open:
        rows, names = np.vstack([rows, [course.left.sum(), np.nan]]), [*names, STILL_ALIVE]
    return pd.DataFrame(rows, pd.Index(names, name="state"), ["probability", "mean_age"])


def mean_age_at_death(
    table: Table, *, dead: Any = None, age: float | None = None, starting: Any = None
) -> float:
    """The mean age of those who die before the table ends; NaN if nobody does.

    In an open table it is ``age`` plus the life expectancy. If more than 5% outlive a closed
    table, it is not the cohort's mean age at death, and a `MethodWarning` says so.

    Parameters
    ----------
    table, dead, age, starting
        As for `state_at_death`.
    """
    cohort = Cohort(table, age, starting)
    counted, course = _deaths(cohort, dead), cohort.follow()
    if course.left.sum() > _FEW_SURVIVORS:
        warn(
            f"{course.left.sum():.0%} are still alive when the table ends at age "
            f"{table.grid.end:g}, and this mean leaves them out. Add rates for the older ages."
        )
    waits, deaths = course.readings[..., counted].sum(), course.moves[..., counted].sum()
    return cohort.age + float(ratio(waits, deaths))


def _deaths(cohort: Cohort, dead: Any) -> Mask:
    table = cohort.table
    if not table.absorbing:
        raise InputError("Nobody dies in this table: it has no absorbing state. Add death rates.")
    counted = cohort.marks(table.absorbing if dead is None else dead)
    if counted[: len(table.live)].any():
        raise InputError(
            f"dead names {table.states[counted.argmax()]!r}, which is a live state. "
            f"Name an absorbing one, such as {table.absorbing[0]!r}."
        )
    return counted
