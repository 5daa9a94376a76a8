"""The programs of the kinematics, and the slots in which the loops find their numbers."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from .._foreign import lib
from .._formulae.algebra.arithmetic import Number
from .geometry import Codes, Geometry, has_width
from .kinematics import Kinematics, Row, count_moves
from .program import Program
from .records import Record, integers
from .tape import Tape, Traced, is_complex

#: To more than the 212 bits of the widest number.
LOG_OF_TWO = Fraction("0.6931471805599453094172321214581765680755001343602552541206800094933936")


def group(program: Program, tasks: list[Record], function: int = 0) -> Record:
    return Record(
        "lt_group", program=program, function=function, tasks=tasks, task_count=len(tasks)
    )


def _on_slots(tape: Tape, outputs: Sequence[Number], first: int) -> Record:
    """The one task of a tape whose inputs are named by their slots. It writes from `first` on."""
    program = tape.program(outputs)
    return group(program, [Record("lt_task", inputs=integers(program.input_names), slot=first)])


class RowSlots:
    """Where the parts of a row start, as in src/native/kinematics/kinematics.h."""

    def __init__(self, geometry: Geometry) -> None:
        problem = self._problem = geometry.problem
        self._geometry = geometry
        self.momenta: int = lib.LT_ROW_SLOT + 1
        self.squares = self.momenta + 4 * problem.legs
        self.parameters = self.squares + (problem.legs or geometry.count)
        self._are_complex = problem.integrand.parameters if problem.integrand else ()
        self.masses = self.parameters + len(self._are_complex)
        self.end = self.masses + problem.masses

    def _parameters(self, tape: Tape) -> list[Traced]:
        return [tape.input(self.parameters + k, x) for k, x in enumerate(self._are_complex)]

    def masses_of_parameters(self) -> Record | None:
        if not self._problem.integrand:
            return None
        tape = Tape()
        masses2 = self._problem.integrand.masses2(tape, self._parameters(tape))
        return _on_slots(tape, masses2, self.masses)

    def row(self, tape: Tape, codes: Codes) -> Row:
        first = range(self.momenta, self.squares, 4)
        are_complex = self._geometry.has_complex_invariant(codes)
        return Row(
            tape.input(lib.LT_UNIT_SLOT),
            [[tape.input(slot + mu) for mu in range(4)] for slot in first],
            [tape.input(slot, are_complex) for slot in range(self.squares, self.parameters)],
            [tape.input(self.masses + j, has_width(codes[j])) for j in range(self._problem.masses)],
            self._parameters(tape),
        )


class Slots:
    """For the events of one kind. The state of the projection follows the row, and the numbers that
    the kinematics computes follow that."""

    def __init__(self, geometry: Geometry, row: RowSlots, codes: Codes) -> None:
        moves = count_moves(geometry, codes)
        way, state = row.end + lib.LT_WAY, [row.end + lib.LT_MOVES + k for k in range(moves)]
        tape = Tape()
        given = geometry, codes, row.row(tape, codes)
        self.projection: Record | None = None
        if moves:
            step = Kinematics(tape, *given, [*map(tape.input, state)]).step()
            allowed = tape.times(tape.input(lib.LT_ACCURACY_SLOT), step.scale)
            excess = step.gap - allowed if geometry.has_five_lines else 0
            outputs = [allowed - step.way, step.way, excess, *step.moves]
            self.projection = _on_slots(tape, outputs, row.end)
        moved = [tape.with_error(tape.input(slot), tape.input(way)) for slot in state]
        kinematics = Kinematics(tape, *given, moved)

        inputs = [*range(row.momenta, row.parameters), *range(row.masses, row.end)]
        self._known: dict[Any, int] = {tape.input(slot): slot for slot in inputs}
        self._known[0] = lib.LT_ZERO_SLOT
        self._first, self._outputs = row.end + (moves and lib.LT_MOVES + moves), list[Number]()
        mu2, twos = tape.input(lib.LT_ROW_SLOT), tape.input(lib.LT_TWOS_SLOT)
        log_mu2 = self._slot(tape.dot([(1, tape.log(mu2).real), (LOG_OF_TWO, twos)]))

        #: For each loop, the slot of each of a `TracedLoop`'s inputs but the integrals.
        self.loops: list[dict[Hashable, int]] = []
        arguments = {lib.LT_ZERO_SLOT}
        for loop, invariants in zip(geometry.problem.loops, geometry.invariants):
            named: dict[Hashable, Number] = {}
            named |= {("mass", j): kinematics.mass(x) for j, x in enumerate(loop.masses)}
            named |= {("invariant", k): kinematics.invariant(x) for k, x in enumerate(invariants)}
            arguments |= {*map(self._slot, named.values())}
            for j, chord in enumerate(loop.chords or ()):
                named |= {("chord", j, mu): x for mu, x in enumerate(kinematics.total(chord))}
            fixed = {"log_mu2": log_mu2, "gap": lib.LT_GAP_SLOT, "residual": lib.LT_ZERO_SLOT}
            self.loops.append({name: self._slot(x) for name, x in named.items()} | fixed)
        #: The slots that scalar integrals read.
        self.arguments = integers(sorted(arguments))
        #: The integrand's: a slot and whether it is complex; or None and an exact number.
        self.constants: list[tuple[int | None, Any]] = [
            (self._slot(x), is_complex(x)) if isinstance(x, Traced) else (None, x)
            for x in kinematics.constants()
        ]
        self.kinematics = _on_slots(tape, self._outputs, self._first)
        self.count = self._first + len(self._outputs)
        self._known, self._outputs = {}, []  # they hold the tape

    def _slot(self, x: Number) -> int:
        if x not in self._known:
            self._known[x] = self._first + len(self._outputs)
            self._outputs.append(x)
        return self._known[x]
