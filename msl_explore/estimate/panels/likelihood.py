"""The probability of what was seen at the end of each gap, and its exact derivative.

Each gap is a chain of steps. The chances of being in each live state are carried forwards along
it, and the chances of ending as observed are carried backwards. Their product at any step is the
likelihood, so the two passes give the derivative by every step's parameters at once.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from msl_explore.base.arrays import Array
from msl_explore.estimate.panels.gaps import ALIVE, Gaps
from msl_explore.estimate.panels.steps import Arrows, age_and_length, split_into_steps, take_step
from msl_explore.estimate.panels.terms import Terms

# Years. The chance of dying within so short a time, divided by it, is the density of death.
_INSTANT = 1e-12
# A death this small a share of a step past its end is rounding, and belongs to that step.
_ROUNDING = 2e-3
# Steps to a block: few enough for the arrays to stay in the processor's cache.
_BLOCK = 6000
IMPOSSIBLE = 1e-200


@dataclass(frozen=True, eq=False)
class _Block:
    """Some gaps, longest first. All their first steps come first, then all second steps, ..."""

    gaps: Any
    rounds: list[slice]
    terms: Array  # (terms, steps)
    lengths: Array  # (steps,)
    start: Array  # (live, gaps): 1 at the origin
    end: Array  # (live, gaps): 1 at each live state that fits the observation
    dying: Array  # (absorbing, steps): 1 where entering that state in this step fits it


class Likelihood:
    """Call it with the free, scaled coefficients."""

    def __init__(self, gaps: Gaps, arrows: Arrows, terms: Terms, model: str, step: float) -> None:
        self._model, self._arrows, self._free = model, arrows, terms.free
        dying_from, dying_for = _dying_span(gaps, model, step)
        self._offset = -math.log(_INSTANT) * gaps.dated * (model != "logit")
        n, k, states = len(gaps.start), len(arrows.live), np.arange(len(arrows.states))[:, None]
        # Each gap has two spans: one that the person survives, and one in which they may die.
        starts = np.column_stack([gaps.start, dying_from]).ravel()
        spans = np.column_stack([dying_from - gaps.start, dying_for]).ravel()
        span, offsets, widths = split_into_steps(spans, step)
        ages, lengths = age_and_length(model, starts[span] + offsets, widths, step)
        gap, may_die = np.divmod(span, 2)
        counts = np.bincount(gap, minlength=n)
        firsts, order = np.cumsum(counts) - counts, np.argsort(-counts, kind="stable")
        self._blocks = []
        block_number = np.cumsum(counts[order]) // _BLOCK
        for members in np.split(order, np.flatnonzero(np.diff(block_number)) + 1):
            going = [members[counts[members] > at] for at in range(counts[members[0]])]
            steps = np.concatenate([firsts[some] + at for at, some in enumerate(going)])
            edges, to = np.cumsum([0, *map(len, going)]), gaps.destination[members]
            block = _Block(
                gaps=members,
                rounds=[slice(*pair) for pair in pairwise(edges.tolist())],
                terms=terms.at(gap[steps], ages[steps]),
                lengths=lengths[steps],
                start=1.0 * (states[:k] == gaps.origin[members]),
                end=1.0 * ((states[:k] == to) | (to == ALIVE)),
                dying=1.0 * (states[k:] == gaps.destination[gap[steps]]) * may_die[steps],
            )
            self._blocks.append(block)

    def __call__(self, theta: Array) -> tuple[Array, Array]:
        """Each gap's log likelihood, and its derivatives, shape (coefficients, gaps)."""
        coefficients = np.zeros(self._free.shape)
        coefficients[self._free] = theta
        chance, slopes = np.empty(len(self._offset)), np.empty((len(theta), len(self._offset)))
        for block in self._blocks:
            chance[block.gaps], slopes[:, block.gaps] = self._chain(block, coefficients)
        possible = chance > IMPOSSIBLE
        chance = np.where(possible, chance, IMPOSSIBLE)
        return np.log(chance) + self._offset, slopes * possible / chance

    def _chain(self, block: _Block, coefficients: Array) -> tuple[Array, Array]:
        eta, k = coefficients @ block.terms, len(block.start)
        change, derivative = take_step(self._model, self._arrows, eta, block.lengths)
        before, where = np.empty((k, len(block.lengths))), block.start
        for steps in block.rounds:
            before[:, steps] = where = where[:, : steps.stop - steps.start]
            where = where + np.einsum("is,ijs->js", where, change[:, :k, steps])
        after, fits = np.vstack([np.empty_like(before), block.dying]), block.end.copy()
        for steps in reversed(block.rounds):
            after[:k, steps] = going = fits[:, : steps.stop - steps.start]
            going += np.einsum("ijs,js->is", change[:, :, steps], after[:, steps])
        transition, term = np.nonzero(self._free)
        by_step = derivative(before, after)[transition] * block.terms[term]
        by_gap = np.zeros((len(term), len(block.gaps)))
        for steps in block.rounds:
            by_gap[:, : steps.stop - steps.start] += by_step[:, steps]
        return (block.start * fits).sum(axis=0), by_gap


def _dying_span(gaps: Gaps, model: str, step: float) -> tuple[Array, Array]:
    """From what age, and for how long, the observed death can have happened."""
    start, years = gaps.alive.copy(), gaps.stop - gaps.alive
    years[gaps.dated] = step if model == "logit" else _INSTANT
    if model == "logit":
        survived = np.maximum(np.ceil((gaps.stop - gaps.start) / step - _ROUNDING) - 1, 0)
        start[gaps.dated] = (gaps.start + survived * step)[gaps.dated]
    return start, years
