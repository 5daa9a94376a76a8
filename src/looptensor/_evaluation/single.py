"""One plain event of a plan that is compiled already, for users who call in a loop.

Anything unusual, in the arguments or in the result, gives None. The caller then takes the general
way, which checks, compiles and warns.
"""

from collections.abc import Callable
from functools import lru_cache
from math import nan
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from .._compiler.plan import Plan, plan_for
from .._foreign import Reals, ffi, lib
from .._kinematics.arguments import MAX_LINES
from .._kinematics.events import Events
from .._kinematics.mistakes import warn_of_energy_last
from .job import BEST_POSSIBLE, Job, Output, tolerance_for
from .scalars import DOUBTED, LINES, problem_of

_REAL = {float, int, np.float64}
_COMPLEX = _REAL | {complex, np.complex128}
_DOUBLE = np.dtype(float)
_TOLERANCES = {float, type(None)}
#: A user's loop repeats its masses, its legs and its scale, or takes a few of them in turn.
ROWS_KEPT = 64
_WORDS = [np.array([words], np.uint8) for words in range(lib.LT_MAX_WORDS + 1)]
#: A problem is slow to build and to hash, so its plan is found by the caller's own arguments.
_plans: "WeakValueDictionary[tuple[Any, ...], Plan]" = WeakValueDictionary()


def single_scalar(name: str, values: tuple[Any, ...], backend: Any) -> tuple[Any, Any] | None:
    """The series and its error, from the invariants, the masses and mu2."""
    types, lines = set(map(type, values)), LINES[name]
    if type(backend) is not str or not types <= _COMPLEX:
        return None
    if (plan := _plans.get((name, backend))) is None:
        if backend not in ("auto", "builtin"):
            return None
        plan = _plans[name, backend] = plan_for(problem_of(name, backend))
    invariants, masses2, has_widths = values[: -lines - 1], values[-lines - 1 : -1], False
    if not types <= _REAL:
        if not set(map(type, (*invariants, values[-1]))) <= _REAL:
            return None
        masses2, has_widths = tuple(x for m in masses2 for x in (m.real, m.imag)), True
    out, record = np.zeros(4, complex), plan.record
    given = values[-1], ffi.NULL, invariants, masses2, has_widths, DOUBTED, 0
    try:
        if lib.lt_execute_one(record.c, *given, ffi.from_buffer("double[]", out)):
            return (out[0], out[1], out[2]), out[3].real
    except OverflowError:  # of an integer
        pass
    return None


class _Row(NamedTuple):
    """Numbers of one event, as a column of `Events` and for C. Results may share them."""

    array: NDArray[Any]
    pointer: Any
    is_complex: bool
    is_nan: bool  #: throughout

    @classmethod
    def of(cls, array: NDArray[Any]) -> "_Row":
        is_nan = all(x != x for x in array.flat)
        return cls(array, ffi.from_buffer("double[]", array), array.dtype.kind == "c", is_nan)


@lru_cache(ROWS_KEPT, typed=True)
def _row_of(*numbers: Any) -> _Row | None:
    given = [nan if x is None else x for x in numbers]
    types = set(map(type, given))
    if not types <= _COMPLEX:
        return None
    return _Row.of(np.array([given], float if types <= _REAL else complex))


def _row(given: Any, count: int) -> _Row | None:
    """So many plain numbers, or one for all."""
    if type(given) is np.ndarray and given.ndim == 1 and given.dtype.char in "dDl":
        given = given.tolist()
    elif type(given) not in (list, tuple):
        given = [given] * count
    try:
        return _row_of(*given) if len(given) == count else None
    except (TypeError, OverflowError):  # what has no hash, or a huge integer
        return None


def _execute(
    plan: Plan, mu2: float, momenta: Reals, squares: _Row, parameters: _Row, *tolerances: float
) -> Output | None:
    count, record = plan.entries[-1], plan.record
    out = np.zeros(6 * count + plan.ranks[-1])
    given = ffi.from_buffer("double[]", momenta), squares.pointer, *parameters[1:3], *tolerances
    try:
        words = lib.lt_execute_one(record.c, mu2, *given, ffi.from_buffer("double[]", out))
    except OverflowError:  # of an integer
        return None
    if not words:
        return None
    return Output(np.ndarray((3, 1, count), complex, out), out[None, 6 * count :], _WORDS[words])


def single_sums(job: Job) -> Callable[[Reals], Output | None]:
    """The job of one event as a function of its momenta, which must be contiguous."""
    plan, events, rtol = plan_for(job.problem), job.events, tolerance_for(job.rtol)
    parameters = np.concatenate([np.empty(0), *map(np.ravel, events.parameters)])
    mu2, rows = float(events.mu2[0]), (_Row.of(*events.squares), _Row.of(parameters))
    return lambda momenta: _execute(plan, mu2, momenta, *rows, rtol, job.atol)


def _is_leg(p: Any) -> bool:
    if type(p) is np.ndarray:
        return bool(p.shape == (4,) and p.dtype == _DOUBLE)
    return type(p) in (list, tuple) and len(p) == 4 and set(map(type, p)) <= _REAL


def single_tensor(
    momenta: Any, masses2: Any, rank: Any, legs2: Any, mu2: Any, backend: Any, rtol: Any
) -> tuple[Job, Output] | None:
    if type(momenta) in (list, tuple) and len(momenta) <= MAX_LINES and all(map(_is_leg, momenta)):
        momenta = np.array(momenta)
    is_plain = type(momenta) is np.ndarray and momenta.dtype == _DOUBLE and type(rank) is int
    if not (is_plain and type(mu2) in _REAL and type(backend) is str and type(rtol) in _TOLERANCES):
        return None
    if (plan := _plans.get((momenta.shape, rank, backend, rtol))) is None:
        return None
    masses, squares = _row(masses2, len(momenta)), _row(legs2, len(momenta))
    if not masses or not squares or squares.is_complex:
        return None
    p = momenta[None].copy()
    if not (output := _execute(plan, mu2, p, squares, masses, tolerance_for(rtol), 0)):
        return None
    if squares.is_nan:
        warn_of_energy_last(momenta, masses.array[0])
    events = Events((), np.array([mu2], float), p, (squares.array,), (masses.array,))
    return Job(events, plan.problem, rtol), output


def remember(job: Job) -> None:
    """That of a tensor whose options are checked, so that `single_tensor` can serve its like."""
    if (job.rtol or 1) >= BEST_POSSIBLE:  # else an event without a status may need a warning
        _plans[(job.request.lines, 4), job.rank, job.backend, job.rtol] = plan_for(job.problem)
