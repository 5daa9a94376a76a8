"""Landau singularities that lie within rounding error of the given kinematics."""

from collections.abc import Sequence
from itertools import combinations, permutations
from math import prod

from .._formulae.algebra.arithmetic import Arithmetic
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern

#: Nearer than this, the rounding of the input decides the value. trust.c sends such points here.
WITHIN_ROUNDING = 2.0**-47


def is_singular(invariants: Sequence[float], masses2: Sequence[complex], derivative: bool) -> bool:
    """Whether Y x = 0 for positive x on lines that make the integral infinite.

    Three lines or more do. Two are a threshold, which does with a soft line between them (the
    Coulomb singularity) and in the `derivative` of a bubble.
    """
    pattern = Pattern.of(invariants, masses2)
    loop = Loop(invariants, [m.real for m in masses2], pattern, Arithmetic(1.0))
    stable = tuple(i for i in loop.lines if not masses2[i].imag)
    subsets = [lines for n in (3, 4, 5) for lines in combinations(stable, n)]
    subsets += [soft[1:] for soft in pattern.soft(stable)]
    if derivative and len(stable) == 2:
        subsets.append(stable)
    for lines in subsets:
        n = len(lines)
        terms = sum(abs(prod(map(loop.Y, lines, order))) for order in permutations(lines))
        if not abs(loop.cayley.determinant(lines, lines)) < WITHIN_ROUNDING * terms:
            continue
        # The adjugate is then x x^T, up to a factor.
        adjugate = [[loop.cayley.signed(lines, [i], [j]) for i in lines] for j in lines]
        entries = [x for row in adjugate for x in row]
        floor = WITHIN_ROUNDING**0.5 * max(abs(loop.Y(i, j)) for i in lines for j in lines) ** (
            n - 1
        )
        if min(entries) > floor or max(entries) < -floor:
            return True
    return False
