"""Transition rates by age: the input of a multistate life table."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arrays import Array, by_age, frozen, occurrence_exposure
from msl_explore.base.display import Part
from msl_explore.base.errors import InputError, check_mapping
from msl_explore.base.frames import spread
from msl_explore.base.transitions import (
    SOME_MOVE,
    Transition,
    Transitions,
    after_a_change,
    arrow,
    check_transitions,
    from_to,
    transition_columns,
)


class Rates(Transitions):
    """Occurrence/exposure rates, per person-year, for each move at each age.

    Parameters
    ----------
    rates : mapping of (from, to) to rates
        One rate for each age, or one number for all ages. A state that is never an origin
        is absorbing. A state whose listed rates are all zero stays live.
    ages : sequence
        The age at which each interval starts. The last may be written ``"85+"``.
    end : float, optional
        Where the last interval stops; ``math.inf`` makes it open. By default it is as wide
        as the one before, unless its label says otherwise.

    Attributes
    ----------
    events, exposure : DataFrame, age x (from, to), or None
        The counts behind the rates, if they were made from counts.

    Examples
    --------
    >>> rates = Rates({("well", "ill"): [0.01, 0.02], ("ill", "well"): 0.1}, ages=[50, 55])
    >>> rates.live, rates.end
    (('well', 'ill'), 60.0)
    """

    events: pd.DataFrame | None = None
    exposure: pd.DataFrame | None = None

    def __init__(
        self,
        rates: Mapping[Transition, ArrayLike],
        ages: Iterable[Any] | AgeGrid,
        end: float | None = None,
    ) -> None:
        check_transitions(rates)
        self.grid = AgeGrid.read(ages, end)
        self.transitions = tuple(rates)
        self._name_states(rates, live=(origin for origin, _ in rates))
        values = np.zeros((len(self.grid), len(self.states), len(self.states)))
        for (origin, destination), column in rates.items():
            what = f"The rate {arrow((origin, destination))}"
            if origin == destination:
                raise InputError(f"{what} leads nowhere. Remove it: staying put needs no rate.")
            i, j = self._place(origin), self._place(destination)
            values[:, i, j] = by_age(column, self.grid.labels, what)
        self.values = frozen(values)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, end: float | None = None) -> Self:
        """Read the columns ``age``, ``from``, ``to``, and ``rate`` or ``events`` and ``exposure``.

        Rows may come in any order. Every transition needs a row at every age.
        """
        columns = set(getattr(frame, "columns", ()))
        if "rate" in columns or not columns & {"events", "exposure"}:
            grid, (rates,) = spread(frame, ["rate"], end)
            return cls(rates, grid)
        grid, (events, exposure) = spread(frame, ["events", "exposure"], end)
        counts, years, computed = [], [], {}
        for pair in events:
            name = arrow(pair)
            counts.append(by_age(events[pair], grid.labels, f"The event count of {name}"))
            years.append(by_age(exposure[pair], grid.labels, f"The exposure of {name}"))
            computed[pair] = occurrence_exposure(counts[-1], years[-1], grid.labels, name)
        result = cls(computed, grid)
        result.events, result.exposure = (
            pd.DataFrame(np.column_stack(stack), grid.index, transition_columns(result.transitions))
            for stack in (counts, years)
        )
        return result

    @cached_property
    def matrices(self) -> Array:
        """M(x) of Palloni (2001, equation 12.5), shape (ages, live, live).

        The diagonal holds each state's total rate of exit, death included. The other entries
        are the rates from row to column, with a minus sign.
        """
        live = len(self.live)
        exits = self.values[:, :live].sum(axis=2)
        return frozen(exits[:, :, None] * np.eye(live) - self.values[:, :live, :live])

    def matrix(self, age: float | None = None) -> pd.DataFrame:
        """M(x) for the interval that starts at ``age`` (by default the first), from x to."""
        return from_to(self.matrices[self.grid.position(age)].copy(), self.live)

    def replaced(self, rates: Mapping[Transition, ArrayLike]) -> "Rates":
        """A copy in which the given transitions are replaced or added."""
        check_mapping(rates, SOME_MOVE)
        kept: dict[Transition, ArrayLike] = {pair: self._column(pair) for pair in self.transitions}
        changed = Rates({**kept, **rates}, self.grid)
        changed.notes = after_a_change(self.notes)
        return changed

    def scaled(self, factors: Mapping[Transition, ArrayLike]) -> "Rates":
        """A copy with some rates multiplied, each by one factor or by a factor for each age."""
        check_mapping(factors, SOME_MOVE)
        return self.replaced(
            {
                pair: self._column(pair)
                * by_age(factor, self.grid.labels, f"The factor for {arrow(pair)}")
                for pair, factor in factors.items()
            }
        )

    def to_frame(self) -> pd.DataFrame:
        """The long form that `from_frame` reads: age, from, to, rate."""
        return self._long("rate")

    def _parts(self) -> list[Part]:
        return [f"Rates per person-year, {self.grid.span}.", *self.notes, self._wide()]
