"""Projection by age and state: the multistate Leslie matrix, and what follows from it."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.populations.ageless import count_steps, year_index
from msl_explore.analysis.populations.dominance import dominant, largest_eigenvalue
from msl_explore.analysis.populations.inputs import finite, read_bearing, read_population
from msl_explore.analysis.populations.lifetimes import Lifetimes
from msl_explore.analysis.populations.stable import net_reproduction, solve_lotka
from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array, frozen
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError, unknown, warn
from msl_explore.base.tolerances import SAME_AGE
from msl_explore.engine.multistate import MarkovTable, require_markov
from msl_explore.engine.passes import backward, forward
from msl_explore.engine.table import LifeTable

_OPEN_AGE_RULES = ("pooled", "replaced")
# Less than one person in a million misplaced is no reason to doubt a projection.
_NEGLIGIBLE = 1e-6


def leslie_model(
    table: LifeTable, fertility: Any, *, birth_states: Any = None, open_age: str = "pooled"
) -> "LeslieModel":
    """Set up the projection of a population by age and state, one age interval at a time.

    With L(x) the years lived in an age group by state at birth, the group survives into the
    next by S(x) = L(x)⁻¹ L(x+n). A step's births are the fertility times the mean of the women
    at its start and end, and they survive by L(0) / n (Willekens and Rogers 1978).

    Parameters
    ----------
    table, fertility, birth_states
        As for `stable_population`. The step is the table's widest closed interval; narrower
        ones, such as ages 0 and 1-4, are joined.
    open_age : {"pooled", "replaced"}
        "pooled" lets the last two groups survive together into the open one, as in Preston,
        Heuveline and Guillot (2001, Box 6.1). "replaced" fills it from the group below alone,
        as Willekens and Rogers do. Both keep a stationary population as it is.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.single_decrement([0, 20, 40], mx=[0, 0, 0.05])
    >>> people = msl.leslie_model(table, {20: 0.1}).project([100, 0, 0], years=20)
    >>> people.loc[20].round().squeeze().tolist()
    [100.0, 100.0, 0.0]
    """
    if open_age not in _OPEN_AGE_RULES:
        raise unknown("open_age", open_age, _OPEN_AGE_RULES)
    table = require_markov(table, "leslie_model")
    return LeslieModel(table, read_bearing(fertility, birth_states, table), open_age)


class LeslieModel(Displayed):
    """The matrix that takes a population one step forward. Made by `leslie_model`.

    A population is a DataFrame age x state, or a dict or array of the same. For an ordinary
    table, a list or Series will do.

    Attributes
    ----------
    step : float
        Years in a step, and in an age group.
    states, grid
        The live states, and the age groups.
    """

    def __init__(self, table: MarkovTable, bearing: Array, open_age: str) -> None:
        self._given = table
        self._given_bearing = bearing
        self._open_age = open_age
        self._table, self._bearing = _in_equal_steps(table, bearing)
        self.grid = self._table.grid
        self.states = table.live
        self.step = float(self.grid.widths[0])
        G = _ageing(self._table, open_age)
        G[:, : len(self.states)] = _newborn(self._table, self._bearing, G)
        self._G = frozen(G)
        self._check_signs()

    @property
    def matrix(self) -> pd.DataFrame:
        """People in each age and state (columns) per person a step earlier (rows)."""
        cells = pd.MultiIndex.from_product([self.grid.index, self._table._by_state])
        return pd.DataFrame(self._G.copy(), cells, cells)

    @property
    def eigenvalue(self) -> float:
        """λ, the matrix's largest eigenvalue: the factor of growth in a step, in the end."""
        return self._dominant[0]

    @property
    def growth_rate(self) -> float:
        """ln(λ) / step. It is close to the rate of `stable_population`, but not the same."""
        return float(np.log(self.eigenvalue) / self.step)

    @property
    def structure(self) -> pd.DataFrame:
        """The shares by age and state that every projection approaches."""
        return self._frame(self._dominant[1])

    def project(self, population: Any, years: float, *, start: float = 0) -> pd.DataFrame:
        """The population at every step for ``years`` years: (year, age) x state.

        ``start`` is the number of the first year, so that ``result.loc[2001]`` is one year's.
        """
        rows = [self._read(population)]
        for _ in range(count_steps(years, self.step)):
            rows.append(rows[-1] @ self._G)
        times = year_index(len(rows), self.step, finite(start, "start", signed=True))
        index = pd.MultiIndex.from_product([times, self.grid.index])
        return pd.DataFrame(np.reshape(rows, (len(index), -1)), index, self._table._by_state)

    def stable_equivalent(self, population: Any) -> pd.DataFrame:
        """The stable population of today whose projection meets this one's in the end.

        It has the shape of `structure`, and as much reproductive value as ``population``.
        """
        shape, value = self._dominant[1], dominant(self._G.T)[1]
        return self._frame(shape * (self._read(population) @ value) / (shape @ value))

    def at_replacement(self) -> "LeslieModel":
        """The model with all fertility divided by the net reproduction rate, so that λ is 1."""
        rate = largest_eigenvalue(net_reproduction(Lifetimes.of(self._table).years, self._bearing))
        return LeslieModel(self._given, self._given_bearing / rate, self._open_age)

    def momentum(self, population: Any) -> float:
        """Final size over present size, if fertility fell (or rose) to replacement today."""
        final = self.at_replacement().stable_equivalent(population)
        return float(final.to_numpy().sum() / self._read(population).sum())

    @cached_property
    def _dominant(self) -> tuple[float, Array]:
        # This says why, if there is no unique stable form.
        solve_lotka(Lifetimes.of(self._table), self._bearing)
        return dominant(self._G)

    def _read(self, population: Any) -> Array:
        return read_population(population, self.states, self.grid, self._given.grid).ravel()

    def _frame(self, people: Array) -> pd.DataFrame:
        return self._table._by_age(people.reshape(len(self.grid), -1))

    def _check_signs(self) -> None:
        if self._G.min() < -_NEGLIGIBLE:
            k = len(self.states)
            (x, i), (y, j) = (divmod(at, k) for at in divmod(int(self._G.argmin()), len(self._G)))
            warn(
                f"The share going from {self.states[i]!r} at age {self.grid.labels[x]} to "
                f"{self.states[j]!r} at {self.grid.labels[y]} is {self._G.min():.2g}, below 0, "
                "because the rates are large or change sharply there. Nothing was clipped. Use "
                "narrower intervals or, if this is the open age, open_age='replaced'."
            )

    def _parts(self) -> list[Part]:
        title = f"Projection {self.grid.span}, in steps of {self.step:g} years."
        if self.grid.is_open:
            title += f" The open age is {self._open_age}."
        try:
            growth = f"λ = {self.eigenvalue:.5f} a step, or {self.growth_rate:z.6f} a year."
        except InputError as reason:
            return [title, str(reason)]
        return [title, f"In the end it grows by {growth} Its shares are then:", self.structure]


