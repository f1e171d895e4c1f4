"""The numbers that lesson 03 quotes, held against a plain numpy table."""

import numpy as np
import pytest
from support.prose import Lesson

from msl_explore import datasets, explorers, life_table

lesson = Lesson(3)

STATES = ["non-union", "cohabitation", "marriage"]
FLOWS = {"divorce": ("marriage", "non-union"), "wedding": ("cohabitation", "marriage")}


def by_hand(flow=None, factor=1, radix=(1 / 3, 1 / 3, 1 / 3)):
    l, years = np.array(radix), np.zeros(3)
    for _, rows in datasets.load("children_family_rates").groupby("age"):
        R = np.zeros((3, 3))
        for _, i, j, rate in rows.to_numpy():
            R[STATES.index(i), STATES.index(j)] = rate * (factor if (i, j) == flow else 1)
        M = np.diag(R.sum(axis=1)) - R
        L = np.linalg.solve((np.eye(3) + M / 2).T, l)
        l, years = l - L @ M, years + L
    return dict(zip(STATES, years, strict=True))


def scaled(control, factor):
    years = by_hand(FLOWS[control], factor)
    shown = explorers.increment_decrement(**{control: factor}).result
    assert shown.to_dict() == pytest.approx(years, abs=1e-10)
    return years


def test_scaled_rates():
    before, after = by_hand(), scaled("divorce", 2)
    lesson.quotes("a year of marriage: {} falls to {}", before["marriage"], after["marriage"])
    lesson.quotes("rises from {} to {} years", before["cohabitation"], after["cohabitation"])
    lesson.quotes("raises marriage to {} years", scaled("wedding", 2)["marriage"])
    lesson.quotes("does most, with {} years", scaled("divorce", 0)["marriage"])


def test_ending_divorce_does_most_and_the_method_little():
    flows = [(i, j) for i in STATES for j in STATES if i != j]
    assert max(flows, key=lambda flow: by_hand(flow, 0)["marriage"]) == ("marriage", "non-union")
    exponential = explorers.increment_decrement(method="exponential").result
    (bound,) = lesson.reads("by as much as {} years")
    assert exponential.to_dict() == pytest.approx(by_hand(), abs=bound)


def test_the_rates_that_are_named():
    rates = datasets.load("children_family_rates").set_index(["from", "to", "age"])["rate"]
    wedding, divorce = (rates.sort_index().loc[FLOWS[move]] for move in ("wedding", "divorce"))
    rate, years = wedding[0], lesson.reads("weddings for every {} years")[0]
    lesson.quotes("So {} means {} weddings", rate, rate * years)
    lesson.quotes("does not mean that {} of those infants", rate)
    lesson.quotes("The rate of {} has become", rate)
    lesson.quotes("The rate is small, about {} a year", divorce.mean())
    lesson.quotes("and so on to {}", wedding.index.max())


def test_unconditional_and_conditional():
    lesson.quotes("Our {} years is an", by_hand()["marriage"])
    lesson.quotes(r"last row of $\psi$: {}, {} and {}", *by_hand(radix=[0, 0, 1]).values())


def test_pallonis_probabilities():
    printed = datasets.load("palloni_table_12_2").set_index(["age", "from", "to"])["probability"]
    table = life_table(datasets.children(), "linear")
    ours = [table.probabilities(x, x + 1).loc[i, j] for x, i, j in printed.index]
    lesson.quotes("prints {} probabilities", len(printed))
    (bound,) = lesson.reads("All but one agree to within {}")
    ((age, origin, _),) = printed.index[(printed - ours).abs() > bound]
    lesson.quotes("The exception is at age {}", age)
    lesson.quotes("The printed row sums to {}", printed.sort_index().loc[age, origin].sum())
