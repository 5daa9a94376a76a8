"""The scalar integrals of a loop: where each is read and written, and by which program."""

from functools import lru_cache
from itertools import permutations
from math import inf
from typing import Any

from .._backends.routing import Choice, library_for
from .._foreign import ffi, lib
from .._formulae.algebra.indices import Lines, pair_places, pairs
from .._kinematics.layout import GENERIC, Kind
from .._program.runner import Program
from .rungs import Rung
from .scalars import PROGRAMS_KEPT, program_for


@lru_cache(PROGRAMS_KEPT)
def _standard_order(kind: Kind) -> Lines:
    """Integrals that differ only in the order of their lines share a program."""
    return min(permutations(range(len(kind.masses))), key=kind.of)


class Tasks:
    """For rows whose invariants and masses start at these places, and whose integrals follow."""

    def __init__(
        self, kind: Kind, backend: Choice, rung: Rung, invariants: int, masses: int, row_length: int
    ) -> None:
        self._kind, self._backend, self._rung = kind, backend, rung
        self._invariants, self._masses, self.row_length = invariants, masses, row_length
        self._known: dict[tuple[Any, ...], int] = {}
        self._groups: dict[tuple[int, Program], list[dict[str, Any]]] = {}
        self._memory: list[Any] = []

    def _edges(self, lines: Lines) -> list[int]:
        place = pair_places(len(self._kind.masses))
        return [place[lines[i], lines[j]] for i, j in pairs(len(lines))]

    def _arguments(self, lines: Lines) -> list[int]:
        invariants = [self._invariants + k for k in self._edges(lines)]
        masses = [self._masses + 2 * j + part for j in lines for part in (0, 1)]
        return invariants + [0] * (lib.LT_MASSES - len(invariants)) + masses

    def add(self, function: int, lines: Lines, count: int) -> int:
        """The place of the integral's `count` complex numbers. Equal integrals share one."""
        loop, own = self._kind, self._kind.of(lines)
        order = range(2) if function == lib.LT_MOMENTS else _standard_order(own)
        standard = tuple(lines[j] for j in order)
        kind, rung = loop.of(standard), self._rung
        generic = [k for k in self._edges(standard) if loop.invariants[k] == GENERIC]
        key = kind, *generic, *(loop.masses[j] for j in standard)
        if key not in self._known:
            program = program_for(function, kind, count, rung.scalar_words > 1, rung.displacement)
            task = {
                "arguments": self._arguments(lines),
                "inputs": self._arguments(standard),
                "place": self.row_length,
                "library": library_for(self._backend, function, own.pattern, own.widths),
            }
            self._groups.setdefault((function, program), []).append(task)
            self._known[key] = self.row_length
            self.row_length += 2 * count
        return self._known[key]

    def structure(self, agreement: float) -> Any:
        """The lt_integrals, which lives as long as this object. Only "auto" needs `agreement`."""
        tasks = [ffi.new("lt_task[]", members) for members in self._groups.values()]
        fields = [(p.c[0], function, x, len(x)) for (function, p), x in zip(self._groups, tasks)]
        groups = ffi.new("lt_task_group[]", fields)
        self._memory += tasks, groups
        sizes = len(fields), self._rung.scalar_words, self.row_length
        return ffi.new(
            "lt_integrals *", (groups, *sizes, agreement if self._backend == "auto" else inf)
        )
