"""Arriaga's decomposition of a gap in life expectancy, by age and by cause."""

import numpy as np
import pandas as pd

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.checks import NOBODY_DIES
from msl_explore.base.errors import InputError, listed
from msl_explore.base.states import state_index
from msl_explore.base.tolerances import SAME_AGE
from msl_explore.engine.passes import forward
from msl_explore.engine.table import LifeTable
from msl_explore.ordinary.table import OrdinaryTable, as_ordinary

# Causes "cancel" when their net change is less than this share of their changes added up.
_CANCELLING = 0.05


def arriaga(
    first: LifeTable, second: LifeTable, age: float | None = None, *, symmetric: bool = False
) -> pd.DataFrame:
    """How much each age adds to the gap in life expectancy, ``second`` less ``first``.

    With l for the first table's survivors (1 at ``age``), and Δ for second less first::

        direct   = l(x) Δ[L(x) / l(x)]      years gained inside the interval
        indirect = l(x) Δp(x) e₂(x+n)       years that its extra survivors go on to live

    This is Arriaga's (1984) method as in Preston, Heuveline and Guillot (2001, Box 3.4).
    Their indirect effect, like this one, includes Arriaga's interaction.

    Parameters
    ----------
    first, second : LifeTable
        On the same ages. Several live states are pooled: `decompose` tells them apart.
    age : float, optional
        Whose expectancy to explain; by default the first age's.
    symmetric : bool
        Swapping the tables changes more than the signs. True takes the mean of both ways.

    Returns
    -------
    DataFrame, age x (direct, indirect, total)
        In years. The column ``total`` sums to the gap.

    Examples
    --------
    >>> import msl_explore as msl
    >>> first, second = (msl.single_decrement([0, 50], mx=[0, old]) for old in (0.05, 0.04))
    >>> msl.arriaga(first, second)["total"].round(1).to_dict()
    {0: 0.0, 50: 5.0}
    """
    one, two = as_ordinary(first, "arriaga"), as_ordinary(second, "arriaga")
    check_same_ages(one.grid, two.grid)
    at = one.grid.position(age)
    parts = _one_way(one, two, at)
    if symmetric:
        parts = (parts - _one_way(two, one, at)) / 2
    columns = {"direct": parts[0], "indirect": parts[1], "total": parts.sum(axis=0)}
    return pd.DataFrame(columns, one.grid.index[at:])


def arriaga_by_cause(
    first: LifeTable, second: LifeTable, age: float | None = None, *, symmetric: bool = False
) -> pd.DataFrame:
    """`arriaga`, with each age's part shared among the causes of death: age x cause, in years.

    Cause c gets the share Δm(x, c) / Δm(x) of it. Where the causes' changes all but cancel,
    that would divide by almost zero. There each gets -Δm(x, c) times the years that a death
    at that age costs, and the small remainder goes by share of deaths. All parts sum to the gap.

    Parameters
    ----------
    first, second, age, symmetric
        As for `arriaga`. The causes are the tables' absorbing states, which must be the same.

    Examples
    --------
    >>> import msl_explore as msl
    >>> first = msl.multiple_decrement(["50+"], mx={"cancer": 0.02, "other": 0.03})
    >>> msl.arriaga_by_cause(first, first.scaled({"cancer": 0.5})).sum().round(1).to_dict()
    {'cancer': 5.0, 'other': 0.0}
    """
    first = as_ordinary(first, "arriaga_by_cause")
    second = as_ordinary(second, "arriaga_by_cause")
    if odd := set(first.absorbing) ^ set(second.absorbing):
        raise InputError(
            f"Only one of the tables has the cause {listed(sorted(map(repr, odd)))}. "
            "Group the causes in the same way in both, or call msl.arriaga."
        )
    if not first.absorbing:
        raise InputError(NOBODY_DIES)
    total = arriaga(first, second, age, symmetric=symmetric)["total"]
    at = first.grid.position(age)
    years = total.to_numpy()[:, None]
    m1, m2 = (t.by_cause("mx")[list(first.absorbing)].to_numpy()[at:] for t in (first, second))
    change = m2 - m1
    net = change.sum(axis=1, keepdims=True)
    clear = np.abs(net) > _CANCELLING * np.abs(change).sum(axis=1, keepdims=True)
    cost = _years_at_stake(first, second, at)
    if symmetric:
        cost = (cost + _years_at_stake(second, first, at)) / 2
    parts = change * np.divide(years, net, out=-cost[:, None], where=clear)
    deaths = np.where((m1 + m2).any(axis=1, keepdims=True), m1 + m2, 1)
    parts += (years - parts.sum(axis=1, keepdims=True)) * deaths / deaths.sum(axis=1, keepdims=True)
    return pd.DataFrame(parts, total.index, state_index(first.absorbing, "cause"))


def check_same_ages(one: AgeGrid, two: AgeGrid) -> None:
    """Two tables can be compared age by age only on one grid."""
    if len(one) != len(two) or not np.allclose(one.edges, two.edges, rtol=0, atol=SAME_AGE):
        shared = set(one.labels) & set(two.labels)
        odd = [label for label in (*one.labels, *two.labels) if label not in shared]
        where = f", and only one has an interval at {listed(odd, 6)}" if odd else ""
        raise InputError(
            f"The two tables have different ages: the first runs {one.span}, the second "
            f"{two.span}{where}. Build both on the same age groups."
        )


def _per_person(table: OrdinaryTable, at: int) -> tuple[Array, Array, Array, Array]:
    """l(x) from 1, p, the years lived per person who starts an interval, and e(x+n)."""
    P = table._live_P[at:]
    l = forward(np.ones(1), P)[:-1, 0]
    return l, P[:, 0, 0], table.L[at:, 0, 0], table._E[at + 1 :, 0, 0]


def _one_way(one: OrdinaryTable, two: OrdinaryTable, at: int) -> Array:
    l, p1, years1, _ = _per_person(one, at)
    _, p2, years2, after = _per_person(two, at)
    return np.array([l * (years2 - years1), l * (p2 - p1) * after])


def _years_at_stake(one: OrdinaryTable, two: OrdinaryTable, at: int) -> Array:
    """Person-years at risk in one table, times the life that a death cuts off in the other."""
    l, _, years, _ = _per_person(one, at)
    e = two._E[at:-1, 0, 0]
    after = two._E[at + 1 :, 0, 0]
    return l * years * np.where(np.isinf(one.grid.widths[at:]), e, (e + after) / 2)
