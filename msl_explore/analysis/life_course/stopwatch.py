"""Follow a cohort with a stopwatch. Every life-course measure is read off the result.

Beside the survivors l we carry c, the sum of their stopwatch readings. The stopwatch runs in
the states marked by a diagonal matrix D of ones, and travels with its owner:

    l' = -l M,    c' = -c M + l D.

So the row z = (l, c) is itself a life table, with Van Loan's block matrix [[M, -D], [0, M]]. A rate
times the person-years of l counts moves; times those of c, it adds up the readings at those moves.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from msl_explore.base.arrays import Array, Mask
from msl_explore.base.errors import warn
from msl_explore.base.tolerances import SUMMED_DUST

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


class Stretch(NamedTuple):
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
    extra_square: float = 0.0
    """Added to the mean squared reading, per person at the start, if hazards are not constant."""


class Chain(ABC):
    """People at some age, and a way to follow them from there.

    ``people`` has the shape (durations, live); only a duration table has more than one duration.
    ``sees_moves`` is False for probabilities, which count transfers in place of moves.
    """

    people: Array
    sees_moves = True

    @abstractmethod
    def follow(self, plan: Plan, stop: float) -> "Record":
        """What happens to one of the people, on average, up to the age ``stop``."""


class SteppedChain(Chain):
    """A chain that is solved one stretch of age at a time."""

    @abstractmethod
    def steps(self, plan: Plan, stop: float) -> list[Stretch]:
        """The stretches up to ``stop``. The last runs past it, if it cannot be cut exactly."""

    def follow(self, plan: Plan, stop: float) -> "Record":
        return _follow(self.people / self.people.sum(), self.steps(plan, stop), plan.running)


@dataclass(frozen=True, eq=False)
class Record:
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


def ratio(total: Any, count: Any) -> Array:
    """A mean, or NaN where there is nothing to take the mean of."""
    mean: Array = np.divide(total, np.where(np.abs(count) > _NOBODY, count, np.nan))
    return mean


def _follow(people: Array, steps: list[Stretch], running: Mask) -> Record:
    D = np.tile(running, len(people)).astype(float)
    z = np.concatenate([people.ravel(), np.zeros(len(D))])
    stages = []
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
    return Record(edges, moves, readings, left, left_readings, years, squares)


def _advance(z: Array, step: Stretch, D: Array) -> tuple[Array, Array]:
    if not step.midway:
        return step.solve(z)

    def half_a_step_later(z: Array) -> Array:
        l, c = z[..., : len(D)], z[..., len(D) :]
        return np.concatenate([l, c + step.width / 2 * l * D], axis=-1)

    end, exposure = step.solve(half_a_step_later(z))
    return half_a_step_later(end), exposure


def _moments(
    steps: list[Stretch], starts: Array, ends: Array, within: Array
) -> tuple[float, float]:
    """The means of T and T², from l and c summed over the states where the stopwatch runs.

    While it runs, T grows at the rate 1 and T² at the rate 2T: so integrate l and 2c.
    """
    midway = np.array([step.midway for step in steps])
    n = np.array([step.width for step in steps])[midway]
    (l0, c0), (l1, c1) = starts[midway].T, ends[midway].T
    years, readings = within[~midway].sum(axis=0)
    years += np.sum(n / 2 * (l0 + l1))
    readings += np.sum(n / 2 * (c0 + n / 4 * l0) + n / 2 * (c1 - n / 4 * l1))
    extra = starts[:, 0] @ [step.extra_square for step in steps]
    return float(years), float(2 * readings + extra)


def _check_signs(ends: Array, steps: list[Stretch]) -> None:
    """Stopping some moves can expose a negative number that those moves hid in the table."""
    negative = (ends[:, 0] < -SUMMED_DUST).any(axis=(1, 2))
    if negative.any():
        warn(
            f"This measure rests on a negative number of people, in the interval from age "
            f"{steps[negative.argmax()].start:g}. The rates are too large for the table's method. "
            "Nothing was clipped: use method='exponential', or narrower intervals."
        )
