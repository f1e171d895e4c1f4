"""The two grids of age by duration, and one move's rates laid out on them."""

from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.ages import age_index
from msl_explore.base.arrays import Array, by_age, in_age_order
from msl_explore.base.errors import InputError, unknown
from msl_explore.duration.cells import DELTA

GRIDS = {
    "square": "age last birthday and duration last anniversary",
    "birthday": "age and duration at the last birthday (-1: entered since)",
}


def has_delta(layout: Any) -> bool:
    """Whether the layout's first duration is Wolf's Δ."""
    if not isinstance(layout, str) or layout not in GRIDS:
        raise unknown("layout", layout, GRIDS)
    return layout == "birthday"


def duration_index(count: int, step: float, delta: bool = False) -> pd.Index:
    """Where the first ``count`` durations start."""
    starts = np.round(step * (np.arange(count) - delta), 9)
    return age_index(np.where(starts < 0, DELTA, starts), "duration")


def by_age_and_duration(values: Any, ages: list[str], step: float, delta: bool, what: str) -> Array:
    """Checked numbers, shape (ages, durations). Numbers by age alone have one duration."""
    try:
        table = np.array(in_age_order(values, ages, what) if np.ndim(values) == 2 else [], float)
    except (TypeError, ValueError):
        table = np.zeros(0)
    if not table.size:
        return by_age(values, ages, what)[:, None]
    if len(table) not in (1, len(ages)):
        raise InputError(
            f"{what} has {len(table)} rows, but there are {len(ages)} ages. "
            "Give a row for each age (or one for all), and a column for each duration."
        )
    table = np.repeat(table, len(ages) // len(table), axis=0)
    for d in np.flatnonzero(~(np.isfinite(table) & (table >= 0)).all(axis=0)):
        duration = duration_index(int(d) + 1, step, delta)[-1]
        by_age(table[:, d], ages, f"{what} at duration {duration:g}")
    return table


def pad(rates: Array, width: int) -> Array:
    """Repeat the open-ended last duration."""
    return rates[:, np.minimum(np.arange(width), rates.shape[1] - 1)]


def in_categories(square: Array) -> Array:
    """Wolf's equation 15: from durations 0, 1, ... on the square grid to Δ, 0, 1, ..."""
    categories: Array = np.c_[square[:, 0], (square[:, :-1] + square[:, 1:]) / 2, square[:, -1]]
    return categories
