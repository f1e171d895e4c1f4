"""Find the table among a file's rows: its header, its body, and the text around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from msl_explore.base.errors import InputError, listed
from msl_explore.files import limits
from msl_explore.files.layout.age_labels import is_age
from msl_explore.files.layout.columns import Column, name_columns, position_of
from msl_explore.files.layout.headers import read_header
from msl_explore.files.options import Options, Report, option
from msl_explore.files.text.cells import Cell, Row, cell_text, filled, is_missing
from msl_explore.files.text.dates import looks_like_date
from msl_explore.files.text.delimited import SPACES
from msl_explore.files.text.numbers import looks_numeric
from msl_explore.files.vocabulary import BY_AGE, MEASURES, TOTALS, fold

# The header must lie within this many rows of the top, not counting blank ones.
HEAD_ROWS = 200
_SURE_REMARK = re.compile(r"[#©]|(?:source|note|quelle|fuente|stand|page)s?\b|[^\d:]+:$", re.I)
_REMARK = re.compile(rf"{_SURE_REMARK.pattern}|[*†(]|[^\d:]+:", re.I)
_TIME_ROLES = ("age", "start", "time")


class Match(NamedTuple):
    """How well a row would serve as the header. Matches compare by quality."""

    fits: bool
    has_ages: bool
    roles: int
    early_data: int
    at: int


@dataclass(frozen=True)
class FoundTable:
    """Named columns over rows of data, all equally long. ``title`` is the text above."""

    columns: list[Column]
    rows: list[Row]
    title: str
    delimiter: str | None

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles and not column.move]

    def best_of(self, offers: Sequence[tuple[str, ...]]) -> tuple[str, ...] | None:
        """The first set of roles that is there: one the user named, or else one with numbers."""
        there = [roles for roles in offers if all(map(self.having, roles))]
        asked = [roles for roles in there if any(c.chosen for c in self.having(*roles))]
        full = [roles for roles in there if any(c.numeric for c in self.having(roles[0]))]
        return next(iter(asked or full or there), None)

    def cells(self, column: Column) -> list[Cell]:
        return [row.cells[column.at] for row in self.rows]

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]


def find_header(rows: Sequence[Row], options: Options) -> Match | None:
    """The row that names the most roles, and has data of its own width just below."""
    rows = rows[:HEAD_ROWS]
    if options.header == 0:
        return Match(True, False, len(rows[0].cells), 0, -1) if rows else None
    matches = []
    for at, (line, cells) in enumerate(rows):
        if (filled(cells) < 2 and cells[0] != "") or options.header not in (None, line):
            continue
        below = next((k for k, r in enumerate(rows[at + 1 : at + 8], at + 1) if _has_data(r)), None)
        if below is None or (options.header is None and _only_values(cells)):
            continue
        data, roles = rows[below].cells, _roles(cells[: limits.COLUMNS], options)
        timed = [k for k, role in roles.items() if role in _TIME_ROLES and k < len(data)]
        has_ages = any(_is_value(data[k]) for k in timed)
        fits = len(cells) == len(data) or _width(cells) == _width(data)
        if roles or options.header or fits:
            matches.append(
                Match(fits and bool(roles), has_ages, len({*roles.values()}), -below, at)
            )
    return max(matches, key=rank, default=None)


def rank(match: Match) -> tuple[object, ...]:
    """Points first, then the most roles, then the earliest data, then the row nearest to them."""
    points = 2 if match.fits else 0  # as wide as the data below it
    if match.has_ages:  # a column of ages or times is worth as much, if it is not the only role
        points += 2 if match.roles > 1 else 1
    return points, match.roles, match.early_data, match.at


def lay_out(
    rows: list[Row], at: int, delimiter: str | None, options: Options, report: Report
) -> FoundTable:
    """Cut the table out of the rows. ``delimiter`` is None for a workbook."""
    spaced, body = delimiter in SPACES, rows[at + 1 :]
    names: list[Cell] = rows[at].cells if at >= 0 else [""] * len(body[0].cells)
    width = len(names) if delimiter else max(len(row.cells) for row in rows[max(at, 0) :])
    limits.check_limit(width, limits.COLUMNS, "columns", "Keep only the columns you need")
    if spaced and all(
        r.cells[0] == str(k) and len(r.cells) == width + 1 for k, r in enumerate(body, 1)
    ):
        names, width = ["row", *names], width + 1  # R numbers its rows, under no header
    above = rows[at - 1].cells if at > 0 and not spaced else []
    below = [] if _has_data(body[0]) or spaced else body[0].cells
    data = [row.cells for row in body[: 5 * HEAD_ROWS] if _has_data(row)]
    columns = name_columns(_padded(names, width), above, below, data, options, report)
    title = " ".join(cell_text(cell) for row in rows[: max(at, 0)] for cell in row.cells if cell)
    kept, sections = _data_rows(body, names, columns, report)
    if not kept:
        raise InputError("The file has a header, but no rows of data below it.")
    for line, cells in kept:
        _check_length(line, cells, columns, spaced)
    table = FoundTable(
        columns, [Row(line, _padded(cells, width)) for line, cells in kept], title, delimiter
    )
    place = f"Header on line {rows[at].line}" if at >= 0 else "No header"
    report.facts.append(f"{place}; data on lines {kept[0].line} to {kept[-1].line}.")
    first = " ".join(map(cell_text, rows[at - 1].cells)).strip() if at > 0 else ""
    return _with_sections(table, [section or first or "first" for section in sections])


def _data_rows(
    body: list[Row], names: list[Cell], columns: list[Column], report: Report
) -> tuple[list[Row], list[str]]:
    """The rows of data, and for each the last line of text above it."""
    key = next((c.at for role in _TIME_ROLES for c in columns if c.role == role), None)
    measured = [c.at for c in columns if c.move or c.role in MEASURES]
    measured = measured or [c.at for c in columns if c.at != key]
    roles = {column.role for column in columns}
    people = "id" in roles and bool(roles & {"start", "state"}) and not roles & set(BY_AGE)
    kept, sections, section = [], [], ""
    totals: list[int] = []
    texts: list[int] = []
    for row in body:
        cells = row.cells
        label = cells[key] if key is not None and key < len(cells) else ""
        if cells == names:
            continue
        if _is_total(cells, label, people):
            totals.append(row.line)
        elif _is_person(cells, label, len(names)) if people else _is_data(cells, label, measured):
            kept.append(row)
            sections.append(section)
        else:
            texts.append(row.line)
            section = " ".join(cell_text(cell) for cell in cells if cell != "")
    if totals:
        report.notes.append(f"Totals and unknown ages were left out: line {listed(totals, 5)}.")
    if texts:
        report.facts.append(f"Text, not data: line {listed(texts, 5)}.")
    return kept, sections


def _is_data(cells: list[Cell], label: Cell, measured: list[int]) -> bool:
    """A doubtful row counts as data, so that it gives an error and is not lost."""
    values = [cells[k] for k in measured if k < len(cells)]
    if numbers := [cell_text(value) for value in values if looks_numeric(value)]:
        dated = all(re.fullmatch(r"(19|20)\d\d", number) for number in numbers)
        remark = _is_remark(cells) if dated else _SURE_REMARK.match(cell_text(cells[0]))
        return is_age(label) or not remark
    if not is_age(label) or _is_remark(cells):
        return False
    prose = " ".join(cell_text(cell) for cell in cells[1:] if not is_missing(cell))
    footnote = len(cell_text(cells[0])) == 1 and re.match(r"[^\W\d]+ [^\W\d]+", prose)
    return not (footnote and (filled(cells) == 2 or len(cells) > max(measured, default=0) + 1))


def _is_total(cells: list[Cell], label: Cell, people: bool) -> bool:
    """A first cell "Total" beside a proper age is a population, such as both sexes."""
    first, own = (
        isinstance(c, str) and c[:1] > "9" and fold(c) in TOTALS for c in (cells[0], label)
    )
    if people:
        return first
    return own or (first and (label == "" or (looks_numeric(label) and not is_age(label))))


def _is_person(cells: list[Cell], time: Cell, width: int) -> bool:
    if _is_remark(cells):
        return filled(cells) > 2 and _is_value(time)
    return filled(cells) > 2 or (filled(cells) == 2 and len(cells) == width) or _is_value(time)


def _is_remark(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and _REMARK.match(cells[0]) is not None


def _check_length(line: int, cells: list[Cell], columns: list[Column], spaced: bool) -> None:
    width = len(columns)
    if len(cells) > width and filled(cells[width:]):
        raise InputError(
            f"Line {line} has {_width(cells)} cells, but the header has {width}. A decimal comma, "
            "or a name that holds the separator, needs quotation marks around it. If the header "
            f"or separator was misjudged, give {option('header', 1)} or "
            f"{option('delimiter', 'semicolon')}."
        )
    if spaced and len(cells) < width - (columns[-1].role == "to"):
        raise InputError(
            f"Line {line} has {len(cells)} cells, but the header has {width}, and spaces do not "
            "show which is missing. Write a full stop for each missing value."
        )


def _with_sections(table: FoundTable, sections: list[str]) -> FoundTable:
    """Tables stacked under headings become one, with the heading as a column to select on."""
    if len(set(sections)) == 1:
        return table
    rows = [Row(r.line, [*r.cells, name]) for r, name in zip(table.rows, sections, strict=True)]
    return replace(
        table, columns=[*table.columns, Column(len(table.columns), "section")], rows=rows
    )


def _roles(cells: list[Cell], options: Options) -> dict[int, object]:
    texts = [cell_text(cell) for cell in cells]
    headers = {at: read_header(text) for at, text in enumerate(texts) if not _is_value(text)}
    roles: dict[int, object] = {k: h.move or h.role for k, h in headers.items() if h.move or h.role}
    for role, name in options.columns.items():
        if (at := position_of(name, texts)) is not None:
            roles[at] = role
    return roles


def _is_value(cell: Cell) -> bool:
    return looks_numeric(cell) or looks_like_date(cell) or is_age(cell)


def _has_data(row: Row) -> bool:
    return filled(row.cells) > 1 and any(map(_is_value, row.cells[: limits.COLUMNS]))


def _only_values(cells: list[Cell]) -> bool:
    return all(is_missing(cell) or _is_value(cell) for cell in cells[: limits.COLUMNS])


def _width(cells: list[Cell]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if cell != ""), default=0)


def _padded(cells: list[Cell], width: int) -> list[Cell]:
    return cells if len(cells) == width else [*cells, *[""] * (width - len(cells))][:width]
