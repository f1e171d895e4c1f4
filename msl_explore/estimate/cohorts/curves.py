"""The three estimators, each as a step function of time."""

import numpy as np

from msl_explore.base.arrays import Array
from msl_explore.estimate.cohorts.product_limit import ProductLimit
from msl_explore.estimate.cohorts.risk_sets import Moves, RiskSets


class Curves:
    """Aalen-Johansen probabilities of each state. They know nothing of the end of follow-up."""

    def __init__(self, group: RiskSets, product: ProductLimit, live: int) -> None:
        self.group, self._product, self.live = group, product, live

    def probabilities(self, times: Array) -> Array:
        """Shape (times, states)."""
        return self._product.probabilities(self.group.step(times))

    def covariances(self, times: Array) -> Array:
        """Shape (times, states, states)."""
        return self._product.covariances(self.group.step(times))

    def years(self, times: Array) -> Array:
        """The exact area under each live state's curve up to each time. Shape (times, live)."""
        knots = self.group.times
        edges = np.union1d(knots[knots < times.max()], np.append(times, knots[0]))
        heights = self.probabilities((edges[:-1] + edges[1:]) / 2)[:, : self.live]
        areas = np.zeros((len(edges), self.live))
        areas[1:] = np.cumsum(heights * np.diff(edges)[:, None], axis=0)
        return areas[np.searchsorted(edges, times)]


class ExtendedCurves(Curves):
    """Strauss and Shavelle's estimator: survival, split by the states of those still seen.

    The product has the states alive, then each way to die.
    """

    def probabilities(self, times: Array) -> Array:
        """Their equation 7."""
        p, (r, _) = super().probabilities(times), self._shares(times)
        return np.hstack([r * p[:, :1], p[:, 1:]])

    def covariances(self, times: Array) -> Array:
        """Their equation 13 is the diagonal. The shares are uncorrelated with survival."""
        S, C = super().probabilities(times)[:, 0], super().covariances(times)
        (r, n), k = self._shares(times), self.live
        # The derivatives of equation 7 with respect to survival and to each way to die.
        J = np.zeros((len(times), k + C.shape[1] - 1, C.shape[1]))
        J[:, :k, 0], J[:, k:, 1:] = r, np.eye(C.shape[1] - 1)
        covariances: Array = J @ C @ J.swapaxes(1, 2)
        multinomial = r[:, :, None] * (np.eye(k) - r[:, None, :])
        covariances[:, :k, :k] += (S**2 / n)[:, None, None] * multinomial
        return covariances

    def _shares(self, times: Array) -> tuple[Array, Array]:
        seen = self.group.seen(times)
        n = np.where(seen.any(axis=1), seen.sum(axis=1), np.inf)
        return seen / n[:, None], n


def survival(group: RiskSets, states: int) -> ProductLimit:
    """Kaplan-Meier: all live states as one, followed by the absorbing states."""
    live = group.followed.shape[1]
    dies = group.moves.destination >= live
    step, _, cause, weight = (column[dies] for column in group.moves)
    deaths = Moves(step, np.zeros_like(step), cause - live + 1, weight)
    return ProductLimit(group.followed.sum(axis=1, keepdims=True), deaths, 0, states - live + 1)
