"""Arrays of scalar integrals, and their passage through a library."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._backends.routing import QUADRUPLE
from .._foreign import Complexes, Reals, column, ffi, lib, pointer

#: Values whose estimated error is above this are redone; the estimate is not a bound.
DOUBTED = 1e-9
#: Integrals in one foreign call: half a second at worst, since Ctrl-C waits for it.
AT_ONCE = 4096
QUADRUPLE_AT_ONCE = 16


class Integrals(NamedTuple):
    function: int  #: an lt_function
    columns: list[NDArray[Any]]  #: invariants, masses and mu2, of length `size` or 1
    size: int

    def take(self, index: NDArray[Any]) -> "Integrals":
        columns = [x[index] if len(x) > 1 else x for x in self.columns]
        return Integrals(self.function, columns, len(index))


def from_library(batch: Integrals, table: Any) -> tuple[Complexes, Reals, int]:
    """series[order][integral], their relative errors, and how many of those are doubted."""
    series, error = np.empty((3, batch.size), complex), np.empty(batch.size)
    columns = ffi.new("lt_column[]", [column(x) for x in batch.columns])
    out, doubted = (pointer(series), batch.size, pointer(error), DOUBTED), 0
    step = QUADRUPLE_AT_ONCE if table is QUADRUPLE else AT_ONCE
    for first in range(0, batch.size, step):
        count = min(step, batch.size - first)
        doubted += lib.lt_scalars(batch.function, table, columns, first, count, *out)
    return series, error, doubted
