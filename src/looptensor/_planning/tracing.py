"""A loop whose numbers are traced, and where a row holds each of its inputs."""

from collections.abc import Hashable
from fractions import Fraction

from .._formulae.algebra.arithmetic import Arithmetic, Number
from .._formulae.algebra.indices import Lines, pairs
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern
from .._formulae.algebra.series import Series
from .._formulae.numerators.steps import Numerator
from .._formulae.numerators.term import integrate
from .._formulae.reduction.basis import Basis
from .._formulae.reduction.reduction import Reduction
from .._kinematics.layout import GENERIC, ZERO, Kind, layout
from .._program.assemble import assemble
from .._program.homogeneous import HomogeneousTape
from .._program.runner import Code, Program
from .._program.tape import ONE, Traced


class TracedLoop:
    """It also serves as its own `Scalars`, each of which is one more input."""

    def __init__(self, kind: Kind, pattern: Pattern, coefficients: bool) -> None:
        lines = len(kind.masses)
        self.tape, self.layout, self.widths = HomogeneousTape(), layout(lines), any(kind.widths)
        self.places: dict[Hashable, int] = {}
        mass: dict[int, Number] = {ZERO: 0}
        mass |= {j: self.read(self.layout.masses + 2 * j, x) for j, x in enumerate(kind.widths)}
        masses2 = [mass[j] for j in kind.masses]
        invariants = [
            self.read(self.layout.invariants + k) if shell == GENERIC else mass[shell]
            for k, shell in enumerate(kind.invariants)
        ]
        self.loop = Loop(invariants, masses2, pattern, Arithmetic(Fraction(1), self.tape.dot))
        chords = [[self.read(4 * j + mu) if j else 0 for mu in range(4)] for j in range(lines)]
        self.chords = None if coefficients else chords
        self.basis = Basis.coefficients(lines) if coefficients else Basis.components(chords)
        self.log_mu2 = self.read(self.layout.log_mu2)

    @classmethod
    def of_pattern(
        cls, lines: int, pattern: Pattern, widths: bool, coefficients: bool
    ) -> "TracedLoop":
        """For all kinds with this pattern."""
        masses = tuple(ZERO if pattern.massless(j) else j for j in range(lines))
        invariants = tuple(ZERO if pattern.scaleless(pair) else GENERIC for pair in pairs(lines))
        return cls(Kind(masses, (widths,) * lines, invariants), pattern, coefficients)

    def program(self, values: list[Number]) -> Program:
        """For rows of kinematics; it gives two outputs for each value."""
        return Program(Code(assemble(self.tape, self.nodes(values))), self.places)

    def read(self, place: int, is_complex: bool = False) -> Number:
        self.places |= {(place, 0): place, (place, 1): place + 1}
        return self.tape.input(place, is_complex)

    def integral(self, lines: Lines, order: int) -> Number:
        # A double pole is rational in the invariants and masses.
        return self.tape.linear_input((lines, order), self.widths or order < 2)

    def moment(self, lines: Lines, k: int) -> Number:
        return self.tape.linear_input((lines, k), is_complex=True)

    def term(self, reduction: Reduction, numerator: Numerator) -> Series:
        """Behind the loop's own layout, the row has the numbers, their errors and its unit."""
        first = self.layout.row_length
        return integrate(
            reduction,
            numerator,
            lambda place, is_complex: self.read(first + place, is_complex),
            Traced(self.tape, 0, ONE),
            self.read(first + 2 * numerator.numbers),
            self.log_mu2,
        )

    def nodes(self, values: list[Number]) -> list[int]:
        """Two outputs for each value."""
        return [node for value in values for node in self.tape.parts(value)]
