"""All that is compiled for the events of one kind. A rung is compiled when an event needs it."""

from collections.abc import Callable, Iterable
from typing import Any

from .._foreign import lib
from .amplitude import numerator_program
from .doubts import doubts_of
from .geometry import Codes, Geometry, is_heavy
from .integrals import ScalarTasks
from .ladder import Rung
from .problem import Request
from .program import COMPLEX, Program
from .records import Record, integers
from .reductions import expanded_reduction, regular_reduction
from .slots import RowSlots, Slots, group
from .variants import Variants, variants_of

#: A loop, and the number of its variant; 0 on a rung that is not for degenerate events.
Member = tuple[int, int]


def _moments(program: Program) -> int:
    """How many of a bubble's it reads."""
    return max((x[2] + 1 for x in program.input_names if x[0] == "moment"), default=0)


def _function(name: str, lines: int, request: Request) -> int:
    if name == "moment":
        return int(lib.LT_MOMENTS)
    return int(lib.LT_DB0) if name == "scalar" and request.raising.derivative else lines


class Case:
    def __init__(
        self, geometry: Geometry, row: RowSlots, codes: Codes, advance: Callable[[int], Any]
    ) -> None:
        """advance(1) is called after each loop is traced."""
        self.problem, self.codes = geometry.problem, codes
        self.slots, self._doubts = Slots(geometry, row, codes), doubts_of(geometry, codes)
        self.kinds = [geometry.kind(codes, k) for k in range(len(self.problem.loops))]
        requests = (loop.request for loop in self.problem.loops)
        self._regular: list[Program] = []
        self._numerators: dict[tuple[Any, ...], Program] = {}
        for loop, reduction in enumerate(map(regular_reduction, requests, self.kinds)):
            self._regular.append(reduction)
            if self.problem.integrand:
                self._numerator(loop, reduction)
            advance(1)
        # Bubbles share their tasks if they all have the same number of moments.
        self._moments = max(map(_moments, self._regular), default=0)
        self._variants: dict[int, Variants] = {}
        self._members: list[set[Member]] = [set() for _ in self.problem.ladder]
        self._rungs = [self._rung(k, set()) for k in range(len(self.problem.ladder))]
        self.extend(0, [])

    @property
    def has_traced_events(self) -> bool:
        """Whether it has variants that only some event has brought."""
        return any(len(x.known) > 1 for x in self._variants.values())

    def variants(self, loop: int) -> Variants:
        if loop not in self._variants:
            self._variants[loop] = variants_of(self.problem.loops[loop].request, self.kinds[loop])
        return self._variants[loop]

    def extend(
        self,
        index: int,
        members: Iterable[Member],
        evaluate: Callable[[int, Program], list[float]] | None = None,
    ) -> bool:
        """Gives a rung tasks for these members. Returns whether it has gained any.

        A test that has all known variants of a loop gets that of one more event, at which
        evaluate(loop, program) runs a program.
        """
        rung, before, wanted = self.problem.ladder[index], self._members[index], set(members)
        if rung.role == lib.LT_TEST:
            loops, wanted = {loop for loop, _ in wanted}, set()
            for loop in sorted(loops):
                variants = self.variants(loop)
                if evaluate and (loop, lib.LT_FIRST_VARIANT + len(variants.known) - 1) in before:
                    variants.add(lambda program, loop=loop: evaluate(loop, program))  # type: ignore[misc]
                wanted |= {(loop, lib.LT_FIRST_VARIANT + k) for k in range(len(variants.known))}
        elif rung.role != lib.LT_DEGENERATE:
            # Any loop may soon need more digits, but few need a displacement.
            everything = range(len(self.kinds))
            is_rare = rung.displacement and index
            loops = {loop for loop, _ in wanted} if is_rare else set(everything)
            wanted = {(loop, 0) for loop in loops}
        self._rungs[index] = self._rung(index, before | wanted)
        self._members[index] = before | wanted
        self.record = Record(
            "lt_case",
            kind=integers(self.codes),
            doubts=self._doubts,
            doubt_count=len(self._doubts),
            projection=self.slots.projection,
            kinematics=self.slots.kinematics,
            slots=self.slots.count,
            arguments=self.slots.arguments,
            argument_count=len(self.slots.arguments),
            rungs=list(self._rungs),
            rung_count=len(self._rungs),
        )
        return not wanted <= before

    def _programs(self, rung: Rung, loop: int, variant: int) -> list[Program]:
        request = self.problem.loops[loop].request
        if rung.expands and request.can_be_expanded and is_heavy(self.codes[0]):
            return [expanded_reduction(request, self.kinds[loop])]
        if not variant:
            return [self._regular[loop]]
        variants = self.variants(loop)
        _, test, reduction = variants.known[variant - lib.LT_FIRST_VARIANT]
        if rung.role == lib.LT_TEST:
            return [variants.screen, test] if variant == lib.LT_FIRST_VARIANT else [test]
        return [reduction] if reduction else []

    def _inputs(
        self, integrals: ScalarTasks, loop: int, program: Program, residual: int
    ) -> list[int]:
        slots, request = self.slots.loops[loop], self.problem.loops[loop].request
        moments, firsts = max(self._moments, _moments(program)), dict[Any, int]()

        def slot(name: Any) -> int:
            if name in slots:
                return residual if name == "residual" else slots[name]
            what, lines, k = name
            if (what, lines) not in firsts:
                count = moments if what == "moment" else 3
                integral = _function(what, len(lines), request), lines, count
                firsts[what, lines] = integrals.slot(self.kinds[loop], slots, *integral)
            return int(firsts[what, lines] + k)

        return [*map(slot, program.input_names)]

    def _numerator(self, loop: int, reduction: Program) -> dict[str, Any]:
        """The fields of a term's task. Reductions whose outputs have the same types share one."""
        key = loop, (reduction.outputs & COMPLEX | (reduction.outputs > 0)).tobytes()
        if key not in self._numerators:
            given = self.kinds[loop].pattern, self.slots.constants, reduction
            self._numerators[key] = numerator_program(self.problem, loop, *given)
        program = self._numerators[key]
        return {"numerator": program, "numerator_inputs": integers(program.input_names)}

    def _rung(self, index: int, members: set[Member]) -> Record:
        rung = self.problem.ladder[index]
        integrals = ScalarTasks(self.problem.backend, rung, self.slots.count)
        are_terms = self.problem.integrand is not None and rung.role != lib.LT_TEST
        tasks: dict[tuple[Program, int], list[Record]] = {}
        for loop, variant in sorted(members, key=lambda x: x[::-1]):
            for program in self._programs(rung, loop, variant):
                residual = integrals.reserve(1) if rung.role == lib.LT_DEGENERATE else 0
                inputs = integers(self._inputs(integrals, loop, program, residual))
                term = self._numerator(loop, program) if are_terms else {}
                task = Record(
                    "lt_task", inputs=inputs, slot=residual, loop=loop, variant=variant, **term
                )
                tasks.setdefault((program, loop if are_terms else 0), []).append(task)
        groups = integrals.groups
        return Record(
            "lt_rung",
            role=rung.role,
            words=rung.words,
            scalar_words=rung.scalar_words,
            by_rank=rung.by_rank,
            is_provisional=rung.is_provisional,
            gap=rung.gap,
            slots=integrals.slots,
            integrals=groups,
            integral_count=len(groups),
            reductions=[group(program, x) for (program, _), x in tasks.items()],
            reduction_count=len(tasks),
        )
