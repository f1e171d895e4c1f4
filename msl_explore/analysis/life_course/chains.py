"""The stretches of age ahead of a cohort, in each kind of table."""

import math
from dataclasses import dataclass
from functools import partial, singledispatch
from typing import Any

import numpy as np

from msl_explore.analysis.life_course.stopwatch import Chain, Plan, SteppedChain, Stretch
from msl_explore.base.ages import AgeGrid
from msl_explore.base.arguments import require
from msl_explore.base.arrays import Array, Mask
from msl_explore.base.errors import InputError, listed
from msl_explore.base.radix import read_radix
from msl_explore.base.tolerances import SAME_AGE
from msl_explore.duration import blocks
from msl_explore.duration.people import read_people, regroup
from msl_explore.duration.table import DurationTable
from msl_explore.engine.methods import Method, exponential, linear, open_interval
from msl_explore.engine.multistate import MarkovTable
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates
from msl_explore.engine.table import LifeTable
from msl_explore.ordinary.ax_rules import variance_of_deaths
from msl_explore.ordinary.table import OrdinaryTable

# A method may take -D for a rate, and reshape the hazards around it. In units this small it
# disturbs nothing, and c is proportional to it, so the unit divides out again.
_TICK = 2.0**-40


@singledispatch
def chain_of(table: LifeTable, age: float, starting: Any) -> Chain:
    """The table's people at ``age``, or those ``starting`` then, ready to be followed."""
    table = require(table, MarkovTable, "Following a life from move to move")
    if starting is None:
        people = table._survivors_at(age)[None]
    else:
        people = read_radix(starting, table.live, table.absorbing)[None]
    if isinstance(table, OrdinaryTable):
        return OrdinaryChain(table, age, np.ones((1, 1)))
    if table.solver is None:
        return ProbabilityChain(table.source, age, people)
    return RateChain(table.source, table.solver, age, people)


@chain_of.register
def _(table: DurationTable, age: float, starting: Any) -> Chain:
    rates = table.source
    people = table._people_at(age) if starting is None else read_people(starting, rates)
    model = table._steps.rates, rates._kept, rates.step, table.method == "linear"
    return DurationChain(table.grid, *model, age, regroup(people, rates.top + 2))


@dataclass(frozen=True, eq=False)
class OrdinaryChain(SteppedChain):
    """One live state. Those who die in an interval do so, on average, ax years into it."""

    table: OrdinaryTable
    age: float
    people: Array

    def steps(self, plan: Plan, stop: float) -> list[Stretch]:
        grid = self.table.grid
        m, a, q, years, _ = self.table._given
        closed = grid.closed
        n = np.where(np.isfinite(grid.widths), grid.widths, 0)
        variance = a**2  # as in the open interval, whose hazard is constant
        variance[closed] = variance_of_deaths(a[closed], n[closed])
        extra = n**2 * (1 - q) + q * (a**2 + variance) - 2 * a * years
        rates = np.column_stack([0 * m, self.table.by_cause("mx")])[:, None, None]
        last = len(grid) if stop >= grid.end else grid.position(stop)
        steps = []
        for x in range(grid.position(self.age), last):
            P = (1 - q[x]) * np.array([[1, n[x] * plan.running[0]], [0, 1]])
            L = years[x] * np.array([[1, a[x] * plan.running[0]], [0, 1]])
            solve = partial(_multiply, P, L)
            steps.append(
                Stretch(grid.starts[x], grid.widths[x], solve, rates[x], False, False, extra[x])
            )
        return steps


@dataclass(frozen=True, eq=False)
class RateChain(SteppedChain):
    """Rates by age. An ``age`` inside an interval splits it in two, each with the same rates."""

    rates: Rates
    method: Method
    age: float
    people: Array

    def steps(self, plan: Plan, stop: float) -> list[Stretch]:
        grid = self.rates.grid
        k = len(self.rates.live)
        exact_stop = self.method is exponential or (grid.is_open and stop > grid.starts[-1])
        starts, n, at = _pieces(grid, [self.age, stop] if exact_stop else [self.age])
        closed = at < grid.closed.stop
        midway = closed & (self.method is linear)
        block = _block_diagonal(self.rates.matrices[at], plan)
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
            Stretch(starts[x], n[x], partial(_multiply, P[x], L[x]), rates[x], midway[x])
            for x in _between(starts, self.age, stop)
        ]


@dataclass(frozen=True, eq=False)
class ProbabilityChain(SteppedChain):
    """Probabilities by age. Each transfer stands for one move, made at mid-interval."""

    probabilities: Probabilities
    age: float
    people: Array
    sees_moves = False

    def steps(self, plan: Plan, stop: float) -> list[Stretch]:
        grid, k = self.probabilities.grid, len(self.probabilities.live)
        if grid.locate(self.age)[1]:
            raise InputError(
                f"Starting at age {self.age:g}, inside an interval, needs rates, and this table "
                f"came from probabilities. Choose from {listed(grid.labels)}."
            )
        stride = grid.widths[grid.closed][-1]
        starts, n, at = _pieces(grid, _strides(grid, stride, stop))
        p = self.probabilities.values[at, :k]
        P = _block_diagonal(p[..., :k], plan)
        transfers = (p * (1 - np.eye(*p.shape[1:])))[:, None]
        I = np.eye(2 * k)
        repeats = np.isinf(n)
        n = np.where(repeats, stride, n)
        return [
            Stretch(starts[x], n[x], partial(_multiply, P[x], I), transfers[x], True, repeats[x])
            for x in _between(starts, self.age, stop)
        ]


@dataclass(frozen=True, eq=False)
class DurationChain(SteppedChain):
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

    def steps(self, plan: Plan, stop: float) -> list[Stretch]:
        grid, k = self.grid, self.people.shape[1]
        strides = _strides(grid, self.stride, stop if stop < math.inf else self.age)
        birthdays = np.concatenate([grid.edges, strides])
        # As in the table, an open age in which duration plays no part has constant rates.
        straight = np.full(len(grid), self.is_linear)
        straight[-1] &= not (grid.is_open and (self.rates[-1] == self.rates[-1, :1]).all())
        exact_stop = not straight[np.searchsorted(grid.starts, stop) - 1]
        starts, widths, at = _pieces(grid, [*strides, self.age, stop if exact_stop else self.age])
        steps = []
        for x in _between(starts, self.age, stop):
            rates = self.rates[at[x]]
            midway = straight[at[x]]
            repeats = math.isinf(widths[x])
            n = self.stride if repeats else widths[x]
            M = blocks.rate_matrix(rates, self.keeps_clock)
            M = blocks.Blocks(_block_diagonal(M.own, plan), _block_diagonal(M.fresh, plan))
            if not midway:
                M.own[:, :k, k:] = -1.0 * np.diag(plan.running)
            P, L = (blocks.linear if midway else blocks.exponential)(M, n)
            promoted = np.abs(birthdays - starts[x] - n).min() < SAME_AGE or repeats
            solve = partial(_carry, P, L, promoted)
            steps.append(Stretch(starts[x], n, solve, rates, midway, repeats))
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


def _block_diagonal(matrices: Array, plan: Plan) -> Array:
    """One copy for l and one for c, each without the arrivals that it does not follow."""
    stays, zeros = np.eye(len(plan.running), dtype=bool), np.zeros_like(matrices)
    l, c = (matrices * (moves | stays) for moves in (plan.followed, plan.carried))
    return np.block([[l, zeros], [zeros, c]])


def _multiply(P: Array, L: Array, z: Array) -> tuple[Array, Array]:
    return z @ P, z @ L
