"""Wolf's big matrices, kept as their few non-zero blocks, and the two methods that solve them.

Within one age interval a person either keeps their duration category or, by a move that resets
the clock, drops into the first category, Δ. With origins in rows, every matrix of the model is
therefore zero but for its diagonal blocks and its first column of blocks::

        Δ          0        1
    Δ   own[0]     .        .
    0   fresh[1]   own[1]   .
    1   fresh[2]   .        own[2]

Sums, products and inverses keep that pattern, so nothing larger than states by states is ever
formed. People are arrays of shape (..., categories, live); Δ comes first and is empty on birthdays.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from msl_explore.base.arrays import Array, Mask


@dataclass(frozen=True, eq=False)
class Blocks:
    """``own`` and ``fresh`` have the shape (..., categories, live, live); ``fresh`` is 0 for Δ."""

    own: Array
    fresh: Array

    def __getitem__(self, ages: Any) -> "Blocks":
        return Blocks(self.own[ages], self.fresh[ages])

    def __add__(self, other: "Blocks") -> "Blocks":
        return Blocks(self.own + other.own, self.fresh + other.fresh)

    def __matmul__(self, other: "Blocks") -> "Blocks":
        fresh = self.own @ other.fresh + _times_delta(self.fresh, other.own)
        return Blocks(self.own @ other.own, fresh)

    def times(self, factor: float, plus: float = 0.0) -> "Blocks":
        """``factor`` times this matrix, plus ``plus`` times the identity."""
        own = factor * self.own
        _diagonal(own)[...] += plus
        return Blocks(own, factor * self.fresh)

    def inverse(self) -> "Blocks":
        """Wolf's equation 6. Unless a move keeps the clock running, only Δ needs inverting."""
        others = self.own[..., 1:, :, :]
        if np.count_nonzero(others) == np.count_nonzero(_diagonal(others)):
            own = np.zeros_like(self.own)
            _diagonal(own)[..., 1:, :] = 1 / _diagonal(others)
            own[..., 0, :, :] = np.linalg.inv(self.own[..., 0, :, :])
        else:
            own = np.linalg.inv(self.own).astype(float)
        return Blocks(own, _times_delta(own @ self.fresh, -own[..., :1, :, :]))

    def widened(self, categories: int) -> "Blocks":
        """The same model with the open-ended last category written out as several."""
        return Blocks(widen(self.own, categories), widen(self.fresh, categories))

    def carry(self, people: Array) -> Array:
        """A row of people times this matrix."""
        result: Array = (people[..., None, :] @ self.own)[..., 0, :]
        result[..., 0, :] += (people[..., None, :] @ self.fresh).sum(axis=(-3, -2))
        return result

    def apply(self, columns: Array) -> Array:
        """This matrix times columns of shape (categories, live, anything)."""
        result: Array = self.own @ columns + self.fresh @ columns[0]
        return result

    def in_full(self) -> Array:
        """One age's matrix with all its zeros."""
        categories, k, _ = self.own.shape
        full = np.einsum("cd,cij->cidj", np.eye(categories), self.own)
        full[:, :, 0] += self.fresh
        matrix: Array = full.reshape(categories * k, -1) + 0.0
        return matrix

    @property
    def summed(self) -> Array:
        """From each category and state to each state, whatever the category there."""
        return self.own + self.fresh


def _diagonal(blocks: Array) -> Array:
    """A view of each block's diagonal, which can be written to."""
    view: Array = np.einsum("...ii->...i", blocks)
    return view


def _times_delta(blocks: Array, own: Array) -> Array:
    """Each block times the Δ block of ``own``. As one tall matrix, that is a single product."""
    tall = blocks.reshape(*blocks.shape[:-3], -1, blocks.shape[-1])
    return (tall @ own[..., 0, :, :]).reshape(blocks.shape)


