"""Each measure against a closed form, a hand-worked case or an integral."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import msl_explore as msl

ONSET, RECOVERY, DYING_WELL, DYING_ILL = 0.06, 0.15, 0.02, 0.05
LEAVING_WELL, LEAVING_ILL = ONSET + DYING_WELL, RECOVERY + DYING_ILL
RISK, RELAPSE = ONSET / LEAVING_WELL, RECOVERY / LEAVING_ILL * ONSET / LEAVING_WELL
CONSTANT = {
    ("well", "ill"): ONSET,
    ("ill", "well"): RECOVERY,
    ("well", "dead"): DYING_WELL,
    ("ill", "dead"): DYING_ILL,
}
METHODS = [("exponential", None), ("linear", None), ("mean-duration", None), ("series", 4)]


@pytest.fixture(params=[[40], [40, 41, 45, 47]], ids=["one open age", "uneven ages"])
def ageless(request):
    return msl.life_table(msl.Rates(CONSTANT, request.param, end=math.inf))


def test_first_entry_is_a_race_of_two_exponentials(ageless):
    entry = msl.first_entry(ageless, "ill")
    assert entry.risk == msl.lifetime_risk(ageless, "ill") == approx(RISK)
    assert type(msl.lifetime_risk(ageless, "ill")) is float
    assert (entry.mean_wait, entry.mean_age) == approx((1 / LEAVING_WELL, 40 + 1 / LEAVING_WELL))
    by_edges = RISK * (1 - np.exp(-LEAVING_WELL * (np.append(ageless.ages, np.inf) - 40)))
    assert entry.distribution.to_numpy() == approx(np.diff(by_edges))
    assert entry.cumulative.to_numpy() == approx(by_edges[:-1])


@pytest.mark.parametrize(("age", "by"), [(40, 40), (40, 43.5), (42.2, 42.7), (46, 90), (55, 60)])
def test_risk_between_any_two_ages(ageless, age, by):
    risk = msl.lifetime_risk(ageless, "ill", age=age, by=by, starting="well")
    assert risk == approx(RISK * (1 - math.exp(-LEAVING_WELL * (by - age))))


def test_episodes_are_geometric_in_number_and_exponential_in_length(ageless):
    found = msl.episodes(ageless, "ill")
    assert (found.number, found.mean_length) == approx((RISK / (1 - RELAPSE), 1 / LEAVING_ILL))
    assert found.endings["probability"].to_dict() == approx({"well": 0.75, "dead": 0.25})
    assert found.endings["mean_length"].to_numpy() == approx(1 / LEAVING_ILL)
    assert msl.episodes(ageless, "ill", first=True).number == approx(RISK)
    again = msl.episodes(ageless, "ill", age=50.5, starting="ill")
    assert (again.number, again.under_way) == approx((1 / (1 - RELAPSE), 1))


def test_a_geometric_sum_of_exponential_stays_is_exponential(ageless):
    mean = 1 / (LEAVING_ILL * (1 - RELAPSE))
    assert msl.time_in_state(ageless, "ill", starting="ill").to_numpy() == approx([mean, mean])
    expected = [RISK * mean, mean * math.sqrt(2 * RISK - RISK**2)]
    assert msl.time_in_state(ageless, "ill").to_numpy() == approx(expected)


def test_moves_and_deaths_by_counting_cycles(ageless):
    waited = RELAPSE / (1 - RELAPSE) * (1 / LEAVING_WELL + 1 / LEAVING_ILL)
    leaving_well = 40 + waited + 1 / LEAVING_WELL
    leaving_ill = leaving_well + 1 / LEAVING_ILL
    ages = msl.mean_age_at_moves(ageless)
    assert ages["well"].to_numpy() == approx(leaving_well)
    assert ages["ill"].to_numpy() == approx(leaving_ill)
    dying_well = (1 - RISK) / (1 - RELAPSE)
    expected = np.array([[dying_well, leaving_well], [1 - dying_well, leaving_ill]])
    assert msl.state_at_death(ageless).to_numpy() == approx(expected)
    assert msl.mean_age_at_death(ageless) == approx(expected[:, 0] @ expected[:, 1])


def test_a_closed_table_cuts_episodes_short():
    table = msl.life_table(msl.Rates({("a", "b"): 0.1}, [0, 4], end=10))
    found, staying = msl.episodes(table, "a"), math.exp(-1)
    ended = quad(lambda t: t * 0.1 * math.exp(-0.1 * t), 0, 10)[0] / (1 - staying)
    assert found.endings.loc["b"].to_numpy() == approx([1 - staying, 1 - staying, ended])
    assert found.endings.loc["cut short"].to_numpy() == approx([staying, staying, 10])
    square = quad(lambda t: 2 * t * math.exp(-0.1 * t), 0, 10)[0]
    assert msl.time_in_state(table, "a")["sd"] == approx(math.sqrt(square - found.years**2))
    assert msl.state_at_death(table).loc["still alive", "probability"] == approx(staying)


def test_the_second_moment_against_a_double_integral():
    out, back, n = 0.3, 0.5, 6
    table = msl.life_table(msl.Rates({("a", "b"): out, ("b", "a"): back}, [0, 1], end=n))
    share, speed = out / (out + back), out + back

    def further(years):
        return share * years + (1 - share) * (1 - math.exp(-speed * years)) / speed

    square = 2 * quad(lambda t: share * (1 - math.exp(-speed * t)) * further(n - t), 0, n)[0]
    mean, sd = msl.time_in_state(table, "b")
    assert mean**2 + sd**2 == approx(square, rel=1e-10)
    assert msl.time_in_state(table, "a")["sd"] == approx(sd)
    assert msl.time_in_state(table, ["a", "b"]).to_numpy() == approx([n, 0], abs=1e-6)


def test_the_linear_method_by_hand():
    rates = {("well", "ill"): [0.1, 0.2], ("ill", "well"): 0.1, ("well", "dead"): [0.0, 0.05]}
    table = msl.life_table(msl.Rates(rates, [0, 2], end=6), "linear")
    first = 2 * 0.1 / (1 + 0.1)
    second = (1 - first) * 4 * 0.2 / (1 + 2 * 0.25)
    entry = msl.first_entry(table, "ill")
    assert entry.distribution.to_numpy() == approx([first, second])
    assert entry.mean_age == approx((1 * first + 4 * second) / (first + second))
    assert msl.lifetime_risk(table, "ill", by=3) == approx(first + second / 4)
    assert msl.lifetime_risk(table, "ill", age=4, starting="well") == approx(0.4 / 1.25)
    moves = table.moves
    assert msl.mean_age_at_moves(table).to_numpy() == approx([1, 4] @ moves / moves.sum())


def test_probabilities_by_listing_every_path():
    steps = {("a", "b"): [0.2, 0.3], ("b", "a"): [0.5, 0.4], ("a", "dead"): [0.1, 0.2]}
    table = msl.life_table(msl.Probabilities(steps, [0, 2], end=4))
    chances, years_in_b = np.array([0.2 * 0.6, 0.2 * 0.4, 0.7 * 0.3]), np.array([3, 2, 1])
    mean = chances @ years_in_b
    expected = [mean, math.sqrt(chances @ years_in_b**2 - mean**2)]
    assert msl.time_in_state(table, "b").to_numpy() == approx(expected)
    with pytest.warns(msl.MethodWarning, match="needs rates.*lower bound"):
        entry = msl.first_entry(table, "b")
    assert (entry.risk, entry.mean_age) == approx((0.41, (0.2 * 1 + 0.21 * 3) / 0.41))
    assert msl.lifetime_risk(table, "dead") == approx(0.1 + 0.7 * 0.2)


def test_probabilities_repeat_in_an_open_age():
    steps = {("a", "b"): 0.1, ("a", "dead"): 0.15, ("b", "dead"): 0.5}
    table = msl.life_table(msl.Probabilities(steps, [60, 62], end=math.inf))
    assert msl.time_in_state(table, "a").to_numpy() == approx([2 * 3.5, 2 * math.sqrt(12)])
    assert msl.mean_age_at_death(table) == approx(60 + 7 + 0.4 * 4)
    assert msl.lifetime_risk(table, ["b", "dead"], by=68) == approx(1 - 0.75**4)
    assert msl.lifetime_risk(table, ["b", "dead"], by=67) == approx(1 - 0.75**3 * 0.875)
    with pytest.warns(msl.MethodWarning):
        assert msl.lifetime_risk(table, "b") == approx(0.4)


@pytest.mark.parametrize(("method", "terms"), METHODS)
def test_danish_men_in_2011(method, terms):
    table = msl.life_table(msl.datasets.diabetes(2011, "male"), method, terms=terms)
    assert msl.lifetime_risk(table, "diabetes") == approx(0.363, abs=0.0005)
    assert msl.lifetime_risk(table, "diabetes", by=100) == msl.lifetime_risk(table, "diabetes")
