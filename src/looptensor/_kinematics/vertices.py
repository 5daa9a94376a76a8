"""The legs of a process at the vertices of a loop. A set of legs is the sum of 2^leg."""

from __future__ import annotations

from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._formulae.algebra.legs import Sum
from .arguments import common_shape, numbers, whole_number
from .lists import read_lists
from .read import one_each


def read_vertices(vertices: Any, legs: int) -> tuple[int, ...]:
    def is_list(x: Any) -> bool:
        return isinstance(x, tuple | list | range) or (isinstance(x, np.ndarray) and x.ndim > 0)

    def first(x: Any) -> list[Any]:
        """Enough of them to tell that there are too many."""
        return list(x[: legs + 1])

    groups = [first(x) if is_list(x) else [x] for x in first(vertices)] if is_list(vertices) else []
    groups = [[whole_number(x, "a leg", 0, legs - 1) for x in group] for group in groups]
    if not all(groups) or sorted(x for group in groups for x in group) != list(range(legs)):
        raise ValueError(
            f"vertices={vertices!r} is not possible: name each of the legs 0 to {legs - 1} once, "
            "and put those that enter at one vertex in a tuple"
        )
    return tuple(sum(1 << x for x in group) for group in groups)


def chords_of(vertices: tuple[int, ...], legs: int) -> tuple[Sum, ...]:
    return tuple(tuple(x >> j & 1 for j in range(legs)) for x in (0, *accumulate(vertices[:-1])))


def read_masses(masses2: object, lines: int, events: tuple[int, ...]) -> NDArray[Any]:
    """Those of one loop, of shape (..., lines), beside events of this shape."""

    def check(given: object) -> NDArray[Any]:
        array = numbers(given, "masses2", complex_allowed=True)
        array = one_each(
            array, "masses2", lines, "one for each line, as many as there are vertices"
        )
        common_shape({"momenta": events, "masses2": array.shape[:-1]})
        return array

    return check(*read_lists(check, masses2=masses2))
