"""Landau singularities that lie within the rounding error of doubles of the given kinematics."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

from ..algebra.arithmetic import Number
from ..algebra.functions import Choices
from ..algebra.indices import Lines
from ..algebra.loop import Loop
from ..algebra.pattern import Pattern

#: Nearer than 2^-BITS, the rounding of the input decides the value.
BITS = 47


def _candidates(pattern: Pattern, stable: Lines, derivative: bool) -> Iterator[Lines]:
    """The sets of lines whose singularity makes the integral infinite.

    Three lines or more do. Two are a threshold, which does with a soft line between them (the
    Coulomb singularity) and in the `derivative` of a bubble.
    """
    yield from (lines for n in (3, 4, 5) for lines in combinations(stable, n))
    yield from (soft[1:] for soft in pattern.soft(stable))
    if derivative and len(stable) == 2:
        yield stable


def singularity(numbers: Choices, loop: Loop, stable: Sequence[int], derivative: bool) -> Number:
    """Positive if Y x = 0 for positive x. The loop has real masses, and `stable` names the lines
    that have no width."""

    @cache
    def permanent(rows: Lines, columns: Lines) -> Number:
        """The sum of the sizes of a determinant's terms."""
        minors = ((j, tuple(k for k in columns if k != j)) for j in columns)
        terms = (
            (numbers.size(loop.Y(rows[0], j)), permanent(rows[1:], rest)) for j, rest in minors
        )
        return numbers.dot(terms) if rows else 1

    found: list[Number] = [0]
    for lines in _candidates(loop.pattern, tuple(stable), derivative):
        determinant = numbers.size(loop.cayley.determinant(lines, lines))
        near = numbers.dot(
            [(numbers.ratio(1, 2**BITS), permanent(lines, lines)), (-1, determinant)]
        )
        if isinstance(near, int | float) and near <= 0:
            continue
        # The adjugate is then x x^T, up to a factor, and x is known to half the digits.
        entries = [(i, j) for i in lines for j in lines if i <= j]
        adjugate = [loop.cayley.signed(lines, [i], [j]) for i, j in entries]
        floor = numbers.ratio(1, 2 ** (BITS // 2))
        largest = numbers.greatest(*(numbers.size(loop.Y(i, j)) for i, j in entries))
        for _ in lines[1:]:
            floor = floor * largest
        margin = numbers.greatest(numbers.least(*adjugate), -numbers.greatest(*adjugate))
        found.append(numbers.least(near, margin - floor))
    return numbers.greatest(*found)
