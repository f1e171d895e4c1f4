"""Projections, against Box 6.1, Willekens and Rogers, hand-worked steps and the long run."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support.populations import table_with_person_years, two_groups, yugoslavia

import msl_explore as msl


def test_box_6_1(reference):
    box = pd.read_csv(reference / "phg_box6_1_sweden_females_1993.csv")
    table = table_with_person_years(box["age"], box["Lx"] / 100_000)
    model = msl.leslie_model(table, box["fertility_rate"] / 2.05)
    people = model.project(box["population_1993"], 10, start=1993)["alive"]
    assert_allclose(people[1998], box["projected_1998"], atol=1)
    assert_allclose(people[2003], box["projected_2003"], atol=1)


def test_yugoslavia(reference):
    printed = pd.read_csv(reference / "yugoslavia_1961_replication_results.csv")
    table, fertility, women = yugoslavia()
    printed = printed.pivot(index="age", columns="region")
    model = msl.leslie_model(table, fertility, open_age="replaced")
    people = model.project(women, 40, start=1961)
    # The rates have six decimals, and the printed counts are whole: 0.5 in 4,434 is 1e-4.
    for year in (1966, 2001):
        assert_allclose(people.loc[year], printed[f"population_{year}"][women.columns], rtol=1e-4)
    percent = 100 * model.structure / model.structure.sum()
    assert_allclose(percent, printed["stable_percent"][women.columns], atol=0.001)


def test_one_step_by_hand():
    # Person-years 18, 14 and 12 per birth.
    table = msl.single_decrement([0, 20, 40], lx=[1, 0.8, 0.6], ax=[10, 10, 20])
    born = 20 * 0.1 * (70 + 70) / 2 * 18 / 20
    for rule, old in [("pooled", (70 + 60) * 12 / 26), ("replaced", 70 * 12 / 14)]:
        model = msl.leslie_model(table, {20: 0.1}, open_age=rule)
        assert_allclose(model.project([90, 70, 60], 20).loc[20, "alive"], [born, 70, old])
    assert model.matrix.loc[(0, "alive"), (20, "alive")] == pytest.approx(14 / 18)


@pytest.mark.parametrize("open_age", ["pooled", "replaced"])
@pytest.mark.parametrize("method", ["linear", "exponential"])
def test_the_long_run(method, open_age):
    table, fertility, women = yugoslavia(method)
    model = msl.leslie_model(table, fertility, open_age=open_age)
    people = model.project(women, 5000)
    last = people.loc[5000].to_numpy()
    assert_allclose(last / people.loc[4995], model.eigenvalue, rtol=1e-10)
    assert_allclose(last / last.sum(), model.structure, rtol=1e-9)
    assert_allclose(last / model.eigenvalue**1000, model.stable_equivalent(women), rtol=1e-8)

    stable = msl.stable_population(table, fertility)
    replacement = msl.leslie_model(
        table, fertility / stable.net_reproduction_rate, open_age=open_age
    )
    final = replacement.project(women, 5000).loc[5000].to_numpy().sum()
    assert model.momentum(women) == pytest.approx(final / women.to_numpy().sum())
    # Averaging the women at both ends of a step multiplies fertility by cosh(r n / 2).
    adjusted = msl.stable_population(table, fertility * np.cosh(2.5 * model.growth_rate))
    assert model.growth_rate == pytest.approx(adjusted.growth_rate, rel=1e-9)


@pytest.mark.parametrize("open_age", ["pooled", "replaced"])
@pytest.mark.parametrize("fertility", [[0, 0.08, 0], [0.02, 0.05, 0.01]])
def test_a_stationary_population_stays(open_age, fertility):
    table = two_groups({("A", "B"): 0.01})
    model = msl.leslie_model(table, fertility, birth_states="A", open_age=open_age)
    people = table.person_years
    assert_allclose(model.at_replacement().project(people, 20).loc[20], people)
    assert model.momentum(people) == pytest.approx(1)


def test_an_abridged_table_is_joined_into_fives():
    table = msl.datasets.world_life_table("India", 2020, "female")
    L = table["Lx"].to_numpy() / table.radix
    joined = table_with_person_years(range(0, 101, 5), [L[0] + L[1], *L[2:]])
    fertility = {20: 0.1, 25: 0.1}
    model = msl.leslie_model(table, fertility)
    assert_allclose(model.matrix, msl.leslie_model(joined, fertility).matrix)
    assert model.project(table["Lx"], 0).iloc[0, 0] == pytest.approx(table["Lx"].iloc[:2].sum())


def test_a_closed_table_with_a_state_that_nobody_is_born_into():
    table = msl.life_table(msl.datasets.diabetes(sex="female"))
    model = msl.leslie_model(table, {"20-39": 0.05}, birth_states="well").at_replacement()
    assert_allclose(model.structure, table.person_years / table.expectancy().sum(), atol=1e-12)


def test_unconnected_groups_can_be_projected_but_have_no_stable_form():
    model = msl.leslie_model(two_groups(), {"A": {20: 0.1}, "B": {20: 0.05}})
    assert_allclose(model.project(np.ones((3, 2)), 20).loc[20, :].loc[0], [2, 1])
    assert "unconnected" in repr(model)
    with pytest.raises(msl.InputError, match="unconnected"):
        model.momentum(np.ones((3, 2)))


def test_a_negative_share_is_reported():
    with pytest.warns(msl.MethodWarning, match="negative probability"):
        table = msl.life_table(two_groups({("A", "B"): [0.2, 0, 0]}).source, "linear")
    with pytest.warns(msl.MethodWarning, match="from 'A' at age 0 to 'A' at 20 is -1, below 0"):
        msl.leslie_model(table, {20: 0.1})


def test_bad_input():
    table, fertility, women = yugoslavia()
    model = msl.leslie_model(table, fertility)
    uneven = msl.single_decrement([0, 15, 50, 60], mx=0.02)
    for call, message in [
        (lambda: model.project(women, 12), "steps of 5"),
        (lambda: model.project(women.drop(index=85), 5), "differ at age 85"),
        (lambda: model.project(women["Slovenia"], 5), "1 unnamed column"),
        (lambda: model.project(0 * women, 5), "empty"),
        (lambda: model.project(-women, 5), "'Slovenia' at age 0 is negative"),
        (lambda: msl.leslie_model(table, fertility, open_age="pool"), "Did you mean 'pooled'"),
        (lambda: msl.leslie_model(uneven, {15: 0.05}), "no boundary at age 35"),
        (lambda: msl.leslie_model(two_groups(), 0.2), "first age group"),
    ]:
        with pytest.raises(msl.InputError, match=message):
            call()
