"""Find the maximum of a likelihood, and find out whether it really is one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from msl_explore.base.arrays import Array

# The coefficients are scaled, so these mean the same in every model.
_NUDGE, _SETTLED = 1e-6, 1e-4
_FLAT = 1e-4
_NEWTON_STEPS = 6


@dataclass(frozen=True, eq=False)
class Maximum:
    """Where the search ended.

    ``information`` is minus the Hessian. ``weakest`` is None at a true maximum, and otherwise
    the coefficient along which the likelihood is flattest, or still rising.
    """

    theta: Array
    information: Array
    weakest: int | None


def maximise(
    likelihood: Callable[[Array], tuple[Array, Array]], weight: Array, theta: Array
) -> Maximum:
    """Climb by BFGS, then confirm by Newton's method.

    A small gradient proves nothing: it also shrinks as a rate slides to zero. But there each
    Newton step stays about as long as the last, whereas at a maximum the steps vanish.
    """
    theta = _climb(likelihood, weight, theta)
    for _ in range(_NEWTON_STEPS):
        gradient = likelihood(theta)[1] @ weight
        nudged = [likelihood(theta + _NUDGE * unit)[1] @ weight for unit in np.eye(len(theta))]
        information = (gradient - np.array(nudged)) / _NUDGE
        information = (information + information.T) / 2
        curvatures, directions = np.linalg.eigh(information)
        if curvatures[0] < max(_FLAT, _NUDGE * curvatures[-1]):
            return Maximum(theta, information, int(abs(directions[:, 0]).argmax()))
        move = np.linalg.solve(information, gradient)
        theta = theta + move / max(1.0, abs(move).max())
        if abs(move).max() < _SETTLED:
            return Maximum(theta, information, None)
    return Maximum(theta, information, int(abs(move).argmax()))


def _climb(
    likelihood: Callable[[Array], tuple[Array, Array]], weight: Array, start: Array
) -> Array:
    from scipy.optimize import minimize

    # Precondition by the scores' outer product, which is close to the information matrix.
    scores = likelihood(start)[1]
    curvatures, directions = np.linalg.eigh((scores * weight) @ scores.T)
    axes = directions / np.sqrt(curvatures + 1)

    def depth(position: Array) -> tuple[float, Array]:
        logs, scores = likelihood(start + axes @ position)
        return -float(logs @ weight), -(scores @ weight) @ axes

    found = minimize(depth, np.zeros(len(start)), jac=True, method="BFGS", options={"gtol": 3e-5})
    theta: Array = start + axes @ found.x
    return theta
