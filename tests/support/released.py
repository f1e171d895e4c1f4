"""What is recorded of a release. The recorder and the tests look at the package in one way."""

import ast
import contextlib
import inspect
import io
import re
import warnings

import matplotlib.pyplot as plt

import msl_explore as msl
from msl_explore import cli, datasets, exercises, explorers, plots, symbolic

ROOMS = {
    "msl": msl,
    "datasets": datasets,
    "symbolic": symbolic,
    "plots": plots,
    "explorers": explorers,
    "exercises": exercises,
}
SEEDS = (0, 1, 2026)
EXAMPLE = {
    ("well", "ill"): [0.02, 0.04, 0.08],
    ("ill", "well"): [0.10, 0.06, 0.03],
    ("well", "dead"): [0.01, 0.025, 0.10],
    ("ill", "dead"): [0.04, 0.08, 0.20],
}
AGES = [60, 70, "80+"]


def examples():
    """One object of each public class, made by calls that the first release had."""
    rates = msl.Rates(EXAMPLE, AGES)
    table = msl.life_table(rates)
    timed = msl.DurationRates(EXAMPLE | {("ill", "well"): [[0.2, 0.05]]}, AGES)
    histories = msl.simulate(rates, 40, {"well": 3, "ill": 1}, seed=1)
    single = msl.single_decrement([0, 20, 40], mx=[0.002, 0.004, 0.05])
    made = [
        rates,
        table,
        timed,
        histories,
        single,
        msl.Probabilities({move: [2 * m for m in EXAMPLE[move]] for move in EXAMPLE}, AGES),
        msl.multiple_decrement(AGES, {"cancer": [0.01, 0.02, 0.03], "other": [0.01, 0.03, 0.1]}),
        msl.duration_table(timed),
        msl.compare_with_age_only(msl.duration_table(timed)),
        msl.observed_table(histories, AGES),
        msl.longitudinal_table(histories, AGES),
        msl.kaplan_meier(histories, times=[70, 80]),
        msl.simulate(rates, 40, visits=2, stop=70, seed=1),
        msl.bootstrap(histories, len, 40, seed=1, progress=False),
        msl.compare_methods(rates),
        msl.decompose(table, msl.life_table(rates.scaled({("well", "ill"): 2}))),
        msl.episodes(table, "ill"),
        msl.first_entry(table, "ill"),
        msl.ageless_model({("a", "b"): 0.1, ("b", "a"): 0.2}),
        msl.leslie_model(single, {20: 0.06}),
        msl.stable_population(single, {20: 0.06}),
        msl.stationary_population(table),
        msl.read_file(msl.template("rates")),
        datasets.disability_model(),
        datasets.heart_transplant_fit(),
        datasets.describe("world_mortality"),
        symbolic.rate_matrix(),
        exercises.lesson(1),
        exercises.lesson(1)[1],
        exercises.lesson(1)[1].check(0),
        explorers.two_states(),
        explorers.workbench(),
    ]
    return {type(each).__name__: each for each in made}


def members(thing):
    """Every public attribute and method, those set in ``__init__`` included."""
    return [name for name in dir(thing) if not name.startswith("_")]


def parameters(function):
    """Each parameter as [name, kind, default]."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def controls(explorer):
    """Each control's starting value, and its choices or its range."""

    def describe(control):
        if hasattr(control, "options"):
            choices = [each[1] if isinstance(each, tuple) else each for each in control.options]
            return {"value": control.value, "choices": choices}
        limits = {name: getattr(control, name) for name in ("min", "max") if hasattr(control, name)}
        return {"value": control.value, **limits}

    return {name: describe(control) for name, control in explorer.controls.items()}


def answer_key(seed):
    return {
        exercise.number: exercise.answer_text
        for number in exercises.lessons()
        for exercise in exercises.lesson(number, seed).values()
    }


def run_cells(cells):
    """The text that each cell prints and leaves, as in a notebook."""
    names = {"__name__": "lesson", "display": print}
    for code in cells:
        statements = ast.parse(re.sub(r"(?m)^%.*", "", code)).body
        ends_in_value = statements and isinstance(statements[-1], ast.Expr)
        last = statements.pop().value if ends_in_value else ast.parse("None", mode="eval").body
        with (
            contextlib.redirect_stdout(io.StringIO()) as shown,
            warnings.catch_warnings(record=True),
        ):
            warnings.simplefilter("always", msl.MethodWarning)  # a new warning is no break
            exec(compile(ast.Module(statements, []), "cell", "exec"), names)
            value = eval(compile(ast.Expression(last), "cell", "eval"), names)
            if value is not None:
                print(repr(value))
        plt.close("all")
        yield shown.getvalue()


def command(*words):
    with contextlib.redirect_stdout(io.StringIO()) as shown:
        assert cli.main([str(word) for word in words]) == 0
    return shown.getvalue()


def read_back(path):
    """What `read_file` finds in a file: its kind and its data. None if it is refused."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", msl.MethodWarning)
        try:
            reading = msl.read_file(path)
        except msl.InputError:
            return None
    data = reading.data.to_frame().reset_index()
    return {"kind": reading.kind, "data": data.to_csv(index=False, float_format="%.10g")}
