"""Int du dv / (P Q) over u, v > 0, to which finite triangles and boxes reduce.

P is F on the face of lines a, c and d, at x_a = 1, x_c = u and x_d = v. Q is linear, or F on the
face b, c, d. The structure is that of Denner and Dittmaier, arXiv:1005.2076.
"""

from typing import NamedTuple

from ..algebra.arithmetic import Number
from ..algebra.functions import Functions
from .half_line import Coefficients, Factored, cross, factored, over_quadratic, psi, value_at
from .logarithms import ONE, Logged, log_on_side, principal, ratio, times_turns
from .symanzik import Symanzik

#: Without a pinch, a pole whose side is in doubt must have so many bits. With those of GUARD_WEIGHT
#: in src/native/error.h, its relative error then counts in full towards that of the result.
SIDE_BITS = 24


class Factor(NamedTuple):
    """P = P0(xi) + u P1(xi), where xi = v + r u and r is a root of the edge c-d."""

    P0: Coefficients
    P1: Coefficients
    on_u: Factored  #: at v = 0
    on_v: Factored  #: at u = 0

    @property
    def is_positive(self) -> bool:
        """As the triangle's 1 + u + v is."""
        return self.P0 == (1, 1)


def slope_of(F: Symanzik, c: int, d: int) -> Logged:
    """The smaller r with m_d v^2 + Y_cd u v + m_c u^2 = m_d (v + r u)(v + r' u)."""
    return F.on_edge(d, c).roots[1]


def face(F: Symanzik, a: int, c: int, d: int) -> Factor:
    numbers, r = F.numbers, slope_of(F, c, d).value
    P1 = numbers.dot([(1, F.Y(a, c)), (-r, F.Y(a, d))]), F.on_edge(d, c).discriminant_root
    return Factor(F.coefficients(a, d), P1, F.on_edge(a, c), F.on_edge(a, d))


def plane(numbers: Functions, q: Coefficients, r: Logged) -> Factor:
    """Q = q_0 + q_1 u + q_2 v"""
    Q0, Q1 = (q[0], q[2]), (numbers.dot([(1, q[1]), (-r.value, q[2])]),)
    return Factor(Q0, Q1, factored(numbers, q[:2]), factored(numbers, Q0))


def on_u_axis(numbers: Functions, x: Logged, r: Logged) -> tuple[Logged, Number]:
    """x / r with its principal logarithm, and how often the quadrant winds around xi = -x."""
    if r == ONE or x.limit:
        return ratio(numbers, x, r), 0
    return principal(numbers, ratio(numbers, x, r))


def _log_of_ratio(numbers: Functions, P: Factor, Q: Factor, x: Number, r: Number) -> Number:
    """log P - log Q at the real point with xi = -x, where P / Q = P1 / Q1.

    Both lie below the real axis, so a ratio on the left has the side that Re P has. Rounding can
    hide either sign. The one that stands out more decides, and must have a digit if they differ.
    """
    size = numbers.size
    P0, P1 = value_at(numbers, P.P0, -x), value_at(numbers, P.P1, -x)
    quotient = P1 / value_at(numbers, Q.P1, -x)
    if Q.is_positive:
        return log_on_side(numbers, quotient, -1)
    u = -x.imag / r.imag
    real_part = numbers.dot([(1, P0.real), (u, P1.real)]) / (size(P0) + size(u) * size(P1))
    angle = quotient.imag / size(quotient)
    side = numbers.select(size(real_part) - size(angle), real_part, angle)
    is_certain = numbers.greatest(real_part * angle, quotient.real)
    log = log_on_side(numbers, quotient, side)
    return numbers.guarded(log, numbers.select(is_certain, 1, side))


