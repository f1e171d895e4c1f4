"""The model without age, against closed forms, an ODE solver and a spanning-tree formula."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import msl_explore as msl

MOVES = {("urban", "rural"): 0.01, ("rural", "urban"): 0.03}
INCREASE = {"urban": 0.02, "rural": 0.03}


@pytest.mark.parametrize(
    "moves",
    [
        MOVES,
        pd.Series(MOVES),
        {"urban": {"rural": 0.01}, "rural": {"urban": 0.03}},
        pd.DataFrame([[0, 0.01], [0.03, 0]], ["urban", "rural"], ["urban", "rural"]),
        pd.Series(MOVES).rename_axis(["from", "to"]).reset_index(name="rate"),
    ],
)
def test_the_urban_share(moves):
    model = msl.ageless_model(moves, INCREASE)
    assert model.equilibrium["urban"] == pytest.approx(0.69722, abs=5e-6)
    # The larger root of r² - 0.01 r - 0.0003.
    assert model.growth_rate == pytest.approx(0.005 + np.sqrt(0.000325))


@pytest.mark.parametrize("urban", [0.1, 0.5, 0.9])
def test_paths_solve_the_equations_and_converge(urban):
    def change(_, n):
        return [0.01 * n[0] + 0.03 * n[1], 0.01 * n[0]]

    model, start = msl.ageless_model(MOVES, INCREASE), {"urban": urban, "rural": 1 - urban}
    solved = solve_ivp(change, (0, 50), [urban, 1 - urban], t_eval=[2.5, 50], rtol=1e-11, atol=0)
    assert_allclose(model.path(start, [2.5, 50]), solved.y.T, rtol=1e-8)
    assert_allclose(model.path(start, 50).loc[50], solved.y[:, -1], rtol=1e-8)
    assert_allclose(model.path(start, 600, shares=True).loc[600], model.equilibrium, atol=1e-8)


def test_canada():
    flows = msl.datasets.load("canada_migration").set_index(["from", "to"])
    shares = flows["migrants"] / flows["population_1966"]
    model = msl.ageless_model(shares, step=5)
    # Markov chain tree theorem: each share is proportional to a minor of the Laplacian.
    P = shares.unstack(fill_value=0)
    laplacian = np.diag(P.sum(axis=1)) - P
    minors = pd.Series({s: np.linalg.det(laplacian.drop(index=s, columns=s)) for s in P})
    assert_allclose(model.equilibrium[minors.index], minors / minors.sum())
    assert model.growth_rate == pytest.approx(0, abs=1e-14)
    assert model.path("PEI", 5).loc[5, "NFLD"] == pytest.approx(255 / 108535)


def test_a_step_grows_people_at_their_origin():
    model = msl.ageless_model({(1, 2): 0.25, (2, 1): 0.5}, {1: np.log(2) / 5, 2: 0}, step=5)
    assert_allclose(model.path({1: 100, 2: 10}, [5]), [[155, 55]])


def test_one_state_and_one_way():
    assert msl.ageless_model({("a", "a"): 0}, -0.01).growth_rate == pytest.approx(-0.01)
    assert_allclose(msl.ageless_model({("a", "b"): 0.1}).equilibrium, [0, 1], atol=1e-14)
    with pytest.warns(msl.MethodWarning, match="only by a population that starts with .*'a'"):
        fed = msl.ageless_model({("a", "b"): 0.01}, {"a": 0.03, "b": 0}).equilibrium
    assert_allclose(fed, [2 / 3, 1 / 3])


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"moves": dict.fromkeys(MOVES, 0), "natural_increase": INCREASE}, "unconnected"),
        ({"moves": MOVES, "natural_increase": INCREASE | {"island": 0}}, "'island'.*unconnected"),
        ({"moves": {("urban", "a"): 0.1, ("urban", "b"): 0.1}}, "unconnected"),
        ({"moves": {("urban", "a"): 0.5}, "natural_increase": {"urban": 0.5, "a": 0}}, "equally"),
        ({"moves": dict.fromkeys(MOVES, 1), "step": 1}, "cycle"),
    ],
)
def test_without_an_equilibrium_there_is_a_reason_and_still_a_path(arguments, reason):
    model = msl.ageless_model(**arguments)
    with pytest.raises(msl.InputError, match=reason):
        _ = model.equilibrium
    assert "There is no" in repr(model)
    assert len(model.path("urban", 10)) == 11


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: msl.ageless_model([[0, 1], [1, 0]]), "named states"),
        (lambda: msl.ageless_model({("a", "b"): -1}), "a → b, is -1"),
        (lambda: msl.ageless_model({("a", "a"): 0.9, ("a", "b"): 0.1}), "give step="),
        (lambda: msl.ageless_model({("a", "b"): 250}, step=5), "from 'a' sum to 250"),
        (lambda: msl.ageless_model(MOVES, {"urban": 0.1}), "no rate for 'rural'"),
        (lambda: msl.ageless_model(MOVES, step=5).path("urban", 12), "such as 15"),
        (lambda: msl.ageless_model(MOVES).path("town"), "Unknown state 'town'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(msl.InputError, match=message):
        call()
