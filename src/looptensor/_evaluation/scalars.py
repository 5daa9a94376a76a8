"""Scalar integrals of up to four lines over arrays: doubles first, and more digits if in doubt."""

import math
from functools import lru_cache
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._backends.routing import Choice
from .._foreign import Complexes, Integers, Reals, column, ffi, lib, pointer
from .._formulae.algebra.indices import pair_places, pairs
from .._kinematics.layout import Kind
from .._planning.plan import PLANS_KEPT
from .._planning.rungs import DOUBLE, LADDER, Rung
from .._planning.tasks import Tasks
from .diagnostics import warn_of_scalars
from .job import enough_memory
from .ladder import by_kind, climb

#: Values whose estimated error is above this are redone; the estimate is not a bound.
DOUBTED = 1e-10
#: "auto" keeps a library's value that is this near to ours. Its estimate then stays below DOUBTED.
AGREEMENT = 1e-12
#: Integrals in one foreign call: half a second at worst, since Ctrl-C waits for it.
AT_ONCE = 4096


class Integrals(NamedTuple):
    function: int  #: an lt_function
    columns: list[NDArray[Any]]  #: invariants, masses and mu2, of length `size` or 1
    size: int

    @property
    def lines(self) -> int:
        return 2 if self.function == lib.LT_DB0 else self.function

    def take(self, index: NDArray[Any]) -> "Integrals":
        columns = [x[index] if len(x) > 1 else x for x in self.columns]
        return Integrals(self.function, columns, len(index))


@lru_cache(PLANS_KEPT)
def _plan(function: int, kind: Kind, backend: Choice, rung: Rung) -> tuple[Any, Tasks]:
    tasks = Tasks(kind, backend, rung, 0, lib.LT_MASSES, lib.LT_ARGUMENTS)
    tasks.add(function, tuple(range(len(kind.masses))), 3)
    return tasks.structure(AGREEMENT), tasks


def on_rung(batch: Integrals, backend: Choice, rung: Rung) -> tuple[Complexes, Reals, int]:
    """series[order][integral], their relative errors, and how many of those are doubted."""
    series, error = np.zeros((3, batch.size), complex), np.empty(batch.size)
    held = [column(x) for x in batch.columns]
    columns, codes = ffi.new("lt_column[]", held), np.empty((AT_ONCE, 2), np.uint32)
    target, doubted = ffi.new("lt_target *", (pointer(series), pointer(error), batch.size)), 0
    for first in range(0, batch.size, AT_ONCE):
        count = min(AT_ONCE, batch.size - first)
        found = pointer(codes, "uint32_t[]")
        uniform = lib.lt_scalar_kinds(batch.lines, columns, first, count, found)
        for kind, members in by_kind(batch.lines, codes[:count], uniform):
            index, size = (None, count) if members is None else (members + first, len(members))
            plan = _plan(batch.function, kind, backend, rung)
            where = target, pointer(index, "int64_t[]"), first
            doubted += enough_memory(lib.lt_scalars(plan[0], columns, size, *where, DOUBTED))
    return series, error, doubted


def on_balls(function: int, arguments: list[Any], **options: type) -> tuple[Complexes, float]:
    """One integral, from its invariants, masses and mu2."""
    from .._precise.evaluate import Event, evaluate

    derivative = function == lib.LT_DB0
    *scales, mu2 = arguments
    lines, exponent = 2 if derivative else function, math.frexp(math.sqrt(max(map(abs, scales))))[1]
    scaled = [x * 2.0**-exponent * 2.0**-exponent for x in scales]
    event = Event(
        [(s,) for s in scaled[:-lines]],
        [complex(m) for m in scaled[-lines:]],
        math.log(mu2) - 2 * exponent * math.log(2),
        None,
        derivative,
        **options,
    )
    series, error = evaluate(event, 0, [-2 if derivative else 4 - 2 * lines], exponent)
    return series[:, 0], float(error[0])


def _in_standard_order(n: int, arguments: list[Any]) -> tuple[Any, ...]:
    """The same for every order of an integral's lines."""
    m, place = arguments[-n - 1 : -1], pair_places(n)
    orders = (
        (*(arguments[place[line[i], line[j]]] for i, j in pairs(n)), *(m[j] for j in line))
        for line in permutations(range(n))
    )
    return *min(orders, key=lambda values: [(x.real, x.imag) for x in values]), arguments[-1]


def _rescue(batch: Integrals) -> tuple[Complexes, Reals]:
    series, error = np.empty((3, batch.size), complex), np.full(batch.size, np.inf)

    def redo(rung: Rung, index: Integers) -> None:
        series[:, index], error[index], _ = on_rung(batch.take(index), "builtin", rung)

    known: dict[tuple[Any, ...], tuple[Complexes, float]] = {}  # scans repeat their special points
    for i in climb(LADDER, np.arange(batch.size), lambda x: x[error[x] > DOUBTED], redo):
        arguments = _in_standard_order(batch.lines, [x[i % len(x)].item() for x in batch.columns])
        if arguments not in known:
            known[arguments] = on_balls(batch.function, list(arguments))
        series[:, i], error[i] = known[arguments]
    return series, error


def evaluate(
    name: str, batch: Integrals, backend: Choice, shape: tuple[int, ...]
) -> tuple[Complexes, Reals]:
    """A named library keeps its own values; where they are in doubt, their error is measured."""
    series, error, doubted = on_rung(batch, backend, DOUBLE)
    if not doubted:
        return series, error
    index = np.flatnonzero(error > DOUBTED)
    doubtful = batch.take(index)
    better, error[index] = _rescue(doubtful)
    massless = sum(m == 0 for m in doubtful.columns[-batch.lines - 1 : -1]) > 0
    names = np.where(massless, *(backend[::-1] if isinstance(backend, tuple) else [backend] * 2))
    ours = (names == "auto") | (names == "builtin")
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        off = abs(series[:, index] - better).max(axis=0) / abs(better).max(axis=0)
    error[index] += np.where(ours, 0, np.where(np.isnan(off), np.inf, off))
    series[:, index] = np.where(ours, better, series[:, index])
    series[:, index[np.isinf(error[index])]] = complex("nan+nanj")
    library = None if ours.all() or not np.isfinite(better).all() else backend
    warn_of_scalars(name, error, shape, library)
    return series, error
