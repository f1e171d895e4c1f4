"""Every age of a duration model solved for one step, and the walks along those steps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, listed, unknown, warn
from msl_explore.base.tolerances import DUST, SAME_AGE
from msl_explore.duration import blocks
from msl_explore.duration.blocks import Blocks, before_promotion, promote
from msl_explore.duration.rates import DurationRates

# Whole steps since the first age, and the years since that birthday. An open age has many steps.
Moment: TypeAlias = tuple[float, float]
METHODS = {"exponential": blocks.exponential, "linear": blocks.linear}


class Piece(NamedTuple):
    """A step, or part of one. ``absorbed`` has the shape (categories, live, absorbing)."""

    P: Blocks
    L: Blocks
    absorbed: Array


@dataclass(frozen=True, eq=False)
class Steps:
    """M, P and L for one step from each age. ``rates`` is (ages, categories, live, states)."""

    source: DurationRates
    method: str
    born: bool
    grid: AgeGrid
    rates: Array
    M: Blocks
    P: Blocks
    L: Blocks

    @property
    def n(self) -> float:
        return self.source.step

    def tail(self, first: int) -> Self:
        """The ages from number ``first`` on."""
        stacks = {name: getattr(self, name)[first:] for name in ("rates", "M", "P", "L")}
        return replace(self, grid=self.grid.tail(first), **stacks)

    def moment(self, age: float | None) -> Moment:
        x, into = self.grid.locate(age)
        if not self.grid.is_open or x < len(self.grid) - 1:
            return x, into
        if x == len(self.grid):
            return math.inf, 0.0
        whole = math.floor((into + SAME_AGE) / self.n)
        rest = into - whole * self.n
        return x + whole, rest if rest > SAME_AGE else 0.0

    def follow(self, people: Array) -> tuple[Array, Array]:
        """People by category at every age and the end, and their years in every interval."""
        count = len(people)
        l, years = np.zeros((len(self.grid) + 1, *people.shape)), []
        l[0] = people
        for x in range(len(self.grid)):
            P, L = self.P[x].widened(count), self.L[x].widened(count)
            if x == self.grid.closed.stop:
                years.append(L.carry(blocks.visits(P, l[x])))
            else:
                years.append(L.carry(l[x]))
                l[x + 1] = promote(P.carry(l[x]))
        return l, np.array(years)

    def walk(self, people: Array, start: Moment, stop: Moment) -> tuple[Array, Array]:
        """Where people are at ``stop``: alive, by category and state; and absorbed, by state."""
        k = people.shape[-1]
        absorbed = np.zeros((*people.shape[:-2], self.rates.shape[-1] - k))
        if math.isinf(stop[0]) and start < stop:
            last = max(start[0] + 1, len(self.grid) - 1), 0.0
            people, absorbed = self.walk(people, start, last)
            ends = blocks.remaining(self.P[-1], self._part(-1, 0, self.n).absorbed)
            return 0 * people, absorbed + np.einsum("...ci,cij->...j", people, ends)
        for (P, _, ends), birthday in self._pieces(start, stop):
            absorbed += np.einsum("...ci,cij->...j", people, ends)
            people = promote(P.carry(people)) if birthday else P.carry(people)
            if np.abs(people).max() < np.finfo(float).tiny:
                break
        return people, absorbed

    def expectancies(self, moment: Moment) -> Array:
        """Years still to be lived in each state, by category and state at that moment."""
        t, into = moment
        if math.isinf(t) or (t == len(self.grid) and not self.grid.is_open):
            return np.zeros(self.P.own.shape[1:])
        x = int(min(t, len(self.grid) - 1))
        if not into:
            return np.array(self._E[x])
        P, L, _ = self._part(x, into, self.n)
        return L.summed + P.apply(before_promotion(self._E[x + 1]))

    @cached_property
    def _E(self) -> Array:
        """Backwards: E(x) = L(x) + P(x) E(x+n), with promotion in between."""
        L = self.L.summed
        E = np.zeros((len(L) + 1, *L.shape[1:]))
        if self.grid.is_open:
            E[-2:] = blocks.remaining(self.P[-1], L[-1])
        for x in reversed(range(self.grid.closed.stop)):
            E[x] = L[x] + self.P[x].apply(before_promotion(E[x + 1]))
        return E

    def _pieces(self, start: Moment, stop: Moment) -> Iterator[tuple[Piece, bool]]:
        """Each step, or part of one, and whether it ends on a birthday."""
        (t, begin), (last, rest) = start, stop
        while (t, begin) < stop:
            x = int(min(t, len(self.grid) - 1))
            yield self._part(x, begin, rest if t == last else self.n), t < last
            t, begin = t + 1, 0.0

    def _part(self, x: int, begin: float, stop: float) -> Piece:
        """Exact where rates are constant. Otherwise every number follows a straight line."""
        dying, width = self.rates[x, ..., len(self.source.live) :], stop - begin
        if width == self.n:
            return Piece(self.P[x], self.L[x], self.L[x].apply(dying))
        if self.method == "exponential" or (x == self.grid.closed.stop and self._ends_flat):
            P, L = blocks.exponential(self.M[x], width)
            return Piece(P, L, L.apply(dying))
        to_begin, to_stop = (self.P[x].times(t / self.n, 1 - t / self.n) for t in (begin, stop))
        if (np.linalg.cond(to_begin.own) > 1 / DUST).any():
            raise InputError(
                f"This table says nothing about ages inside the interval {self.grid.labels[x]}. "
                "Ask about an age at which an interval starts."
            )
        back = to_begin.inverse()
        P, absorbed = back @ to_stop, (back @ self.L[x]).apply(dying) * width / self.n
        if begin and min(P.summed[1:].min(), absorbed[1:].min(initial=0)) < -DUST:
            warn(
                f"A straight line through the interval {self.grid.labels[x]} gives a negative "
                "probability from an age inside it. Nothing was clipped: start on a birthday, or "
                "use method='exponential'."
            )
        return Piece(P, P.times(width / 2, plus=width / 2), absorbed)

    @property
    def _ends_flat(self) -> bool:
        """Whether there is an open age in which duration plays no part."""
        return self.grid.is_open and bool((self.rates[-1] == self.rates[-1, :1]).all())

    def exits(self, i: int, category: int, first: int, stop: int) -> Array:
        """The rate of leaving state ``i`` in each step from ``first`` to ``stop``, for a stayer."""
        t, M = np.arange(stop - first), self.M.own
        x, c = np.minimum(first + t, len(M) - 1), np.minimum(category + t, M.shape[1] - 1)
        exits: Array = M[x, c, i, i]
        return exits

    def moves(self, years: Array) -> Array:
        """Rates times person-years by category: events, shape (ages, live, states)."""
        moves: Array = np.einsum("xci,xcij->xij", years, self.rates)
        return moves


def solve(source: DurationRates, method: str, born: bool) -> Steps:
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
    rates = source.categories[:, :, : len(source.live)]
    if born and source.layout == "square":
        rates = _for_the_newborn(rates, source)
    M = blocks.rate_matrix(rates, source._kept)
    _check_size(M, source, method)
    steps = Steps(source, method, born, source.grid, rates, M, *METHODS[method](M, source.step))
    if source.grid.is_open:
        _check_everyone_dies(steps)
    if steps._ends_flat:
        # As in an ordinary table, the open age has constant rates under either method.
        for stack, last in zip((steps.P, steps.L), blocks.exponential(M[-1], steps.n), strict=True):
            stack.own[-1], stack.fresh[-1] = last.own, last.fresh
    _warn_if_negative(steps)
    return steps


def _for_the_newborn(rates: Array, source: DurationRates) -> Array:
    """Those who never moved have anniversaries on birthdays, so they stay in one square a year."""
    if source.grid.is_open and len(source.grid) <= source.top:
        raise InputError(
            f"With born=True the open age, {source.grid.labels[-1]}, must not begin before the "
            f"newborn reach the last duration, {source.durations[-1]:g}. Add more ages."
        )
    x, rates = np.arange(min(len(rates), source.top)), rates.copy()
    rates[x, x + 1] = source.values[x, x, : len(source.live)]
    return rates


def _check_size(M: Blocks, source: DurationRates, method: str) -> None:
    if (huge := M.own.max(axis=(1, 2, 3)) * source.step > 1e9).any():
        raise InputError(
            f"The rates at age {source.grid.labels[huge.argmax()]} are too large for the {method} "
            "method to solve. Check that they are per person-year."
        )


def _check_everyone_dies(steps: Steps) -> None:
    """From every state and duration of the open age, some path must reach an absorbing state."""
    k, source = len(steps.source.live), steps.source
    links = Blocks(1.0 * (steps.M.own[-1] < 0), 1.0 * (steps.M.fresh[-1] < 0))
    dying, leaving = (steps.rates[-1, ..., j:].sum(axis=-1, keepdims=True) for j in (k, 0))
    ends: Any = dying > DUST * leaving
    before = -1
    while ends.sum() > before:
        before = ends.sum()
        ends = np.flip(np.logical_or.accumulate(np.flip(ends, 0)), 0) | (links.apply(ends) > 0)
    if not ends.all():
        stuck = (repr(s) for s, dies in zip(source.live, ends.all(axis=0), strict=True) if not dies)
        raise InputError(
            f"The last age, {source.grid.labels[-1]}, is open, but some people in {listed(stuck)} "
            "never die there, so they would live for ever. Give them a way to an absorbing state "
            "at the longest duration, or close the table with a finite end."
        )


def _warn_if_negative(steps: Steps) -> None:
    if steps.P.own.min() >= -DUST:
        return
    negative = np.argwhere(steps.P.own < -DUST)
    x, c, i, j = negative[0]
    labels = steps.grid.labels
    later = sorted(set(negative[:, 0]) - {x})
    also = f" Other ages with one: {listed(labels[at] for at in later)}." if later else ""
    duration = f"{(c - 1) * steps.n:g}" if c else "Δ"
    warn(
        f"The {steps.method} method gives a negative probability at age {labels[x]}, "
        f"duration {duration}: staying in {steps.source.live[i]!r} is "
        f"{steps.P.own[x, c, i, j]:.4g}.{also} The rates are too large for steps this wide. "
        "Nothing was clipped: use method='exponential', or a narrower step."
    )
