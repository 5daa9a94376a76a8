"""Six momenta in four dimensions are dependent, so a hexagon's 15 invariants obey ()_6 = 0."""

from collections.abc import Sequence

from .arithmetic import Number
from .indices import pairs
from .loop import Loop


def step_to_four_dimensions(loop: Loop, freedom: Sequence[Number]) -> list[Number]:
    """Newton's least step, where `freedom` is the inverse weight of an invariant's squared move."""
    everything, numbers = tuple(range(len(loop.lines) + 1)), loop.numbers
    minor = loop.bordered.signed
    gradient = [-2 * minor(everything, [i + 1], [j + 1]) for i, j in pairs(len(loop.lines))]
    direction = [*map(numbers.times, freedom, gradient)]
    factor = -minor(everything, [], []) * (numbers.one / numbers.dot(zip(direction, gradient)))
    return [numbers.times(factor, x) for x in direction]
