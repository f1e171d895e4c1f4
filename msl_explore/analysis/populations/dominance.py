"""The eigenvector that every start approaches, or the reason why there is none."""

from collections.abc import Sequence

import numpy as np

from msl_explore.base.arrays import Array, Mask
from msl_explore.base.errors import InputError, listed, warn

_TIE = 1e-9


def largest_eigenvalue(matrix: Array) -> float:
    return float(np.linalg.eigvals(matrix).real.max())


def dominant(matrix: Array) -> tuple[float, Array]:
    """The largest eigenvalue λ, and the row u that sums to 1 and has u @ matrix = λ u."""
    values, vectors = np.linalg.eig(matrix.T)
    top = values.real.argmax()
    row = np.abs(vectors[:, top].real)  # its entries share a sign, dust apart
    return float(values[top].real), row / row.sum()


def check_unique(matrix: Array, states: Sequence[str], link: str, *, renewing: bool) -> None:
    """Refuse a matrix between states whose long run depends on where people start.

    States that all reach one another form a group. One group must outgrow the others, and be
    linked to each. With ``renewing``, a group that has no births of its own dies out and does
    not count. ``link`` says what joins states, for the message.
    """
    reaches = _reachable(matrix > 0)
    groups = [np.flatnonzero(row) for row in np.unique(reaches & reaches.T, axis=0)[::-1]]
    groups = [group for group in groups if not renewing or matrix[np.ix_(group, group)].any()]
    growth = [largest_eigenvalue(matrix[np.ix_(group, group)]) for group in groups]
    fastest = groups[int(np.argmax(growth))]
    top = listed(repr(states[i]) for i in fastest.tolist())
    for group, rate in zip(groups, growth, strict=True):
        if group is fastest:
            continue
        other = listed(repr(states[i]) for i in group.tolist())
        feeds, is_fed = reaches[group[0], fastest[0]], reaches[fastest[0], group[0]]
        if not (feeds or is_fed):
            raise InputError(
                f"There is no unique stable form, because {top} and {other} are unconnected: no "
                f"{link} leads from one to the other. Each grows at its own rate, so their mix "
                "depends on the start. Connect them, or study each alone."
            )
        if max(growth) - rate < _TIE:
            raise InputError(
                f"There is no unique stable form, because {top} and {other} grow equally fast and "
                "are linked one way only, so one keeps gaining on the other. Link them both ways."
            )
        if not feeds:
            warn(
                f"No {link} leads from {other} back to {top}. This stable form is reached only "
                f"by a population that starts with people in {top}."
            )


def _reachable(links: Mask) -> Mask:
    reaches = links | np.eye(len(links), dtype=bool)
    for _ in range(len(links).bit_length()):
        reaches = reaches @ reaches
    return reaches
