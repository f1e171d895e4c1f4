"""State names as they arrive. A name that splits in two makes a false absorbing state."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from msl_explore.base.errors import warn


def state_name(value: Any) -> Any:
    """None for a blank. A column of numbered states with blanks arrives as floats: undo that."""
    if isinstance(value, str) and not value.strip():
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def state_index(states: Iterable[str], name: str = "state") -> pd.Index:
    """States as labels. They are kept, since making labels can take longer than the arithmetic."""
    return _labels(*states).rename(name)


@lru_cache(typed=True)
def _labels(*states: str) -> pd.Index:
    return pd.Index(states)


def with_matching_states(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with ``"2"`` read as 2, if other states under ``from`` or ``to`` are numbers.

    pandas reads the same numbered states as numbers in one column and as text in the other,
    when only that one also holds a word such as "dead".
    """
    names = {side: frame[side].unique().tolist() for side in ("from", "to")}
    if not any(
        pd.api.types.is_number(name) and pd.notna(name) for side in names.values() for name in side
    ):
        return frame
    for side, found in names.items():
        numbers = {name: int(name) for name in found if str(name).strip().isdecimal()}
        if any(isinstance(name, str) for name in numbers):
            column = [numbers.get(name, name) for name in frame[side].tolist()]
            frame = frame.assign(**{side: pd.array(column, dtype=object)})
    return frame


def warn_of_look_alikes(live: Sequence[Any], absorbing: Sequence[Any]) -> None:
    """A destination that is spelt differently from its origin has no way out."""
    spellings = {str(state).strip().casefold(): state for state in live}
    for state in absorbing:
        if (twin := spellings.get(str(state).strip().casefold())) is not None:
            warn(
                f"{state!r} has no way out, so it was taken as absorbing, but it looks like the "
                f"live state {twin!r}. If they are one state, spell them alike."
            )
