"""The one error and the one warning that the package raises."""

import sys
import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the remedy."""


class MethodWarning(UserWarning):
    """A result that was computed as asked, but that should not be trusted without a look."""


def warn(message: str) -> None:
    """Give a `MethodWarning` that points at the user's line, however deep we are."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("msl_explore."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MethodWarning, stacklevel=level)


def listed(items: Iterable[object], most: int = 12) -> str:
    """Join items for a message, cutting a long list short."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def quoted(value: object) -> str:
    """A value as a message shows it. One that takes several lines, as a table does, by its type."""
    text = repr(value)
    return f"<{type(value).__name__}>" if "\n" in text else text


def check_mapping(values: object, example: str) -> None:
    """Refuse anything but a dict, or something that behaves like one."""
    if not hasattr(values, "items"):
        raise InputError(f"Expected a dict such as {example}, but got {quoted(values)}.")


def unknown(kind: str, name: object, choices: Iterable[object]) -> InputError:
    """The error for a name that is not among the choices, with the nearest one suggested."""
    options = list(choices)
    near = get_close_matches(str(name), [str(option) for option in options], n=1)
    guess = f" Did you mean {near[0]!r}?" if near and near[0] != name else ""
    return InputError(
        f"Unknown {kind} {quoted(name)}.{guess} Choose from: {listed(map(repr, options), 25)}."
    )
