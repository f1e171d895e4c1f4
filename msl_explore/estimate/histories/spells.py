"""Read a frame of spells into sorted arrays. Whether they fit together is checked in `faults`."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from msl_explore.base.arrays import Array, Mask
from msl_explore.base.errors import InputError, unknown
from msl_explore.base.frames import require_columns
from msl_explore.base.states import state_name, warn_of_look_alikes, with_matching_states

Integers = NDArray[np.intp]

CENSORED = -1
_REQUIRED = ["id", "start", "stop", "from", "to"]
_OPTIONAL = ["entered", "weight"]
_CENSORING_WORDS = ("censored", "censor", "cens")
_BY_SPELL = ("row", "person", "start", "stop", "origin", "destination", "entered", "weight")


@dataclass(frozen=True, eq=False)
class Spells:
    """Spells as read. ``row`` holds the frame's row labels; ``entered`` is NaN where not given."""

    ids: pd.Index
    live: tuple[str, ...]
    absorbing: tuple[str, ...]
    row: pd.Index
    person: Integers
    start: Array
    stop: Array
    origin: Integers
    destination: Integers
    entered: Array
    weight: Array
    extra: pd.DataFrame

    @property
    def states(self) -> tuple[str, ...]:
        return self.live + self.absorbing

    @property
    def first(self) -> Mask:
        """Whether each spell is its person's first."""
        first: Mask = np.diff(self.person, prepend=-1) != 0
        return first

    def select(self, rows: Integers) -> Self:
        columns = {name: getattr(self, name)[rows] for name in _BY_SPELL}
        return replace(self, **columns, extra=self.extra.iloc[rows].reset_index(drop=True))

    def clock_starts(self) -> Array:
        """``entered``, with the blanks filled. A stay split over several rows has one start."""
        given = ~np.isnan(self.entered)
        begins = given | self.first | (np.roll(self.destination, 1) != CENSORED)
        return np.where(given, self.entered, self.start)[latest(begins)]


def latest(marked: Mask) -> Integers:
    """For each position, the last marked position up to and including it."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def read_spells(frame: pd.DataFrame, absorbing: Iterable[str] | None) -> Spells:
    given = [name for name in _OPTIONAL if name in getattr(frame, "columns", ())]
    require_columns(frame, _REQUIRED + given)
    person, ids = pd.factorize(frame["id"])
    _refuse(frame, "id", person < 0, "Every spell needs its person")
    live, ended, origin, destination = _read_states(with_matching_states(frame), absorbing)
    start, stop = _numbers(frame, "start"), _numbers(frame, "stop")
    entered, weight = np.full(len(frame), np.nan), np.ones(len(frame))
    if "entered" in given:
        entered = _numbers(frame, "entered", blanks=True)
    if "weight" in given:
        weight = _numbers(frame, "weight")
        _refuse(frame, "weight", weight < 0, "Weights must be zero or more")
    extra = frame.drop(columns=_REQUIRED + given)
    columns = (frame.index, person, start, stop, origin, destination, entered, weight)
    return Spells(ids, live, ended, *columns, extra).select(np.lexsort((stop, start, person)))


def _refuse(frame: pd.DataFrame, column: str, faulty: Mask, remedy: str) -> None:
    if faulty.any():
        at = int(faulty.argmax())
        value = frame[column].iloc[[at]].tolist()[0]
        person = "" if column == "id" else f" (person {frame['id'].iloc[at]})"
        found = "nothing" if pd.isna(value) else repr(value)
        raise InputError(f"Row {frame.index[at]}{person} has {found} under {column!r}. {remedy}.")


def _numbers(frame: pd.DataFrame, column: str, blanks: bool = False) -> Array:
    values = frame[column]
    if values.dtype.kind in "mM":
        raise InputError(
            f"The column {column!r} holds dates or time spans. Turn them into numbers, such as "
            "ages: (date - birth).dt.days / 365.25."
        )
    numbers: Array = pd.to_numeric(values, errors="coerce").to_numpy(float, na_value=np.nan)
    faulty = ~np.isfinite(numbers)
    if blanks and faulty.any():
        faulty &= ~(values.isna() | values.isin([""])).to_numpy()
    _refuse(frame, column, faulty, "Give a finite number")
    return numbers


def _read_states(
    frame: pd.DataFrame, absorbing: Iterable[str] | None
) -> tuple[tuple[str, ...], tuple[str, ...], Integers, Integers]:
    sides = []
    for column in ("from", "to"):
        codes, values = pd.factorize(frame[column])
        sides.append((codes, [*map(state_name, values.tolist()), None]))
    mentions = [
        (row, side, names[code])
        for side, (codes, names) in enumerate(sides)
        for code, row in zip(*np.unique(codes, return_index=True), strict=True)
    ]
    named = list(dict.fromkeys(name for *_, name in sorted(mentions) if name is not None))
    if absorbing is None:
        ends = [s for s in named if s not in sides[0][1] or str(s).lower() == "dead"]
    else:
        ends = [absorbing] if isinstance(absorbing, str) else list(absorbing)
        for state in ends:
            if state not in named:
                raise unknown("absorbing state", state, named)
    live = tuple(state for state in named if state not in ends)
    ended = tuple(state for state in named if state in ends)
    warn_of_look_alikes(live, ended)
    for state in named:
        meant = state in sides[0][1] or (absorbing is not None and state in ends)
        if str(state).strip().lower() in _CENSORING_WORDS and not meant:
            raise InputError(
                f"{state!r} under 'to' would count as a state that people enter. Leave 'to' empty "
                f"for a censored spell: frame.replace({{'to': {{{state!r}: None}}}}). If it "
                "really is a state, name it in absorbing=[...]."
            )
    place = {None: CENSORED} | {state: at for at, state in enumerate(live + ended)}
    origin, destination = (np.array([place[s] for s in names])[codes] for codes, names in sides)
    _refuse(frame, "from", origin == CENSORED, "Name the state in which the spell was spent")
    return live, ended, origin, destination
