"""Stable populations, against Boxes 7.1 and 7.2 and closed forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support.populations import by_duration, table_with_person_years, two_groups, yugoslavia

import msl_explore as msl

# Nobody dies before 50, so the net reproduction rate is the sum of fertility over ages.
FIVES = msl.single_decrement(range(0, 55, 5), mx=[0] * 10 + [0.1])
SINGLES = msl.single_decrement(range(51), mx=[0] * 50 + [0.1])
BOTH_WAYS = {("A", "B"): 0.01, ("B", "A"): 0.02}


def test_box_7_1(reference):
    box = pd.read_csv(reference / "phg_box7_1_egypt_1997.csv").set_index("age")
    # The box starts at 15; childhood matters only through the survivors that it prints.
    table = table_with_person_years([0, *box.index], [14.4, *box["Lx"]], end=50)
    stable = msl.stable_population(table, box["maternity_rate"])
    assert stable.net_reproduction_rate == pytest.approx(1.527414, abs=5e-7)
    assert stable.growth_rate == pytest.approx(0.014244, abs=5e-7)


def test_box_7_2(reference):
    box = pd.read_csv(reference / "phg_box7_2_us_females_1991.csv")
    table = table_with_person_years(box["age"], box["Lx"])
    stable = msl.stable_population(table, box["maternity_rate"])
    assert stable.net_reproduction_rate == pytest.approx(0.995602, abs=5e-7)
    assert stable.growth_rate == pytest.approx(-0.000166, abs=5e-7)
    assert_allclose(stable.structure["alive"], box["proportion_stable"], atol=5e-6)


@pytest.mark.parametrize("fertility", [0.005, 0.02, 0.07])
def test_constant_rates_grow_by_births_less_deaths(fertility):
    stable = msl.stable_population(msl.single_decrement([0], mx=0.02), fertility)
    assert stable.growth_rate == pytest.approx(fertility - 0.02, abs=1e-12)
    assert stable.birth_rate == pytest.approx(fertility)


def test_one_open_age_is_the_model_without_age():
    moves = {("urban", "rural"): 0.01, ("rural", "urban"): 0.03}
    rates = msl.Rates(moves | {("urban", "dead"): 0.01, ("rural", "dead"): 0.015}, ["0+"])
    stable = msl.stable_population(msl.life_table(rates), {"urban": [0.03], "rural": [0.045]})
    assert stable.shares["urban"] == pytest.approx(0.69722, abs=5e-6)
    assert stable.growth_rate == pytest.approx(0.023028, abs=5e-7)


def test_differential_fertility_ends_in_a_fixed_mix():
    stable = msl.stable_population(
        two_groups(),
        {"A": {20: 0.075}, "B": {20: 0.05}},
        birth_states={("A", "B"): 0.4, ("B", "A"): 0.3},
    )
    # Trace 1.6 and determinant 0.45; the left eigenvector has 0.6 A + 0.7 B = λ B.
    assert_allclose(stable.net_reproduction, [[0.9, 0.6], [0.3, 0.7]])
    root = 0.8 + np.sqrt(0.19)
    assert stable.growth_rate == pytest.approx(np.log(root) / 30)
    assert stable.births["A"] / stable.births["B"] == pytest.approx((root - 0.7) / 0.6)
    assert_allclose(stable.shares, stable.births)


@pytest.mark.parametrize(
    "birth_states",
    [
        "A",
        {("B", "A"): 1},
        {"A": {"A": 1}, "B": {"A": 1}},
        [[1, 0], [1, 0]],
        pd.DataFrame({"B": [0, 0], "A": [1, 1]}, ["B", "A"]),
    ],
)
def test_everyone_born_into_one_state(birth_states):
    stable = msl.stable_population(two_groups(BOTH_WAYS), {20: 0.1}, birth_states=birth_states)
    assert_allclose(stable.net_reproduction, [[2, 0], [2, 0]], atol=1e-12)
    assert_allclose(stable.births, [1, 0], atol=1e-12)


@pytest.mark.parametrize("table", [FIVES, SINGLES])
@pytest.mark.parametrize(
    "fertility",
    [
        {20: 0.1, 25: 0.2, 30: 0.1},
        {"30-34": 0.1, "20-24": 0.1, "25-29": 0.2},
        {"20-29": 0.15, "30-34": 0.1},
        pd.Series([0.1, 0.2, 0.1], index=range(20, 35, 5)),
        pd.DataFrame({"age": [20, 25, 30], "daughters": [0.1, 0.2, 0.1]}),
        pd.DataFrame({"alive": [0.1, 0.2, 0.1]}, index=[20, 25, 30]),
    ],
)
def test_fertility_at_the_fertile_ages_only(table, fertility):
    stable = msl.stable_population(table, fertility)
    assert stable.net_reproduction_rate == pytest.approx(2)
    assert "between ages 20 and 35" in repr(stable)


def test_single_fertile_ages_in_an_unnamed_index():
    stable = msl.stable_population(SINGLES, pd.Series(0.1, index=range(20, 40)))
    assert stable.net_reproduction_rate == pytest.approx(2)


def test_every_form_of_fertility_by_state():
    table, frame, _ = yugoslavia()
    by_hand = sum(
        table.starting(radix=table.live[0]).person_years[state] @ frame[state] for state in frame
    )
    long = msl.datasets.load("slovenia_1961")[["region", "age", "daughters_rate"]]
    first = msl.stable_population(table, frame)
    assert first.net_reproduction.iloc[0].sum() == pytest.approx(by_hand)
    forms = [frame.iloc[::-1, ::-1], frame.loc[10:50], frame.reset_index(), frame.to_numpy()]
    forms += [frame.to_dict(), frame.to_dict("list"), frame.to_numpy().tolist(), frame.stack()]
    for fertility in [*forms, frame.reset_index(drop=True), long]:
        pd.testing.assert_frame_equal(
            msl.stable_population(table, fertility).structure, first.structure
        )


def test_a_duration_table():
    rates = {("A", "B"): 0.2, ("B", "A"): 0.1, ("A", "dead"): 0.2, ("B", "dead"): 0.3}
    fertility = {"A": {2: 0.5, 3: 0.5}, "B": {2: 0.9, 3: 0.9}}
    by_age = msl.stable_population(msl.life_table(msl.Rates(rates, range(6), np.inf)), fertility)
    assert_allclose(msl.stable_population(by_duration(0.1), fertility).structure, by_age.structure)
    table = by_duration(0.8)
    daughters = table.person_years.loc[2:3].sum() * [0.5, 0.9]
    assert_allclose(msl.stable_population(table, fertility).net_reproduction.loc["A"], daughters)


def test_a_state_without_births_is_no_obstacle():
    table = two_groups({("A", "B"): [0, 0, 0.1]})
    stable = msl.stable_population(table, {"A": {20: 0.05}, "B": {20: 0}})
    assert stable.growth_rate == pytest.approx(0, abs=1e-12)
    assert stable.shares["B"] == pytest.approx(20 * 2 / 3 / 60)


@pytest.mark.parametrize(
    ("moves", "fertility", "birth_states", "reason"),
    [
        (None, {"A": {20: 0.1}, "B": {20: 0.05}}, None, "'A' and 'B' are unconnected"),
        (dict.fromkeys(BOTH_WAYS, (0, 0, 0.1)), {20: 0.1}, None, "before the end of childbearing"),
        (BOTH_WAYS, 0, None, "no births"),
        (None, {"A": {20: 0.1}, "B": {20: 0}}, "B", "births come to an end"),
        (BOTH_WAYS, {20: 0.001}, None, r"faster than people aged 40\+ die"),
    ],
)
def test_no_unique_stable_form(moves, fertility, birth_states, reason):
    with pytest.raises(msl.InputError, match=reason):
        msl.stable_population(two_groups(moves), fertility, birth_states=birth_states)


@pytest.mark.parametrize(
    ("table", "fertility", "message"),
    [
        (FIVES, [0.1] * 7, "7 values, but there are 11 ages"),
        (SINGLES, pd.Series([0.1] * 35), "35 values, but there are 51 ages"),
        (FIVES, {20: 0.1, 30: 0.1}, "skips the table's age 25"),
        (FIVES, {20: 0.1, 21: 0.1}, "inside the table's interval 20"),
        (FIVES, {20: -0.1}, "age 20 is negative"),
        (FIVES, {20: None}, "age 20 is missing"),
        (FIVES, np.zeros((11, 2)), "2 unnamed column"),
        (two_groups(), {"A": {20: 0.1}}, "no column for 'B'"),
        (two_groups(), {"A": {20: 0.1}, "C": {20: 0.1}}, "Unknown state 'C'"),
        (msl.single_decrement([15, 20], mx=0.1), 0.1, "born at 0"),
        (msl.single_decrement([0, 20], mx=0, end=40), {20: 0.1, 40: 0.1}, "stops at 40"),
        (msl.datasets.two_regions(), 0.1, "needs a life table"),
    ],
)
def test_bad_input(table, fertility, message):
    with pytest.raises(msl.InputError, match=message):
        msl.stable_population(table, fertility)


def test_doubtful_and_bad_births():
    with pytest.warns(msl.MethodWarning, match="per 1,000"):
        msl.stable_population(FIVES, {20: 95})
    with pytest.raises(msl.InputError, match=r"from 'A' sum to 1\.2"):
        msl.stable_population(two_groups(), {20: 0.1}, birth_states=[[0.9, 0.3], [0.1, 0.7]])
