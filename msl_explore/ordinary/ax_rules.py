"""Rules for ax, the years lived in an interval by those who die in it.

Each rule takes the rates ``m``, starting ages ``x`` and widths ``n`` of the closed intervals,
and the sex, and returns ax in years.
"""

from collections.abc import Callable

import numpy as np

from msl_explore.base.arrays import Array

Rule = Callable[[Array, Array, Array, str | None], Array]


def midpoint(m: Array, x: Array, n: Array, sex: str | None = None) -> Array:
    """Deaths fall, on average, halfway through the interval."""
    return n / 2


def constant_hazard(m: Array, x: Array, n: Array, sex: str | None = None) -> Array:
    """The rate is the same throughout the interval: a = 1/m - n / (exp(nm) - 1)."""
    z = n * m
    small = z < 1e-3  # where the formula loses its digits and its series does not
    safe = np.where(small, 1.0, z)
    exact = 1 / safe + np.exp(-safe) / np.expm1(-safe)
    return n * np.where(small, 1 / 2 - z / 12 + np.minimum(z, 1) ** 3 / 720, exact)


def graduated(m: Array, x: Array, n: Array, sex: str | None = None) -> Array:
    """The rate rises or falls within the interval as it does between its neighbours.

    For moderate rates this is Greville's a = n/2 - n²(m - k)/12, where k is the slope of ln m.
    Greville's form can give q above 1, so the slope here corrects the cumulative hazard
    instead: q = 1 - exp(-(nm + extra)) is a probability whatever the rates.
    """
    if len(m) < 2:
        return constant_hazard(m, x, n)
    slope = np.gradient(np.log(np.where(m > 0, m, np.nan)), x + n / 2)
    # Next to a zero there is no slope, and one steeper than e-fold an interval is noise.
    rise = np.clip(np.nan_to_num(n * slope), -1, 1)
    z = np.maximum(n * m, 1e-100)
    extra = rise / 12 * z * (z / (1 + z / 6))
    q_constant, q = -np.expm1(-z), -np.expm1(-z - extra)
    shift = np.exp(-np.minimum(z, z + extra)) * -np.expm1(-np.abs(extra)) * np.sign(extra)
    a: Array = constant_hazard(m, x, n) + n * shift / (q * q_constant)
    return a


def coale_demeny(m: Array, x: Array, n: Array, sex: str | None = None) -> Array:
    """Coale and Demeny's values for ages 0 and 1-4, and `graduated` at all other ages."""
    return _with_young_children(m, x, n, sex, _coale_demeny_infant)


def andreev_kingkade(m: Array, x: Array, n: Array, sex: str | None = None) -> Array:
    """As `coale_demeny`, with the newer values for age 0 that the Human Mortality Database uses."""
    return _with_young_children(m, x, n, sex, _andreev_kingkade_infant)


# The next three are straight lines in the infant death rate, published piece by piece. Joining
# the pieces where they meet avoids tiny jumps, which would give two rates for one q.
# Coale and Demeny's are as in Preston, Heuveline and Guillot (2001).
def _coale_demeny_infant(m0: float, sex: str) -> float:
    return min(0.045 + 2.684 * m0, 0.330) if sex == "male" else min(0.053 + 2.800 * m0, 0.350)


def _coale_demeny_child(m0: float, sex: str) -> float:
    return max(1.651 - 2.816 * m0, 1.352) if sex == "male" else max(1.522 - 1.518 * m0, 1.361)


def _andreev_kingkade_infant(m0: float, sex: str) -> float:
    if sex == "male":
        return max(0.14929 - 1.99545 * m0, min(0.02832 + 3.26021 * m0, 0.29915))
    return max(0.14903 - 2.05527 * m0, min(0.04667 + 3.88089 * m0, 0.31411))


def _with_young_children(
    m: Array, x: Array, n: Array, sex: str | None, infant: Callable[[float, str], float]
) -> Array:
    a = graduated(m, x, n)
    if x[0] != 0 or n[0] != 1:
        return a
    formulas = [infant, _coale_demeny_child] if len(n) > 1 and n[1] == 4 else [infant]
    for group, formula in enumerate(formulas):
        value = np.mean([formula(m[0], each) for each in ([sex] if sex else ["female", "male"])])
        if value * m[group] < 1:  # otherwise q would pass 1: no human population comes close
            a[group] = value
    return a


def moved_ax(a: Array, n: Array, before: Array, after: Array) -> Array:
    """ax when an interval's cumulative hazard changes but keeps its shape.

    A lower hazard moves deaths a little later. The odds a / (n - a) change as they would under
    a constant hazard, which is exact in that case and always stays within the interval.
    """
    old, new = (constant_hazard(hazard / n, n, n) for hazard in (before, after))
    early = a * new / old
    late = (n - a) * (n - new) / (n - old)
    moved: Array = n * early / (early + late)
    return moved


def variance_of_deaths(a: Array, n: Array) -> Array:
    """The variance of the age at death within closed intervals, which ax alone does not give.

    Deaths are taken to thin out, or thicken, exponentially, at the pace z that gives them the
    mean ax. That is exact for a constant hazard, and for deaths that are spread evenly.
    """
    mean = np.minimum(a, n - a) / n
    ones = np.ones(len(n))
    z = np.ones(len(n))
    for halvings in range(55):  # bisection on ln z, between -32 and 32
        too_late = constant_hazard(z, ones, ones) > mean
        z *= np.exp(np.where(too_late, 16, -16) / 2**halvings)
    exact = 1 / z**2 - np.exp(-z) / np.expm1(-z) ** 2
    return n**2 * np.where(z < 0.01, 1 / 12 - z**2 / 240, exact)


DEFAULT_RULE = "andreev-kingkade"
RULES: dict[str, Rule] = {
    "andreev-kingkade": andreev_kingkade,
    "coale-demeny": coale_demeny,
    "graduated": graduated,
    "constant-hazard": constant_hazard,
    "midpoint": midpoint,
}
