"""The measures on tables whose rates depend on duration."""

import math

import numpy as np
import pytest
from pytest import approx
from support.measures import RATES, every_measure

import msl_explore as msl

AGES = [50, 52, 54, 56]
# Columns: entered since the last birthday, duration 0, and longer.
BY_DURATION = {
    ("well", "ill"): [0.5, 0.3, 0.1],
    ("ill", "well"): [0.1, 0.6, 0.05],
    ("ill", "frail"): [0.05, 0.1, 0.3],
    ("frail", "ill"): [0.4, 0.2, 0.1],
    ("well", "dead"): [0.05, 0.05, 0.05],
    ("ill", "dead"): [0.3, 0.1, 0.15],
    ("frail", "dead"): [0.2, 0.3, 0.5],
}
KEEPS = [("ill", "frail")]


def dependent(method, end):
    rates = {move: [row] for move, row in BY_DURATION.items()}
    return msl.duration_table(msl.DurationRates(rates, AGES, end, "birthday", KEEPS), method)


@pytest.mark.parametrize("end", [58, math.inf])
@pytest.mark.parametrize("method", ["exponential", "linear"])
@pytest.mark.parametrize("start", [{}, {"age": 53, "starting": "ill"}, {"age": 57.5}], ids=str)
def test_rates_that_ignore_duration_give_the_ordinary_answers(method, end, start):
    flat = {move: np.tile(column, (3, 1)).T for move, column in RATES.items()}
    table = msl.duration_table(msl.DurationRates(flat, AGES, end), method)
    ordinary = msl.life_table(msl.Rates(RATES, AGES, end), method)
    expected = every_measure(ordinary, "ill", **start)
    assert every_measure(table, "ill", **start) == approx(expected, rel=1e-10, nan_ok=True)
    for by in (57.7, min(end, 61.3)):
        risk = msl.lifetime_risk(ordinary, "frail", by=by, **start)
        assert msl.lifetime_risk(table, "frail", by=by, **start) == approx(risk, rel=1e-10)


@pytest.mark.parametrize("end", [58, math.inf])
@pytest.mark.parametrize("method", ["exponential", "linear"])
def test_the_books_balance(method, end):
    table = dependent(method, end)
    found, years = msl.episodes(table, "ill"), table.expectancy()
    assert found.number == approx(table.moves.xs("ill", axis=1, level="to").to_numpy().sum())
    assert found.endings["number"] @ found.endings["mean_length"] == approx(years["ill"])
    deaths = msl.state_at_death(table).fillna(end)
    assert deaths["probability"] @ deaths["mean_age"] == approx(50 + years.sum())
    for by in (53.5, min(end, 61)):
        dead = table.probabilities(52, by, duration=2).loc["ill", "dead"]
        risk = msl.lifetime_risk(table, "dead", age=52, by=by, starting=("ill", 2))
        assert risk == approx(dead)


def one_life(draws):
    """Someone well at 50, at duration 0: their stays, as (state, entry, exit, next state)."""
    state, category, now, entered, birthday, stays = "well", 1, 50.0, 50.0, 52, []
    while state != "dead":
        waits = {
            j: draws.exponential(1 / m[category]) for (i, j), m in BY_DURATION.items() if i == state
        }
        following = min(waits, key=waits.get)
        if now + waits[following] > birthday:
            now, birthday, category = birthday, birthday + 2, min(category + 1, 2)
            continue
        now += waits[following]
        stays.append((state, entered, now, following))
        state, entered, category = following, now, category * ((state, following) in KEEPS)
    return stays


def test_against_lives_simulated_by_wolfs_rules():
    draws, table = np.random.RandomState(9), dependent("exponential", math.inf)
    lives = [one_life(draws) for _ in range(20_000)]
    frail = [[stay for stay in life if stay[0] == "frail"] for life in lives]
    years = np.array([sum(stay[2] - stay[1] for stay in stays) for stays in frail])
    firsts = [stays[0] for stays in frail if stays]
    entry, (mean, sd) = msl.first_entry(table, "frail"), msl.time_in_state(table, "frail")
    recovering = msl.episodes(table, "frail", first=True).endings.loc["ill"]
    for exact, sample in [
        (entry.risk, years > 0),
        (entry.mean_age, [stay[1] for stay in firsts]),
        (recovering["probability"], [stay[3] == "ill" for stay in firsts]),
        (recovering["mean_length"], [stay[2] - stay[1] for stay in firsts if stay[3] == "ill"]),
        (sd**2, (years - mean) ** 2),
        (msl.mean_age_at_death(table), [life[-1][2] for life in lives]),
    ]:
        assert abs(exact - np.mean(sample)) < 4 * np.std(sample) / math.sqrt(len(sample))
