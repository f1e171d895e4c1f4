"""From a path or from bytes to the one table that is to be read."""

import os
from itertools import islice
from pathlib import Path
from typing import Any

from msl_explore.base.arguments import kind_of
from msl_explore.base.errors import InputError, listed
from msl_explore.files import limits
from msl_explore.files.layout.finding import (
    HEAD_ROWS,
    FoundTable,
    Match,
    find_header,
    lay_out,
    rank,
)
from msl_explore.files.layout.selection import Selection
from msl_explore.files.options import DELIMITERS, Options, Report, option
from msl_explore.files.text.cells import Row
from msl_explore.files.text.decoding import decode
from msl_explore.files.text.delimited import ALIGNED, split
from msl_explore.files.text.workbook import Workbook, is_workbook

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_SEPARATORS[ALIGNED] = "runs of spaces"
_HEAD_CHARACTERS = 300_000

# Every file read so far, so that no export can replace the data it came from.
inputs: set[Path] = set()


def read_bytes(source: Any) -> bytes:
    data: bytes | bytearray | memoryview
    if isinstance(source, str | os.PathLike):
        data = _from_path(Path(source).expanduser())
    elif isinstance(source, bytes | bytearray | memoryview):
        data = source
    elif hasattr(source, "read"):
        read = source.read(limits.FILE_BYTES + 1)
        data = read.encode() if isinstance(read, str) else read
    else:
        raise InputError(
            f"Give a file's path, its bytes or an open file, not {kind_of(source)}. "
            "For a DataFrame, call Rates.from_frame or its like."
        )
    _check_size(len(data))
    return bytes(data)


def _from_path(path: Path) -> bytes:
    try:
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            inputs.add(path.resolve())
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        remedy = "Check its name and folder. To read text that you hold in a string, .encode() it"
        if "\n" not in str(path):
            remedy = "Check its name and folder"
        raise InputError(f"Cannot read {str(path)[:200]!r}: {error.strerror}. {remedy}.") from None


def _check_size(size: int) -> None:
    limits.check_limit(size, limits.FILE_BYTES, "bytes", "Keep only the rows and columns you need")


def find_table(data: bytes, options: Options, selection: Selection, report: Report) -> FoundTable:
    if is_workbook(data):
        return _in_workbook(Workbook(data), options, selection, report)
    text, encoding = decode(data, options.encoding, report)
    if not text.strip():
        raise InputError("The file is empty. Give one with a header and rows of data.")
    delimiter, match = _find_delimiter(text[:_HEAD_CHARACTERS], options)
    separator = _SEPARATORS.get(delimiter, repr(delimiter))
    report.facts.append(f"Text in {encoding}, separated by {separator}.")
    return lay_out(list(split(text, delimiter)), match.at, delimiter, options, report)


def _find_delimiter(head: str, options: Options) -> tuple[str, Match]:
    """The separator under which the header makes most sense."""
    given = options.delimiter
    found, faults = [], []
    for delimiter in [DELIMITERS.get(given, given)] if given else _SEPARATORS:
        rows: list[Row] = []
        try:
            rows.extend(islice(split(head, delimiter), HEAD_ROWS))
        except InputError as fault:
            faults.append(fault)
        if match := find_header(rows, options):
            found.append((delimiter, match))
    # Spaces split every title and header into words, so they get the last turn.
    marked = [pair for pair in found if pair[0].strip(" ") and pair[1].fits and pair[1].has_ages]
    if not found:
        raise faults[0] if faults else _no_table()
    return max(marked or found, key=lambda pair: rank(pair[1]))


def _in_workbook(
    book: Workbook, options: Options, selection: Selection, report: Report
) -> FoundTable:
    matches = {name: find_header(book.rows(name, HEAD_ROWS), options) for name in book.names}
    found = {name: match for name, match in matches.items() if match}
    if not found:
        raise _no_table(f" Its sheets are {listed(book.names)}.")
    likely = [name for name, match in found.items() if match.has_ages and match.fits]
    likely = [name for name in likely if found[name].roles > 1] or likely
    name = selection.choose("sheet", likely or list(found), any_key=True, others=list(found))
    report.facts.append(f"Workbook, sheet {name!r}.")
    return lay_out(book.rows(name), found[name].at, None, options, report)


def _no_table(more: str = "") -> InputError:
    return InputError(
        f"No table was found in the file.{more} It needs a header such as age,from,to,rate or "
        f"age,mx, with rows of data below. For a file with no header, give {option('header', 0)} "
        f"and {option('columns', {'age': 1, 'mx': 2})}."
    )
