"""Lesson 08: the model without age forgets its start."""

from typing import Any, NamedTuple

import pandas as pd

from msl_explore import ageless_model
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import slider
from msl_explore.explorers._framework.layers import Curve
from msl_explore.plots.style import BLUE, INK

_STARTS = (10, 30, 50, 70, 90)
_YEARS = 150


@ExplorerFunction
def urban_rural() -> Scene[Any]:
    """Set migration and natural increase, and see five different starts reach one urban share."""
    return _UrbanRural()


class _Paths(NamedTuple):
    shares: list[pd.Series]
    equilibrium: pd.Series
    growth_rate: float


class _UrbanRural(Scene[_Paths]):
    title = "Five populations with the same rates (illustrative, per 1,000 a year)"

    def controls(self) -> dict[str, Any]:
        return {
            "to_town": slider("Rural → urban", 30, 0, 60, 1),
            "to_country": slider("Urban → rural", 10, 0, 60, 1),
            "rural_increase": slider("Rural natural increase", 30, -20, 60, 1),
            "urban_increase": slider("Urban natural increase", 20, -20, 60, 1),
        }

    def compute(self, settings: Settings) -> _Paths:
        model = ageless_model(*_rates(settings))
        starts = ({"urban": urban, "rural": 100 - urban} for urban in _STARTS)
        shares = [model.path(start, _YEARS, shares=True)["urban"] for start in starts]
        return _Paths(shares, model.equilibrium, model.growth_rate)

    def draw(self, stage: Stage, model: _Paths, settings: Settings) -> None:
        ax = stage.figure.subplots()
        self.curves = [stage.add(Curve(ax, color=BLUE, label="a population")) for _ in _STARTS]
        self.level = stage.add(Curve(ax, color=INK, ls="--", lw=1.4, label="equilibrium"))
        ax.set(xlim=(0, _YEARS), ylim=(-1, 101), xticks=range(0, _YEARS + 1, 25))
        ax.set(xlabel="Years from now", ylabel="Urban share (%)")
        stage.legend()

    def update(self, model: _Paths, settings: Settings) -> None:
        for curve, share in zip(self.curves, model.shares, strict=True):
            curve.show(share.index, 100 * share.to_numpy())
        self.level.show([0, _YEARS], [100 * model.equilibrium["urban"]] * 2)

    def sentence(self, model: _Paths, settings: Settings) -> str:
        gap = 100 * (model.shares[-1][50] - model.shares[0][50])
        return (
            f"Every start leads to {model.equilibrium['urban']:.1%} urban, and to a growth rate of "
            f"{1000 * model.growth_rate:z.1f} per 1,000. After 50 years the gap between the "
            f"outer two has gone from {_STARTS[-1] - _STARTS[0]} points to {gap:.1f}."
        )

    def result(self, model: _Paths, settings: Settings) -> pd.Series:
        return model.equilibrium

    def code(self, settings: Settings) -> str:
        moves, increase = _rates(settings)
        return f"""
            import msl_explore as msl

            moves = {moves}
            model = msl.ageless_model(moves, natural_increase={increase})
            path = model.path({{"urban": 50, "rural": 50}}, years={_YEARS}, shares=True)
            result = model.equilibrium
            result
        """


def _rates(settings: Settings) -> tuple[dict[tuple[str, str], float], dict[str, float]]:
    return (
        {
            ("urban", "rural"): settings.to_country / 1000,
            ("rural", "urban"): settings.to_town / 1000,
        },
        {"urban": settings.urban_increase / 1000, "rural": settings.rural_increase / 1000},
    )
