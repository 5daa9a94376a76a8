"""The kinematics of a loop: its Cayley matrix Y, and the Gram matrices of its sub-integrals."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from .arithmetic import Arithmetic, Number
from .indices import Lines, pair_places
from .minors import Minors
from .pattern import Pattern


class Gram(NamedTuple):
    """The stationary point of F = x.Y.x / 2 on the plane sum(x) = 1 of Feynman parameters."""

    inverse: dict[int, dict[int, Number]]  #: of G, over all lines but the first
    z: dict[int, Number]  #: the point; z_s = (0 s) / ()
    value: Number  #: F there; -(0 0) / 2 ()


class Loop:
    """Invariants and squared masses, in one type of number."""

    def __init__(
        self,
        invariants: Sequence[Number],
        masses2: Sequence[Number],
        pattern: Pattern,
        numbers: Arithmetic,
    ) -> None:
        self.invariants = invariants
        self.masses2 = masses2
        self.pattern = pattern
        self.numbers = numbers
        self.lines = tuple(range(len(masses2)))
        # These caches live and die with the loop.
        self.Y = cache(self._Y)
        self.X = cache(self._X)
        self.gram = cache(self._gram)
        self.null_vector = cache(self._null_vector)
        self._inverse = cache(lambda minors, lines: minors.inverse(lines))
        self._anchored = cache(lambda a: Minors(lambda i, j: self.X(a, i, j), numbers))
        self.cayley = Minors(self.Y, numbers)
        #: The modified Cayley matrix (A.2): index 0 is the border, and line j has index j + 1.
        self.bordered = Minors(
            lambda i, j: self.Y(i - 1, j - 1) if i and j else int(i != j), numbers
        )

    def s(self, i: int, j: int) -> Number:
        """(q_i - q_j)^2"""
        return 0 if i == j else self.invariants[pair_places(len(self.lines))[i, j]]

    def _Y(self, i: int, j: int) -> Number:
        """Equation (A.3)."""
        if (i, j) in self.pattern.zeros:
            return 0
        return self.masses2[i] + self.masses2[j] - self.s(i, j)

    def _X(self, a: int, i: int, j: int) -> Number:
        """Y after taking every other row and column from those of line a.

        It holds 2 m_a^2, the vector f_j = s_aj + m_a^2 - m_j^2 and the Gram matrix G_ij (A.1).
        """
        m = self.masses2
        if i == j == a:
            return 2 * m[a]
        if a in (i, j):
            other = i + j - a
            return self.s(a, other) + (m[a] - m[other])
        return self.s(a, i) + self.s(a, j) - self.s(i, j)

    def _gram(self, lines: Lines) -> Gram:
        a, others, dot = lines[0], lines[1:], self.numbers.dot
        inverse = self._anchored(a).inverse(others)
        z = {i: dot((inverse[i][j], self.X(a, a, j)) for j in others) for i in others}
        z[a] = dot([(1, 1), *((-1, z[j]) for j in others)])
        linear = dot((z[j], self.X(a, a, j)) for j in others)
        return Gram(inverse, z, dot([(1, self.masses2[a]), (self.numbers.ratio(-1, 2), linear)]))

    def _null_vector(self, basis: Lines, line: int) -> dict[int, Number]:
        """The z with sum(z) = 0 and z[line] = -1 whose sum of chords is orthogonal to the basis."""
        a, others, dot = basis[0], basis[1:], self.numbers.dot
        inverse = self.gram(basis).inverse
        z = {i: dot((inverse[i][j], self.X(a, j, line)) for j in others) for i in others}
        return {a: dot([(1, 1), *((-1, x) for x in z.values())]), **z, line: -1}

    def constant(self, basis: Lines, line: int) -> Number:
        """Each entry of Y z, if z is a null vector of the Gram matrix. It is -sum_j z_j c_j."""
        a, z = basis[0], self.null_vector(basis, line)
        return self.numbers.dot((-z[j], self.X(a, a, j)) for j in z if j != a)

    def solve(self, lines: Lines, y: dict[int, Number]) -> dict[int, Number]:
        """sum_j Yinv_sj y_j for each line s, where Yinv_sj = (0 s; 0 j) / (0 0)."""
        dot = self.numbers.dot
        if any(self.pattern.massless(i) for i in lines):
            inverse = self._inverse(self.cayley, lines)
            return {s: dot((inverse[s][j], y[j]) for j in lines) for s in lines}
        # With heavy lines all entries of Y are alike and its minors cancel. Those of X do not.
        a = lines[0]
        inverse = self._inverse(self._anchored(a), lines)
        differences = {j: y[a] if j == a else y[a] - y[j] for j in lines}
        x = {i: dot((inverse[i][j], differences[j]) for j in lines) for i in lines}
        return {s: dot((1, x[j]) for j in lines) if s == a else -x[s] for s in lines}
