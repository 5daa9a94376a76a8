"""The kinematics of one kind of event, as formulae over any type of number."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from .._foreign import lib
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.dimensions import light_rays, step_to_four_dimensions
from .._formulae.algebra.functions import Functions
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.legs import Legs, Sum, minkowski
from .._formulae.algebra.projection import Projection, Step
from .geometry import Codes, Geometry
from .kinds import GENERIC, ZERO

#: An invariant at a threshold moves as if it were 1 over this away. That is by the square of the
#: others' rounding, whose root does no harm. It must not stay: for legs at rest to each other, no
#: other invariant changes ()_6.
AT_THRESHOLD = 2**26


class Row(NamedTuple):
    """An event as it is given. All but the parameters are in its own unit."""

    unit: Number
    momenta: Sequence[Sequence[Number]]
    squares: Sequence[Number]  #: of the legs, or all invariants
    masses2: Sequence[Number]
    parameters: Sequence[Number]


def fixed_invariants(geometry: Geometry, codes: Codes) -> list[int]:
    """The invariants that the projection holds fixed. Two legs are one invariant, the first."""
    count = geometry.count if geometry.needs_fit else geometry.problem.legs
    fixed = {ZERO, lib.LT_STATED, *range(geometry.problem.masses)}
    distinct = (k for k in range(count) if geometry.place(geometry.sums[k]) == k)
    return [k for k in distinct if codes[geometry.problem.masses + k] in fixed]


def count_moves(geometry: Geometry, codes: Codes) -> int:
    """How many numbers the projection moves: components of chords, or given invariants."""
    legs = geometry.problem.legs
    if not legs:
        lines, shells = geometry.problem.masses, codes[geometry.problem.masses :]
        has_ray = lines == 5 and any(light_rays(lines, [int(x != ZERO) for x in shells]))
        return geometry.count if geometry.needs_fit and (lines == 6 or has_ray) else 0
    is_free = any(geometry.shell(codes, k) == GENERIC for k in range(geometry.count))
    can_move = fixed_invariants(geometry, codes) and (geometry.needs_fit or is_free)
    return 4 * (legs - 1) if can_move else 0


class Kinematics:
    """After the projection has come as far as `moves`. The `zeros` are sums of legs that vanish,
    beside those that the codes name."""

    def __init__(
        self,
        numbers: Functions,
        geometry: Geometry,
        codes: Codes,
        row: Row,
        moves: list[Number],
        zeros: Sequence[Sum] = (),
    ) -> None:
        self.numbers, self.geometry, self.codes, self.row = numbers, geometry, codes, row
        legs, first = geometry.problem.legs, geometry.problem.masses
        self._moves = moves or [0] * (4 * legs if legs else geometry.count)
        self._vectors = [self._moves[4 * j : 4 * j + 4] for j in range(legs - 1)]
        vanishing = (x for x, code in zip(geometry.sums, codes[first:]) if code == lib.LT_VANISHING)
        self._projection = Projection(numbers, row.momenta, [*vanishing, *zeros])
        self.total = cache(self._total)

    def mass(self, j: int) -> Number:
        first = self.geometry.mass(self.codes, j)
        return 0 if first == ZERO else self.row.masses2[first]

    def _total(self, legs: Sum) -> list[Number]:
        return self._projection.total(self._vectors, legs)

    def invariant(self, k: int | None) -> Number:
        shell = self.geometry.shell(self.codes, k)
        if k is None or shell >= ZERO:
            return 0 if shell == ZERO else self.mass(shell)
        if shell == GENERIC:
            return minkowski(self.numbers, *[self.total(self.geometry.sums[k])] * 2)
        move = 0 if self.geometry.problem.legs else self._moves[k]
        return self.numbers.dot([(1, self.row.squares[k]), (1, move)])

    def step(self, loose: Sequence[Number] = ()) -> Step:
        """That of the `Projection`, or the like for given invariants."""
        numbers, geometry = self.numbers, self.geometry
        if geometry.problem.legs:
            fixed = fixed_invariants(geometry, self.codes)
            shells = {geometry.sums[k]: self.invariant(k) for k in fixed}
            return self._projection.step(self._vectors, shells, loose)
        invariants = [*map(self.invariant, range(geometry.count))]
        freedom = [self._freedom(k, *pair) for k, pair in enumerate(pairs(geometry.problem.masses))]
        changes, way = step_to_four_dimensions(numbers, invariants, freedom)
        return Step([numbers.dot([(1, a), (1, b)]) for a, b in zip(self._moves, changes)], way, 1)

    def _freedom(self, k: int, i: int, j: int) -> Number:
        """Of the invariant of lines i and j. It moves least if it is small, or near a shell or a
        threshold, where Y^2 = 4 m_i^2 m_j^2. On a shell it stays."""
        if self.geometry.shell(self.codes, k) != lib.LT_STATED:
            return 0
        numbers, s, m_i, m_j = self.numbers, self.row.squares[k], self.mass(i), self.mass(j)
        dot, size = numbers.dot, numbers.size
        Y = dot([(1, m_i), (1, m_j), (-1, s)])
        kallen = size(dot([(Y, Y), (-4, numbers.times(m_i, m_j))]))
        to_threshold = dot(
            [(kallen, numbers.one / size(Y)), (numbers.ratio(1, AT_THRESHOLD), size(s))]
        )
        least = numbers.least(size(s), size(Y), to_threshold)
        return numbers.times(least, least)

    def constants(self) -> list[Number]:
        """Those of the problem's integrand, which has the user's units."""
        integrand, numbers, unit = self.geometry.problem.integrand, self.numbers, self.row.unit
        if not integrand:
            return []

        def square(legs: Sum) -> Number:
            k = self.geometry.place(legs)
            found = minkowski(numbers, *[self.total(legs)] * 2) if k is None else self.invariant(k)
            return numbers.times(numbers.times(found, unit), unit)

        legs = Legs(lambda legs: [numbers.times(x, unit) for x in self.total(legs)], square)
        given = [[numbers.times(x, unit) for x in p] for p in self.row.momenta]
        return integrand.constants(numbers, legs, given, self.row.parameters)
