"""Lesson 14: from a file to a table and back to a file, with no Python."""

import base64
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from msl_explore import InputError, MethodWarning, Reading
from msl_explore.explorers._framework.explorer import WIDGET_VIEW, Explorer, close_widget
from msl_explore.explorers._workbench import pages
from msl_explore.explorers._workbench.explore import Scaling
from msl_explore.explorers._workbench.file_picker import FilePicker
from msl_explore.explorers._workbench.scalable import scalable
from msl_explore.files.templates import TEMPLATES, template
from msl_explore.files.writing import FIGURE_FORMATS, TABLE_FORMATS, as_frame, render

_WIDTH = 756
# The table on screen follows every slider, so it is kept to what a browser can take at that pace.
_MOST_CELLS = 4000
_WITHOUT_A_TABLE: dict[str, Any] = {
    "result": None,
    "figure": None,
    "image": None,
    "code": "",
    "controls": {},
}


def workbench(source: Any = None) -> "Workbench":
    """Upload your own file or pick an example, scale its rates, and download the results.

    Its controls are those of `explore`, for whichever file is open.

    Parameters
    ----------
    source : path or bytes, optional
        A file to start with.
    """
    return Workbench(source)


class _Watched(Explorer):
    """An explorer that reports each new result."""

    def __init__(self, scene: Scaling, changed: Callable[[Any], None]) -> None:
        self._report = changed
        super().__init__(scene)

    def _refresh(self) -> None:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the picture shows as much
            super()._refresh()
        self._report(self._model)


class Workbench:
    """A file picker above an `Explorer`, whose attributes and methods it offers as its own.

    Each new file or selection brings new ``controls``. While the file gives no table, there are
    none, ``result`` is None and ``sentence`` says why.

    Attributes
    ----------
    reading : Reading or None
    picker
        Holds the widgets ``upload`` and ``example``, and the dicts ``choices`` and ``options``.
    """

    def __init__(self, source: Any = None) -> None:
        self._explorer: Explorer | None = None
        self._table: Any = None
        self._fault = ""
        self.reading: Reading | None = None
        self.picker = FilePicker(self._read)
        self._report, self._diagram, self._numbers, self._links = (widgets.HTML() for _ in range(4))
        self._holder = widgets.Box()
        prepare = widgets.Button(description="Prepare downloads", layout={"width": "170px"})
        prepare.on_click(lambda _: self._offer_downloads())
        steps = [_heading("3. Scale a rate, or switch method"), self._holder, self._numbers]
        self._results = widgets.VBox([*steps, _heading("4. Take it away"), prepare, self._links])
        templates = {f"{name}.csv": template(name).read_bytes() for name in TEMPLATES}
        start = widgets.HTML(pages.links("Templates to fill in:", templates))
        first = [_heading("1. Choose a file"), self.picker.widget, start]
        second = [_heading("2. Check how it was read"), self._report, self._diagram]
        layout = {"max_width": f"{_WIDTH + 10}px"}
        self.widget = widgets.VBox([*first, *second, self._results], layout=layout)
        self.picker.open(source)

    def __getattr__(self, name: str) -> Any:
        if explorer := vars(self).get("_explorer"):
            return getattr(explorer, name)
        if name in ("set", "pin", "reset"):
            raise InputError(f"There is no table to {name}. {self._fault}")
        try:
            return (_WITHOUT_A_TABLE | {"sentence": vars(self).get("_fault")})[name]
        except KeyError:
            raise AttributeError(name) from None

    def load(self, source: Any, name: str | None = None) -> None:
        """Open a path, or bytes under a ``name``, as uploading does."""
        self.picker.open(source, name)

    def downloads(self) -> dict[str, bytes]:
        """The table, the figure and the code as they stand, by file name."""
        if self._table is None:
            raise InputError(f"There is nothing to download. {self.sentence}")
        stem = Path(self.picker.name).stem
        files = {f"{stem}_table.{end}": render(self._table, end) for end in TABLE_FORMATS}
        files |= {f"{stem}_figure.{end}": render(self.figure, end) for end in FIGURE_FORMATS}
        return files | {f"{stem}_code.py": self.code.encode()}

    def close(self) -> None:
        """Release the widgets, which the kernel would otherwise keep for good."""
        self._drop_explorer()
        close_widget(self.widget)

    def _drop_explorer(self) -> None:
        self._holder.children = ()
        if self._explorer:
            self._explorer.close()
        self._explorer, self._table = None, None

    def _read(self) -> None:
        self._drop_explorer()
        self.reading, self._diagram.value = None, ""
        self._fault = (
            "This file could not be shown. That is a fault in msl_explore: please report it."
        )
        caught: list[warnings.WarningMessage] = []
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", MethodWarning)
                self.reading, call = self.picker.read()
                self._explore(self.reading, call)
            self._fault = ""
        except InputError as error:
            hint = " These are under “Reading options”." if "(--" in str(error) else ""
            self._fault = f"{error}{hint}"
        finally:
            self._show_report([str(w.message) for w in caught if w.category is MethodWarning])

    def _explore(self, reading: Reading, call: str) -> None:
        if reading.kind in ("life table", "rates", "probabilities"):
            model, setup = scalable(reading.data), f"data = {call}.data"
        else:
            model, setup = scalable(reading.table()), f"data = {call}.table().source"
        self._diagram.value = pages.state_diagram(model)
        self._explorer = _Watched(Scaling(model, self.picker.name, setup), self._show_table)
        self._holder.children = [self._explorer.widget]

    def _show_report(self, doubts: list[str]) -> None:
        reading, text = self.reading, ""
        if reading:
            notes = [*reading.notes, *getattr(reading.data, "notes", ())]
            facts = [f"{self.picker.name}:", *reading.facts]
            text = pages.report(facts, notes, dict.fromkeys(doubts))
        self._report.value = text + (pages.fault(self._fault) if self._fault else "")
        self._results.layout.display = None if self._explorer else "none"

    def _show_table(self, table: Any) -> None:
        self._table, self._links.value = table, ""  # a link would hold the numbers of before
        if table is None:
            self._numbers.value = ""
            return
        frame = as_frame(table)
        rows = max(_MOST_CELLS // frame.shape[1], 1)
        more = [f"The first {rows} ages; the downloads have all."] if rows < len(frame) else []
        self._numbers.value = pages.table(frame.head(rows)) + pages.report(more, [], [])

    def _offer_downloads(self) -> None:
        try:
            self._links.value = pages.links("Click to save:", self.downloads())
        except InputError as error:
            self._links.value = pages.fault(str(error))

    def __repr__(self) -> str:
        return f"Workbench: {self.picker.name}\n{self.sentence}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and beside it a picture for readers who have no kernel."""
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        data = {WIDGET_VIEW: view, "text/plain": repr(self)}
        if self._explorer:
            data["image/png"] = base64.b64encode(self.image.value).decode()
        return data, {"image/png": {"width": _WIDTH}}


def _heading(text: str) -> Any:
    return widgets.HTML(pages.heading(text))
