"""Write docs/api.md and docs/data.md from the package: ``make docs``."""

import dataclasses
import importlib
import inspect
import re
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import msl_explore as msl
from msl_explore import LifeTable, datasets, explorers

DOCS = Path(__file__).parent.parent / "docs"
FIELD = "(field)"
OWN_CONTROLS = ("explore", "workbench")  # theirs are named after the user's states
MODULES = {
    "msl": "msl_explore",
    **{
        room: f"msl_explore.{room}"
        for room in ["datasets", "symbolic", "plots", "explorers", "exercises"]
    },
}
# The top level is long, so it is split by the room that each name comes from. First match wins.
TOPICS = {
    "Life tables": ("any_model", "engine", "ordinary.single", "ordinary.multiple"),
    "Choosing a method": ("analysis.method_choice",),
    "Life-course measures": ("analysis.life_course",),
    "Sullivan's method": ("analysis.health",),
    "Populations": ("analysis.populations",),
    "Duration": ("duration",),
    "Decompositions": ("ordinary.arriaga", "analysis.sensitivity"),
    "Histories, panels and simulation": ("estimate",),
    "Files": ("files",),
    "Errors": ("base.errors",),
}


def signature(function: Any) -> str:
    """The parameters as a caller writes them, without annotations."""
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def summary(thing: Any) -> str:
    text = (inspect.getdoc(thing) or "").partition("\n\n")[0]
    return " ".join(text.split()).replace("``", "`").replace("|", "\\|")


def made_by_users(cls: type) -> bool:
    """Most classes are results. Only those whose constructor is documented promise it."""
    return "Parameters\n---" in (inspect.getdoc(cls) or "") and cls.__name__ != "Exercise"


def attributes(cls: type) -> Iterator[str]:
    """Dataclass fields, and whatever its docstring or a parent's lists under "Attributes"."""
    if dataclasses.is_dataclass(cls):
        yield from (field.name for field in dataclasses.fields(cls))
    for each in cls.__mro__:
        text = inspect.cleandoc(each.__doc__ or "")
        section = text.partition("Attributes\n----------\n")[2].partition("\n\n")[0]
        for head in re.findall(r"^\w+(?:, \w+)*", section, re.MULTILINE):
            yield from head.split(", ")


def members(cls: type) -> Iterator[tuple[str, str]]:
    for name in dict.fromkeys(attributes(cls)):
        if name[0] != "_" and not isinstance(getattr(cls, name, None), property | cached_property):
            yield name, FIELD
    for name, member in inspect.getmembers(cls):
        getter = member.fget if isinstance(member, property) else getattr(member, "func", member)
        if not name.startswith("_") and getattr(getter, "__module__", "").startswith("msl_explore"):
            is_value = isinstance(member, property | cached_property)
            if is_value or inspect.isroutine(member):
                yield name + ("" if is_value else signature(member)), summary(member)


def public_names() -> Iterator[tuple[str, str, str]]:
    """Every public name as (section, how it is written, what it is)."""
    for prefix, module_name in MODULES.items():
        module = importlib.import_module(module_name)
        for name in sorted(module.__all__, key=lambda name: (not name.islower(), name)):
            thing = getattr(module, name)
            if inspect.ismodule(thing):
                continue
            section = _topic(thing) if prefix == "msl" else f"`{module_name}`"
            is_class = inspect.isclass(thing)
            is_called = (
                made_by_users(thing) if is_class else inspect.isroutine(inspect.unwrap(thing))
            )
            described = summary(thing) if is_class or is_called else ""
            yield section, f"{prefix}.{name}{signature(thing) if is_called else ''}", described
            if prefix == "explorers" and name in module.ALL and name not in OWN_CONTROLS:
                yield from ((section, f"{name}.{control}", FIELD) for control in controls(name))
            if is_class:
                yield from ((section, f"{name}.{call}", text) for call, text in members(thing))


@cache
def controls(name: str) -> list[str]:
    """An explorer's controls, whose names users pass as arguments."""
    explorer = explorers.ALL[name]()
    explorer.close()
    return list(explorer.controls)


def _parents(thing: Any) -> tuple[type, ...]:
    return thing.__mro__[1:] if inspect.isclass(thing) else ()


def _topic(thing: Any) -> str:
    room = thing.__module__.removeprefix("msl_explore.")
    for topic, rooms in TOPICS.items():
        if room.startswith(rooms):
            return topic
    raise LookupError(f"Add {room} to TOPICS")


def api_page() -> str:
    sections: dict[str, list[str]] = {topic: [] for topic in TOPICS}
    shared = set(members(LifeTable))
    heirs = [name for name in msl.__all__ if LifeTable in _parents(getattr(msl, name))]
    for section, call, text in public_names():
        rows = sections.setdefault(section, [])
        owner, _, member = call.partition(".")
        if owner in heirs and (member, text) in shared:
            continue
        if owner == "msl" and member in heirs:
            text += " It has all that a `LifeTable` has."
        if text == FIELD:  # these go in their owner's row, which is the last so far
            opening = " Controls: " if call[0].islower() else " Fields: "
            joint = ", " if opening in rows[-1] else opening
            rows[-1] = f"{rows[-1][:-2]}{joint}`{call.partition('.')[2]}` |"
        else:
            rows.append(f"| `{call}` | {text} |")
    head = (
        "# API reference\n\nWritten from the code by `make docs`. `help(name)` gives the "
        "parameters, attributes and formulas in full.\n\n```python\nimport msl_explore as msl\n"
        "from msl_explore import datasets, exercises, explorers, plots, symbolic\n```\n\n"
        "These names will keep working in later releases. Modules below them, and anything that "
        "starts with an underscore, may change. [Notation](notation.md#arguments) lists the other "
        "names that some arguments go by.\n"
    )
    tables = (
        f"\n## {name}\n\n| Name | What it is |\n|---|---|\n" + "\n".join(rows) + "\n"
        for name, rows in sections.items()
    )
    return head + "".join(tables)


def data_page() -> str:
    head = (
        "# Data and credits\n\nWritten from the code by `make docs`. In Python, "
        "`msl.datasets.load(name)` gives a file and `msl.datasets.describe(name)` its entry. "
        "The code is under the MIT licence; each data set keeps its own terms.\n\n"
        "The ready-made models are in the [API reference](api.md#msl_exploredatasets). Each "
        "says in its display or its `help` whether its rates are observed, published or "
        "illustrative.\n"
    )
    entries = (
        f"\n## `{name}`\n\n{row.title}.\n\n- **Source:** {row.producer}.\n"
        f"- **Terms:** {row.terms}.\n- **Units:** {row.units}.\n- **Caveats:** {row.caveats}.\n"
        for name, row in datasets.catalogue().iterrows()
    )
    return head + "".join(entries)


if __name__ == "__main__":
    (DOCS / "api.md").write_text(api_page(), encoding="utf-8")
    (DOCS / "data.md").write_text(data_page(), encoding="utf-8")
