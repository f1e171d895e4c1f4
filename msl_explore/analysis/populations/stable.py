"""The stable population: where constant rates of birth, death and movement lead."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.populations.dominance import check_unique, dominant, largest_eigenvalue
from msl_explore.analysis.populations.inputs import read_bearing
from msl_explore.analysis.populations.lifetimes import Lifetimes
from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError
from msl_explore.base.transitions import from_to
from msl_explore.duration.table import DurationTable
from msl_explore.engine.multistate import require_markov
from msl_explore.engine.table import LifeTable


def stable_population(
    table: LifeTable, fertility: Any, *, birth_states: Any = None
) -> "StablePopulation":
    """The growth rate and structure that a table and a fertility schedule imply.

    Let Ψ(r) be the sum over ages of exp(-r a) L F C, with a the middle of the interval, L the
    years lived in it by state at birth, F the fertility and C the states of the children. The
    growth rate r makes the largest eigenvalue of Ψ(r) equal to 1. With one state this is
    Lotka's equation (Preston, Heuveline and Guillot 2001, chapter 7).

    Parameters
    ----------
    table : life table from age 0
        Ordinary, multistate or by duration, with intervals of any widths. Its radix plays no part.
    fertility : DataFrame, dict, Series, list or array
        Daughters per woman-year, age x state. One column serves all states. If the ages are
        named, only the fertile ones are needed, and they may be wider groups than the table's.
    birth_states : state, dict by (mother's state, child's state), or DataFrame, optional
        The share of children born into each state. By default they take their mother's; a
        single state takes all of them.

    Raises
    ------
    InputError
        If there is no unique stable form: no births, or states that are not connected.

    See Also
    --------
    leslie_model : projection, the stable equivalent and momentum.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.single_decrement([0, 20, 40], mx=[0, 0, 0.05])
    >>> stable = msl.stable_population(table, {20: 0.1})
    >>> round(stable.net_reproduction_rate, 3), round(stable.growth_rate, 4)
    (2.0, 0.0231)
    """
    if not isinstance(table, DurationTable):
        table = require_markov(table, "stable_population")
    return solve_lotka(Lifetimes.of(table), read_bearing(fertility, birth_states, table))


def solve_lotka(lives: Lifetimes, bearing: Array) -> "StablePopulation":
    """``bearing[x, i, j]`` is the rate at which women in state i bear children in state j."""
    table = lives.table
    R = net_reproduction(lives.years, bearing)
    check_unique(R, table.live, "birth, or move before the end of childbearing,", renewing=True)
    r = _growth_rate(lives, bearing)
    discounted = _discounted(lives, r)
    births = dominant((discounted @ bearing).sum(axis=0))[1]
    people = births @ discounted
    fertile = np.flatnonzero(bearing.any(axis=(1, 2)))
    return StablePopulation(
        r,
        from_to(R, table.live),
        table._by_age(people / people.sum()),
        pd.Series(births, table._by_state, name="share"),
        float(1 / people.sum()),
        table.grid,
        AgeGrid(table.grid.starts[fertile], float(table.grid.edges[fertile[-1] + 1])).span,
    )


def net_reproduction(years: Array, bearing: Array) -> Array:
    """R: the daughters born into each state (columns), per girl born in each state (rows)."""
    if not bearing.any():
        raise InputError(
            "There is no stable form, because there are no births: the population dies out. "
            "Give some age a fertility above 0, or use stationary_population for fixed births."
        )
    R: Array = (years @ bearing).sum(axis=0)
    if not np.linalg.matrix_power(R > 0, len(R)).any():
        raise InputError(
            "There is no stable form, because births come to an end: no line of descent keeps "
            "reaching an age and state with fertility. Check the fertile ages and birth_states."
        )
    return R


def _discounted(lives: Lifetimes, r: float) -> Array:
    """People by age and state, for each of this year's births: older cohorts began smaller."""
    grid = lives.table.grid
    ages = grid.starts + np.where(np.isfinite(grid.widths), grid.widths / 2, 0)
    people: Array = lives.years * np.exp(-r * ages)[:, None, None]
    if grid.is_open:
        # An open interval has no middle. Under constant rates its M⁻¹ becomes (M + rI)⁻¹.
        people[-1] = people[-1] @ np.linalg.inv(np.eye(len(lives.last)) + r * lives.last)
    return people


def _growth_rate(lives: Lifetimes, bearing: Array) -> float:
    from scipy.optimize import brentq

    def excess(r: float) -> float:
        return largest_eigenvalue((_discounted(lives, r) @ bearing).sum(axis=0)) - 1

    # Beyond these rates, exp(-r a) overflows or the open interval holds infinitely many people.
    grid = lives.table.grid
    high = 300 / max(grid.edges[grid.closed.stop], 1)
    low = max(-high, -(1 - 1e-9) / largest_eigenvalue(lives.last)) if grid.is_open else -high
    if excess(high) > 0 or (excess(low) < 0 and low == -high):
        raise InputError(
            "The growth rate is too extreme to compute. Check that fertility is per person-year."
        )
    if excess(low) < 0:
        raise InputError(
            f"There is no stable form, because births shrink faster than people aged "
            f"{grid.labels[-1]} die, so in the end nearly everyone is that old. Check the "
            "fertility, or split the open interval into more age groups."
        )
    return float(brentq(excess, low, high, xtol=1e-15, maxiter=500))


@dataclass(frozen=True, repr=False, eq=False)
class StablePopulation(Displayed):
    """A population of fixed shape and constant growth. Made by `stable_population`.

    Attributes
    ----------
    growth_rate : float
        The intrinsic rate r, per year.
    net_reproduction : DataFrame, from x to
        The daughters born into each state that a girl born in each state will have.
    structure : DataFrame, age x state
        Each cell's share of the whole population.
    births : Series
        Each state's share of the births.
    birth_rate : float
        Births per person-year.
    """

    growth_rate: float
    net_reproduction: pd.DataFrame
    structure: pd.DataFrame
    births: pd.Series
    birth_rate: float
    grid: AgeGrid
    _fertile_span: str

    @property
    def net_reproduction_rate(self) -> float:
        """Growth per generation: the largest eigenvalue of `net_reproduction`."""
        return largest_eigenvalue(self.net_reproduction.to_numpy())

    @property
    def shares(self) -> pd.Series:
        """Each state's share of the population."""
        return self.structure.sum().rename("share")

    def _parts(self) -> list[Part]:
        return [
            f"Stable population {self.grid.span}, with childbearing {self._fertile_span}.",
            f"Growth rate {self.growth_rate:z.6f} a year; net reproduction rate "
            f"{self.net_reproduction_rate:.4f}; birth rate {self.birth_rate:.5f}.",
            pd.DataFrame({"share of people": self.shares, "share of births": self.births}),
            "Daughters born into each state (columns) per girl born in each state (rows):",
            self.net_reproduction,
        ]
