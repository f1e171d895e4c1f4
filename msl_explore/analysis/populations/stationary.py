"""A life table read as a population: the same births every year, and rates that never change."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arguments import require
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError
from msl_explore.base.radix import head_count
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.table import LifeTable


def stationary_population(table: LifeTable, births: Any = None) -> "StationaryPopulation":
    """The population that constant births and a table's rates would build.

    The people in each age group and state are the table's person-years, L.

    Parameters
    ----------
    table : life table
    births : number, or mapping of state to people, optional
        Those who enter each year, at the table's first age. By default, its radix. A single
        number is divided between the states as the radix is.

    Examples
    --------
    >>> import msl_explore as msl
    >>> table = msl.single_decrement([0, 50], mx=[0, 0.04])
    >>> round(msl.stationary_population(table, births=100).size)
    7500
    """
    require(table, LifeTable, "stationary_population")
    scale = 1.0
    if pd.api.types.is_number(births):
        scale = _total(births) / table._radix.sum()
    elif births is not None:
        table = table.starting(radix=births)
    flows = scale * _flows(table)
    if table.grid.is_open:
        flows = flows.drop(columns="aged out")
    return StationaryPopulation(scale * table.person_years, flows, table.grid)


@dataclass(frozen=True, repr=False, eq=False)
class StationaryPopulation(Displayed):
    """A population that never changes. Made by `stationary_population`.

    Attributes
    ----------
    people : DataFrame, age x state
    flows : DataFrame
        Each state's yearly births, moves in, moves out and deaths (all absorbing states), and
        for a closed table those who age out. They balance. A table from probabilities has
        transfers in place of moves.
    """

    people: pd.DataFrame
    flows: pd.DataFrame
    grid: AgeGrid

    @property
    def size(self) -> float:
        """All people: the yearly births times the life expectancy."""
        return float(self.people.to_numpy().sum())

    @property
    def birth_rate(self) -> float:
        """Births per person-year: 1 over the life expectancy."""
        return float(self.flows["births"].sum()) / self.size

    @property
    def death_rate(self) -> float:
        """Deaths per person-year. In an open table, it equals the birth rate."""
        return float(self.flows["deaths"].sum()) / self.size

    @property
    def shares(self) -> pd.Series:
        """The share of people in each state, which is also the share of a life spent in it."""
        return (self.people.sum() / self.size).rename("share")

    def _parts(self) -> list[Part]:
        summary = pd.DataFrame({"people": self.people.sum(), "share": self.shares})
        summary["years of a life"] = self.shares / self.birth_rate
        size = f"{self.size:,.{0 if self.size >= 1000 else 2}f}"
        return [
            f"Stationary population {self.grid.span}: {size} people, with a birth rate "
            f"of {self.birth_rate:.5f} and a death rate of {self.death_rate:.5f}.",
            summary,
            "Flows in a year:",
            self.flows,
        ]


def _flows(table: LifeTable) -> pd.DataFrame:
    kind = "transfers" if isinstance(table.source, Probabilities) else "moves"
    k = len(table.live)
    between = np.zeros((k, len(table.states)))
    for (i, j), count in getattr(table, kind).sum().items():
        between[table.states.index(i), table.states.index(j)] = count
    columns = {
        "births": table._radix,
        f"{kind} in": between[:, :k].sum(axis=0),
        f"{kind} out": between[:, :k].sum(axis=1),
        "deaths": between[:, k:].sum(axis=1),
        "aged out": table.survivors.iloc[-1],
    }
    return pd.DataFrame(columns)


def _total(births: Any) -> float:
    if (count := head_count(births, "births")) == 0:
        raise InputError("births is 0, so there is no population. Give the births in a year.")
    return count
