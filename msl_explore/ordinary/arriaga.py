"""Arriaga's decomposition of a gap between two ordinary life tables, by age and by cause."""

import numpy as np
import pandas as pd

from msl_explore.base.ages import SAME_AGE, AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, listed
from msl_explore.ordinary.multiple_decrement import MultipleDecrementTable
from msl_explore.ordinary.single_decrement import SingleDecrementTable

Ordinary = SingleDecrementTable | MultipleDecrementTable

# Causes "cancel" when their net change is less than this share of their changes added up.
_CANCELLING = 0.05


def arriaga(
    first: Ordinary, second: Ordinary, age: float | None = None, *, symmetric: bool = False
) -> pd.DataFrame:
    """How much each age adds to the gap in life expectancy, ``second`` less ``first``.

    With l for the first table's survivors (1 at ``age``), and Δ for second less first::

        direct   = l(x) Δ[L(x) / l(x)]      years gained inside the interval
        indirect = l(x) Δp(x) e₂(x+n)       years that its extra survivors go on to live

    This is Arriaga's (1984) method as in Preston, Heuveline and Guillot (2001, Box 3.4).
    Their indirect effect, like this one, includes Arriaga's interaction.

    Parameters
    ----------
    first, second : SingleDecrementTable or MultipleDecrementTable
        On the same ages. Their radixes play no part.
    age : float, optional
        Whose expectancy to explain; by default the first age's.
    symmetric : bool
        Swapping the tables changes more than the signs. True takes the mean of both ways.

    Returns
    -------
    DataFrame, age x (direct, indirect, total)
        In years. The column ``total`` sums to the gap.
    """
    one, two = _all_causes(first), _all_causes(second)
    check_same_ages(one.grid, two.grid)
    at = one.grid.position(age)
    parts = _one_way(one, two, at)
    if symmetric:
        parts = (parts - _one_way(two, one, at)) / 2
    columns = {"direct": parts[0], "indirect": parts[1], "total": parts.sum(axis=0)}
    return pd.DataFrame(columns, one.grid.index[at:])


def arriaga_by_cause(
    first: MultipleDecrementTable,
    second: MultipleDecrementTable,
    age: float | None = None,
    *,
    symmetric: bool = False,
) -> pd.DataFrame:
    """`arriaga`, with each age's part shared among the causes of death: age x cause, in years.

    Cause c gets the share Δm(x, c) / Δm(x) of it. Where the causes' changes all but cancel,
    that would divide by almost zero. There each gets -Δm(x, c) times the years that a death
    at that age costs, and the small remainder goes by share of deaths. All parts sum to the gap.
    """
    for table in (first, second):
        if not isinstance(table, MultipleDecrementTable):
            raise InputError(
                f"arriaga_by_cause needs two tables from multiple_decrement, but got a "
                f"{type(table).__name__}. Without causes, call arriaga."
            )
    if odd := set(first.causes) ^ set(second.causes):
        raise InputError(
            f"Only one of the tables has the cause {listed(sorted(map(repr, odd)))}. "
            "Group the causes in the same way in both."
        )
    total = arriaga(first, second, age, symmetric=symmetric)["total"]
    at, years = first.grid.position(age), total.to_numpy()[:, None]
    m1, m2 = (t.by_cause("mx")[list(first.causes)].to_numpy()[at:] for t in (first, second))
    change = m2 - m1
    net = change.sum(axis=1, keepdims=True)
    clear = np.abs(net) > _CANCELLING * np.abs(change).sum(axis=1, keepdims=True)
    cost = _years_at_stake(first.all_causes, second.all_causes, at)
    if symmetric:
        cost = (cost + _years_at_stake(second.all_causes, first.all_causes, at)) / 2
    parts = change * np.divide(years, net, out=-cost[:, None], where=clear)
    deaths = m1 + m2 + ((m1 + m2).sum(axis=1, keepdims=True) == 0)
    parts += (years - parts.sum(axis=1, keepdims=True)) * deaths / deaths.sum(axis=1, keepdims=True)
    return pd.DataFrame(parts, total.index, pd.Index(first.causes, name="cause"))


def check_same_ages(one: AgeGrid, two: AgeGrid) -> None:
    """Two tables can be compared age by age only on one grid."""
    if len(one) != len(two) or not np.allclose(one.edges, two.edges, rtol=0, atol=SAME_AGE):
        odd = [label for label in (*one.labels, *two.labels) if _in_one_only(label, one, two)]
        where = f", and only one has an interval at {listed(odd, 6)}" if odd else ""
        raise InputError(
            f"The two tables have different ages: the first runs {one.span}, the second "
            f"{two.span}{where}. Build both on the same age groups."
        )


def _in_one_only(label: str, one: AgeGrid, two: AgeGrid) -> bool:
    return (label in one.labels) != (label in two.labels)


def _all_causes(table: Ordinary) -> SingleDecrementTable:
    if isinstance(table, MultipleDecrementTable):
        return table.all_causes
    if not isinstance(table, SingleDecrementTable):
        raise InputError(
            f"arriaga needs two ordinary life tables, but got a {type(table).__name__}. "
            "Make them with single_decrement; for multistate tables, call decompose."
        )
    return table


def _per_person(table: SingleDecrementTable, at: int) -> tuple[Array, Array, Array, Array]:
    """l(x) from 1, p, the years lived per person who starts an interval, and e(x+n)."""
    p, e = table._columns["px"][at:], table._columns["ex"][at:]
    after = np.append(e[1:], 0.0)
    return np.cumprod([1.0, *p[:-1]]), p, e - p * after, after


def _one_way(one: SingleDecrementTable, two: SingleDecrementTable, at: int) -> Array:
    l, p1, years1, _ = _per_person(one, at)
    _, p2, years2, after = _per_person(two, at)
    return np.array([l * (years2 - years1), l * (p2 - p1) * after])


def _years_at_stake(one: SingleDecrementTable, two: SingleDecrementTable, at: int) -> Array:
    """Person-years at risk in one table, times the life that a death cuts off in the other."""
    l, _, years, _ = _per_person(one, at)
    e, after = two._columns["ex"][at:], _per_person(two, at)[3]
    return l * years * np.where(np.isinf(one.grid.widths[at:]), e, (e + after) / 2)
