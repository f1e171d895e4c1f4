"""What the delta method and the bootstrap share: any statistic as a row of labelled numbers."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, MethodWarning, unknown
from msl_explore.base.tolerances import DUST


def labelled(result: Any) -> pd.Series:
    """A statistic's value as a Series of floats. A frame is read row by row."""
    try:
        if isinstance(result, pd.DataFrame):
            levels = list(range(result.columns.nlevels))
            return result.stack(levels, future_stack=True).astype(float)
        if isinstance(result, pd.Series | Mapping):
            return pd.Series(result, dtype=float)
        if result is not None:
            numbers = np.asarray(result, dtype=float)
            return pd.Series(numbers.ravel(), index=None if numbers.ndim else ["value"])
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"The statistic returned a {type(result).__name__}. It must return numbers: one, or a "
        "Series, DataFrame, dict or array of them, such as table.expectancy()."
    )


def read_level(level: float) -> float:
    if not isinstance(level, float | np.floating) or not 0 < level < 1:
        raise InputError(f"level is {level!r}. Give a proportion between 0 and 1, such as 0.95.")
    return float(level)


def normal_limits(estimate: Any, se: Any, level: float, scale: str) -> tuple[Array, Array]:
    """The lower and upper limits of an interval that is symmetric on the given scale."""
    if scale not in (scales := ("plain", "log", "logit")):
        raise unknown("scale", scale, scales)
    x, reach = np.asarray(estimate), NormalDist().inv_cdf((1 + read_level(level)) / 2) * se
    if scale == "plain":
        return x - reach, x + reach
    outside = (x < -DUST) | (x > (1 + DUST if scale == "logit" else np.inf))
    if outside.any():
        raise InputError(f"{x[outside][0]:g} has no {scale}. Use scale='plain'.")
    slope = x * (1 - x) if scale == "logit" else x
    # A value that the model fixes at 0 or 1 has no spread.
    factor = np.exp(np.minimum(reach / np.where(slope > DUST, slope, np.inf), 300))
    lower, upper = x / factor, x * factor
    if scale == "logit":
        return lower / (lower + (1 - x)), upper / (upper + (1 - x))
    return lower, upper


@contextmanager
def without_repeats() -> Iterator[None]:
    """Silence warnings while a statistic that has already given its own is computed again."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MethodWarning)
        yield
