"""What is to be computed, and where the results go."""

import mmap
import sys
from collections.abc import Callable
from enum import IntEnum
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._backends.routing import Choice
from .._foreign import Complexes, Reals, ffi, pointer
from .._kinematics.events import Events
from .plan import Entries, Plan, entries, plan_for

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

    def plan(self, pattern_bits: int) -> Plan | None:
        return plan_for(self.events.lines, self.rank, self.coefficients, pattern_bits)


def shared_zeros(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """Memory that forked processes write to directly."""
    memory = mmap.mmap(-1, max(1, prod(shape) * np.dtype(dtype).itemsize))
    return np.ndarray(shape, dtype, memory)


class Output(NamedTuple):
    series: Complexes  #: (order, event, entry)
    error: Reals  #: (event, rank)
    method: NDArray[np.uint8]

    @classmethod
    def blank(cls, job: Job, zeros: Callable[..., NDArray[Any]] = np.zeros) -> "Output":
        count = job.events.count
        return cls(
            zeros((3, count, job.entries.starts[-1]), np.complex128),
            zeros((count, job.rank + 1), np.float64),
            zeros((count,), np.uint8),
        )

    def target(self) -> Any:
        return ffi.new("lt_target *", (pointer(self.series), pointer(self.error), len(self.method)))


def enough_memory(status: int) -> int:
    if status < 0:
        raise MemoryError("no memory for the working set of the reduction")
    return status
