"""Momenta moved onto their shells.

The formulae for five lines or more need invariants that belong to four-dimensional chords, to the
working precision. Newton's method finds the least move of the legs that achieves it. A leg's
rounding is in proportion to its length w, so the sum of |move|^2 / w is what is least. Soft legs
then keep their digits.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from operator import add
from typing import NamedTuple, TypeAlias

from .arithmetic import Number, is_zero
from .functions import Functions
from .legs import METRIC, Sum, are_multiples, difference, minkowski, shortest, side
from .normal_equations import LEAST_DAMPING, solve

#: Added to a length, so that a sum of legs that is exactly zero divides nothing by zero.
TINY_BITS = 450
#: What lies this many bits below a length or a square is its rounding: 64 units of doubles, as the
#: runtime's ROUNDING_UNITS.
ROUNDING_BITS = 46

#: A momentum, as the factors of the chords that are free to move.
Factors: TypeAlias = dict[int, Fraction]
Vector: TypeAlias = Sequence[Number]


class Step(NamedTuple):
    moves: list[Number]  #: the next ones
    way: Number  #: a bound on how far the present ones are from the limit
    scale: Number  #: of the event
    gap: Number = 0  #: how far the present momenta are from their shells, each on its own


class _Condition(NamedTuple):
    """To first order, the move of sum_j factors[j] p_j has the product `gap` with `normal`."""

    factors: list[Number]
    normal: Vector
    gap: Number


def length(numbers: Functions, p: Vector) -> Number:
    """The sum of the sizes of its components; never 0."""
    return numbers.dot([(1, numbers.ratio(1, 2**TINY_BITS)), *((1, numbers.size(x)) for x in p)])


class Projection:
    """moves[j - 1] is the move of the chord K_j = p_1 + .. + p_j. The `vanishing` sums are made
    zero by joining their chords, since the light cone has no tangent at its tip."""

    def __init__(
        self, numbers: Functions, momenta: Sequence[Vector], vanishing: Iterable[Sum] = ()
    ) -> None:
        self.numbers, self.legs = numbers, len(momenta)
        self._lengths = [length(numbers, p) for p in momenta]
        self.scale = numbers.dot((1, w) for w in self._lengths)
        self._momenta = self._balanced(momenta) if self.legs > 2 else momenta
        self._joined: list[tuple[int, Factors]] = []
        for factors in map(self._of_chords, vanishing):
            if factors:
                last = max(factors)
                others = {j: -x / factors[last] for j, x in factors.items() if j != last}
                self._joined.append((last, others))

    def _balanced(self, momenta: Sequence[Vector]) -> list[Vector]:
        """The last leg closes the loop. But if it is so soft that the rounding of the others would
        cost it digits, all legs first share that imbalance by their lengths."""
        numbers, dot = self.numbers, self.numbers.dot
        imbalance = [dot((1, x) for x in components) for components in zip(*momenta)]
        limit = numbers.times(numbers.exact(2**ROUNDING_BITS), length(numbers, imbalance))
        is_shared = numbers.least(self.scale - limit, limit - self._lengths[-1])
        share = numbers.select(is_shared, -numbers.one / self.scale, 0)
        shift = [numbers.times(share, x) for x in imbalance]
        return [
            [dot([(1, x), (w, y)]) for x, y in zip(p, shift)]
            for p, w in zip(momenta, self._lengths)
        ]

    def _of_chords(self, legs: Sum) -> Factors:
        found = {j: Fraction(legs[j - 1] - legs[j]) for j in range(1, self.legs)}
        for chord, others in self._joined:
            factor = found.pop(chord)
            found = {j: x + factor * others.get(j, 0) for j, x in found.items()}
        return {j: x for j, x in found.items() if x}

    def _of_legs(self, legs: Sum) -> Sum:
        """The same sum, as the free chords have it."""
        factors = self._of_chords(legs)
        return tuple(sum(x for j, x in factors.items() if j > i) for i in range(self.legs))

    def total(self, moves: Sequence[Vector], legs: Sum) -> list[Number]:
        """That sum, once the chords have moved."""
        terms = [*zip(self._of_legs(legs), self._momenta)]
        terms += [(x, moves[j - 1]) for j, x in self._of_chords(legs).items()]
        terms = [(self.numbers.exact(x), vector) for x, vector in terms if x]
        return [self.numbers.dot((x, vector[mu]) for x, vector in terms) for mu in range(4)]

    def _on_shell(self, moves: Sequence[Vector], legs: Sum, square: Number) -> _Condition:
        numbers, p = self.numbers, self.total(moves, legs)
        gap = numbers.times(numbers.half, square - minkowski(numbers, p, p))
        return _Condition([*map(numbers.exact, shortest(self._of_legs(legs)))], p, gap)

    def _collinear_pairs(self, light_like: Iterable[Sum]) -> Iterator[tuple[Sum, Sum]]:
        """Real light-like momenta are collinear if their sum or difference is light-like too.
        Of each three such momenta, these are two."""
        sides = {side(self._of_legs(legs)) for legs in light_like if self._of_chords(legs)}
        for a, b in combinations(sorted(sides), 2):
            thirds = sides & {side(difference(a, b)), side(tuple(map(add, a, b)))}
            if any(third < a for third in thirds) and not are_multiples(a, b):
                yield a, b

    def _collinear(self, moves: Sequence[Vector], first: Sum, second: Sum) -> Iterator[_Condition]:
        """The three components of b_0 a - a_0 b vanish. The shells alone say that too, but only
        through the square of the angle, so that a step would gain one bit."""
        numbers, dot = self.numbers, self.numbers.dot
        a, b = self.total(moves, first), self.total(moves, second)
        inverse = numbers.one / length(numbers, [a[0], b[0]])
        x, y = numbers.times(a[0], inverse), numbers.times(b[0], inverse)
        factors = [
            dot([(y, numbers.exact(i)), (-x, numbers.exact(j))]) for i, j in zip(first, second)
        ]
        ray = [dot([(x, i), (y, j)]) for i, j in zip(a, b)]
        for i in 1, 2, 3:
            normal = [ray[i], *(ray[0] if j == i else 0 for j in (1, 2, 3))]
            yield _Condition(factors, normal, numbers.times(ray[0], dot([(y, a[i]), (-x, b[i])])))

    def step(
        self, moves: Sequence[Vector], shells: Mapping[Sum, Number], loose: Sequence[Number] = ()
    ) -> Step:
        """Its moves are their components, followed by the next values of the `loose` shells.

        Condition u has the factors f_uj and the normal d_u; for a shell, d_u = sum_j f_uj p_j. With
        the multipliers x_u, leg j moves by w_j sum_u x_u (f_uj - mean_u) d_u, with a lower index on
        d_u. The mean of f_uj, weighted with w_j, keeps the legs in balance.

        The damping is that of Levenberg and Marquardt, and equal to the relative gap. So the
        convergence stays quadratic, and shells that nearly touch move by no more than its root.

        A loose shell S is an unknown too. Its rounding is in proportion to S, so it moves by
        -2 (S^2 / scale) sum_u x_u, over the sums that are on it.
        """
        numbers, w = self.numbers, self._lengths
        dot, times, size = numbers.dot, numbers.times, numbers.size
        distinct = {shortest(self._of_legs(legs)): legs for legs in shells if self._of_chords(legs)}
        conditions = [self._on_shell(moves, legs, shells[legs]) for legs in distinct.values()]
        for pair in self._collinear_pairs(legs for legs in shells if is_zero(shells[legs])):
            conditions += self._collinear(moves, *pair)
        f, d, gaps = ([x[k] for x in conditions] for k in range(3))
        lengths, inverse = [length(numbers, p) for p in d], numbers.one / self.scale
        gap = dot((size(x), numbers.one / y) for x, y in zip(gaps, lengths))
        damping = dot([(gap, inverse), (LEAST_DAMPING, numbers.epsilon)])
        fw = [[*map(times, factors, w)] for factors in f]
        means = [times(dot(zip(factors, w)), inverse) for factors in f]
        weights = [times(times(S, S), inverse) for S in loose]
        on_loose = [[u for u, x in enumerate(distinct.values()) if shells[x] == S] for S in loose]

        def entry(u: int, v: int) -> Number:
            shared = dot(zip(fw[u], f[v]))
            covariance = dot([(1, shared), (-means[u], dot(zip(f[v], w)))])
            damped = [(damping * shared, lengths[u] * lengths[u])] if u == v else []
            shifts = [(1, x) for x, sums in zip(weights, on_loose) if u in sums and v in sums]
            return dot([(covariance, dot(zip(d[u], d[v]))), *damped, *shifts])

        matrix = [[entry(u, v) for v in range(u + 1)] for u in range(len(f))]
        multipliers = solve(numbers, matrix, gaps)

        def changes_of_chords(mu: int) -> Iterator[Number]:
            xd = [times(x, p[mu] if METRIC[mu] > 0 else -p[mu]) for x, p in zip(multipliers, d)]
            mean, change = dot(zip(means, xd)), 0
            for j in range(self.legs - 1):
                change = dot([(1, change), (-w[j], mean), *((a[j], b) for a, b in zip(fw, xd))])
                yield change

        changes = [*zip(*map(changes_of_chords, range(4)))]
        sizes = (size(x) for vector in changes for x in vector if not is_zero(x))
        moved = [dot([(1, a), (1, b)]) for x in zip(moves, changes) for a, b in zip(*x)]
        for S, weight, sums in zip(loose, weights, on_loose):
            moved.append(dot([(1, S), *((-2 * weight, multipliers[u]) for u in sums)]))
        return Step(moved, dot((2, x) for x in (gap, *sizes)), self.scale, gap)
