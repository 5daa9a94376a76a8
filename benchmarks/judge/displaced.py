"""Kinematics moved into generic position, but for what the poles depend on."""

from flint import acb

from looptensor._fallback.shells import converged
from looptensor._fallback.singular import Singular
from looptensor._formulae.algebra.dimensions import step_to_four_dimensions
from looptensor._formulae.algebra.indices import pairs
from looptensor._formulae.algebra.legs import minkowski
from looptensor._formulae.algebra.loop import Loop
from looptensor._formulae.algebra.projection import Projection, Step


def _invariants(loop, moves):
    free = [pair not in loop.pattern.zeros for pair in pairs(len(loop.lines))]
    s = [x.mid() + next(moves) if is_free else x for x, is_free in zip(loop.invariants, free)]
    if len(loop.lines) < 6:
        return s

    def step(s):
        changes, way = step_to_four_dimensions(loop.numbers, s, [*map(int, free)])
        return Step([x + change for x, change in zip(s, changes)], way, 1)

    flat = converged(step, s) or s
    return [x.mid() for x in flat]


def _chords(loop, chords, moves):
    """And their invariants."""
    n, numbers = len(chords), loop.numbers
    K = [chords[0]] + [[x.mid() + next(moves) for x in chord] for chord in chords[1:]]
    momenta = [[b - a for a, b in zip(*ends)] for ends in zip(K, K[1:] + K[:1])]
    sums = {pair: tuple(int(min(pair) <= j < max(pair)) for j in range(n)) for pair in pairs(n)}
    shells = {sums[pair]: loop.s(*pair) for pair in pairs(n) if pair in loop.pattern.zeros}
    projection = Projection(numbers, momenta)

    def vectors(flat):
        return [flat[j : j + 4] for j in range(0, len(flat), 4)]

    def step(flat):
        return projection.step(vectors(flat), shells)

    if (flat := converged(step, [0] * (4 * n - 4))) is None:
        raise Singular

    def total(legs):
        return [*map(acb, projection.total(vectors(flat), legs))]

    s = [shells.get(legs, minkowski(numbers, *[total(legs)] * 2)) for legs in sums.values()]
    return s, [total((1,) * j + (0,) * (n - j)) for j in range(n)]


def displaced(loop, chords, moves):
    """The loop and its chords. Up to four lines, the chords need not fit the invariants."""
    if chords and len(chords) > 4:
        s, chords = _chords(loop, chords, moves)
    else:
        s = _invariants(loop, moves)
    return Loop([*map(acb, s)], loop.masses2, loop.pattern, loop.numbers), chords
