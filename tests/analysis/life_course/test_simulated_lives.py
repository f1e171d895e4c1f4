"""Rates that change with age, and moves both ways: every measure against exact simulation."""

import math

import numpy as np
import pytest
from support.measures import STATES, simulate, three_states

import msl_explore as msl

PEOPLE, ILL, DEAD = 100_000, 1, 3


@pytest.fixture(scope="module", params=[(50, "well", math.inf), (54.5, "frail", 66)], ids=str)
def case(request):
    age, start, end = request.param
    stays = simulate(PEOPLE, age, start, end, seed=6)
    return msl.life_table(three_states(end)), {"age": age, "starting": start}, stays


def assert_mean(exact, sample):
    assert abs(exact - np.mean(sample)) < 4 * np.std(sample) / math.sqrt(len(sample))


def per_person(stays, weights=None):
    return np.bincount(stays[:, 0].astype(int), weights, minlength=PEOPLE)


def first_of_each(stays):
    return stays[np.unique(stays[:, 0], return_index=True)[1]]


def test_first_entry(case):
    table, start, stays = case
    firsts = first_of_each(stays[stays[:, 1] == ILL])
    entry = msl.first_entry(table, "ill", **start)
    assert_mean(entry.risk, per_person(firsts))
    assert_mean(entry.mean_age, firsts[:, 2])
    early = firsts[firsts[:, 2] < 61]
    assert_mean(msl.lifetime_risk(table, "ill", by=61, **start), per_person(early))


@pytest.mark.parametrize("first", [False, True])
def test_episodes(case, first):
    table, start, stays = case
    ill = stays[stays[:, 1] == ILL]
    ill = first_of_each(ill) if first else ill
    found = msl.episodes(table, "ill", first=first, **start)
    assert_mean(found.number, per_person(ill))
    assert_mean(found.mean_length, ill[:, 3] - ill[:, 2])
    assert len(found.endings) == len(np.unique(ill[:, 4]))
    for ending, row in found.endings.iterrows():
        so = ill[:, 4] == (-1 if ending == "cut short" else STATES.index(ending))
        assert_mean(row["probability"], so)
        assert_mean(row["mean_length"], ill[so, 3] - ill[so, 2])


def test_ages_at_moves_and_at_death(case):
    table, start, stays = case
    for (i, j), age in msl.mean_age_at_moves(table, **start).items():
        assert_mean(age, stays[(stays[:, [1, 4]] == [*map(STATES.index, (i, j))]).all(axis=1), 3])
    deaths = msl.state_at_death(table, **start)
    for state in table.live:
        last = stays[(stays[:, 1] == STATES.index(state)) & (stays[:, 4] == DEAD)]
        assert_mean(deaths.loc[state, "probability"], per_person(last))
        assert_mean(deaths.loc[state, "mean_age"], last[:, 3])


@pytest.mark.parametrize("states", [["ill"], ["ill", "frail"]])
def test_time_in_state(case, states):
    table, start, stays = case
    inside = stays[np.isin(stays[:, 1], [STATES.index(state) for state in states])]
    years = per_person(inside, inside[:, 3] - inside[:, 2])
    mean, sd = msl.time_in_state(table, states, **start)
    assert_mean(mean, years)
    assert_mean(sd**2, (years - mean) ** 2)
