"""Scalar integrals to a given number of bits, whatever their formulae lose on the way."""

from collections.abc import Callable, Sequence
from functools import cache

from flint import acb, arb, ctx

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.indices import Lines
from .._formulae.algebra.loop import Loop
from .._formulae.reduction.bubble import moments
from .dilog import Unresolved
from .regulated import Regulated, Singular

#: Past this many bits one event would take minutes.
MOST_BITS = 8192


def bits_of(x: arb) -> int:
    """About log2 of the midpoint; far below every precision for zero."""
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + int(mantissa).bit_length() if mantissa else -4 * MOST_BITS


def size_of(values: Sequence[acb]) -> arb:
    return max((abs(x.mid()).mid() for x in values), default=arb(0))


def radius_of(values: Sequence[acb]) -> arb:
    return max((x.rad() for x in values), default=arb(0))


class PreciseScalars:
    """The `Scalars` of a loop displaced by 2^-delta_bits, each good to `bits`."""

    def __init__(self, loop: Loop, bits: int, delta_bits: int, highest_moment: int) -> None:
        self.loop, self.bits, self.delta_bits = loop, bits, delta_bits
        self.highest_moment = highest_moment
        self._regulated = cache(self._regulate)
        self._series = cache(lambda lines: self._resolve(lambda r: r.series(lines), lines, bits))
        self._moments = cache(self._find_moments)

    def _regulate(self, eta_bits: int, precision: int) -> Regulated:
        # Fresh caches for each precision, from exact inputs.
        loop = self.loop
        exact = Loop([s.mid() for s in loop.invariants], loop.masses2, loop.pattern, loop.numbers)
        return Regulated(exact, arb(2) ** -eta_bits)

    def _cayley_bits(self, lines: Lines) -> int:
        """How far det Y lies below 1. A divergent box divides by it, and so magnifies eta."""
        determinant = acb(self.loop.cayley.determinant(lines, lines))
        if determinant.is_zero():
            return 0
        return min(max(0, -bits_of(abs(determinant))), 3 * self.delta_bits)

    def _resolve(
        self, compute: Callable[[Regulated], Sequence[Number]], lines: Lines, bits: int
    ) -> list[acb]:
        # At a threshold, an integral changes by eta over the square root of the displacement.
        eta_bits = max(bits + self.delta_bits // 2, self.delta_bits + 32)
        if len(lines) == 4 and self.loop.pattern.poles(lines):
            eta_bits += self._cayley_bits(lines)
        # Infrared divergences are resolved by the terms of order eta^2.
        precision = eta_bits * (2 if self.loop.pattern.poles(lines) else 1) + self.delta_bits + 64
        while precision <= MOST_BITS:
            with ctx.workprec(precision):
                try:
                    values = [acb(x) for x in compute(self._regulated(eta_bits, precision))]
                except Unresolved:
                    values = [acb("nan")]
                if all(x.is_finite() for x in values):
                    allowed = size_of(values) * arb(2) ** -bits
                    if radius_of(values) <= allowed:
                        ball = acb(arb(0, allowed), arb(0, allowed))
                        return [x if x.is_zero() else x.mid() + ball for x in values]
            precision += precision // 2
        raise Singular

    def integral(self, lines: Lines, order: int) -> Number:
        return self._series(lines)[order]

    def moment(self, lines: Lines, k: int) -> Number:
        return self._moments(lines)[k]

    def bubble_derivative(self) -> list[acb]:
        lines = self.loop.lines
        return self._resolve(lambda r: r.bubble_derivative(lines), lines, self.bits)

    def _find_moments(self, lines: Lines) -> list[acb]:
        def compute(r: Regulated) -> list[Number]:
            tadpoles = r.series(lines[:1])[0], r.series(lines[1:])[0]
            return moments(r.loop, lines, self.highest_moment + 1, r.series(lines)[0], tadpoles)

        # Each step of their recursion divides by the invariant.
        lost = self.highest_moment * max(0, 3 - bits_of(self.loop.s(*lines).real))
        return self._resolve(compute, lines, self.bits + lost)
