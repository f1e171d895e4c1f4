"""What an estimator gives back: the chance of each state over time, with its uncertainty."""

import math
from functools import cached_property
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from msl_explore.base.ages import age_index
from msl_explore.base.arrays import Array, Mask, frozen
from msl_explore.base.display import Displayed, Part
from msl_explore.base.errors import InputError, listed, warn
from msl_explore.base.states import state_index
from msl_explore.base.tolerances import SAME_AGE
from msl_explore.estimate.cohorts.curves import Curves
from msl_explore.estimate.cohorts.risk_sets import read_time


class Prognosis(Displayed):
    """Estimated chances of being in each state at later times.

    Made by `kaplan_meier`, `extended_kaplan_meier` and `aalen_johansen`. A value at time t
    includes the moves made at t. Past the end of follow-up every value is NaN.

    Attributes
    ----------
    method : str
    state : str or None
        The state at the start; None for the survival of everyone.
    start : float
    times : array
        The reporting times. They play no part in the estimate.
    end : float
        The last time at which anyone was seen; ``math.inf`` if all were followed to absorption.
    people : int
        How many people the estimate rests on.
    live, states : tuple of str
    """

    def __init__(
        self,
        curves: Curves,
        method: str,
        state: str | None,
        states: tuple[str, ...],
        times: ArrayLike | None,
    ) -> None:
        self._curves, self.method, self.state, self.states = curves, method, state, states
        group = self._group = curves.group
        self.live, self.people = states[: curves.live], group.people
        self.start = float(group.times[0])
        self.end = float(group.times[-1]) if group.lost.any() else math.inf
        self.times = frozen(group.times if times is None else self._read(times))

    @property
    def probabilities(self) -> pd.DataFrame:
        """Time x state. Each row sums to 1."""
        return self._frame(self._chances)

    @property
    def standard_errors(self) -> pd.DataFrame:
        """Time x state. Weights count as numbers of people."""
        self._doubt_weights()
        return self._frame(self._errors)

    @property
    def at_risk(self) -> pd.DataFrame:
        """People seen alive in each live state, time x state: the sum of their weights.

        Those who are censored at exactly that time still count, and those who die then do not.
        """
        seen = self._group.seen(self.times)
        counts = seen.round().astype(int) if self._group.whole_weights else seen
        if seen.shape[1] != len(self.live):
            counts = counts.sum(axis=1, keepdims=True)
        return pd.DataFrame(counts, self._index, state_index(self.live))

    def covariance(self, time: float) -> pd.DataFrame:
        """The covariances of the probabilities at one time, state x state.

        The variance of a sum of states is the sum of their block of this matrix.
        """
        self._doubt_weights()
        times = self._read(read_time(time, "time"))
        C = self._curves.covariances(times)[0] if self._known(times)[0] else np.nan
        states = state_index(self.states)
        return pd.DataFrame(C, states, states)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Pointwise confidence intervals: (time, state) x estimate, se, lower, upper.

        They are symmetric on the scale of log odds, and so stay within 0 and 1. An estimate of
        exactly 0 or 1 has no standard error, and its interval is a point: that means that no
        other outcome was seen, not that none can occur.
        """
        if not pd.api.types.is_number(level) or not 0 < level < 1:
            raise InputError(f"level is {level!r}. Give a number between 0 and 1, such as 0.95.")
        self._doubt_weights()
        p, se = (self._blanked(values).ravel() for values in (self._chances, self._errors))
        spread = se / np.where((p > 1e-12) & (p < 1 - 1e-12), p * (1 - p), np.inf)
        odds_ratio = np.exp(np.minimum(NormalDist().inv_cdf((1 + level) / 2) * spread, 500))
        lower, upper = (p * f / (1 - p + p * f) for f in (1 / odds_ratio, odds_ratio))
        rows = pd.MultiIndex.from_product([self._index, self.states], names=["time", "state"])
        return pd.DataFrame({"estimate": p, "se": se, "lower": lower, "upper": upper}, rows)

    def restricted_mean(self, stop: float) -> pd.Series:
        """The time spent in each live state between the start and ``stop``, per person.

        It is the exact area under each curve.
        """
        times = self._read(read_time(stop, "stop"))
        years = self._curves.years(times)[0] if self._known(times)[0] else np.nan
        span = f"time from {self.start:g} to {times[0]:g}"
        return pd.Series(years, state_index(self.live), name=span)

    def expectancy(self, stop: float) -> pd.Series:
        """`restricted_mean`: the time before ``stop``. A table's is the time after an age."""
        return self.restricted_mean(stop).rename("time")

    def at(self, times: ArrayLike | None = None) -> "Prognosis":
        """The same estimate at other times; by default, at each time when anything happens."""
        return Prognosis(self._curves, self.method, self.state, self.states, times)

    @cached_property
    def _chances(self) -> Array:
        return self._curves.probabilities(self.times)

    @cached_property
    def _errors(self) -> Array:
        variances = self._curves.covariances(self.times).diagonal(axis1=1, axis2=2)
        # A variance of zero can come out as -1e-20.
        return frozen(np.sqrt(np.maximum(variances, 0)))

    def _read(self, times: ArrayLike) -> Array:
        try:
            numbers = np.atleast_1d(np.asarray(times, dtype=float))
        except (TypeError, ValueError):
            numbers = np.array([])
        if numbers.ndim != 1 or not len(numbers) or not np.isfinite(numbers).all():
            raise InputError(f"times is {times!r}. Give a list of finite numbers.")
        if numbers.min() < self.start - SAME_AGE:
            raise InputError(
                f"The time {numbers.min():g} comes before the start, {self.start:g}. "
                "Give times on the scale of the spells, not as time since the start."
            )
        if (late := ~self._known(numbers)).any():
            warn(
                f"Follow-up ends at {self.end:g}, so there is no estimate (NaN) at time "
                f"{listed((f'{time:g}' for time in numbers[late]), 4)}. Ask about earlier times."
            )
        return numbers

    def _known(self, times: Array) -> Mask:
        return times <= self.end + SAME_AGE

    def _doubt_weights(self) -> None:
        if not self._group.whole_weights:
            warn(
                "These standard errors treat each weight as a number of people, but the weights "
                "are not whole numbers. For survey weights, use msl.bootstrap."
            )

    @property
    def _index(self) -> pd.Index:
        return age_index(self.times, "time")

    def _blanked(self, values: Array) -> Array:
        return np.where(self._known(self.times)[:, None], values, np.nan)

    def _frame(self, values: Array) -> pd.DataFrame:
        return pd.DataFrame(self._blanked(values), self._index, state_index(self.states))

    def _parts(self) -> list[Part]:
        origin = "" if self.state is None else f"{self.state!r} at "
        people = "1 person" if self.people == 1 else f"{self.people:,} people"
        ending = (
            "Nobody is censored." if math.isinf(self.end) else f"Follow-up ends at {self.end:g}."
        )
        columns = {"probability": self.probabilities}
        if self._group.whole_weights:
            columns["standard error"] = self.standard_errors
        columns["at risk"] = self.at_risk.sum(axis=1).to_frame("")
        return [
            f"{self.method} estimate from {origin}time {self.start:g}, on {people}. {ending}",
            pd.concat(columns, axis=1),
        ]
