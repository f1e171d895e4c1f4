"""The life-course measures of five people, worked by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import msl_explore as msl

SPELLS = pd.DataFrame(
    [
        ("A", 0, 2, "well", "ill"),
        ("A", 2, 5, "ill", "well"),
        ("A", 5, 6, "well", "ill"),
        ("A", 6, 7, "ill", "dead"),
        ("B", 0, 4, "well", "dead"),
        ("C", 0, 3, "well", "ill"),
        ("C", 3, 9, "ill", "dead"),
        ("D", 0, 10, "well", "dead"),
        ("E", 0, 1, "ill", "dead"),
    ],
    columns=["id", "start", "stop", "from", "to"],
)


@pytest.fixture(params=[None, [0, 5, "8+"]], ids=["single years", "groups"])
def table(request):
    shuffled = SPELLS.sample(frac=1, random_state=1)
    return msl.observed_table(msl.Histories.from_frame(shuffled), request.param)


def test_entry(table):
    assert msl.lifetime_risk(table, "ill") == approx(3 / 5)
    assert msl.lifetime_risk(table, "ill", starting="well") == approx(2 / 4)
    assert msl.lifetime_risk(table, "ill", by=2.5) == approx(2 / 5)
    assert msl.lifetime_risk(table, "well", 4.5) == approx(2 / 3)
    entry = msl.first_entry(table, "ill")
    assert (entry.already, entry.mean_age) == approx((1 / 5, 2.5))


def test_stays(table):
    stays = msl.episodes(table, "ill")
    assert (stays.number, stays.mean_length) == approx((4 / 5, 11 / 4))
    assert stays.endings.loc["well", "mean_length"] == approx(3)
    assert stays.endings.loc["dead", "mean_length"] == approx(8 / 3)
    assert msl.episodes(table, "ill", first=True).mean_length == approx(10 / 3)
    assert msl.time_in_state(table, "ill").tolist() == approx([2.2, np.std([4, 0, 6, 0, 1])])


def test_timing(table):
    assert msl.mean_age_at_death(table) == approx(31 / 5)
    assert msl.mean_age_at_moves(table)["well", "ill"] == approx(11 / 3)
    assert msl.state_at_death(table).loc["ill"].tolist() == approx([3 / 5, 17 / 3])


def test_a_closed_table_cuts_stays_short():
    table = msl.observed_table(msl.Histories.from_frame(SPELLS), end=6.5)
    stays = msl.episodes(table, "ill")
    assert stays.years == approx((3 + 0.5 + 3.5 + 1) / 5)
    assert stays.endings.loc["cut short"].tolist() == approx([2 / 5, 2 / 4, 2])


def test_a_weight_of_two_is_two_people():
    weighted = SPELLS.assign(weight=1 + (SPELLS["id"] == "C"))
    table = msl.observed_table(msl.Histories.from_frame(weighted))
    assert msl.lifetime_risk(table, "ill") == approx(4 / 6)
    assert msl.time_in_state(table, "ill")["sd"] == approx(np.std([4, 0, 6, 6, 0, 1]))


def test_probabilities_and_a_later_start(table):
    assert table.probabilities(0, 5).loc["well", ["well", "ill", "dead"]].tolist() == approx(
        [2 / 4, 1 / 4, 1 / 4]
    )
    assert table.starting(5).expectancy().to_dict() == approx({"well": 6 / 3, "ill": 5 / 3})
    assert table.starting(5, "ill").expectancy().to_dict() == approx({"well": 0, "ill": 4})


def test_age_only_is_events_over_exposure():
    table = msl.observed_table(msl.Histories.from_frame(SPELLS), ["0+"]).age_only()
    assert table.source["well", "ill"][0] == approx(3 / 20)
    assert table.source["ill", "dead"][0] == approx(3 / 11)
    assert table.radix.to_dict() == {"well": 4, "ill": 1}


def test_a_state_that_nobody_left_stays_live():
    spells = [(1, 0, 2, "w", "i"), (1, 2, 6, "i", None), (2, 0, 3, "w", "dead")]
    histories = msl.Histories.from_frame(pd.DataFrame(spells, columns=SPELLS.columns))
    table = msl.observed_table(histories, [0], 6)
    for rates in (msl.grouped_rates(table, [0]), table.age_only().source):
        assert rates.live == ("w", "i")
        assert rates.matrix().to_numpy().tolist() == [[0.4, -0.2], [0, 0]]


@pytest.mark.parametrize("make", [msl.observed_table, msl.longitudinal_table])
def test_an_age_that_nobody_reaches(make):
    table = make(msl.Histories.from_frame(SPELLS), [0, 6, 12], 18)
    with pytest.raises(msl.InputError, match=r"alive at age 12\. Start at a younger age\.$"):
        table.starting(12)
