"""What the formulae are given: scalar integrals, and each other's results."""

from typing import Protocol

from ..algebra.arithmetic import Number
from ..algebra.indices import Lines
from .basis import Entries


class Scalars(Protocol):
    """The scalar integrals of a loop, at mu = 1."""

    def integral(self, lines: Lines, order: int) -> Number:
        """The coefficient of 1/eps^order of a tadpole, triangle or box."""

    def moment(self, lines: Lines, k: int) -> Number:
        """Int_0^1 dx x^k log F(x) of a bubble; x belongs to its second line."""


class Integrals(Protocol):
    def __call__(self, lines: Lines, l: int, r: int, order: int, metrics: int = 0) -> Entries:
        """The 1/eps^order part of the tensor with r indices in 4 + 2 l - 2 eps dimensions.

        For coefficients, it multiplies `metrics` factors of the metric besides.
        """
