"""The identities of a stationary population."""

import pytest
from numpy.testing import assert_allclose
from support.populations import by_duration

import msl_explore as msl


def test_forty_per_cent_married_of_75_years_is_30():
    # 45 years unmarried on average, then 30 married.
    rates = msl.Rates({("single", "married"): 1 / 45, ("married", "dead"): 1 / 30}, ["0+"])
    population = msl.stationary_population(msl.life_table(rates), births=1000)
    assert population.size == pytest.approx(75_000)
    assert population.shares["married"] == pytest.approx(0.4)
    assert population.birth_rate == population.death_rate == pytest.approx(1 / 75)
    assert_allclose(population.flows, [[1000, 0, 1000, 0], [0, 1000, 0, 1000]])
    assert "30.000" in repr(population)


def from_probabilities():
    chances = {("a", "b"): 0.2, ("b", "a"): 0.1, ("a", "dead"): 0.1, ("b", "gone"): 0.3}
    return msl.life_table(msl.Probabilities(chances, [0, 1, "2+"]), radix={"a": 3, "b": 1})


@pytest.mark.parametrize(
    "make",
    [
        lambda: msl.life_table(msl.datasets.two_regions(), "linear"),
        lambda: msl.life_table(msl.datasets.diabetes()),
        lambda: msl.life_table(msl.datasets.children()),
        from_probabilities,
        lambda: by_duration(0.8),
    ],
)
def test_people_are_person_years_and_flows_balance(make):
    table = make()
    population = msl.stationary_population(table)
    assert_allclose(population.people, table.person_years)
    assert_allclose(population.shares / population.birth_rate, table.expectancy())
    flows = population.flows
    assert_allclose(flows.iloc[:, :2].sum(axis=1), flows.iloc[:, 2:].sum(axis=1))


def test_ordinary_tables():
    causes = msl.datasets.danish_causes()
    assert_allclose(msl.stationary_population(causes).people["alive"], causes.all_causes["Lx"])
    closed = msl.single_decrement([0], qx=[0.25], ax=[0.5], end=1)
    assert_allclose(msl.stationary_population(closed, 100).flows, [[100, 0, 0, 25, 75]])


def test_births_by_state():
    table = msl.life_table(msl.datasets.two_regions())
    population = msl.stationary_population(table, {"Rest of Yugoslavia": 10})
    assert_allclose(population.people.sum(), 10 * table.conditional_expectancy().iloc[1])
    with pytest.raises(msl.InputError, match="births is -1"):
        msl.stationary_population(table, -1)
