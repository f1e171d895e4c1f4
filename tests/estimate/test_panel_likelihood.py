"""The likelihood and its derivatives, against a slow calculation that shares no code with it."""

import numpy as np
import pytest
from support import panels

import msl_explore as msl
from msl_explore.estimate.panels.gaps import find_gaps
from msl_explore.estimate.panels.likelihood import Likelihood
from msl_explore.estimate.panels.steps import Arrows, read_step
from msl_explore.estimate.panels.terms import Terms

MOVES = [*panels.ILLNESS, ("well", "left")]
# Irregular and missed visits, unknown states in every place, and dated and undated exits.
ROWS = [
    (1, 60, "well"), (1, 61.3, "ill"), (1, 62, None), (1, 65.05, "well"), (1, 65.9, "dead"),
    (2, 70, "ill"), (2, 71, "unknown"), (2, 73.2, "ill"), (2, 74.4, "unknown"),
    (3, 80, "ill"), (3, 82, "unknown"), (3, 83.7, "left"),
    (4, 66, "well"), (4, 67, "unknown"), (4, 68.4, "dead"),
    (5, 75, "well"), (5, 75.1, "ill"), (5, 75.1, "dead"),
    (6, 62, "well"), (6, 64.6, "left"), (6, 66, "left"),
    (7, 90, "well"),
]  # fmt: skip


def set_up(rows, moves, model, step=None, dated=("dead",)):
    panel, arrows = panels.panel(rows, dated), Arrows(moves)
    gaps = find_gaps(panel, arrows)
    terms = Terms(gaps, arrows, model, ())
    likelihood = Likelihood(gaps, arrows, terms, model, read_step(model, step))

    def slowly(theta):
        plain = (terms.to_plain() @ theta).reshape(len(moves), -1)
        made = msl.PanelModel(dict(zip(moves, plain, strict=True)), model, step=step)
        return panels.log_likelihood(made, panel)

    return likelihood, slowly, terms.free.sum()


def copies(rows, count):
    return [(100 * copy + who, age, state) for copy in range(count) for who, age, state in rows]


def assert_derivatives(likelihood, theta):
    nudges = 1e-5 * np.eye(len(theta))
    slopes = [(likelihood(theta + h)[0] - likelihood(theta - h)[0]) / 2e-5 for h in nudges]
    assert likelihood(theta)[1] == pytest.approx(np.array(slopes), abs=1e-7)


@pytest.mark.parametrize(
    ("model", "step", "count", "tolerance"),
    [
        ("constant", None, 1, 1e-9),
        ("constant", None, 10, 1e-9),  # enough steps to go by eigenvalues
        ("logit", 0.25, 1, 1e-9),
        ("logit", 1, 1, 1e-9),
        ("gompertz", 0.002, 1, 1e-6),  # enough steps for several blocks
        ("gompertz", None, 1, 0.01),
    ],
)
def test_value_and_derivatives(model, step, count, tolerance):
    likelihood, slowly, size = set_up(copies(ROWS, count), MOVES, model, step)
    theta = np.random.RandomState(1).uniform(-2, -1, size)
    if model != "constant":
        theta[1::2] = [0.5, -0.4, 0.8, 0.6, 0.1]
    assert likelihood(theta)[0].sum() == pytest.approx(slowly(theta), abs=tolerance)
    assert_derivatives(likelihood, theta)


@pytest.mark.parametrize(
    "moves",
    [[("a", "b"), ("b", "c"), ("c", "d")], [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]],
    ids=["repeated eigenvalues", "complex eigenvalues"],
)
def test_awkward_matrices(moves):
    rows = copies([(1, 0, "a"), (1, 1, "b"), (1, 1.5, "d"), (2, 0, "a"), (2, 9, "c")], 20)
    likelihood, slowly, size = set_up(rows, moves, "constant", dated=())
    theta = np.full(size, -0.5)
    assert likelihood(theta)[0].sum() == pytest.approx(slowly(theta), abs=1e-8)
    assert_derivatives(likelihood, theta)


def test_a_death_rounded_just_past_a_step_belongs_to_that_step():
    def at(age):
        rows = [(1, 70, "well"), (1, age, "dead")]
        return set_up(rows, [("well", "dead")], "logit")[0](np.zeros(2))[0].item()

    # Each month is the toss of a coin.
    assert at(70.1667) == pytest.approx(np.log(1 / 4))
    assert at(70.17) == pytest.approx(np.log(1 / 8))
