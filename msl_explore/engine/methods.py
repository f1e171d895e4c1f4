"""The interval methods. Each turns rates into probabilities and person-years.

A method takes the matrices ``M`` of `Rates.matrices`, shape (ages, live, live), and the widths
``n`` of the closed intervals, shape (ages,). It returns two stacks shaped like ``M``:

``P[x, i, j]``
    the probability of being in j at the end of the interval, for someone in i at its start;
``L[x, i, j]``
    the years that this person can expect to live in j during the interval.

Every method keeps the books balanced: ``P = I - L M``, the start less the net moves out.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from msl_explore.base.arrays import Array
from msl_explore.base.errors import InputError, unknown

Method = Callable[[Array, Array], tuple[Array, Array]]


def linear(M: Array, n: Array) -> tuple[Array, Array]:
    """Survivors change in a straight line (Palloni 2001, equations 12.6 and 12.7)."""
    I = np.eye(M.shape[-1])
    n = n[:, None, None]
    P = (I - n / 2 * M) @ np.linalg.inv(I + n / 2 * M)
    L = n / 2 * (I + P)
    return P, L


def exponential(M: Array, n: Array) -> tuple[Array, Array]:
    """Rates are constant within the interval (Palloni 2001, equation 12.10).

    P is exp(-nM), and L is the integral of exp(-tM) from 0 to n. Both come from scaling and
    squaring: 15 terms of their `series` are exact for a short step, which is doubled until it is n.
    Nothing is inverted, so M may be singular (no deaths). For one age, the same is
    ``P = scipy.linalg.expm(-n * M)`` and ``L = (I - P) @ inv(M)``.
    """
    # scipy's expm wakes threads for each small matrix, which makes sliders stutter.
    size = n * np.abs(M).sum(axis=2).max(axis=1)
    doublings = np.maximum(np.frexp(2 * size)[1], 0)
    P, L = series(M, np.ldexp(n, -doublings), terms=15)
    for done in range(doublings.max(initial=0)):
        short = doublings > done
        L[short] += P[short] @ L[short]
        P[short] = P[short] @ P[short]
    return P, L


def series(M: Array, n: Array, terms: int) -> tuple[Array, Array]:
    """The first ``terms`` terms of exp(-nM) = I - nM + (nM)²/2 - ... (Palloni 2001, 12.6)."""
    I = np.eye(M.shape[-1])
    n = n[:, None, None]
    term = n * I
    L = np.zeros_like(M)
    for power in range(1, terms):
        L = L + term
        term = term @ (-n * M) / (power + 1)
    return I - L @ M, L


def mean_duration(M: Array, n: Array) -> tuple[Array, Array]:
    """Rates rise or fall within the interval as they do between its neighbours.

    Person-years are those of the people present at the end, plus each leaver's time before
    leaving, less each entrant's time before entering. With hazards from `_trend`, and straight
    survivors to weight them, that is L = U + P (nI + W). Away from the ends, with equal widths,

        U = n²/240 [M(x+n) + 38 M(x) + M(x-n)],   W = n²/240 [14 M(x+n) + 72 M(x) - 6 M(x-n)].

    The idea is Schoen's mean duration at transfer, which Palloni (2001, 12.6) only names. This
    form is derived from the assumptions above, and has not been checked against Schoen (1988).
    Unlike the other methods, it needs ``M`` to hold consecutive ages.
    """
    slope, bend = _trend(M, n)
    I = np.eye(M.shape[-1])
    n = n[:, None, None]
    U = n**2 * (M / 6 + bend / 120)
    W = n**2 * (M / 3 + slope / 12 + bend / 30)
    P = (I - U @ M) @ np.linalg.inv(I + (n * I + W) @ M)
    return P, U + P @ (n * I + W)


def _trend(M: Array, n: Array) -> tuple[Array, Array]:
    """Hazards within each interval: M + slope s + bend s², for s from -1/2 to 1/2.

    The parabola passes through the rates of three closed intervals, at their midpoints: this
    one and its neighbours, or at either end the nearest three. Two intervals give a straight
    line, and one a constant. Each move's parabola is flattened as far as it takes to keep the
    hazard between zero and twice the rate. Otherwise a jump next door, such as infancy or the
    first age of marriage, would give negative person-years.
    """
    count = min(len(n), 3)
    first = np.clip(np.arange(len(n)) - 1, 0, len(n) - count)
    nearest = first[:, None] + np.arange(count)
    middle = np.cumsum(n) - n / 2
    s = (middle[nearest] - middle[:, None]) / n[:, None]
    fit = np.zeros((len(n), 3, count))
    fit[:, :count] = np.linalg.inv(s[:, :, None] ** np.arange(count))
    rates = _swap_layout(M)
    _, slope, bend = np.einsum("xpa,xaij->pxij", fit, rates[nearest])
    swing = np.abs(slope) / 2 + np.abs(bend) / 4
    room = np.abs(rates)
    kept = np.divide(room, swing, out=np.ones_like(M), where=swing > room)
    return _swap_layout(kept * slope), _swap_layout(kept * bend)


def _swap_layout(M: Array) -> Array:
    """From M to plain rates with the death rates on the diagonal, or back again."""
    I = np.eye(M.shape[-1])
    swapped: Array = M.sum(axis=-1, keepdims=True) * I - M * (1 - I)
    return swapped


def open_interval(M: Array) -> Array:
    """Person-years in an interval without end: L = M⁻¹ (Palloni 2001, equation 12.9)."""
    return np.linalg.inv(M).astype(float)


METHODS: dict[str, Method] = {
    "exponential": exponential,
    "linear": linear,
    "mean-duration": mean_duration,
}


def choose_method(method: str | Method, terms: int | None = None) -> tuple[str, Method]:
    """The name to display and the function to call, for the ``method`` a user gave."""
    if method == "series":
        if not isinstance(terms, int | np.integer) or terms < 2:
            raise InputError(
                f"method='series' needs terms=, a whole number from 2 up, but got {terms!r}. "
                "The identity counts as the first term, so terms=2 is I - nM."
            )
        return f"series ({terms} terms)", partial(series, terms=int(terms))
    if terms is not None:
        raise InputError("terms= belongs to method='series'. Remove it, or choose that method.")
    if callable(method):
        return getattr(method, "__name__", "custom"), method
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, [*METHODS, "series"])
    return method, METHODS[method]
