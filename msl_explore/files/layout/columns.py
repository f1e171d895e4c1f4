"""Give each column its role, from its header, the rows around that, and the user's own word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from msl_explore.base.errors import unknown
from msl_explore.base.transitions import Transition
from msl_explore.files.layout.age_labels import is_age
from msl_explore.files.layout.headers import read_header, read_unit
from msl_explore.files.options import Options, Report
from msl_explore.files.text.cells import Cell, cell_text, is_missing
from msl_explore.files.text.numbers import looks_numeric
from msl_explore.files.vocabulary import DIMENSIONS, MEASURES, fold, lookup, words


@dataclass(frozen=True)
class Column:
    """A `Header` in its place. ``rest`` also holds the words above and below it."""

    at: int
    name: str
    role: str | None = None
    rest: tuple[str, ...] = ()
    per: float | None = None
    symbol: str = ""
    move: Transition | None = None
    numeric: bool = False
    chosen: bool = False

    @property
    def is_spare(self) -> bool:
        """Whether it holds numbers that its header does not explain, such as "Female" or "2020"."""
        unexplained = self.role in (None, "value") and not self.move and not self.chosen
        return self.numeric and unexplained and lookup(self.name, DIMENSIONS) is None


def position_of(name: str | int, names: Sequence[str]) -> int | None:
    """The column with this header, or else with this number, counting from 1."""
    for same in (str, fold):
        found = [at for at, text in enumerate(names) if text and same(text) == same(str(name))]
        if found and isinstance(name, str):
            return found[0]
    return int(name) - 1 if str(name).isdecimal() and 0 < int(name) <= len(names) else None


def name_columns(
    names: list[Cell],
    above: list[Cell],
    below: list[Cell],
    data: list[list[Cell]],
    options: Options,
    report: Report,
) -> list[Column]:
    """``above`` and ``below`` are the header's neighbours, and ``data`` a sample of the rows."""
    texts = [cell_text(name) for name in names]
    explained = any(read_header(text).role in MEASURES for text in texts)
    columns, over, left = [], "", ""
    for at, text in enumerate(texts):
        over = _text_at(above, at) or over  # a merged cell holds its text in the first column
        under = _text_at(below, at)
        left = text or (left if under else "")
        cells = [row[at] for row in data if at < len(row) and not is_missing(row[at])]
        numeric = any(map(looks_numeric, cells))
        column = _column(at, left, f"{over} {under}", under, numeric)
        if column.is_spare and not explained and at and _text_at(above, 0) != over:
            upper = _column(at, over, f"{text} {under}", under, numeric)
            column = replace(upper, name=column.name) if upper.role in MEASURES else column
        columns.append(column if numeric or text else Column(at, f"column {at + 1}"))
    columns = _apply_overrides(_tell_symbols_apart(columns), texts, options)
    return _with_ages(columns, data, report)


def _column(at: int, text: str, around: str, under: str, numeric: bool) -> Column:
    header = read_header(text)
    per = header.per or read_unit(under)[0]
    rest = (*words(around), *(header.rest if header.role else words(text)))
    name = text or f"column {at + 1}"
    return Column(at, name, header.role, rest, per, header.symbol, header.move, numeric)


def _text_at(cells: list[Cell], at: int) -> str:
    return cell_text(cells[at]) if at < len(cells) else ""


def _tell_symbols_apart(columns: list[Column]) -> list[Column]:
    """The same letter means different things in different company."""
    symbols = [re.sub(r"^[nN]?[\d_]*(?=[a-zA-Z][^a-zA-Z]*[xX])", "", c.symbol)[:1] for c in columns]
    letters = {letter.lower() for letter in symbols}
    roles = {column.role for column in columns}
    # An actuary's commutation columns: M(x) is no death rate there, and a(x) is an annuity.
    actuarial = {"q", "l", "d", "n"} <= letters and sum(s in ("d", "D") for s in symbols) > 1
    counts_only = "deaths" in roles and not roles & {"mx", "qx", "lx", "exposure"}
    result, seen = [], set()
    for column, letter in zip(columns, symbols, strict=True):
        role = column.role
        if actuarial and letter.lower() in ("m", "a", "n", "d"):
            role = None
        elif letter.lower() == "l":
            grouped = column.symbol[0] not in "lL"
            second = "l" not in symbols and column.rest in seen
            role = None if grouped or second or (letter == "L" and "l" in symbols) else role
            seen.add(column.rest)
        elif letter == "E" and counts_only:
            role = "exposure"
        result.append(replace(column, role=role))
    return result


def _apply_overrides(columns: list[Column], names: list[str], options: Options) -> list[Column]:
    for role, name in options.columns.items():
        columns = [replace(c, role=None) if c.role == role and not c.move else c for c in columns]
        several = role == "ignore" and position_of(name, names) is None
        for each in str(name).split(",") if several else [name]:
            at = position_of(each, names)
            if at is None:
                raise unknown("column", each, filter(None, names))
            given = None if role == "ignore" else role
            columns[at] = replace(columns[at], role=given, move=None, rest=(), chosen=True)
    return columns


def _with_ages(columns: list[Column], data: list[list[Cell]], report: Report) -> list[Column]:
    """Without a header that says "age", take a column of unmistakable labels such as 85+."""
    if any(column.role in ("age", "start", "time") for column in columns):
        return columns
    for column in columns[:10]:
        cells = [row[column.at] for row in data if column.at < len(row)]
        ages = [cell for cell in cells if is_age(cell)]
        free = column.role is None and not column.chosen
        if free and len(ages) > 0.8 * len(cells) and not all(map(looks_numeric, ages)):
            report.notes.append(f"No header says 'age', but {column.name!r} holds age labels.")
            return [replace(c, role="age", rest=()) if c is column else c for c in columns]
    return columns
