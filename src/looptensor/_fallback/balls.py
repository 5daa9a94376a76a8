"""Balls as the numbers of the scalar integrals, at the working precision."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import TypeAlias

from flint import acb, acb_poly, arb, ctx

from .._formulae.algebra.arithmetic import Number, Terms, is_zero, plain_dot
from .._formulae.algebra.functions import Functions

#: Each term of the series gains this much: its variable is at most (1/6)^2 of the radius.
BITS_PER_TERM = 5

#: A real number, as its mantissa and its exponent to base 2.
Binary: TypeAlias = tuple[int, int]


def binary_of(x: arb) -> Binary:
    """Its midpoint."""
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa), int(exponent)


def fraction_of(x: Binary) -> Fraction:
    return x[0] * Fraction(2) ** x[1]


@cache
def _bernoulli_series(precision: int) -> acb_poly:
    terms = range(1, precision // BITS_PER_TERM + 2)
    return acb_poly([arb.bernoulli(2 * n) / arb.fac_ui(2 * n + 1) for n in terms])


def dilog_of_exponential(u: acb) -> acb:
    """Li2(1 - exp(-u)) for |u| <= pi / 3. Several times faster than acb.polylog, by the series of
    't Hooft and Veltman, Nucl. Phys. B153 (1979) 365."""
    square = u * u
    return u - square / 4 + u * square * _bernoulli_series(ctx.prec)(square)


def midpoint_dot(terms: Terms) -> Number:
    """The sum of products without its radius, for an iteration that corrects its own rounding. In
    an elimination with small pivots, radii grow far beyond the true errors."""
    total = plain_dot(terms)
    return total if is_zero(total) else acb(total).mid()


class Balls(Functions):
    """Choices go by the midpoint. A ball across a cut becomes large, and asks for more bits."""

    def __init__(self, dot: Callable[[Terms], Number] = plain_dot) -> None:
        super().__init__(acb(1), dot)
        self.i, self.pi, self.undefined = acb(0, 1), acb(arb.pi()), acb("nan")
        self.epsilon = arb(2) ** -ctx.prec

    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        return positive if acb(condition).real.mid() > 0 else otherwise

    def size(self, z: Number) -> Number:
        z = acb(z)
        return abs(z.real.mid()) + abs(z.imag.mid())

    def sqrt(self, z: Number) -> Number:
        return acb(z).sqrt()

    def log(self, z: Number) -> Number:
        return acb(z).log()

    def dilog(self, a: Number, log_a: Number, b: Number, log_b: Number) -> Number:
        """By the three regions of src/native/math/dilogarithm.h."""
        z, log_z = a * b, log_a + log_b
        log = complex(log_z)
        if log.real > 0:
            return -self.dilog(1 / acb(z), -log_z, 1, 0) - log_z * log_z / 2
        if not acb(z).real.mid() > 0.5:
            w = acb(-z).log1p()
            return self.zeta2 - dilog_of_exponential(-w) - log_z * w
        n = 2 * self.pi * self.i * round(log.imag / float(2 * arb.pi()), 0)
        return dilog_of_exponential(n - log_z) - (0 if n == 0 else n * acb(1 - z).log())