def widen(blocks: Array, categories: int) -> Array:
    have = blocks.shape[-3]
    return blocks if have == categories else blocks.take(range(categories), axis=-3, mode="clip")


def promote(people: Array) -> Array:
    """The birthday (Wolf's equation 10): Δ becomes 0, d becomes d + 1, and the last stays."""
    older = np.zeros_like(people)
    older[..., 1:, :] = people[..., :-1, :]
    older[..., -1, :] += people[..., -1, :]
    return older


def before_promotion(columns: Array) -> Array:
    """What is known by category after the birthday, listed by category just before it."""
    return np.concatenate([columns[1:], columns[-1:]])


def rate_matrix(rates: Array, keeps_clock: Mask) -> Blocks:
    """M* of Wolf's equations 3 and A.1, from rates of shape (..., categories, live, states)."""
    moves = rates[..., : len(keeps_clock)]
    own, fresh = moves * (-1.0 * keeps_clock), moves * (-1.0 * ~keeps_clock)
    own[..., 0, :, :], fresh[..., 0, :, :] = -moves[..., 0, :, :], 0
    _diagonal(own)[...] = rates @ np.ones(rates.shape[-1])
    return Blocks(own, fresh)


def linear(M: Blocks, n: float) -> tuple[Blocks, Blocks]:
    """P and L of Wolf's equations 5 to 8.

    With Y = I + nM/2, his (I - nM/2) Y⁻¹ is 2Y⁻¹ - I, and L = n(I + P)/2 is nY⁻¹.
    """
    inverse = M.times(n / 2, plus=1).inverse()
    return inverse.times(2, plus=-1), inverse.times(n)


def exponential(M: Blocks, n: float) -> tuple[Blocks, Blocks]:
    """P = exp(-nM) and its integral L, by scaling and squaring, as in the engine."""
    fastest = float(n * _diagonal(M.own).max())
    doublings = max(math.ceil(math.log2(8 * fastest)), 0) if fastest else 0
    h = n / 2**doublings
    # No rate of exit exceeds 1/(8h), so the terms left out come to less than 1e-16.
    mean = M.times(-h / 12, plus=1)
    for power in range(11, 1, -1):
        mean = (M @ mean).times(-h / power, plus=1)
    P, L = (M @ mean).times(-h, plus=1), mean.times(h)
    for _ in range(doublings):
        P, L = P @ P, L + P @ L
    return P, L


def remaining(P: Blocks, gains: Array) -> Array:
    """E = gains + P·promotion·E: all that is gained if one step is repeated for ever.

    Going down from the last category, E[c] = known[c] + through[c] E[1], where E[1] belongs to
    duration 0. At duration 0 itself that is an equation no larger than states by states.
    """
    I, width = np.eye(P.own.shape[-1]), gains.shape[-1]
    parts = np.concatenate([gains, P.fresh], axis=-1)
    parts[-1] = np.linalg.solve(I - P.own[-1], parts[-1])
    for c in reversed(range(len(parts) - 1)):
        parts[c] += P.own[c] @ parts[c + 1]
    known, through = parts[..., :width], parts[..., width:]
    E: Array = known + through @ np.linalg.solve(I - through[1], known[1])
    return E


def visits(P: Blocks, people: Array) -> Array:
    """People summed over all birthdays from now on, if one step is repeated for ever.

    This is `remaining` run forwards. The unknown is the number who ever start duration 0 anew.
    """
    I = np.eye(P.own.shape[-1])
    parts = np.zeros((len(people), 1 + len(I), len(I)))
    parts[:, 0], parts[1, 1:] = people, I
    for c in range(1, len(parts)):
        parts[c] += parts[c - 1] @ P.own[c - 1]
    parts[-1] = parts[-1] @ np.linalg.inv(I - P.own[-1])
    anew = (parts @ P.fresh).sum(axis=0)
    total: Array = parts[:, 0] + anew[0] @ np.linalg.inv(I - anew[1:]) @ parts[:, 1:]
    return total
