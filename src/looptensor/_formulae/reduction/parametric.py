"""Tensors straight from Feynman parameters, (2.1) to (2.4).

With x_j the parameters of all lines but the first, a,

    F = m_a^2 - sum_j f_j x_j + sum_ij G_ij x_i x_j / 2,      Q = q_a + sum_j x_j d_j,

the scalar is (-1)^n Gamma(eps - p) Int F^(p - eps) with p = 2 + l - n. Each index brings either a
factor Q, or with another index -g/2 and two more dimensions.
"""

from collections.abc import Callable
from functools import cache
from math import factorial, prod

from ..algebra.arithmetic import Number
from ..algebra.indices import Index, Lines, packed, peeled, removals, with_one_more, without
from ..algebra.loop import Loop
from ..algebra.raising import PLAIN, Raising
from .basis import Basis, Entries
from .source import Scalars


class Polynomials:
    """Gamma(eps - p) / r_Gamma Int x^a F^(p - eps) for p >= 0, where `a` lists the lines whose
    parameters multiply the integrand. The factor is (-1)^p / p! (1/eps + 1 + 1/2 + .. + 1/p)."""

    def __init__(self, loop: Loop, scalars: Scalars | None) -> None:
        self.loop, self.scalars = loop, scalars
        self._power = cache(self._weighted_power)

    def pole(self, lines: Lines, a: Index, p: int) -> Number:
        if p < 0:
            return 0
        numbers = self.loop.numbers
        return numbers.times(
            numbers.ratio((-1) ** p, factorial(p)), self._power(lines, p, False, a)
        )

    def bubble(self, lines: Lines, a: Index, p: int) -> Number:
        """The finite part. It divides by nothing, so light-like legs are no exception."""
        numbers = self.loop.numbers
        harmonic = numbers.dot((1, numbers.ratio(1, k)) for k in range(1, p + 1))
        logarithm = numbers.ratio(-((-1) ** p), factorial(p)), self._power(lines, p, True, a)
        return numbers.dot([logarithm, (harmonic, self.pole(lines, a, p))])

    def moment(self, lines: Lines, a: Index, p: int, order: int) -> Number:
        """The pole of any integral, or the finite part of a bubble."""
        return self.pole(lines, a, p) if order else self.bubble(lines, a, p)

    def _weighted_power(self, lines: Lines, p: int, logarithm: bool, weights: Index) -> Number:
        """Int F^p, or Int F^p log F, over the simplex."""
        loop, a = self.loop, lines[0]
        if logarithm and a in weights:  # x_a = 1 - x_b
            rest = without(weights, a)
            parts = (1, rest), (-1, with_one_more(rest, lines[1]))
            return loop.numbers.dot((sign, self._power(lines, p, True, x)) for sign, x in parts)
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


class Parametric:
    """Tensors from moments, which take lines, a, p and the order of the pole."""

    def __init__(
        self,
        loop: Loop,
        basis: Basis,
        moment: Callable[[Lines, Index, int, int], Number],
        polynomial: bool = False,
        ordered: bool = False,
    ) -> None:
        """With `polynomial`, the moments vanish for p < 0. With `ordered`, each order of a weight
        is a moment of its own, in which a line has the place of the index that brought it."""
        self.loop, self.basis, self._moment, self._polynomial = loop, basis, moment, polynomial
        self._with_line = (lambda weights, j: (*weights, j)) if ordered else with_one_more
        self._tensor, self._scaled = cache(self._weighted_tensor), cache(self._scaled_tensor)

    @classmethod
    def of_polynomials(
        cls, loop: Loop, basis: Basis, scalars: Scalars | None = None
    ) -> "Parametric":
        return cls(loop, basis, Polynomials(loop, scalars).moment, polynomial=True)

    def tensor(
        self, lines: Lines, l: int, r: int, order: int, metrics: int = 0, raising: Raising = PLAIN
    ) -> Entries:
        """See `Integrals`."""
        return self._scaled(lines, l, r, order, metrics, raising)

    def _scaled_tensor(
        self, lines: Lines, l: int, r: int, order: int, metrics: int, raising: Raising
    ) -> Entries:
        numbers = self.loop.numbers
        entries = self._tensor(
            lines, l + metrics - raising.steps, r, order, raising.weights(len(lines))
        )
        factor = raising.factor / (-2) ** metrics
        weight = numbers.ratio(factor.numerator, factor.denominator)
        return (
            entries
            if factor == 1
            else {index: numbers.times(weight, x) for index, x in entries.items()}
        )

    def _weighted_tensor(self, lines: Lines, l: int, r: int, order: int, weights: Index) -> Entries:
        basis, numbers = self.basis, self.loop.numbers
        indices = packed(basis.dimension, r)
        if self._polynomial and 2 + l + r // 2 < len(lines):  # nor after any pairing
            return dict.fromkeys(indices, 0)
        if r == 0:
            return {
                (): numbers.times(
                    (-1) ** len(lines), self._moment(lines, weights, 2 + l - len(lines), order)
                )
            }
        a = lines[0]
        factors = [(basis.q[a], self._tensor(lines, l, r - 1, order, weights))]
        for j in lines[1:]:
            heavier = self._tensor(lines, l, r - 1, order, self._with_line(weights, j))
            factors.append((basis.difference(j, a), heavier))
        higher = self._tensor(lines, l + 1, r - 2, order, weights) if r > 1 else {}
        tensor = {}
        for index in indices:
            mu, rest = peeled(index)
            terms = [(vector[mu], lower[rest]) for vector, lower in factors]
            for nu, count, others in removals(rest):
                if basis.g(mu, nu):
                    terms.append((numbers.ratio(-count * basis.g(mu, nu), 2), higher[others]))
            tensor[index] = numbers.dot(terms)
        return tensor


def uv_poles(loop: Loop, basis: Basis, raising: Raising) -> Callable[[tuple[int, Index]], Number]:
    """That of an entry (metrics, index): a polynomial, for any kinematics.

    Beside components, `metrics` counts the factors k~^2, which leave no such pole.
    """
    parametric = Parametric.of_polynomials(loop, basis)

    def pole(label: tuple[int, Index]) -> Number:
        metrics, index = label
        if metrics and any(basis.metric):
            return 0
        return parametric.tensor(loop.lines, 0, len(index), 1, metrics, raising)[(*sorted(index),)]

    return pole
