"""A derived result: to read, to fill in, or to turn into a numpy function."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import sympy as sp

from msl_explore.base.errors import InputError, listed, unknown
from msl_explore.symbolic import _decay
from msl_explore.symbolic._notation import ARGUMENTS, Expr, latex, text


class Step(NamedTuple):
    """A sentence, and the equations that it leads to."""

    words: str
    equations: tuple[Expr, ...] = ()


class Steps(tuple[Step, ...]):
    """A derivation, which displays as numbered sentences and equations."""

    def __repr__(self) -> str:
        return "\n".join(
            "\n    ".join([f"{number}. {words}", *map(text, equations)])
            for number, (words, equations) in enumerate(self, start=1)
        )

    def _repr_markdown_(self) -> str:
        return "\n\n".join(
            f"**{number}.** {words}" + (f"\n\n$${_aligned(equations)}$$" if equations else "")
            for number, (words, equations) in enumerate(self, start=1)
        )


def equal(left: Expr, right: Expr) -> Expr:
    return sp.Eq(left, right, evaluate=False)


def equations(definitions: Mapping[Expr, Expr]) -> tuple[Expr, ...]:
    return tuple(equal(left, right) for left, right in definitions.items())


@dataclass(frozen=True, repr=False, eq=False)
class Formula:
    """A closed form with its derivation. In a notebook it displays as mathematics.

    Attributes
    ----------
    expr : sympy expression, matrix or condition
        The result in the rates and ``n`` alone, for more work in sympy.
    steps : tuple of (words, equations)
        How it was derived.
    arguments : tuple of str
        The names that `subs` and `function` take.
    """

    _label: Expr
    _short: Expr
    steps: Steps
    _where: Mapping[Expr, Expr] = field(default_factory=dict)
    """Abbreviations, each defined by earlier ones."""
    _regular: Expr = None
    """The same with no removable singularity, if ``_short`` has any."""
    _undefined: str = ""
    """What it means when even that has no value."""
    _whole: "Formula | None" = None

    @cached_property
    def expr(self) -> Expr:
        return self._filled(self._short, {})

    @cached_property
    def arguments(self) -> tuple[str, ...]:
        used = (self._whole or self).expr.free_symbols
        return tuple(symbol.name for symbol in ARGUMENTS if symbol in used)

    def entry(self, origin: int, destination: int) -> Self:
        """One entry of a matrix. The states are 1 and 2, so ``entry(1, 2)`` of P is p¹²."""
        if not self._is_matrix:
            raise InputError("This formula is not a matrix, so it has no entries. Use it whole.")
        for state in (origin, destination):
            if state not in (1, 2):
                raise unknown("state", state, (1, 2))
        at = int(origin) - 1, int(destination) - 1
        regular = None if self._regular is None else self._regular[at]
        return replace(
            self, _label=self._label[at], _short=self._short[at], _regular=regular, _whole=self
        )

    def latex(self) -> str:
        """LaTeX for a maths environment, abbreviations included. It needs amsmath."""
        lines = _aligned(self._lines())
        if not self._abbreviations():
            return lines
        where = _aligned(self._abbreviations())
        if len(self._lines()) == len(self._abbreviations()) == 1:
            return rf"{lines} \quad \text{{where}} \quad {where}"
        return rf"\begin{{gathered}} {lines} \\[1ex] \text{{where}} \\ {where} \end{{gathered}}"

    def text(self, **numbers: float) -> str:
        """Plain Unicode. With numbers, the working: only the abbreviations are worked out."""
        self._check_names(numbers)
        known = {a: _one_number(a.name, numbers[a.name]) for a in ARGUMENTS if a.name in numbers}
        instead, left = {symbol.name: f"{value:g}" for symbol, value in known.items()}, []
        for line in self._abbreviations():
            value = line.rhs.xreplace({k: sp.Float(v) for k, v in known.items()})
            if value.is_number and value.is_real:
                known[line.lhs], instead[line.lhs.name] = value, f"{float(value):.4g}"
            else:
                left.append(text(line, instead))
        lines = [text(line, instead) for line in self._lines()]
        return "\n".join([*lines, f"where {', '.join(left)}"] if left else lines)

    def subs(self, **values: Any) -> Expr:
        """Put numbers or sympy expressions in place of some letters, as in ``subs(m21=0, n=1)``.

        Whole numbers and fractions give an exact result. Where the formula reads 0/0 but has a
        limit, the result is that limit.
        """
        self._check_names(values)
        exact = {a: _exact(a.name, values[a.name]) for a in ARGUMENTS if a.name in values}
        result = self._filled(self._short, exact)
        if result.has(sp.nan, sp.zoo) and self._regular is not None:
            result = self._filled(self._regular, exact).replace(_decay.Decay, _decay.exactly)
        if result.has(sp.nan, sp.zoo):
            raise self._no_value(values)
        rounded = any(isinstance(value, float | np.floating) for value in values.values())
        return result.evalf() if rounded and hasattr(result, "evalf") else result

    def function(self) -> Callable[..., Any]:
        """A numpy function of `arguments`, by name or in that order, for numbers or arrays.

        Arrays are broadcast together, and a matrix takes the last two axes of the result. It
        keeps its digits at and near the points where the formula reads 0/0.
        """
        compiled, names = self._compiled, self.arguments

        def evaluate(*ordered: Any, **named: Any) -> Any:
            given = dict(zip(names, ordered, strict=False)) | named
            self._check_names(given)
            if len(given) != len(names) or len(ordered) + len(named) != len(names):
                raise InputError(f"Give each of {listed(names)} once.")
            arrays = _broadcast({name: _numbers(name, given[name]) for name in names})
            with np.errstate(all="ignore"):
                entries = np.broadcast_arrays(*compiled(*arrays), arrays[0])[:-1]
            result = np.stack(entries, axis=-1)
            result[result == 0] = 0  # never -0.0
            if not np.isfinite(result).all():
                at = tuple(np.argwhere(~np.isfinite(result))[0][:-1])
                raise self._no_value({k: f"{v[at]:g}" for k, v in zip(names, arrays, strict=True)})
            return result.reshape(arrays[0].shape + ((2, 2) if self._is_matrix else ()))[()]

        return evaluate

    @property
    def _is_matrix(self) -> bool:
        return isinstance(self._short, sp.MatrixBase)

    @cached_property
    def _compiled(self) -> Any:
        form = self._filled(self._short if self._regular is None else self._regular, {})
        symbols = [symbol for symbol in ARGUMENTS if symbol.name in self.arguments]
        modules = [{"Decay": _decay.numerically}, "numpy"]
        return sp.lambdify(symbols, list(form) if self._is_matrix else [form], modules, cse=True)

    def _filled(self, form: Expr, values: dict[Expr, Expr]) -> Expr:
        """``form`` with the abbreviations written out."""
        known = dict(values)
        for name, meaning in self._where.items():
            known[name] = meaning.xreplace(known)
            if meaning.is_Pow and (square := sp.sqrt(sp.factor(known[name] ** 2))).is_polynomial():
                known[name] = square  # only so does a zero eigenvalue come out as 0
        return form.xreplace(known)

    def _lines(self) -> list[Expr]:
        if self._is_matrix:
            return [equal(*sides) for sides in zip(self._label, self._short, strict=True)]
        if isinstance(self._short, sp.Or):
            return list(self._label)
        return [equal(self._label, self._short)]

    def _abbreviations(self) -> list[Expr]:
        needed, found = set(self._short.free_symbols), []
        for name, meaning in reversed(list(self._where.items())):
            if name in needed:
                needed |= meaning.free_symbols
                found.append(equal(name, meaning))
        return found[::-1]

    def _check_names(self, values: Iterable[str]) -> None:
        for name in values:
            if name in ("m1d", "m2d") and name not in self.arguments:
                raise InputError(f"This formula has no {name}. Ask for it with deaths=True.")
            if name not in self.arguments:
                raise unknown("argument", name, self.arguments)

    def _no_value(self, values: Mapping[str, Any]) -> InputError:
        point = listed(f"{name} = {value}" for name, value in values.items())
        why = self._undefined or "Check that the rates are per person-year."
        return InputError(f"The formula has no value at {point}. {why}")

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"


def _aligned(relations: Iterable[Expr]) -> str:
    rows = [
        f"{latex(each.lhs)} &{each.rel_op[0]} {latex(each.rhs)}"
        if each.is_Relational
        else r" &\iff ".join(latex(side) for side in each.args)
        for each in relations
    ]
    if len(rows) == 1:
        return rows[0].replace("&", "", 1)
    return r"\begin{aligned} " + r" \\[1ex] ".join(rows) + r" \end{aligned}"


def _numbers(name: str, value: Any) -> Any:
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {value!r}. Give a number, such as 0.1.") from None
    wrong = ~np.isfinite(numbers) | ((numbers < 0) & (name != "z"))
    if wrong.any():
        endless = " For an interval without end, use expectancies()." if name == "n" else ""
        raise InputError(
            f"{name} is {numbers[wrong].flat[0]:g}. Give a finite number, zero or more.{endless}"
        )
    return numbers


def _one_number(name: str, value: Any) -> float:
    if _numbers(name, value).ndim:
        raise InputError(f"Give one number for {name}. For arrays, use function().")
    return float(value)


def _broadcast(arrays: dict[str, Any]) -> Any:
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = listed(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"The shapes do not fit together: {shapes}. Make them equal.") from None


def _exact(name: str, value: Any) -> Expr:
    """Decimals become fractions, so that 0.1 + 0.2 equals 0.3 and a singular case is seen."""
    if isinstance(value, sp.Expr) and not value.is_number:
        return value
    number = _one_number(name, value)
    return sp.sympify(value) if isinstance(value, sp.Expr | Fraction) else sp.Rational(str(number))
