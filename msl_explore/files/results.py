"""Build the table of any data, and see every kind of table in one way."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.errors import InputError, unknown
from msl_explore.base.radix import Radix, read_radix
from msl_explore.duration.rates import DurationRates
from msl_explore.duration.table import duration_table
from msl_explore.engine.methods import Method
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates
from msl_explore.engine.table import life_table
from msl_explore.estimate.histories.histories import Histories
from msl_explore.estimate.histories.tabulation import tabulate
from msl_explore.estimate.panels.panel import Panel
from msl_explore.files import limits
from msl_explore.ordinary.single_decrement import SingleDecrementTable, single_decrement

ALIVE = "alive"
# What the multistate methods amount to when there is one state.
AX_RULES = {"exponential": "constant-hazard", "linear": "midpoint"}


def build_table(
    data: Any,
    method: str | Method | None = None,
    radix: Radix = None,
    rebuild: Callable[..., SingleDecrementTable] | None = None,
    end: float | None = None,
) -> Any:
    """``rebuild`` makes an ordinary table anew from its source, and ``end`` is for histories."""
    if isinstance(data, SingleDecrementTable):
        return _ordinary(data, method, radix, rebuild)
    if isinstance(data, Histories):
        data = _yearly_rates(data, end)
    if isinstance(data, DurationRates):
        return duration_table(data, str(method or "exponential"), radix)
    if isinstance(data, Rates | Probabilities):
        return life_table(data, method or "exponential", radix)
    if isinstance(data, Panel):
        raise InputError(
            "The file holds a panel, which does not show the moves between visits. A table needs a "
            "model of them: call msl.fit_panel(msl.read_file(...).data, transitions), as in "
            "lesson 12."
        )
    raise InputError(
        "The file holds prevalence, but no mortality. Add a column mx, or pass its data and a life "
        "table to msl.sullivan, as in lesson 07."
    )


def _yearly_rates(histories: Histories, end: float | None) -> Rates:
    stop = histories.stop.max() if end in (None, math.inf) else end
    first = math.floor(histories.start.min())
    last = max(math.ceil(stop), first + 1)
    limits.check_limit(last - first, limits.AGES, "years of follow-up", "Give the times in years")
    rates = Rates.from_frame(tabulate(histories, range(first, last), end or last), end or last)
    rates.notes += ("Events and exposure were counted in steps of 1, in the file's unit of time.",)
    return rates


def _ordinary(table: SingleDecrementTable, method: Any, radix: Radix, rebuild: Any) -> Any:
    changes: dict[str, Any] = {}
    if method is not None:
        if method not in AX_RULES:
            raise unknown("method for an ordinary table", method, AX_RULES)
        changes["ax"] = AX_RULES[method]
    if radix is not None:
        changes["radix"] = read_radix(radix, [ALIVE])[0]
    rebuild = rebuild or partial(single_decrement, table.grid, table["mx"], radix=table.radix)
    return rebuild(**changes) if changes else table


def expectancy(table: Any) -> pd.Series:
    """Years by state, from the first age."""
    if isinstance(table, SingleDecrementTable):
        return pd.Series([table.expectancy()], pd.Index([ALIVE], name="state"), name="years")
    return table.expectancy()


def conditional_expectancy(table: Any) -> pd.DataFrame:
    if isinstance(table, SingleDecrementTable):
        return pd.DataFrame(table.expectancy(), pd.Index([ALIVE], name="from"), [ALIVE])
    return table.conditional_expectancy()


def survivors(table: Any) -> pd.DataFrame:
    """People by exact age and live state, the end of a closed table included."""
    if not isinstance(table, SingleDecrementTable):
        return table.survivors
    l = np.append(table["lx"], table["lx"].iloc[-1] * table["px"].iloc[-1])
    count = len(l) - math.isinf(table.end)
    return pd.DataFrame({ALIVE: l[:count]}, table.grid.edges[:count])


def flat(frame: pd.DataFrame) -> pd.DataFrame:
    """A frame as it goes on paper: one row of headers, and the index as its first columns."""
    if isinstance(frame.columns, pd.MultiIndex):
        joint = " -> " if list(frame.columns.names) == ["from", "to"] else " "
        frame = frame.set_axis([joint.join(map(str, key)) for key in frame.columns], axis=1)
    counts_rows = frame.index.names in ([None], ["line"]) and frame.index.dtype.kind == "i"
    frame = frame.reset_index(drop=counts_rows, allow_duplicates=True)
    return frame.rename_axis(columns=None)
