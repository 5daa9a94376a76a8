"""Momenta far below all masses: the moments of F to first order in the invariants.

With F = sum_i x_i m_i - sum_(i<j) x_i x_j s_ij, the moments of `recurrences` are

    T(a, p) = T_0(a, p) + sum_(i<j) s_ij T_0(a + i + j, p - 1) + ..

Those at zero momenta are divided differences of tadpoles, by the formula of Hermite and Genocchi.
Nothing divides by the Gram determinant, which costs the paper's reduction digits at each rank.
"""

from functools import cache
from itertools import combinations
from math import factorial, prod

from ..algebra.arithmetic import Number
from ..algebra.functions import Functions
from ..algebra.indices import Index, Lines, removals, without
from ..algebra.loop import Loop
from .basis import Basis, Entries
from .parametric import Parametric, Polynomials
from .recurrences import tadpole_moment
from .reduction import Reduction
from .source import Scalars


class Expansion(Reduction):
    def __init__(self, numbers: Functions, loop: Loop, basis: Basis, scalars: Scalars) -> None:
        super().__init__(loop, basis, scalars)
        self.numbers, self._polynomials = numbers, Polynomials(loop, None)
        self._tensors = Parametric(loop, basis, cache(self._moment))
        self._divided = cache(self._divided_difference)
        invariants = numbers.dot((1, numbers.size(s)) for s in loop.invariants)
        #: It bounds the change of F by the invariants, relative to F.
        self._change = invariants / (4 * numbers.least(*(m.real for m in loop.masses2)))

    def _integral(self, lines: Lines, l: int, r: int, order: int, metrics: int) -> Entries:
        return self._tensors.tensor(lines, l, r, order, metrics)

    def _moment(self, lines: Lines, a: Index, p: int, order: int) -> Number:
        numbers, pole = self.numbers, self._polynomials.pole(lines, a, p)
        if order:
            return pole if order == 1 else 0
        leading = self._at_zero(lines, a, p)
        terms = [
            (self.loop.s(*x), self._at_zero(lines, a + x, p - 1)) for x in combinations(lines, 2)
        ]
        # The second order is at most that of (1 - change)^p, times the moment or its pole.
        second = numbers.times(1 + p * (p - 1), self._change * self._change)
        left_out = numbers.dot((second, numbers.size(x)) for x in (leading, pole))
        return numbers.with_error(numbers.dot([(1, leading), *terms]), left_out)

    def _at_zero(self, lines: Lines, a: Index, p: int) -> Number:
        """A factor x_j is one more line with the mass of line j."""
        masses2 = self.loop.masses2
        repeated = tuple(sorted(masses2.index(masses2[j]) for j in lines + a))
        factor = prod(factorial(count) for _, count, _ in removals(a))
        return self.numbers.times(factor, self._divided(repeated, p))

    def _divided_difference(self, lines: Lines, p: int) -> Number:
        """T_0((), p), where each line is named by the first that has its mass."""
        numbers, i, j = self.numbers, lines[0], lines[-1]
        if i == j:
            weight = numbers.ratio(1, factorial(len(lines) - 1))
            return numbers.times(weight, tadpole_moment(self.loop, self.scalars, i, p, 0))
        slope = numbers.one / (self.loop.masses2[i] - self.loop.masses2[j])
        first, last = (self._divided(without(lines, k), p + 1) for k in (i, j))
        return numbers.dot([(slope, first), (-slope, last)])
