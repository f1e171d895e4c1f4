"""Lesson 06: how many marriages, how long they last, and how they end."""

from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from msl_explore import Episodes, LifeTable, episodes, life_table
from msl_explore.datasets import marriage
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import checkbox, factor, slider
from msl_explore.explorers._framework.layers import Bars, Curve
from msl_explore.plots.style import state_colours

_FLOWS = {
    "divorce": [("married", "divorced")],
    "remarriage": [("divorced", "married"), ("widowed", "married")],
    "first_marriage": [("single", "married")],
    "widowhood": [("married", "widowed")],
}
_ENDINGS = {"divorced": "divorce", "widowed": "his death", "dead": "her death"}
_rates = cache(marriage)


@ExplorerFunction
def marriages() -> Scene[Any]:
    """Scale divorce or remarriage, and see how many marriages there are and how they end."""
    return _Marriages()


class _Lives(NamedTuple):
    table: LifeTable
    marriages: Episodes


class _Marriages(Scene[_Lives]):
    title = "US women's marriages (illustrative rates from age 45)"

    def controls(self) -> dict[str, Any]:
        return {
            "divorce": factor("Divorce"),
            "remarriage": factor("Remarriage"),
            "first_marriage": slider("First marriage ×", 1.0, 0.1, 3.0, 0.1),
            "widowhood": factor("Widowhood"),
            "first": checkbox("First marriages only"),
        }

    def compute(self, settings: Settings) -> _Lives:
        table = life_table(_rates(lifelong=True).scaled(_factors(settings)))
        return _Lives(table, episodes(table, "married", first=settings.first))

    def draw(self, stage: Stage, model: _Lives, settings: Settings) -> None:
        left, right = stage.figure.subplots(1, 2, width_ratios=[3, 2])
        colours = state_colours(model.table.states)
        self.curves = [stage.add(Curve(left, color=colours[s], label=s)) for s in model.table.live]
        left.set(xlim=(15, 100), ylim=(-1, 101), title="Where women are")
        left.set(xlabel="Age (years)", ylabel="Share of those born (%)")
        self.bars = stage.add(
            Bars(right, [colours[s] for s in _ENDINGS], list(_ENDINGS.values()), number="{:.0f}")
        )
        right.set(xlim=(0, 115), xticks=range(0, 101, 25), title="How marriages end")
        right.set(xlabel="Share of marriages (%)")
        stage.legend(columns=5)

    def update(self, model: _Lives, settings: Settings) -> None:
        for curve, share in zip(self.curves, model.table.survivors.to_numpy().T, strict=True):
            curve.show(model.table.ages, 100 * share)
        self.bars.show([100 * model.marriages.endings.at[s, "probability"] for s in _ENDINGS])

    def sentence(self, model: _Lives, settings: Settings) -> str:
        found, kind = model.marriages, "first marriages" if settings.first else "marriages"
        return (
            f"The average woman has {found.number:.2f} {kind} and spends {found.years:.1f} years "
            f"in them. They last {found.mean_length:.1f} years each, and "
            f"{found.endings.at['divorced', 'probability']:.0%} end in divorce."
        )

    def result(self, model: _Lives, settings: Settings) -> pd.DataFrame:
        return model.marriages.endings

    def code(self, settings: Settings) -> str:
        factors = _factors(settings)
        return f"""
            import msl_explore as msl

            rates = msl.datasets.marriage(lifelong=True){f".scaled({factors})" if factors else ""}
            marriages = msl.episodes(msl.life_table(rates), "married", first={settings.first})
            result = marriages.endings
            marriages
        """


def _factors(settings: Settings) -> dict[tuple[str, str], float]:
    factors = {flow: getattr(settings, name) for name, flows in _FLOWS.items() for flow in flows}
    return {flow: value for flow, value in factors.items() if value != 1}