def _ageing(table: MarkovTable, open_age: str) -> Array:
    """The matrix without births.

    Here L is by state at the interval's start, so S(x) = L(x)⁻¹ P(x) L(x+n). That needs no
    survivors, and works for a state that has emptied.
    """
    ages, k = len(table.grid), len(table.live)
    years_now = table.L[:-1].copy()
    years_next = table._live_P[:-1] @ table.L[1:]
    pooled = table.grid.is_open and open_age == "pooled"
    if pooled:
        years_now[-1] += years_next[-1]
    S = np.linalg.solve(years_now, years_next)
    G = np.zeros((ages, k, ages, k))
    G[np.arange(ages - 1), :, np.arange(1, ages)] = S
    if pooled:
        G[-1, :, -1] = S[-1]
    return G.reshape(ages * k, ages * k)


def _newborn(table: MarkovTable, bearing: Array, ageing: Array) -> Array:
    """Children alive at the end of a step, by their state then, per person at its start."""
    k = len(table.live)
    F = bearing.reshape(-1, k)
    children = (F + ageing @ F) / 2 @ table.L[0]
    # In a very wide first group, the step's own children already have some too.
    theirs = bearing[0] / 2 @ table.L[0]
    if largest_eigenvalue(theirs) >= 1:
        raise InputError(
            "The fertility of the first age group is too high for steps this long. Check that "
            "fertility has the right ages, or use narrower intervals."
        )
    return np.asarray(children @ np.linalg.inv(np.eye(k) - theirs))


def _in_equal_steps(table: MarkovTable, bearing: Array) -> tuple[MarkovTable, Array]:
    """Join narrow intervals, so that everyone moves up exactly one age group in a step."""
    grid = table.grid
    if len(grid) < 2:
        raise InputError("A projection by age needs two age groups or more. Or use ageless_model.")
    step = grid.widths[grid.closed].max()
    top = grid.edges[grid.closed.stop]
    wanted = np.arange(0, top + step - SAME_AGE, step)
    first = np.searchsorted(grid.edges, wanted - SAME_AGE).clip(max=len(grid))
    if (absent := np.abs(grid.edges[first] - wanted) > SAME_AGE).any():
        raise InputError(
            f"A projection needs age groups as wide as its step, here {step:g} years, but the "
            f"table has no boundary at age {wanted[absent.argmax()]:g}. Build it on equal groups."
        )
    first = first[first < len(grid)]
    if len(first) == len(grid):
        return table, bearing
    P, L, F = table._live_P[first], table.L[first], bearing[first]
    for at, (begin, stop) in enumerate(zip(first, [*first[1:], len(grid)], strict=True)):
        if stop > begin + 1:
            joined = slice(begin, stop)
            P[at] = forward(np.eye(len(table.live)), table._live_P[joined])[-1]
            L[at] = backward(table._live_P[joined], table.L[joined])[0]
            F[at] = np.average(bearing[joined], axis=0, weights=grid.widths[joined])
    return MarkovTable(table.live, (), AgeGrid(frozen(grid.starts[first]), grid.end), P, L), F
