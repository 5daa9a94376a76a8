"""Landau singularities that lie within the rounding error of the given kinematics."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations

from ..algebra.arithmetic import Number, is_zero
from ..algebra.functions import Choices
from ..algebra.indices import Index, Lines
from ..algebra.loop import Loop

#: Nearer than 2^-BITS, the rounding of doubles decides the value. Other input has its own `bits`.
BITS = 47


def _pinches(
    numbers: Choices, loop: Loop, bits: int
) -> Callable[[Lines], tuple[Number, list[Number]]]:
    """For a set of lines: a number that is positive if Y x = 0 for positive x; and that x."""

    size = numbers.size

    @cache
    def terms(i: int, j: int) -> Number:
        """The size whose rounding Y_ij has. At the threshold of a light line and a heavy one, that
        is the heavy mass. But an entry that has lost half its digits to it counts as meant."""
        Y = size(loop.Y(i, j))
        if i == j or is_zero(Y):
            return Y
        largest = numbers.greatest(Y, size(loop.masses2[i]), size(loop.masses2[j]))
        return numbers.least(largest, numbers.times(numbers.exact(2 ** (bits // 2)), Y))

    def pinch(lines: Lines) -> tuple[Number, list[Number]]:
        entries = [(i, j) for i in lines for j in lines if i <= j]
        adjugate = [loop.cayley.signed(lines, [i], [j]) for i, j in entries]
        # What a relative change of the terms of each entry does to det Y.
        slope = numbers.dot((terms(*ij), size(x)) for ij, x in zip(entries, adjugate))
        determinant = size(loop.cayley.determinant(lines, lines))
        near = numbers.dot([(numbers.ratio(1, 2**bits), slope), (-1, determinant)])
        if isinstance(near, int | float) and near <= 0:
            return 0, []
        # The adjugate is then x x^T, up to a factor, and x is known to half the digits. For two
        # lines it holds the entries of Y, whose signs are certain however small they are.
        floor = numbers.ratio(1, 2 ** (bits // 2)) if len(lines) > 2 else 0
        largest = numbers.greatest(*(size(loop.Y(i, j)) for i, j in entries))
        for _ in lines[1:]:
            floor = numbers.times(floor, largest)
        margin = numbers.greatest(numbers.least(*adjugate), -numbers.greatest(*adjugate))
        return numbers.least(near, margin - floor), adjugate[: len(lines)]

    return pinch


def of_formula(
    numbers: Choices, loop: Loop, stable: Sequence[int], bits: int = BITS, derivative: bool = False
) -> Number:
    """Positive where the formula of a triangle, a box or a bubble's derivative has no limit. The
    loop has real masses, and `stable` names the lines that have no width.

    A threshold counts if a soft line runs between its two: that is the Coulomb singularity.
    """
    pinch = _pinches(numbers, loop, bits)
    candidates = [*combinations(stable, 3), *combinations(stable, 4)]
    candidates += [soft[1:] for soft in loop.pattern.soft(tuple(stable))]
    candidates += combinations(stable, 2) if derivative else []
    return numbers.greatest(0, *(pinch(lines)[0] for lines in candidates))


def _pinched_collinear(
    numbers: Choices, loop: Loop, bits: int, i: int, j: int, k: int, l: int
) -> Number:
    """Positive if lines k and l go on shell at one point of the collinear pair i, j, from opposite
    sides. Double parton scattering is such a point."""
    Y, size = loop.Y, numbers.size
    a, b = numbers.times(Y(k, i), Y(l, j)), numbers.times(Y(k, j), Y(l, i))
    near = numbers.dot(
        [(numbers.ratio(1, 2**bits), size(a)), (-1, size(numbers.dot([(1, a), (-1, b)])))]
    )
    return numbers.least(near, numbers.times(-Y(k, i), Y(k, j)), numbers.times(-Y(k, i), Y(l, i)))


def of_integral(
    numbers: Choices,
    loop: Loop,
    stable: Sequence[int],
    weights: Index,
    p: int,
    soft: bool,
    bits: int = BITS,
    only: Sequence[Lines] | None = None,
) -> Number:
    """The lines whose singularity makes Int x^weights F^p infinite, as the sum of 2^line; or 0.

    Near a pinch of n lines, F is quadratic in n - 1 directions. It is linear in the parameter of
    each other line, unless that is on shell there too. A soft line counts as on shell only with
    `soft`: its divergence is infrared, and has a value in dimensional regularisation.

    `only` names the sets of lines to look at, instead of all.
    """
    pinch, found = _pinches(numbers, loop, bits), 0
    for pair in loop.pattern.collinear(loop.lines) if only is None else ():
        for others in combinations((j for j in stable if j not in pair), 2):
            margin = _pinched_collinear(numbers, loop, bits, *pair, *others)
            found = numbers.select(margin, sum(2**j for j in (*pair, *others)), found)
    every = (x for n in (5, 4, 3, 2) for x in combinations(stable, n))
    for lines in every if only is None else only:
        margin, x = pinch(lines)
        if is_zero(margin):
            continue
        twice: list[tuple[Number, Number]] = [(1, 2 * p + len(lines) - 1)]
        for j in (j for j in loop.lines if j not in lines):
            off_shell: Number = 1
            is_soft = set(lines) <= set(loop.pattern.partners(j, loop.lines))
            if j in stable and (soft or not is_soft):
                terms = [(loop.Y(j, i), x_i) for i, x_i in zip(lines, x)]
                sizes = numbers.dot((numbers.size(a), numbers.size(b)) for a, b in terms)
                slope = numbers.dot(
                    [(1, numbers.size(numbers.dot(terms))), (-numbers.ratio(1, 2**bits), sizes)]
                )
                off_shell = numbers.select(slope, 1, 0)
            twice.append((2 * (1 + weights.count(j)), off_shell))
        diverges = numbers.select(numbers.dot(twice), found, sum(2**j for j in lines))
        found = numbers.select(margin, diverges, found)
    return found
