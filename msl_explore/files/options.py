"""What the user may settle about a file, and the record of what the reader settled itself."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from msl_explore.base.errors import InputError, unknown
from msl_explore.files.vocabulary import ROLES

KINDS = ("life table", "rates", "probabilities", "prevalence", "histories", "panel")
DATE_ORDERS = ("day-first", "month-first")
DECIMALS = {".": ".", "point": ".", ",": ",", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}


@dataclass(frozen=True)
class Options:
    """The overrides of `read_file`, which documents them. None leaves it to the reader."""

    kind: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    end: float | None = None
    open_age: float | None = None
    per: float | None = None
    decimal: str | None = None
    dates: str | None = None
    repair_ages: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    header: int | None = None
    dated: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name, allowed in (("kind", KINDS), ("dates", DATE_ORDERS), ("decimal", DECIMALS)):
            if getattr(self, name) not in (None, *allowed):
                raise unknown(name, getattr(self, name), allowed)
        if not isinstance(self.columns, Mapping):
            raise InputError(f"columns is {self.columns!r}. Write it as {{'age': 'My header'}}.")
        for role in self.columns:
            if role not in ROLES:
                raise unknown("role in columns", role, ROLES)
        for name in ("per", "end", "open_age"):
            value = getattr(self, name)
            if value is not None and not (hasattr(value, "__float__") and value >= 0):
                raise InputError(f"{name} is {value!r}. Give a number above zero.")
        if self.per in (0, math.inf):
            raise InputError(f"per is {self.per!r}. Give a number such as 1, 100 or 1000.")
        if self.header is not None and not (isinstance(self.header, int) and self.header >= 0):
            raise InputError(f"header is {self.header!r}. Give its line number, or 0 for none.")
        if self.delimiter not in (None, *DELIMITERS) and len(str(self.delimiter)) != 1:
            raise unknown("delimiter", self.delimiter, DELIMITERS)


@dataclass
class Report:
    """``facts`` say what the file is; ``notes`` say what was assumed, changed or left out."""

    facts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def option(name: str, value: object) -> str:
    """An option as it is written in Python and, in brackets, on the command line."""
    flag = "--" + name.replace("_", "-")
    if isinstance(value, dict):
        pairs = (f"{key}={item}" for key, item in value.items())
        typed = " ".join(f"{flag} {_quoted(pair)}" for pair in pairs)
    else:
        typed = flag if value is True else f"{flag} {_quoted(str(value))}"
    return f"{name}={value!r} ({typed})"


def _quoted(word: str) -> str:
    return f'"{word}"' if set(word) & set(" ()&;<>|'") else word
