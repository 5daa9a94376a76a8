"""Six lines or more, section 4: one line and one index fewer, exactly in the integrand."""

from functools import cache

from ..algebra.arithmetic import Number
from ..algebra.indices import Index, Lines, packed, peeled, without
from ..algebra.loop import Loop
from .basis import Basis, Entries
from .source import Integrals


class Cayley:
    """The reduction by the inverse of Y, which pentagons share with hexagons.

    Beyond six lines it acts on the first six, and the others look on.
    """

    def __init__(self, loop: Loop, basis: Basis, T: Integrals) -> None:
        self.loop, self.basis, self.T = loop, basis, T
        #: b_s = -(0 s) / (0 0)
        self.b = cache(lambda lines: loop.solve(lines, dict.fromkeys(lines, 1)))
        #: v_s^mu of (4.6), which is -sum_j Yinv_sj q_j^mu
        self.v = cache(lambda lines, mu: loop.solve(lines, {j: -basis.q[j][mu] for j in lines}))

    def scalar(self, lines: Lines, order: int) -> Number:
        """Equations (3.2) and (4.1)."""
        return self.loop.numbers.dot(
            (-b, self.T(without(lines, s), 0, 0, order)[()]) for s, b in self.b(lines[:6]).items()
        )

    def factors(
        self, lines: Lines, r: int, order: int, metrics: int = 0
    ) -> list[list[tuple[Number, Entries]]]:
        """For each mu, the pairs of v_s^mu and the tensor of rank r - 1 without line s."""
        lower = {s: self.T(without(lines, s), 0, r - 1, order, metrics) for s in lines[:6]}
        return [
            [(v, lower[s]) for s, v in self.v(lines[:6], mu).items()]
            for mu in range(self.basis.dimension)
        ]

    def with_one_more_index(self, lines: Lines, r: int, lower: dict[int, Entries]) -> Entries:
        """sum_s v_s^mu lower_s, of rank r."""
        tensor = {}
        for index in packed(self.basis.dimension, r):
            mu, rest = peeled(index)
            terms = ((v, lower[s][rest]) for s, v in self.v(lines[:6], mu).items())
            tensor[index] = self.loop.numbers.dot(terms)
        return tensor

    def tensor(self, lines: Lines, r: int, order: int) -> Entries:
        """I_6^{mu ..} = sum_s v_s^mu I_5^{.., s}, the result of sections 4.1 to 4.4."""
        lower = {s: self.T(without(lines, s), 0, r - 1, order) for s in lines[:6]}
        return self.with_one_more_index(lines, r, lower)

    def coefficient(self, lines: Lines, mu: int, rest: Index, order: int, metrics: int) -> Number:
        """The same for a hexagon's coefficient, in which the index mu of v_s stands apart."""
        factors = self.factors(lines, len(rest) + 1, order, metrics)[mu]
        return self.loop.numbers.dot((v, lower[rest]) for v, lower in factors)
