"""Key press to new picture in Chromium on JupyterLab: each explorer against a real interact."""

import statistics
import sys
import tempfile
from pathlib import Path

import nbformat
from support.browser import chromium_page, open_notebook, run_all

from msl_explore import explorers

# One pair at a time, swapped by a menu, so that every pair is measured on the same light page.
CELL = """
import sys, warnings
sys.path.insert(0, {tests!r})
import ipywidgets as widgets
import numpy as np
from IPython.display import Image, display
from msl_explore import explorers
from msl_explore.explorers._framework.png import encode_png
from support.timing import first_slider, inline_png, new_figure

def noise(shape):
    return np.random.default_rng().integers(256, size=shape, dtype=np.uint8)

def show(change):
    make = explorers.ALL.get(change.new, explorers.increment_decrement)
    twin = make()
    name, start = first_slider(twin)[0], twin._values()
    ours = make()
    if change.new == "nothing":  # the cost of Jupyter and the browser alone
        ours._refresh = lambda: setattr(ours.image, "value", encode_png(noise((10, 21, 4))))
    slider = twin.controls[name]
    slider.unobserve(twin._changed, names="value")

    def redraw(value):
        display(Image(inline_png(new_figure(twin._scene, start | {{name: value}})), width=756))

    ours.controls[name].add_class("ours-slider")
    slider.add_class("theirs-slider")
    ours.image.add_class("ours-picture")
    theirs = widgets.interactive(redraw, value=slider).add_class("theirs-picture")
    theirs.update()
    box.children = [choice, ours.widget, theirs, widgets.Label("ready: " + change.new)]

warnings.simplefilter("ignore")
choice = widgets.Dropdown(options=[*explorers.ALL, "nothing"], value=None).add_class("choice")
choice.observe(show, names="value")
box = widgets.VBox([choice])
box
"""

# Presses a key on the slider, and returns when a different picture has been decoded and painted.
PRESS = """async ([slider, picture, key]) => {
    const current = () => document.querySelector(picture), before = current().src;
    const changed = new Promise(done => {
        const watcher = new MutationObserver(() => {
            if (current() && current().src !== before) { watcher.disconnect(); done(true); }
        });
        watcher.observe(document.body, {subtree: true, childList: true, attributeFilter: ["src"]});
        setTimeout(done, 5000, false);
    });
    const started = performance.now();
    document.querySelector(slider).dispatchEvent(new KeyboardEvent("keydown", {key}));
    if (!await changed) return null;
    await current().decode();
    await new Promise(requestAnimationFrame);
    return performance.now() - started;
}"""
SIDES = [
    (".ours-slider .noUi-handle", "img.ours-picture"),
    (".theirs-slider .noUi-handle", ".theirs-picture img"),
]


def measure(page, name):
    page.locator(".choice select").select_option(name)
    page.get_by_text(f"ready: {name}", exact=True).wait_for()
    page.locator(SIDES[1][1]).wait_for()
    handle = page.locator(SIDES[0][0])
    keys = ["ArrowRight", "ArrowLeft"]
    if handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax"):
        keys.reverse()
    times = [[], []]
    for key in keys * 8:
        for side, taken in zip(SIDES, times, strict=True):
            page.wait_for_timeout(150)
            taken.append(page.evaluate(PRESS, [*side, key]))
    return [statistics.median(filter(None, taken)) for taken in times]


if __name__ == "__main__":
    names = [n for n in sys.argv[1:] or explorers.ALL if explorers.ALL[n]()._scene.button is None]
    cell = nbformat.v4.new_code_cell(CELL.format(tests=str(Path(__file__).parents[1])))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    ratios = []
    with tempfile.TemporaryDirectory() as folder, chromium_page(1024, 2000) as page:
        notebook = Path(folder, "pairs.ipynb")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), notebook)
        with open_notebook(page, notebook):
            run_all(page)
            print("| Explorer | Ours (ms) | interact (ms) | Ratio |\n|---|--:|--:|--:|")
            for name in names:
                ours, interact = measure(page, name)
                ratios.append(interact / ours)
                print(f"| `{name}` | {ours:.0f} | {interact:.0f} | {ratios[-1]:.1f} |", flush=True)
            print(f"\nA slider that draws nothing: {measure(page, 'nothing')[0]:.0f} ms")
    print(f"Median ratio {statistics.median(ratios):.1f}, lowest {min(ratios):.1f}")
