"""What rates and probabilities share: states, ages, and the long form of a frame."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.ages import AgeGrid, read_age
from msl_explore.base.arrays import Array
from msl_explore.base.display import Displayed
from msl_explore.base.errors import InputError, listed, unknown
from msl_explore.base.states import warn_of_look_alikes, with_matching_states

Transition = tuple[str, str]
SOME_MOVE = "{('well', 'ill'): 0.5}"


def arrow(transition: Transition) -> str:
    return f"{transition[0]} → {transition[1]}"


def transition_columns(transitions: Sequence[Transition]) -> pd.MultiIndex:
    origins, destinations = ([pair[side] for pair in transitions] for side in (0, 1))
    return pd.MultiIndex.from_arrays([origins, destinations], names=["from", "to"])


def after_a_change(notes: tuple[str, ...]) -> tuple[str, ...]:
    """The notes of a changed copy. A change must not hide a note such as "illustrative"."""
    return tuple(dict.fromkeys([*notes, "Some rates were then changed."])) if notes else ()


def check_transitions(values: Any) -> None:
    """Refuse anything but a non-empty mapping whose keys are (from, to) pairs."""
    if not isinstance(values, Mapping) or not values:
        raise InputError(
            "Give at least one transition, as in {('well', 'ill'): [0.1, 0.2]}. "
            "For a DataFrame, use from_frame."
        )
    for key in values:
        if not isinstance(key, tuple) or len(key) != 2 or any(map(_is_missing, key)):
            raise InputError(f"The key {key!r} is not a pair of states. Write ('from', 'to').")


def _is_missing(state: Any) -> bool:
    return pd.isna(state) is True


class Transitions(Displayed):
    """States, and a number for each move between them at each age.

    Attributes
    ----------
    live, absorbing : tuple of str
        The states with and without a way out, in the order they were first named.
    states : tuple of str
        The live states, then the absorbing ones. Every array follows this order.
    transitions : tuple of (from, to)
    values : array, shape (ages, states, states)
        Origins in rows, destinations in columns. Read-only.
    grid : AgeGrid
    notes : tuple of str
        What was assumed in reading the input. Every table built on it shows them.
    """

    live: tuple[str, ...]
    absorbing: tuple[str, ...]
    states: tuple[str, ...]
    transitions: tuple[Transition, ...]
    values: Array
    grid: AgeGrid
    notes: tuple[str, ...] = ()

    def _name_states(self, pairs: Iterable[Transition], live: Iterable[str]) -> None:
        named = dict.fromkeys(state for pair in pairs for state in pair)
        leavable = set(live)
        self.live = tuple(state for state in named if state in leavable)
        self.absorbing = tuple(state for state in named if state not in leavable)
        self.states = self.live + self.absorbing
        warn_of_look_alikes(self.live, self.absorbing)

    @property
    def ages(self) -> Array:
        """The age at which each interval starts."""
        return self.grid.starts

    @property
    def end(self) -> float:
        """The age at which the last interval stops; ``math.inf`` if it is open."""
        return self.grid.end

    def _place(self, state: str) -> int:
        if state not in self.states:
            raise unknown("state", state, self.states)
        return self.states.index(state)

    def _column(self, transition: Transition) -> Array:
        if transition not in self.transitions:
            raise unknown("transition", transition, self.transitions)
        return self.values[:, self._place(transition[0]), self._place(transition[1])]

    def __getitem__(self, transition: Transition) -> pd.Series:
        """One transition's numbers by age, as in ``rates["well", "ill"]``."""
        values = self._column(transition).copy()
        return pd.Series(values, index=self.grid.index, name=arrow(transition))

    def _wide(self) -> pd.DataFrame:
        values = np.column_stack([self._column(pair) for pair in self.transitions])
        return pd.DataFrame(values, self.grid.index, transition_columns(self.transitions))

    def _long(self, name: str) -> pd.DataFrame:
        ages: list[Any] = self.grid.index.tolist()
        if self.grid.is_open:
            ages[-1] = f"{ages[-1]}+"
        rows = [(age, *pair) for age in ages for pair in self.transitions]
        frame = pd.DataFrame(rows, columns=["age", "from", "to"])
        return frame.assign(**{name: self._wide().to_numpy().ravel()})


def require_columns(frame: Any, columns: Sequence[str]) -> None:
    """Refuse anything but a frame that has rows, and each of the columns once."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"Expected a pandas DataFrame with the columns {listed(columns)}, "
            f"but got a {type(frame).__name__}."
        )
    for column in columns:
        count = list(frame.columns).count(column)
        if count != 1:
            raise InputError(
                f"The column {column!r} {'appears twice' if count else 'is missing'}. The frame "
                f"has {listed(frame.columns)}; it needs {listed(columns)}."
            )
    if frame.empty:
        raise InputError("The frame has no rows. If you filtered it, check the filter.")


def spread(
    frame: pd.DataFrame, columns: Sequence[str], end: float | None, absent: float | None = None
) -> tuple[AgeGrid, list[dict[Transition, list[Any]]]]:
    """Turn rows of age, from and to into a list by age for each transition and column.

    A transition with no row at some age gets ``absent``, or is an error if that is None.
    """
    require_columns(frame, ["age", "from", "to", *columns])
    frame = with_matching_states(frame)
    labels: dict[float, Any] = {}
    rows: dict[Transition, dict[float, int]] = {}
    keys = zip(*(frame[name].tolist() for name in ("age", "from", "to")), strict=True)
    for row, (age, origin, destination) in enumerate(keys):
        for side, value in (("age", age), ("from", origin), ("to", destination)):
            if pd.isna(value) or str(value).strip() == "":
                raise InputError(f"Row {frame.index[row]} has nothing under {side!r}. Fill it in.")
        start, stop = read_age(age)
        if stop is not None or start not in labels:
            labels[start] = age
        first = rows.setdefault((origin, destination), {}).setdefault(start, row)
        if first != row:
            raise InputError(
                f"Rows {frame.index[first]} and {frame.index[row]} are duplicates: both give "
                f"{arrow((origin, destination))} at age {age}. Keep one. If the data hold several "
                "years, sexes or places, select one first."
            )
    starts = sorted(labels)
    grid = AgeGrid.read([labels[start] for start in starts], end, rows=True)
    for pair, found in rows.items():
        if absent is None and len(found) < len(starts):
            missing = listed(f"{start:g}" for start in starts if start not in found)
            raise InputError(
                f"{arrow(pair)} has a gap: it is missing at age {missing}. "
                "Add a row for every age, with 0 where the move cannot happen."
            )
    return grid, [
        {
            pair: [cells[found[start]] if start in found else absent for start in starts]
            for pair, found in rows.items()
        }
        for cells in (frame[column].tolist() for column in columns)
    ]
