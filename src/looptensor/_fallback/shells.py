"""The projection of an event onto its shells, iterated to the working precision."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from flint import acb, arb, ctx

from .._compiler.geometry import Codes, Geometry
from .._compiler.kinematics import Kinematics, Row, count_moves, fixed_invariants
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.legs import Sum
from .._formulae.algebra.projection import ROUNDING_BITS, Step
from .balls import Balls, midpoint_dot
from .coulomb import at_thresholds
from .scalars import size_of
from .singular import Singular

#: Newton's method has converged when a step is within this many bits of the working precision.
CONVERGED_BITS = 24
#: So many steps close every gap of float32 or better, but for those between shells that touch.
FIRST_STEPS = 3
#: A limit is near if it is within so many times the moves of those steps, which go about half of
#: the way even there.
NEAR = 16
#: Steps that double the digits reach any working precision within so many.
QUADRATIC_STEPS = 16


def converged(
    step: Callable[[list[Number]], Step], moves: list[Number], most_steps: int | None = None
) -> Any:
    """The limit of a projection's steps, as balls that cover the way left; None if it has none.

    Where shells touch, as those of legs at rest to each other do, a step gains only one bit. Then a
    third of the working precision must do. By default there is a step for each bit.
    """
    before = arb("inf")
    for _ in range(most_steps or ctx.prec):
        moves, way, scale, _ = step(moves)
        moves, way, scale = (
            [acb(x).mid() for x in moves],
            *(abs(acb(x)).mid() for x in (way, scale)),
        )
        is_stalled = way < scale * arb(2) ** (-ctx.prec // 3) and 4 * way > before
        if is_stalled or way <= scale * arb(2) ** (CONVERGED_BITS - ctx.prec):
            return [x + arb(0, way) for x in moves]
        before = way
    return None


class _Limit(NamedTuple):
    loose: list[acb]  #: the squares that may move, as they are given
    moves: list[Number]  #: of the chords, followed by the values that those squares have reached


class Shells:
    """Three massive shells touch where two legs are at rest to each other. Once rounded, they have
    no common point, or one that is as far away as the root of their rounding. Then the shells' own
    squares come loose, and move within that rounding: first those that are stated, then those of
    lines.
    """

    def __init__(self, geometry: Geometry, codes: Codes, at_rest: int | None = None) -> None:
        """`at_rest` is a loop that is to be moved onto its Coulomb thresholds."""
        self._geometry, self._codes, self._at_rest = geometry, codes, at_rest
        self._zeros: list[Sum] = []
        # At rest, stated squares must fit each other even where no formula needs the momenta.
        is_moved = at_rest is not None and geometry.problem.legs
        self._count = 4 * (geometry.problem.legs - 1) if is_moved else count_moves(geometry, codes)
        self._last: _Limit | None = None  #: the start for the next precision
        #: The relative error of a move that the rest of an amplitude does not make: its other loops
        #: stay off a Coulomb threshold, and its numerators keep their masses.
        self.neglected = 0.0

    def _at(self, numbers: Balls, row: Row, loose: list[acb], moves: list[Number]) -> Kinematics:
        """Numbers of the row that are equal stay so."""
        squares, masses2 = (
            [moves[self._count + loose.index(x)].mid() if x in loose else x for x in part]
            for part in (row.squares, row.masses2)
        )
        row = row._replace(squares=squares, masses2=masses2)
        given = self._geometry, self._codes, row, moves[: self._count], self._zeros
        return Kinematics(numbers, *given)

    def _step(self, row: Row, loose: list[acb], moves: list[Number]) -> Step:
        return self._at(Balls(midpoint_dot), row, loose, moves).step(moves[self._count :])

    def _limit(
        self, row: Row, loose: list[acb], start: list[Number], most_steps: int | None = None
    ) -> _Limit | None:
        step = partial(self._step, row, loose)
        moves = converged(step, [acb(x).mid() for x in start], most_steps)
        squares = zip(loose, moves[self._count :]) if moves else ()
        is_rounding = all(abs(x - given) * 2**ROUNDING_BITS < abs(given) for given, x in squares)
        return _Limit(loose, moves) if moves and is_rounding else None

    def _loose_squares(self, row: Row) -> Iterator[list[acb]]:
        """The choices, in the order in which they are tried."""
        yield []
        if not self._geometry.problem.legs:
            return
        given, massive = self._at(Balls(), row, [], []), list[acb]()
        for k in fixed_invariants(self._geometry, self._codes):
            if (square := acb(given.invariant(k))) not in [0, *massive]:
                massive.append(square)
        if stated := [x for x in massive if x not in row.masses2]:
            yield stated
        if massive != stated:
            yield massive

    def _first_limit(self, row: Row) -> _Limit | None:
        """That of the first choice whose limit is near; or else of the first that has one.

        A choice without a limit takes all the steps that it is given, so each gets few at first.
        """
        start: list[Number] = [0] * self._count
        for _ in range(FIRST_STEPS):
            start = [acb(x).mid() for x in self._step(row, [], start).moves]

        for most_steps in QUADRATIC_STEPS, None:
            far = None
            for loose in self._loose_squares(row):
                limit = self._limit(row, loose, start + loose, most_steps)
                if limit and size_of(limit.moves[: self._count]) <= NEAR * size_of(start):
                    return limit
                far = far or limit
        return far

    def kinematics(self, row: Row) -> Kinematics:
        """Raises Singular if the formulae need momenta on these shells, and there are none."""
        if self._at_rest is not None:
            row, self._zeros = at_thresholds(self._geometry, self._codes, self._at_rest, row)
            if not self._zeros:
                raise Singular
        if self._count:
            self._last = self._limit(row, *self._last) if self._last else self._first_limit(row)
            if not self._last and self._geometry.needs_fit:
                raise Singular
        loose, moves = self._last or ([], [])
        has_loose_mass = any(x in row.masses2 for x in loose)
        if self._zeros or (has_loose_mass and self._geometry.problem.integrand):
            self.neglected = 2.0**-ROUNDING_BITS
        return self._at(Balls(), row, loose, moves)
