"""Lesson 12: the moves that happen between two visits."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from msl_explore import Histories, Rates, simulate
from msl_explore.base.arrays import Array
from msl_explore.engine.methods import exponential
from msl_explore.explorers._framework import ExplorerFunction, Scene, Settings, Stage
from msl_explore.explorers._framework.controls import slider
from msl_explore.explorers._framework.layers import Curve
from msl_explore.plots.style import INK, state_colours, tint

_PEOPLE, _YEARS = 7, 10
_GAPS = np.arange(1, 51) / 10


@ExplorerFunction
def hidden_moves() -> Scene[Any]:
    """Space the visits wider, and see how many moves a count of observed changes misses."""
    return _HiddenMoves()


class _Study(NamedTuple):
    lives: Histories
    shares: Array
    """The crude rate as a share of the true one, at each of `_GAPS`, and then at the chosen gap."""


def _rates(falling_ill: float, recovery: float) -> Rates:
    return Rates({("well", "ill"): falling_ill, ("ill", "well"): recovery}, [0], _YEARS)


@lru_cache(maxsize=1)
def _lives(falling_ill: float, recovery: float) -> Histories:
    return simulate(_rates(falling_ill, recovery), _PEOPLE, seed=1)


class _HiddenMoves(Scene[_Study]):
    title = "What visits miss (illustrative rates, no deaths)"

    def controls(self) -> dict[str, Any]:
        return {
            "gap": slider("Years between visits", 1.0, 0.2, 5.0, 0.1),
            "recovery": slider("Recovery rate", 0.5, 0.0, 2.0, 0.05),
            "falling_ill": slider("Rate of falling ill", 0.3, 0.05, 1.0, 0.05),
        }

    def compute(self, settings: Settings) -> _Study:
        rates, gaps = (settings.falling_ill, settings.recovery), np.append(_GAPS, settings.gap)
        P, _ = exponential(_rates(*rates).matrices.repeat(len(gaps), axis=0), gaps)
        return _Study(_lives(*rates), P[:, 0, 1] / gaps / settings.falling_ill)

    def draw(self, stage: Stage, model: _Study, settings: Settings) -> None:
        left, right = stage.figure.subplots(1, 2, width_ratios=[3, 2])
        colours = state_colours(["well", "ill"])
        spell: dict[str, Any] = {"lw": 11, "solid_capstyle": "butt", "ghost": False}
        self.spells = [
            stage.add(Curve(left, color=tint(c, 0.45), label=s, **spell))
            for s, c in colours.items()
        ]
        dot: dict[str, Any] = {"ls": "", "marker": "o", "ms": 7, "mec": INK, "mew": 0.8}
        self.visits = [
            stage.add(Curve(left, ghost=False, color=c, **dot)) for c in colours.values()
        ]
        left.set(xlim=(-0.2, _YEARS + 0.2), ylim=(_PEOPLE - 0.4, -0.6), yticks=[])
        left.set(xlabel="Years in the study", ylabel="Person", title="Seven lives")
        self.curve = stage.add(Curve(right, color=INK))
        self.point = stage.add(Curve(right, color=INK, **dot))
        right.set(xlim=(0, 5.15), ylim=(0, 100), xlabel="Years between visits")
        right.set(ylabel="% of the true rate", title="Crude rate of falling ill")
        visit = Line2D([], [], color="white", label="visit", **dot)
        stage.legend(*(layer.line for layer in self.spells), visit)

    def update(self, model: _Study, settings: Settings) -> None:
        lives, times = model.lives, np.arange(0, _YEARS + 1e-9, settings.gap)
        # A visit at the very end still belongs to the last spell.
        early = np.minimum(times, _YEARS - 1e-9)
        spell, visit = np.nonzero((lives.start[:, None] <= early) & (early < lives.stop[:, None]))
        for state, (line, dots) in enumerate(zip(self.spells, self.visits, strict=True)):
            here = lives.origin == state
            ends = np.column_stack([lives.start, lives.stop, np.nan * lives.stop])[here]
            line.show(ends.ravel(), lives.person[here].repeat(3))
            dots.show(times[visit[here[spell]]], lives.person[spell[here[spell]]])
        self.curve.show(np.append(0, _GAPS), 100 * np.append(1, model.shares[:-1]))
        self.point.show([settings.gap], 100 * model.shares[-1:])

    def sentence(self, model: _Study, settings: Settings) -> str:
        share, gap = model.shares[-1], "year" if settings.gap == 1 else f"{settings.gap:g} years"
        return (
            f"With a visit every {gap}, counting changes in a very large panel gives a rate of "
            f"falling ill of {share * settings.falling_ill:.3f}: {share:.0%} of the true "
            f"{settings.falling_ill:g}."
        )

    def result(self, model: _Study, settings: Settings) -> pd.Series:
        true = settings.falling_ill
        return pd.Series({"true rate": true, "crude rate": model.shares[-1] * true})

    def code(self, settings: Settings) -> str:
        return f"""
            import pandas as pd

            import msl_explore as msl

            falling_ill, recovery, gap = {settings.falling_ill}, {settings.recovery}, {settings.gap}
            moves = {{("well", "ill"): falling_ill, ("ill", "well"): recovery}}
            rates = msl.Rates(moves, ages=[0], end={_YEARS})
            changed = msl.life_table(rates).probabilities(0, gap).loc["well", "ill"]
            result = pd.Series({{"true rate": falling_ill, "crude rate": changed / gap}})
            result
        """
