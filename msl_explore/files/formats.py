"""A frame as CSV, xlsx or LaTeX, in which whatever a user named stays text."""

import csv
import io
import math
import re
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\, these two would be read as its arguments
    "*": "{*}",
    "→": r"$\rightarrow$",
    "\n": " ",
    "\r": " ",
}


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    """The header and the rows as plain Python values, with None for what is missing."""
    cells = frame.astype(object).where(frame.notna(), None)
    return [[str(name) for name in frame.columns], *cells.to_numpy().tolist()]


def flat(frame: pd.DataFrame) -> pd.DataFrame:
    """A frame as it goes on paper: one row of headers, and the index as its first columns."""
    if isinstance(frame.columns, pd.MultiIndex):
        joint = " -> " if list(frame.columns.names) == ["from", "to"] else " "
        frame = frame.set_axis([joint.join(map(str, key)) for key in frame.columns], axis=1)
    counts_rows = frame.index.names in ([None], ["line"]) and frame.index.dtype.kind == "i"
    frame = frame.reset_index(drop=counts_rows, allow_duplicates=True)
    return frame.rename_axis(columns=None)


def to_csv(frame: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe, dropped on reading."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in _rows(frame)
    )
    return text.getvalue()


def to_xlsx(sheets: dict[str, pd.DataFrame]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, frame in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        for at, row in enumerate(_rows(frame), 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(at, column)
                if value is None or (isinstance(value, int | float) and math.isfinite(value)):
                    cell.value = value
                else:
                    cell.value = _CONTROL.sub("\ufffd", str(value))
                    cell.data_type = "s"  # or "=1+1" would be stored as a formula
        for cell in sheet[1]:
            sheet.column_dimensions[cell.column_letter].width = min(
                max(len(cell.value) + 2, 12), 40
            )
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def to_latex(frame: pd.DataFrame) -> str:
    """A ``tabular`` that needs no package. Decimals suit each column's smallest value."""
    columns = [frame.iloc[:, at] for at in range(frame.shape[1])]
    decimals = [_decimals(column) for column in columns]
    sides = "".join("r" if column.dtype.kind in "fiu" else "l" for column in columns)
    head, *body = (
        " & ".join(_latex_cell(cell, places) for cell, places in zip(row, decimals, strict=True))
        + r" \\"
        for row in _rows(frame)
    )
    lines = [rf"\begin{{tabular}}{{{sides}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _decimals(column: pd.Series) -> int:
    sizes = column[column.abs() < math.inf].abs() if column.dtype.kind == "f" else pd.Series([0.0])
    if (sizes == sizes.round()).all():
        return 0
    for_smallest = min(2 - math.floor(math.log10(sizes[sizes > 0].min())), 6)
    return 0 if sizes.max() >= 1e4 else max(for_smallest, 2)


def _latex_cell(cell: Any, decimals: int) -> str:
    if isinstance(cell, float) and math.isinf(cell):
        return r"$\infty$" if cell > 0 else r"$-\infty$"
    if isinstance(cell, float) and (decimals or cell.is_integer() or abs(cell) >= 1e4):
        return f"{cell:.{decimals}f}".replace("-", "$-$")
    text = "" if cell is None else _CONTROL.sub("", str(cell)).replace(" -> ", " → ")
    return "".join(_LATEX.get(character, character) for character in text)
