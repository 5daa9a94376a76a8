"""One event as balls, consistent to the working precision."""

from typing import Any, NamedTuple

from flint import acb, arb, ctx

from .._compiler.geometry import Codes, Geometry
from .._compiler.kinematics import Kinematics, Row
from .._compiler.problem import Problem
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.loop import Loop
from .balls import Balls
from .scalars import bits_of
from .shells import Shells


class Event(NamedTuple):
    problem: Problem
    codes: Codes
    #: As the runtime reads it. A number is a double, or its two parts as (mantissa, exponent).
    row: list[Any]


def _without_noise(x: arb) -> arb:
    """A part of a mass, whose formula may cancel to zero."""
    return arb(0) if x.contains(0) else x.mid()


class Precise:
    """The kinematics of an event, in a unit of its own, at the precision of each call."""

    def __init__(self, event: Event, at_rest: int | None = None) -> None:
        """`at_rest` is as for `Shells`."""
        self.event, self.geometry = event, Geometry(event.problem)
        self.shells = Shells(self.geometry, event.codes, at_rest)
        self._known: tuple[int, Kinematics] | None = None

    def _row(self, numbers: Balls) -> tuple[acb, Row]:
        problem = self.event.problem
        mu2, *row = (acb(*map(arb, x)) if type(x) is tuple else acb(x) for x in self.event.row)
        first, last = 4 * problem.legs, 4 * problem.legs + (problem.legs or self.geometry.count)
        momenta, squares, parameters = row[:first], row[first:last], row[last:]
        if problem.legs == 2 and not squares[0].is_finite():  # both legs are one invariant
            squares.reverse()
        masses2 = (
            problem.integrand.masses2(numbers, parameters) if problem.integrand else parameters
        )
        masses2 = [acb(*map(_without_noise, (x.real, x.imag))) for x in map(acb, masses2)]
        scales = [*(x * x for x in momenta), *([] if problem.legs else squares)]
        scales += masses2[: self.geometry.loop_masses]
        exponent = max((bits_of(abs(x)) for x in scales if x != 0), default=0) // 2
        unit, inverse = acb(2) ** exponent, acb(2) ** -exponent
        mu2, *scaled = (x * inverse * inverse for x in (mu2, *squares, *masses2))
        momenta = [[x * inverse for x in momenta[j : j + 4]] for j in range(0, first, 4)]
        return mu2, Row(unit, momenta, scaled[: last - first], scaled[last - first :], parameters)

    def kinematics(self) -> Kinematics:
        """It sets `log_mu2` too."""
        if self._known and self._known[0] == ctx.prec:
            return self._known[1]
        mu2, row = self._row(Balls())
        self.log_mu2, self._known = mu2.log(), (ctx.prec, self.shells.kinematics(row))
        return self._known[1]

    def loop(self, index: int) -> tuple[Loop, list[list[acb]] | None]:
        """That loop, and its chords unless its invariants are given."""
        kinematics, diagram = self.kinematics(), self.event.problem.loops[index]
        invariants = [acb(kinematics.invariant(k)) for k in self.geometry.invariants[index]]
        masses2 = [acb(kinematics.mass(j)) for j in diagram.masses]
        pattern = self.geometry.kind(self.event.codes, index).pattern
        chords = diagram.chords and [[*map(acb, kinematics.total(x))] for x in diagram.chords]
        return Loop(invariants, masses2, pattern, kinematics.numbers), chords or None

    def small_bits(self, index: int) -> int:
        """How far below 1 the smallest scale of a loop lies."""
        loop, chords = self.loop(index)
        scales = [*loop.masses2, *(m.imag for m in loop.masses2)]
        scales += [x for s in loop.invariants if s.imag != 0 for x in (s.real, s.imag)]
        scales += [acb(loop.Y(*pair)) for pair in pairs(len(loop.lines))]
        scales += [sum(abs(x) for chord in chords for x in chord)] if chords else []
        return max([0] + [-bits_of(abs(x)) for x in scales if not x.contains(0)])
