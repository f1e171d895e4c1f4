"""The numbers and claims of lesson 11 that no cell of it prints."""

import pytest
from support.cohorts import group_at
from support.prose import Lesson

import msl_explore as msl
from msl_explore import explorers

lesson = Lesson(11)


def counted(name, state, start):
    rows = list(msl.datasets.load(name).iloc[:, :5].itertuples(index=False))
    return len({row[0] for row in group_at(rows, state, start)})


def still_ventilated(start):
    explorer = explorers.prognosis(start=start)
    people = counted("icu_ventilation_spells", "ventilated", start)
    assert f"{people} patients" in explorer.sentence
    return explorer.result.loc[(start + 10, "ventilated"), "estimate"], people


def test_still_ventilated_ten_days_later():
    (first, many), (second, few) = still_ventilated(0), still_ventilated(20)
    lesson.quotes("The second: {} against {}", second, first)
    lesson.quotes("rests on {} patients and the second on {}", many, few)


def test_few_have_a_malignancy_at_five_years():
    explorer = explorers.prognosis(state="malignancy", start=5)
    people = counted("mgus_spells", "malignancy", 60)
    lesson.quotes("Only {} patients had a malignancy", people)
    assert f"{people} patients" in explorer.sentence
    assert "nobody was followed that far" in explorer.sentence
    explorer.set(estimator="markov")
    assert explorer.result.notna().all(axis=None)


def test_the_markov_error_is_a_bias_that_needs_inertia():
    explorer = explorers.inertia(strength=0.0)
    assert explorer.result.to_numpy() == pytest.approx(explorer.result["truth"], abs=0.05)
    for people in (2000, 5000):
        explorer.set(strength=0.3, people=people)
        truth, extended, markov = explorer.result
        assert extended == pytest.approx(truth, abs=0.03)
        assert 1.7 * truth < markov < 2 * truth


def test_losing_the_recovered_biases_the_landmark_estimate_too_but_less():
    rates = msl.datasets.inertia(0.3)
    frame = msl.simulate(rates, 100_000, stop=20, seed=2).to_frame()
    recovery = (frame["to"] == "well") & (frame["stop"] > 10) & (frame["id"] % 2 == 0)
    kept = frame[recovery.groupby(frame["id"]).cumsum() <= recovery]
    question = msl.Histories.from_frame(kept), "disabled", 10, [20]
    truth = msl.duration_table(rates).probabilities(10, 20).loc["disabled", "well"]
    extended = msl.extended_kaplan_meier(*question).intervals().loc[20, "well"]
    landmark = msl.aalen_johansen(*question, landmark=True).intervals().loc[20, "well"]
    assert landmark["upper"] < truth
    assert truth - landmark["estimate"] < (truth - extended["estimate"]) / 2


def test_the_sizes_of_the_cohorts():
    icu, mgus = map(msl.datasets.load, ("icu_ventilation_spells", "mgus_spells"))
    lesson.quotes("Only {} of those patients were censored", icu["to"].isna().sum())
    lesson.quotes("It follows {} Mayo Clinic patients", mgus["id"].nunique())


def test_the_rates_with_inertia():
    first, fall = lesson.reads("Recovery starts at {} a year, and falls by {}")
    recovery = msl.datasets.inertia(0.3)["disabled", "well"].iloc[0, :2]
    assert recovery.tolist() == pytest.approx([first, first * (1 - fall)])


def test_two_wrong_ways_to_count():
    people, dead, lost = 6, 2, 1
    lesson.quotes("as alive gives {} in {}", people - dead, people)
    lesson.quotes("Leaving B out gives {} in {}", people - dead - lost, people - lost)
