"""The traced reduction of a loop, joined to its scalar integrals."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from .._backends.routing import Choice
from .._foreign import ffi, lib
from .._formulae.algebra.indices import Index, Lines
from .._formulae.algebra.pattern import Pattern
from .._formulae.algebra.raising import PLAIN
from .._formulae.reduction.general import GeneralReduction
from .._formulae.reduction.reduction import Reduction
from .._kinematics.layout import Kind, layout
from .._program.assemble import assemble
from .._program.homogeneous import FACTOR
from .._program.runner import Code, Program
from .request import Request, entries
from .rungs import Rung
from .tasks import Places, Tasks
from .tracing import TracedLoop

#: Reductions are the largest objects that are kept. The 120 orders of six photons need one.
REDUCTIONS_KEPT = 256
#: Plans are small, and a reduction has one for each kind, backend and rung.
PLANS_KEPT = 1024
#: In a program of so few words, or of degenerate kinematics, one cancellation often makes the whole
#: error. No other covers for it if a sample misses it, so there the samples take noise.
SHORT_PROGRAM = 8192


def _is_repeated(index: Index) -> bool:
    """The few components that the error estimate repeats; they need no others.

    An error along one large vector, the usual kind, is largest in a component T^{mu..mu}. With
    beams along an axis, it can be a hundred times larger where the first or last indices differ
    from the others.
    """
    if len({*index[1:]}) < 2 or index[min(1, len(index) - 2)] == index[-2] < index[-1]:
        return True
    return index[-3] == 0 and index[-2] == index[-1]


class TracedReduction:
    """The programs for all entries and for the repeated ones, and the integrals that they read."""

    def __init__(self, request: Request, traced: TracedLoop, reduction: Reduction) -> None:
        found = entries(request).labels
        if request.numerator:
            results = [traced.term(reduction, request.numerator)]
        else:
            results = [reduction.series(x, traced.log_mu2) for x in found]
        outputs = [traced.nodes([*map(traced.tape.homogeneous, series)]) for series in results]
        self.repeated = [
            k for k, x in enumerate(found) if request.coefficients or _is_repeated(x.indices)
        ]
        self.main = Code(assemble(traced.tape, [node for entry in outputs for node in entry]))
        self.repetition = self.main
        if len(self.repeated) < len(found):
            repeated = [x for k in self.repeated for x in outputs[k]]
            self.repetition = Code(assemble(traced.tape, repeated))
        self.is_noisy = (
            isinstance(reduction, GeneralReduction) or self.main.fields["length"] <= SHORT_PROGRAM
        )
        self.places = traced.places
        #: How many complex numbers of each integral: its three orders, or a bubble's moments.
        self.integrals: dict[Lines, int] = {}
        inputs: list[Any] = self.main.inputs
        for which, k in (name for name, _ in inputs if isinstance(name, tuple)):
            self.integrals[which] = max(
                self.integrals.get(which, 0), k + 1 if len(which) == 2 else 3
            )


@lru_cache(REDUCTIONS_KEPT)
def _reduction(request: Request, pattern: Pattern, widths: bool) -> TracedReduction | None:
    """None if the pattern alone makes a determinant vanish that the reduction divides by."""
    traced = TracedLoop.of_pattern(request.lines, pattern, widths, request.coefficients)
    try:
        return TracedReduction(request, traced, Reduction(traced.loop, traced.basis, traced))
    except ZeroDivisionError:
        return None


class Row(NamedTuple):
    """How many numbers a row has of chords, then of squared scales. Its last is log(mu2)."""

    chords: int
    length: int
    #: For terms it goes on with so many numbers of their numerators, their errors, and its unit.
    numbers: int | None = None

    @property
    def dimensions(self) -> list[int]:
        """The mass dimension of each. The unit's undoes a change of the others' unit."""
        further = [] if self.numbers is None else [0] * (2 * self.numbers) + [-1]
        return [1] * self.chords + [2] * (self.length - self.chords - 1) + [0] + further


class Part(NamedTuple):
    """One loop of a plan."""

    reduction: TracedReduction
    request: Request
    places: Sequence[int]  #: in the plan's row, of each number of the loop's own layout
    integrals: Places


class Plan:
    """An lt_plan, and the memory that it points to. Its loops share their scalar integrals."""

    def __init__(self, row: Row, parts: Sequence[Part], backend: Choice, rung: Rung) -> None:
        self._factor = length = len(row.dimensions)
        self._dimensions = [*row.dimensions, lib.LT_FACTOR_DIMENSION]
        self._tasks = Tasks(backend, rung, len(self._dimensions))
        self._memory: list[Any] = []
        # Bubbles share a program if they all have the same number of moments.
        counts = (n for part in parts for x, n in part.reduction.integrals.items() if len(x) == 2)
        moments = max(counts, default=0)
        loops = [self._loop(part, moments) for part in parts]
        self._arrays = {
            "loops": ffi.new("lt_loop[]", loops),
            "input_dimensions": ffi.new("int32_t[]", self._dimensions),
        }
        fields = {
            "loop_count": len(loops),
            "words": rung.words,
            "chords": row.chords,
            "kinematics": length,
            "numbers": row.numbers or 0,
            "integrals": self._tasks.structure(agreement=0)[0],
        }
        self.c: Any = ffi.new("lt_plan *", self._arrays | fields)

    def _loop(self, part: Part, moments: int) -> dict[str, Any]:
        reduction, result, tasks = part.reduction, entries(part.request), self._tasks
        places = {
            name: part.places[k] for name, k in reduction.places.items() if k < len(part.places)
        }
        places[FACTOR, 0] = self._factor
        for lines in reduction.integrals:
            function, count = (lib.LT_MOMENTS, moments) if len(lines) == 2 else (len(lines), 3)
            place = tasks.add(part.integrals, function, lines, count)
            places |= {((lines, k // 2), k % 2): place + k for k in range(2 * count)}
            dimension = 4 - 2 * len(lines) + lib.LT_FACTOR_DIMENSION
            self._dimensions += [dimension] * (tasks.row_length - len(self._dimensions))
        main = Program(reduction.main, places)
        is_same = reduction.repetition is reduction.main
        programs = {
            "main": main,
            "repetition": main if is_same else Program(reduction.repetition, places),
        }
        lists = {
            "starts": result.starts,
            "dimensions": result.dimensions,
            "repeated": reduction.repeated,
        }
        arrays = {name: ffi.new("int32_t[]", values) for name, values in lists.items()}
        self._memory += programs, arrays
        fields = {
            "rank": len(result.starts) - 2,
            "has_width": any(part.integrals.kind.widths),
            "is_noisy": reduction.is_noisy,
            "is_term": part.request.numerator is not None,
        }
        return fields | arrays | {name: program.c[0] for name, program in programs.items()}

    @classmethod
    def of_one(
        cls, reduction: TracedReduction, request: Request, kind: Kind, backend: Choice, rung: Rung
    ) -> "Plan":
        """For the loop's own rows."""
        at = layout(request.lines)
        integrals = Places(kind, range(at.invariants, at.masses), range(at.masses, at.log_mu2, 2))
        numbers = request.numerator.numbers if request.numerator else None
        row = Row(at.invariants, at.row_length, numbers)
        part = Part(reduction, request, range(len(row.dimensions)), integrals)
        return cls(row, [part], backend, rung)


def reduction_for(request: Request, kind: Kind) -> TracedReduction | None:
    """The paper's reduction alone. None where that cannot serve any event of the kind."""
    if request.raising != PLAIN or kind.has_light_like_triangle:
        return None
    return _reduction(request, kind.pattern, any(kind.widths))


@lru_cache(PLANS_KEPT)
def plan_for(request: Request, kind: Kind, backend: Choice, rung: Rung) -> Plan | None:
    reduction = reduction_for(request, kind)
    return Plan.of_one(reduction, request, kind, backend, rung) if reduction else None
