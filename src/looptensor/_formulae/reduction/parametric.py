"""Tensors straight from Feynman parameters, (2.1) to (2.4): all bubbles, and every UV pole.

With x_j the parameters of all lines but the first, a,

    F = m_a^2 - sum_j f_j x_j + sum_ij G_ij x_i x_j / 2,      Q = q_a + sum_j x_j d_j,

the scalar is (-1)^n Gamma(eps - p) Int F^(p - eps) with p = 2 + l - n. Each index brings either a
factor Q, or with another index -g/2 and two more dimensions.
"""

from functools import cache
from math import factorial, prod

from ..algebra.arithmetic import Number
from ..algebra.indices import Index, Lines, packed, removals
from ..algebra.loop import Loop
from .basis import Basis, Entries
from .source import Scalars


class Parametric:
    """A `weights` argument lists the lines whose parameters multiply the integrand."""

    def __init__(self, loop: Loop, basis: Basis, scalars: Scalars | None) -> None:
        self.loop, self.basis, self.scalars = loop, basis, scalars
        self._tensor = cache(self._weighted_tensor)
        self._power = cache(self._weighted_power)

    def uv_pole(self, lines: Lines, l: int, r: int) -> Entries:
        return self._tensor(lines, l, r, 1, ())

    def bubble(self, lines: Lines, l: int, r: int) -> Entries:
        """The finite part. It divides by nothing, so light-like legs are no exception."""
        return self._tensor(lines, l, r, 0, ())

    def _weighted_tensor(self, lines: Lines, l: int, r: int, order: int, weights: Index) -> Entries:
        basis, numbers = self.basis, self.loop.numbers
        indices = packed(basis.dimension, r)
        if 2 + l + r // 2 < len(lines):  # Gamma has no pole here, nor after any pairing
            return dict.fromkeys(indices, 0)
        if r == 0:
            return {(): self._scalar(lines, l, order, weights)}
        a = lines[0]
        factors = [(basis.q[a], self._tensor(lines, l, r - 1, order, weights))]
        for j in lines[1:]:
            heavier = self._tensor(lines, l, r - 1, order, tuple(sorted((*weights, j))))
            factors.append((basis.difference(j, a), heavier))
        higher = self._tensor(lines, l + 1, r - 2, order, weights) if r > 1 else {}
        tensor = {}
        for index in indices:
            mu, rest = index[0], index[1:]
            terms = [(vector[mu], lower[rest]) for vector, lower in factors]
            for nu, count, others in removals(rest):
                if basis.g(mu, nu):
                    terms.append((numbers.ratio(-count * basis.g(mu, nu), 2), higher[others]))
            tensor[index] = numbers.dot(terms)
        return tensor

    def _scalar(self, lines: Lines, l: int, order: int, weights: Index) -> Number:
        """Gamma(eps - p) / r_Gamma = (-1)^p / p! (1/eps + 1 + 1/2 + .. + 1/p)."""
        numbers, p = self.loop.numbers, 2 + l - len(lines)
        sign, plain = (-1) ** (len(lines) + p), self._power(lines, p, False, weights)
        if order == 1:
            return numbers.times(numbers.ratio(sign, factorial(p)), plain)
        terms = [(numbers.ratio(-sign, factorial(p)), self._power(lines, p, True, weights))]
        harmonic = sum(factorial(p) // k for k in range(1, p + 1))
        return numbers.dot([*terms, (numbers.ratio(sign * harmonic, factorial(p) ** 2), plain)])

    def _weighted_power(self, lines: Lines, p: int, logarithm: bool, weights: Index) -> Number:
        """Int F^p, or Int F^p log F, over the simplex."""
        loop, a = self.loop, lines[0]
        if p == 0 and logarithm:
            assert self.scalars is not None
            return self.scalars.moment(lines, len(weights))
        if p == 0:
            factorials = prod(factorial(count) for _, count, _ in removals(weights))
            return loop.numbers.ratio(factorials, factorial(len(weights) + len(lines) - 1))
        F: list[tuple[Number, Index]] = [(loop.masses2[a], ())]
        for k, i in enumerate(lines[1:], 1):
            F += [(-loop.X(a, a, i), (i,)), (loop.s(a, i), (i, i))]
            F += [(loop.X(a, i, j), (i, j)) for j in lines[k + 1 :]]
        return loop.numbers.dot(
            (factor, self._power(lines, p - 1, logarithm, tuple(sorted(weights + x))))
            for factor, x in F
        )
