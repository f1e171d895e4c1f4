"""What the population models read: fertility, head counts, and matrices between states."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.ages import AgeGrid, read_age
from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, listed, unknown, warn
from msl_explore.base.schedules import Schedule, group_of_each_age
from msl_explore.base.transitions import Transition, arrow, check_transitions
from msl_explore.engine.table import LifeTable


def read_fertility(fertility: Any, grid: AgeGrid, states: tuple[str, ...]) -> Array:
    """Births per person-year, shape (ages, live); 0 outside the ages given."""
    if grid.starts[0] != 0:
        raise InputError(
            f"The table starts at age {grid.starts[0]:g}, but children are born at 0. "
            "Give it the younger ages too."
        )
    given = Schedule.read(fertility, grid, "Fertility")
    groups = grid if given.ages is None else _fertile_groups(given, given.ages, grid)
    rates = given.numbers(groups)
    if rates.shape[1] > 1 or (given.named and given.cells.columns[0] in states):
        rates = _in_state_order(rates, given, states)
    if (outside := (groups.edges[1:] > grid.end) & rates.any(axis=1)).any():
        raise InputError(
            f"The fertility at age {groups.labels[outside.argmax()]} reaches beyond the table, "
            f"which stops at {grid.end:g}. Extend the table to the end of childbearing."
        )
    if rates.max() > 1:
        warn(
            f"Fertility at age {groups.labels[rates.max(axis=1).argmax()]} is {rates.max():g} "
            "births per person-year. If these rates are per 1,000, divide them."
        )
    group = group_of_each_age(groups, grid, "Fertility")
    return np.where(group[:, None] >= 0, rates[group], 0) * np.ones(len(states))


def _fertile_groups(given: Schedule, ages: list[Any], grid: AgeGrid) -> AgeGrid:
    """Bare ages are the table's own intervals, or else wider groups that are evenly spaced."""
    starts = given.starts
    if read_age(ages[-1]).stop is not None or not np.isin(starts, grid.starts).all():
        return AgeGrid.read(ages, None)
    first, last = np.searchsorted(grid.starts, starts[[0, -1]])
    if last - first < len(starts):
        return AgeGrid.read(ages, grid.edges[last + 1])
    if len(starts) < 3 or np.ptp(np.diff(starts)) > 0:
        skipped = np.setdiff1d(grid.starts[first:last], starts)[0]
        raise InputError(
            f"Fertility is given at ages {listed(ages, 8)}, which skips the table's age "
            f"{skipped:g}. Add that age, with 0 if nobody gives birth then, or write wider "
            "groups as ranges, such as '20-29'."
        )
    return AgeGrid.read(ages, None)


def read_population(population: Any, states: tuple[str, ...], *grids: AgeGrid) -> Array:
    """People by age and state on the first grid. They may be given on a later, finer one."""
    given = Schedule.read(population, grids[0], "The population")
    grid = next((grid for grid in grids if len(grid) == len(given.cells)), grids[0])
    if given.ages is not None and not np.array_equal(given.starts, grid.starts):
        odd = np.setxor1d(given.starts, grid.starts)
        fault = f"They differ at age {odd[0]:g}" if len(odd) else "An age appears twice"
        raise InputError(
            f"The population needs the model's ages, {listed(grid.labels, 4)}. {fault}. Give "
            "every age group once, with 0 where there is nobody."
        )
    people = given.numbers(grid)
    if len(states) > 1 or people.shape[1] > 1:
        people = _in_state_order(people, given, states)
    if not people.any():
        raise InputError("The population is empty. Put somebody in at least one age group.")
    return np.add.reduceat(people, np.searchsorted(grid.starts, grids[0].starts))


def _in_state_order(values: Array, given: Schedule, states: tuple[str, ...]) -> Array:
    names = given.cells.columns.tolist()
    remedy = f"Give a column for each of {listed(map(repr, states))}, with 0 where there are none."
    if not given.named or isinstance(given.cells.columns, pd.RangeIndex):
        if len(names) != len(states):
            raise InputError(f"{given.what} has {len(names)} unnamed column(s). {remedy}")
        if not given.named or set(names) != set(states):
            return values
    for name in names:
        if name not in states:
            raise unknown("state", name, states)
    if missing := [state for state in states if state not in names]:
        raise InputError(f"{given.what} has no column for {missing[0]!r}. {remedy}")
    return values[:, [names.index(state) for state in states]]


