"""A slider with a play button, which an Explorer can use as one control."""

import ipywidgets as widgets

from msl_explore.explorers._framework.controls import WIDE, slider


class Player(widgets.HBox, widgets.ValueWidget):  # type: ignore[misc]
    """Counts from 0 to ``high`` in whole steps, one every ``interval`` milliseconds."""

    def __init__(self, label: str, high: int, step: int, interval: int = 200) -> None:
        self.min, self.max, self.step = 0, high, step
        self.slider = slider(label, 0, 0, high, step)
        self.slider.layout.width = f"{WIDE}px"
        self.play = widgets.Play(0, min=0, max=high, step=step, interval=interval)
        layout = {"width": "744px", "max_width": "100%", "flex_flow": "row wrap"}
        super().__init__([self.slider, self.play], layout=layout)
        widgets.link((self.slider, "value"), (self.play, "value"))
        widgets.link((self.slider, "value"), (self, "value"))
