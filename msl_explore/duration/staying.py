"""Staying in one state without a break, given the rate of exit in each step ahead."""

import math

import numpy as np

from msl_explore.base.arrays import Array


def share_never_left(exits: Array, n: float, method: str) -> Array:
    """The share who have never left, at the start and after each step."""
    stay = (2 - n * exits) / (2 + n * exits) if method == "linear" else np.exp(-n * exits)
    return np.cumprod(np.append(1.0, stay))


def median_stay(exits: Array, n: float, method: str, goes_on: bool) -> float:
    """When half have left; NaN if they never have. ``goes_on`` keeps the last rate for ever."""
    shares = share_never_left(exits, n, method)
    if shares.min() > 0.5:
        if not (goes_on and exits[-1]):
            return math.nan
        return n * len(exits) + math.log(2 * shares[-1]) / float(exits[-1])
    t = int((shares <= 0.5).argmax()) - 1
    if method == "linear":
        return float(n * (t + (shares[t] - 0.5) / (shares[t] - shares[t + 1])))
    return n * t + math.log(2 * shares[t]) / float(exits[t])
