"""The arguments `powers` and `derivative`."""

from typing import Any

import numpy as np

from .._formulae.algebra.raising import PLAIN, Raising
from .arguments import whole_number

#: Each further power or derivative is one more inverse determinant, and multiplies the terms.
MOST_STEPS = 16
MOST_LINES_DIFFERENTIATED = 4


def _repeated(values: Any, name: str, count: int, lowest: int, what: str) -> tuple[int, ...]:
    """Each place, as often as its value lies above the lowest."""
    if values is None:
        return ()
    array = np.array(values, object)
    if array.shape != (count,):
        raise ValueError(
            f"{name}={values!r} is not possible: give a list of {count}, one for each {what}, "
            "the same for all events"
        )
    highest = lowest + MOST_STEPS
    found = [whole_number(x, f"{name}[{k}]", lowest, highest) for k, x in enumerate(array)]
    return tuple(k for k, x in enumerate(found) for _ in range(x - lowest))


def read_raising(lines: int, powers: Any, derivative: Any = None) -> Raising:
    if powers is None and derivative is None:
        return PLAIN
    raising = Raising(
        _repeated(powers, "powers", lines, 1, "line"),
        _repeated(derivative, "derivative", lines * (lines - 1) // 2, 0, "invariant"),
    )
    if raising.derivative and lines > MOST_LINES_DIFFERENTIATED:
        raise ValueError(
            f"derivative is for up to {MOST_LINES_DIFFERENTIATED} lines, not {lines}: leave it out"
        )
    if raising.steps > MOST_STEPS:
        raise ValueError(
            f"powers above the first and derivatives add up to {raising.steps}: "
            f"give at most {MOST_STEPS}"
        )
    return raising
