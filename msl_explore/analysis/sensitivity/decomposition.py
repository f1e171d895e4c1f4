"""Why multistate expectancies differ: sensitivities, elasticities, and the parts of a gap."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from msl_explore.analysis.sensitivity.perturbation import Perturbable, Weights
from msl_explore.base.arguments import aliases
from msl_explore.base.arrays import Array
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError, listed, unknown
from msl_explore.base.radix import Radix, read_radix, read_starting
from msl_explore.base.transitions import arrow, transition_columns
from msl_explore.engine.multistate import MarkovTable, MultistateTable, require_markov
from msl_explore.engine.passes import backward
from msl_explore.engine.table import LifeTable
from msl_explore.ordinary.arriaga import arriaga_by_cause, check_same_ages
from msl_explore.ordinary.table import OrdinaryTable

States: TypeAlias = str | Iterable[str] | None


@aliases(radix="starting")
def sensitivity(
    table: LifeTable, state: States = None, age: float | None = None, *, starting: Radix = None
) -> pd.DataFrame:
    """The derivative of an expectancy with respect to each rate at each age.

    Raising the rate from i to j moves more people, and each trades the prospects of i for those
    of j. So the derivative is the integral over the interval of lⁱ(t) [ψʲ(t) - ψⁱ(t)], where ψ
    is the years still to come from a state, and 0 for the dead. It is computed for the table's
    own method: exactly, or for mean-duration, ordinary tables and your own methods, numerically.

    Parameters
    ----------
    table : LifeTable
        Ordinary or multistate. If it was built from probabilities, the derivative is with respect
        to each probability of moving, with that of staying making room. In an ordinary table, an
        ax that was given or is the midpoint stays put; any other moves as under a constant hazard.
    state : str or list of str, optional
        The live states whose years count. By default all: total life expectancy.
    age : float, optional
        The age of the expectancy; by default the table's first. Rates at younger ages matter
        too, because they decide who is in which state at that age.
    starting : str, or mapping of state to people, optional
        The state at ``age``, for a conditional expectancy. By default, the cohort's survivors.

    Returns
    -------
    DataFrame, age x (from, to)
        Years per unit of the rate. Multiply by 0.001 for one more move per 1,000 person-years.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.life_table(msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"]))
    >>> msl.sensitivity(table).sum().round().to_dict()  # 1/m has the slope -1/m²
    {('well', 'ill'): -100.0, ('ill', 'dead'): -25.0}
    """
    return _sensitivity(require_markov(table, "sensitivity"), state, age, starting)[0]


@aliases(radix="starting")
def elasticity(
    table: LifeTable, state: States = None, age: float | None = None, *, starting: Radix = None
) -> pd.DataFrame:
    """The per cent change in an expectancy when one rate at one age rises by 1%.

    It is `sensitivity` times the rate, divided by the expectancy. A column's sum is the elasticity
    to that rate at all ages together.

    Parameters
    ----------
    table, state, age, starting
        As for `sensitivity`.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.life_table(msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"]))
    >>> msl.elasticity(table).sum().round(2).to_dict()
    {('well', 'ill'): -0.67, ('ill', 'dead'): -0.33}
    """
    slopes, rates, years = _sensitivity(require_markov(table, "elasticity"), state, age, starting)
    if years == 0:
        raise InputError(
            f"The expectancy in {state!r} is 0 here, so it has no per cent change. "
            "Call sensitivity, which is in years."
        )
    return slopes * rates / years


@aliases(radix="starting")
def decompose(
    first: LifeTable,
    second: LifeTable,
    state: States = None,
    age: float | None = None,
    *,
    starting: Radix = None,
) -> "Decomposition":
    """Split the gap in an expectancy, ``second`` less ``first``, by age, move and starting mix.

    The part of the rate from i to j is the integral of Δmⁱʲ l₁ⁱ(t) [ψ₂ʲ(t) - ψ₂ⁱ(t)]: the extra
    moves among the first table's people, each valued at the second table's prospects. The part
    of the mix is the change in the starting shares, valued likewise. The result is the mean of
    this and of the same with the tables swapped. The parts sum to the gap, with no remainder,
    and for one live state they are those of ``arriaga(..., symmetric=True)``.

    Parameters
    ----------
    first, second : LifeTable
        Multistate, with the same live states, ages and method: a move that one lacks has the rate
        0 there. Or ordinary, with the same ages and causes: the parts are `arriaga_by_cause`'s.
    state, age, starting
        Which expectancy, as for `sensitivity`. The mix is that of the survivors at ``age``.
        With ``starting`` both tables get that one mix, and its part is 0.

    Examples
    --------
    >>> import msl_explore as msl
    >>> rates = msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"])
    >>> first, second = map(msl.life_table, (rates, rates.scaled({("ill", "dead"): 0.5})))
    >>> msl.decompose(first, second, "ill").contributions.sum().round(1).to_dict()
    {('well', 'ill'): 0.0, ('ill', 'dead'): 5.0}
    """
    first = require_markov(first, "decompose")
    second = require_markov(second, "decompose")
    _check_comparable(first, second)
    one, two = Perturbable(first, first.live), Perturbable(second, first.live)
    check_same_ages(one.grid, two.grid)
    at, counted = _counted(first, one, state, age)
    mix1, mix2 = (_mix(table, first.live, age, starting) for table in (first, second))
    v1, v2 = one.years_to_come(counted), two.years_to_come(counted)
    moves = list(dict.fromkeys([*one.moves, *two.moves]))
    if isinstance(first, OrdinaryTable):  # two such tables differ in ax too, not in rates alone
        by_cause = arriaga_by_cause(first, second, age, symmetric=True)
        years = by_cause.reindex(one.grid.index, fill_value=0).to_numpy()
    else:
        there = one.parts(two, Weights(one.survivors(at, mix1), counted, v2[1:]), moves)
        back = two.parts(one, Weights(two.survivors(at, mix2), counted, v1[1:]), moves)
        years = (there - back) / 2
    parts = pd.DataFrame(years + 0.0, one.grid.index, transition_columns(moves))
    # The mean-duration method lets a rate act on the intervals next to its own.
    youngest = min([at, *np.flatnonzero(parts.any(axis=1))])
    names = " or ".join(repr(s) for s, w in zip(first.live, counted[-1], strict=True) if w)
    return Decomposition(
        f"Years {'alive' if state is None else 'in ' + names} {one.grid.tail(at).span}",
        float(mix1 @ v1[at]),
        float(mix2 @ v2[at]),
        parts.iloc[youngest:],
        float((mix2 - mix1) @ (v1[at] + v2[at]) / 2),
    )


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition(Displayed):
    """The parts of a gap between two expectancies, all in years. Made by `decompose`.

    Attributes
    ----------
    quantity : str
        Which expectancy, in words.
    first, second : float
        Its value in each table.
    contributions : DataFrame, age x (from, to)
        The part of each rate at each age.
    mix : float
        The part of starting in other states.
    """

    quantity: str
    first: float
    second: float
    contributions: pd.DataFrame
    mix: float

    @property
    def gap(self) -> float:
        """The second expectancy less the first: the sum of `contributions`, plus `mix`."""
        return self.second - self.first

    @property
    def by_age(self) -> pd.Series:
        """The part of all rates together, at each age."""
        return self.contributions.sum(axis=1).rename("years")

    @property
    def by_transition(self) -> pd.Series:
        """The part of each move's rates, at all ages together."""
        return self.contributions.sum().rename("years")

    def _parts(self) -> list[Part]:
        rows = [*map(arrow, self.contributions.columns), "starting mix", "gap"]
        years = [f"{round(part, 4) + 0:.4f}" for part in (*self.by_transition, self.mix, self.gap)]
        return [
            f"{self.quantity}: {self.first:.3f} in the first table and {self.second:.3f} in the "
            "second. The parts of the gap, second less first:",
            pd.DataFrame({"years": years}, rows),
        ]


def _sensitivity(
    table: MarkovTable, state: States, age: float | None, starting: Radix
) -> tuple[pd.DataFrame, Array, float]:
    """The derivatives, the rates, and the expectancy itself."""
    model = Perturbable(table, table.live)
    at, counted = _counted(table, model, state, age)
    mix = _mix(table, table.live, age, starting)
    v = model.years_to_come(counted)
    years = float(mix @ v[at])
    people = model.survivors(at, mix)
    if starting is None:
        people = model.survivors(len(model.grid) - len(table.grid), table._radix)
        people /= people[at].sum()
        # Before that age, one more survivor adds their years but also one to the denominator.
        alive_then = np.zeros_like(counted)
        alive_then[at] = 1
        v -= years * backward(model.P, alive_then)
    slopes = model.slopes(Weights(people, counted, v[1:])) + 0.0
    rates = np.column_stack([model.rate(move) for move in model.moves])
    return pd.DataFrame(slopes, model.grid.index, transition_columns(model.moves)), rates, years


def _counted(
    table: MarkovTable, model: Perturbable, state: States, age: float | None
) -> tuple[int, Array]:
    """The interval at which counting starts, and whose years count: ages x live."""
    chosen = list(state) if pd.api.types.is_list_like(state) else [state]  # type: ignore[arg-type]
    if state is None:
        chosen = list(table.live)
    if not chosen:
        raise InputError("The list of states is empty. Name one, or give None for all of life.")
    for name in chosen:
        if name not in table.live:
            raise unknown("live state", name, table.live)
    at = table.grid.position(age) + len(model.grid) - len(table.grid)
    counted = np.zeros((len(model.grid), len(table.live)))
    counted[at:] = [name in chosen for name in table.live]
    return at, counted


def _mix(table: MarkovTable, live: tuple[str, ...], age: float | None, starting: Radix) -> Array:
    """The shares of the live states at ``age``."""
    if starting is not None:
        people = read_radix(read_starting(starting), live, table.absorbing)
    else:
        people = table._survivors_at(age)[[table.live.index(state) for state in live]]
    if people.sum() == 0:
        raise InputError(
            f"Nobody in the cohort is alive at age {age}. Choose a younger age, or give starting=."
        )
    shares: Array = people / people.sum()
    return shares


def _check_comparable(first: MarkovTable, second: MarkovTable) -> None:
    check_same_ages(first.grid, second.grid)
    if odd := set(first.live) ^ set(second.live):
        raise InputError(
            f"Only one of the tables has the live state {listed(sorted(map(repr, odd)))}. "
            "Give both the same states, with rates of 0 where a move cannot happen. For the gap in "
            "life expectancy alone, call msl.arriaga."
        )
    one, two = (t.method if isinstance(t, MultistateTable) else "ordinary" for t in (first, second))
    if one != two:
        raise InputError(
            f"The first table uses the {one} method and the second the {two} method, so part of "
            "the gap would be the method's. Build both in the same way, or call msl.arriaga."
        )
