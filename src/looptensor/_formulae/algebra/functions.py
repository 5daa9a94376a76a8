"""What the scalar integrals ask of their numbers, beyond arithmetic."""

from abc import ABC, abstractmethod
from functools import reduce

from .arithmetic import Arithmetic, Number, is_zero


class Choices(Arithmetic, ABC):
    """Numbers that choose without branching, so that one trace serves every event."""

    @abstractmethod
    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        """`positive` where the real `condition` is above zero. The other may be undefined."""

    @abstractmethod
    def size(self, z: Number) -> Number:
        """|Re z| + |Im z|, to double precision at least."""

    def least(self, *values: Number) -> Number:
        return reduce(lambda a, b: self.select(a - b, b, a), values)

    def greatest(self, *values: Number) -> Number:
        return reduce(lambda a, b: self.select(a - b, a, b), values)


class Roots(Choices):
    """Complex numbers, with `real` and `imag`, and their principal root."""

    i: Number

    @abstractmethod
    def sqrt(self, z: Number) -> Number:
        """It may be undefined at zero."""


class Functions(Roots):
    """With the principal logarithm too."""

    pi: Number
    epsilon: Number  #: the relative rounding error
    undefined: Number  #: the value of a formula where it does not apply

    @abstractmethod
    def log(self, z: Number) -> Number: ...

    @abstractmethod
    def dilog(self, a: Number, log_a: Number, b: Number, log_b: Number) -> Number:
        """G = Li2(1 - a b), on the sheet on which log(a b) is log_a + log_b."""

    def difference(self, a: Number, b: Number) -> Number:
        """a - b, a zero known in advance if they are the same number."""
        return 0 if a == b else self.dot([(1, a), (-1, b)])

    def quotient(self, a: Number, b: Number) -> Number:
        """Where the formulae divide a known zero, the denominator vanishes too."""
        if is_zero(a) or is_zero(b):
            raise ZeroDivisionError("the pattern alone makes a denominator vanish")
        return 1 if a == b else self.times(a, self.one / b)

    def over_determinant(self, a: Number, b: Number) -> Number:
        """Without digits b can be far too large, and the quotient and its error too small."""
        return self.guarded(self.quotient(a, b), b)

    def guarded(self, x: Number, z: Number) -> Number:
        """x, whose error first order cannot tell if z has no digit."""
        return x

    def with_error(self, x: Number, error: Number) -> Number:
        """x with one more absolute error, for numbers whose error is estimated."""
        return x

    def with_cut(self, x: Number, z: Number, gap: Number) -> Number:
        """x, which can jump where z crosses the negative axis while the relative `gap` is 0."""
        return x

    @property
    def half(self) -> Number:
        return self.ratio(1, 2)

    @property
    def zeta2(self) -> Number:
        return self.pi * self.pi / 6
