"""Where a calendar year's events and exposure fall, by age and duration."""

from itertools import product
from typing import Any

import pandas as pd
import sympy as sp

from msl_explore.base.errors import InputError

_CELLS = ["x, u", "x+1, u", "x, u+1", "x+1, u+1"]


def allocation_weights(moves: int = 2) -> pd.DataFrame:
    """Bélanger's (1989) Table A.1 in exact fractions, for years with up to ``moves`` moves.

    A share s of the way through the year, the birthday has passed with probability s. So,
    independently, has the anniversary, unless the state was entered in this same year. A year
    with m moves is lived in m + 1 equal parts, and each move is uniform over its m-th of the
    year. The weights are the integrals of those probabilities. `tabulate_years` applies them.

    Returns
    -------
    DataFrame
        Rows by quantity, moves in the year, and which move or state. Columns by cell: x and u
        are the age and duration on 1 January, and after a move u is 0.

    Examples
    --------
    >>> allocation_weights().loc["events", 2, 1].tolist()
    [7/12, 1/6, 1/6, 1/12]
    """
    if not isinstance(moves, int) or not 0 <= moves <= 12:
        raise InputError(f"moves is {moves!r}. Give a whole number from 0 to 12.")
    rows: dict[tuple[str, int, int], list[Any]] = {}
    for m in range(moves + 1):
        rows |= {("events", m, j + 1): [m * w for w in _integrals(j, m)] for j in range(m)}
        rows |= {("exposure", m, j + 1): _integrals(j, m + 1) for j in range(m + 1)}
    index = pd.MultiIndex.from_tuples(list(rows), names=["quantity", "moves", "which"])
    return pd.DataFrame(list(rows.values()), index, _CELLS).sort_index()


def _integrals(part: int, parts: int) -> list[Any]:
    """The time spent in each cell during one of the year's equal parts, counted from 0."""
    s = sp.Symbol("s")
    birthday, anniversary = (1 - s, s), (1, 0) if part else (1 - s, s)
    limits = s, sp.Rational(part, parts), sp.Rational(part + 1, parts)
    return [sp.integrate(a * b, limits) for a, b in product(anniversary, birthday)]
