"""Floats that multiply k or a leg. They are no input of a program, but part of its form.

Their rounding would spoil a cancellation, or put a sum of legs off its shell and change the poles.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from math import isqrt

import numpy as np

from .._errors import AccuracyWarning, warn
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.legs import Sum
from .relations import LARGEST_TERM, is_rounded
from .steps import least_form

#: What a few operations leave in a number, beside the largest of their terms.
ROUNDING = Fraction(1, 2**49)
#: A relative change of a factor beyond this could exceed the default rtol.
HARMLESS_MOVE = Fraction(1, 2**30)


class Factors:
    """Those of one integrand. If a new one is n + x or n - x but for rounding, with a whole n and
    an earlier factor x, it becomes that exactly. So 1 - x is one number in all lines and vertices.
    """

    def __init__(self) -> None:
        #: The fractional parts of each x and -x, with the size of x up to 1.
        self._parts: dict[Number, Number] = {0: 0}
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

    def _matched(self, x: Number, size: Number) -> Number:
        """`size` is that of the terms whose rounding x has."""
        if x % 1 in self._parts:
            return x
        if self._has_floats:
            gaps = ((x - part - round(x - part), y) for part, y in self._parts.items())
            gap, other_size = min(gaps, key=lambda pair: abs(pair[0]))
            is_meant = gap % 1 in self._parts  # a tiny factor was added to the other
            if abs(gap) <= ROUNDING * max(size, other_size) and not is_meant:
                return x - gap
        self._parts[x % 1] = self._parts[-x % 1] = min(abs(x), 1)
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
        return self._matched(a + b, max((abs(x) for x in (a, b) if x % 1), default=0))

    def as_lines_of_one_loop(self, chords: Iterable[Sum]) -> list[Sum]:
        """The momentum between two lines is a sum too, although no one has written it."""
        found: list[Sum] = []
        for chord in chords:
            for other in found:
                if any(type(x) is Fraction for x in (*chord, *other)):
                    chord = least_form(tuple(b + self.total(a, -b) for a, b in zip(chord, other)))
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
