"""What real momenta ask of given invariants.

Six momenta in four dimensions are dependent, so a hexagon's 15 invariants obey ()_6 = 0. Collinear
legs bring further conditions, for pentagons too.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from .arithmetic import Number, is_zero
from .functions import Functions
from .indices import Lines, pair_places, pairs
from .loop import Loop
from .normal_equations import LEAST_DAMPING, solve
from .pattern import Pattern

#: Invariants from an 8-digit table are nearer than 1 over this to four dimensions.
FLAT_ENOUGH = 10**6
#: Any invariants of a pentagon belong to complex momenta. So those move only by their rounding: by
#: 1 over this, which allows for a cancellation of three digits.
ROUNDED = 2**40


def light_rays(lines: int, invariants: Sequence[Number]) -> Iterator[Lines]:
    """Each three lines whose invariants are zero. Real chords then lie on one light ray."""
    for ray in combinations(range(lines), 3):
        if all(is_zero(invariants[pair_places(lines)[pair]]) for pair in combinations(ray, 2)):
            yield ray


def _by_determinant(
    numbers: Functions, invariants: Sequence[Number], freedom: Sequence[Number]
) -> list[Number]:
    """The step, followed by the bound. A planar event has a determinant without slope. Its
    invariants stay where they are."""
    minor = Loop(invariants, [0] * 6, Pattern(), numbers).bordered.signed
    everything, dot = tuple(range(7)), numbers.dot
    gradient = [dot([(-2, minor(everything, [i + 1], [j + 1]))]) for i, j in pairs(6)]
    direction = [*map(numbers.times, freedom, gradient)]
    determinant, slope = minor(everything, [], []), dot(zip(direction, gradient))
    factor = numbers.times(-determinant, numbers.one / numbers.select(slope, slope, 1))
    step = [numbers.times(factor, x) for x in direction]
    way, largest = dot((2, numbers.size(x)) for x in step), numbers.ratio(1, FLAT_ENOUGH)
    is_short = numbers.least(slope, largest - way)
    unmoved = numbers.select(numbers.size(determinant), largest, 0)
    return [*(numbers.select(is_short, x, 0) for x in step), numbers.select(is_short, way, unmoved)]


def _collinear(
    numbers: Functions, lines: int, s: Sequence[Number]
) -> Iterator[tuple[Number, list[Number]]]:
    """Expressions that vanish for real momenta, each with its gradient by the invariants.

    Along the light ray of lines a, b and c, the invariant with any other line changes linearly. So
    for two such lines l and m, the rows (1, 1, 1), (s_al, s_bl, s_cl) and (s_am, s_bm, s_cm) have
    no determinant.
    """
    at = pair_places(lines)
    for ray in light_rays(lines, s):
        for l, m in combinations((j for j in range(lines) if j not in ray), 2):
            gradient: list[Number] = [0] * len(s)
            for a, b, c in ray, ray[1:] + ray[:1], ray[2:] + ray[:2]:
                gradient[at[a, l]] = numbers.difference(s[at[b, m]], s[at[c, m]])
                gradient[at[a, m]] = numbers.difference(s[at[c, l]], s[at[b, l]])
            yield numbers.dot((s[at[a, l]], gradient[at[a, l]]) for a in ray), gradient


def step_to_four_dimensions(
    numbers: Functions, invariants: Sequence[Number], freedom: Sequence[Number]
) -> tuple[list[Number], Number]:
    """Newton's least step, where `freedom` is the inverse weight of an invariant's squared move;
    and a bound on the way that is left.

    With collinear legs ()_6 has a double zero, which its own steps hardly approach. So the
    conditions of `_collinear` take its place, if the invariants nearly meet them. They are
    dependent, and are damped by the relative move, as in `Projection.step`.
    """
    lines = 6 if len(invariants) == len(pairs(6)) else 5
    unmoved = [0] * (len(invariants) + 1)
    *step, way = _by_determinant(numbers, invariants, freedom) if lines == 6 else unmoved
    if not (conditions := [*_collinear(numbers, lines, invariants)]):
        return step, way
    dot, select, (gaps, gradients) = numbers.dot, numbers.select, zip(*conditions)
    directions = [[*map(numbers.times, freedom, x)] for x in gradients]
    matrix = [[dot(zip(x, y)) for y in gradients[: u + 1]] for u, x in enumerate(directions)]
    slopes = [select(row[-1], row[-1], numbers.one) for row in matrix]
    move2 = dot((numbers.times(x, x), numbers.one / slope) for x, slope in zip(gaps, slopes))
    least = numbers.times(LEAST_DAMPING, numbers.epsilon)
    damping = numbers.sqrt(dot([(1, move2), (least, least)])).real
    for row, slope in zip(matrix, slopes):
        row[-1] = dot([(1, slope), (damping, slope)])
    multipliers = solve(numbers, matrix, [-x for x in gaps])
    collinear = [dot(zip(multipliers, x)) for x in zip(*directions)]
    is_near = numbers.ratio(1, (FLAT_ENOUGH if lines == 6 else ROUNDED) ** 2) - move2
    way = select(is_near, dot((2, numbers.size(x)) for x in (*collinear, *gaps)), way)
    return [select(is_near, x, y) for x, y in zip(collinear, step)], way
