"""How Sullivan's method trails the rates after they change."""

import numpy as np
import pandas as pd

from msl_explore.analysis.populations.ageless import count_steps, year_index
from msl_explore.base.errors import InputError, listed, warn
from msl_explore.base.tolerances import DUST
from msl_explore.engine.multistate import require_markov
from msl_explore.engine.passes import forward
from msl_explore.engine.table import LifeTable


def sullivan_lag(before: LifeTable, after: LifeTable, years: float = 100) -> pd.DataFrame:
    """What Sullivan's method would report in each year after a sudden, lasting change of rates.

    The population has lived under ``before`` for a lifetime. From year 0 on, every cohort moves
    by ``after``, and new cohorts enter as its radix. At each step, Sullivan's table is made from
    the deaths and prevalence of the cohorts then passing through each age interval.

    Parameters
    ----------
    before, after : LifeTable
        Ordinary or multistate, with the same live states and ages, and equally wide intervals.
        The mix within an open last interval is taken to follow that of its entrants at once.
    years : float
        The last year wanted.

    Returns
    -------
    DataFrame, year x state
        Years expected from the first age. They reach ``after.expectancy()`` once every cohort
        has lived under the new rates alone.

    Examples
    --------
    >>> import msl_explore as msl
    >>> before = msl.Rates({("well", "ill"): 0.5, ("ill", "well"): 0.5}, range(10))
    >>> after = before.scaled({("well", "ill"): 0})  # nobody falls ill any more
    >>> reported = msl.sullivan_lag(msl.life_table(before), msl.life_table(after), years=10)
    >>> reported.loc[[0, 10], "ill"].round(1).tolist()
    [3.3, 0.0]
    """
    before = require_markov(before, "sullivan_lag")
    after = require_markov(after, "sullivan_lag")
    step = _common_step(before, after)
    ages = len(after.grid)
    l = np.empty((count_steps(years, step) + 1, ages, len(after.live)))
    l[0] = before.survivors[list(after.live)].to_numpy()[:ages]
    l[:, 0] = after._radix
    for t in range(1, len(l)):
        l[t, 1:] = np.einsum("xi,xij->xj", l[t - 1, :-1], after._live_P[:-1])
    alive = l.sum(axis=2, keepdims=True)
    mix = l / np.where(alive > 0, alive, np.inf)
    # The all-cause table of year t: its death rates are those of that year's mix of states.
    p = np.einsum("txi,xi->tx", mix, after._live_P.sum(axis=2))
    survivors = forward(np.ones((len(l), 1, 1)), p.T[:-1, :, None, None])[:, :, 0, 0].T
    if (empty := (alive[:, :, 0] == 0) & (survivors > DUST)).any():
        age = after.grid.labels[empty.any(axis=0).argmax()]
        warn(
            f"In some years nobody is alive at age {age}, so Sullivan's table stops there. "
            "End both tables before the first of them dies out."
        )
    expected = np.tensordot(survivors[:, :, None] * mix, after.L, axes=2)
    return pd.DataFrame(expected, year_index(len(l), step), after._by_state)


def _common_step(before: LifeTable, after: LifeTable) -> float:
    if set(before.live) != set(after.live):
        raise InputError(
            f"The live states differ: {listed(before.live)} against {listed(after.live)}. "
            "Give both tables the same states."
        )
    if not np.array_equal(before.grid.edges, after.grid.edges):
        raise InputError("The two tables have different ages. Build both on the same ages.")
    widths = after.grid.widths[after.grid.closed]
    if not len(widths) or not np.allclose(widths, widths[0]):
        raise InputError(
            f"Cohorts move up one interval a step, but the ages {listed(after.grid.labels, 5)} "
            "are not evenly spaced. Build the tables on equal intervals."
        )
    return float(widths[0])
