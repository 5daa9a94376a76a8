"""The polynomial F = sum_i m_i x_i^2 + sum_(i<j) Y_ij x_i x_j of an integral, with its -i0."""

import random
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeAlias

from ..algebra.arithmetic import Number, Terms, is_zero
from ..algebra.functions import Functions
from ..algebra.indices import pairs
from ..algebra.pattern import Pattern
from .half_line import Factored, factored
from .logarithms import ONE, Logged, logged, ratio

Edge: TypeAlias = frozenset[int]


def edge(i: int, j: int) -> Edge:
    return frozenset((i, j))


class Symanzik:
    """Every coefficient is a zero known in advance, is positive, or lies below the real axis."""

    is_principal = True  #: a root near 1 has its logarithm near 0

    def __init__(
        self,
        numbers: Functions,
        masses2: Sequence[Number],
        Y: Mapping[Edge, Number],
        pattern: Pattern,
        light_like: Collection[Edge] = (),
    ) -> None:
        self.numbers, self.m, self._Y, self.light_like = numbers, masses2, Y, light_like
        self.lines = tuple(range(len(masses2)))
        self.pattern, self.massless = pattern, [i for i in self.lines if pattern.massless(i)]
        self._edges: dict[tuple[int, int], Factored] = {}

    def Y(self, i: int, j: int) -> Number:
        return self.numbers.times(2, self.m[i]) if i == j else self._Y[edge(i, j)]

    def mass(self, j: int) -> Logged:
        return logged(self.numbers, self.m[j])

    def others(self, *lines: int) -> list[int]:
        return [i for i in self.lines if i not in lines]

    def coefficients(self, i: int, j: int) -> tuple[Number, Number, Number]:
        """Those of F on an edge, in z = x_j / x_i."""
        return self.m[i], self.Y(i, j), self.m[j]

    def on_edge(self, i: int, j: int) -> Factored:
        if (i, j) not in self._edges:
            numbers = self.numbers
            if edge(i, j) in self.light_like:
                lead = logged(numbers, self.m[i])
                roots = ratio(numbers, logged(numbers, self.m[j]), lead), ONE
                root = numbers.difference(self.m[j], self.m[i])
                self._edges[i, j] = Factored(lead, 0, roots, self.m[j], root)
            else:
                self._edges[i, j] = factored(numbers, self.coefficients(i, j))
        return self._edges[i, j]


@dataclass(frozen=True)
class Arguments:
    """Invariants and squared masses. Zeros are the integer 0, and an invariant that is known to be
    on a shell is that mass itself."""

    numbers: Functions
    invariants: Mapping[Edge, Number]
    masses2: Sequence[Number]
    i0: Number  #: its size, relative to each coefficient
    displaced: bool = False  #: the real parts move as far, so that no determinant vanishes
    is_continued: bool = False  #: a squared mass may be negative, or an invariant complex

    def s(self, i: int, j: int) -> Number:
        return self.invariants[edge(i, j)]

    def reordered_if(
        self, condition: Number, order: Sequence[int], otherwise: "Arguments | None" = None
    ) -> "Arguments":
        """Where the condition is positive, line order[j] becomes line j. Elsewhere the arguments
        are those of `otherwise`, or stay."""
        select, m, other = self.numbers.select, self.masses2, otherwise or self
        invariants = {
            edge(i, j): select(condition, self.s(order[i], order[j]), other.s(i, j))
            for i, j in combinations(range(len(m)), 2)
        }
        masses2 = [select(condition, m[i], mass) for i, mass in zip(order, other.masses2)]
        return replace(self, invariants=invariants, masses2=masses2)

    def _shifted(self, terms: Terms, size: Number, place: int) -> Number:
        """A sum of products, less i0 times this size."""
        numbers, direction = self.numbers, -self.numbers.i
        if self.displaced:
            real, imaginary = (numbers.ratio(n, 2**20) for n in _generic(place))
            direction = real + imaginary * direction
        return numbers.dot([*terms, (self.i0 * direction, size)])

    def polynomial(self) -> Symanzik:
        """F can vanish only where some Y is negative, so the invariants alone need an i0."""
        numbers, size, m = self.numbers, self.numbers.size, self.masses2
        Y, light_like = {}, set()
        pattern = Pattern.of([self.s(*pair) for pair in pairs(len(m))], m)
        for place, (i, j) in enumerate(combinations(range(len(m)), 2), len(m)):
            s = self.s(i, j)
            terms = [(1, m[j])] if s is m[i] else [(1, m[i]), (1, m[j]), (-1, s)]
            terms = [(1, m[i])] if s is m[j] else terms
            if (i, j) in pattern.zeros:
                Y[edge(i, j)] = 0
            elif self.displaced:
                scale = size(numbers.dot(terms)) + numbers.least(size(m[i]), size(m[j]))
                Y[edge(i, j)] = self._shifted(terms, scale, place)
            else:
                Y[edge(i, j)] = self._shifted(terms, size(s) if len(terms) > 1 else 0, place)
                if is_zero(s) and len(terms) > 1:
                    light_like.add(edge(i, j))
        if self.displaced:
            m = [0 if is_zero(x) else self._shifted([(1, x)], size(x), j) for j, x in enumerate(m)]
        return Symanzik(numbers, m, Y, pattern, light_like)


def _generic(place: int) -> tuple[int, int]:
    """Two numbers between 2^19 and 2^20 with no relation among them, the same on every run."""
    source = random.Random(place)
    return source.choice((-1, 1)) * source.randrange(2**19, 2**20), source.randrange(2**19, 2**20)
