"""Lesson 11: prognostic charts of two real cohorts."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from msl_explore import Histories, Prognosis, aalen_johansen, extended_kaplan_meier
from msl_explore.datasets import load
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import menu, slider
from msl_explore.explorers._framework.layers import Band, Curve
from msl_explore.plots.cohorts import staircase
from msl_explore.plots.style import INK, state_colours


class _Cohort(NamedTuple):
    file: str
    unit: str


_AHEAD = 20
_ICU, _MGUS = _Cohort("icu_ventilation_spells", "day"), _Cohort("mgus_spells", "year")
_COHORTS = {"ventilated": _ICU, "unventilated": _ICU, "mgus": _MGUS, "malignancy": _MGUS}


@ExplorerFunction
def prognosis() -> Scene[Any]:
    """Choose a patient's state and a starting time, and read the chances of what comes next."""
    return _Prognosis()


class _Prognosis(Scene[Prognosis]):
    title = "What became of patients in the same state at the same time"
    size = (8.4, 4.6)
    redraws = ("state",)

    def controls(self) -> dict[str, Any]:
        groups = {
            "Intensive care: ventilated": "ventilated",
            "Intensive care: unventilated": "unventilated",
            "MGUS: no malignancy": "mgus",
            "MGUS: malignancy": "malignancy",
        }
        estimators = {
            "Extended Kaplan-Meier": "extended",
            "Aalen-Johansen": "markov",
            "Landmark Aalen-Johansen": "landmark",
        }
        return {
            "start": slider("Start (day or year)", 0, 0, 20, 1),
            "ahead": slider("Look ahead by", 10, 1, _AHEAD, 1),
            "state": menu("State at the start", groups),
            "estimator": menu("Estimator", estimators),
        }

    def compute(self, settings: Settings) -> Prognosis:
        spells, stop = _spells(_COHORTS[settings.state]), settings.start + settings.ahead
        question = spells, settings.state, settings.start, [stop]
        if settings.estimator == "extended":
            return extended_kaplan_meier(*question)
        return aalen_johansen(*question, landmark=settings.estimator == "landmark")

    def draw(self, stage: Stage, model: Prognosis, settings: Settings) -> None:
        top, bottom = stage.figure.subplots(2, 1, sharex=True, height_ratios=[7, 3])
        colours = state_colours(model.states)
        self.bands = [stage.add(Band(top, color=c, label=s)) for s, c in colours.items()]
        marker = Curve(top, ghost=False, color=INK, lw=1.2, zorder=4, label="look ahead")
        self.marker = stage.add(marker)
        top.set(xlim=(0, _AHEAD), ylim=(0, 100), ylabel="Probability (%)")
        self.at_risk = stage.add(Curve(bottom, color=INK, lw=1.6))
        bottom.set_yscale("symlog", linthresh=1, linscale=0.1)
        bottom.set_yticks([1, 10, 100, 1000], ["1", "10", "100", "1,000"])
        bottom.set(ylim=(0, 2500), ylabel="At risk", xticks=range(0, _AHEAD + 1, 5))
        bottom.set(xlabel=f"{_COHORTS[settings.state].unit.capitalize()}s after the start")
        stage.legend(columns=5)

    def update(self, model: Prognosis, settings: Settings) -> None:
        times, steps = staircase(model, min(model.start + _AHEAD, model.end))
        x, heights = times - model.start, 100 * steps.probabilities.to_numpy()
        tops = np.cumsum(heights, axis=1)
        for band, top, height in zip(self.bands, tops.T, heights.T, strict=True):
            band.show(x, (top - height).repeat(2), top.repeat(2))
        self.marker.show([settings.ahead] * 2, [0, 100])
        self.at_risk.show(x, steps.at_risk.to_numpy().sum(axis=1).repeat(2))

    def sentence(self, model: Prognosis, settings: Settings) -> str:
        unit, chances = _COHORTS[settings.state].unit, model.probabilities.iloc[0]
        now = f"From “{settings.state}” at {unit} {settings.start} ({model.people:,} patients used)"
        if chances.isna().any():
            return f"{now}, nobody was followed that far ahead."
        shares = ", ".join(f"{state} {chance:.1%}" for state, chance in chances.items())
        return f"{now}, the chances at {unit} {settings.start + settings.ahead} are: {shares}."

    def result(self, model: Prognosis, settings: Settings) -> pd.DataFrame:
        return model.intervals()

    def code(self, settings: Settings) -> str:
        cohort, stop = _COHORTS[settings.state], settings.start + settings.ahead
        call = "extended_kaplan_meier" if settings.estimator == "extended" else "aalen_johansen"
        question = f"{settings.state!r}, {settings.start}, [{stop}]"
        if settings.estimator == "landmark":
            question += ", landmark=True"
        convert = ""
        if cohort is _MGUS:
            convert = '\n            frame[["start", "stop"]] /= 12  # months to years'
        return f"""
            import msl_explore as msl

            frame = msl.datasets.load({cohort.file!r}){convert}
            spells = msl.Histories.from_frame(frame)
            result = msl.{call}(spells, {question}).intervals()
            result
        """


@cache
def _spells(cohort: _Cohort) -> Histories:
    frame = load(cohort.file)
    if cohort is _MGUS:
        frame[["start", "stop"]] /= 12
    return Histories.from_frame(frame)
