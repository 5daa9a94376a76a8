"""Momenta that are at a Coulomb threshold but for their rounding, moved exactly onto it.

Beside it the integral grows like 1 / velocity, and has no digit. On it, it has the value of
dimensional regularisation.
"""

from collections.abc import Iterator

from flint import acb

from .._compiler.geometry import Codes, Geometry
from .._compiler.kinematics import Row
from .._formulae.algebra.legs import Sum, difference
from .._formulae.algebra.projection import ROUNDING_BITS, length
from .balls import Balls, binary_of, fraction_of


def _relative_momenta(geometry: Geometry, codes: Codes, index: int, row: Row) -> Iterator[Sum]:
    """For each soft line between two massive ones, the sum that is zero at their threshold:
    (m_j q_i + m_i q_j) / (m_i + m_j), where q is a line's momentum while the soft one has none."""
    diagram, pattern = geometry.problem.loops[index], geometry.kind(codes, index).pattern
    if not diagram.chords:
        return
    for soft, *lines in pattern.soft(tuple(range(len(diagram.masses)))):
        masses2 = [row.masses2[diagram.masses[j]].real for j in lines]
        if all(x > 0 for x in masses2):
            m_i, m_j = (x.sqrt() for x in masses2)
            share = fraction_of(binary_of(m_i / (m_i + m_j)))
            q_i, q_j = (difference(diagram.chords[j], diagram.chords[soft]) for j in lines)
            yield tuple((1 - share) * a + share * b for a, b in zip(q_i, q_j))


def at_thresholds(geometry: Geometry, codes: Codes, index: int, row: Row) -> tuple[Row, list[Sum]]:
    """The event at those thresholds of one loop, and the sums that then vanish. Each leg moves in
    proportion to its length, as in `Projection`."""
    numbers, momenta, vanishing = Balls(), row.momenta, []
    dot, w = numbers.dot, [length(numbers, p) for p in momenta]
    for legs in _relative_momenta(geometry, codes, index, row):
        f = [acb(numbers.exact(x - legs[-1])) for x in legs]  # the last leg closes the loop
        gap = [dot(zip(f, components)) for components in zip(*momenta)]
        terms = dot(zip(map(abs, f), w))  # a light leg keeps its digits beside a heavy one
        if (length(numbers, gap) * 2**ROUNDING_BITS).real < terms.real:
            mean = dot(zip(f, w)) / sum(w)
            f = [x - mean for x in f]
            norm = dot((x * x, y) for x, y in zip(f, w))
            momenta = [
                [x - f_j * w_j / norm * y for x, y in zip(p, gap)]
                for p, f_j, w_j in zip(momenta, f, w)
            ]
            vanishing.append(legs)
    return row._replace(momenta=momenta), vanishing
