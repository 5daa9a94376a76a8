"""Boxes, triangles and tadpoles: the recurrences of appendix B, which divide by the Gram matrix."""

from functools import cache
from typing import NamedTuple

from ..algebra.arithmetic import Number
from ..algebra.indices import Lines, packed, peeled, removals, without
from ..algebra.loop import Loop
from .basis import Basis, Entries
from .source import Integrals


class Vectors(NamedTuple):
    Q: list[Number]  #: sum_s z_s q_s
    w: dict[int, list[Number]]  #: -sum_j (s j) q_j / ()
    P: dict[tuple[int, int], Number]  #: the metric across the chords, over -2


class Lower:
    def __init__(self, loop: Loop, basis: Basis, T: Integrals) -> None:
        self.loop, self.basis, self.T = loop, basis, T
        self._vectors = cache(self._find_vectors)

    def _find_vectors(self, lines: Lines) -> Vectors:
        basis, numbers, gram = self.basis, self.loop.numbers, self.loop.gram(lines)
        a, others, axes, dot = lines[0], lines[1:], range(basis.dimension), numbers.dot
        d = {j: basis.difference(j, a) for j in others}
        v = {
            i: [dot((gram.inverse[i][j], d[j][mu]) for j in others) for mu in axes] for i in others
        }
        w = {j: [-x for x in v[j]] for j in others}
        w[a] = [dot((1, v[j][mu]) for j in others) for mu in axes]
        Q = [dot([(1, basis.q[a][mu]), *((gram.z[j], d[j][mu]) for j in others)]) for mu in axes]
        P = {
            (mu, nu): dot(
                [(1, numbers.ratio(-basis.g(mu, nu), 2)), *((v[j][mu], d[j][nu]) for j in others)]
            )
            for mu, nu in packed(basis.dimension, 2)
        }
        return Vectors(Q, w, P)

    def tensor(self, lines: Lines, l: int, r: int, order: int) -> Entries:
        """One index fewer: (B.1) to (B.3), summed over the chords."""
        T, numbers = self.T, self.loop.numbers
        Q, w, P = self._vectors(lines)
        factors = [(Q, T(lines, l, r - 1, order))]
        factors += [(w[s], T(without(lines, s), l, r - 1, order)) for s in lines]
        higher = T(lines, l + 1, r - 2, order) if r > 1 else {}
        multiple = cache(lambda mu, nu, count: numbers.times(count, P[min(mu, nu), max(mu, nu)]))
        tensor = {}
        for index in packed(self.basis.dimension, r):
            mu, rest = peeled(index)
            terms = [(vector[mu], lower[rest]) for vector, lower in factors]
            terms += [(multiple(mu, nu, n), higher[others]) for nu, n, others in removals(rest)]
            tensor[index] = numbers.dot(terms)
        return tensor

    def shifted_scalar(self, lines: Lines, l: int) -> Number:
        """The finite part in two more dimensions, (B.4):

            (3 + 2 l - n - 2 eps) T(l) = -2 F_0 T(l - 1) - sum_s z_s T_s(l - 1).

        The 2 eps meets the UV pole and leaves a finite term.
        """
        T, numbers, gram = self.T, self.loop.numbers, self.loop.gram(lines)
        terms = [(-2 * gram.value, T(lines, l - 1, 0, 0)[()]), (2, T(lines, l, 0, 1)[()])]
        terms += [(-gram.z[s], T(without(lines, s), l - 1, 0, 0)[()]) for s in lines]
        return numbers.times(numbers.ratio(1, 3 + 2 * l - len(lines)), numbers.dot(terms))
