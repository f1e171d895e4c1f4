"""Lesson 08: Preston and Campbell's result, that higher fertility does not mean taking over."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from msl_explore import LeslieModel, Rates, leslie_model, life_table
from msl_explore.base.arrays import Array
from msl_explore.datasets import two_regions, two_regions_fertility
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import slider
from msl_explore.explorers._framework.layers import Curve
from msl_explore.plots.style import BLUE, INK

_STARTS = (0.1, 0.5, 0.9)
_YEARS = 400


@ExplorerFunction
def differential_fertility() -> Scene[Any]:
    """Give one group more children, let some be born into the other, and find the lasting mix."""
    return _TwoGroups()


class _Mix(NamedTuple):
    paths: list[Array]
    final: pd.Series


class _TwoGroups(Scene[_Mix]):
    title = "Does the more fertile group take over? (illustrative groups)"

    def __init__(self) -> None:
        rates = two_regions()
        deaths = {(group, "dead"): rates["Slovenia", "dead"] for group in "AB"}
        self.table = life_table(Rates(deaths, rates.grid))
        self.fertility = two_regions_fertility()["Slovenia"]
        by_age = self.table.person_years["A"].to_numpy()
        self.starts = [np.outer(by_age, [share, 1 - share]) for share in _STARTS]

    def controls(self) -> dict[str, Any]:
        return {
            "advantage": slider("Fertility of A over B ×", 1.3, 1.0, 2.0, 0.05),
            "a_to_b": slider("A's children in B (%)", 30, 0, 100, 1),
            "b_to_a": slider("B's children in A (%)", 10, 0, 100, 1),
        }

    def compute(self, settings: Settings) -> _Mix:
        fertility = np.outer(self.fertility, [settings.advantage, 1])
        model = leslie_model(self.table, fertility, birth_states=_birth_states(settings))
        return _Mix([_share_in_a(model, start) for start in self.starts], model.structure.sum())

    def draw(self, stage: Stage, model: _Mix, settings: Settings) -> None:
        ax = stage.figure.subplots()
        self.curves = [stage.add(Curve(ax, color=BLUE, label="a population")) for _ in _STARTS]
        self.level = stage.add(Curve(ax, color=INK, ls="--", lw=1.4, label="stable share"))
        ax.set(xlim=(0, _YEARS), ylim=(-1, 101))
        ax.set(xlabel="Years from now", ylabel="Share in group A (%)")
        stage.legend()

    def update(self, model: _Mix, settings: Settings) -> None:
        for curve, path in zip(self.curves, model.paths, strict=True):
            curve.show(np.linspace(0, _YEARS, len(path)), 100 * path)
        self.level.show([0, _YEARS], [100 * model.final["A"]] * 2)

    def sentence(self, model: _Mix, settings: Settings) -> str:
        falling = sum(start > model.final["A"] + 5e-4 for start in _STARTS)
        return (
            f"Women in A have {settings.advantage:g} times the fertility of those in B. A's share "
            f"settles at {model.final['A']:.1%}, which for {falling} of the 3 starts is a fall."
        )

    def result(self, model: _Mix, settings: Settings) -> pd.Series:
        return model.final

    def code(self, settings: Settings) -> str:
        return f"""
            import msl_explore as msl

            rates = msl.datasets.two_regions()
            deaths = {{(group, "dead"): rates["Slovenia", "dead"] for group in "AB"}}
            table = msl.life_table(msl.Rates(deaths, rates.ages, end=rates.end))
            daughters = msl.datasets.two_regions_fertility()["Slovenia"]
            fertility = {{"A": {settings.advantage} * daughters, "B": daughters}}
            model = msl.leslie_model(table, fertility, birth_states={_birth_states(settings)})
            result = model.structure.sum()
            result
        """


def _share_in_a(model: LeslieModel, start: Array) -> Array:
    people = model.project(start, _YEARS).to_numpy().reshape(-1, *start.shape).sum(axis=1)
    return np.asarray(people[:, 0] / people.sum(axis=1))


def _birth_states(settings: Settings) -> dict[tuple[str, str], float]:
    return {("A", "B"): settings.a_to_b / 100, ("B", "A"): settings.b_to_a / 100}
