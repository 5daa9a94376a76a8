"""Moving kinematics into generic position, without changing their infrared divergences."""

from collections.abc import Sequence

from flint import acb, arb, arb_mat, ctx

from .._formulae.algebra.arithmetic import Arithmetic
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern
from .generic import generic
from .singular import Singular

METRIC = (1, -1, -1, -1)
#: Newton's method doubles its digits, once it has found its way from a degenerate start.
MOST_STEPS = 100
#: It has converged when a step is within this many bits of the working precision.
CONVERGED_BITS = 24


def _converged(step: Sequence[arb], previous: list[arb]) -> bool:
    """Whether the step is negligible, or is rounding noise: tiny and no longer shrinking."""
    size = max(abs(x).mid() for x in step)
    previous.append(size)
    stalled = len(previous) > 1 and size < arb(2) ** (-ctx.prec // 2) and 4 * size > previous[-2]
    return bool(stalled or size < arb(2) ** (CONVERGED_BITS - ctx.prec))


def displace_invariants(
    invariants: Sequence[arb], masses2: Sequence[acb], pattern: Pattern, delta: arb, seed: int
) -> list[arb]:
    """Move every invariant that no pole depends on. A hexagon stays four-dimensional."""
    n = len(masses2)
    free = [pair not in pattern.zeros for pair in pairs(n)]
    s = [x + delta * move * is_free for x, move, is_free in zip(invariants, generic(seed), free)]
    steps: list[arb] = []
    while n == 6:
        gram, *slopes = Loop(
            s, [0] * n, Pattern(), Arithmetic(arb(1))
        ).gram_determinant_with_slopes()
        slopes = [arb(slope).mid() * is_free for slope, is_free in zip(slopes, free)]
        factor = arb(gram).mid() / sum(x * x for x in slopes)
        if len(steps) == MOST_STEPS or not factor.is_finite():
            raise Singular
        s = [(x - factor * slope).mid() for x, slope in zip(s, slopes)]
        if _converged([factor * slope for slope in slopes], steps):
            break
    return s


def displace_chords(
    chords: Sequence[Sequence[arb]], masses2: Sequence[acb], pattern: Pattern, delta: arb, seed: int
) -> tuple[list[list[arb]], list[arb]]:
    """Move the chords, then back onto the shells that poles depend on; with their invariants."""
    n, moves = len(chords), generic(seed)
    K = [list(chords[0])] + [[x + delta * next(moves) for x in chord] for chord in chords[1:]]
    shells = {
        (i, j): (masses2[i] + masses2[j]).real for i, j in pairs(n) if (i, j) in pattern.zeros
    }

    def square(i: int, j: int) -> arb:
        return sum(g * (x - y) * (x - y) for g, x, y in zip(METRIC, K[j], K[i]))

    steps: list[arb] = []
    while shells:
        slopes = arb_mat(
            [
                [
                    (2 * METRIC[mu] * (K[j][mu] - K[i][mu]) * ((k == j) - (k == i))).mid()
                    for k in range(1, n)
                    for mu in range(4)
                ]
                for i, j in shells
            ]
        )
        gaps = arb_mat([[(shell - square(*pair)).mid()] for pair, shell in shells.items()])
        normal = (slopes * slopes.transpose()).mid()
        step = (slopes.transpose() * normal.solve(gaps, nonstop=True, algorithm="approx")).entries()
        if len(steps) == MOST_STEPS or not all(x.is_finite() for x in step):
            raise Singular
        for k in range(1, n):
            K[k] = [(K[k][mu] + step[4 * (k - 1) + mu]).mid() for mu in range(4)]
        if _converged(step, steps):
            break
    return K, [shells[pair] if pair in shells else square(*pair) for pair in pairs(n)]
