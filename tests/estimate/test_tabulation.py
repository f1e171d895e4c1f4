"""From histories to counts: exact, pooled, by calendar year, and as an observed table."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import msl_explore as msl
from msl_explore.symbolic import allocation_weights

COLUMNS = ["id", "start", "stop", "from", "to"]
KEYS = ["age", "duration", "from", "to"]


def histories(*rows, **columns):
    return msl.Histories.from_frame(pd.DataFrame(rows, columns=COLUMNS).assign(**columns))


def square(frame, origin, column):
    rows = frame[frame["from"] == origin].drop_duplicates(["age", "duration"])
    return rows.pivot(index="age", columns="duration", values=column).sort_index(axis=1)


def one_marriage(**columns):
    return histories((1, 20, 20.25, "s", "m"), (1, 20.25, 22.5, "m", "d"), **columns)


def test_the_survey_spells_give_the_bundled_file(reference):
    spells = msl.Histories.from_frame(pd.read_csv(reference / "nsfg_spells.csv"))
    ours = msl.tabulate(spells, range(15, 45), by_duration=spells.live[1:], top=15)
    bundled = msl.datasets.load("us_marriage_by_duration")
    bundled["duration"] = bundled["duration"].str.rstrip("+").astype(float)
    ours, bundled = (
        f[f["exposure"] > 0].sort_values(KEYS, ignore_index=True) for f in (ours, bundled)
    )
    # The file has four decimals.
    pd.testing.assert_frame_equal(ours, bundled, check_dtype=False, rtol=0, atol=0.5001e-4)


def test_one_life_on_both_grids():
    frame = msl.tabulate(one_marriage(weight=2), by_duration=["m"])
    years = [[0.75, 0, 0], [0.25, 0.75, 0], [0, 0.25, 0.25]]
    assert_allclose(square(frame, "m", "exposure"), 2 * np.array(years))
    assert frame.query("events > 0").fillna(-9).iloc[:, [0, 1, 4, 6]].to_numpy().tolist() == [
        [20, -9, 2, 1],
        [22, 2, 2, 1],
    ]
    wolf = msl.tabulate(one_marriage(), by_duration=True, grid="birthday", top=1)
    assert_allclose(square(wolf, "m", "exposure"), np.diag([0.75, 1, 0.5]))
    assert_allclose(square(wolf, "m", "events"), np.diag([0, 0, 1]))


def test_late_entry_counts_duration_from_the_entry_into_the_state():
    frame = msl.tabulate(histories((1, 30.5, 31, "m", "d"), entered=26.75), by_duration=True)
    assert_allclose(frame["exposure"], [0, 0, 0, 0.25, 0.25])
    assert frame["events"].tolist() == [0, 0, 0, 0, 1]


def test_a_move_can_keep_the_clock():
    spells = histories((1, 0, 1.5, "a", "b"), (1, 1.5, 3, "b", "c"))
    frame = msl.tabulate(spells, by_duration=True, keeps_clock=[("a", "b")])
    assert_allclose(square(frame, "b", "exposure"), np.diag([0, 0.5, 1]))


@pytest.mark.parametrize(("ages", "end"), [([0, 5, 10], None), ([0, 1, 5], 40), ([0, 5], math.inf)])
def test_ages_keep_their_end_and_all_time_inside_is_counted(ages, end):
    rows = msl.datasets.load("icu_ventilation_spells")
    rates = msl.Rates.from_frame(msl.tabulate(msl.Histories.from_frame(rows), ages, end))
    assert rates.end == (end or 15)
    on = rows[rows["from"] == "ventilated"]
    inside = (on["stop"].clip(upper=rates.end) - on["start"]).clip(lower=0)
    assert rates.exposure["ventilated", "left unit"].sum() == inside.sum()
    moved = on["to"].notna() & (on["stop"] <= rates.end)
    assert rates.events["ventilated"].to_numpy().sum() == moved.sum()


@pytest.mark.parametrize("grid", ["square", "birthday"])
def test_durations_add_up_to_the_count_by_age(grid):
    spells = msl.Histories.from_frame(msl.datasets.load("icu_ventilation_spells"))
    ages = [0, 2, 4, "6+"]
    fine = msl.tabulate(spells, ages, by_duration=True, top=4, grid=grid)
    pd.testing.assert_frame_equal(msl.pool_cells(fine, durations=[]), msl.tabulate(spells, ages))
    assert msl.duration_table(msl.DurationRates.from_frame(fine, grid=grid)).end == math.inf


def test_a_state_that_nobody_leaves_is_pointed_out():
    with pytest.warns(msl.MethodWarning, match="Nobody was seen to leave 'b'"):
        msl.tabulate(histories((1, 0, 1, "a", "b"), (1, 1, 3, "b", None)))


def test_pooling_sums_like_pandas():
    cells = msl.datasets.load("us_marriage_by_duration")
    pooled = msl.pool_cells(cells, [15, 25, 30], [0, 1, 5]).set_index(KEYS).sort_index()
    durations = cells["duration"].str.rstrip("+").astype(float)
    rows = cells[(cells["age"] >= 30) & durations.between(1, 4) & (cells["to"] == "divorced_1")]
    assert_allclose(pooled.loc[("30-44", 1, "married_1", "divorced_1")], rows.iloc[:, 4:].sum())
    assert_allclose(pooled.sum(), cells.iloc[:, 4:].sum())
    assert len(pooled) == 3 + 8 * 9


@pytest.mark.parametrize(
    ("bands", "words"),
    [
        ({"ages": [20, 30]}, "first age band starts at 20, but the data at 15"),
        ({"ages": [15, 22.5]}, "No cell starts at age 22.5"),
        ({"ages": [15, 45]}, "after the last cell"),
        ({"durations": [0, 20]}, "after the last cell, 15"),
        ({"durations": [0, 5, 3]}, "upwards"),
        ({"ages": 5}, "List where each starts"),
    ],
)
def test_bad_bands_are_refused(bands, words):
    with pytest.raises(msl.InputError, match=words):
        msl.pool_cells(msl.datasets.load("us_marriage_by_duration"), **bands)


def in_1984(*states):
    """A woman aged 30 on 1 January, four years into her state; she ends the year in the last."""
    moves = zip(states, [*states[1:], None], strict=True)
    rows = [(1, 1984, 1984, *move, 1953, 1979 if move[0] == "a" else None) for move in moves]
    # Someone else leaves every state in an earlier year, so that each has rows.
    rows += [(s, 1970, 1971, s, "z", 1940, None) for s in states]
    frame = pd.DataFrame(rows, columns=[*COLUMNS, "born", "entered"])
    return msl.tabulate_years(frame, (1984, 1984))


@pytest.mark.parametrize(
    ("states", "state", "column", "printed"),
    [
        ("ab", "a", "events", [0.333, 0.167, 0.167, 0.333]),
        ("abc", "a", "events", [0.584, 0.166, 0.166, 0.084]),
        ("abc", "b", "events", [0.250, 0.750, 0, 0]),
        ("a", "a", "exposure", [0.333, 0.167, 0.167, 0.333]),
        ("ab", "a", "exposure", [0.292, 0.083, 0.083, 0.042]),
        ("ab", "b", "exposure", [0.125, 0.375, 0, 0]),
        ("abc", "a", "exposure", [0.235, 0.043, 0.043, 0.012]),
        ("abc", "b", "exposure", [0.167, 0.167, 0, 0]),
        ("abc", "c", "exposure", [0.056, 0.277, 0, 0]),
    ],
)
def test_calendar_years_follow_belangers_table_a1(states, state, column, printed):
    cells, d = square(in_1984(*states), state, column), 4 if state == "a" else 0
    assert_allclose(cells.loc[[30, 31], [d, d + 1]].T.to_numpy().ravel(), printed, atol=0.001)
    assert cells.to_numpy().sum() == pytest.approx(sum(printed), abs=0.001)


def test_calendar_years_come_close_to_exact_dates():
    rng, n = np.random.default_rng(1), 40_000
    born = rng.uniform(1950, 1960, n)
    wed = rng.uniform(1976, 1980, n)
    stop = np.minimum(1980 + rng.exponential(8, n), 1985)
    frame = pd.DataFrame({"id": range(n), "from": "m", "to": np.where(stop < 1985, "d", None)})
    exact = frame.assign(start=1980 - born, stop=stop - born, entered=wed - born)
    coarse = frame.assign(start=1980, stop=np.ceil(stop) - 1, entered=wed // 1, born=born // 1)
    truth = msl.tabulate(msl.Histories.from_frame(exact), by_duration=True).set_index(KEYS)
    ours = msl.tabulate_years(coarse).set_index(KEYS)
    assert ours["events"].sum() == pytest.approx(truth["events"].sum())
    # The birthdays and anniversaries of one cell's people are a random draw.
    assert ((ours - truth)["exposure"].abs() <= 3 * np.sqrt(ours["exposure"] + 1)).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stop": 1984.5}, "not a whole year"),
        ({"born": None}, "not a whole year"),
        ({"born": 1980}, "year of birth"),
        ({"stop": 1970}, "stop before start"),
    ],
)
def test_bad_calendar_years_are_refused(change, words):
    frame = pd.DataFrame([(1, 1980, 1984, "a", "b", 1950)], columns=[*COLUMNS, "born"])
    with pytest.raises(msl.InputError, match=words):
        msl.tabulate_years(frame.assign(**change))


TWO_PEOPLE = [
    (1, 0, 30, "unmarried", "married"),
    (1, 30, 80, "married", "dead"),
    (2, 0, 26, "unmarried", "married"),
    (2, 26, 40, "married", "unmarried"),
    (2, 40, 60, "unmarried", "dead"),
]


def test_two_people_give_70_38_and_32_years():
    table = msl.observed_table(histories(*TWO_PEOPLE))
    assert table.expectancy().to_dict() == {"unmarried": 38, "married": 32}
    assert "70.000" in repr(table)
    assert table.occupancy.loc[[0, 30, 60]].to_numpy().tolist() == [[2, 0, 0], [0, 2, 0], [0, 1, 1]]
    assert table.conditional_expectancy(28).to_numpy().tolist() == [[2, 50], [20, 12]]
    assert table.person_years.sum().tolist() == [76, 64]
    assert table.moves.sum()["unmarried", "married"] == 2


def test_an_observed_table_takes_weights_and_an_end():
    table = msl.observed_table(histories(*TWO_PEOPLE, weight=[3, 3, 1, 1, 1]), [0, 25], end=50)
    assert_allclose(table.expectancy(), [(3 * 30 + 36) / 4, (3 * 20 + 14) / 4])


def test_an_incomplete_cohort_is_refused():
    lost = histories(*TWO_PEOPLE, (3, 0, 50, "unmarried", None))
    with pytest.raises(msl.InputError, match="Person 3 is last seen, still alive, at 50"):
        msl.observed_table(lost)
    assert msl.observed_table(lost, end=50).expectancy().sum() == 50
    with pytest.raises(msl.InputError, match="Person 3 is first seen at 5"):
        msl.observed_table(histories(*TWO_PEOPLE, (3, 5, 50, "unmarried", "dead")))


@pytest.mark.parametrize("states", ["a", "ab", "abc", "abcde"])
def test_the_allocation_equals_the_weights_that_sympy_derives(states):
    frame, m = in_1984(*states), len(states) - 1
    weights = allocation_weights(m).xs(m, level="moves")
    for (column, which), exact in weights.iterrows():
        d = 4 if which == 1 else 0
        cells = square(frame, states[which - 1], column).loc[[30, 31], [d, d + 1]]
        assert_allclose(cells.T.to_numpy().ravel(), exact.astype(float), atol=1e-12)
    assert weights.loc["exposure"].to_numpy().sum() == 1
