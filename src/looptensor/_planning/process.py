"""One plan for many loops of a process. A set of legs is the sum of 2^leg."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from .._backends.routing import Choice
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.pattern import Pattern
from .._kinematics.layout import GENERIC, ZERO, Kind
from .._program.runner import Program
from .plan import Part, Plan, Row, reduction_for
from .request import Request, entries
from .rungs import DOUBLE
from .tasks import Places
from .tracing import TracedLoop

#: The plan of 120 hexagons takes a megabyte.
PROCESSES_KEPT = 32
METRIC = (1, -1, -1, -1)


class Diagram(NamedTuple):
    vertices: tuple[int, ...]  #: the set of legs that enters at each
    masses: tuple[int, ...]  #: for each line, which of the process's masses it has
    request: Request

    @property
    def chords(self) -> list[int]:
        return [0, *accumulate(self.vertices[:-1])]

    def sides(self) -> list[int]:
        """For each invariant, the smaller of the two sets of legs whose sum it squares."""
        everything, chords = sum(self.vertices), self.chords
        cuts = (chords[i] ^ chords[j] for i, j in pairs(len(chords)))
        return [min(x, everything - x, key=lambda side: (side.bit_count(), side)) for x in cuts]


class ProcessPlan:
    """Its row holds sums of legs, their squares, and masses; `kinematics` gives the first two.

    A loop takes part if the paper's reduction serves it, and only single legs are on its shells.
    """

    def __init__(
        self, legs: int, diagrams: tuple[Diagram, ...], kinds: tuple[Kind, ...], backend: Choice
    ) -> None:
        #: For each leg that is on a shell, that mass or ZERO.
        self.shells: dict[int, int] = {}
        reductions = [reduction_for(x.request, kind) for x, kind in zip(diagrams, kinds)]
        self.members = [
            k for k, x in enumerate(reductions) if x and self._fits(diagrams[k], kinds[k])
        ]
        chosen = [diagrams[k] for k in self.members]
        sums = sorted({0, *(chord for x in chosen for chord in x.chords)})
        squares = sorted({side for x in chosen for side in x.sides()})
        self.kinematics = _kinematics(legs, sums, squares)
        # Each line and each shell reads its own copy of a mass. The error estimate must move them
        # apart, or it would miss a small mass that is lost beside them.
        most_lines = max((len(x.masses) for x in chosen), default=0)
        copies = [
            (mass, j)
            for mass in sorted({m for x in chosen for m in x.masses})
            for j in range(most_lines + 1)
        ]
        #: The mass at each further pair of places.
        self.masses = [mass for mass, _ in copies]
        self._sums = {x: 4 * k for k, x in enumerate(sums)}
        self._squares = {x: 4 * len(sums) + k for k, x in enumerate(squares)}
        self._copies = {x: 4 * len(sums) + len(squares) + 2 * k for k, x in enumerate(copies)}
        self._row = Row(4 * len(sums), 4 * len(sums) + len(squares) + 2 * len(copies) + 1)
        parts = [
            Part(reduction, entries(diagrams[k].request), *self._places(diagrams[k], kinds[k]))
            for k in self.members
            if (reduction := reductions[k])
        ]
        self.plan = Plan(self._row, parts, backend, DOUBLE)

    def _fits(self, diagram: Diagram, kind: Kind) -> bool:
        shells = dict(self.shells)
        for side, shell in zip(diagram.sides(), kind.invariants):
            mass = diagram.masses[shell] if shell >= 0 else shell
            if shell != GENERIC and (
                side.bit_count() > 1 or shells.setdefault(side.bit_length() - 1, mass) != mass
            ):
                return False
        self.shells = shells
        return True

    def _places(self, diagram: Diagram, kind: Kind) -> tuple[list[int], Places]:
        """The empty sum of legs, at place 0, also serves as the zero."""

        def invariant(side: int, shell: int) -> int:
            if shell == GENERIC:
                return self._squares[side]
            return 0 if shell == ZERO else self._copies[diagram.masses[shell], 0]

        chords = [self._sums[x] + mu for x in diagram.chords for mu in range(4)]
        invariants = [*map(invariant, diagram.sides(), kind.invariants)]
        masses = [
            self._copies[m, j] + part for j, m in enumerate(diagram.masses, 1) for part in (0, 1)
        ]
        shared = Places(kind, invariants, [self._copies[m, 0] for m in diagram.masses])
        return [*chords, *invariants, *masses, self._row.length - 1], shared


def _kinematics(legs: int, sums: list[int], squares: list[int]) -> Program:
    """From the row of a loop that has the legs in their own order, and so is on their shells."""
    traced = TracedLoop.of_pattern(legs, Pattern(), False, False)
    K, dot = traced.chords or [], traced.loop.numbers.dot

    def total(side: int) -> list[Number]:
        signs = [(side >> (j - 1) % legs & 1) - (side >> j & 1) for j in range(legs)]
        return [dot((sign, chord[mu]) for sign, chord in zip(signs, K)) for mu in range(4)]

    def square(side: int) -> Number:
        if side.bit_count() == 1:
            return traced.loop.invariants[side.bit_length() - 1]
        return dot((g * x, x) for g, x in zip(METRIC, total(side)))

    return traced.program([*(x for side in sums for x in total(side)), *map(square, squares)])


process_plan = lru_cache(PROCESSES_KEPT)(ProcessPlan)
