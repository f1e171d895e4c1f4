"""The sheets of an .xlsx workbook, as rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from msl_explore.base.errors import InputError
from msl_explore.files import limits
from msl_explore.files.text.cells import Cell, Percent, Row, clean, filled

_LAST_ROW = 1_048_576


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


class Workbook:
    """Reads a sheet only as far as it is asked to. Formulas give their stored values."""

    def __init__(self, data: bytes) -> None:
        import openpyxl

        with _explained():
            # zipfile never unpacks more than a member declares, so the declared sizes bind.
            size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
            remedy = "Copy the sheet you need to a new workbook, or save it as CSV"
            limits.check_limit(size, limits.UNPACKED_BYTES, "bytes when unpacked", remedy)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        self._sheets = {sheet.title: sheet for sheet in book.worksheets}
        self.names = list(self._sheets)

    def rows(self, name: str, most: int | None = None) -> list[Row]:
        sheet, count = self._sheets[name], 0
        sheet.reset_dimensions()  # some programs state them wrongly, which would lose rows
        rows: list[Row] = []
        with _explained():
            for line, found in enumerate(sheet.iter_rows(), 1):
                count += len(found)
                limits.check_limit(count, limits.CELLS, "cells or more", "Delete unused columns")
                limits.check_limit(line, _LAST_ROW, "rows or more", "Save the sheet again")
                cells = [_value(cell) for cell in found]
                if filled(cells):
                    while cells[-1] == "":
                        cells.pop()
                    rows.append(Row(line, cells))
                if len(rows) == most:
                    break
        return rows


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = cell.number_format or ""
        return Percent(value) if "%" in shown.split('"')[0].split("\\")[0] else float(value)
    return value if isinstance(value, datetime) else clean(str(value))


@contextmanager
def _explained() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and other things not read
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zip, XML or openpyxl
        raise InputError(
            "The file is a damaged workbook, or another kind of archive such as .zip or .ods "
            f"({type(error).__name__}). Open it, and save its table as .xlsx or .csv."
        ) from error
