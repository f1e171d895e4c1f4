"""The box-and-arrow diagram of a model."""

import textwrap
from collections.abc import Mapping
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from msl_explore import InputError, LifeTable
from msl_explore.base.arguments import aliases, not_a_model
from msl_explore.base.transitions import Transition, Transitions
from msl_explore.plots.style import GREY, INK, new_axes, plain, state_colours, tint

Point = tuple[float, float]
_BEND = 0.115  # keeps the two arrows of a two-way flow apart


class Model(Protocol):
    """Anything with states and transitions, such as `Rates`."""

    states: tuple[str, ...]
    absorbing: tuple[str, ...]

    @property
    def transitions(self) -> tuple[Transition, ...]: ...


@aliases(rates="model")
def diagram(
    model: Model,
    age: float | None = None,
    ax: Axes | None = None,
    *,
    positions: Mapping[str, Point] | None = None,
) -> Axes:
    """Draw each state as a box and each transition as an arrow.

    Parameters
    ----------
    model : Rates, Probabilities, DurationRates, a fitted model, or LifeTable
    age : float, optional
        Write the values at this age on the arrows.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    positions : mapping of state to (x, y), optional
        By default the boxes form a ring, so that no arrow runs through a box.

    Examples
    --------
    >>> from msl_explore import datasets, plots
    >>> ax = plots.diagram(datasets.disability(), age=80)
    """
    if not hasattr(model, "transitions"):
        raise not_a_model(model, "plots.diagram")
    rates = model.source if isinstance(model, LifeTable) else model
    count = len(model.states)
    height = 1.5 if count == 2 else min(2.0 + 0.45 * count, 9)
    ax = new_axes(ax, (max(7.2, 1.5 * height), height))
    places = _ring(model.states) if positions is None else dict(positions)
    if missing := [state for state in model.states if state not in places]:
        raise InputError(f"positions has no place for {missing[0]!r}. Give (x, y) for every state.")
    colours = state_colours(model.states)
    boxes = {
        state: _box(ax, state, places[state], colours[state], state in model.absorbing)
        for state in model.states
    }
    moves = [pair for pair in model.transitions if pair[0] != pair[1]]
    for origin, destination in moves:
        bend = _BEND if (destination, origin) in moves else 0.0
        style = {
            "arrowstyle": "-|>",
            "mutation_scale": 18,
            "connectionstyle": f"arc3,rad={bend}",
            "patchA": boxes[origin].get_bbox_patch(),
            "patchB": boxes[destination].get_bbox_patch(),
            "shrinkA": 3,
            "shrinkB": 3,
            "linewidth": 1.1 if destination in model.absorbing and count > 4 else 1.8,
            "color": GREY if destination in model.absorbing else colours[origin],
        }
        ax.annotate("", places[destination], places[origin], arrowprops=style, zorder=4)
        if age is not None:
            value = _value(rates, (origin, destination), age)
            # Straight arrows cross near their middles, so their labels sit off-centre.
            along = 0.5 if bend else 0.65 if destination in model.absorbing else 0.38
            _label(ax, f"{value:.3g}", places[origin], places[destination], bend, along)
    points = np.array([places[state] for state in model.states], dtype=float)
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.where(high > low, (high - low) * [0.24, 0.16], 1)
    ax.set(xlim=(low[0] - margin[0], high[0] + margin[0]))
    ax.set(ylim=(low[1] - margin[1], high[1] + margin[1]))
    ax.set_axis_off()
    if age is not None:
        when = f" at age {age:g}" if isinstance(rates, Transitions) and len(rates.grid) > 1 else ""
        ax.set_title(f"{type(rates).__name__}{when}", loc="left")
    return ax


def _ring(states: tuple[str, ...]) -> dict[str, Point]:
    """Clockwise from the lower left, which leaves the last state (death) at the bottom."""
    if len(states) == 2:
        return {states[0]: (-1, 0), states[1]: (1, 0)}
    angles = -np.pi / 2 - 2 * np.pi * np.arange(1, len(states) + 1) / len(states)
    return {s: (np.cos(angle), np.sin(angle)) for s, angle in zip(states, angles, strict=True)}


def _box(ax: Axes, state: str, place: Point, colour: str, absorbing: bool) -> Text:
    shape = "square" if absorbing else "round"
    frame = {"boxstyle": f"{shape},pad=0.55", "fc": tint(colour), "ec": colour, "lw": 2}
    longest_word = max(map(len, str(state).split(" ")))
    label = plain(textwrap.fill(str(state), 18 if longest_word > 14 else 14))
    return ax.text(*place, label, ha="center", va="center", fontsize=12, color=INK, bbox=frame)


def _value(rates: Model, transition: Transition, age: float) -> float:
    if not isinstance(rates, Transitions):
        raise InputError("These moves do not have one rate at each age. Leave age out.")
    at = min(rates.grid.locate(age)[0], len(rates.grid) - 1)
    return float(rates[transition].iloc[at])


def _label(ax: Axes, text: str, start: Point, stop: Point, bend: float, along: float) -> None:
    """Put a value on its arrow. The bend is in screen units, so the place is found at draw time."""

    def on_arrow(_: object) -> Affine2D:
        a, b = ax.transData.transform([start, stop])
        sideways = 2 * along * (1 - along) * bend * np.array([b[1] - a[1], a[0] - b[0]])
        return Affine2D().translate(*(a + along * (b - a) + sideways))

    backing = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
    ax.annotate(
        text, (0, 0), xycoords=on_arrow, ha="center", va="center", bbox=backing, zorder=5
    ).set_in_layout(False)
