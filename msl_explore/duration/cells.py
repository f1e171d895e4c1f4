"""Read the rows of a long frame as cells of age, duration and move."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from msl_explore.base.ages import read_age
from msl_explore.base.arrays import Array, Mask
from msl_explore.base.errors import InputError
from msl_explore.base.frames import require_columns
from msl_explore.base.states import with_matching_states
from msl_explore.base.transitions import Transition, arrow

# Wolf's category Δ: the state was entered since the last birthday.
DELTA = -1
_NUMBERS = ("rate", "events", "exposure")


@dataclass(frozen=True, eq=False)
class Cells:
    """A frame's rows as arrays. NaN stands for a blank, and for a column that is not there.

    ``age`` and ``duration`` are where each cell starts; ``label`` is the age as it was written.
    ``move`` is a position in ``moves``.
    """

    moves: tuple[Transition, ...]
    row: pd.Index
    move: NDArray[np.intp]
    label: NDArray[np.object_]
    age: Array
    duration: Array
    rate: Array
    events: Array
    exposure: Array

    def age_labels(self, rows: Any = slice(None)) -> list[Any]:
        """One label for each age, upwards. A range or a plus says more than a bare number."""
        labels: dict[float, Any] = {}
        for label in pd.unique(self.label[rows]):
            start, stop = read_age(label)
            if stop is not None or start not in labels:
                labels[start] = label
        return [labels[start] for start in sorted(labels)]

    def name(self, at: int) -> str:
        duration = "" if np.isnan(self.duration[at]) else f", duration {self.duration[at]:g}"
        move = arrow(self.moves[self.move[at]])
        return f"Row {self.row[at]} ({move} at age {self.label[at]}{duration})"

    def refuse(self, faulty: Mask, fault: str) -> None:
        if faulty.any():
            raise InputError(f"{self.name(int(faulty.argmax()))} {fault}")


def read_cells(frame: pd.DataFrame) -> Cells:
    """Read and check the frame that `DurationRates.from_frame` describes."""
    present = [name for name in _NUMBERS if name in getattr(frame, "columns", ())]
    needed = ["events", "exposure"] if present and "rate" not in present else present or ["rate"]
    require_columns(frame, ["age", "duration", "from", "to", *needed])
    for column in ("age", "from", "to"):
        if (blank := _blank(frame[column])).any():
            row = frame.index[blank.argmax()]
            raise InputError(f"Row {row} has nothing under {column!r}. Fill it in.")
    frame = with_matching_states(frame)
    (origin, origins), (destination, destinations) = (
        pd.factorize(frame[side]) for side in ("from", "to")
    )
    move, pairs = pd.factorize(origin * len(destinations) + destination)
    sides = origins[pairs // len(destinations)], destinations[pairs % len(destinations)]
    cells = Cells(
        tuple(zip(*(side.tolist() for side in sides), strict=True)),
        frame.index,
        move,
        frame["age"].to_numpy(object),
        _each(frame["age"], lambda label: read_age(label).start),
        _each(frame["duration"], read_duration),
        *(read_numbers(frame, name) for name in _NUMBERS),
    )
    _check(cells)
    return cells


def read_duration(label: Any) -> float:
    """Where a duration such as ``3``, ``5-9`` or ``15+`` starts. A blank is NaN, and Δ is -1."""
    text = str(label).strip()
    if not text:
        return math.nan
    if text in ("Δ", "-1", "-1.0"):
        return DELTA
    try:
        return read_age(label).start
    except InputError:
        raise InputError(
            f"Cannot use the duration {label!r}. Give a number, zero or more, or a band such as "
            "'5-9' or '15+'. Leave it empty where the rate depends on age alone."
        ) from None


def _each(column: pd.Series, read: Any) -> Array:
    """Read each distinct label once. Rounding makes 0.1 + 0.2 the same cell as 0.3."""
    codes, labels = pd.factorize(column)
    numbers: Array = np.round([*map(read, labels.tolist()), math.nan], 9)[codes]
    return numbers


def _blank(column: pd.Series) -> Mask:
    codes, labels = pd.factorize(column)
    blank: Mask = np.array([*(not str(v).strip() for v in labels), True])[codes]
    return blank


def read_numbers(frame: pd.DataFrame, column: str) -> Array:
    """A column of numbers, zero or more. NaN for a blank, or if there is no such column."""
    if column not in frame.columns:
        return np.full(len(frame), np.nan)
    numbers: Array = pd.to_numeric(frame[column], errors="coerce").to_numpy(float, na_value=np.nan)
    faulty = ~((numbers >= 0) & (numbers < np.inf))
    faulty[faulty] = ~_blank(frame[column][faulty])
    if faulty.any():
        at = int(faulty.argmax())
        raise InputError(
            f"Row {frame.index[at]} has {frame[column].tolist()[at]!r} under {column!r}. "
            "Give a finite number, zero or more."
        )
    return numbers


def _check(cells: Cells) -> None:
    cells.refuse(
        np.isnan(cells.rate) & np.isnan(cells.events + cells.exposure),
        "has its number missing. Give a rate, or both events and exposure.",
    )
    keys = pd.DataFrame({"move": cells.move, "age": cells.age, "duration": cells.duration})
    cells.refuse(
        keys.duplicated().to_numpy(),
        "is a duplicate of an earlier row. Keep one. If the data hold several years, sexes or "
        "places, select one first.",
    )
    cells.refuse(
        keys.duplicated(["move", "age"], keep=False).to_numpy() & np.isnan(cells.duration),
        "has no duration, but other rows give that move by duration at the same age. "
        "Keep one kind or the other.",
    )


def noting_clock(frame: pd.DataFrame, keeps_clock: tuple[Transition, ...]) -> pd.DataFrame:
    """No column says which moves keep the clock, so the frame carries that for `life_table`."""
    if keeps_clock:
        frame.attrs["keeps_clock"] = keeps_clock
    return frame
