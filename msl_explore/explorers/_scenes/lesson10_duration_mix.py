"""Lesson 10: one age-only table, and the many truths that could lie beneath it."""

from typing import Any

import numpy as np
import pandas as pd

from msl_explore import DurationTable, duration_table, life_table
from msl_explore.datasets import marriage_by_duration
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import slider
from msl_explore.explorers._framework.layers import Curve
from msl_explore.plots.style import BLUE, GREEN, INK, VERMILION

_DIVORCE, _AGE = ("married", "divorced"), 30


@ExplorerFunction
def duration_mix() -> Scene[Any]:
    """Hide a duration effect and a wedding boom in the same age-only rates, and see the error."""
    return _DurationMix()


class _DurationMix(Scene[DurationTable]):
    title = "What US divorce rates by age could be hiding (illustrative)"

    def __init__(self) -> None:
        self.rates = marriage_by_duration(4)
        self.age_only = life_table(self.rates.age_only(), "linear")
        self.by_age = self.rates.age_only()[_DIVORCE].to_numpy()[:, None]
        self.durations = self.rates.durations.to_numpy()
        self.exposure = duration_table(self.rates, "linear").person_years_by_duration()["married"]

    def controls(self) -> dict[str, Any]:
        return {
            "ratio": slider("Risk at 10 years ÷ at 0", 0.2, 0.1, 3.0, 0.1),
            "growth": slider("Trend in weddings, %", 10, -20, 20, 1),
        }

    def compute(self, settings: Settings) -> DurationTable:
        shape = settings.ratio ** (self.durations / 10)
        divorce = self.by_age * shape / (self._mix(settings) @ shape)[:, None]
        return duration_table(self.rates.replaced({_DIVORCE: divorce}), "linear")

    def draw(self, stage: Stage, model: DurationTable, settings: Settings) -> None:
        rate, mix, cohort = stage.figure.subplots(1, 3)
        flat: dict[str, Any] = {"color": INK, "lw": 1.4, "ls": "--", "label": "age only"}
        self.rate = stage.add(Curve(rate, color=VERMILION, label="age and duration"))
        rate.axhline(self.by_age[_AGE - 15, 0], **flat)
        rate.set(ylim=(0, 0.16), title=f"Divorce at age {_AGE}", ylabel="Divorces per person-year")
        self.in_data = stage.add(Curve(mix, ghost=False, color=GREEN, label="wives in the data"))
        self.in_table = stage.add(Curve(mix, ghost=False, color=BLUE, label="wives in the table"))
        mix.set(ylim=(0, 30), title=f"Wives at age {_AGE}", ylabel="Share of wives (%)")
        for ax in (rate, mix):
            ax.set(xlim=(0, 10), xlabel="Years married")
            ax.set_xticks([0, 5, 10], ["0", "5", "10+"])
        self.divorced = stage.add(Curve(cohort, color=VERMILION))
        cohort.plot(100 * self.age_only.survivors["divorced"], **flat)
        cohort.set(xlim=(15, 45), ylim=(0, 50), xlabel="Age (years)", xticks=[15, 25, 35, 45])
        cohort.set(title="Divorced", ylabel="Share of the cohort (%)")
        stage.legend(columns=3)

    def update(self, model: DurationTable, settings: Settings) -> None:
        wives = model.person_years_by_duration().to_numpy()[_AGE - 15]
        wives = wives.reshape(len(model.live), -1)[model.live.index("married")]
        self.rate.show(self.durations, model.source[_DIVORCE].to_numpy()[_AGE - 15])
        self.in_data.show(self.durations, 100 * self._mix(settings)[_AGE - 15])
        self.in_table.show(self.durations, 100 * wives / wives.sum())
        self.divorced.show(model.grid.edges, 100 * model.survivors["divorced"])

    def sentence(self, model: DurationTable, settings: Settings) -> str:
        true, ignoring = (t.person_years["divorced"].sum() for t in (model, self.age_only))
        return (
            f"Between 15 and 45 a woman can expect {true:.2f} years divorced. The age-only table "
            f"says {ignoring:.2f}, an error of {round(100 * (ignoring / true - 1), 1) + 0:+.1f}%."
        )

    def result(self, model: DurationTable, settings: Settings) -> pd.Series:
        return model.expectancy()

    def code(self, settings: Settings) -> str:
        return f"""
            import numpy as np

            import msl_explore as msl

            rates, divorce = msl.datasets.marriage_by_duration(4), {_DIVORCE}
            u = rates.durations.to_numpy()
            wives = msl.duration_table(rates, "linear").person_years_by_duration()["married"]
            exposure = wives.to_numpy() * np.exp({-settings.growth / 100:g} * u)
            shape = {settings.ratio:g} ** (u / 10)
            level = rates.age_only()[divorce] * exposure.sum(axis=1) / (exposure @ shape)
            rates = rates.replaced({{divorce: np.outer(level, shape)}})
            table = msl.duration_table(rates, "linear")
            result = table.expectancy()
            result
        """

    def _mix(self, settings: Settings) -> Any:
        """The share of wives at each duration, by age, in a population with this trend."""
        wives = self.exposure.to_numpy() * np.exp(-settings.growth / 100 * self.durations)
        return wives / wives.sum(axis=1, keepdims=True)
