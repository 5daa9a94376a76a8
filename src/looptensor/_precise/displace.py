"""Moving kinematics into generic position, without changing their infrared divergences."""

from collections.abc import Sequence

import numpy as np
from flint import acb, arb, ctx

from .._foreign import lib, pointer
from .._formulae.algebra.arithmetic import Arithmetic
from .._formulae.algebra.dimensions import step_to_four_dimensions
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
    """Whether the step is negligible, or is a rounding error: tiny and no longer shrinking."""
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
        loop = Loop(s, [0] * n, Pattern(), Arithmetic(arb(1)))
        step = [arb(x) for x in step_to_four_dimensions(loop, [int(x) for x in free])]
        if len(steps) == MOST_STEPS or not all(x.is_finite() for x in step):
            raise Singular
        s = [(x + move).mid() for x, move in zip(s, step)]
        if _converged(step, steps):
            break
    return s


def displace_chords(
    chords: Sequence[Sequence[arb]], masses2: Sequence[acb], pattern: Pattern, delta: arb, seed: int
) -> tuple[list[list[arb]], list[arb]]:
    """Move the chords, then back onto the shells that poles depend on; with their invariants."""
    n, moves = len(chords), generic(seed)
    K = [list(chords[0])] + [[x + delta * next(moves) for x in chord] for chord in chords[1:]]
    shells = {x: (masses2[x[0]] + masses2[x[1]]).real for x in pairs(n) if x in pattern.zeros}
    if shells:
        exact = np.array([float(shells.get(pair, np.nan)) for pair in pairs(n)])
        words = np.array([[_words(x) for x in chord] for chord in K])
        if lib.lt_project_chords(n, pointer(words), pointer(exact)):
            raise Singular
        K = [[arb(sum(map(arb, x))).mid() for x in chord] for chord in words.tolist()]

    def square(i: int, j: int) -> arb:
        return sum(g * (x - y) * (x - y) for g, x, y in zip(METRIC, K[j], K[i]))

    return K, [shells[pair] if pair in shells else square(*pair) for pair in pairs(n)]


def _words(x: arb) -> list[float]:
    words = []
    for _ in range(lib.LT_BALL_WORDS):
        words.append(float(x))
        x = x.mid() - words[-1]
    return words
