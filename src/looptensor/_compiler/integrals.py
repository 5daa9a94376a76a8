"""The scalar integrals of one rung: each distinct one is one task, and has slots of its own."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from itertools import permutations
from typing import Any

from .._backends.routing import Choice, library_for
from .._foreign import lib
from .._formulae.algebra.indices import Lines, pair_places, pairs
from .kinds import Kind
from .ladder import Rung
from .program import Program
from .records import Record, integers
from .scalars import scalar_program
from .slots import group

#: Six lines have up to 50 kinds of scalar integrals, and a whole process a few hundred.
ORDERS_KEPT = 4096


@lru_cache(ORDERS_KEPT)
def _standard_orders(kind: Kind) -> list[Lines]:
    """Integrals that differ only in the order of their lines share a program: that of these."""
    kinds = {order: kind.of(order) for order in permutations(range(len(kind.masses)))}
    lowest = min(kinds.values())
    return [order for order, found in kinds.items() if found == lowest]


def _arguments(slots: Mapping[Hashable, int], size: int, lines: Lines) -> tuple[int, ...]:
    """The slots of a library's arguments, for these of a loop's `size` lines."""
    place = pair_places(size)
    invariants = [slots["invariant", place[lines[i], lines[j]]] for i, j in pairs(len(lines))]
    masses = [slots["mass", j] for j in lines]
    padding = [lib.LT_ZERO_SLOT] * lib.LT_ARGUMENTS
    return (*(invariants + padding)[: lib.LT_MASSES], *masses, *padding)[: lib.LT_ARGUMENTS]


class ScalarTasks:
    """Their slots follow the first `slots`."""

    def __init__(self, backend: Choice, rung: Rung, slots: int) -> None:
        self._backend = backend if rung.words == 1 else "builtin"
        self._rung, self.slots = rung, slots
        self._known: dict[tuple[Any, ...], int] = {}
        self._tasks: dict[tuple[int, Program], list[Record]] = {}

    def reserve(self, count: int) -> int:
        self.slots += count
        return self.slots - count

    def slot(
        self, kind: Kind, slots: Mapping[Hashable, int], function: int, lines: Lines, count: int
    ) -> int:
        """The first of `count`, for the integral of these lines of a loop."""
        given = _arguments(slots, len(kind.masses), lines)
        if (function, count, given) not in self._known:
            own, rung = kind.of(lines), self._rung
            orders = [(0, 1)] if function == lib.LT_MOMENTS else _standard_orders(own)
            arguments = min(
                _arguments(slots, len(kind.masses), tuple(lines[j] for j in x)) for x in orders
            )
            if (function, count, arguments) not in self._known:
                precision = rung.scalar_words > 1, rung.displacement
                program = scalar_program(function, own.of(orders[0]), count, *precision)
                backend = "builtin" if own.is_continued else self._backend
                task = Record(
                    "lt_task",
                    inputs=integers([arguments[k] for k in program.input_names]),
                    slot=self.reserve(count),
                    library=library_for(backend, function, own.pattern, own.widths),
                    arguments=integers(given),
                )
                self._tasks.setdefault((function, program), []).append(task)
                self._known[function, count, arguments] = task.fields["slot"]
            self._known[function, count, given] = self._known[function, count, arguments]
        return self._known[function, count, given]

    @property
    def groups(self) -> list[Record]:
        return [group(program, x, function) for (function, program), x in self._tasks.items()]
