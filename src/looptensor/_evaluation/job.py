"""What is to be computed, and where the results go."""

import sys
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._backends.routing import Choice
from .._foreign import Complexes, Reals, ffi, pointer
from .._kinematics.events import Events
from .._kinematics.layout import Kind
from .._planning.plan import Entries, Plan, entries, plan_for
from .._planning.rungs import DOUBLE, Rung
from .memory import BYTES_PER_ENTRY

#: Results are doubles, so no rescue can bring an estimate far below this.
BEST_POSSIBLE = 1e-15


class Method(IntEnum):
    DOUBLE = 0
    DOUBLE_DOUBLE = 1
    MULTIPRECISION = 2


class Job(NamedTuple):
    events: Events
    rank: int
    backend: Choice
    rtol: float | None

    @property
    def coefficients(self) -> bool:
        return self.events.momenta is None

    @property
    def entries(self) -> Entries:
        return entries(self.events.lines, self.rank, self.coefficients)

    @property
    def tolerance(self) -> float:
        """The error above which an event is looked at again."""
        return sys.float_info.max if self.rtol is None else max(self.rtol, BEST_POSSIBLE)

    @property
    def bytes_per_event(self) -> int:
        return BYTES_PER_ENTRY * self.entries.starts[-1]

    def part(self, first: int, count: int) -> "Job":
        return self._replace(events=self.events.take(slice(first, first + count), (count,)))

    def plan(self, kind: Kind, rung: Rung = DOUBLE) -> Plan | None:
        backend = self.backend if rung.words == 1 else "builtin"
        return plan_for(kind, self.rank, self.coefficients, backend, rung)


class Output(NamedTuple):
    series: Complexes  #: (order, event, entry)
    error: Reals  #: (event, rank)
    method: NDArray[np.uint8]

    @classmethod
    def blank(cls, job: Job) -> "Output":
        count = job.events.count
        return cls(
            np.zeros((3, count, job.entries.starts[-1]), np.complex128),
            np.zeros((count, job.rank + 1), np.float64),
            np.zeros((count,), np.uint8),
        )

    def insert(self, first: int, part: "Output") -> None:
        """Copy in the results of the events from `first` on, which must still be blank."""
        here = slice(first, first + len(part.method))
        self.error[here], self.method[here] = part.error, part.method
        for order, values in enumerate(part.series):
            if values[0].any() or values.view(np.uint64).any():  # absent poles take no memory
                self.series[order, here] = values

    def target(self) -> Any:
        return ffi.new("lt_target *", (pointer(self.series), pointer(self.error), len(self.method)))


def enough_memory(status: int) -> int:
    if status < 0:
        raise MemoryError("no memory for the working set of a traced program")
    return status
