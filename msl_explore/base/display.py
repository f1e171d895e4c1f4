"""How results show themselves in a terminal and in a notebook."""

import math
from collections.abc import Callable
from html import escape
from typing import Any, TypeAlias

import pandas as pd

Part: TypeAlias = str | pd.DataFrame

_TINY = 5e-6  # smaller than this, five decimals would show a zero


def _column_format(column: pd.Series) -> Callable[[float], str] | None:
    """One number of decimals for a whole column: fewer for large values, more for small ones."""
    if not pd.api.types.is_float_dtype(column):
        return None
    sizes = column.abs()[lambda size: size.between(_TINY, math.inf, inclusive="left")]
    largest, smallest = (sizes.max(), sizes.min()) if len(sizes) else (1, 1)
    decimals = 0 if largest >= 10_000 else 1 if largest >= 1000 else 3 if largest > 1 else 4
    if largest < 0.1 or (largest < 10 and smallest < 0.01):
        decimals = 5
    return lambda value: (
        f"{value:.1e}" if decimals == 5 and 0 < abs(value) < _TINY else f"{value:z,.{decimals}f}"
    )


def _options(frame: pd.DataFrame) -> dict[str, Any]:
    return {"formatters": [_column_format(column) for _, column in frame.items()], "na_rep": ""}


def frame_text(frame: pd.DataFrame, most_rows: int | None = None) -> str:
    return str(frame.to_string(max_rows=most_rows, min_rows=12, **_options(frame)))


def _frame_html(frame: pd.DataFrame) -> str:
    html = str(frame.to_html(max_rows=25, border=0, **_options(frame)))
    # Jupyter puts a heading that spans several columns over the last, as if it were that one's.
    return html.replace(' halign="left">', ' style="text-align:center;border-bottom:1px solid">')


class Displayed:
    """Base of every result. A subclass lists its sentences and frames in `_parts`."""

    def _parts(self) -> list[Part]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join(
            part if isinstance(part, str) else frame_text(part, 25) + "\n" for part in self._parts()
        ).rstrip()

    def _repr_html_(self) -> str:
        body = "".join(
            f"<p>{escape(part)}</p>" if isinstance(part, str) else _frame_html(part)
            for part in self._parts()
        )
        # The classes keep MathJax away from dollar signs in state names.
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
