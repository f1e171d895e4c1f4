"""The two stacks of matrices behind every table, solved from rates or from probabilities."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array, frozen
from msl_explore.base.errors import InputError, listed, warn
from msl_explore.base.transitions import arrow
from msl_explore.engine.methods import Method, exponential, open_interval
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates

# Floating-point dust is not a negative probability.
_DUST = 1e-12


@dataclass(frozen=True, eq=False)
class Intervals:
    """Every age interval, solved for one person starting in each state.

    Attributes
    ----------
    P : array, shape (ages, states, states)
        Probabilities from the start of each interval to its end, absorbing states included.
    L : array, shape (ages, live, live)
        Person-years lived in each interval.
    rates : array, shape (ages, states, states), or None
        The rates on this grid; None if the source holds probabilities.
    """

    source: Rates | Probabilities
    method_name: str
    method: Method | None
    grid: AgeGrid
    P: Array
    L: Array
    rates: Array | None

    def tail(self, first: int) -> Self:
        """The intervals from number ``first`` on."""
        rates = None if self.rates is None else self.rates[first:]
        grid = self.grid.tail(first)
        return replace(self, grid=grid, P=self.P[first:], L=self.L[first:], rates=rates)

    def part(self, at: int, begin: float = 0.0, stop: float | None = None) -> tuple[Array, Array]:
        """P and L for part of an interval: from ``begin`` to ``stop`` years after its start.

        This is exact where rates are constant. Elsewhere survivors follow a straight line.
        """
        width = float(self.grid.widths[at])
        stop = width if stop is None else stop
        if begin == 0 and stop == width:
            return self.P[at], self.L[at]
        k = self.L.shape[-1]
        if isinstance(self.source, Rates) and (self.method is exponential or math.isinf(width)):
            if math.isinf(stop):
                return self.P[at], self.L[at]
            at -= len(self.grid)
            P, L = exponential(self.source.matrices[[at]], np.array([stop - begin]))
            return _with_absorbing(P, L, self.source.values[[at]])[0], L[0]
        I = np.eye(self.P.shape[-1])
        to_begin, to_stop = (I + (self.P[at] - I) * years / width for years in (begin, stop))
        if math.isinf(width) or np.linalg.cond(to_begin) > 1 / _DUST:
            raise InputError(
                f"This table says nothing about ages inside the interval {self.grid.labels[at]}. "
                "Ask about an age at which an interval starts."
            )
        P = np.linalg.solve(to_begin, to_stop).astype(float)
        if begin and P.min() < -_DUST:
            warn(
                f"Starting inside the interval {self.grid.labels[at]} gives a negative probability "
                f"({P.min():.2g}), as survivors there only follow a straight line. Start where an "
                "interval does, or use rates with method='exponential'."
            )
        return P, (stop - begin) / 2 * (I + P)[:k, :k]


def solve_rates(rates: Rates, method_name: str, method: Method) -> Intervals:
    grid, M = rates.grid, rates.matrices
    P, L = np.zeros_like(M), np.zeros_like(M)
    if grid.closed.stop:
        with np.errstate(over="ignore", invalid="ignore"):  # `_check_solution` names the age
            P[grid.closed], L[grid.closed] = method(M[grid.closed], grid.widths[grid.closed])
    if grid.is_open:
        _check_everyone_dies(rates)
        L[-1] = open_interval(M[-1])
    P = _with_absorbing(P, L, rates.values)
    _check_solution(P, rates, method_name)
    return Intervals(rates, method_name, method, grid, frozen(P), frozen(L), rates.values)


def solve_probabilities(probabilities: Probabilities) -> Intervals:
    """Person-years by the trapezoid rule: on average, people move at mid-interval."""
    grid, k = probabilities.grid, len(probabilities.live)
    P, n, I = probabilities.values.copy(), grid.widths.copy(), np.eye(k)
    if grid.is_open:
        n[-1] = _open_step(probabilities)
    L = n[:, None, None] / 2 * (I + P[:, :k, :k])
    if grid.is_open:
        steps = np.linalg.inv(I - P[-1, :k, :k])
        L[-1] = steps @ L[-1]
        P[-1, :k, k:] = steps @ P[-1, :k, k:]
        P[-1, :k, :k] = 0
    return Intervals(probabilities, "trapezoid", None, grid, frozen(P), frozen(L), None)


def _with_absorbing(P: Array, L: Array, rates: Array) -> Array:
    """Add the absorbing states to P. Deaths are person-years times death rates."""
    k = P.shape[-1]
    full = np.tile(np.eye(rates.shape[-1]), (len(P), 1, 1))
    full[:, :k, :k] = P
    full[:, :k, k:] = L @ rates[:, :k, k:]
    return full


def _open_step(probabilities: Probabilities) -> float:
    grid, k = probabilities.grid, len(probabilities.live)
    _check_everyone_dies(probabilities)
    if len(grid) == 1:
        raise InputError(
            f"The probabilities at {grid.labels[-1]} do not say how long their step is. "
            "Give them at two ages or more, or give a finite end."
        )
    step = float(grid.widths[-2])
    if not probabilities.values[-1, :k, :k].any():
        warn(
            f"Everyone dies in the open interval {grid.labels[-1]}, which does not say how long "
            f"they live there. It was taken as half a step, {step / 2:g} years. "
            "Build the table from rates if the oldest ages matter."
        )
    return step


def _check_everyone_dies(source: Rates | Probabilities) -> None:
    """In an open interval each live state needs a path, direct or not, to an absorbing one."""
    # A move this rare beside the others is lost when they are added up.
    can_move = source.values[-1] > _DUST * source.values[-1].sum(axis=1, keepdims=True)
    ends = np.arange(len(source.states)) >= len(source.live)
    for _ in source.live:
        ends = ends | (can_move @ ends)
    if not ends.all():
        stuck = (repr(state) for state, dies in zip(source.states, ends, strict=True) if not dies)
        raise InputError(
            f"The last age, {source.grid.labels[-1]}, is open, but people in {listed(stuck)} "
            "never die there, so they would live for ever. Give them a way to an absorbing state "
            "at that age, or close the table with a finite end."
        )


def _check_solution(P: Array, rates: Rates, method_name: str) -> None:
    labels = rates.grid.labels
    finite = np.isfinite(P).all(axis=(1, 2))
    if not finite.all():
        raise InputError(
            f"The rates at age {labels[finite.argmin()]} are too large for the {method_name} "
            "method to solve. Check that they are per person-year."
        )
    lost = np.abs(P.sum(axis=2) - 1).max(axis=1)
    if method_name == "exponential" and lost.max() > 1e-6:
        warn(
            f"The rates at age {labels[lost.argmax()]} are so large that rounding spoils the "
            f"result: probabilities miss a sum of 1 by {lost.max():.1g}. Check that they are per "
            "person-year, or merge states between which people move at once."
        )
    negative = np.argwhere(P < -_DUST)
    if len(negative):
        x, i, j = negative[0]
        later = sorted(set(negative[:, 0]) - {x})
        also = f" Other ages with one: {listed(labels[at] for at in later)}." if later else ""
        warn(
            f"The {method_name} method gives a negative probability at age {labels[x]}: "
            f"{arrow((rates.states[i], rates.states[j]))} is {P[x, i, j]:.4g}.{also} The rates "
            "are too large for intervals this wide. Nothing was clipped: use "
            "method='exponential', or narrower intervals."
        )
