"""The traced reduction of a loop, joined to its scalar integrals."""

from functools import lru_cache
from typing import Any

from .._backends.routing import Choice
from .._foreign import ffi, lib
from .._formulae.algebra.indices import Index, Lines
from .._formulae.algebra.pattern import Pattern
from .._formulae.algebra.raising import PLAIN
from .._formulae.reduction.reduction import Reduction
from .._kinematics.layout import Kind, layout
from .._program.assemble import assemble
from .._program.runner import Code, Program
from .request import Entries, Request, entries
from .rungs import Rung
from .tasks import Tasks
from .tracing import TracedLoop

#: A rank-6 hexagon's reduction takes a megabyte. The 120 orders of six photons need one.
REDUCTIONS_KEPT = 256
#: Plans are small, and a reduction has one for each kind, backend and rung.
PLANS_KEPT = 1024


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
        outputs = [traced.nodes([*reduction.series(x, traced.log_mu2)]) for x in found]
        self.repeated = [
            k for k, x in enumerate(found) if request.coefficients or _is_repeated(x.indices)
        ]
        self.main = Code(assemble(traced.tape, [node for entry in outputs for node in entry]))
        self.repetition = Code(
            assemble(traced.tape, [x for k in self.repeated for x in outputs[k]])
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


class Plan:
    """An lt_plan, and the memory that it points to."""

    def __init__(
        self, reduction: TracedReduction, result: Entries, kind: Kind, backend: Choice, rung: Rung
    ) -> None:
        at, places = layout(len(kind.masses)), dict(reduction.places)
        self._tasks = Tasks(kind, backend, rung, at.invariants, at.masses, at.row_length)
        input_dimensions = [1] * at.invariants + [2] * (at.log_mu2 - at.invariants) + [0]
        # Bubbles share a program if they all have the same number of moments.
        moments = max((n for x, n in reduction.integrals.items() if len(x) == 2), default=0)
        for lines in reduction.integrals:
            function, count = (lib.LT_MOMENTS, moments) if len(lines) == 2 else (len(lines), 3)
            place = self._tasks.add(function, lines, count)
            places |= {((lines, k // 2), k % 2): place + k for k in range(2 * count)}
            input_dimensions += [4 - 2 * len(lines)] * (
                self._tasks.row_length - len(input_dimensions)
            )
        self._programs = Program(reduction.main, places), Program(reduction.repetition, places)
        self._arrays = {
            "starts": ffi.new("int32_t[]", result.starts),
            "dimensions": ffi.new("int32_t[]", result.dimensions),
            "input_dimensions": ffi.new("int32_t[]", input_dimensions),
            "repeated": ffi.new("int32_t[]", reduction.repeated),
        }
        fields = {
            "lines": at.lines,
            "rank": len(result.starts) - 2,
            "words": rung.words,
            "kinematics": at.row_length,
            "integrals": self._tasks.structure(agreement=0)[0],
            "main": self._programs[0].c[0],
            "repetition": self._programs[1].c[0],
        }
        self.c: Any = ffi.new("lt_plan *", self._arrays | fields)


@lru_cache(PLANS_KEPT)
def plan_for(request: Request, kind: Kind, backend: Choice, rung: Rung) -> Plan | None:
    """By the paper's reduction alone. None where that cannot serve any event of the kind."""
    if request.raising != PLAIN or kind.has_light_like_triangle:
        return None
    reduction = _reduction(request, kind.pattern, any(kind.widths))
    return Plan(reduction, entries(request), kind, backend, rung) if reduction else None
