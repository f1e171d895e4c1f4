"""What one explorer has to say for itself. `Explorer` does the rest."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, Generic, TypeVar

import pandas as pd

from msl_explore import MethodWarning
from msl_explore.explorers._framework.stage import Stage

Model = TypeVar("Model")

# The controls' values, as attributes named after them.
Settings = SimpleNamespace


class Scene(ABC, Generic[Model]):
    """The controls, computation, picture and words of one explorer."""

    title: str
    size: tuple[float, float] = (8.4, 4.0)
    """Inches. 8.4 is as wide as fits JupyterLab in a 1,024-pixel window."""
    redraws: tuple[str, ...] = ()
    """Controls that change the axes, labels or legend, and so need `draw` again."""
    button: str | None = None
    """For costly work: the label of a button, which then does the computing."""
    progress: Callable[[float], None] = staticmethod(lambda share: None)
    """Call it from `compute`, with the share done, to move the button's progress bar."""

    @abstractmethod
    def controls(self) -> dict[str, Any]:
        """New widgets at their starting values, by name."""

    @abstractmethod
    def compute(self, settings: Settings) -> Model:
        """Call the library. An `InputError` or `MethodWarning` becomes a sentence."""

    @abstractmethod
    def draw(self, stage: Stage, model: Model, settings: Settings) -> None:
        """Make the axes, with fixed limits, the legend, and the layers that `update` moves."""

    @abstractmethod
    def update(self, model: Model, settings: Settings) -> None:
        """Give the layers their data. This runs on every frame."""

    @abstractmethod
    def sentence(self, model: Model, settings: Settings) -> str:
        """The result in words."""

    @abstractmethod
    def result(self, model: Model, settings: Settings) -> pd.Series | pd.DataFrame:
        """The numbers behind the picture."""

    @abstractmethod
    def code(self, settings: Settings) -> str:
        """A few lines that run on their own and leave those numbers in ``result``."""


@contextmanager
def expected_doubts() -> Iterator[None]:
    """Keep a `MethodWarning` out of the sentence, for a scene that explains it in its own words."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MethodWarning)
        yield
