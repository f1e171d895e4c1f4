"""Follow a cohort with a stopwatch. Every life-course measure is read off the result.

Beside the survivors l we carry c, the sum of their stopwatch readings. The stopwatch runs in
the states marked by a diagonal matrix D of ones, and travels with its owner:

    l' = -l M,    c' = -c M + l D.

So the row z = (l, c) is itself a life table, with the matrix [[M, -D], [0, M]]. A rate times the
person-years of l counts moves; times those of c, it adds up the readings at those moves.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, unknown, warn
from msl_explore.base.transitions import Transition

Mask = NDArray[np.bool_]
DUST = 1e-10
# Rounding can leave this many people on a path that nobody takes.
_NOBODY = 1e-14


class Plan(NamedTuple):
    """What to keep track of. The matrices are from x to, over the live states."""

    running: Mask
    """The states in which the stopwatch runs."""
    followed: Mask
    """False for a move that is counted, but after which its maker is followed no further."""
    carried: Mask
    """False for a move that sets the stopwatch back to zero."""


class Step(NamedTuple):
    """One stretch of age, solved for the row z = (l, c)."""

    start: float
    width: float
    solve: Callable[[Array], tuple[Array, Array]]
    """From z at the start, to z at the end and the exposure to `rates` on the way."""
    rates: Array
    """Shape (durations, live, states)."""
    midway: bool
    """Everyone moves at mid-interval, and `solve` leaves the running of the stopwatch to us."""
    repeats: bool = False
    """The step is taken again and again, until nobody is left."""


class Chain(Protocol):
    """People at some age, and the steps ahead of them."""

    @property
    def people(self) -> Array:
        """Shape (durations, live). An ordinary table has one duration."""

    @property
    def sees_moves(self) -> bool:
        """False for probabilities, whose steps count transfers in place of moves."""

    def steps(self, plan: Plan, stop: float) -> list[Step]:
        """The steps up to ``stop``. The last runs past it, if it cannot be cut exactly."""


class Source(Protocol):
    @property
    def transitions(self) -> tuple[Transition, ...]: ...


class Table(Protocol):
    """What the measures need of a table, with or without durations."""

    grid: AgeGrid
    live: tuple[str, ...]
    absorbing: tuple[str, ...]
    states: tuple[str, ...]

    @property
    def source(self) -> Source: ...

    def _chain(self, age: float, radix: Any) -> Chain:
        """Start at ``age`` with ``radix``, or with the cohort's survivors if that is None."""


@dataclass(frozen=True, eq=False)
class Course:
    """What happens to one person, on average.

    Attributes
    ----------
    edges : array, shape (steps + 1,)
        The ages between which the steps run.
    moves, readings : array, shape (steps, live, states)
        The moves made, and the sum of the stopwatch's readings at them.
    left, left_readings : array, shape (live,)
        The same for those who are still followed when the table ends.
    years, squares : float
        The mean of the stopwatch's last reading, and of its square, if it is never set back.
    """

    edges: Array
    moves: Array
    readings: Array
    left: Array
    left_readings: Array
    years: float
    squares: float


class Cohort:
    """The people that a question is about: those of ``table`` at ``age``, or ``starting`` then."""

    def __init__(self, table: Table, age: float | None, starting: Any) -> None:
        if not hasattr(table, "_chain"):
            raise InputError(
                f"This measure needs a multistate table, but got a {type(table).__name__}. "
                "Build one with life_table or duration_table."
            )
        self.table, self.age = table, exact_age(table.grid, age)
        if self.age == table.grid.end:
            raise InputError(f"The table ends at age {self.age:g}. Start at a younger age.")
        if not (starting is None or isinstance(starting, Mapping | pd.Series | list | set)):
            starting = {starting: 1.0}
        self.chain = table._chain(self.age, starting)
        if not self.chain.people.sum() > 0:
            raise InputError(
                f"Nobody in the cohort is alive at age {self.age:g}. Ask about a younger age, "
                f"or name a state to start in, as in starting={table.live[0]!r}."
            )
        self._people = self.chain.people / self.chain.people.sum()
        self.shares: Array = self._people.sum(axis=0)
        self.span = AgeGrid(np.array([self.age]), table.grid.end).span

    def marks(self, state: Any) -> Mask:
        """Which of the table's states are meant by one name, or by a list of names."""
        names = list(state) if pd.api.types.is_list_like(state) else [state]
        if not names:
            raise InputError(
                f"The list of states is empty. Name one, as in {self.table.live[0]!r}."
            )
        for name in names:
            if name not in self.table.states:
                raise unknown("state", name, self.table.states)
        return np.array([each in names for each in self.table.states])

    def live_marks(self, state: Any) -> Mask:
        """`marks` over the live states, for a measure of time spent."""
        marks, k = self.marks(state), len(self.table.live)
        if marks[k:].any():
            raise InputError(
                f"{self.table.absorbing[marks[k:].argmax()]!r} is absorbing, so a stay there has "
                "no end and no length. Name a live state, or use lifetime_risk or first_entry."
            )
        return marks[:k]

    def named(self, marks: Mask) -> str:
        return " or ".join(repr(self.table.states[at]) for at in np.flatnonzero(marks))

    def describe(self) -> str:
        """Who is followed, in a sentence."""
        held = [(s, share) for s, share in zip(self.table.live, self.shares, strict=True) if share]
        if len(held) == 1:
            return f"Everyone starts in {held[0][0]!r}."
        return "At the start: " + ", ".join(f"{p:.1%} in {s!r}" for s, p in held) + "."

    def require_rates(self, measure: str, instead: str) -> None:
        if not self.chain.sees_moves:
            raise InputError(
                f"{measure} needs rates, and this table came from probabilities, which do not "
                f"see inside an interval. Build the table from Rates, or use {instead}."
            )

    def follow(
        self,
        running: Mask | None = None,
        *,
        until: Mask | None = None,
        resets: Mask | None = None,
        stop: float = math.inf,
    ) -> Course:
        """Follow people ``until`` certain moves, with a stopwatch that others (``resets``) zero."""
        k = len(self.table.live)
        followed = np.ones((k, k), dtype=bool) if until is None else ~until
        carried = followed if resets is None else followed & ~resets
        plan = Plan(np.ones(k, dtype=bool) if running is None else running, followed, carried)
        return _follow(self._people, self.chain.steps(plan, stop), plan.running)


