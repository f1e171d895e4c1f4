"""The multistate life table. All of it is computed from the two stacks, P and L."""

from functools import cached_property

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.chains import ProbabilityChain, RateChain
from msl_explore.analysis.life_course.stopwatch import Chain
from msl_explore.base.arrays import Array, frozen
from msl_explore.base.display import Part
from msl_explore.base.errors import InputError, warn
from msl_explore.base.radix import Radix, describe_radix, read_radix
from msl_explore.base.transitions import Transition, transition_columns
from msl_explore.engine.cohort import Cohort
from msl_explore.engine.intervals import Intervals, solve_probabilities, solve_rates
from msl_explore.engine.methods import Method, choose_method
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates


def life_table(
    rates: Rates | Probabilities,
    method: str | Method = "exponential",
    radix: Radix = None,
    *,
    terms: int | None = None,
) -> "MultistateTable":
    """Build a multistate (increment-decrement) life table.

    Parameters
    ----------
    rates : Rates or Probabilities
    method : {"exponential", "linear", "mean-duration", "series"} or function
        How rates become probabilities and person-years; see `msl_explore.engine.methods`.
        Probabilities need no method: their person-years follow the trapezoid rule.
    radix : mapping of state to people, optional
        Who starts where. By default, one person in the first state named.
    terms : int, optional
        How many terms ``method="series"`` keeps.
    """
    name, solver = choose_method(method, terms)
    if isinstance(rates, Rates):
        return MultistateTable(solve_rates(rates, name, solver), radix)
    if not isinstance(rates, Probabilities):
        raise InputError(
            f"life_table needs Rates or Probabilities, but got a {type(rates).__name__}. For a "
            "DataFrame, call Rates.from_frame first; for DurationRates, call duration_table."
        )
    if name not in ("exponential", "linear"):
        warn(f"The {name} method needs rates. These are probabilities, so it was not used.")
    return MultistateTable(solve_probabilities(rates), radix)


