"""One event in ball arithmetic: how far to displace it, how many bits, and when to stop."""

import math
import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import acb, arb, ctx

from .._foreign import Complexes, Reals
from .._formulae.algebra.arithmetic import Arithmetic
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern
from .._formulae.algebra.series import change_scale
from .._formulae.reduction.basis import Basis
from .._formulae.reduction.reduction import Reduction, labels
from .displace import displace_chords, displace_invariants
from .scalars import MOST_BITS, PreciseScalars, bits_of, radius_of, size_of
from .singular import Singular, is_singular

#: The displacements, in bits below the smallest scale. Two in a row must agree. At a threshold the
#: error is the square root of the displacement, which takes the last two.
DISPLACEMENTS = (56, 72, 128, 144)
#: The bits asked of a result: double precision and a margin.
RESULT_BITS = 56
#: Added to each guess of the bits needed, since another attempt costs more than they do.
SPARE_BITS = 24
#: Results that agree this well are final.
CONVERGED = 1e-13
#: If the last two differ by more than this, the integral has no limit at this point.
NO_LIMIT = 1e-4
#: The error of rounding the result to double precision.
ERROR_FLOOR = 2.0**-51

# python-flint's precision is global.
_lock = threading.Lock()
os.register_at_fork(
    before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
)

Ranks = list[list[acb]]  # for each rank, the three orders of each entry in turn


@dataclass(frozen=True)
class Event:
    """Kinematics in units near the largest scale. Real numbers come as sums of words."""

    invariants: Sequence[Sequence[float]]
    masses2: Sequence[complex]
    log_mu2: float
    chords: Sequence[Sequence[Sequence[float]]] | None = None  #: None asks for coefficients
    derivative: bool = False  #: DB0 instead of a bubble
    scalars: type[PreciseScalars] = PreciseScalars  #: the tests have others to compare with

    @property
    def rounded(self) -> list[float]:
        return [words[0] for words in self.invariants]

    def small_bits(self) -> int:
        """How far below 1 the smallest scale lies that a displacement must not disturb."""
        m = self.masses2
        scales = [*m, *(m[i] + m[j] - s for (i, j), s in zip(pairs(len(m)), self.rounded))]
        scales += [x.imag for x in m]
        if self.chords is not None and len(m) > 4:
            scales.append(max(abs(words[0]) for chord in self.chords for words in chord))
        return max([0] + [-math.frexp(abs(x))[1] for x in scales if x])


def _reduce(event: Event, rank: int, delta_bits: int, bits: int) -> Ranks:
    """With kinematics displaced by 2^-delta_bits, from scalar integrals good to `bits`."""
    n, delta = len(event.masses2), arb(2) ** -delta_bits
    pattern, masses2 = Pattern.of(event.rounded, event.masses2), [acb(m) for m in event.masses2]
    chords = event.chords and [[arb(sum(map(arb, x))) for x in chord] for chord in event.chords]
    if chords and n > 4:
        chords, s = displace_chords(chords, masses2, pattern, delta, delta_bits)
    else:  # up to four lines, the formulae hold for chords that do not fit the invariants
        given = [
            sum(map(arb, words[:1] if pair in pattern.zeros else words))
            for words, pair in zip(event.invariants, pairs(n))
        ]
        s = displace_invariants(given, masses2, pattern, delta, delta_bits)
    loop = Loop([acb(x) for x in s], masses2, pattern, Arithmetic(acb(1)))
    scalars, log = event.scalars(loop, bits, delta_bits, rank), acb(event.log_mu2)
    if event.derivative:
        series = change_scale(scalars.bubble_derivative(), log, loop.numbers)
        return [[acb(x) for x in series]]
    reduction = Reduction(
        loop, Basis.components(chords) if chords else Basis.coefficients(n), scalars
    )
    try:
        return [
            [acb(x) for label in labels(n, r, not chords) for x in reduction.series(label, log)]
            for r in range(rank + 1)
        ]
    except ZeroDivisionError:  # the pattern of zeros alone makes a determinant vanish
        raise Singular from None


def _resolve(event: Event, rank: int, delta_bits: int, bits: int) -> tuple[Ranks, int]:
    """Raise the bits of the scalar integrals until the balls of the result are small."""
    while bits <= MOST_BITS:
        ctx.prec = bits + 2 * delta_bits
        ranks = _reduce(event, rank, delta_bits, bits)
        if not all(x.is_finite() for values in ranks for x in values):
            bits *= 2
            continue
        # A rank that may be zero is resolved far below the displacement of the others.
        floor = max(bits_of(size_of(values)) for values in ranks) - 2 * delta_bits
        missing = max(
            bits_of(radius_of(values))
            - (floor if all(x.contains(0) for x in values) else bits_of(size_of(values)))
            + RESULT_BITS
            for values in ranks
        )
        if missing <= 0 or not any(x.rad() > 0 for values in ranks for x in values):
            return ranks, bits
        bits += missing + SPARE_BITS
    raise Singular


def _compare(coarse: Sequence[acb], fine: Sequence[acb], step_bits: int) -> tuple[bool, float]:
    """Whether a rank vanishes with the displacement, and else its relative change."""
    size = size_of(fine)
    if all(x.contains(0) for x in fine) or size < size_of(coarse) * arb(2) ** (-step_bits // 3):
        return True, 0.0
    return False, float(size_of([x - y for x, y in zip(coarse, fine)]) / size)


def evaluate(
    event: Event, rank: int, dimensions: Sequence[int], exponent: int
) -> tuple[Complexes, Reals]:
    """series[order][entry] times 2^(exponent * dimension), and each rank's relative error.

    A rank that does not exist is NaN, with an infinite error.
    """
    series, error = np.full((3, len(dimensions)), complex("nan+nanj")), np.full(rank + 1, np.inf)
    if is_singular(event.rounded, event.masses2, event.derivative):
        return series, error
    with _lock, ctx.workprec(ctx.prec):
        displacements = [bits + event.small_bits() for bits in DISPLACEMENTS]
        try:
            bits = RESULT_BITS + SPARE_BITS * (1 + rank)
            coarse, bits = _resolve(event, rank, displacements[0], bits)
            for before, after in pairwise(displacements):
                bits += (bits - RESULT_BITS) * (after - before) // before
                fine, bits = _resolve(event, rank, after, bits)
                verdicts = [_compare(a, b, after - before) for a, b in zip(coarse, fine)]
                if all(change <= CONVERGED for _, change in verdicts):
                    break
                coarse = fine
        except Singular:
            return series, error
        start = 0
        for r, (values, (vanishes, change)) in enumerate(zip(fine, verdicts)):
            stop = start + len(values) // 3
            units = [
                arb(2) ** (exponent * dimension)
                for dimension in dimensions[start:stop]
                for _ in range(3)
            ]
            found = np.array([0j if vanishes else complex(x * u) for x, u in zip(values, units)])
            in_range = vanishes or np.finfo(float).tiny <= np.abs(found).max() < np.inf
            if change < NO_LIMIT and in_range:
                series[:, start:stop], error[r] = found.reshape(-1, 3).T, change + ERROR_FLOOR
            start = stop
    return series, error
