"""The two loops over ages. Every table without durations is computed by these."""

import numpy as np

from msl_explore.base.arrays import Array


def forward(first: Array, P: Array) -> Array:
    """Survivors at every age and at the end: l(x+n) = l(x) P(x).

    ``first`` is a row of people by state, or several such rows. With one state:

    >>> forward(np.array([1000.0]), np.array([[[0.9]], [[0.5]]])).ravel().tolist()
    [1000.0, 900.0, 450.0]
    """
    l = [first]
    for x in range(len(P)):
        l.append(l[x] @ P[x])
    return np.array(l)


def backward(P: Array, L: Array) -> Array:
    """Years still to be lived at every age, and none at the end: E(x) = L(x) + P(x) E(x+n).

    Unlike dividing by survivors, this still works for a state that has emptied. With one state:

    >>> backward(np.array([[[0.9]], [[0.5]]]), np.array([[9.5], [7.5]])).ravel().tolist()
    [16.25, 7.5, 0.0]
    """
    E = np.zeros((len(L) + 1, *L.shape[1:]))
    for x in reversed(range(len(L))):
        E[x] = L[x] + P[x] @ E[x + 1]
    return E
