"""Sullivan's method, against the practical guide, hand-worked cases and repeated surveys."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import msl_explore as msl

AGES = [60, 70, 80]
# Survivors 1, 0.8 and 0.4; person-years 9, 6 and 2.
SMALL = msl.single_decrement(AGES, lx=[1, 0.8, 0.4], ax=[5, 5, 5])
ILL = [0.1, 0.2, 0.5]


def belgium(reference, name):
    guide = pd.read_csv(reference / f"sullivan_belgium_females_2004_{name}.csv")
    ax = np.append(np.diff(guide["age"]) / 2, 1 / guide["mx"].iloc[-1])
    ax[0] = 0.2
    qx = [*guide["qx"].iloc[:-1], 1]
    return guide, msl.single_decrement(guide["age"], qx=qx, ax=ax)


def test_the_guides_abridged_table(reference):
    guide, table = belgium(reference, "abridged")
    result = msl.sullivan(table, guide["prevalence"], guide["survey_n"])
    assert list(result) == ["total", "healthy", "unhealthy", "se"]
    assert_allclose(result["total"], guide["ex"], atol=1e-8)
    assert_allclose(result["healthy"], guide["dfle"], atol=1e-8)
    assert_allclose(result["se"], guide["se_dfle_prevalence"], atol=1e-8)


def test_the_guides_single_ages_with_prevalence_in_groups(reference):
    guide, table = belgium(reference, "single_age")
    grouped = belgium(reference, "abridged")[0].set_index("age")["prevalence"]
    for prevalence in (guide["prevalence"], grouped):
        assert_allclose(msl.sullivan(table, prevalence)["healthy"], guide["dfle"], atol=1e-8)


def test_the_guides_variance_from_mortality_in_closed_intervals(reference):
    guide, table = belgium(reference, "abridged")

    def own_terms(variance):
        return -np.diff(np.asarray(variance) * guide["lx"].to_numpy() ** 2)

    ours = msl.sullivan(table, guide["prevalence"], deaths=guide["deaths"])["se"] ** 2
    # Age 0 is left out: the guide's variance takes a0 = 0.5, though its table has 0.2.
    assert_allclose(own_terms(ours)[1:], own_terms(guide["var_dfle_mortality"])[1:], rtol=1e-7)
    both = msl.sullivan(table, guide["prevalence"], guide["survey_n"], deaths=guide["deaths"])
    assert both.loc[0, "se"] == pytest.approx(guide["var_dfle_total"][0] ** 0.5, abs=0.0005)


def test_by_hand():
    result = msl.sullivan(SMALL, ILL, 100)
    assert_allclose(result["unhealthy"], [3.1, 2.2 / 0.8, 2.5])
    assert_allclose(result["total"], [17, 10, 5])
    assert result.loc[60, "se"] ** 2 == pytest.approx((81 * 0.09 + 36 * 0.16 + 4 * 0.25) / 100)
    assert msl.sullivan(SMALL, ILL)["se"].isna().all()


@pytest.mark.parametrize(
    "prevalence",
    [
        np.array(ILL),
        tuple(ILL),
        pd.Series(ILL),
        pd.Series(ILL, index=[7, 8, 9]),
        pd.Series(ILL, index=[300, 302, 304]),
        pd.Series(ILL, index=AGES).iloc[::-1],
        {"80+": 0.5, "60-69": 0.1, "70-79": 0.2},
        {50: 0.1, 70: 0.2, 80: 0.5},
        pd.DataFrame({"age": AGES, "prevalence": ILL, "sex": "f"}),
        pd.DataFrame({"age": AGES, "prevalence": ILL, "sample_size": 50}),
        pd.DataFrame({"diabetes": ILL}, index=AGES),
        {"healthy": [0.9, 0.8, 0.5]},
        pd.DataFrame({"ill": ILL, "healthy": [0.9, 0.8, 0.5]}).rename_axis(columns="health"),
        {"healthy": [0.9, 0.8, 0.5], "unhealthy": ILL},
    ],
)
def test_every_form_of_prevalence(prevalence):
    assert_allclose(msl.sullivan(SMALL, prevalence)["unhealthy"], [3.1, 2.75, 2.5])


def test_a_wide_group_is_one_estimate():
    result = msl.sullivan(SMALL, {60: 0.1, 70: 0.25}, sample_size=[100, 50])
    assert result.loc[60, "unhealthy"] == pytest.approx(0.9 + 8 * 0.25)
    assert result.loc[60, "se"] ** 2 == pytest.approx(81 * 0.09 / 100 + 64 * 0.1875 / 50)


@pytest.mark.parametrize("prevalence", [{70: 0.2, 80: 0.5}, [0.2, 0.5], pd.Series(ILL)[1:], ILL])
def test_a_later_start(prevalence):
    result = msl.sullivan(SMALL, prevalence, start=70)
    assert result["unhealthy"].to_dict() == pytest.approx({70: 2.75, 80: 2.5})


def test_sample_sizes_follow_the_order_of_the_prevalence():
    rows = pd.DataFrame({"age": AGES, "prevalence": ILL, "sample_size": [300, 200, 100]})
    rows, se = rows.iloc[[2, 0, 1]], np.sqrt(81 * 0.09 / 300 + 36 * 0.16 / 200 + 4 * 0.25 / 100)
    by_age = rows.set_index("age")
    for arguments in [
        [rows],
        [by_age["prevalence"], rows["sample_size"]],
        [by_age["prevalence"], by_age["sample_size"].sort_index()],
    ]:
        assert msl.sullivan(SMALL, *arguments).loc[60, "se"] == pytest.approx(se)


def test_two_sexes_are_not_two_states():
    rows = pd.DataFrame({"age": AGES * 2, "sex": list("fffmmm"), "prevalence": ILL * 2})
    with pytest.raises(msl.InputError, match="split by 'sex'"):
        msl.sullivan(SMALL, rows)


def test_several_states():
    ill = {"mild": [0.1, 0.1, 0.2], "severe": [0, 0.1, 0.3]}
    result = msl.sullivan(SMALL, ill, 100)
    assert_allclose(result.loc[60, ["healthy", "mild", "severe"]], [13.9, 1.9, 1.2])
    assert_allclose(result["se"], msl.sullivan(SMALL, ILL, 100)["se"])
    assert result.loc[60, "se_severe"] ** 2 == pytest.approx((36 * 0.09 + 4 * 0.21) / 100)
    long = pd.DataFrame(ill, pd.Index(AGES, name="age")).reset_index().melt("age", var_name="state")
    pd.testing.assert_frame_equal(msl.sullivan(SMALL, long, 100), result)


def test_states_that_sum_to_one_leave_nobody_healthy():
    result = msl.sullivan(SMALL, {"single": ILL, "married": [0.9, 0.8, 0.5]})
    assert list(result) == ["total", "single", "married", "se_single", "se_married"]
    with pytest.warns(msl.MethodWarning, match="age 70 sum to 0.99.*rescaled"):
        rounded = msl.sullivan(SMALL, {"single": ILL, "married": [0.9, 0.79, 0.5]})
    assert_allclose(rounded["single"] + rounded["married"], rounded["total"])


def test_standard_errors_match_repeated_samples():
    draws, ages = np.random.default_rng(1), [60, 65, 70, 75, 80]
    q, alive, open_years = np.array([0.05, 0.1, 0.15, 0.25]), 400, 1000
    prevalence, asked = np.array([0.2, 0.5]), np.array([900, 600])

    def estimate(q, open_deaths, prevalence, **errors):
        table = msl.single_decrement(ages, qx=[*q, 1], ax=[2.5] * 4 + [open_years / open_deaths])
        return msl.sullivan(table, dict(zip([60, 75], prevalence, strict=True)), **errors)

    result = estimate(q, 150, prevalence, sample_size=asked, deaths=[*(alive * q), 150])
    p = 1 - draws.binomial(alive, q, (100_000, 4)) / alive
    l = np.cumprod(np.column_stack([np.ones(len(p)), p]), axis=1)
    last = l[:, -1] * open_years / draws.poisson(150, len(p))
    L = np.column_stack([2.5 * (l[:, :-1] + l[:, 1:]), last])
    ill = (draws.binomial(asked, prevalence, (len(p), 2)) / asked)[:, [0, 0, 0, 1, 1]]
    assert result.loc[60, "se"] == pytest.approx((L * (1 - ill)).sum(axis=1).std(), rel=0.02)
    assert result.loc[60, "se_unhealthy"] == pytest.approx((L * ill).sum(axis=1).std(), rel=0.02)


@pytest.mark.parametrize("method", ["linear", "exponential"])
def test_period_prevalence_gives_the_multistate_answer(method):
    table = msl.life_table(msl.datasets.two_regions(), method)
    result = msl.sullivan(table, msl.period_prevalence(table))
    assert_allclose(result[list(table.live)], table.expectancies)


def test_danish_men_in_2011():
    men = msl.datasets.load("denmark_diabetes").query("year == 2011 and sex == 'male'")
    years = men["person_years_with"] + men["person_years_without"]
    deaths = men["deaths_with"] + men["deaths_without"]
    table = msl.single_decrement(men["age"], deaths=deaths, exposure=years, end=100)
    result = msl.sullivan(table, men["person_years_with"] / years)
    assert result.loc[0, "unhealthy"] == pytest.approx(3.91, abs=0.005)
    implied = msl.life_table(msl.datasets.diabetes()).expectancy()["diabetes"]
    assert implied == pytest.approx(6.35, abs=0.005)


def test_other_tables():
    causes = msl.datasets.danish_causes()
    assert_allclose(msl.sullivan(causes, 0.25)["healthy"], 0.75 * causes.all_causes["ex"])
    one_age = msl.sullivan(msl.single_decrement([65], mx=0.05), [0.5], 25)
    assert_allclose(one_age.loc[65], [20, 10, 10, 2])


def test_difference_by_hand():
    table = msl.single_decrement([65], mx=0.05)
    a, b = msl.sullivan(table, 0.1, 400), msl.sullivan(table, 0.2, 400)
    # Standard errors of 0.3 and 0.4; P(|Z| > 4) is 6.334e-5.
    assert_allclose(msl.sullivan_difference(a, b).loc[65], [2, 0.5, 4, 6.334e-5], rtol=1e-4)
    cautious = msl.sullivan_difference(a, b, "unhealthy", conservative=True)
    assert_allclose(cautious.loc[65, ["difference", "se"]], [-2, 0.7])
    with pytest.raises(msl.InputError, match="second result has no standard errors"):
        msl.sullivan_difference(a, msl.sullivan(table, 0.2))
    with pytest.raises(msl.InputError, match="share no age"):
        msl.sullivan_difference(a, msl.sullivan(SMALL, ILL, 10))
    with pytest.raises(msl.InputError, match="Unknown state 'mild'"):
        msl.sullivan_difference(a, b, "mild")


def test_an_index_that_could_be_either_gets_a_warning():
    table = msl.single_decrement([0, 1, 2], mx=0.5)
    with pytest.warns(msl.MethodWarning, match="ages or row numbers"):
        msl.sullivan(table, pd.Series(ILL, index=[2, 0, 1]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prevalence": [10, 20, 50]}, r"age 80\+ is 50, above 1.*per cent"),
        ({"prevalence": [0.1, -0.2, 0.5]}, "age 70 is negative"),
        ({"prevalence": [0.1, None, 0.5]}, "age 70 is missing"),
        ({"prevalence": [0.1, "n/a", 0.5]}, "age 70 is 'n/a'"),
        ({"prevalence": [0.1, 0.2]}, "2 values, but there are 3 ages"),
        ({"prevalence": []}, "empty"),
        ({"prevalence": {70: 0.2, 80: 0.5}}, "start=70"),
        ({"prevalence": {"60-69": 0.1, "70-79": 0.2}}, r"at age 80\+ too"),
        ({"prevalence": {60: 0.1, 65: 0.2}}, "age 65, inside the table's interval 60"),
        ({"prevalence": pd.Series(ILL, index=[60, 60, 80])}, "60 appears twice"),
        ({"prevalence": {"a": ILL, "b": [0.1, 0.2, 0.7]}}, r"age 80\+ sum to 1.2"),
        ({"prevalence": {"healthy": ILL, "b": ILL}}, "age 60 sum to 0.2"),
        ({"prevalence": {"a": ILL, "b": [0.1]}}, "one value for each age"),
        ({"prevalence": ILL, "sample_size": [10, 0, 10]}, "size at age 70 is 0"),
        ({"prevalence": ILL, "sample_size": {60: 10, 80: 10}}, "each age group of the prevalence"),
        ({"prevalence": ILL, "deaths": [5, 0, 5]}, "count at age 70 is 0"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(msl.InputError, match=message):
        msl.sullivan(SMALL, **arguments)


def test_a_frame_is_not_a_table():
    with pytest.raises(msl.InputError, match="single_decrement"):
        msl.sullivan(SMALL.to_frame(), ILL)
