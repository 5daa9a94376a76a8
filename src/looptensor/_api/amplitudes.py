"""The entry points for whole amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._backends.routing import Choice, check_backend
from .._compiler.ladder import ladder_for
from .._compiler.problem import Problem
from .._evaluation.job import Job
from .._evaluation.memory import check_fits
from .._evaluation.ultraviolet import smallest_sums, uv_pole_of_sums
from .._foreign import in_our_environment
from .._integrands.steps import Scheme
from .._integrands.written import Written, flattened, read_scheme, write
from .._kinematics.arguments import check_atol, check_rtol, common_shape, per_event
from .._kinematics.events import Events
from .._kinematics.read import Arguments, with_momenta
from .._parallel.chunks import check_workers
from .._parallel.sums import evaluate_sums
from .._results.regulator import eps
from .._results.scalar import Scalar
from .particles import propagator

if TYPE_CHECKING:
    from concurrent.futures import Executor


def problem_of(written: Written, backend: Choice, rtol: float | None) -> Problem:
    formula, described = written.formula, written.formula.description
    ladder, masses = ladder_for(rtol, formula.outputs), len(described.masses2)
    return Problem(formula.legs, masses, formula.loops, backend, ladder, formula, described.spinors)


def sums_of(job: Job, written: Written, *spread: Any) -> Scalar:
    """`spread` is (workers, executor, progress)."""
    series, error, _ = evaluate_sums(job, written.rounded, *spread)
    shape = job.events.shape + written.axes
    finite, pole1, pole2 = series.reshape(3, *shape)
    uv_pole = (
        partial(uv_pole_of_sums, job, smallest_sums(series), shape) if job.problem.loops else 0
    )
    return Scalar._unchecked(finite, pole1, pole2, error.reshape(shape)[()], job.backend, uv_pole)


def events_with(
    given: Arguments, arrays: Sequence[NDArray[Any]], shapes: dict[str, Any], entries: int
) -> Events:
    """With these arrays as their parameters. `shapes` has those of the user's arrays, by name, and
    each event has so many entries in its result."""
    shape = common_shape({"the events": given.shape} | shapes)
    check_fits(prod(shape), max(1, entries), "go through the events in slices")
    parameters = tuple([per_event(x, shape, 0, copy=True) for x in arrays])
    return replace(given._replace(shape=shape).events(), parameters=parameters)


def checked_events(
    given: Arguments, written: Written, named: Sequence[NDArray[Any]], shapes: dict[str, Any]
) -> Events:
    """For an integrand, the values of its named parameters, and their shapes."""
    arrays, outputs = [*named, *written.arrays], written.formula.outputs
    events = events_with(given, arrays, shapes | written.shapes, outputs)
    written.shells.check(given.arrays["momenta"], given.arrays.get("legs2"), named)
    if not written.rounded and len(arrays) > 1 and all(len(x) == 1 for x in events.parameters):
        events.parameters = (np.column_stack(events.parameters),)  # one column is quicker to pass
    return events


def _integral(
    integrand: Callable[[Any, Any], Any],
    given: Arguments,
    scheme: Scheme,
    backend: Choice,
    rtol: float | None,
    atol: float,
    workers: int,
    executor: Executor | None,
    progress: bool | None,
) -> Scalar:
    backend, rtol, atol = check_backend(backend), check_rtol(rtol), check_atol(atol)
    workers = check_workers(workers, executor, progress)
    written = write(integrand, given.lines, scheme, legs2=given.arrays.get("legs2"))
    job = Job(
        checked_events(given, written, (), {}), problem_of(written, backend, rtol), rtol, atol
    )
    return sums_of(job, written, workers, executor, progress)


@in_our_environment
def amplitude(
    integrand: Callable[[Any, Any], Any],
    momenta: ArrayLike,
    *,
    legs2: Any = None,
    mu2: ArrayLike = 1.0,
    scheme: str = "HV",
    gamma5: str = "HV",
    backend: Choice = "auto",
    rtol: float | None = 1e-8,
    atol: float = 0,
    workers: int = 1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Scalar:
    """The integral of `integrand(k, p)` over k, with the measure of `tensor`, and rational terms.

    k is the loop momentum in d dimensions, and p[i] are the legs, all incoming. The integrand is
    called once, and builds its value from `propagator`, `fermion`, `boson`, vectors, indices, Dirac
    matrices and spinors. Its numbers may be arrays over the events. If it returns a list, say of
    helicities, the result has a last axis for that.

    Indices and Dirac matrices have d dimensions for `scheme="HV"`, and four for "FDH". `gamma5` is
    "HV" or "anticommuting".

    `rtol` and `error` refer to the whole sum, however much cancels in it. An amplitude is good
    enough too once its absolute error is below `atol`. Without that, one that vanishes in the
    highest precision is 0, with `error` 1 and an `AccuracyWarning`. The other keywords are those of
    `tensor`.

    >>> def vacuum_polarisation(k, p):
    ...     e = lt.slash([0, 1, 0, 0])
    ...     return lt.trace(e @ lt.fermion(k, 1) @ e @ lt.fermion(k + p[0], 1))
    >>> A = lt.amplitude(vacuum_polarisation, [[3, 0, 0, 0], [-3, 0, 0, 0]])
    >>> round(float(A.pole1.real), 10), bool(A.error < 1e-8)  # 4/3 p^2 e^2
    (-12.0, True)
    """
    if not callable(integrand):
        raise ValueError("integrand must be a function of k and p, and comes before momenta")
    given, options = with_momenta(momenta, ..., legs2, mu2), (workers, executor, progress)
    return _integral(integrand, given, read_scheme(scheme, gamma5), backend, rtol, atol, *options)


@in_our_environment
def tree(
    function: Callable[[Any], Any],
    momenta: ArrayLike,
    *,
    legs2: Any = None,
    rtol: float | None = None,
    atol: float = 0,
    workers: int = 1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Any:
    """The value of `function(p)`, written like an integrand of `amplitude` but without k.

    It is a complex array over the events, in four dimensions. It is computed in doubles, unless
    `rtol` asks for more digits where they are needed. The keywords are those of `amplitude`.

    >>> def current(p):
    ...     return lt.vbar(p[1], -1) @ lt.slash([0, 1, 0, 0]) @ lt.u(p[0], 1)
    >>> momenta = [[3, 0, 0, 3], [3, 0, 0, -3], [-6, 0, 0, 0]]
    >>> round(float(abs(lt.tree(current, momenta))), 12)
    6.0
    """
    if not callable(function):
        raise ValueError("function must be a function of p, and comes before momenta")

    def integrand(k: Any, p: Any) -> Any:
        axes, values = flattened(function(p))
        one = eps * propagator(k, 1)  # its integral, which drops any further eps
        return np.fromiter((x * one for x in values), object).reshape(axes)

    given, options = with_momenta(momenta, ..., legs2, 1.0), (workers, executor, progress)
    return _integral(integrand, given, Scheme(), "builtin", rtol, atol, *options).finite
