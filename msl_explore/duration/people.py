"""People by duration category and state: arrays of shape (..., categories, live), Δ first."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError
from msl_explore.base.radix import head_count, read_radix
from msl_explore.duration.blocks import promote
from msl_explore.duration.rates import DurationRates

DurationRadix: TypeAlias = Mapping[Any, float] | pd.Series | str | float | tuple[str, float] | None
_MOST_STEPS = 5_000


def category(duration: Any, step: float, what: str = "The duration") -> int:
    """The position, after Δ, of the category that starts at ``duration`` years."""
    try:
        steps = float(duration) / step
    except (TypeError, ValueError):
        steps = math.nan
    if not 0 <= steps <= _MOST_STEPS or abs(steps - round(steps)) > 1e-6:
        raise InputError(
            f"{what} is {duration!r}. Give completed steps of {step:g}: 0, {step:g}, "
            f"{2 * step:g} and so on, up to {_MOST_STEPS * step:g}."
        )
    return round(steps) + 1


def read_people(radix: DurationRadix, rates: DurationRates) -> Array:
    """A radix whose keys are states, meaning duration 0, or (state, duration) pairs."""
    if isinstance(radix, tuple):
        radix = {radix: 1.0}
    if not isinstance(radix, Mapping | pd.Series):
        radix = dict(zip(rates.live, read_radix(radix, rates.live, rates.absorbing), strict=True))
    rows: dict[int, Array] = {}
    for key, value in radix.items():
        state, duration = key if isinstance(key, tuple) and len(key) == 2 else (key, 0)
        count = head_count(value, f"The radix of {key!r}")
        if state in rates.absorbing and count == 0:
            continue
        one = read_radix({state: 1}, rates.live, rates.absorbing)
        at = category(duration, rates.step, f"The duration of {state!r} in the radix")
        rows[at] = rows.get(at, 0) + one * count
    people = np.zeros((max([rates.top + 1, *rows]) + 1, len(rates.live)))
    for at, row in rows.items():
        people[at] = row
    read_radix(dict(zip(rates.live, people.sum(axis=0), strict=True)), rates.live)
    return people


def regroup(people: Array, categories: int) -> Array:
    """The same people in more categories, or in fewer with the last open-ended."""
    result = np.zeros((*people.shape[:-2], categories, people.shape[-1]))
    kept = min(categories, people.shape[-2])
    result[..., :kept, :] = people[..., :kept, :]
    result[..., -1, :] += people[..., kept:, :].sum(axis=-2)
    return result


def one_copy_per_state(people: Array) -> Array:
    """One copy of the array for each state, holding only the people of that state."""
    return np.eye(people.shape[-1])[:, None, :] * people


def never_moved(by_age: Array, since_birth: int | None) -> Array:
    """Marks, at each age, the category of those who have not moved since birth.

    ``since_birth`` counts the steps from birth to the first age; None if nobody was born in.
    """
    ages, categories = by_age.shape[:2]
    if since_birth is None:
        return np.zeros((ages, categories))
    return np.eye(ages, categories, since_birth + 1)


def mean_steps(l: Array, since_birth: int | None) -> Array:
    """The mean duration in steps, by age and state. Category d counts d + 1/2, or d if born in."""
    steps = np.arange(l.shape[1]) - np.where(never_moved(l, since_birth), 1, 0.5)
    people = l.sum(axis=1)
    means: Array = np.einsum("xc,xci->xi", steps, l) / np.where(people > 0, people, np.nan)
    return means


def by_anniversary(years: Array, newborn: Array) -> Array:
    """Wolf's equation 13: years in category d are lived half at duration d, and half at d + 1.

    Years in Δ are all at duration 0. ``newborn`` marks, by age and category, those whose
    anniversary is their birthday: all their years are at duration d.
    """
    later = years * np.where(newborn, 0, 0.5)[..., None]
    later[:, 0] = years[:, 0]
    return years - later + promote(later)
