"""Who is under observation, and who moves, at each time at which anything happens."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from msl_explore.base.arrays import Array, Mask
from msl_explore.base.errors import InputError, unknown
from msl_explore.base.tolerances import SAME_AGE
from msl_explore.estimate.histories.histories import Histories
from msl_explore.estimate.histories.spells import CENSORED, Integers


class Moves(NamedTuple):
    """Observed moves in order of time. ``step`` is the position of that time in the risk sets."""

    step: Integers
    origin: Integers
    destination: Integers
    weight: Array


@dataclass(frozen=True, eq=False)
class RiskSets:
    """A group of people from a start time on. Numbers of people are sums of weights.

    Attributes
    ----------
    times : array, shape (steps,)
        The start, and then each time of a move, an entry or a censoring.
    followed : array, shape (steps, live)
        People under observation from each time to the next, and so at risk of the next moves.
    lost : array, shape (steps, live)
        People last seen alive at each time. As is usual, they leave after that time's moves.
    """

    times: Array
    followed: Array
    lost: Array
    moves: Moves
    people: int
    whole_weights: bool

    def step(self, times: Array) -> Integers:
        """The last step at or before each time."""
        return np.searchsorted(self.times, times + SAME_AGE, side="right") - 1

    def seen(self, times: Array) -> Array:
        """People known to be in each live state at each time, after that time's moves."""
        step = self.step(times)
        exactly = times - self.times[step] <= SAME_AGE
        seen: Array = self.followed[step] + self.lost[step] * exactly[:, None]
        return seen


def read_time(time: Any, name: str) -> float:
    if not pd.api.types.is_number(time) or not math.isfinite(time):
        raise InputError(f"{name} is {time!r}. Give a finite number, on the scale of the spells.")
    return float(time)


def live_place(spells: Histories, state: str) -> int:
    if state in spells.absorbing:
        raise InputError(
            f"{state!r} is absorbing, so nothing happens after it. "
            f"Start from a live state, such as {spells.live[0]!r}."
        )
    if state not in spells.live:
        raise unknown("state", state, spells.live)
    return spells.live.index(state)


def landmark_group(spells: Histories, state: str, start: float) -> Mask:
    """The spells of the people who are in ``state`` at ``start``, and are followed beyond it."""
    now = start + SAME_AGE
    here = (spells.origin == live_place(spells, state)) & (spells.weight > 0)
    there = here & (spells.start <= now) & (now < spells.stop)
    if not there.any():
        seen = "Nobody is ever followed in that state."
        if here.any():
            first, last = spells.start[here].min(), spells.stop[here].max()
            seen = f"Choose another start: people are seen in it between {first:g} and {last:g}."
        raise InputError(f"Nobody is under observation in {state!r} at time {start:g}. {seen}")
    member = np.zeros(len(spells.ids), dtype=bool)
    member[spells.person[there]] = True
    return member[spells.person]


def risk_sets(spells: Histories, start: float, group: Mask | bool = True) -> RiskSets:
    """Count the spells of ``group`` that run beyond ``start``."""
    rows = np.flatnonzero(group & (spells.weight > 0) & (spells.stop > start + SAME_AGE))
    if not len(rows):
        raise InputError(
            f"Nobody is followed beyond time {start:g}. "
            f"Give a start before the end of follow-up, {spells.stop.max():g}."
        )
    person, origin, destination = spells.person[rows], spells.origin[rows], spells.destination[rows]
    weight, stop = spells.weight[rows], spells.stop[rows]
    first = np.diff(person, prepend=-1) != 0
    late = first & (spells.start[rows] > start + SAME_AGE)
    happenings = np.concatenate([[start], stop, spells.start[rows[late]]])
    times, steps = np.unique(happenings, return_inverse=True)
    leaves = steps[1 : len(rows) + 1]
    # A later spell begins exactly where the one before stopped, whatever rounding has done.
    enters = np.where(first, 0, np.roll(leaves, 1))
    enters[late] = steps[len(rows) + 1 :]
    times, enters, leaves = _join_ties(times, enters, leaves, destination != CENSORED)
    shape = len(times), len(spells.live)

    def count(step: Integers, state: Integers, weights: Array | None = None) -> Array:
        return np.bincount(step * shape[1] + state, weights, math.prod(shape)).reshape(shape)  # type: ignore[return-value]

    heads = np.cumsum(count(enters, origin) - count(leaves, origin), axis=0)
    followed = np.cumsum(count(enters, origin, weight) - count(leaves, origin, weight), axis=0)
    # Sums of fractional weights do not cancel exactly, and an empty state must be empty.
    followed[heads == 0] = 0
    reached = np.where(destination == CENSORED, origin, destination)
    alive = np.roll(first, -1) & (reached < shape[1])
    lost = count(leaves[alive], reached[alive], weight[alive])
    moved = np.flatnonzero(destination != CENSORED)
    moved = moved[np.argsort(leaves[moved])]
    moves = Moves(leaves[moved], origin[moved], destination[moved], weight[moved])
    return RiskSets(times, followed, lost, moves, int(first.sum()), not (weight % 1).any())


def _join_ties(
    times: Array, enters: Integers, leaves: Integers, moved: Mask
) -> tuple[Array, Integers, Integers]:
    """Make one time of those that differ only by rounding, as 61.3 - 60 and 71.3 - 70 do."""
    new = np.diff(times, prepend=-math.inf) > SAME_AGE
    step = np.cumsum(new) - 1
    # However short a spell is, it must be at risk before it ends in a move.
    new[leaves[moved & (step[enters] == step[leaves])]] = True
    step = np.cumsum(new) - 1
    return times[new], step[enters], step[leaves]
