"""What every explorer owes the student, at its start and at the ends of every control."""

import gc
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from ipywidgets import Widget
from matplotlib.artist import Artist
from matplotlib.text import Text
from PIL import Image

from msl_explore import MethodWarning, explorers
from msl_explore.explorers._framework.layers import Bars, Curve


@pytest.fixture(params=sorted(explorers.ALL), scope="module")
def built(request):
    explorer = explorers.ALL[request.param]()
    yield explorer
    explorer.close()


@pytest.fixture
def explorer(built):
    built.reset()
    return built


def extremes(control):
    if hasattr(control, "options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    if hasattr(control, "base"):
        return [control.base**control.min, control.base**control.max]
    if hasattr(control, "min"):
        return [control.min, control.max]
    return [False, True] if isinstance(control.value, bool) else []


def assert_code_gives_the_result(explorer):
    names = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MethodWarning)
        exec(explorer.code, names)
    same = pd.testing.assert_series_equal
    if isinstance(explorer.result, pd.DataFrame):
        same = pd.testing.assert_frame_equal
    same(names["result"], explorer.result, rtol=1e-9, atol=1e-12, check_names=False)


def assert_nothing_is_cut_off(explorer):
    figure = explorer.figure
    box = figure.get_tightbbox().transformed(figure.dpi_scale_trans)
    assert figure.bbox.padded(2).contains(*box.min), "something is cut off"
    assert figure.bbox.padded(2).contains(*box.max), "something is cut off"
    for layer in explorer._stage.layers:
        if isinstance(layer, Bars):
            low, high = sorted(layer.bars[0].axes.get_xlim())
            assert all(low - 1e-9 <= bar.get_width() <= high + 1e-9 for bar in layer.bars)
        if isinstance(layer, Curve) and layer.line.get_visible() and len(layer.line.get_ydata()):
            low, high = sorted(layer.line.axes.get_ylim())
            y = np.asarray(layer.line.get_ydata())
            assert np.mean((y < low - 1e-9) | (y > high + 1e-9)) <= 0.25, "a curve left its axes"


def assert_sound(explorer):
    assert not {"nan", "inf", "nan%"} & set(explorer.sentence.rstrip(".").split())
    if explorer.result is None:
        assert explorer.sentence.startswith("No result for this setting.")
    else:
        assert_code_gives_the_result(explorer)
        assert_nothing_is_cut_off(explorer)


def test_opens_on_a_labelled_picture(explorer):
    assert explorer.result is not None
    assert "Warning" not in explorer.sentence
    assert_sound(explorer)
    assert Image.open(io.BytesIO(explorer.image.value)).width <= 2 * 760
    assert explorer.figure.get_suptitle()
    assert any(ax.get_xlabel() for ax in explorer.figure.axes)
    texts = [text for text in explorer.figure.findobj(Text) if text.get_text()]
    assert min(text.get_fontsize() for text in texts) >= 9
    assert not any("$" in text.get_text() for text in texts), "labels are plain text"
    assert all(len(getattr(c, "description", "")) <= 26 for c in explorer.controls.values())


def test_every_control_at_its_ends(explorer):
    start = {name: control.value for name, control in explorer.controls.items()}
    for name, control in explorer.controls.items():
        for value in extremes(control):
            explorer.set(**start | {name: value})
            assert_sound(explorer)


@pytest.mark.parametrize("end", [0, -1])
def test_all_controls_at_one_end_together(explorer, end):
    ends = {name: extremes(control) for name, control in explorer.controls.items()}
    explorer.set(**{name: values[end] for name, values in ends.items() if values})
    if explorer.result is None:
        assert_sound(explorer)
    else:
        assert_code_gives_the_result(explorer)


def test_sliders_change_the_picture_but_not_the_axes(explorer):
    def axes():
        return [(a.get_xlim(), a.get_ylim(), a.get_position().bounds) for a in explorer.figure.axes]

    first, before, pictures = explorer.image.value, axes(), set()
    start = {name: control.value for name, control in explorer.controls.items()}
    for name, control in explorer.controls.items():
        if hasattr(control, "min") and name not in explorer._scene.redraws:
            explorer.set(
                **start | {name: next(v for v in extremes(control)[::-1] if v != start[name])}
            )
            pictures.add(explorer.image.value)
            assert axes() == before
    assert pictures - {first}
    explorer.reset()
    assert explorer.image.value == first


@pytest.fixture
def only_new_objects():
    """Hide what exists already from the collector, which would take seconds to walk through it."""
    gc.freeze()
    yield
    gc.unfreeze()


def test_using_the_controls_leaves_no_artists_or_widgets_behind(explorer, only_new_objects):
    def use_and_count():
        for name, control in explorer.controls.items():
            for value in extremes(control)[-1:]:
                explorer.set(**{name: value})
        explorer.reset()
        gc.collect()
        return sum(issubclass(type(each), Artist | Widget) for each in gc.get_objects())

    after_one_round = use_and_count()
    assert use_and_count() <= after_one_round