def read_pairs(values: Any, what: str) -> dict[Transition, float]:
    """A matrix, from a dict or Series by (from, to), a dict of dicts, or a frame from x to."""
    if isinstance(values, pd.DataFrame):
        values = _frame_pairs(values, what)
    if isinstance(values, pd.Series):
        if values.index.has_duplicates:
            twice = values.index[values.index.duplicated()][0]
            raise InputError(f"{what} gives {twice} twice. Keep one.")
        values = values.to_dict()
    if isinstance(values, Mapping) and all(isinstance(row, Mapping) for row in values.values()):
        values = {(i, j): value for i, row in values.items() for j, value in row.items()}
    if not isinstance(values, Mapping) or not values:
        raise InputError(
            f"{what} needs named states: a dict such as {{('a', 'b'): 0.1}}, or a DataFrame "
            "with origins in rows and destinations in columns."
        )
    check_transitions(values)
    return {pair: finite(value, f"{what}, {arrow(pair)},") for pair, value in values.items()}


def _frame_pairs(frame: pd.DataFrame, what: str) -> pd.Series:
    if "from" not in frame or "to" not in frame:
        pairs = pd.MultiIndex.from_product([frame.index, frame.columns])
        return pd.Series(frame.to_numpy().ravel(), pairs)
    if frame.shape[1] != 3:
        raise InputError(
            f"{what} has the columns {listed(frame.columns)}. Keep from, to and one of numbers."
        )
    return frame.set_index(["from", "to"]).iloc[:, 0]


def finite(value: Any, what: str, *, signed: bool = False) -> float:
    """One finite number: zero or more, unless it is ``signed``."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = np.nan
    if not np.isfinite(number) or (number < 0 and not signed):
        shown = value if pd.api.types.is_number(value) else repr(value)
        least = "" if signed else ", zero or more"
        raise InputError(f"{what} is {shown}. Give a finite number{least}.")
    return number


def to_matrix(pairs: Mapping[Transition, float], states: Sequence[str]) -> Array:
    matrix = np.zeros((len(states), len(states)))
    for pair, value in pairs.items():
        for state in pair:
            if state not in states:
                raise unknown("state", state, states)
        matrix[states.index(pair[0]), states.index(pair[1])] = value
    return matrix


def with_stayers(pairs: Mapping[Transition, float], states: Sequence[str], what: str) -> Array:
    """A matrix of shares whose rows sum to 1. A diagonal that is not given takes the rest."""
    shares = to_matrix(pairs, states)
    for i, state in enumerate(states):
        if (state, state) not in pairs:
            shares[i, i] = max(1 - shares[i].sum(), 0)
        if abs(shares[i].sum() - 1) > 1e-6:
            raise InputError(
                f"{what} from {state!r} sum to {shares[i].sum():.6g}, not 1. Origins go in rows. "
                f"Give shares, not counts or per cent; {arrow((state, state))} may be left out."
            )
    return shares


def read_birth_states(birth_states: Any, states: tuple[str, ...]) -> Array:
    """The share of children born into each state (columns), by the mother's state (rows)."""
    if birth_states is None:
        return np.eye(len(states))
    if not pd.api.types.is_list_like(birth_states):
        birth_states = {(mother, birth_states): 1 for mother in states}
    elif isinstance(birth_states, list | tuple | np.ndarray):
        rows = np.array(birth_states, dtype=object)
        if rows.shape == (len(states), len(states)):
            birth_states = pd.DataFrame(rows, list(states), list(states))
    return with_stayers(read_pairs(birth_states, "birth_states"), states, "The shares of births")


def read_bearing(fertility: Any, birth_states: Any, table: LifeTable) -> Array:
    """F C: at each age, the rate at which women in a state (rows) bear children in each state."""
    F = read_fertility(fertility, table.grid, table.live)
    return F[:, :, None] * read_birth_states(birth_states, table.live)
