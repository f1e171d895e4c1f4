"""What the benchmarks of the explorers share."""

import io
import statistics
import time

import matplotlib as mpl

from msl_explore.explorers._framework.scene import Settings
from msl_explore.explorers._framework.stage import Stage
from msl_explore.plots.style import STYLE


def milliseconds(action, *arguments):
    started = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - started)


def side_by_side(actions, values):
    """Median milliseconds of each action, taking turns so that a busy moment hits them alike."""
    rounds = [[milliseconds(action, value) for action in actions] for value in values]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def slider_values(control):
    """Every value that a slider can take."""
    count = round((control.max - control.min) / control.step) + 1
    grid = [control.min + at * control.step for at in range(count)]
    return [control.base**value for value in grid] if hasattr(control, "base") else grid


def first_slider(explorer):
    """The name of the first slider that leaves the axes alone, and ten values near its start."""
    for name, control in explorer.controls.items():
        if hasattr(control, "min") and name not in explorer._scene.redraws:
            grid = slider_values(control)
            near = sorted(sorted(grid, key=lambda value: abs(value - control.value))[:6])
            return name, (near * 5)[:10]
    raise ValueError("no slider")


def new_figure(scene, values):
    """What a function under ``interact`` does on every move: compute, then draw from nothing."""
    settings, stage = Settings(**values), Stage(scene.size)
    model = scene.compute(settings)
    with mpl.rc_context(STYLE):
        stage.clear()
        scene.draw(stage, model, settings)
        stage.figure.suptitle(scene.title, x=0.01, ha="left")
        scene.update(model, settings)
    return stage.figure


def inline_png(figure):
    """Render a figure as the notebook's inline backend does."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=figure.dpi, bbox_inches="tight")
    return png.getvalue()
