"""The two stacks of matrices behind every table, solved from rates or from probabilities."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array, frozen
from msl_explore.base.checks import check_everyone_dies, check_solution, open_step
from msl_explore.base.errors import InputError, warn
from msl_explore.base.tolerances import DUST
from msl_explore.engine.methods import Method, exponential, open_interval
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates


@dataclass(frozen=True, eq=False)
class Intervals:
    """Every age interval, solved for one person in each state: the P and L of a `MarkovTable`."""

    source: Rates | Probabilities
    method_name: str
    method: Method | None
    grid: AgeGrid
    P: Array
    L: Array

    def tail(self, first: int) -> Self:
        """The intervals from number ``first`` on."""
        return replace(self, grid=self.grid.tail(first), P=self.P[first:], L=self.L[first:])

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
            at -= len(self.grid)  # from the end, since the source may start younger
            P, L = exponential(self.source.matrices[[at]], np.array([stop - begin]))
            return _with_absorbing(P, L, self.source.values[[at]])[0], L[0]
        I = np.eye(self.P.shape[-1])
        to_begin, to_stop = (I + (self.P[at] - I) * years / width for years in (begin, stop))
        if math.isinf(width) or np.linalg.cond(to_begin) > 1 / DUST:
            raise InputError(
                f"This table says nothing about ages inside the interval {self.grid.labels[at]}. "
                "Ask about an age at which an interval starts."
            )
        P = np.linalg.solve(to_begin, to_stop).astype(float)
        if begin and P.min() < -DUST:
            warn(
                f"Starting inside the interval {self.grid.labels[at]} gives a negative probability "
                f"({P.min():.2g}), as survivors there only follow a straight line. Start where an "
                "interval does, or use rates with method='exponential'."
            )
        return P, (stop - begin) / 2 * (I + P)[:k, :k]


def solve_rates(rates: Rates, method_name: str, method: Method) -> Intervals:
    """The closed intervals by ``method``, and an open one with constant rates."""
    grid = rates.grid
    M = rates.matrices
    P = np.zeros_like(M)
    L = np.zeros_like(M)
    if grid.closed.stop:
        with np.errstate(over="ignore", invalid="ignore"):  # `check_solution` names the age
            P[grid.closed], L[grid.closed] = method(M[grid.closed], grid.widths[grid.closed])
    if grid.is_open:
        check_everyone_dies(rates)
        L[-1] = open_interval(M[-1])
    P = _with_absorbing(P, L, rates.values)
    check_solution(P, rates, method_name)
    return Intervals(rates, method_name, method, grid, frozen(P), frozen(L))


def solve_probabilities(probabilities: Probabilities) -> Intervals:
    """Person-years by the trapezoid rule: on average, people move at mid-interval."""
    grid = probabilities.grid
    k = len(probabilities.live)
    I = np.eye(k)
    P = probabilities.values.copy()
    n = grid.widths.copy()
    if grid.is_open:
        n[-1] = open_step(probabilities)
    L = n[:, None, None] / 2 * (I + P[:, :k, :k])
    if grid.is_open:
        steps = np.linalg.inv(I - P[-1, :k, :k])  # I + P + P² + ...: the last step repeats
        L[-1] = steps @ L[-1]
        P[-1, :k, k:] = steps @ P[-1, :k, k:]
        P[-1, :k, :k] = 0
    return Intervals(probabilities, "trapezoid", None, grid, frozen(P), frozen(L))


def _with_absorbing(P: Array, L: Array, rates: Array) -> Array:
    """Add the absorbing states to P. Deaths are person-years times death rates."""
    k = P.shape[-1]
    full = np.tile(np.eye(rates.shape[-1]), (len(P), 1, 1))
    full[:, :k, :k] = P
    full[:, :k, k:] = L @ rates[:, :k, k:]
    return full
