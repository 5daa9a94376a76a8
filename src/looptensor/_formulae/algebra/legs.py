"""Sums of the legs of a process. All legs together add up to zero."""

from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple, TypeAlias

from .arithmetic import Arithmetic, Number

METRIC = (1, -1, -1, -1)

#: The factor of each leg.
Sum: TypeAlias = tuple[int | Fraction, ...]


def minkowski(numbers: Arithmetic, a: Sequence[Number], b: Sequence[Number]) -> Number:
    return numbers.dot((x if g > 0 else -x, y) for g, x, y in zip(METRIC, a, b))


def difference(a: Sum, b: Sum) -> Sum:
    return tuple(x - y for x, y in zip(a, b))


def shortest(legs: Sum) -> Sum:
    """The same momentum, from the fewest legs."""
    forms = (tuple(x - shift for x in legs) for shift in set(legs))
    return min(forms, key=lambda form: (-form.count(0), [x == 0 for x in form]))


def side(legs: Sum) -> Sum:
    """The one form of all sums that have the same square."""
    form = shortest(legs)
    return max(form, tuple(-x for x in form))


def are_multiples(a: Sum, b: Sum) -> bool:
    """Whether one is a multiple of the other, whatever the legs."""
    factors = [(x - a[0], y - b[0]) for x, y in zip(a, b)]
    return all(x * v == y * u for (x, y), (u, v) in combinations(factors, 2))


def multiple_of_leg(legs: Sum, zeros: Container[int] = ()) -> tuple[int, int | Fraction] | None:
    """The leg and its factor, if the sum has only one beside the legs `zeros`, which vanish."""
    places = [j for j in range(len(legs)) if j not in zeros]
    form = shortest(tuple(legs[j] for j in places)) if places else ()
    found = [(j, x) for j, x in zip(places, form) if x]
    return found[0] if len(found) == 1 else None


def leg_of(legs: Sum) -> int | None:
    """The leg, if the sum is a single one, with either sign."""
    leg, factor = multiple_of_leg(legs) or (None, 0)
    return leg if abs(factor) == 1 else None


class Legs(NamedTuple):
    """The components of a sum of legs, and its square, which is exactly on any shell it has."""

    total: Callable[[Sum], list[Number]]
    square: Callable[[Sum], Number]
