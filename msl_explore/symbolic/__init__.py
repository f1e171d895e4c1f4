"""The closed forms of the two-state model, each derived by sympy when it is first asked for.

People move from state 1 to state 2 at the rate ``m12``, and back at the rate ``m21``. With
``deaths=True`` they also die, at the rates ``m1d`` and ``m2d``. An interval is ``n`` years wide.
Every function returns a `Formula`, except `allocation_weights`, a table of exact fractions.

>>> probabilities("linear").entry(1, 2).subs(m12=1, m21=2, n=1)
2/5
"""

from msl_explore.symbolic._allocation import allocation_weights
from msl_explore.symbolic._bridge import leading_error, negative_when, pade_approximant
from msl_explore.symbolic._formula import Formula
from msl_explore.symbolic._notation import m1d, m2d, m12, m21, n
from msl_explore.symbolic._two_states import (
    derivative,
    expectancies,
    long_run_share,
    person_years,
    probabilities,
    rate_matrix,
)

__all__ = [
    "Formula",
    "allocation_weights",
    "derivative",
    "expectancies",
    "leading_error",
    "long_run_share",
    "m1d",
    "m2d",
    "m12",
    "m21",
    "n",
    "negative_when",
    "pade_approximant",
    "person_years",
    "probabilities",
    "rate_matrix",
]
