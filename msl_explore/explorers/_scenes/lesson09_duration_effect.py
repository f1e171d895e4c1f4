"""Lesson 09: the same mean stay, with and without a memory."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from msl_explore import DurationTable, duration_table
from msl_explore.datasets import duration_scenario
from msl_explore.datasets.duration_models import SCENARIOS, SHAPES
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import menu, slider
from msl_explore.explorers._framework.layers import Curve
from msl_explore.plots.style import INK, state_colours

_YEARS = 25
# Two titles, and the tops of the axes of rates and of shares.
_LOOKS = {
    "hiv": ("Not yet AIDS", "HIV without AIDS", 0.95, 30),
    "migration": ("Still abroad", "Living abroad", 0.95, 30),
    "divorce": ("Still married", "Married", 0.4, 100),
}


@ExplorerFunction
def duration_effect() -> Scene[Any]:
    """Bend the rate of leaving a state while the mean stay holds still, and see what changes."""
    return _DurationEffect()


class _DurationEffect(Scene[DurationTable]):
    title = "The same mean stay, with and without memory (illustrative)"
    redraws = ("scenario",)

    def controls(self) -> dict[str, Any]:
        scenarios = {"HIV incubation": "hiv", "Return migration": "migration", "Divorce": "divorce"}
        return {
            "strength": slider("Strength of the effect", 1.0, 0.0, 2.0, 0.1),
            "shape": menu("Shape", {"usual for the scenario": "typical"} | {s: s for s in SHAPES}),
            "scenario": menu("Scenario", scenarios),
        }

    def compute(self, settings: Settings) -> DurationTable:
        rates = duration_scenario(settings.scenario, _shape(settings), settings.strength)
        return duration_table(rates, born=True)

    def draw(self, stage: Stage, model: DurationTable, settings: Settings) -> None:
        staying, present, fastest, most = _LOOKS[settings.scenario]
        axes = rate, stay, cohort = stage.figure.subplots(1, 3)
        colour = state_colours(model.states)[model.live[1]]
        self.curves = [stage.add(Curve(ax, color=colour, label="with memory")) for ax in axes]
        for ax, line in zip(axes, _lines(_without_memory(settings.scenario)), strict=True):
            ax.plot(*line, "--", color=INK, lw=1.4, label="constant rate")
        for ax in (rate, stay):
            ax.set(xlim=(0, _YEARS), xlabel="Years since entry")
        rate.set(ylim=(0, fastest), title="Rate of leaving", ylabel="Moves per person-year")
        stay.set(ylim=(0, 101), title=staying, ylabel="Share of entrants (%)")
        cohort.set(xlim=(15, 65), ylim=(0, most), xlabel="Age (years)", xticks=[20, 40, 60])
        cohort.set(title=present, ylabel="Share of the cohort (%)")
        stage.legend()

    def update(self, model: DurationTable, settings: Settings) -> None:
        for curve, line in zip(self.curves, _lines(model), strict=True):
            curve.show(*line)

    def sentence(self, model: DurationTable, settings: Settings) -> str:
        tables = model, _without_memory(settings.scenario)
        ours, flat = (100 * (1 - table.retention(model.live[1]).to_numpy()) for table in tables)
        return (
            f"The mean stay is {SCENARIOS[settings.scenario].stay} years. {ours[2]:.0f}% "
            f"leave within 2 years and {ours[20]:.0f}% within 20; a constant rate gives "
            f"{flat[2]:.0f}% and {flat[20]:.0f}%."
        )

    def result(self, model: DurationTable, settings: Settings) -> pd.Series:
        return model.retention(model.live[1])

    def code(self, settings: Settings) -> str:
        model = f"{settings.scenario!r}, {_shape(settings)!r}, strength={settings.strength:g}"
        return f"""
            import msl_explore as msl

            rates = msl.datasets.duration_scenario({model})
            table = msl.duration_table(rates, born=True)
            result = table.retention({SCENARIOS[settings.scenario].states[1]!r})
            result
        """


def _shape(settings: Settings) -> str:
    return SCENARIOS[settings.scenario].shape if settings.shape == "typical" else settings.shape


@cache
def _without_memory(scenario: str) -> DurationTable:
    return duration_table(duration_scenario(scenario, strength=0))


def _lines(table: DurationTable) -> list[tuple[Any, Any]]:
    state, years = table.live[1], np.arange(_YEARS + 1)
    leaving = table.source.values[0, :, 1].sum(axis=1)
    return [
        (years + 0.5, leaving.take(years, mode="clip")),
        (years, 100 * table.retention(state).to_numpy()[years]),
        (table.grid.edges, 100 * table.survivors[state]),
    ]
