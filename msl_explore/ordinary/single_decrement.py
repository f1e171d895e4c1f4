"""The ordinary life table: one state, and one way out of it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from msl_explore.base.ages import AgeGrid
from msl_explore.base.arguments import aliases
from msl_explore.base.arrays import by_age, occurrence_exposure
from msl_explore.base.display import Part
from msl_explore.base.errors import InputError, listed
from msl_explore.base.radix import head_count, read_radix
from msl_explore.ordinary.columns import AxChoice, from_mx, from_qx, qx_from_lx
from msl_explore.ordinary.table import ALIVE, DEAD, OrdinaryTable


@aliases(starting="radix")
def single_decrement(
    ages: Iterable[Any] | AgeGrid,
    mx: ArrayLike | None = None,
    ax: ArrayLike | str | None = None,
    sex: str | None = None,
    end: float | None = math.inf,
    *,
    qx: ArrayLike | None = None,
    lx: ArrayLike | None = None,
    deaths: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
    radix: float | None = None,
    open_rate: float | None = None,
) -> "SingleDecrementTable":
    """Build an ordinary life table from one of mx, qx, lx, or deaths with exposure.

    Parameters
    ----------
    ages : sequence
        The age at which each interval starts: single years, abridged or uneven.
    mx, qx, lx, deaths, exposure : sequence
        Death rates, probabilities of dying, survivors, or deaths with their person-years.
        For a closed table, ``lx`` has one more value: the survivors at ``end``.
    ax : sequence or str, optional
        Years lived in each interval by those who die in it; NaN leaves an age to the default.
        Or a rule: "midpoint", "constant-hazard", "graduated", or one of two that are graduated
        but for young children: "coale-demeny" and the default, "andreev-kingkade".
        Only "midpoint" and your own values can give q above 1, which is an error.
    sex : {"female", "male"}, optional
        Used by the rules for young children, which otherwise take the mean of the two.
    end : float, optional
        Where the last interval stops. By default it is open; None makes it as wide as the
        one before.
    radix : float, optional
        Survivors at the first age: 100,000, or the first ``lx``.
    open_rate : float, optional
        The death rate of the open interval, which qx and lx do not contain. The last ``ax``
        serves too. Without either it is extrapolated, with a warning.

    Examples
    --------
    >>> import msl_explore as msl
    >>> round(msl.single_decrement([0, 50], mx=[0.0, 0.04]).expectancy(), 1)
    75.0
    """
    grid = AgeGrid.read(ages, end)
    columns = {"mx": mx, "qx": qx, "lx": lx, "deaths": deaths}
    given = [name for name, column in columns.items() if column is not None]
    if len(given) != 1 or (deaths is None) != (exposure is None):
        got = listed(given if exposure is None else [*given, "exposure"]) or "none"
        raise InputError(f"Give one of mx, qx, lx, or deaths with exposure. You gave {got}.")
    if open_rate is not None and (given[0] in ("mx", "deaths") or not grid.is_open):
        raise InputError("open_rate belongs to an open table built from qx or lx. Remove it.")
    choice = AxChoice(ax, sex, grid)
    first = 100_000.0
    if deaths is not None:
        events = by_age(deaths, grid.labels, "The death count")
        years = by_age(exposure, grid.labels, "The exposure")
        mx = occurrence_exposure(events, years, grid.labels, "The table")
    if lx is not None:
        qx, first = qx_from_lx(lx, grid)
    if mx is not None:
        solved = from_mx(by_age(mx, grid.labels, "mx"), choice)
    else:
        solved = from_qx(by_age(qx, grid.labels, "qx"), choice, open_rate)
    if isinstance(radix, Mapping | pd.Series):
        (radix,) = read_radix(radix, [ALIVE])
    size = first if radix is None else head_count(radix, "radix")
    if size == 0:
        raise InputError("The radix is 0. Start the table with some people, such as 100000.")
    return SingleDecrementTable(grid, solved, size, (DEAD,), np.ones((len(grid), 1)))


class SingleDecrementTable(OrdinaryTable):
    """An ordinary life table. Made by `single_decrement`.

    Each column of `to_frame` is also a Series by age, as in ``table["ex"]``.
    """

    def _parts(self) -> list[Part]:
        frame = self.to_frame().set_axis(pd.Index(self.grid.labels, name="age"))
        frame["n"] = [f"{n:g}" if math.isfinite(n) else "open" for n in self.grid.widths]
        people = 0 if self.radix >= 10_000 else 1 if self.radix >= 100 else 5
        decimals = {"mx": 5, "ax": 3, "qx": 5, "px": 5, "ex": 2}
        for name in frame.columns[1:]:
            frame[name] = [f"{value:,.{decimals.get(name, people)}f}" for value in frame[name]]
        return [f"Life table: {self.expectancy():.2f} years expected {self.grid.span}.", frame]
