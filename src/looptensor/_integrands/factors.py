"""Floats that multiply k or a leg. They are no input of a program, but part of its form.

Their rounding would spoil a cancellation, or put a sum of legs off its shell and change the poles.
"""

from bisect import bisect, insort
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from itertools import combinations
from math import isqrt
from operator import add

import numpy as np

from .._errors import AccuracyWarning, warn
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.legs import Sum, difference
from .relations import LARGEST_TERM, is_rounded
from .steps import least_form

#: What a few operations leave in a number, beside the largest of their terms.
ROUNDING = Fraction(1, 2**49)
#: A factor from this size on may be 1 - x, and so have the rounding of 1.
TINY = Fraction(1, 2**40)
#: A relative change of a factor beyond this could exceed the default rtol.
HARMLESS_MOVE = Fraction(1, 2**30)


def _size_of_rounded(*factors: Number) -> Number:
    return max((abs(x) for x in factors if x % 1), default=0)


class Factors:
    """Those of one integrand. If a new one is n + x or n - x but for rounding, with a whole n and
    an earlier factor x, it becomes that exactly. So 1 - x is one number in all lines and vertices.
    """

    def __init__(self) -> None:
        self._parts: list[Number] = [0, 1]  #: the fractional ones of each x and -x, in order
        self._sizes: dict[Number, Number] = {0: 0}  #: of the x of each part, up to 1
        self._has_floats = False

    def of_float(self, value: float) -> Number:
        """The simple fraction that it rounds, if any, as `Relations` takes a charge of 2 / 3."""
        x, largest = Fraction(value), isqrt(LARGEST_TERM)
        self._has_floats |= x.denominator > 1
        simple = x.limit_denominator(largest)
        if 0 < abs(simple.numerator) <= largest and abs(simple - x) <= ROUNDING * (1 + abs(x)):
            x = simple
        # What is left when floats cancel has few bits, unlike most tiny factors that are meant.
        if 0 < abs(x) < ROUNDING and not is_rounded(np.float64(value)):
            warn(
                f"the factor {value:.2g} of a momentum looks like the rounding of 0, but is taken "
                "as it is: give 0, or a Fraction if it is meant",
                AccuracyWarning,
            )
        return int(x) if x.denominator == 1 else x

    def _is_noise(self, gap: Number, size: Number) -> bool:
        """Beside terms of that size. A gap that is itself a factor was added on purpose."""
        is_small = abs(gap) <= ROUNDING * (size if size < TINY else max(size, 1))
        return self._has_floats and is_small and gap % 1 not in self._sizes

    def _matched(self, x: Number, size: Number) -> Number:
        if (part := x % 1) in self._sizes:
            return x
        place = bisect(self._parts, part)
        nearest = min(self._parts[place - 1 : place + 1], key=lambda y: abs(part - y))
        if self._is_noise(part - nearest, max(size, self._sizes[nearest % 1])):
            return x - part + nearest
        for new in {part, 1 - part}:
            insort(self._parts, new)
            self._sizes[new] = min(abs(x), 1)
        return x

    def product(self, a: Number, b: Number) -> Number:
        found = self._matched(a * b, abs(a * b))
        if found != a * b and abs(found - a * b) > HARMLESS_MOVE * abs(found):
            warn(
                f"the factor {float(a * b):.17g} of a momentum is taken as {float(found):.17g}, to "
                "add up with an earlier one: multiply by the small one first, or give Fractions",
                AccuracyWarning,
            )
        return found

    def total(self, a: Number, b: Number) -> Number:
        return self._matched(a + b, _size_of_rounded(a, b))

    def _moved_to(self, other: Sum, chord: Sum) -> Sum:
        """Factors of their difference that are a whole number apart but for rounding become so
        exactly. Whole ones go first, and stay."""
        between, size = [*difference(chord, other)], _size_of_rounded(*chord, *other)
        order = sorted(range(len(chord)), key=lambda j: between[j] % 1 != 0)
        for i, j in combinations(order, 2):
            gap = between[j] - between[i] - round(between[j] - between[i])
            between[j] -= gap if self._is_noise(gap, size) else 0
        return least_form(tuple(map(add, other, between)))

    def as_lines_of_one_loop(self, chords: Iterable[Sum]) -> list[Sum]:
        """The momentum between two lines is a sum too, although no one has written it."""
        found: list[Sum] = []
        for chord in chords:
            for other in found:
                if any(type(x) is Fraction for x in (*chord, *other)):
                    chord = self._moved_to(other, chord)
            found.append(chord)
        return found


_current: ContextVar[Factors] = ContextVar("factors")


@contextmanager
def new_factors() -> Iterator[None]:
    """While one integrand is written and read."""
    token = _current.set(Factors())
    try:
        yield
    finally:
        _current.reset(token)


def current_factors() -> Factors:
    return _current.get(None) or Factors()