def exact_age(grid: AgeGrid, age: float | None) -> float:
    """An age within the table, free of floating-point dust; None is its first."""
    at, into = grid.locate(age)
    return float(grid.edges[at]) + into


def ratio(total: Any, count: Any) -> Array:
    """A mean, or NaN where there is nothing to take the mean of."""
    mean: Array = np.divide(total, np.where(np.abs(count) > _NOBODY, count, np.nan))
    return mean


def _follow(people: Array, steps: list[Step], running: Mask) -> Course:
    D = np.tile(running, len(people)).astype(float)
    z, stages = np.concatenate([people.ravel(), np.zeros(len(D))]), []
    for step in steps:
        if step.repeats:
            # A step is linear in z, so all its repeats are one step of z + zA + zA² + ...
            I = np.eye(len(z))
            z = np.linalg.solve((I - _advance(I, step, D)[0]).T, z)
        end, exposure = _advance(z, step, D)
        stages.append((z, end, exposure))
        z = np.zeros_like(z) if step.repeats or math.isinf(step.width) else end
    starts, ends, exposures = np.array(stages).reshape(-1, 3, 2, *people.shape).swapaxes(0, 1)
    _check_signs(ends, steps)
    moves, readings = np.einsum("xsdi,xdij->sxij", exposures, [step.rates for step in steps])
    left, left_readings = z.reshape(2, *people.shape).sum(axis=1)
    last = math.inf if steps[-1].repeats else steps[-1].start + steps[-1].width
    edges = np.array([*(step.start for step in steps), last])
    years, squares = _moments(steps, *(a.sum(axis=2) @ running for a in (starts, ends, exposures)))
    return Course(edges, moves, readings, left, left_readings, years, squares)


def _advance(z: Array, step: Step, D: Array) -> tuple[Array, Array]:
    if not step.midway:
        return step.solve(z)

    def half_a_step_later(z: Array) -> Array:
        l, c = z[..., : len(D)], z[..., len(D) :]
        return np.concatenate([l, c + step.width / 2 * l * D], axis=-1)

    end, exposure = step.solve(half_a_step_later(z))
    return half_a_step_later(end), exposure


def _moments(steps: list[Step], starts: Array, ends: Array, within: Array) -> tuple[float, float]:
    """The means of T and T², from l and c summed over the states where the stopwatch runs.

    While it runs, T grows at the rate 1 and T² at the rate 2T: so integrate l and 2c.
    """
    midway = np.array([step.midway for step in steps])
    n = np.array([step.width for step in steps])[midway]
    (l0, c0), (l1, c1) = starts[midway].T, ends[midway].T
    years, readings = within[~midway].sum(axis=0)
    years += np.sum(n / 2 * (l0 + l1))
    readings += np.sum(n / 2 * (c0 + n / 4 * l0) + n / 2 * (c1 - n / 4 * l1))
    return float(years), float(2 * readings)


def _check_signs(ends: Array, steps: list[Step]) -> None:
    """Stopping some moves can expose a negative number that those moves hid in the table."""
    negative = (ends[:, 0] < -DUST).any(axis=(1, 2))
    if negative.any():
        warn(
            f"This measure rests on a negative number of people, in the interval from age "
            f"{steps[negative.argmax()].start:g}. The rates are too large for the table's method. "
            "Nothing was clipped: use method='exponential', or narrower intervals."
        )
