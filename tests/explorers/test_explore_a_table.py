"""`explore(table)` opens on that table, and its shown code gives what it shows."""

import pydoc

import numpy as np
import pytest
from pytest import approx

import msl_explore as msl
from msl_explore import datasets, explorers

EQUAL = {"non-union": 1000, "cohabitation": 1000, "marriage": 1000}


def moves_come_last(M, n):
    L = n[:, None, None] * np.eye(M.shape[-1])
    return np.eye(M.shape[-1]) - L @ M, L


def married_at_50():
    return msl.life_table(datasets.marriage(lifelong=True)).starting(50, {"married": 1})


TABLES = {
    "survivors at a later age": lambda: msl.life_table(datasets.diabetes()).starting(60),
    "married at 50": married_at_50,
    "series": lambda: msl.life_table(datasets.children(), "series", "marriage", terms=3),
    "mean duration": lambda: msl.life_table(datasets.hiv(), "mean-duration").starting(30),
    "own method": lambda: msl.life_table(datasets.children(), moves_come_last),
    "fitted": lambda: msl.life_table(datasets.disability_model(), start=70, radix="disabled"),
    "born": lambda: msl.duration_table(datasets.inertia(), "linear", "disabled", born=True),
    "long ill": lambda: msl.duration_table(datasets.inertia(), radix={("disabled", 3): 2}),
    "durations at a later age": lambda: msl.duration_table(datasets.inertia()).starting(10),
    "ordinary": lambda: datasets.world_life_table("Japan", 2020, "male").starting(65),
    "causes": datasets.danish_causes,
    "causes at a later age": lambda: datasets.danish_causes().starting(65),
}


@pytest.mark.parametrize("name", TABLES)
def test_it_opens_as_it_is(name):
    table = TABLES[name]()
    explorer = explorers.explore(table)
    assert explorer.result.tolist() == approx(table.expectancy_by_state().tolist(), rel=1e-12)
    for factor in (1, 2):
        explorer.set(**{next(iter(explorer.controls)): factor})
        names = {"moves_come_last": moves_come_last}
        exec(explorer.code, names)
        assert names["result"].tolist() == approx(explorer.result.tolist(), rel=1e-9)
        assert names["table"].ages[0] == table.ages[0]
    explorer.close()


@pytest.mark.parametrize(
    "table",
    [
        msl.single_decrement([60, 70, 80], mx=[0.02, 0.05, 0.2], ax="midpoint"),
        msl.single_decrement([0, 10, 20], qx=[0.1, 0.5, 1], ax=[2, 6, 3], end=30),
        msl.single_decrement([0, 10, 20], qx=[0.1, 0.5, 1], end=30),
        datasets.world_life_table("Japan", 1950, "male"),
    ],
    ids=["midpoint", "own ax", "dies out", "by sex"],
)
def test_an_ordinary_table_does_not_jump_when_its_slider_moves(table):
    explorer = explorers.explore(table, alive_to_dead=1.000001)
    assert 0 < table.expectancy() - explorer.result.item() < 1e-4
    explorer.set(alive_to_dead=3)
    names = {}
    exec(explorer.code, names)
    assert names["result"].item() == approx(explorer.result.item(), rel=1e-9)
    explorer.close()


def test_pallonis_table():
    explorer = explorers.explore(msl.life_table(datasets.children(), "linear", EQUAL))
    assert explorer.result.round(2).tolist() == [4.02, 2.73, 8.26]
    explorer.set(start="non-union", method="exponential")
    assert explorer.result.round(2).tolist() == [7.86, 2.47, 4.67]
    explorer.close()


@pytest.mark.parametrize("name", sorted(set(explorers.ALL) - {"explore", "workbench"}))
def test_help_names_the_controls(name):
    text = pydoc.render_doc(explorers.ALL[name], renderer=pydoc.plaintext)
    explorer = explorers.ALL[name]()
    assert [control for control in explorer.controls if f" {control} : " not in text] == []
    explorer.close()
