"""Check the coefficients and the covariance matrix that a user copies from a publication."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from msl_explore.base.arrays import Array, frozen
from msl_explore.base.errors import InputError, listed
from msl_explore.base.transitions import arrow, check_transitions, transition_columns


def basic_terms(model: str) -> list[str]:
    """The terms that come before any covariate."""
    return ["intercept"] if model == "constant" else ["intercept", "age"]


def read_coefficients(coefficients: Any, model: str) -> pd.DataFrame:
    """A frame of (from, to) x term, with the basic terms first."""
    basic = basic_terms(model)
    if isinstance(coefficients, pd.DataFrame):
        if not coefficients.index.is_unique:
            raise InputError("A transition has two rows of coefficients. Keep one.")
        coefficients = coefficients.to_dict("index")
    check_transitions(coefficients)
    rows = [_read_row(given, arrow(pair), basic) for pair, given in coefficients.items()]
    terms = list(dict.fromkeys([*basic, *(term for row in rows for term in row)]))
    if "age" in terms and model == "constant":
        raise InputError("Constant rates have no age term. Remove it, or use model='gompertz'.")
    values = [[row.get(term, 0.0) for term in terms] for row in rows]
    index = transition_columns(list(coefficients))
    return pd.DataFrame(values, index, pd.Index(terms, name="term"))


def _read_row(given: Any, name: str, basic: Sequence[str]) -> dict[str, float]:
    named = isinstance(given, Mapping | pd.Series)
    values = [value for _, value in given.items()] if named else np.ravel(given).tolist()
    terms = list(given.keys()) if named else basic
    try:
        row = {term: float(value) for term, value in zip(terms, values, strict=True)}
    except (TypeError, ValueError):
        row = {}
    if not set(basic) <= set(row) or not np.isfinite(list(row.values())).all():
        raise InputError(
            f"The coefficients of {name} are {given!r}. Give a finite number for each of: "
            f"{listed(basic)}. With covariates, name every term in a dict."
        )
    return row


def read_covariance(covariance: Any, size: int) -> Array:
    order = "Order it by transition, and within each by term: a12, b12, a13, b13, and so on."
    try:
        matrix = np.array(covariance, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The covariance is not a square table of numbers. {order}") from None
    if matrix.shape != (size, size) or not np.isfinite(matrix).all():
        raise InputError(
            f"The covariance has the shape {matrix.shape}, but needs {size} x {size} finite "
            f"numbers, for the {size} coefficients. {order}"
        )
    correlation = _correlation(matrix)[0]
    # Printed matrices are rounded, so allow for that much.
    if abs(correlation - correlation.T).max() > 1e-3 or np.linalg.eigvalsh(correlation)[0] < -1e-3:
        raise InputError(
            "The covariance is not symmetric and positive semi-definite. Look for a misprint, "
            f"and fill in both triangles. {order}"
        )
    return frozen((matrix + matrix.T) / 2)


def independent_errors(covariance: Array) -> Array:
    """Uncorrelated errors of one standard deviation, as rows: ``rows.T @ rows`` is the matrix."""
    correlation, sd = _correlation(covariance)
    variances, directions = np.linalg.eigh(correlation)
    real = variances > 1e-14
    rows: Array = (directions[:, real] * np.sqrt(variances[real])).T * sd
    return rows


def _correlation(covariance: Array) -> tuple[Array, Array]:
    sd = np.sqrt(np.abs(np.diag(covariance)))
    sd = np.where(sd > 0, sd, 1.0)
    return covariance / np.outer(sd, sd), sd
