"""Five lines, section 3: to boxes in four and six dimensions, without the inverse Gram matrix.

For a vector t, with U_s the box without line s in six dimensions,

    T(r) = sum_s (v_s.t) T_s(r - 1) + (r - 1) H sum_s b_s U_s(r - 2) + (V.t) W(r - 1),
    W(r - 1) = -(r - 1) sum_s (v_s.t) U_s(r - 2) + 2 (the UV pole of T(r - 1) in six dimensions),

where V = -sum_s v_s and H = t^2/2 + sum_s (v_s.t)(q_s.t). This is (3.4) at rank 1, (3.9) to (3.14)
at rank 2 and (3.41) at rank 3, and it holds at every rank.
"""

from collections.abc import Callable
from functools import cache

from ..algebra.arithmetic import Number
from ..algebra.indices import Index, Lines, packed, peeled, removals, without
from .basis import Entries
from .hexagon import Cayley
from .parametric import Parametric


class Pentagon:
    def __init__(self, cayley: Cayley, parametric: Parametric) -> None:
        self.cayley, self.parametric = cayley, parametric
        self.basis, self.numbers, self.T = cayley.basis, cayley.loop.numbers, cayley.T
        self._H = cache(self._find_H)
        self._V = cache(
            lambda lines, mu: self.numbers.dot(
                (b, self.basis.q[s][mu]) for s, b in cayley.b(lines).items()
            )
        )
        self._v = cache(
            lambda lines, mu, count: {
                s: self.numbers.times(count, v) for s, v in cayley.v(lines, mu).items()
            }
        )

    def _find_H(self, lines: Lines, mu: int, nu: int, count: int) -> Number:
        if mu > nu and any(self.basis.metric):  # it is symmetric in four dimensions
            return self._H(lines, nu, mu, count)
        if count > 1:
            return self.numbers.times(count, self._H(lines, mu, nu, 1))
        terms = [(v, self.basis.q[s][nu]) for s, v in self.cayley.v(lines, mu).items()]
        return self.numbers.dot([(1, self.numbers.ratio(self.basis.g(mu, nu), 2)), *terms])

    def _boxes(self, lines: Lines, r: int, order: int, metrics: int) -> dict[int, Entries]:
        return {s: self.T(without(lines, s), 1, r, order, metrics) for s in lines}

    def _weighted_boxes(self, lines: Lines, r: int, order: int, metrics: int) -> Entries:
        """sum_s b_s U_s; at rank 0, twice the E_00 of (3.14)."""
        U, b = self._boxes(lines, r, order, metrics), self.cayley.b(lines)
        return {
            index: self.numbers.dot([(b[s], U[s][index]) for s in lines])
            for index in packed(self.basis.dimension, r)
        }

    def _W(self, lines: Lines, r: int, order: int, metrics: int) -> Entries:
        U = self._boxes(lines, r - 1, order, metrics) if r else {}
        pole = self.parametric.tensor(lines, 1, r, 1, metrics)
        W = {}
        for index in packed(self.basis.dimension, r):
            terms = [(2, pole[index])] if order == 0 else []
            for nu, count, rest in removals(index):
                terms += [(v, U[s][rest]) for s, v in self._v(lines, nu, -count).items()]
            W[index] = self.numbers.dot(terms)
        return W

    def _formula(
        self, lines: Lines, r: int, order: int, metrics: int
    ) -> Callable[[int, Index], Number]:
        """The formula with its first factor t replaced by the index mu."""
        factors = self.cayley.factors(lines, r, order, metrics)
        bU = self._weighted_boxes(lines, r - 2, order, metrics) if r > 1 else {}
        W = self._W(lines, r - 1, order, metrics)

        def entry(mu: int, rest: Index) -> Number:
            terms = [(v, box[rest]) for v, box in factors[mu]]
            terms += [(self._H(lines, mu, nu, n), bU[others]) for nu, n, others in removals(rest)]
            return self.numbers.dot([*terms, (self._V(lines, mu), W[rest])])

        return entry

    def components(self, lines: Lines, r: int, order: int) -> Entries:
        """In four dimensions the formula is symmetric by itself, so any index can be mu."""
        entry = self._formula(lines, r, order, 0)
        return {index: entry(*peeled(index)) for index in packed(self.basis.dimension, r)}

    def coefficients(self, lines: Lines, r: int, order: int, metrics: int) -> Entries:
        """The mean over the places of mu, and the t^2 in H, which adds one metric."""
        rank, ratio = r + 2 * metrics, self.numbers.ratio
        entry = self._formula(lines, r, order, metrics) if r else None
        bU = self._weighted_boxes(lines, r, order, metrics - 1) if metrics else None
        tensor = {}
        for index in packed(self.basis.dimension, r):
            terms = [(ratio(metrics, rank), bU[index])] if bU else []
            if entry:
                terms += [(ratio(n, rank), entry(mu, rest)) for mu, n, rest in removals(index)]
            tensor[index] = self.numbers.dot(terms)
        return tensor
