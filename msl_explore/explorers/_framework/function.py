"""An explorer as users call it, with a `help` that lists its controls."""

import inspect
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, Self

from msl_explore.base.errors import listed
from msl_explore.explorers._framework.controls import choices_of, range_of
from msl_explore.explorers._framework.explorer import Explorer, close_widget
from msl_explore.explorers._framework.scene import Scene

_USAGE = """

Parameters
----------
*show : str
    The controls to show. By default, all.
**start
    Starting values, by the name of the control:

"""


class ExplorerFunction:
    """Turns a function that makes a `Scene` into one that opens it.

    It is an object, so that its help can wait until it is asked for: controls need their data.
    """

    def __init__(self, make_scene: Callable[[], Scene[Any]]) -> None:
        self.__wrapped__ = make_scene
        update_wrapper(self, make_scene, ("__module__", "__name__", "__qualname__"))
        self.__signature__ = inspect.signature(self.__call__)

    def __call__(self, *show: str, **start: Any) -> Explorer:
        return Explorer(self.__wrapped__(), show, **start)

    def __get__(self, *_: Any) -> Self:
        return self  # with this, `help` and Jupyter take it for a function

    def __reduce__(self) -> str:
        return self.__wrapped__.__name__

    @property
    def __doc__(self) -> str:  # type: ignore[override]
        lines = []
        for name, control in self.__wrapped__().controls().items():
            lines.append(f"    {name} : {_describe(getattr(control, 'slider', control))}")
            close_widget(control)
        return f"{inspect.getdoc(self.__wrapped__)}{_USAGE}" + "\n".join(lines)


def _describe(control: Any) -> str:
    allowed = choices_of(control)
    if allowed is not None:
        values = "one of " + listed(map(repr, allowed), 25)
    else:
        values = "from {:g} to {:g}".format(*range_of(control))
    return f"{control.description}; {values}; starts at {control.value!r}"
