"""The steps ahead of a cohort, in a table of rates, of probabilities, or of rates by duration."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from msl_explore.analysis.life_course.stopwatch import Mask, Plan, Step
from msl_explore.base.ages import SAME_AGE, AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, listed
from msl_explore.duration import blocks
from msl_explore.engine.methods import Method, exponential, linear, open_interval
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates

# A method may take -D for a rate, and reshape the hazards around it. In units this small it
# disturbs nothing, and c is proportional to it, so the unit divides out again.
_TICK = 2.0**-40


@dataclass(frozen=True, eq=False)
class RateChain:
    """Rates by age. An ``age`` inside an interval splits it in two, each with the same rates."""

    rates: Rates
    method: Method
    age: float
    people: Array
    sees_moves = True

    def steps(self, plan: Plan, stop: float) -> list[Step]:
        grid, k = self.rates.grid, len(self.rates.live)
        cut = self.method is exponential or (grid.is_open and stop > grid.starts[-1])
        starts, n, at = _pieces(grid, [self.age, stop] if cut else [self.age])
        closed = at < grid.closed.stop
        midway = closed & (self.method is linear)
        block = _for_both(self.rates.matrices[at], plan)
        block[~midway, :k, k:] = -_TICK * np.diag(plan.running)
        P, L = np.zeros_like(block), np.zeros_like(block)
        for part, method in ((closed, self.method), (~closed & np.isfinite(n), exponential)):
            if part.any():
                P[part], L[part] = method(block[part], n[part])
        if grid.is_open:
            L[-1] = open_interval(block[-1])
        P[:, :k, k:] /= _TICK
        L[:, :k, k:] /= _TICK
        rates = self.rates.values[at, None, :k]
        return [
            Step(starts[x], n[x], partial(_multiply, P[x], L[x]), rates[x], midway[x])
            for x in _between(starts, self.age, stop)
        ]


@dataclass(frozen=True, eq=False)
class ProbabilityChain:
    """Probabilities by age. Each transfer stands for one move, made at mid-interval."""

    probabilities: Probabilities
    age: float
    people: Array
    sees_moves = False

    def steps(self, plan: Plan, stop: float) -> list[Step]:
        grid, k = self.probabilities.grid, len(self.probabilities.live)
        if grid.locate(self.age)[1]:
            raise InputError(
                f"Starting at age {self.age:g}, inside an interval, needs rates, and this table "
                f"came from probabilities. Choose from {listed(grid.labels)}."
            )
        stride = grid.widths[-1 - grid.is_open]
        starts, n, at = _pieces(grid, _strides(grid, stride, stop))
        p = self.probabilities.values[at, :k]
        P = _for_both(p[..., :k], plan)
        transfers, I = (p * (1 - np.eye(*p.shape[1:])))[:, None], np.eye(2 * k)
        n, repeats = np.where(np.isinf(n), stride, n), np.isinf(n)
        return [
            Step(starts[x], n[x], partial(_multiply, P[x], I), transfers[x], True, repeats[x])
            for x in _between(starts, self.age, stop)
        ]


@dataclass(frozen=True, eq=False)
class DurationChain:
    """Rates by age and duration, with one cell for each duration category and live state.

    A move leads to the first category, unless it keeps the clock. At the end of each step
    everyone is promoted by one category, up to the last. An open age repeats its step.

    Attributes
    ----------
    rates : array, shape (ages, categories, live, states)
    keeps_clock : array of bool, shape (live, live)
    stride : float
        The years between promotions.
    people : array, shape (categories, live)
    """

    grid: AgeGrid
    rates: Array
    keeps_clock: Mask
    stride: float
    is_linear: bool
    age: float
    people: Array
    sees_moves = True

    def steps(self, plan: Plan, stop: float) -> list[Step]:
        grid, k = self.grid, self.people.shape[1]
        strides = _strides(grid, self.stride, stop if stop < math.inf else self.age)
        birthdays = np.concatenate([grid.edges, strides])
        # As in the table, an open age in which duration plays no part has constant rates.
        straight = np.full(len(grid), self.is_linear)
        straight[-1] &= not (grid.is_open and (self.rates[-1] == self.rates[-1, :1]).all())
        cut = not straight[np.searchsorted(grid.starts, stop) - 1]
        starts, widths, at = _pieces(grid, [*strides, self.age, stop if cut else self.age])
        steps = []
        for x in _between(starts, self.age, stop):
            rates, midway, repeats = self.rates[at[x]], straight[at[x]], math.isinf(widths[x])
            n = self.stride if repeats else widths[x]
            M = blocks.rate_matrix(rates, self.keeps_clock)
            M = blocks.Blocks(_for_both(M.own, plan), _for_both(M.fresh, plan))
            if not midway:
                M.own[:, :k, k:] = -1.0 * np.diag(plan.running)
            P, L = (blocks.linear if midway else blocks.exponential)(M, n)
            promoted = np.abs(birthdays - starts[x] - n).min() < SAME_AGE or repeats
            solve = partial(_carry, P, L, promoted)
            steps.append(Step(starts[x], n, solve, rates, midway, repeats))
        return steps


def _carry(P: blocks.Blocks, L: blocks.Blocks, promoted: bool, z: Array) -> tuple[Array, Array]:
    """One step. The blocks want l and c side by side within each category."""
    l, c = z.reshape(-1, 2, len(P.own), P.own.shape[-1] // 2).swapaxes(0, 1)
    by_category = np.concatenate([l, c], axis=-1)
    end, years = P.carry(by_category), L.carry(by_category)

    def as_row(cells: Array) -> Array:
        return np.stack(np.split(cells, 2, axis=-1), axis=1).reshape(z.shape)

    return as_row(blocks.promote(end) if promoted else end), as_row(years)


def _pieces(grid: AgeGrid, cuts: Any) -> tuple[Array, Array, Any]:
    """The grid cut at more ages: each piece's start and width, and the interval it belongs to."""
    ages = np.sort(np.concatenate([grid.starts, cuts]))
    ages = ages[ages < grid.end - SAME_AGE]
    starts = ages[np.diff(ages, prepend=-math.inf) > SAME_AGE]
    at = np.searchsorted(grid.starts, starts + SAME_AGE, side="right") - 1
    return starts, np.diff(starts, append=grid.end), at


def _strides(grid: AgeGrid, stride: float, age: float) -> Array:
    """The ages at which the steps of an open interval begin, until they reach ``age``."""
    beyond = age - grid.starts[-1] if grid.is_open and age < math.inf else 0
    ages: Array = grid.starts[-1] + stride * np.arange(math.ceil(beyond / stride) + 1)
    return ages


def _between(starts: Array, age: float, stop: float) -> list[int]:
    return [int(x) for x in np.flatnonzero((starts > age - SAME_AGE) & (starts < stop - SAME_AGE))]


def _for_both(matrices: Array, plan: Plan) -> Array:
    """One copy for l and one for c, each without the arrivals that it does not follow."""
    stays, zeros = np.eye(len(plan.running), dtype=bool), np.zeros_like(matrices)
    l, c = (matrices * (moves | stays) for moves in (plan.followed, plan.carried))
    return np.block([[l, zeros], [zeros, c]])


def _multiply(P: Array, L: Array, z: Array) -> tuple[Array, Array]:
    return z @ P, z @ L
