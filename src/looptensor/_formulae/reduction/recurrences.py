"""Moments of F for any kinematics, by integration by parts over the Feynman parameters.

    T(a, p) = Gamma(eps - p) / r_Gamma  Int dx x^a F^(p - eps)

holds every coefficient, power and derivative of n lines, in l = p - 2 + n + |a| further pairs of
dimensions. For the vector u_k = T(a + k, p - 1), the divergence theorem and sum(x) = 1 give

    Y u + c (1, .., 1) = R        c = (n - 1 + |a| + 2 p - 2 eps) T(a, p)
    sum(u) = T(a, p - 1)          R_j = a_j T(a - j, p), or T(a, p) without line j if a_j = 0

These are the recurrences of appendix B, for any powers. They hold in d dimensions, so a power-like
divergence gets its value in dimensional regularisation. Where a determinant vanishes, its null
vector takes the place of the inverse matrix.
"""

from collections.abc import Callable
from functools import cache
from math import factorial

from ..algebra.arithmetic import Number
from ..algebra.degeneracy import Degeneracy, Dependence
from ..algebra.indices import Index, Lines, with_one_more, without
from ..algebra.loop import Loop
from .parametric import Polynomials
from .source import Scalars

HIGHEST_POLE = 2


def tadpole_moment(loop: Loop, scalars: Scalars, line: int, p: int, order: int) -> Number:
    """Gamma(eps - p) m^(p - eps). Order -1 is that of eps, which only p = -1 needs."""
    numbers, m = loop.numbers, loop.masses2[line]
    reciprocal = numbers.one / m
    log = numbers.dot([(1, 1), (-reciprocal, scalars.integral((line,), 0))])
    power = 1
    for _ in range(abs(p)):
        power = numbers.times(power, m if p > 0 else reciprocal)
    if p < 0:
        return numbers.times(power, -log if order < 0 else factorial(-p - 1))
    harmonic = numbers.dot((1, numbers.ratio(1, k)) for k in range(1, p + 1))
    factor = numbers.times(numbers.ratio((-1) ** p, factorial(p)), power)
    return numbers.dot([(factor, harmonic), (-factor, log)])


class Recurrences:
    """Where the Gram determinant does not vanish.

    The weight a lists a line once for each factor x. `order` is that of the pole.
    """

    def __init__(self, loop: Loop, scalars: Scalars) -> None:
        self.loop, self.scalars, self.numbers = loop, scalars, loop.numbers
        self.polynomials = Polynomials(loop, scalars)
        self.T = cache(self._moment)

    def _moment(self, lines: Lines, a: Index, p: int, order: int) -> Number:
        if order > HIGHEST_POLE or self.loop.pattern.scaleless(lines):
            return 0
        if order > 0 and self.loop.pattern.is_finite(lines, a, p):
            return self.polynomials.pole(lines, a, p) if order == 1 else 0
        return self._reduced(lines, a, p, order)

    def _reduced(self, lines: Lines, a: Index, p: int, order: int) -> Number:
        """A moment that is neither zero nor a polynomial."""
        if len(lines) == 2 and p >= 0 and order == 0:
            return self.polynomials.bubble(lines, a, p)
        if a:
            return self._by_gram(lines, a[:-1], p + 1, order, a[-1])
        if p - 2 + len(lines):
            return self._from_first_row(lines, p, order)
        if order > self.loop.pattern.poles(lines):
            return 0
        return self.numbers.times((-1) ** len(lines), self.scalars.integral(lines, order))

    def _R(self, lines: Lines, a: Index, p: int, order: int, j: int) -> tuple[int, Number]:
        """A factor and a moment."""
        if j in a:
            return a.count(j), self.T(lines, without(a, j), p, order)
        return 1, self.T(without(lines, j), a, p, order)

    def _by_gram(self, lines: Lines, a: Index, p: int, order: int, k: int) -> Number:
        """u_k from the rows less that of the first line, 0. That is (B.1) to (B.3) in the form of
        Passarino and Veltman, Nucl. Phys. B160 (1979) 151:

            sum_k G_jk u_k = f_j T(a, p - 1) + R_j - R_0
        """
        first, others, dot = lines[0], lines[1:], self.numbers.dot
        total = self.T(lines, a, p - 1, order)
        if k == first:
            u = (self.T(lines, with_one_more(a, j), p - 1, order) for j in others)
            return dot([(1, total), *((-1, x) for x in u)])
        R = {j: self._R(lines, a, p, order, j) for j in lines}
        return dot(
            (x, dot([(self.loop.X(first, first, j), total), R[j], (-R[first][0], R[first][1])]))
            for j, x in self.loop.gram(lines).inverse[k].items()
        )

    def _from_first_row(self, lines: Lines, p: int, order: int) -> Number:
        """A moment without a weight, from c = R_0 - 2 m_0^2 T((), p - 1) + sum_j f_j u_j."""
        first, X, T = lines[0], self.loop.X, self.T
        terms = [(X(first, first, j), T(lines, (j,), p - 1, order)) for j in lines[1:]]
        terms.append((-X(first, first, first), T(lines, (), p - 1, order)))
        terms += [self._R(lines, (), p, order, first), (2, T(lines, (), p, order + 1))]
        degree = len(lines) - 1 + 2 * p
        return self.numbers.times(self.numbers.ratio(1, degree), self.numbers.dot(terms))


