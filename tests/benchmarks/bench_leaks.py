"""What 1,000 moves leave behind in each explorer. A leak of one object a move would show 1,000."""

import gc
import sys

import psutil
from matplotlib.figure import Figure
from support.timing import first_slider, slider_values

from msl_explore import explorers


def drag_and_count(control, moves):
    values = slider_values(control)
    for move in range(moves):
        control.value = values[move % len(values)]
    gc.collect()
    figures = sum(type(each) is Figure for each in gc.get_objects())
    return figures, sys.getallocatedblocks(), psutil.Process().memory_info().rss / 2**20


if __name__ == "__main__":
    print("| Explorer | Figures | Python objects | Resident MB |\n|---|--:|--:|--:|")
    for name in sys.argv[1:] or explorers.ALL:
        explorer = explorers.ALL[name]()
        if explorer._scene.button is None:
            control = explorer.controls[first_slider(explorer)[0]]
            before = drag_and_count(control, 400)  # matplotlib's bounded caches fill first
            after = drag_and_count(control, 1000)
            gained = (f"{now - then:+.0f}" for now, then in zip(after, before, strict=True))
            print(f"| `{name}` | {' | '.join(gained)} |", flush=True)
        explorer.close()
