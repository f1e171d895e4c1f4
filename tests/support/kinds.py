"""One cohort as every kind of table, and the closed forms that each of them must give.

Rates are the same at all ages, so with N = M⁻¹ every answer is a line of algebra.
"""

import math
from functools import cache

import numpy as np
from scipy.linalg import expm

import msl_explore as msl

AGES = [*range(40), "40+"]
ILLNESS = {
    ("well", "ill"): 0.08,
    ("ill", "well"): 0.04,
    ("well", "dead"): 0.02,
    ("ill", "dead"): 0.1,
}
CAUSES = {("alive", "cancer"): 0.02, ("alive", "other"): 0.03}
ONE_CAUSE = {("alive", "dead"): 0.05}
PEOPLE = 20_000

# What a kind can be held to, as a share of the answer. The trapezoid rule is off by about
# (0.14)² / 12, and cannot see a move and its return within a year. A sample's figures have relative
# errors of about 1.5 / sqrt(PEOPLE), of which this allows four.
EXACT, TRAPEZOID, SAMPLED = 1e-6, 0.005, 6 / math.sqrt(PEOPLE)
KINDS = {
    "single": (ONE_CAUSE, EXACT),
    "multiple": (CAUSES, EXACT),
    "rates": (ILLNESS, EXACT),
    "probabilities": (ILLNESS, TRAPEZOID),
    "duration": (ILLNESS, EXACT),
    "observed": (ILLNESS, SAMPLED),
    "longitudinal": (ILLNESS, SAMPLED),
}


class Truth:
    """For someone who starts in the first state. ``state`` is the last of the live ones."""

    def __init__(self, moves, deadlier=1):
        self.live = list(dict.fromkeys(i for i, _ in moves))
        self.dead = list(dict.fromkeys(j for _, j in moves if j not in self.live))
        self.moves = {
            (i, j): m * (deadlier if j in self.dead else 1) for (i, j), m in moves.items()
        }
        self.states = self.live + self.dead
        self.state = self.live[-1]
        self.Q = np.array([[self.moves.get((i, j), 0) for j in self.states] for i in self.states])
        self.Q -= np.diag(self.Q.sum(axis=1))
        self.P = expm(self.Q)
        self.k = len(self.live)
        self.N = np.linalg.inv(-self.Q[: self.k, : self.k])
        self.D = np.linalg.inv(np.eye(self.k) - self.P[: self.k, : self.k])  # N, in whole years
        self.years = self.N[0]
        self.life = self.years.sum()
        # What is risked: the second state, which is an illness or a cause of death.
        self.risked = self.states[1]
        self.risk = self.Q[0, 1] / -self.Q[0, 0]

    def at(self, age):
        return expm(age * self.Q)[0]

    def left(self, age):
        """The years still to come in each state, for those alive at this age."""
        alive = self.at(age)[: self.k]
        return alive @ self.N / alive.sum()

    def lived(self, start, stop):
        return (self.at(start) - self.at(stop))[: self.k] @ self.N


@cache
def histories(deadlier=1):
    return msl.simulate(msl.Rates(Truth(ILLNESS, deadlier).moves, AGES), PEOPLE, seed=deadlier)


@cache
def build(kind, deadlier=1):
    truth = Truth(KINDS[kind][0], deadlier)
    moves = truth.moves
    match kind:
        case "single":
            return msl.single_decrement(AGES, [moves["alive", "dead"]] * 41, "constant-hazard")
        case "multiple":
            by_cause = {cause: [m] * 41 for (_, cause), m in moves.items()}
            return msl.multiple_decrement(AGES, by_cause, "constant-hazard")
        case "rates":
            return msl.life_table(msl.Rates(moves, AGES))
        case "probabilities":
            P, at = truth.P, truth.states.index
            return msl.life_table(
                msl.Probabilities({m: P[at(m[0]), at(m[1])] for m in moves}, AGES)
            )
        case "duration":
            cells = {move: np.full((41, 3), m) for move, m in moves.items()}
            return msl.life_table(msl.DurationRates(cells, AGES))
        case "observed":
            return msl.observed_table(histories(deadlier), AGES)
        case "longitudinal":
            return msl.longitudinal_table(histories(deadlier), AGES)
