"""Scalar integrals to a given number of bits, whatever their formulae lose on the way."""

import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from flint import acb, arb, ctx

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.indices import Lines, pairs
from .._formulae.algebra.loop import Loop
from .._formulae.scalars import landau
from .._formulae.scalars.bubble import moments
from .._formulae.scalars.continuation import polynomial
from .._formulae.scalars.integrals import scalar
from .._formulae.scalars.symanzik import Arguments, edge
from .balls import Balls, binary_of
from .singular import Singular, is_singular

#: The bits asked of a result: double precision and a margin.
RESULT_BITS = 56
#: Past this many bits one event would take minutes.
MOST_BITS = 8192
#: i0 lies at least this many bits below every scale, and the precision twice as many below i0.
MARGIN = 32


class Goal(NamedTuple):
    result_bits: int = RESULT_BITS
    landau_bits: int = landau.BITS  #: a singularity counts as met within so many

    @property
    def most_bits(self) -> int:
        """A long result needs several times its own bits, even where nothing cancels."""
        return max(MOST_BITS, 16 * self.result_bits)


DOUBLES = Goal()


def bits_of(x: arb) -> int:
    """About log2 of the midpoint; far below every precision for zero."""
    mantissa, exponent = binary_of(x)
    return exponent + mantissa.bit_length() if mantissa else -sys.maxsize


def size_of(values: Sequence[acb]) -> arb:
    return max((abs(x.mid()).mid() for x in values), default=arb(0))


def radius_of(values: Sequence[acb]) -> arb:
    return max((x.rad() for x in values), default=arb(0))


def to_bits(
    compute: Callable[[], Sequence[Number]], bits: int, precision: int, goal: Goal = DOUBLES
) -> list[acb]:
    """Raise the precision until the values have these bits, and widen them to just as many."""
    while precision <= goal.most_bits:
        with ctx.workprec(precision):
            values = [acb(x) for x in compute()]
            if all(x.is_finite() for x in values):
                allowed = size_of(values) * arb(2) ** -bits
                if radius_of(values) <= allowed:
                    ball = acb(arb(0, allowed), arb(0, allowed))
                    return [x if x.is_zero() else x.mid() + ball for x in values]
        precision += precision // 2
    raise Singular


class PreciseScalars:
    """The `Scalars` of a loop, each good to `bits`. No scale of it lies below 2^-delta_bits."""

    def __init__(
        self, loop: Loop, bits: int, delta_bits: int, rank: int, goal: Goal = DOUBLES
    ) -> None:
        self.loop, self.bits, self.delta_bits, self.goal = loop, bits, delta_bits, goal
        self._count = rank + 1  # the moments that the paper's reduction needs; others may need more
        self._series, self._moments = cache(self.series), cache(self.moments)

    def i0_bits(self, bits: int) -> int:
        """Exactly at a threshold an integral changes by the square root of i0, so the caller
        makes delta_bits at least `bits`."""
        return bits + self.delta_bits + MARGIN

    def _resolve(self, formula: Callable[[Arguments], Sequence[Number]], lines: Lines) -> list[acb]:
        loop, i0_bits = self.loop, self.i0_bits(self.bits)
        m = [0 if loop.pattern.massless(j) else loop.masses2[j] for j in lines]
        s = {}
        for i, j in pairs(len(lines)):
            on_shell = (lines[i], lines[j]) in loop.pattern.zeros
            shell = m[j] if loop.pattern.massless(lines[i]) else m[i]
            s[edge(i, j)] = shell if on_shell else loop.s(lines[i], lines[j]).mid()
        is_continued = any(x.real < 0 for x in m) or any(x.imag != 0 for x in s.values())

        def compute() -> Sequence[Number]:
            return formula(Arguments(Balls(), s, m, arb(2) ** -i0_bits, True, is_continued))

        return to_bits(compute, self.bits, i0_bits + self.delta_bits + 2 * MARGIN, self.goal)

    def series(self, lines: Lines) -> list[acb]:
        s = [self.loop.s(lines[i], lines[j]).mid() for i, j in pairs(len(lines))]
        if is_singular(s, [self.loop.masses2[j] for j in lines], self.goal.landau_bits):
            raise Singular
        return self._resolve(scalar, lines)

    def moments(self, lines: Lines, count: int) -> list[acb]:
        return self._resolve(lambda x: moments(polynomial(x), count), lines)

    def integral(self, lines: Lines, order: int) -> Number:
        return self._series(lines)[order]

    def moment(self, lines: Lines, k: int) -> Number:
        return self._moments(lines, self._count * (1 + k // self._count))[k]
