"""Floats that multiply k or a leg. They are no input of a program, but part of its form.

Their rounding would spoil a cancellation, or put a sum of legs off its shell and change the poles.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from .._formulae.algebra.legs import Sum, difference
from .relations import LARGEST_TERM, is_rounded
from .steps import least_form

#: What a few operations leave in numbers of about 1.
ROUNDING = Fraction(1, 2**50)


def as_coupling(x: int | Fraction) -> int | Fraction:
    """For a float beside k: the simple fraction that it rounds, if any, as `Relations` takes a
    charge of 2 / 3. One beside legs alone keeps its bits, so that x / 2 stays half of x."""
    simple = Fraction(x).limit_denominator(LARGEST_TERM)
    if not simple or abs(simple - x) > ROUNDING * (1 + abs(simple)):
        return x
    return int(simple) if simple.denominator == 1 else simple


def _with_whole_differences(legs: Sum) -> Sum:
    """What is left when floats cancel has few bits, unlike a factor that is meant to be tiny."""
    found: list[int | Fraction] = []
    for x in legs:
        gaps = (Fraction(x - y - round(x - y)) for y in found)
        noise = (gap for gap in gaps if abs(gap) < ROUNDING and not is_rounded(np.float64(gap)))
        found.append(x - next(noise, 0))
    return tuple(found)


def as_lines_of_one_loop(chords: Iterable[Sum]) -> list[Sum]:
    """In the momentum between two lines, factors such as x and 1 - x add up exactly."""
    found: list[Sum] = []
    for chord in chords:
        for other in found:
            if any(type(x) is Fraction for x in (*chord, *other)):
                between = _with_whole_differences(difference(chord, other))
                chord = least_form(tuple(a + b for a, b in zip(other, between)))
        found.append(chord)
    return found
