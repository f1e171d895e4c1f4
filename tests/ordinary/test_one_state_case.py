"""An ordinary table answers the questions of a multistate one, in terms of its own columns."""

import numpy as np
import pytest
from pytest import approx

import msl_explore as msl
from msl_explore.datasets import danish_causes, world_life_table


def test_the_risk_of_a_cause_is_its_share_of_the_deaths():
    table = danish_causes()
    deaths = table.by_cause("dx")["cancer"]
    assert msl.lifetime_risk(table, "cancer") == approx(deaths.sum() / 100_000)
    between = deaths.loc[50:74].sum() / table["lx"][50]
    assert msl.lifetime_risk(table, "cancer", 50, by=75) == approx(between)
    ages = table.ages + table["ax"]
    assert msl.mean_age_at_death(table, dead="cancer") == approx(np.average(ages, weights=deaths))


def test_the_mean_age_at_death_is_the_age_plus_the_expectancy():
    table = world_life_table("Japan", 2020, "female")
    assert msl.mean_age_at_death(table, 65) == approx(65 + table["Tx"][65] / table["lx"][65])
    assert table.survivors["alive"].tolist() == table["lx"].tolist()
    assert table.moves["alive", "dead"].tolist() == approx(table["dx"].tolist())


def test_deaths_spread_evenly_have_the_spread_of_a_uniform_distribution():
    table = msl.single_decrement([0, 5], qx=[0.5, 1], ax="midpoint", end=10)
    assert msl.time_in_state(table, "alive").tolist() == approx([5, 10 / 12**0.5])


def test_constant_hazards_give_what_the_multistate_table_gives():
    ages, mx = [0, 1, 20, "60+"], {"a": [0.1, 0.001, 0.01, 0.05], "b": [0.02, 0.002, 0.03, 0.1]}
    ordinary = msl.multiple_decrement(ages, mx, "constant-hazard")
    multistate = msl.life_table(msl.Rates({("alive", cause): mx[cause] for cause in mx}, ages))
    for ask in (msl.sensitivity, msl.state_at_death, lambda t: msl.time_in_state(t, "alive")):
        assert ask(ordinary).to_numpy() == approx(ask(multistate).to_numpy(), rel=1e-6)


def test_sensitivity_is_the_slope_of_the_table_rebuilt():
    def table(step):
        return msl.single_decrement([0, 10, 20], [0.01, 0.03 + step, 0.1], "midpoint")

    slope = (table(1e-6).expectancy() - table(-1e-6).expectancy()) / 2e-6
    assert msl.sensitivity(table(0)).loc[10].item() == approx(slope, rel=1e-6)


def test_decompose_and_arriaga_agree():
    first, second = danish_causes("1968-1972"), danish_causes("1968-1972", "female")
    parts = msl.decompose(first, second).contributions.sum(axis=1)
    assert parts.tolist() == approx(msl.arriaga(first, second, symmetric=True)["total"].tolist())
    assert parts.sum() == approx(second["ex"][0] - first["ex"][0])


def test_an_age_inside_an_interval_is_refused():
    with pytest.raises(msl.InputError, match="No interval starts at age 52"):
        msl.mean_age_at_death(world_life_table("Japan", 2020, "female"), 52)
