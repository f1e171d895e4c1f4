"""Turn what a user passes into checked arrays of numbers."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from msl_explore.base.errors import InputError, listed, warn

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
_FIRST_NUMBER = re.compile(r"\s*(\d+\.?\d*)")


def frozen(values: Any) -> Array:
    """A read-only copy, so that a table cannot drift away from the rates it was built on."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def by_age(values: Any, ages: Sequence[str], what: str, *, blanks: bool = False) -> Array:
    """One finite number, zero or more, for each age; a single number serves all ages.

    ``ages`` are the labels to name in an error. With ``blanks``, missing values pass as NaN.
    """
    values = in_age_order(values, ages, what)
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError):
        numbers = _from_text(values, ages, what)
    if numbers.ndim == 0:
        numbers = np.full(len(ages), numbers)
    if numbers.shape != (len(ages),):
        got = f"{numbers.size} values" if numbers.ndim == 1 else f"the shape {numbers.shape}"
        raise InputError(
            f"{what} has {got}, but there are {len(ages)} ages. Give one value for each age."
        )
    faults = (
        (np.isnan(numbers) & (not blanks), "is missing", "Fill it in, or pool it with a neighbour"),
        (np.isinf(numbers), "is infinite", "Look for a division by zero exposure, and pool ages"),
        (numbers < 0, "is negative", "It must be zero or more: look for a missing-value code"),
    )
    for found, fault, remedy in faults:
        if found.any():
            at = int(found.argmax())
            raise InputError(f"{what} at age {ages[at]} {fault} ({numbers[at]:g}). {remedy}.")
    return numbers


def says_age(name: object) -> bool:
    """Is this the name of a column or an index of ages?"""
    return str(name).lower() in ("age", "ages", "age_group", "age group", "x")


def in_age_order(values: Any, ages: Sequence[str], what: str) -> Any:
    """A Series or frame whose index holds these ages, in their order. Anything else is left as is.

    A groupby on labels puts '10-14' before '5-9', so the order of such rows means nothing.
    """
    if not isinstance(values, pd.Series | pd.DataFrame) or len(values) != len(ages):
        return values
    index, named = values.index, says_age(values.index.name)
    row_numbers = index.dtype.kind in "iu" and np.ptp(index.to_numpy()) == len(index) - 1
    if row_numbers and not named:
        return values
    given, wanted = _starts(index.tolist()), _starts(ages)
    order = np.argsort(given)
    if np.allclose(given[order], wanted, rtol=1e-5, atol=0):  # labels have six digits
        return values.iloc[order]
    if named and not np.isnan(given).any():
        warn(
            f"{what} is indexed by the ages {listed(index, 4)}, but was used, in that order, for "
            f"{listed(ages, 4)}. Select the right ages, or pass a plain list if this is meant."
        )
    return values


def _starts(labels: Sequence[Any]) -> Array:
    found = (_FIRST_NUMBER.match(str(label)) for label in labels)
    return np.array([float(each[1]) if each else np.nan for each in found])


def _from_text(values: Any, ages: Sequence[str], what: str) -> Array:
    if not pd.api.types.is_list_like(values) or isinstance(values, dict | set):
        raise InputError(f"{what} is {values!r}. Give a number, or a list with one for each age.")
    numbers = []
    for at, value in enumerate(values):
        try:
            numbers.append(np.nan if value is None or value is pd.NA else float(value))
        except (TypeError, ValueError):
            age = ages[min(at, len(ages) - 1)]
            raise InputError(
                f"{what} at age {age} is {value!r}, which is not a number. Write it like 0.25."
            ) from None
    return np.array(numbers)


def occurrence_exposure(events: Array, exposure: Array, ages: Sequence[str], what: str) -> Array:
    """Events divided by person-years. An age with neither gets a rate of 0 and a warning."""
    unobserved = exposure == 0
    impossible = unobserved & (events > 0)
    if impossible.any():
        at = int(impossible.argmax())
        raise InputError(
            f"{what} at age {ages[at]} has {events[at]:g} events but no exposure. "
            "Give the person-years at risk, or pool this age with a neighbour."
        )
    if unobserved.any():
        empty = listed(age for age, none in zip(ages, unobserved, strict=True) if none)
        warn(
            f"{what} has no events and no exposure at age {empty}, so its rate there is "
            "unknown and was set to 0. Pool ages if people can be in that state at that age."
        )
    rates: Array = events / np.where(unobserved, 1.0, exposure)
    return rates