def _with_pinch(
    numbers: Functions, value: Number, P: Factor, Q: Factor, x: Logged, scaled: Logged
) -> Number:
    """A value that can jump where x, a zero of R, crosses the v axis, or `scaled` the u axis.

    If P1 and Q1 differ in sign there, a common zero of P and Q can pinch the integral. The side of
    a pole then decides, and rounding can hide it. Otherwise the value jumps by as much as the pole
    misses the zero of R, over its distance to a zero of P on that axis. The derivative on one side
    does not show that.
    """
    slopes = [value_at(numbers, f.P1, -x.value).real for f in (P, Q)]
    gap = numbers.select(numbers.times(*slopes), numbers.ratio(1, 2**SIDE_BITS), 0)
    for pole, on_axis in (x.value, P.on_v), (scaled.value, P.on_u):
        distances = (numbers.size(numbers.dot([(1, 1), (-pole, y.value)])) for y in on_axis.roots)
        value = numbers.with_cut(value, pole, gap * numbers.least(1, *distances))
    return value


def resultant(F: Symanzik, a: int, c: int, d: int, q: Coefficients) -> Coefficients:
    """R = P1 Q0 - Q1 P0, for Q = q_0 + q_1 u + q_2 v.

    Multiplied out, R has no terms in r that cancel, which would lose the digits of a light line c.
    And R(0) is known to vanish where both legs of line a are on the others' shells.
    """
    dot, on_edge, r = F.numbers.dot, F.on_edge(d, c), slope_of(F, c, d).value
    u, v = (dot([(F.Y(a, j), q[0]), (-x, F.m[a])]) for j, x in zip((c, d), q[1:]))
    return (
        dot([(1, u), (-r, v)]),
        dot([(F.Y(a, c), q[2]), (-F.Y(a, d), q[1]), (on_edge.discriminant_root, q[0])]),
        dot([(on_edge.half, q[2]), (-F.m[d], q[1])]),
    )


def by_stokes(numbers: Functions, P: Factor, Q: Factor, r: Logged, R: Coefficients) -> Number:
    """The integrand is d[log(P / Q) dxi / R]. That leaves the two axes, and the residues at the
    zeros of R inside the quadrant."""

    def phi(x: Logged) -> Number:
        scaled, winding = on_u_axis(numbers, x, r)
        terms = [
            (1, psi(numbers, scaled, (1, P.on_u), (-1, Q.on_u))),
            (-1, psi(numbers, x, (1, P.on_v), (-1, Q.on_v))),
        ]
        if r != ONE and not x.limit:
            residue = _log_of_ratio(numbers, P, Q, x.value, r.value)
            terms.append((1, times_turns(numbers, winding, residue)))
        if Q.is_positive or x.limit:
            return numbers.dot(terms)
        return _with_pinch(numbers, numbers.dot(terms), P, Q, x, scaled)

    return over_quadratic(numbers, R, phi)


def linear_in_v(F: Symanzik, a: int, c: int, d: int, q: Coefficients) -> Number:
    """For a massless line d and Q = q_0 + q_1 u + q_2 v, the integral over v is a logarithm."""
    numbers = F.numbers
    P0, P1, Q0, Q1 = F.coefficients(a, c), (F.Y(a, d), F.Y(c, d)), q[:2], q[2:]
    factors = [(n, factored(numbers, f)) for n, f in ((1, P1), (1, Q0), (-1, Q1))]
    factors.append((-1, F.on_edge(a, c)))
    R = cross(numbers, P1, Q0, Q1, P0)
    return over_quadratic(numbers, R, lambda x: psi(numbers, x, *factors))


def over_plane(F: Symanzik, lines: list[int], q: dict[int, Number]) -> Number:
    """The integral for the face of these lines, and Q = sum_i q_i x_i."""
    numbers = F.numbers
    orders = [lines[k:] + lines[:k] for k in range(3)]
    for a, c, d in orders:
        if d in F.massless:
            return linear_in_v(F, a, c, d, (q[a], q[c], q[d]))
    a, c, d = max(orders, key=lambda order: frozenset(order[1:]) in F.light_like)
    r, Q = slope_of(F, c, d), (q[a], q[c], q[d])
    return by_stokes(numbers, face(F, a, c, d), plane(numbers, Q, r), r, resultant(F, a, c, d, Q))
