"""Period prevalence: the mix of states that a model's transitions lead to, whatever the start."""

import math

import numpy as np

from msl_explore.base.arrays import Array
from msl_explore.base.errors import warn
from msl_explore.estimate.panels.steps import Arrows, age_and_length, take_step

# The chain starts twice this many years back; the half-way start shows whether that is enough.
_HALF_WAY = 100
_SETTLED = 1e-3


def period_prevalence(
    model: str, arrows: Arrows, step: float, intercept: Array, slope: Array, age: float
) -> Array:
    """The survivors' shares at ``age``, of people who started long before."""
    k = len(arrows.live)

    def live_steps(starts: Array, width: float) -> Array:
        ages, lengths = age_and_length(model, starts, np.full(len(starts), width), step)
        change, _ = take_step(model, arrows, intercept[:, None] + slope[:, None] * ages, lengths)
        return np.eye(k) + np.moveaxis(change[:, :k], -1, 0)

    if model == "constant":
        # Age plays no part and the unit of time may be anything, so go back by doubling.
        (recent,) = live_steps(np.zeros(1), 1 / np.exp(intercept).sum())
        for _ in range(24):
            recent = _product(np.array([recent, recent]))
        early = recent
    else:
        count = math.ceil(_HALF_WAY / step)
        steps = live_steps(age - step * np.arange(2 * count, 0, -1), step)
        early, recent = _product(steps[:count]), _product(steps[count:])
    # Where some moves have no way back, start in the state from which most can be reached.
    first = int(np.isfinite(arrows.fewest_moves()[:k, :k]).sum(axis=1).argmax())
    from_each = _shares(early @ recent)
    mix: Array = from_each[first]
    doubt = min(abs(from_each - mix).max(), abs(_shares(recent)[first] - mix).max())
    if doubt > _SETTLED or not mix.any():
        warn(
            f"The period prevalence at age {age:g} depends on where and when the chain starts. "
            f"This is for people who started in {arrows.live[first]!r} {2 * _HALF_WAY} years "
            "earlier. For a start of your choice, use life_table(start, radix=...).survivors."
        )
    return mix


def _product(matrices: Array) -> Array:
    """Multiply neighbours until one matrix is left. Rescaling keeps the few survivors in range."""
    while len(matrices) > 1:
        paired = len(matrices) // 2 * 2
        matrices = np.concatenate([matrices[:paired:2] @ matrices[1:paired:2], matrices[paired:]])
        matrices /= np.maximum(matrices.max(axis=(1, 2), keepdims=True), 1e-300)
    product: Array = matrices[0]
    return product


def _shares(P: Array) -> Array:
    shares: Array = P / np.maximum(P.sum(axis=1, keepdims=True), 1e-300)
    return shares