class GeneralRecurrences(Recurrences):
    """For any number of lines, any powers, and determinants that vanish."""

    def __init__(
        self,
        loop: Loop,
        scalars: Scalars,
        degeneracy: Degeneracy,
        null_vector: Callable[[Dependence], dict[int, Number]],
    ) -> None:
        super().__init__(loop, scalars)
        self.degeneracy, self.null_vector = degeneracy, null_vector
        self._by_cayley = cache(self._solve_by_cayley)

    def _reduced(self, lines: Lines, a: Index, p: int, order: int) -> Number:
        n, degeneracy = len(lines), self.degeneracy
        if n == 1:
            return tadpole_moment(self.loop, self.scalars, lines[0], p, order)
        if dependence := degeneracy.dependence(lines):
            step = self._partial_fractions if dependence.has_constant else self._move_weight
            return step(lines, a, p, order, dependence)
        # The scalar that all others come from. A pentagon's in six dimensions cancels in every
        # tensor (section 3), so any finite part serves for it. But k~^2 meets its infrared pole,
        # which it has only where det Y vanishes.
        l, master = p - 2 + n + len(a), int(n == 5)
        if not a and l == master and n == 5 and order <= 0:
            return 0
        if not a and l == master and n < 5 and not degeneracy.is_sum_of_triangles(lines):
            return super()._reduced(lines, a, p, order)
        if l > (0 if a else master):
            return super()._reduced(lines, a, p, order)
        if degeneracy.is_stationary_zero(lines):
            return self._from_stationary_point(lines, a, p, order)
        u = self._by_cayley(lines, a[:-1], p + 1, order)
        return u[a[-1]] if a else self.numbers.dot((1, x) for x in u.values())

    def _along(self, z: dict[int, Number], lines: Lines, a: Index, p: int, order: int) -> Number:
        """z.R"""
        terms = ((x, *self._R(lines, a, p, order, j)) for j, x in z.items())
        return self.numbers.dot((self.numbers.times(n, x), moment) for x, n, moment in terms)

    def _partial_fractions(
        self, lines: Lines, a: Index, p: int, order: int, dependence: Dependence
    ) -> Number:
        """With sum(z) = 0 and Y z = constant (1, .., 1): constant T(a, p) = z.R(a, p + 1)."""
        factor = self.numbers.one / self.loop.constant(dependence.basis, dependence.line)
        return self.numbers.times(
            factor, self._along(self.null_vector(dependence), lines, a, p + 1, order)
        )

    def _move_weight(
        self, lines: Lines, a: Index, p: int, order: int, dependence: Dependence
    ) -> Number:
        """With Y z = 0 too, z.R(a + k, p) = 0. That moves weight to the dependent line k."""
        k = dependence.line
        z = {j: x for j, x in self.null_vector(dependence).items() if j != k}
        moved = self._along(z, lines, with_one_more(a, k), p, order)
        return self.numbers.times(self.numbers.ratio(1, a.count(k) + 1), moved)

    def _from_stationary_point(self, lines: Lines, a: Index, p: int, order: int) -> Number:
        """c = z.R, which is (B.4) where F_0 vanishes with det Y."""
        z, numbers = self.loop.gram(lines).z, self.numbers
        degree = len(lines) - 1 + len(a) + 2 * p
        if not degree:
            return numbers.times(numbers.ratio(-1, 2), self._along(z, lines, a, p, order - 1))
        terms = [(1, self._along(z, lines, a, p, order)), (2, self.T(lines, a, p, order + 1))]
        return numbers.times(numbers.ratio(1, degree), numbers.dot(terms))

    def _solve_by_cayley(self, lines: Lines, a: Index, p: int, order: int) -> dict[int, Number]:
        """u from the first equation."""
        degree, dot = len(lines) - 1 + len(a) + 2 * p, self.numbers.dot
        c = dot([(degree, self.T(lines, a, p, order)), (-2, self.T(lines, a, p, order + 1))])
        return self.loop.solve(
            lines, {j: dot([self._R(lines, a, p, order, j), (-1, c)]) for j in lines}
        )
