"""What a change of rates inside the intervals does to an expectancy.

Change one interval's L and P, and an expectancy changes by l(x) [ΔL w + ΔP v(x+n)]: the
people who reach the interval, times the years they gain inside it and after it. Here w marks
the states whose years count, and v is the years still to come, by state. With l from one table
and v from another, these terms add up to the gap between the two exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from msl_explore.base.arrays import Array
from msl_explore.base.transitions import Transition
from msl_explore.engine.methods import exponential, linear, open_interval, series
from msl_explore.engine.multistate import MarkovTable
from msl_explore.engine.passes import backward, forward

# For numerical derivatives: at this step, rounding and curvature each cost about 1e-9.
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Weights:
    """What each interval's L and P are worth: l(x), w and v(x+n), each of shape (ages, live)."""

    people: Array
    counted: Array
    afterwards: Array

    def years(self, P: Array, L: Array, ages: slice) -> Array:
        """l(x) [L w + P v(x+n)] at each of these ages."""
        each = L @ self.counted[ages, :, None] + P @ self.afterwards[ages, :, None]
        years: Array = (self.people[ages] * each[:, :, 0]).sum(axis=1)
        return years


class Perturbable:
    """A table as a function of its rates, with the live states in a given order.

    In a table built from probabilities they take the place of rates, and M is I - P.
    """

    def __init__(self, table: MarkovTable, live: Sequence[str]) -> None:
        self._source = table.source
        self._method = table.solver
        self.live = tuple(live)
        # These make P and L of one interval's M alone, by sums, products and inverses of it.
        plain = (None, exponential, linear, series)
        self._is_matrix_function = getattr(self._method, "func", self._method) in plain
        # Any other method may also look at ages before a table that starts late.
        self.grid = table.grid if self._is_matrix_function else table.source.grid
        self.moves = [(i, j) for i, j in table.transitions if i in live]
        self.M = np.zeros((len(self.grid), len(live), len(live)))
        for move in self.moves:
            self.M += self.rate(move)[:, None, None] * self._unit(move)
        self.P, self.L = np.zeros_like(self.M), np.zeros_like(self.M)
        closed = self.grid.closed
        self.P[closed], self.L[closed] = self._closed(self.M)
        if self.grid.is_open:
            self.L[-1:] = self._open(self.M)[1]

    def rate(self, move: Transition) -> Array:
        """One move's rates by age: zero if the table does not have it."""
        ages = len(self.grid)
        return self._source._column(move)[-ages:] if move in self.moves else np.zeros(ages)

    def survivors(self, first: int, people: Array) -> Array:
        """l(x) at the start of each interval, for a cohort that starts at number ``first``."""
        l = np.zeros((len(self.grid), len(people)))
        l[first:] = forward(people, self.P[first:-1])
        return l

    def years_to_come(self, counted: Array) -> Array:
        """v(x) at the start of each interval, and at the end."""
        return backward(self.P, np.einsum("xij,xj->xi", self.L, counted))

    def slopes(self, weights: Weights) -> Array:
        """The derivative with respect to each rate: ages x moves."""
        slopes = self._exact_slopes(self, weights, self.moves)
        if not self._is_matrix_function:
            start = self._closed_years(self.M, weights)
            for x, at in np.ndindex(slopes[self.grid.closed].shape):
                step = np.zeros_like(self.M)
                step[x] = _STEP * self._unit(self.moves[at])
                # One-sided, because a rate of zero cannot go down.
                near, far = (self._closed_years(self.M + k * step, weights) - start for k in (1, 2))
                slopes[x, at] = (4 * near - far).sum() / (2 * _STEP)
        return slopes

    def parts(self, other: "Perturbable", weights: Weights, moves: Sequence[Transition]) -> Array:
        """The years that each rate adds on the way from this table to the other: ages x moves."""
        change = np.column_stack([other.rate(move) - self.rate(move) for move in moves])
        parts = change * self._exact_slopes(other, weights, moves)
        if not self._is_matrix_function:
            # Replace the rates one at a time, from the youngest age up. The steps sum to the gap.
            M = self.M.copy()
            before = self._closed_years(M, weights)
            changed = np.argwhere(change[self.grid.closed])
            for x, at in sorted(changed, key=lambda place: (place[0], repr(moves[place[1]]))):
                M[x] += change[x, at] * self._unit(moves[at])
                after = self._closed_years(M, weights)
                parts[x, at] = (after - before).sum()
                before = after
        return parts

    def _exact_slopes(
        self, other: "Perturbable", weights: Weights, moves: Sequence[Transition]
    ) -> Array:
        """Years per unit of each rate, between two tables; zero where the method allows no formula.

        A function of Van Loan's matrix [[A, D], [0, B]] holds, top right, a matrix linear in D. It
        is f(B) - f(A) if D is B - A, and the derivative of f in the direction D if B is A.
        """
        k = len(self.live)
        slopes = np.zeros((len(self.grid), len(moves)))
        block = np.block([[self.M, 0 * self.M], [0 * self.M, other.M]])
        pieces = []
        if self._is_matrix_function:
            pieces.append((self.grid.closed, self._closed))
        if self.grid.is_open:
            pieces.append((slice(-1, None), self._open))
        for at, move in enumerate(moves):
            block[:, :k, k:] = self._unit(move)
            for ages, solve in pieces:
                P, L = solve(block)
                slopes[ages, at] = weights.years(P[:, :k, k:], L[:, :k, k:], ages)
        return slopes

    def _unit(self, move: Transition) -> Array:
        """What a rate of 1 for this move adds to M."""
        origin, destination = (np.array([s == end for s in self.live], float) for end in move)
        return np.outer(origin, origin - destination)

    def _closed(self, M: Array) -> tuple[Array, Array]:
        M = M[self.grid.closed]
        n = self.grid.widths[self.grid.closed]
        I = np.eye(M.shape[-1])
        if self._method is None or not len(M):
            return I - M, n[:, None, None] * (I - M / 2)
        return self._method(M, n)

    def _open(self, M: Array) -> tuple[Array, Array]:
        L = open_interval(M[-1:])
        if self._method is None:
            L = self._source.grid.widths[-2] * (L - np.eye(M.shape[-1]) / 2)
        return np.zeros_like(L), L

    def _closed_years(self, M: Array, weights: Weights) -> Array:
        return weights.years(*self._closed(M), self.grid.closed)
