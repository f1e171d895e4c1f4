"""The ways to draw a new sample: of people, of clusters, or of counts.

They use `RandomState`, whose stream is frozen, so that workers with different versions of numpy
draw the same samples.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import RandomState

from msl_explore.base.arguments import kind_of, require
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, unknown, warn
from msl_explore.engine.intervals import solve_rates
from msl_explore.engine.multistate import MultistateTable
from msl_explore.engine.rates import Rates
from msl_explore.estimate.histories.histories import Histories
from msl_explore.estimate.panels.panel import Panel


def resampler(data: Any, cluster: str | None, strata: str | None) -> "People | Counts":
    if isinstance(data, Panel | Histories) or (isinstance(data, pd.DataFrame) and "id" in data):
        return People(data, cluster, strata)
    counts = Counts(data)
    if cluster is not None or strata is not None:
        raise InputError("Counts have no clusters or strata. Bootstrap the people behind them.")
    return counts


class People:
    """Draws whole people, or whole clusters, with replacement within each stratum."""

    def __init__(self, data: Any, cluster: str | None, strata: str | None) -> None:
        self._data, self._by_cluster = data, cluster is not None
        self._frame = frame = data if isinstance(data, pd.DataFrame) else data.to_frame()
        person = _codes(frame, "id")
        stratum = _by_person(frame, strata, person)
        unit = _by_person(frame, cluster, person) if self._by_cluster else np.arange(len(stratum))
        # Surveys often number their clusters afresh in each stratum.
        keys, unit = np.unique(stratum * len(unit) + unit, return_inverse=True)
        self._strata = _groups(keys // len(unit))
        self._members, self._rows = _groups(unit), _groups(person)
        noun = "cluster" if self._by_cluster else "person"
        for units in self._strata:
            if len(units) < 2:
                row = self._rows[self._members[units[0]][0]][0]
                place = "The sample" if strata is None else f"Stratum {frame[strata].iloc[row]}"
                remedy = "Add data" if strata is None else "Merge it with a similar stratum"
                raise InputError(f"{place} has only one {noun}, so nothing can vary. {remedy}.")
        self.description = f"resampling {'clusters' if self._by_cluster else 'people'}"
        self.description += "" if strata is None else f" within {strata!r}"

    def __call__(self, random: RandomState) -> Any:
        people, factors = [], []
        for units in self._strata:
            # Drawing all n of a few clusters would understate the variance by (n - 1) / n.
            size = len(units) - self._by_cluster
            drawn = units[random.randint(len(units), size=size, dtype=np.int64)]
            people.append(np.concatenate([self._members[unit] for unit in drawn]))
            factors.append(np.full(len(people[-1]), len(units) / size))
        return self._take(np.concatenate(people), np.concatenate(factors))

    def _take(self, people: Any, factors: Array) -> Any:
        if isinstance(self._data, Histories):
            return self._data.take(people, factors)
        rows = [self._rows[person] for person in people]
        copy = np.repeat(np.arange(len(people)), [len(some) for some in rows])
        frame = self._frame.iloc[np.concatenate(rows)].reset_index(drop=True).assign(id=copy)
        if self._by_cluster:
            frame["weight"] = frame.get("weight", 1.0) * factors[copy]
        if isinstance(self._data, Panel):
            return Panel(frame, self._data.dated, self._data.unknown)
        return frame


def _codes(frame: pd.DataFrame, column: str) -> Any:
    if column not in frame:
        raise unknown("column", column, frame.columns)
    if frame.empty:
        raise InputError("The frame has no rows. If you filtered it, check the filter.")
    codes = pd.factorize(frame[column])[0]
    if (codes < 0).any():
        at = int(codes.argmin())
        place = f"Row {frame.index[at]}" if column == "id" else f"Person {frame['id'].iloc[at]}"
        raise InputError(f"{place} has nothing under {column!r}. Fill it in on every row.")
    return codes


def _by_person(frame: pd.DataFrame, column: str | None, person: Any) -> Any:
    values = np.zeros(person.max() + 1, dtype=np.int64)
    if column is not None:
        values[person] = codes = _codes(frame, column)
        if (changes := values[person] != codes).any():
            raise InputError(
                f"Person {frame['id'].iloc[changes.argmax()]} has more than one {column!r}. "
                "People are drawn whole, so give each the value with which they were sampled."
            )
    return values


def _groups(codes: Any) -> Sequence[Any]:
    """The positions at which each code occurs."""
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


class Counts:
    """Draws each count from a Poisson distribution with that mean. Exposure stays as it is."""

    description = "drawing each count from a Poisson distribution"

    def __init__(self, data: Any) -> None:
        self._data = data
        if isinstance(getattr(data, "source", None), Histories):
            require(data, Histories, "bootstrap")
        self._rates: Any = data.source if isinstance(data, MultistateTable) else data
        if isinstance(data, pd.DataFrame) and {"events", "deaths"} & set(data):
            self._column = "events" if "events" in data else "deaths"
            self._events = pd.to_numeric(data[self._column], errors="coerce").to_numpy(float)
            if (wrong := ~(np.isfinite(self._events) & (self._events >= 0))).any():
                row, value = next(data.loc[wrong, self._column].items())
                raise InputError(
                    f"Row {row} has {value!r} under {self._column!r}. Give a count, zero or more."
                )
        elif isinstance(self._rates, Rates) and self._rates.events is not None:
            self._events = self._rates.events.to_numpy()
        else:
            raise InputError(
                f"bootstrap got {kind_of(data)}, with neither people nor counts to resample. Give "
                "a Panel, Histories, a DataFrame with an 'id', 'events' or 'deaths' column, or "
                "Rates that msl.Rates.from_frame made from events and exposure."
            )
        if abs(self._events - self._events.round()).max(initial=0) > 1e-6:
            warn(
                "Some counts are not whole numbers. If they are weighted, Poisson draws misstate "
                "their variance: bootstrap the people behind them instead."
            )

    def __call__(self, random: RandomState) -> Any:
        events, old = random.poisson(self._events).astype(float), self._rates
        if isinstance(self._data, pd.DataFrame):
            return self._data.assign(**{self._column: events})
        exposure = old.exposure.to_numpy()
        values = events / np.where(exposure > 0, exposure, 1.0)
        rates = Rates(dict(zip(old.transitions, values.T, strict=True)), old.grid)
        rates.events = pd.DataFrame(events, old.events.index, old.events.columns)
        rates.exposure, rates.notes = old.exposure, old.notes
        if self._data is old:
            return rates
        table = self._data
        intervals = solve_rates(rates, table.method, table.solver)
        return MultistateTable(intervals.tail(len(old.grid) - len(table.grid)), table.radix)
