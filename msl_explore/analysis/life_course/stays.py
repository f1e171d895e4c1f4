"""Time in a state: how many episodes, how long, how they end, and how much people differ."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.analysis.life_course.starting_group import StartingGroup
from msl_explore.analysis.life_course.stopwatch import Record, ratio
from msl_explore.base.arguments import aliases
from msl_explore.base.arrays import Mask
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import warn
from msl_explore.base.tolerances import SUMMED_DUST
from msl_explore.engine.table import LifeTable

CUT_SHORT = "cut short"


@dataclass(frozen=True, eq=False, repr=False)
class Episodes(Displayed):
    """A person's unbroken stays in a state. Made by `episodes`.

    Attributes
    ----------
    number : float
        Episodes per person, those who have none included.
    under_way : float
        The part of `number` that has begun by the start. Its earlier years are not counted.
    years : float
        Years per person in these episodes.
    mean_length : float
        ``years / number``; NaN if there are none.
    endings : DataFrame
        By the state that an episode leads to: the ``number`` per person, the ``probability`` that
        an episode ends so, and the ``mean_length`` of those that do. A closed table adds the
        row ``"cut short"``, for episodes that are still going on when it ends.
    """

    number: float
    under_way: float
    years: float
    mean_length: float
    endings: pd.DataFrame
    _heading: str

    def _parts(self) -> list[Part]:
        if math.isnan(self.mean_length):
            return [self._heading, "Nobody has one."]
        text = f"{self.number:.3f} per person, with a mean length of {self.mean_length:.2f} years."
        if self.under_way:
            text += f" Of these, {self.under_way:.3f} began earlier and count from the start only."
        if CUT_SHORT in self.endings.index:
            text += " Those cut short count only until the table ends."
        return [self._heading, text, self.endings]


@aliases(radix="starting")
def episodes(
    table: LifeTable,
    state: Any,
    age: float | None = None,
    *,
    first: bool = False,
    starting: Any = None,
) -> Episodes:
    """The expected number of episodes in a state, their mean length, and how they end.

    The number is the entries into the state, plus the share who start there. The mean length is
    the expectancy in the state over that number. The probability that an episode of i ends in j
    is Σ d_ij over that number: with i married and j divorced, the chance that a marriage ends in
    divorce (Palloni 2001, 12.2.1). The table must come from rates.

    Parameters
    ----------
    table, age, starting
        As for `lifetime_risk`.
    state : str or list of str
        Live. With a list, a move between the listed states does not end the episode.
    first : bool
        Keep only each person's first episode from ``age`` on. One under way then is the first.

    Examples
    --------
    >>> import msl_explore as msl
    >>> moves = {("well", "ill"): 0.1, ("ill", "well"): 0.2, ("ill", "dead"): 0.2}
    >>> stays = msl.episodes(msl.life_table(msl.Rates(moves, ["60+"])), "ill")
    >>> round(stays.number, 1), round(stays.mean_length, 1)
    (2.0, 2.5)
    """
    group = StartingGroup(table, age, starting, "episodes")
    group.require_rates("Counting episodes", "time_in_state for the total time")
    inside = group.live_marks(state)
    exits = np.outer(inside, ~inside)
    record = group.follow(inside, until=exits if first else None, resets=exits)
    names, counts, lengths = _endings(table, record, inside)
    number = float(counts.sum())
    columns = {
        "number": counts,
        "probability": ratio(counts, number),
        "mean_length": ratio(lengths, counts),
    }
    which = "First episodes" if first else "Episodes"
    return Episodes(
        number=number,
        under_way=float(group.shares @ inside),
        years=record.years,
        mean_length=float(ratio(record.years, number)),
        endings=pd.DataFrame(columns, pd.Index(names, name="ends in")),
        _heading=f"{which} in {group.named(inside)}, {group.span}. {group.describe()}",
    )


def _endings(table: LifeTable, record: Record, inside: Mask) -> tuple[list[str], Any, Any]:
    """Each way to end, how many episodes end so, and the sum of their lengths."""
    within = {state for state, marked in zip(table.live, inside, strict=True) if marked}
    reached = {j for i, j in table.transitions if i in within} - within
    names = [state for state in table.states if state in reached]
    exits = np.array([record.moves, record.readings]).sum(axis=1)[:, inside].sum(axis=1)
    totals = exits[:, [table.states.index(name) for name in names]]
    if not table.grid.is_open:
        names.append(CUT_SHORT)
        totals = np.column_stack([totals, [record.left @ inside, record.left_readings @ inside]])
    return names, totals[0], totals[1]


@aliases(radix="starting")
def time_in_state(
    table: LifeTable, state: Any, age: float | None = None, *, starting: Any = None
) -> pd.Series:
    """The ``mean`` and standard deviation (``sd``) of the total years lived in a state.

    The mean is the expectancy. The mean square is 2 ∫ l(t) ψ(t) dt, where l(t) is the share in
    the state at age t and ψ(t) their further years in it. The standard deviation says how much
    lives differ by chance alone, those who never get there included. It is not a standard error.

    Parameters
    ----------
    table, age, starting
        As for `lifetime_risk`.
    state : str or list of str
        Live. ``table.live`` gives the whole remaining life.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.life_table(msl.Rates({("well", "ill"): 0.1, ("ill", "dead"): 0.2}, ["60+"]))
    >>> msl.time_in_state(table, "ill").round(1).to_dict()
    {'mean': 5.0, 'sd': 5.0}
    """
    group = StartingGroup(table, age, starting, "time_in_state")
    record = group.follow(group.live_marks(state))
    variance = record.squares - record.years**2
    if variance < -SUMMED_DUST * max(record.squares, 1):
        warn(
            f"The variance came out negative ({variance:.3g}), so there is no standard deviation. "
            "The table's method is too coarse for these rates: use method='exponential'."
        )
        variance = math.nan
    return pd.Series({"mean": record.years, "sd": np.sqrt(np.maximum(variance, 0))}, name="years")
