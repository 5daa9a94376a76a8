"""The box of any four masses and any invariants, in generic position and with a finite i0.

With w = x_a + k x_b and xi = v + r u, for roots k and r of the edges a-b and c-d, F is linear in
x_b and in u. Stokes' theorem leaves the four other edges, and a residue on each real line
xi = -x w that passes through the tetrahedron. The ends of these lines are found by dividing
imaginary parts, so an infinitesimal i0 would drown in rounding errors.
"""

from ..algebra.arithmetic import Number
from ..algebra.functions import Functions
from .half_line import cross, over_quadratic, psi, value_at
from .logarithms import Logged, logged, residue_log, times_turns, turns
from .quadrant import face, slope_of
from .symanzik import Symanzik

a, b, c, d = range(4)


def _coordinates(z: Number, slope: Number) -> tuple[Number, Number]:
    """The real p and q with z = p + slope q."""
    q = z.imag / slope.imag
    return z.real - slope.real * q, q


def _on_face(F: Symanzik, line: int, u: Number, v: Number) -> Number:
    """F at x_line = 1, x_c = u and x_d = v."""
    numbers = F.numbers
    with_u = numbers.dot([(1, F.Y(line, c)), (u, F.m[c]), (v, F.Y(c, d))])
    return numbers.dot([(1, value_at(numbers, F.coefficients(line, d), v)), (u, with_u)])


def _along_line(numbers: Functions, ends: list[tuple[Number, Number, Number]]) -> Number:
    """The change of log(A / w) along a line, from (sign, A, w) at each face that it may meet."""
    inside = numbers.dot((1, numbers.select(numbers.size(n), A, 0)) for n, A, _ in ends)
    terms = []
    for n, A, w in ends:
        ratio = A / inside  # it lies within i0 of the cut if F vanishes on the line
        log = numbers.guarded(numbers.log(ratio), A)  # a ratio can cancel the rounding of A
        log = numbers.with_cut(log, ratio, 0)
        terms.append((1, times_turns(numbers, n, log - numbers.log(w))))
    return numbers.dot(terms)


def general_box(F: Symanzik) -> Number:
    numbers, r, k = F.numbers, slope_of(F, c, d), slope_of(F, b, a)
    P, Q = face(F, a, c, d), face(F, b, c, d)
    Q0 = Q.P0[0] / (k.value * k.value), Q.P0[1] / k.value, Q.P0[2]
    Q1 = Q.P1[0] / k.value, Q.P1[1]
    R = cross(numbers, [P.P1[0] - Q1[0]], Q0, Q1, [P.P0[0] - Q0[0], P.P0[1] - Q0[1]])

    def phi(ad: Logged) -> Number:
        x = ad.value
        ac, bd, bc = (logged(numbers, z) for z in (x / r.value, x * k.value, x * k.value / r.value))
        edges = (1, ac, P.on_u), (-1, ad, P.on_v), (-1, bc, Q.on_u), (1, bd, Q.on_v)
        terms = [(sign, psi(numbers, pole, (1, f))) for sign, pole, f in edges]
        P0, P1 = value_at(numbers, P.P0, -x), value_at(numbers, P.P1, -x)
        ends = []
        for sign, line, w, on_c, on_d in (1, a, numbers.one, ac, ad), (-1, b, k.value, bc, bd):
            n = sign * turns(numbers, (on_c.log - on_d.log + r.log).imag)
            v, u = _coordinates(-on_d.value, r.value)
            residue = residue_log(numbers, _on_face(F, line, u, v))
            terms.append((1, times_turns(numbers, n, residue)))
            ends.append((-n, numbers.dot([(P0, w), (P1, u)]), w))
        for sign, u, on_a, on_b in (-1, 1, ac, bc), (1, 0, ad, bd):
            w = -numbers.one / on_a.value
            n = sign * turns(numbers, (on_b.log - on_a.log - k.log).imag)
            ends.append((n, numbers.dot([(P0, w), (P1, u)]), w))
        value = numbers.dot([*terms, (1, _along_line(numbers, ends))])
        for _, pole, _ in edges:  # their sides say which faces the line meets
            value = numbers.with_cut(value, pole.value, 0)
        return value

    return over_quadratic(numbers, R, phi) / k.value
