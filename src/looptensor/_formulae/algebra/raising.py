"""Powers of the denominators, and derivatives by the invariants."""

from fractions import Fraction
from math import factorial, prod
from typing import NamedTuple

from .indices import Index, pairs


class Raising(NamedTuple):
    """Over Feynman parameters, either brings a weight and lowers the power of F.

    A further power of line i brings -x_i / (its power so far); a derivative by s_ij brings x_i x_j.
    """

    powers: Index = ()  #: each line, once for each power above the first
    derivative: Index = ()  #: the place of each invariant, once for each derivative by it

    def weights(self, lines: int) -> Index:
        joined = (j for k in self.derivative for j in pairs(lines)[k])
        return tuple(sorted((*self.powers, *joined)))

    @property
    def steps(self) -> int:
        """How far the power of F is lowered."""
        return len(self.powers) + len(self.derivative)

    @property
    def factor(self) -> Fraction:
        factorials = prod(factorial(self.powers.count(j)) for j in set(self.powers))
        return Fraction((-1) ** len(self.powers), factorials)


PLAIN = Raising()
