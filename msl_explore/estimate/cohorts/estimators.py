"""Kaplan-Meier, its extension to several live states, and Aalen-Johansen."""

import numpy as np
from numpy.typing import ArrayLike

from msl_explore.base.ages import SAME_AGE
from msl_explore.base.arrays import Array
from msl_explore.base.errors import warn
from msl_explore.estimate.cohorts.curves import Curves, ExtendedCurves, survival
from msl_explore.estimate.cohorts.product_limit import ProductLimit
from msl_explore.estimate.cohorts.prognosis import Prognosis
from msl_explore.estimate.cohorts.risk_sets import landmark_group, live_place, read_time, risk_sets
from msl_explore.estimate.histories.histories import Histories
from msl_explore.estimate.histories.tabulation import require_histories


def kaplan_meier(
    spells: Histories,
    state: str | None = None,
    start: float | None = None,
    times: ArrayLike | None = None,
) -> Prognosis:
    """The Kaplan-Meier survival curve, with Greenwood's variance.

    With d deaths among s people at risk at each time of death up to t,
    ``S(t) = prod(1 - d/s)`` and ``var S(t) = S(t)² sum(d / (s (s - d)))``
    (Strauss and Shavelle 1998, equations 1 and 2; here a death at t counts at t).

    Parameters
    ----------
    spells : Histories
    state : str, optional
        Follow only the people in this state at ``start``. By default everyone counts, late
        entrants from their entry on.
    start : float, optional
        Survival is conditional on being alive then. By default, the earliest time in the data.
    times : list of float, optional
        When to report. By default, at each time when anything happens.

    Returns
    -------
    Prognosis
        Its states are ``"alive"``, for all live states together, and the absorbing states.
    """
    require_histories(spells, "kaplan_meier")
    start = read_time(spells.start.min() if start is None else start, "start")
    group = risk_sets(spells, start, state is None or landmark_group(spells, state, start))
    curves = Curves(group, survival(group, len(spells.states)), live=1)
    alive = "in a live state" if "alive" in spells.absorbing else "alive"
    result = Prognosis(curves, "Kaplan-Meier", state, (alive, *spells.absorbing), times)
    _warn_if_unwatched(result, curves, group.followed.sum(axis=1, keepdims=True))
    return result


def extended_kaplan_meier(
    spells: Histories, state: str, start: float, times: ArrayLike | None = None
) -> Prognosis:
    """The prognosis of the people in ``state`` at ``start``, without the Markov assumption.

    Their Kaplan-Meier survival S is split among the live states. If a share r of the n who are
    alive and under observation at time t are in state j, then

    ``p(t) = r S`` and ``var p(t) = S² r (1 - r) / n + r² var S``

    (Strauss and Shavelle 1998, equations 7 and 13). The dead are split by cause as competing
    risks: each death takes its share of the survival just before it.

    Censoring must be unrelated to survival, and also to the state that people are in.

    Parameters
    ----------
    spells : Histories
    state : str
        A live state. Someone who moves at exactly ``start`` is in the new state.
    start : float
    times : list of float, optional
        When to report, on the scale of the spells. By default, whenever anything happens.
    """
    curves = extended_curves(spells, state, start)
    return Prognosis(curves, "Extended Kaplan-Meier", state, spells.states, times)


def aalen_johansen(
    spells: Histories,
    state: str,
    start: float,
    times: ArrayLike | None = None,
    landmark: bool = False,
) -> Prognosis:
    """The Aalen-Johansen estimate of the chance of each state, from ``state`` at ``start``.

    At each time of a move, a matrix A holds the shares of those at risk in each state who go to
    each other state, or stay. The estimate is the row for ``state`` of the product of these
    matrices. Standard errors are of Greenwood's type, as in the R package etm.

    Parameters
    ----------
    spells, state, start, times
        As for `extended_kaplan_meier`.
    landmark : bool
        If false, everybody's moves count, which assumes that the past does not matter (the
        Markov assumption). If true, only those of the people in ``state`` at ``start`` do. That
        frees the estimate of the assumption, though not its standard errors.
    """
    require_histories(spells, "aalen_johansen")
    start, origin = read_time(start, "start"), live_place(spells, state)
    group = risk_sets(spells, start, not landmark or landmark_group(spells, state, start))
    product = ProductLimit(group.followed, group.moves, origin, len(spells.states))
    curves = Curves(group, product, len(spells.live))
    method = "Landmark Aalen-Johansen" if landmark else "Aalen-Johansen"
    result = Prognosis(curves, method, state, spells.states, times)
    _warn_if_unwatched(result, curves, group.followed)
    return result


def extended_curves(spells: Histories, state: str, start: float) -> ExtendedCurves:
    require_histories(spells, "extended_kaplan_meier")
    start = read_time(start, "start")
    group = risk_sets(spells, start, landmark_group(spells, state, start))
    return ExtendedCurves(group, survival(group, len(spells.states)), len(spells.live))


def _warn_if_unwatched(result: Prognosis, curves: Curves, followed: Array) -> None:
    """A product stands still while nobody is at risk, which looks like a time without moves."""
    times = curves.group.times
    steps = np.unique(np.nonzero(followed[:-1] == 0)[0])
    steps = steps[times[steps] < result.times.max() - SAME_AGE]
    occupied = curves.probabilities(times[steps])[:, : curves.live] > 0
    unwatched = occupied.any(axis=1) & ~(occupied & (followed[steps] > 0)).any(axis=1)
    if unwatched.any():
        first, states = steps[unwatched][0], np.flatnonzero(occupied[unwatched][0])
        resumes = first + np.append(followed[first:-1, states].any(axis=1), True).argmax()
        where = " or ".join(repr(result.live[i]) for i in states)
        warn(
            f"Between times {times[first]:g} and {times[resumes]:g} nobody is "
            f"under observation in {where}, so the estimate assumes that nothing happens then. "
            "Start later, or ask about earlier times."
        )
