"""The two-state model's results, by name."""

from functools import cache
from typing import Any

import sympy as sp

from msl_explore.base.errors import InputError, unknown
from msl_explore.symbolic import _exponential, _linear
from msl_explore.symbolic._formula import Formula, Step, Steps, equal, equations
from msl_explore.symbolic._notation import (
    EXITS,
    RATES,
    D,
    Expr,
    latex,
    lettered,
    m12,
    m21,
    text,
    tidy,
)

_PSI = lettered("psi", r"\psi^{%s}", "ψ%s")
_FOR_EVER = "Some people never die at these rates, so they expect to live for ever."


def rate_matrix(*, deaths: bool = False) -> Formula:
    """M: each state's total rate of exit on the diagonal, and minus the rates of moving off it."""
    balance, flows = _linear.bookkeeping(deaths)
    steps = [
        Step("The end is the start, less exits, plus entries.", equations(balance | flows)),
        Step("Entry ij of M is the net loss of state j for each year lived in state i."),
    ]
    return Formula(lettered("M", "M^{%s}", "M%s"), _exponential.matrix(deaths), Steps(steps))


def probabilities(method: str = "exponential", *, deaths: bool = False) -> Formula:
    """P: the chance of being in state j after ``n`` years, for someone now in state i.

    Parameters
    ----------
    method : {"exponential", "linear"}
        The first solves the differential equations of constant rates. The second solves the
        accounting equations, and for n = 1 without deaths is Palloni's (2001) section 12.5.
    deaths : bool
        Whether each state has a death rate: the illness-death model with recovery.
    """
    if _is_linear(method):
        return _linear.solution(deaths)[0]
    return _exponential.probabilities(deaths)


def person_years(method: str = "exponential", *, deaths: bool = False) -> Formula:
    """L: the years lived in state j during the next ``n``, by someone now in state i.

    The parameters are those of `probabilities`.
    """
    if _is_linear(method):
        return _linear.solution(deaths)[1]
    return _exponential.person_years(deaths)


def long_run_share(*, deaths: bool = False) -> Formula:
    """π: the share of the living who are in state 2, after a long time at constant rates.

    The start is forgotten, provided that both states have, or get, some people.
    """
    return _exponential.long_run_share(deaths)


@cache
def expectancies() -> Formula:
    """ψ: the years still to be lived in state j by someone in state i, if rates never change.

    This is the open interval, ψ = M⁻¹ (Palloni 2001, equation 12.9). It needs deaths: without
    them life has no end, and `person_years` gives the expectancy over ``n`` years.
    """
    balance, flows = _linear.bookkeeping(deaths=True)
    nobody_left = [equal(0, rest.xreplace(flows)) for rest in balance.values()]
    solved = _linear.solve([each.rhs for each in nobody_left], _linear.lived)
    psi = _linear.per_starter(_linear.lived, solved)
    denominator = sp.denom(psi[0, 1])
    where = EXITS | {D: _linear.with_exits(denominator)}
    short = psi.applyfunc(lambda entry: _linear.with_exits(sp.cancel(entry * denominator)) / D)
    steps = [
        Step("The end is the start, less exits, plus entries.", equations(balance | flows)),
        Step("In an interval without end everybody dies, so nobody is left.", tuple(nobody_left)),
        Step(
            "Solve for the person-years, starting with one person in state i. No assumption about "
            "the shape of the curves is needed, so all methods agree.",
            (*map(equal, _PSI, short), *equations(where)),
        ),
    ]
    return Formula(_PSI, short, Steps(steps), where, psi, _FOR_EVER)


def derivative(rate: Any, *, deaths: bool = True) -> Formula:
    """How each conditional expectancy changes with one constant rate, in years per unit of it.

    Parameters
    ----------
    rate : {"m12", "m21", "m1d", "m2d"}, or that symbol
    deaths : bool
        With deaths this is the derivative of `expectancies`. Without, it is that of the
        expectancy over ``n`` years: `person_years` by the exponential method.
    """
    if str(rate) not in RATES:
        raise unknown("rate", rate, RATES)
    if not deaths and RATES[str(rate)] not in (m12, m21):
        raise InputError(f"Without deaths there is no {rate}. Leave deaths=True.")
    return _derivative(RATES[str(rate)], deaths)


@cache
def _derivative(rate: Expr, deaths: bool) -> Formula:
    years = expectancies() if deaths else person_years()
    regular = years._filled(years._regular, {}).diff(rate)
    if deaths:
        denominator = sp.denom(years._regular[0, 1])
        tops = (regular * denominator**2).applyfunc(lambda entry: tidy(sp.cancel(entry)))
        short = tops.subs({meaning: name for name, meaning in EXITS.items()}) / D**2
        regular = tops / denominator**2
    else:
        short = _exponential.slope_of_years(rate)
    top, plain = (r"\psi^{%s}", "ψ%s") if deaths else ("L^{%s}_x", "L%s")
    label = lettered(
        f"d{plain[0]}_d{rate}_",
        rf"\frac{{\partial {top}}}{{\partial {latex(rate)}}}",
        f"∂{plain}/∂{text(rate)}",
    )
    last = Step(
        f"Write out the abbreviations, and differentiate with respect to {text(rate)}.",
        tuple(map(equal, label, short)),
    )
    steps = Steps([*years.steps, last])
    return Formula(label, short, steps, years._where, regular, years._undefined, _whole=years)


def _is_linear(method: str) -> bool:
    if method not in ("exponential", "linear"):
        raise unknown("method", method, ["exponential", "linear"])
    return method == "linear"
