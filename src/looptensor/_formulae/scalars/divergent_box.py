"""The 16 infrared-divergent boxes of Ellis and Zanderighi, arXiv:0712.1851, for any masses."""

from itertools import count

from ..algebra.arithmetic import Number, is_zero
from ..algebra.functions import Functions
from ..algebra.minors import Minors
from ..algebra.series import Series, combination
from .half_line import factored, psi, value_at
from .logarithms import (
    INFINITY,
    G,
    Logged,
    half_square,
    inverse,
    log_on_side,
    logged,
    ratio,
    times_turns,
)
from .quadrant import face, on_u_axis, slope_of
from .symanzik import Symanzik, edge
from .triangle import reciprocal_on_edge, soft_and_collinear


def _change_of_regulator(numbers: Functions, a: Number, b: Number, m: Number) -> Series:
    """(a - b) times a collinear triangle in dimensional regularisation less the same off shell.

    Its third line has the mass m, and Y = a and b to the collinear pair.
    """
    if is_zero(a):
        return combination(numbers, (-1, _change_of_regulator(numbers, b, a, m)))
    if not is_zero(b):
        z = ratio(numbers, logged(numbers, a), logged(numbers, b))
        return numbers.dot([(-1, half_square(numbers, z.log)), (-2, G(numbers, z))]), z.log, 0
    side = logged(numbers, a)
    off_shell = [(2, numbers.zeta2), (side.log, side.log)]
    if not is_zero(m):
        mass = logged(numbers, m)
        dilog = G(numbers, ratio(numbers, side, mass))
        off_shell = [
            (1, numbers.zeta2),
            (1, dilog),
            (side.log, 3 * numbers.half * side.log - mass.log),
        ]
    finite, pole1, pole2 = soft_and_collinear(numbers, a, m)
    return numbers.dot([(1, finite), *off_shell]), pole1, pole2


def _determinant(F: Symanzik, c: int, d: int, a: int, b: int) -> Number:
    """The root of det Y, for a collinear pair c, d."""
    return F.numbers.dot([(F.Y(a, c), F.Y(b, d)), (-F.Y(a, d), F.Y(b, c))])


def _off_shell(F: Symanzik, c: int, d: int) -> Number:
    """The box with each vanishing Y_ij moved to a power of a regulator lambda -> 0.

    F = f(z) + x_c L_c(z) + x_d L_d(z) + Y_cd x_c x_d gives Int dz log(L_c L_d / f Y_cd) / L_c L_d.
    """
    numbers, (a, b), orders = F.numbers, F.others(c, d), count(1)
    edges = [(a, b), (a, c), (b, c), (a, d), (b, d)]
    # Collinear regulators lie far below soft ones. With powers of 3, no ratio of products
    # of two of them is of order 1.
    edges.sort(key=F.pattern.scaleless)
    Y = {
        edge(*pair): Logged(1, 0, 3 ** next(orders)) if is_zero(F.Y(*pair)) else F.Y(*pair)
        for pair in edges
    }
    on_edge = F.m[a], Y[edge(a, b)], F.m[b]
    f = factored(numbers, on_edge) if len(F.massless) > 2 else F.on_edge(a, b)
    L = [factored(numbers, (Y[edge(a, j)], Y[edge(b, j)])) for j in (c, d)]
    at_c, at_d = (
        psi(numbers, inverse(numbers, line.roots[0]), (1, L[0]), (1, L[1]), (-1, f)) for line in L
    )
    return numbers.quotient(numbers.difference(at_d, at_c), _determinant(F, c, d, a, b))


def _collinear(F: Symanzik) -> Series:
    """The box less its divergent triangles is finite, so any regulator serves for that part."""
    numbers, pairs = F.numbers, list(F.pattern.collinear(F.lines))
    off_shell, terms = (_off_shell(F, *pairs[0]), 0, 0), {}
    for c, d in pairs:
        rest = F.others(c, d)
        factor = numbers.quotient(1, _determinant(F, c, d, *rest))
        for weight, (a, b) in (-factor, rest), (factor, rest[::-1]):
            triangle = _change_of_regulator(numbers, F.Y(a, c), F.Y(a, d), F.m[a])
            terms[b] = weight, triangle  # one with two collinear pairs counts once
    return combination(numbers, (1, off_shell), *terms.values())


def _soft(F: Symanzik, soft: int, c: int, d: int) -> Series:
    """Boxes 14 to 16: the massive lines c and d are on shell, and line a lies opposite."""
    numbers, (a,) = F.numbers, F.others(soft, c, d)
    Y = logged(numbers, F.Y(a, soft))
    pole = -reciprocal_on_edge(F, c, d) / Y.value
    if len(F.pattern.partners(a, F.lines)) == 2:  # it is soft too
        return -pole * Y.log, pole, 0
    # What is left is Int du dv / P, by Stokes' theorem with R = P1.
    P, r = face(F, a, c, d), slope_of(F, c, d)
    root = P.P1[1]
    x = logged(numbers, numbers.quotient(P.P1[0], root))
    scaled, winding = on_u_axis(numbers, x, r)
    residue = log_on_side(numbers, value_at(numbers, P.P0, -x.value), -1)
    terms = [(1, times_turns(numbers, winding, residue))]
    for sign, pole_at, f, m in ((1, scaled, P.on_u, F.m[c]), (-1, x, P.on_v, F.m[d])):
        terms += [(sign, psi(numbers, pole_at, (1, f))), (-sign, psi(numbers, INFINITY, (1, f)))]
        terms.append((-sign * numbers.half, half_square(numbers, numbers.log(m))))
    return numbers.dot(terms) / (Y.value * root) - pole * Y.log, numbers.half * pole, 0


def _soft_with_three_partners(F: Symanzik, soft: int) -> Series:
    """By (B.4) of arXiv:0812.2134, this is the triangle of the other lines in two dimensions."""
    numbers, rest = F.numbers, tuple(F.others(soft))
    inverse_Y = Minors(F.Y, numbers).inverse(rest)
    edges = {t: reciprocal_on_edge(F, *F.others(soft, t)) for t in rest}
    return numbers.dot((-inverse_Y[t][j], edges[t]) for t in rest for j in rest), 0, 0


def divergent_box(F: Symanzik) -> Series:
    if any(F.pattern.collinear(F.lines)):
        return _collinear(F)
    soft, c, d = next(F.pattern.soft(F.lines))
    if len(F.pattern.partners(soft, F.lines)) == 3:
        return _soft_with_three_partners(F, soft)
    return _soft(F, soft, c, d)
