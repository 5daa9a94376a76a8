"""Amplitudes and loops that are compiled once, and called often."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._backends.libraries import VERSION
from .._backends.routing import Choice, check_backend
from .._compiler.ladder import ladder_for
from .._compiler.plan import Plan, plan_for
from .._compiler.problem import Problem, entries
from .._compiler.tape import Tape, program_of
from .._evaluation.job import BEST_POSSIBLE, Job
from .._evaluation.single import single_sums
from .._evaluation.ultraviolet import smallest_sums, uv_pole_of_sums
from .._export.call import Call, Shared
from .._foreign import in_our_environment
from .._integrands.parameters import Parameters, Squares
from .._integrands.steps import Scheme
from .._integrands.written import read_scheme, write
from .._kinematics.arguments import MAX_LINES, check_atol, check_rtol
from .._kinematics.events import Events
from .._kinematics.read import Arguments, with_momenta
from .._parallel.chunks import check_workers, evaluate
from .._parallel.progress import Progress
from .._results.scalar import Scalar
from .._results.tensor import Tensor
from .amplitudes import checked_events, events_with, problem_of, sums_of
from .processes import read_loops

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from os import PathLike
    from pathlib import Path


class Options(NamedTuple):
    """The keywords that a call may give anew."""

    mu2: Any
    rtol: float | None
    atol: float
    workers: int
    executor: Executor | None
    progress: bool | None

    def checked(self) -> Options:
        workers = check_workers(self.workers, self.executor, self.progress)
        return self._replace(
            rtol=check_rtol(self.rtol), atol=check_atol(self.atol), workers=workers
        )

    @property
    def spread(self) -> tuple[Any, ...]:
        return self.workers, self.executor, self.progress


_Values = list[NDArray[Any]]
#: It repeats a call of one event for other momenta, and spares a user's loop the reading of all
#: that stays the same. It gives None for what it cannot serve.
_Again = Callable[[NDArray[Any]], Any]


def _uv_pole(job: Job, momenta: NDArray[Any], series: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    job = job._replace(events=replace(job.events, momenta=momenta[None]))
    return uv_pole_of_sums(job, smallest_sums(series), shape)


class _Amplitude:
    """What `amplitude` does, for the values of named parameters."""

    def __init__(
        self, integrand: Any, legs: int, parameters: Parameters, scheme: Scheme, legs2: Any
    ) -> None:
        with_symbols = parameters.bind(integrand, "the integrand", leading=2)
        self.written = write(with_symbols, legs, scheme, parameters.are_complex, legs2)

    def problem(self, backend: Choice, rtol: float | None) -> Problem:
        return problem_of(self.written, backend, rtol)

    def masses2(self, named: _Values) -> list[Any]:
        formula, values = self.written.formula, [*named, *self.written.arrays]
        return program_of(formula.masses2, formula.parameters).exactly(values)

    def events(self, given: Arguments, named: _Values, shapes: dict[str, Any]) -> Events:
        return checked_events(given, self.written, named, shapes)

    def again(self, job: Job, options: Options) -> _Again | None:
        written, is_quiet = self.written, not options.progress and options.executor is None
        is_stated = written.shells.are_stated(job.events.squares[0])
        if not (job.problem.loops and is_quiet and is_stated and (job.rtol or 1) >= BEST_POSSIBLE):
            return None
        sums, shape = single_sums(job), written.axes

        def again(momenta: NDArray[Any]) -> Scalar | None:
            is_like = momenta.shape == (job.problem.legs, 4)
            if not (is_like and written.shells.has_positive_energies(momenta)):
                return None
            found = sums(momenta := momenta.copy())
            if found is None or (written.rounded and found.words[0] > 1):
                return None
            series, error = found.series.reshape(3, *shape), found.error.reshape(shape)[()]
            uv_pole = partial(_uv_pole, job, momenta, found.series.copy(), shape)
            return Scalar._unchecked(series[0], series[1], series[2], error, job.backend, uv_pole)

        return again

    @property
    def shapes(self) -> dict[str, Any]:
        """Those of the arrays that it holds itself, by name."""
        return self.written.shapes

    def shared(self, tape: Tape, named: list[Any], legs2: list[Any]) -> Shared:
        written, shells = self.written, self.written.shells
        spinors, parameters = shells.spinors(tape, named), [*named, *written.arrays]
        return Shared(legs2, parameters, written.rounded, spinors, shells.longitudinal)

    def result(self, job: Job, options: Options) -> Any:
        return sums_of(job, self.written, *options.spread)


class _Loops:
    """What `tensors` does. A squared mass may be the name of a parameter."""

    def __init__(self, loops: Any, legs: int, parameters: Parameters) -> None:
        # A name passes for a number that no mass can have, until the distinct ones are found.
        marks = {name: complex(np.inf, j) for j, name in enumerate(parameters.names, 1)}

        def marked(x: Any) -> Any:
            if isinstance(x, str) and x not in marks:
                raise ValueError(f"the squared mass {x!r} of a loop is not among the parameters")
            is_list = isinstance(x, list | tuple) and any(isinstance(y, str) for y in x)
            return marks[x] if isinstance(x, str) else [*map(marked, x)] if is_list else x

        loops = [(x[0], marked(x[1]), *x[2:]) if _is_loop(x) else x for x in loops]
        self._legs = legs
        self._diagrams, masses2 = read_loops(Arguments((), legs, {}), loops)
        self.shapes = {name: x.shape for name, x in masses2.items()}
        #: An array, or the place of a named parameter.
        self._masses2 = [
            int(x.flat[0].imag) - 1
            if x.size and x.flat[0] in marks.values()  # beside an array, a mark has its shape
            else np.array(x if x.imag.any() else x.real)
            for x in masses2.values()
        ]

    def problem(self, backend: Choice, rtol: float | None) -> Problem:
        return Problem(self._legs, len(self._masses2), self._diagrams, backend, ladder_for(rtol))

    def masses2(self, named: _Values) -> list[Any]:
        return [named[x] if isinstance(x, int) else x for x in self._masses2]

    def events(self, given: Arguments, named: _Values, shapes: dict[str, Any]) -> Events:
        size = sum(entries(x.request).starts[-1] for x in self._diagrams)
        events = events_with(given, self.masses2(named), shapes | self.shapes, size)
        return replace(events, names=("",) * self._legs + tuple(self.shapes))

    def again(self, job: Job, options: Options) -> _Again | None:
        def again(momenta: NDArray[Any]) -> Any:
            if momenta.shape != (self._legs, 4):
                return None
            events = replace(job.events, momenta=np.array(momenta[None], order="C"))
            return self.result(job._replace(events=events), options)

        return again

    def shared(self, tape: Tape, named: list[Any], legs2: list[Any]) -> Shared:
        return Shared(legs2, self.masses2(named))

    def result(self, job: Job, options: Options) -> Any:
        outputs = evaluate(job, *options.spread) if self._diagrams else []
        return [Tensor(job.of_loop(k), x) for k, x in enumerate(outputs)]


def _is_loop(x: Any) -> bool:
    return isinstance(x, tuple | list) and len(x) > 2


def _is_plain(momenta: Any) -> bool:
    return type(momenta) is np.ndarray and momenta.dtype == float and momenta.ndim > 1


def _first(values: Any) -> list[complex]:
    """Those of the first event."""
    return [complex(np.ravel(x)[0]) if np.size(x) else 0j for x in values]


class Compiled:
    """What `compile` returns. Call it with momenta, and with any parameters by their names.

    A call may also give `mu2`, `rtol`, `atol`, `workers`, `executor` and `progress` anew. It
    pickles with its programs and without its executor, for one version of looptensor.

    >>> tadpole = lambda k, p, m: lt.trace(lt.fermion(k, m))
    >>> compiled = lt.compile(tadpole, legs2=[0], parameters={"m": 1.0})
    >>> compiled([[0, 0, 0, 0]], m=[1, 2]).pole1.real  # 4 m A0(m^2)
    array([ 4., 32.])
    """

    def __init__(
        self,
        source: Any,
        legs2: Any,
        parameters: Parameters,
        scheme: Scheme,
        backend: Choice,
        options: Options,
    ) -> None:
        self._parameters, self._backend, self._options = parameters, backend, options
        self._squares = Squares(legs2, parameters)
        self._source: Any = source, scheme  #: until the number of legs is known
        self._problems: dict[bool, Problem] = {}  #: with the rescue, and without
        self._plans: list[Plan] = []  #: they stay compiled for as long as this object lives
        self._again: _Again | None = None
        if self._squares.legs is not None:
            self._compile(self._squares.legs)

    @property
    def parameters(self) -> dict[str, Any]:
        """Their defaults, by name.

        >>> lt.compile([([0, 1], "m2", 0)], legs2=[4, 4], parameters={"m2": 3.0}).parameters
        {'m2': 3.0}
        """
        return {
            name: x.item() for name, x in zip(self._parameters.names, self._parameters.defaults)
        }

    def _compile(self, legs: int) -> None:
        """For the defaults, and momenta in general position. Others are compiled when they come."""
        (source, scheme), parameters = self._source, self._parameters
        if not 1 <= legs <= MAX_LINES:
            raise ValueError(f"there are {legs} legs: give 1 to {MAX_LINES}")
        self._subject: _Amplitude | _Loops = (
            _Amplitude(source, legs, parameters, scheme, np.atleast_1d(self._squares.fixed))
            if callable(source)
            else _Loops(source, legs, parameters)
        )
        self._squares.legs, self._source = legs, None
        legs2 = np.moveaxis(self._squares(parameters.defaults), -1, 0)
        if loops := self._problem(self._options.rtol).loops:
            masses2, plan = _first(self._subject.masses2(parameters.defaults)), self._plans[0]
            squares = plan.geometry.squares_of_legs(masses2, _first(legs2))
            codes = plan.geometry.generic_codes(masses2, squares)
            with Progress(len(loops), self._options.progress, " loops") as bar:
                plan.add_cases([codes], bar.advance)

    def _problem(self, rtol: float | None) -> Problem:
        if (rtol is None) not in self._problems:
            problem = self._subject.problem(self._backend, rtol)
            self._plans += [plan_for(problem)] if problem.loops else []
            self._problems[rtol is None] = self._plans[-1].problem if problem.loops else problem
        return self._problems[rtol is None]

    def _events(self, momenta: Any, mu2: Any, parameters: dict[str, Any]) -> Events:
        if self._source:
            self._compile(with_momenta(momenta, ..., 0, 1.0).lines)
        if _is_plain(momenta) and (legs := momenta.shape[-2]) != self._squares.legs:
            raise ValueError(
                f"momenta has {legs} legs, but this was compiled for {self._squares.legs}: give "
                f"the shape (..., {self._squares.legs}, 4)"
            )
        named, shapes = self._parameters.values(parameters)
        given = with_momenta(momenta, ..., self._squares(named), mu2)
        return self._subject.events(given, named, shapes)

    @in_our_environment
    def __call__(self, momenta: Any, **keywords: Any) -> Any:
        options, is_plain = self._options, not keywords and _is_plain(momenta)
        if is_plain and self._again and (found := self._again(momenta)) is not None:
            return found
        if keywords:
            anew = {name: keywords.pop(name) for name in Options._fields if name in keywords}
            options = options._replace(**anew).checked()
        events = self._events(momenta, options.mu2, keywords)
        job = Job(events, self._problem(options.rtol), options.rtol, options.atol)
        found = self._subject.result(job, options)
        # Without a stated leg, each event needs the check that its energy comes first.
        if is_plain and not (self._again or events.shape or np.isnan(events.squares[0]).all()):
            self._again = self._subject.again(job, options)
        return found

    @in_our_environment
    def export(
        self,
        folder: str | PathLike[str],
        name: str,
        samples: ArrayLike | None = None,
        **parameters: Any,
    ) -> Path:
        """Writes the function `name` for C, C++ and Fortran into `folder`, and returns that.

        `make` there builds libname.a and libname.so, which need no Python. They serve momenta in
        general position with the default parameters, and whatever else earlier calls have met. Give
        further degenerate events as the momenta `samples`, with any parameters as in a call.

        >>> import tempfile
        >>> box = lt.compile([([0, 1, 2, 3], 173**2, 2)], legs2=[0, 0, 125**2, 125**2])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sorted(x.name for x in box.export(folder, "box").glob("box.*"))
        ['box.c', 'box.f90', 'box.h']
        """
        from .._export.ahead import completed  # only an export needs these
        from .._export.folder import Folder
        from .._export.interfaces import named_files

        target, named = Folder(folder, name), self._parameters
        if samples is None and (self._source or parameters):
            cause = (
                "parameters need"
                if parameters
                else "without an entry of legs2 for each leg, it needs"
            )
            raise ValueError(f"{cause} sample events: give their momenta as samples")
        events = None if samples is None else self._events(samples, 1.0, parameters)
        subject, legs2 = self._subject, self._squares(named.defaults)
        shapes = subject.shapes | {"legs2": legs2.shape[:-1]}
        for what in (what for what, shape in shapes.items() if prod(shape) != 1):
            raise ValueError(
                f"{what} varies over the events, and cannot be exported: give one number, or name "
                "it among the parameters of lt.compile"
            )
        problem = subject.problem("builtin", BEST_POSSIBLE)
        if not problem.loops:
            raise ValueError("there is nothing to export: it has no loop, or is zero throughout")

        def shared(tape: Tape, values: list[Any]) -> Shared:
            return subject.shared(tape, values, self._squares.on(tape, values))

        plan = plan_for(problem)
        call = Call(named, shared)
        masses2 = _first(subject.masses2(named.defaults))
        record = completed(plan, self._plans, call.defaults, masses2, events)
        call_record = call.record(record, plan.entries[-1], self._options.atol)
        return target.write(named_files(name, plan, named, call_record))

    def __getstate__(self) -> tuple[str, dict[str, Any]]:
        return VERSION, vars(self) | {
            "_options": self._options._replace(executor=None),
            "_again": None,
        }

    def __setstate__(self, state: tuple[str, dict[str, Any]]) -> None:
        if state[0] != VERSION:
            raise ValueError(f"this was compiled by looptensor {state[0]}: compile it again")
        vars(self).update(state[1])
        self._plans = [plan_for(x.problem) for x in self._plans]

    def __repr__(self) -> str:
        if self._source:
            return "<Compiled, once a call tells the number of legs>"
        loops = len(next(iter(self._problems.values())).loops)
        return f"<Compiled for {self._squares.legs} legs and {loops} loops, with {self.parameters}>"


@in_our_environment
def compile(
    source: Callable[..., Any] | Any,
    *,
    legs2: Any = None,
    parameters: Mapping[str, complex] | None = None,
    mu2: ArrayLike = 1.0,
    scheme: str = "HV",
    gamma5: str = "HV",
    backend: Choice = "builtin",
    rtol: float | None = 1e-8,
    atol: float = 0,
    workers: int = 1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Compiled:
    """A function of momenta, for an integrand of `amplitude` or for the loops of `tensors`.

    `parameters` names the numbers that may change between calls and over events, with their
    defaults. The integrand gets a symbol for each, behind k and p. They are exact, and so is what
    it computes from them. `legs2` may be a function of them too, and in a list of loops a squared
    mass may be the name of one. Unless `legs2` has an entry for each leg, the first call compiles.
    The other keywords are those of `amplitude`.

    >>> bubble = lambda k, p, m: lt.propagator(k, m**2) * lt.propagator(k + p[0], 0)
    >>> compiled = lt.compile(bubble, legs2=lambda m: [m**2, m**2], parameters={"m": 1.0})
    >>> round(float(compiled([[2, 0, 0, 0], [-2, 0, 0, 0]], m=2, mu2=4).finite.real), 12)
    2.0
    """
    if not callable(source):
        if not np.iterable(source):
            raise ValueError("give a function of k and p, or a list of (vertices, masses2, rank)")
        source = list(source)
    options = Options(deepcopy(mu2), rtol, atol, workers, executor, progress).checked()
    named = Parameters(parameters, reserved=("self", "momenta", *Options._fields))
    given = source, legs2, named, read_scheme(scheme, gamma5), check_backend(backend), options
    return Compiled(*given)
