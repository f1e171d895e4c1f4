"""Arriaga's decomposition, against the published box and the textbook's own formula."""

import numpy as np
import pandas as pd
import pytest

import msl_explore as msl
from msl_explore.datasets import danish_causes, world_life_table


@pytest.fixture
def box(reference):
    return pd.read_csv(reference / "phg_box3_4_us_females_1935_1995.csv")


def printed_table(box, year):
    l, e = box[f"lx_{year}"].to_numpy(), box[f"ex_{year}"].to_numpy()
    L, n = -np.diff(l * e), np.diff(box["age"])
    # The printed ex has two decimals, which leaves a few of the implied ax outside the interval.
    ax = np.clip((L - n * l[1:]) / -np.diff(l), 0, n)
    return msl.single_decrement(box["age"], lx=l, ax=[*ax, e[-1]])


def test_box_3_4_from_its_survivors_and_expectancies(box):
    parts = msl.arriaga(printed_table(box, 1935), printed_table(box, 1995))["total"]
    np.testing.assert_allclose(parts, box["published_contribution"], atol=0.02)
    assert parts.sum() == pytest.approx(15.68, abs=0.02)


def test_box_3_4_from_its_rates_alone(box):
    tables = (
        msl.single_decrement(box["age"], box[f"mx_{year}"], "coale-demeny", "female")
        for year in (1935, 1995)
    )
    parts = msl.arriaga(*tables)["total"]
    np.testing.assert_allclose(parts, box["published_contribution"], atol=0.02)
    assert parts.sum() == pytest.approx(15.68, abs=0.02)


def test_the_textbook_formula_in_l_L_and_T():
    tables = [world_life_table("Japan", year, "female") for year in (1950, 2020)]
    (l1, L1, _), (l2, L2, T2) = (t.to_frame()[["lx", "Lx", "Tx"]].to_numpy().T for t in tables)
    parts = msl.arriaga(*tables)
    np.testing.assert_allclose(parts["direct"], l1 / l1[0] * (L2 / l2 - L1 / l1), atol=1e-12)
    indirect = [*(T2[1:] / l1[0] * -np.diff(l1 / l2)), 0]
    np.testing.assert_allclose(parts["indirect"], indirect, atol=1e-12)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("age", [None, 65, 90])
def test_ages_and_causes_sum_to_the_gap(age, symmetric):
    first, second = danish_causes("1968-1972"), danish_causes("1968-1972", "female")
    gap = second.all_causes.expectancy(age) - first.all_causes.expectancy(age)
    by_age = msl.arriaga(first, second, age, symmetric=symmetric)["total"]
    by_cause = msl.arriaga_by_cause(first, second, age, symmetric=symmetric)
    assert by_age.sum() == pytest.approx(gap, abs=1e-11)
    np.testing.assert_allclose(by_cause.sum(axis=1), by_age, atol=1e-12)


def test_symmetric_parts_only_change_sign_when_swapped():
    first, second = danish_causes("1943-1947"), danish_causes("1968-1972", "female")
    there = msl.arriaga_by_cause(first, second, symmetric=True)
    np.testing.assert_allclose(
        there, -msl.arriaga_by_cause(second, first, symmetric=True), atol=1e-12
    )


def test_causes_by_hand_in_any_order():
    # e goes from 1/0.05 = 20 to 1/0.025 = 40; x gives 0.03 of the fall of 0.025, y -0.005.
    first = msl.multiple_decrement([0], {"x": 0.04, "y": 0.01})
    second = msl.multiple_decrement([0], {"y": 0.015, "x": 0.01})
    assert msl.arriaga_by_cause(first, second).loc[0].to_dict() == pytest.approx({"x": 24, "y": -4})


@pytest.mark.parametrize("net", [0, 1e-12, 1e-5])
def test_causes_that_cancel_keep_their_size(net):
    # The slope of 1/m at 0.05 is -400, and each cause changes by 0.01.
    first = msl.multiple_decrement([0], {"x": 0.04, "y": 0.01})
    second = msl.multiple_decrement([0], {"x": 0.03, "y": 0.02 + net})
    np.testing.assert_allclose(msl.arriaga_by_cause(first, second), [[4, -4]], atol=0.005)


def test_equal_rates_beside_unequal_ones_give_small_parts():
    first = msl.multiple_decrement([60, 65, 70, 75], {"x": [0, 0.02, 0.03, 0.1], "y": 0.01})
    second = msl.multiple_decrement([60, 65, 70, 75], {"x": [0, 0.019, 0.01, 0.1], "y": 0.011})
    parts = msl.arriaga_by_cause(first, second).loc[65]
    assert 0.03 < parts["x"] < 0.08 and -0.08 < parts["y"] < -0.03


def test_closed_tables_and_nobody_left():
    first = msl.single_decrement([0, 1, 2], qx=[0.5, 1, 0.5], ax="midpoint", end=3)
    second = msl.single_decrement([0, 1, 2], qx=[0.5, 0.5, 0.5], ax="midpoint", end=3)
    assert msl.arriaga(first, second)["total"].tolist() == pytest.approx([0, 0.3125, 0])


def test_bad_input_is_named():
    causes, plain = danish_causes("1968-1972"), world_life_table("Japan", 2020, "male")
    with pytest.raises(msl.InputError, match=r"different ages.*interval at 2, 3"):
        msl.arriaga(causes, plain)
    with pytest.raises(msl.InputError, match="needs a life table"):
        msl.arriaga(plain, msl.datasets.children())
    with pytest.raises(msl.InputError, match="cause 'x', 'y'"):
        msl.arriaga_by_cause(*(msl.multiple_decrement([0], {cause: 0.1}) for cause in "xy"))
