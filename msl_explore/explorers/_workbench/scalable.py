"""What `explore` can scale. Each kind of data builds its table, and writes the code that does."""

import math
import textwrap
from abc import ABC, abstractmethod
from itertools import pairwise
from typing import Any

import numpy as np

from msl_explore.base.ages import AgeGrid
from msl_explore.base.errors import InputError
from msl_explore.base.transitions import Transition
from msl_explore.duration.rates import DurationRates
from msl_explore.engine.methods import METHODS
from msl_explore.engine.probabilities import Probabilities
from msl_explore.engine.rates import Rates
from msl_explore.files.results import ALIVE, AX_RULES, build_table
from msl_explore.ordinary.single_decrement import SingleDecrementTable, single_decrement

Factors = dict[Transition, float]


class AnyModel(ABC):
    """The code that a model writes starts from a variable ``data``, and leaves ``result``."""

    methods: tuple[str, ...] = ()
    lowest_factor = 0.0
    scales = "rate"

    def __init__(self, data: Any) -> None:
        self.data, self.grid = data, data.grid
        self.live: tuple[str, ...] = getattr(data, "live", (ALIVE,))
        self.absorbing: tuple[str, ...] = getattr(data, "absorbing", ("dead",))
        self.states = self.live + self.absorbing
        moves = getattr(data, "transitions", [(ALIVE, "dead")])
        self.transitions: tuple[Transition, ...] = tuple((i, j) for i, j in moves if i != j)

    @abstractmethod
    def table(self, factors: Factors, method: str | None, start: str) -> Any: ...

    @abstractmethod
    def code(self, factors: Factors, method: str | None, start: str) -> str: ...

    @abstractmethod
    def literal(self) -> str:
        """An expression that makes the data anew."""


def model_of(data: Any) -> AnyModel:
    data = getattr(data, "source", data)
    kinds: dict[type, type[AnyModel]] = {
        Rates: _Rates,
        DurationRates: _DurationRates,
        Probabilities: _Probabilities,
        SingleDecrementTable: _Ordinary,
    }
    for kind, model in kinds.items():
        if isinstance(data, kind):
            return model(data)
    raise InputError(
        f"explore needs rates, probabilities or a life table, but got a {type(data).__name__}. "
        "For a file, pass msl.read_file(path).data, or open explorers.workbench(path)."
    )


class _Rates(AnyModel):
    methods = tuple(METHODS)
    builder = "life_table"

    def table(self, factors: Factors, method: str | None, start: str) -> Any:
        return build_table(self.data.scaled(factors) if factors else self.data, method, start)

    def code(self, factors: Factors, method: str | None, start: str) -> str:
        scaling = f"data = data.scaled({factors})\n" if factors else ""
        call = f"msl.{self.builder}(data, method={method!r}, radix={{{start!r}: 1}})"
        return f"{scaling}table = {call}\nresult = table.expectancy()"

    def literal(self) -> str:
        return f"msl.Rates(\n{_columns(self.data)}{_ages(self.grid)})"


class _DurationRates(_Rates):
    methods = ("exponential", "linear")
    builder = "duration_table"

    def literal(self) -> str:
        rest = f"    grid={self.data.layout!r},\n    keeps_clock={list(self.data.keeps_clock)},\n"
        return f"msl.DurationRates(\n{_columns(self.data)}{_ages(self.grid)}{rest})"


class _Probabilities(AnyModel):
    """A factor multiplies a move's odds against staying, so every row still sums to 1."""

    lowest_factor = 0.1
    scales = "odds"

    def table(self, factors: Factors, method: str | None, start: str) -> Any:
        data, place = self.data, self.states.index
        if factors:
            values = data.values.copy()
            for (i, j), factor in factors.items():
                values[:, place(i), place(j)] *= factor
            values /= values.sum(axis=2, keepdims=True)
            columns = {(i, j): values[:, place(i), place(j)] for i, j in data.transitions}
            data = Probabilities(columns, self.grid)
        return build_table(data, None, start)

    def code(self, factors: Factors, method: str | None, start: str) -> str:
        scaling = (
            f"factors = {factors}\n"
            "rows = data.to_frame()\n"
            'rows["probability"] *= [factors.get(m, 1) for m in zip(rows["from"], rows["to"])]\n'
            'totals = rows.groupby(["age", "from"], sort=False)["probability"].transform("sum")\n'
            'rows["probability"] /= totals\n'
            "data = msl.Probabilities.from_frame(rows, end=data.end)\n"
        )
        return (
            f"{scaling if factors else ''}table = msl.life_table(data, radix={{{start!r}: 1}})\n"
            "result = table.expectancy()"
        )

    def literal(self) -> str:
        return f"msl.Probabilities(\n{_columns(self.data)}{_ages(self.grid)})"


class _Ordinary(AnyModel):
    methods = ("default", *AX_RULES)
    lowest_factor = 0.1

    def table(self, factors: Factors, method: str | None, start: str) -> Any:
        factor, rule = factors.get(self.transitions[0], 1.0), AX_RULES.get(method or "")
        if factor == 1 and rule is None:
            return self.data
        return single_decrement(self.grid, mx=self.data["mx"] * factor, ax=rule)

    def code(self, factors: Factors, method: str | None, start: str) -> str:
        factor, rule = factors.get(self.transitions[0], 1.0), AX_RULES.get(method or "")
        table = f'msl.single_decrement(data.grid, mx=data["mx"] * {factor}, ax={rule!r})'
        return (
            f"table = {'data' if factor == 1 and rule is None else table}\n"
            f'result = pd.Series([table.expectancy()], pd.Index([{ALIVE!r}], name="state"))'
        )

    def literal(self) -> str:
        columns = "".join(f"    {name}={_numbers(self.data[name])},\n" for name in ("mx", "ax"))
        return f"msl.single_decrement(\n{columns}{_ages(self.grid)})"


def _columns(data: Any) -> str:
    lines = "".join(f"        {move}: {_numbers(data[move])},\n" for move in data.transitions)
    return f"    {{\n{lines}    }},\n"


def _ages(grid: AgeGrid) -> str:
    end = 'float("inf")' if math.isinf(grid.end) else repr(grid.end)
    widths = np.diff(grid.starts)
    ages: list[Any] = grid.index.tolist()
    if len(set(widths.round(9))) > 1:  # as ranges, a wider group is not taken for a lost row
        ages = [*(f"{a}-{b}" for a, b in pairwise(ages)), ages[-1]]
    return f"    ages={_wrapped(repr(ages))},\n    end={end},\n"


def _numbers(values: Any) -> str:
    return _wrapped(repr(np.asarray(values).tolist()))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 80, subsequent_indent=" " * 12, break_on_hyphens=False)
