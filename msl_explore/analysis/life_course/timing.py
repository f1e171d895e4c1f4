"""The ages at which people move, and the state and age in which they die."""

from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.starting_group import StartingGroup
from msl_explore.analysis.life_course.stopwatch import ratio
from msl_explore.base.arguments import aliases
from msl_explore.base.arrays import Mask
from msl_explore.base.checks import NOBODY_DIES
from msl_explore.base.errors import InputError, warn
from msl_explore.base.transitions import transition_columns
from msl_explore.engine.table import LifeTable

STILL_ALIVE = "still alive"
_FEW_SURVIVORS = 0.05


@aliases(radix="starting")
def mean_age_at_moves(
    table: LifeTable, age: float | None = None, *, starting: Any = None
) -> pd.Series:
    """The mean age at each kind of move, by (from, to); NaN for a move that nobody makes.

    It is ∫ t l_i(t) m_ij(t) dt / ∫ l_i(t) m_ij(t) dt, a mean over moves: whoever moves twice
    counts twice. For first moves only, see `first_entry`. The table must come from rates.

    Parameters
    ----------
    table, age, starting
        As for `lifetime_risk`.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.life_table(msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"]))
    >>> msl.mean_age_at_moves(table).round(1).to_dict()
    {('well', 'ill'): 70.0, ('ill', 'dead'): 75.0}
    """
    group = StartingGroup(table, age, starting, "mean_age_at_moves")
    group.require_rates("The mean age at a move", "table.transfers")
    record = group.follow()
    pairs = table.transitions
    ages = group.age + ratio(record.readings.sum(axis=0), record.moves.sum(axis=0))
    values = [ages[table.states.index(i), table.states.index(j)] for i, j in pairs]
    return pd.Series(values, transition_columns(pairs), name="mean_age")


@aliases(radix="starting")
def state_at_death(
    table: LifeTable, age: float | None = None, *, dead: Any = None, starting: Any = None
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

    Examples
    --------
    >>> import msl_explore as msl
    >>> moves = {("well", "ill"): 0.1, ("well", "dead"): 0.3, ("ill", "dead"): 0.2}
    >>> table = msl.life_table(msl.Rates(moves, ["60+"]))
    >>> msl.state_at_death(table)["probability"].round(2).to_dict()
    {'well': 0.75, 'ill': 0.25}
    """
    group = StartingGroup(table, age, starting, "state_at_death")
    group.require_rates("The state at death", "table.transfers for the state last seen in")
    counted = _deaths(group, dead)
    record = group.follow()
    deaths, waits = (flows.sum(axis=0) @ counted for flows in (record.moves, record.readings))
    rows = np.column_stack([deaths, group.age + ratio(waits, deaths)])
    names = list(table.live)
    if not table.grid.is_open:
        rows = np.vstack([rows, [record.left.sum(), np.nan]])
        names.append(STILL_ALIVE)
    return pd.DataFrame(rows, pd.Index(names, name="state"), ["probability", "mean_age"])


@aliases(radix="starting")
def mean_age_at_death(
    table: LifeTable, age: float | None = None, *, dead: Any = None, starting: Any = None
) -> float:
    """The mean age of those who die before the table ends; NaN if nobody does.

    In an open table it is ``age`` plus the life expectancy. If more than 5% outlive a closed
    table, it is not the cohort's mean age at death, and a `MethodWarning` says so.

    Parameters
    ----------
    table, dead, age, starting
        As for `state_at_death`.

    Examples
    --------
    >>> import msl_explore as msl
    >>> round(msl.mean_age_at_death(msl.single_decrement([0, 50], mx=[0, 0.04])), 1)
    75.0
    """
    group = StartingGroup(table, age, starting, "mean_age_at_death")
    counted = _deaths(group, dead)
    record = group.follow()
    if record.left.sum() > _FEW_SURVIVORS:
        warn(
            f"{record.left.sum():.0%} are still alive when the table ends at age "
            f"{table.grid.end:g}, and this mean leaves them out. Add rates for the older ages."
        )
    waits, deaths = record.readings[..., counted].sum(), record.moves[..., counted].sum()
    return group.age + float(ratio(waits, deaths))


def _deaths(group: StartingGroup, dead: Any) -> Mask:
    table = group.table
    if not table.absorbing:
        raise InputError(NOBODY_DIES)
    counted = group.marks(table.absorbing if dead is None else dead)
    if counted[: len(table.live)].any():
        raise InputError(
            f"dead names {table.states[counted.argmax()]!r}, which is a live state. "
            f"Name an absorbing one, such as {table.absorbing[0]!r}."
        )
    return counted
