"""Triangles. The divergent ones are numbered as by Ellis and Zanderighi, arXiv:0712.1851."""

from ..algebra.arithmetic import Number, is_zero
from ..algebra.functions import Functions
from ..algebra.series import Series, change_scale, combination
from .half_line import factored, psi
from .logarithms import G, half_square, inverse, logged, ratio
from .quadrant import over_plane
from .symanzik import Arguments, Symanzik


def reciprocal_on_edge(F: Symanzik, c: int, d: int) -> Number:
    """Int dx / F between two massive lines."""
    numbers, f = F.numbers, F.on_edge(d, c)
    root = f.discriminant_root
    if is_zero(root):
        return numbers.one / f.lead.value
    return numbers.difference(f.roots[0].log, f.roots[1].log) / root


def _soft(F: Symanzik, c: int, d: int) -> Series:
    """Triangle 6 is Int dx F^(-1 - eps) / (2 eps) on the edge opposite the soft line."""
    numbers, f = F.numbers, F.on_edge(d, c)
    pole, root = numbers.half * reciprocal_on_edge(F, c, d), f.discriminant_root
    if is_zero(root):
        return -pole * f.lead.log, pole, 0
    factors = (1, f), (-2, factored(numbers, (1, 1)))
    first, second = (psi(numbers, inverse(numbers, y), *factors) for y in f.roots)
    return (second - first) / (2 * root), pole, 0


def soft_and_collinear(numbers: Functions, Y: Number, m: Number) -> Series:
    """Y times triangle 1 (m = 0) or 4: the third line is off shell at one end, by Y."""
    side = logged(numbers, Y)
    if is_zero(m):
        return -half_square(numbers, side.log), side.log, -1
    mass = logged(numbers, m)
    z = ratio(numbers, side, mass)
    finite = [(-numbers.half, numbers.zeta2), (-z.log, z.log), (-1, G(numbers, z))]
    return change_scale((numbers.dot(finite), z.log, -numbers.half), -mass.log, numbers)


def _collinear(numbers: Functions, sides: list[Number], m: Number) -> Series:
    """Triangle 2 (m = 0) or 3: the third line is off shell at both ends."""
    a, b = (logged(numbers, Y) for Y in sides)
    slope = numbers.quotient(1, numbers.difference(b.value, a.value))
    pole = slope * (b.log - a.log)
    if is_zero(m):
        return -numbers.half * pole * (a.log + b.log), pole, 0
    mass = logged(numbers, m)
    dilogs = numbers.difference(*(G(numbers, ratio(numbers, side, mass)) for side in (a, b)))
    return numbers.dot([(slope, dilogs), (pole, mass.log - a.log - b.log)]), pole, 0


def _of_one_mass(x: Arguments, F: Symanzik) -> Number:
    """With a light-like edge c-d, as in H -> Z gamma: log^2 of each other edge's root, over 2 s."""
    numbers, (c, d) = F.numbers, min(map(sorted, F.light_like))
    (a,) = F.others(c, d)
    squares = (half_square(numbers, F.on_edge(a, j).roots[0].log) for j in (c, d))
    difference = numbers.difference(x.s(a, c), x.s(a, d))
    return numbers.over_determinant(numbers.difference(*squares), difference)


def _arranged(x: Arguments) -> Arguments:
    """With the lowest invariant on edge 1-2. If that is space-like, no residue is due.

    But a line that is exchanged between two on-shell legs comes first, which makes R linear.
    """
    if x.displaced or any(map(is_zero, (*x.masses2, *x.invariants.values()))):
        return x
    for order in (0, 1, 2), (1, 0, 2), (2, 1, 0):
        if all(x.s(order[0], j) is x.masses2[j] for j in order[1:]):
            return x.reordered_if(1, order)
    for order in (1, 0, 2), (2, 1, 0):
        x = x.reordered_if(x.s(1, 2) - x.s(order[1], order[2]), order)
    return x


def triangle(x: Arguments) -> Series:
    F = _arranged(x).polynomial()
    numbers, pattern = F.numbers, F.pattern
    if F.light_like and all(m is F.m[0] for m in F.m):
        return _of_one_mass(x, F), 0, 0
    if not pattern.poles(F.lines):
        return -over_plane(F, list(F.lines), dict.fromkeys(F.lines, 1)), 0, 0
    pair = next(pattern.collinear(F.lines), None)
    if pair is None:
        return _soft(F, *next(pattern.soft(F.lines))[1:])
    (k,) = F.others(*pair)
    m, sides = F.m[k], [F.Y(i, k) for i in pair if not is_zero(F.Y(i, k))]
    if len(sides) == 2:
        return _collinear(numbers, sides, m)
    if sides:
        (Y,) = sides
        return combination(numbers, (numbers.one / Y, soft_and_collinear(numbers, Y, m)))
    pole = -numbers.half / m  # triangle 5
    return pole * (-2 - numbers.log(m)), pole, 0
