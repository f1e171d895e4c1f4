"""A population by state but not by age: its path, and the equilibrium that it approaches."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.populations.dominance import check_unique, dominant
from msl_explore.analysis.populations.inputs import finite, read_pairs, to_matrix, with_stayers
from msl_explore.base.ages import age_index
from msl_explore.base.arguments import aliases
from msl_explore.base.arrays import Array, frozen
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError
from msl_explore.base.radix import Radix, read_radix, read_starting
from msl_explore.base.states import state_index
from msl_explore.base.transitions import arrow
from msl_explore.engine.methods import exponential


def ageless_model(
    moves: Any, natural_increase: Any = 0.0, *, step: float | None = None
) -> "AgelessModel":
    """A population of any number of states, with constant crude rates and no ages.

    With the rates of moving in M, as in a life table, and the natural increase on the diagonal
    of G, the row of people by state follows N(t) = N(0) exp(t (G - M)).

    Parameters
    ----------
    moves : dict or Series by (from, to), or DataFrame
        Moves per person-year. A frame has origins in rows, or the columns from, to and a number.
    natural_increase : number, or dict or Series by state
        Births less deaths per person-year.
    step : float, optional
        Says that ``moves`` are not rates, but the shares found in another state ``step`` years
        later, as a census gives them. With these in P, N(t + step) = N(t) exp(step G) P.

    Examples
    --------
    >>> import msl_explore as msl
    >>> moves = {("urban", "rural"): 0.01, ("rural", "urban"): 0.03}
    >>> msl.ageless_model(moves, {"urban": 0.02, "rural": 0.03}).equilibrium.round(3).tolist()
    [0.697, 0.303]
    """
    pairs = read_pairs(moves, "moves")
    states = tuple(dict.fromkeys([*(i for i, _ in pairs), *(j for _, j in pairs)]))
    if not isinstance(natural_increase, Mapping | pd.Series):
        natural_increase = dict.fromkeys(states, natural_increase)
    increase = {
        state: finite(rate, f"The natural increase of {state!r}", signed=True)
        for state, rate in natural_increase.items()
    }
    if missing := [state for state in states if state not in increase]:
        raise InputError(f"natural_increase has no rate for {missing[0]!r}. Add one, if only 0.")
    states += tuple(state for state in increase if state not in states)
    growth = np.array([increase[state] for state in states])
    if step is not None:
        if (step := finite(step, "step")) == 0:
            raise InputError("step is 0. Give the years between the two observations.")
        shares = with_stayers(pairs, states, "The shares that transfer")
        return AgelessModel(states, np.exp(step * growth)[:, None] * shares, step)
    if stay := next((pair for pair, rate in pairs.items() if pair[0] == pair[1] and rate), None):
        raise InputError(
            f"The rate {arrow(stay)} leads nowhere. Remove it, or, if these are probabilities, "
            "give step= the years that they cover."
        )
    rates = to_matrix(pairs, states)
    return AgelessModel(states, rates + np.diag(growth - rates.sum(axis=1)), None)


class AgelessModel(Displayed):
    """A population without ages. Made by `ageless_model`.

    Attributes
    ----------
    states : tuple of str
    step : float or None
        The years in a step; None if time is continuous.
    """

    def __init__(self, states: tuple[str, ...], matrix: Array, step: float | None) -> None:
        self.states, self.step, self._matrix = states, step, frozen(matrix)

    @property
    def growth_rate(self) -> float:
        """The yearly rate r at which every state grows in the end."""
        value = self._dominant[0]
        return value if self.step is None else float(np.log(value) / self.step)

    @property
    def equilibrium(self) -> pd.Series:
        """The share in each state that every start approaches."""
        return pd.Series(self._dominant[1].copy(), self._by_state, name="share")

    @aliases(start="starting", radix="starting")
    def path(
        self, starting: Radix, years: float | Iterable[float] = 100, *, shares: bool = False
    ) -> pd.DataFrame:
        """People in each state, year x state; with ``shares``, their share of the total.

        ``starting`` gives the people by state in year 0. ``years`` is the last year, reached in
        steps of one year (or of `step`), or a list of the years wanted.
        """
        first = read_radix(read_starting(starting), self.states)
        if isinstance(years, Iterable) and not isinstance(years, str):
            times = np.array([finite(year, "A year") for year in years])
            index = age_index(times, "year")
            people = np.array([first @ self._over(t) for t in times]).reshape(-1, len(first))
        else:
            step = self.step or 1
            rows = [first]
            over_one = self._over(step)
            for _ in range(count_steps(years, step)):
                rows.append(rows[-1] @ over_one)
            index, people = year_index(len(rows), step), np.array(rows)
        if shares:
            people /= people.sum(axis=1, keepdims=True)
        return pd.DataFrame(people, index, self._by_state)

    def _over(self, years: float) -> Array:
        if self.step is None:
            return np.asarray(exponential(-self._matrix[None], np.array([float(years)]))[0][0])
        return np.linalg.matrix_power(self._matrix, count_steps(years, self.step))

    @cached_property
    def _dominant(self) -> tuple[float, Array]:
        check_unique(self._matrix, self.states, "chain of moves", renewing=False)
        value, shares = dominant(self._matrix)
        sizes = np.abs(np.linalg.eigvals(self._matrix))
        if self.step is not None and np.isclose(sizes, value, rtol=1e-12, atol=0).sum() > 1:
            raise InputError(
                "There is no equilibrium to approach, because everyone moves on at every step, "
                "and the population goes round in a cycle. Let some people stay."
            )
        return value, shares

    @property
    def _by_state(self) -> pd.Index:
        return state_index(self.states)

    def _parts(self) -> list[Part]:
        time = "continuous time" if self.step is None else f"steps of {self.step:g} years"
        title = f"Population without ages, in {time}."
        try:
            growth = f"In the end every state grows at the rate {self.growth_rate:z.6f} a year."
        except InputError as reason:
            return [title, str(reason)]
        return [f"{title} {growth}", self.equilibrium.to_frame("equilibrium share")]


def count_steps(years: Any, step: float) -> int:
    """How many steps make up ``years``."""
    steps = finite(years, "years") / step
    if abs(steps - round(steps)) > 1e-9:
        raise InputError(
            f"years is {years}, but this model moves in steps of {step:g}. "
            f"Give a multiple of that, such as {np.ceil(steps) * step:g}."
        )
    return round(steps)


def year_index(count: int, step: float, start: float = 0) -> pd.Index:
    """``count`` years, a step apart, rounded so that 0.3 finds the third step of 0.1."""
    return age_index(np.round(start + step * np.arange(count, dtype=float), 9), "year")
