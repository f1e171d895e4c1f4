"""Read numbers by age, perhaps in several columns, and lay their age groups over a table's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from msl_explore.base.ages import AgeGrid, read_age
from msl_explore.base.arrays import Array, by_age, says_age
from msl_explore.base.errors import InputError, listed, warn
from msl_explore.base.tolerances import SAME_AGE

_OLDEST_AGE = 130


@dataclass(frozen=True, eq=False)
class Schedule:
    """A user's numbers by age, whatever they came in.

    Attributes
    ----------
    ages : list or None
        The user's age labels, sorted upwards. None if the values came without ages.
    cells : DataFrame
        The values, not yet checked, in the same order.
    named : bool
        Whether the columns have names of the user's choosing.
    order : array
        Where each row stood in what the user gave.
    """

    what: str
    ages: list[Any] | None
    cells: pd.DataFrame
    named: bool
    order: NDArray[np.intp]

    @classmethod
    def read(cls, values: Any, grid: AgeGrid, what: str) -> Self:
        """Take a number, list, array, Series, DataFrame, dict by age, or dict of columns."""
        if isinstance(values, Mapping) and not any(map(pd.api.types.is_list_like, values.values())):
            values = pd.Series(dict(values), dtype=object).rename_axis("age")
        if isinstance(values, pd.Series) and values.index.nlevels > 1:
            values = values.reset_index()
        elif not pd.api.types.is_list_like(values):
            values = by_age(values, grid.labels, what)
        named = isinstance(values, Mapping | pd.DataFrame)
        try:
            frame = pd.DataFrame(values)
        except (TypeError, ValueError):
            raise InputError(
                f"{what} is not a table of numbers. Give every column one value for each age."
            ) from None
        frame = _wide(frame, what)
        if frame.empty:
            raise InputError(f"{what} is empty. If you filtered it, check the filter.")
        if frame.columns.has_duplicates:
            raise InputError(f"{what} has a column twice: {listed(frame.columns)}. Keep one.")
        if not _holds_ages(frame.index, grid, what):
            return cls(what, None, frame, named, np.arange(len(frame)))
        order = np.argsort([read_age(age).start for age in frame.index], kind="stable")
        return cls(what, frame.index[order].tolist(), frame.iloc[order], named, order)

    @property
    def starts(self) -> Array:
        return np.array([read_age(age).start for age in self.ages or ()])

    def numbers(self, groups: AgeGrid) -> Array:
        """The values, checked: shape (groups, columns)."""
        if len(self.cells) != len(groups):
            raise InputError(
                f"{self.what} has {len(self.cells)} values, but there are {len(groups)} ages. Give "
                "one value for each age, or give the ages too: a dict, or an index named 'age'."
            )
        columns = []
        for name, column in self.cells.items():
            what = f"{self.what} of {name!r}" if self.cells.shape[1] > 1 else self.what
            columns.append(by_age(column.tolist(), groups.labels, what))
        return np.column_stack(columns)


def group_of_each_age(groups: AgeGrid, grid: AgeGrid, what: str) -> NDArray[np.intp]:
    """For each interval of the table, the number of the group that holds it, or -1."""
    for edge in groups.edges:
        if grid.starts[0] < edge < grid.end:
            at, into = grid.locate(edge)
            if into:
                raise InputError(
                    f"{what} changes at age {edge:g}, inside the table's interval "
                    f"{grid.labels[at]}. Its groups may be wider than the table's, but must start "
                    f"at the table's ages ({listed(grid.labels, 6)}): pool them. If these are row "
                    "numbers rather than ages, pass a plain list."
                )
    group = np.searchsorted(groups.edges, grid.starts + SAME_AGE, side="right") - 1
    return np.where(group < len(groups), group, -1)


def _wide(frame: pd.DataFrame, what: str) -> pd.DataFrame:
    """Move a column of ages to the index, and spread rows of age, state and value."""
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    age = next((name for name in frame.columns if says_age(name)), None)
    if age is None:
        return frame
    labels = [name for name in frame.columns if name != age and _holds_names(frame[name])]
    if frame.shape[1] != 3 or len(labels) != 1:
        return frame.set_index(age)
    if (twice := frame.duplicated([age, *labels])).any():
        at, state = frame.loc[twice, [age, *labels]].iloc[0]
        raise InputError(f"{what} gives {state!r} twice at age {at}. Keep one row.")
    values = frame.set_index([age, *labels]).iloc[:, 0]
    return values.unstack().loc[frame[age].unique(), frame[labels[0]].unique()]


def _holds_names(column: pd.Series) -> bool:
    return bool(column.name == "state" or pd.to_numeric(column, errors="coerce").isna().all())


def _holds_ages(index: pd.Index, grid: AgeGrid, what: str) -> bool:
    """Is this index ages, or only the row numbers that a column brought from its frame?"""
    if says_age(index.name) or not pd.api.types.is_integer_dtype(index):
        return True
    numbers = np.sort(index.to_numpy())
    in_a_run = bool((np.diff(numbers) == 1).all())
    from_zero = in_a_run and numbers[0] == 0
    if np.array_equal(numbers, grid.starts):
        if from_zero and not index.is_monotonic_increasing:
            warn(
                f"{what} has an unsorted index that could be ages or row numbers. It was read as "
                "ages. Name the index 'age' to confirm that, or pass a plain list."
            )
        return True
    if from_zero or numbers[-1] > _OLDEST_AGE:
        return False
    inside = numbers[(numbers >= grid.starts[0]) & (numbers <= grid.starts[-1])]
    single_ages = len(inside) > 0 and bool(np.isin(inside, grid.starts).all())
    return not in_a_run or (single_ages and len(index) != len(grid))