class MultistateTable(Cohort):
    """A cohort followed through the states. Made by `life_table`.

    Attributes
    ----------
    source : Rates or Probabilities
        What the table was built from.
    live, absorbing, states : tuple of str
    ages : array
        The age at which each interval starts.
    end : float
        Where the table stops; ``math.inf`` if its last age is open.
    method : str
    """

    def __init__(self, intervals: Intervals, radix: Radix = None) -> None:
        self._intervals, self.source, self.grid = intervals, intervals.source, intervals.grid
        self.live, self.absorbing = self.source.live, self.source.absorbing
        self.states, self.method = self.source.states, intervals.method_name
        self.ages, self.end = self.grid.starts, self.grid.end
        self._radix = read_radix(radix, self.live, self.absorbing)
        self._k = len(self.live)

    @cached_property
    def _l(self) -> Array:
        """Survivors, forwards: l(x+n) = l(x) P(x). Shape (ages + 1, states)."""
        P = self._intervals.P
        l = np.zeros((len(P) + 1, len(self.states)))
        l[0, : self._k] = self._radix
        for x in range(len(P)):
            l[x + 1] = l[x] @ P[x]
        return frozen(l)

    @cached_property
    def _years(self) -> Array:
        """The cohort's person-years: l(x) L(x). Shape (ages, live)."""
        return frozen(np.einsum("xi,xij->xj", self._l[:-1, : self._k], self._intervals.L))

    @cached_property
    def _E(self) -> Array:
        """Conditional expectancies, backwards: E(x) = L(x) + P(x) E(x+n).

        Unlike dividing by survivors, this still works for a state that has emptied.
        """
        P, L = self._intervals.P[:, : self._k, : self._k], self._intervals.L
        E = np.zeros((len(L) + 1, self._k, self._k))
        for x in reversed(range(len(L))):
            E[x] = L[x] + P[x] @ E[x + 1]
        return frozen(E)

    @property
    def person_years(self) -> pd.DataFrame:
        """Years that the cohort lives in each live state, in each age interval."""
        return pd.DataFrame(self._years.copy(), self.grid.index, self._by_state)

    @property
    def moves(self) -> pd.DataFrame:
        """Events, age x (from, to): rate times person-years. One person can make several."""
        rates = self._intervals.rates
        if rates is None:
            raise InputError(
                "Counting moves needs rates, and this table came from probabilities, which do not "
                "see inside an interval. Use table.transfers, or build the table from Rates."
            )
        return self._flows(self._years[:, :, None] * rates[:, : self._k], self.source.transitions)

    @property
    def transfers(self) -> pd.DataFrame:
        """People in one state at the start of an interval and another at its end, age x (from, to).

        These are survivors times probabilities. They can link states that no rate links.
        """
        pairs = tuple((i, j) for i in self.live for j in self.states if i != j)
        return self._flows(self._l[:-1, :, None] * self._intervals.P, pairs)

    @property
    def expectancies(self) -> pd.DataFrame:
        """`expectancy` at the start of every interval, age x live state; NaN if nobody is left."""
        l = self._l[:-1, : self._k]
        alive = l.sum(axis=1, keepdims=True)
        years = np.einsum("xi,xij->xj", l / np.where(alive == 0, np.nan, alive), self._E[:-1])
        return pd.DataFrame(years, self.grid.index, self._by_state)

    def probabilities(self, start: float, stop: float) -> pd.DataFrame:
        """The chance of being in each state at age ``stop``, by state at age ``start``.

        Rows are origins and columns destinations, absorbing states included.
        """
        (first, begin), (last, rest) = self.grid.locate(start), self.grid.locate(stop)
        if (last, rest) < (first, begin):
            raise InputError(f"stop ({stop}) comes before start ({start}). Swap them.")
        P = np.eye(len(self.states))
        for x in range(first, last):
            P, begin = P @ self._intervals.part(x, begin)[0], 0.0
        if rest > begin:
            P = P @ self._intervals.part(last, begin, rest)[0]
        return _from_to(P, self.states)

    def conditional_expectancy(self, age: float | None = None) -> pd.DataFrame:
        """Years still to be lived in each state (columns), by state at ``age`` (rows).

        ``age`` defaults to the table's first. The radix plays no part.
        """
        return _from_to(self._conditional(age), self.live)

    def expectancy(self, age: float | None = None) -> pd.Series:
        """Years still to be lived in each state, per member of the cohort alive at ``age``.

        It is the mean of the rows of `conditional_expectancy`, weighted by the survivors.
        """
        l = self._survivors_at(age)
        if l.sum() == 0:
            raise InputError(
                f"Nobody in the cohort is alive at age {age}. Ask about a younger age, "
                "or use conditional_expectancy, which needs no survivors."
            )
        return pd.Series(l @ self._conditional(age) / l.sum(), self._by_state, name="years")

    def starting(self, age: float | None = None, radix: Radix = None) -> "MultistateTable":
        """The same table for people who start at ``age``: by default, the survivors at that age."""
        first = self.grid.position(age)
        if radix is None:
            radix = pd.Series(self._l[first, : self._k], self.live)
        return MultistateTable(self._intervals.tail(first), radix)

    def to_frame(self) -> pd.DataFrame:
        """Survivors, person-years and expectancies side by side: age x (quantity, state)."""
        columns = {
            "survivors": self.survivors,
            "person_years": self.person_years,
            "expectancy": self.expectancies,
        }
        return pd.concat(columns, axis=1, names=["quantity"])

    def _chain(self, age: float, radix: Radix) -> Chain:
        """People at ``age`` and the steps ahead of them, for the life-course measures."""
        given = radix is not None
        people = read_radix(radix, self.live, self.absorbing) if given else self._survivors_at(age)
        if isinstance(self.source, Probabilities):
            return ProbabilityChain(self.source, age, people[None])
        assert self._intervals.method is not None
        return RateChain(self.source, self._intervals.method, age, people[None])

    def _survivors_at(self, age: float | None) -> Array:
        x, into = self.grid.locate(age)
        l: Array = self._l[x] @ self._intervals.part(x, 0.0, into)[0] if into else self._l[x]
        return l[: self._k]

    def _conditional(self, age: float | None) -> Array:
        x, into = self.grid.locate(age)
        if x == len(self.grid):
            return np.zeros((self._k, self._k))
        P, L = self._intervals.part(x, into)
        E: Array = L + P[: self._k, : self._k] @ self._E[x + 1]
        return E

    def _flows(self, stack: Array, pairs: tuple[Transition, ...]) -> pd.DataFrame:
        origins, destinations = ([self.states.index(pair[s]) for pair in pairs] for s in (0, 1))
        columns = transition_columns(pairs)
        return pd.DataFrame(stack[:, origins, destinations], self.grid.index, columns)

    def _parts(self) -> list[Part]:
        years = self.conditional_expectancy().rename(index=lambda state: f"starting in {state}")
        years.loc["whole cohort"] = self.expectancy()
        years.insert(self._k, "total", years.sum(axis=1), allow_duplicates=True)
        how = f"{self.method} method"
        if isinstance(self.source, Probabilities):
            how = "from probabilities, with person-years by the trapezoid rule"
        return [
            f"Multistate life table {self.grid.span}, {how}. {describe_radix(self.radix)}",
            *self.source.notes,
            f"Years expected in each state {self.grid.span}:",
            years.rename_axis(index=None, columns=None),
        ]


def _from_to(matrix: Array, states: tuple[str, ...]) -> pd.DataFrame:
    return pd.DataFrame(matrix, pd.Index(states, name="from"), pd.Index(states, name="to"))
