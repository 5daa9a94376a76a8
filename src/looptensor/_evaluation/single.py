"""One plain event of a plan that is compiled already, for users who call in a loop.

Anything unusual, in the arguments or in the result, gives None. The caller then takes the general
way, which checks, compiles and warns.
"""

from collections.abc import Callable
from math import isnan, nan
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from .._compiler.plan import Plan, plan_for
from .._foreign import Reals, ffi, lib
from .._kinematics.events import Events
from .._kinematics.mistakes import warn_of_energy_last
from .job import Job, Output, tolerance_for
from .scalars import DOUBTED, LINES, problem_of

_REAL = {float, int, np.float64}
_COMPLEX = _REAL | {complex, np.complex128}
_PLAIN_TENSOR = np.ndarray, int, float, str, float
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


def _execute(
    plan: Plan, mu2: float, arrays: tuple[NDArray[Any], ...], rtol: float | None, atol: float = 0
) -> Output | None:
    """`arrays` are the momenta, the squares of the legs and the parameters."""
    count, ranks, record = plan.entries[-1], plan.ranks[-1], plan.record
    out, are_complex = np.zeros(6 * count + ranks), arrays[-1].dtype.kind == "c"
    *given, to = [ffi.from_buffer("double[]", x) for x in (*arrays, out)]
    words = lib.lt_execute_one(record.c, mu2, *given, are_complex, tolerance_for(rtol), atol, to)
    if not words:
        return None
    series = out[:-ranks].view(complex).reshape(3, 1, count)
    return Output(series, out[None, -ranks:], np.array([words], np.uint8))


def single_sums(job: Job) -> Callable[[Reals], Output | None]:
    """The job of one event as a function of its momenta, which must be contiguous."""
    plan, events = plan_for(job.problem), job.events
    mu2, (squares,) = float(events.mu2[0]), events.squares
    parameters = np.concatenate([np.empty(0), *map(np.ravel, events.parameters)])
    return lambda momenta: _execute(plan, mu2, (momenta, squares, parameters), job.rtol, job.atol)


def _row(given: Any, lines: int, kinds: str) -> NDArray[Any] | None:
    """A copy of one number for each line, if its type is among these of NumPy."""
    if type(given) in _REAL:
        given = [given] * lines
    elif type(given) in (list, tuple):
        given = [nan if x is None else x for x in given]
        if not set(map(type, given)) <= _COMPLEX:
            return None
    elif type(given) is not np.ndarray or given.ndim != 1:
        return None
    row = np.array(given, ndmin=2)
    if row.dtype.kind == "i":
        row = row.astype(float)
    return row if row.shape == (1, lines) and row.dtype.char in kinds else None


def single_tensor(
    momenta: Any, masses2: Any, rank: Any, legs2: Any, mu2: Any, backend: Any, rtol: Any
) -> tuple[Job, Output] | None:
    types = type(momenta), type(rank), type(mu2), type(backend), type(rtol)
    if types != _PLAIN_TENSOR or momenta.shape[1:] != (4,) or momenta.dtype != np.float64:
        return None
    lines = len(momenta)
    if (plan := _plans.get((lines, rank, backend, rtol))) is None:
        return None
    masses, squares = _row(masses2, lines, "dD"), _row(nan if legs2 is None else legs2, lines, "d")
    if masses is None or squares is None:
        return None
    p = np.array(momenta, ndmin=3, order="C")
    if (output := _execute(plan, mu2, (p, squares, masses), rtol)) is None:
        return None
    if all(map(isnan, squares[0].tolist())):
        warn_of_energy_last(momenta, masses[0])
    return Job(Events((), np.array([mu2]), p, (squares,), (masses,)), plan.problem, rtol), output


def remember(job: Job) -> None:
    """That of a tensor whose options are checked, so that `single_tensor` can serve its like."""
    _plans[job.request.lines, job.rank, job.backend, job.rtol] = plan_for(job.problem)
