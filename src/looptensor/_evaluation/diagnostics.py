"""What a run of events reports besides its values, and the warnings that follow."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any, NamedTuple

import numpy as np

from .._compiler.kinds import GENERIC, ZERO
from .._compiler.plan import plan_for
from .._compiler.singularities import singular_lines
from .._errors import AccuracyWarning, ShellWarning, at_event, warn
from .._foreign import Reals
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Choices
from .._formulae.algebra.loop import Loop
from .job import BEST_POSSIBLE, Job, Output, Results, sizes_of
from .runtime import Runtime

#: What a scalar integral is good to, unless a warning says otherwise.
PROMISED = 1e-8


class Diagnostics(NamedTuple):
    """What the caller may have to warn of."""

    is_troubled: bool = False  #: some event has left the runtime with a status
    doubtful: int = 0  #: events with a leg nearly on shell
    first_doubtful: tuple[int, int] = (0, 0)  #: event and leg

    @classmethod
    def of(cls, report: Any, is_troubled: bool) -> "Diagnostics":
        return cls(is_troubled, report.doubtful, (report.doubtful_event, report.doubtful_leg))


class _Fractions(Choices):
    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        return positive if condition > 0 else otherwise

    def size(self, z: Number) -> Number:
        return abs(z)


def _exact_loop(job: Job, index: int, event: int) -> tuple[Loop, Any]:
    """One loop of an event, without its widths, in fractions; and its kind."""
    runtime = Runtime(job, plan_for(job.problem))
    (codes,) = runtime.kinds(np.array([event]))
    runtime.plan.add_cases([codes])
    case = runtime.plan.cases[codes]
    slots, kind = runtime.slots(case, 0, event), case.kinds[index]

    def read(*name: Any) -> Fraction:
        return sum(map(Fraction, slots[case.slots.loops[index][name], 0].tolist()), Fraction(0))

    masses2 = {j: read("mass", j) for j in range(len(kind.masses))} | {ZERO: 0}
    invariants = [
        read("invariant", k) if x == GENERIC else masses2[x] for k, x in enumerate(kind.invariants)
    ]
    exact = [masses2[j] for j in kind.masses], kind.pattern, _Fractions(Fraction(1))
    return Loop(invariants, *exact), kind


def cause_of_failure(job: Job, output: Output, index: int = 0) -> str:
    """Why the first event that has no value for this loop has none, as a clause to append."""
    failed = np.flatnonzero(np.isinf(output.error).any(axis=1))
    if not len(failed):
        return ""
    request = job.problem.loops[index].request
    try:
        loop, kind = _exact_loop(job, index, int(failed[0]))
    except (ValueError, OverflowError):  # an invariant is out of range
        return ""
    if kind.has_complex_invariant:  # the fractions hold real parts only
        return ""
    for at_coulomb in False, True:
        code = singular_lines(loop, request, kind, at_coulomb)
        if lines := [str(j) for j in loop.lines if code >> j & 1]:
            name = "a Landau singularity" if len(lines) > 2 else "the threshold"
            name = "within rounding of the Coulomb threshold" if at_coulomb else name
            return f" ({name} of lines {', '.join(lines)})"
    if request.coefficients and request.lines == 6 and request.rank > 1:
        return " (a hexagon whose chords do not span four dimensions needs tensor())"
    return ""


def warn_of_shells(diagnostics: list[Diagnostics], shape: tuple[int, ...]) -> None:
    if doubtful := [x for x in diagnostics if x.doubtful]:
        event, leg = min(x.first_doubtful for x in doubtful)
        count = sum(x.doubtful for x in doubtful)
        others = f"; {count} of {prod(shape)} events have such a leg" if shape else ""
        warn(
            f"leg {leg + 1} (momenta[{leg}]) is nearly but not exactly on shell"
            f"{at_event(event, shape)}, which changes the poles or the logarithm of a light mass"
            f"{others}. State its exact p^2 in legs2[{leg}], free of rounding noise: 0, or the "
            "very number that its line has in masses2",
            ShellWarning,
        )


def describe_misses(
    worst: Reals, rtol: float | None, shape: tuple[int, ...], cause: Callable[[], str] = str
) -> list[str]:
    """From each event's largest error."""
    failed, parts = np.isinf(worst), []
    if failed.any():
        why = "are singular or out of range" if rtol else "need the rescue that rtol=None skips"
        where = at_event(int(failed.argmax()), shape)
        parts.append(
            f"{failed.sum()} of {len(worst)} events {why}: NaN{where and ', first' + where}"
            + cause()
        )
    missed = (worst > (rtol or np.inf)) & ~failed
    if missed.any():
        parts.append(
            f"{missed.sum()} of {len(worst)} events miss rtol={rtol:g}, with errors up to "
            f"{worst[missed].max():.1e}{at_event(int(np.where(missed, worst, 0).argmax()), shape)}"
        )
    return parts


def warn_of_loops(job: Job, outputs: list[Output]) -> None:
    """Of the one with the largest error."""
    errors = [x.error.max(initial=0) for x in outputs]
    worst, missed = (
        int(np.argmax(errors)),
        sum(x > (job.rtol or np.finfo(float).max) for x in errors),
    )
    cause = partial(cause_of_failure, job, outputs[worst], worst)
    if missed:
        which = f", the worst of {missed} loops" if missed > 1 else ""
        parts = describe_misses(outputs[worst].error.max(axis=1), job.rtol, job.events.shape, cause)
        warn(f"in loops[{worst}]{which}: " * (len(outputs) > 1) + "; ".join(parts), AccuracyWarning)


def _warn_of_sums(job: Job, output: Output) -> None:
    sizes = sizes_of(output.series)
    vanishes = (output.error == 1) & (sizes == 0) & (job.rtol is not None)
    with np.errstate(invalid="ignore"):
        is_met = vanishes | (output.error * sizes < job.atol)
    worst = np.where(is_met, 0, output.error).max(axis=1, initial=0)
    parts = describe_misses(worst, job.rtol, job.events.shape)
    if vanishes.any() and not job.atol:
        count = f"{vanishes.sum()} of {vanishes.size} amplitudes vanish"
        parts.append(
            f"{'the amplitude vanishes' if vanishes.size == 1 else count} within the error, in the "
            "highest precision: given as 0, with error 1. If a zero is expected, atol spares the "
            "work and this warning"
        )
    if parts:
        warn("; ".join(parts), AccuracyWarning)


def warn_of(job: Job, results: Results, diagnostics: list[Diagnostics]) -> None:
    """At most one warning of each class for the whole batch."""
    warn_of_shells(diagnostics, job.events.shape)
    if any(x.is_troubled for x in diagnostics) or (job.rtol or 1) < BEST_POSSIBLE:
        if job.problem.integrand:
            _warn_of_sums(job, results.output())
        else:
            warn_of_loops(job, results.outputs())


def warn_of_scalars(
    name: str, error: Reals, shape: tuple[int, ...], library: object, failure: str
) -> None:
    """`library` is the named backend that is at fault, if any."""
    bad = error > PROMISED
    if not bad.any():
        return
    cause = "is singular or out of range" if np.isinf(error[bad]).all() else "is inaccurate"
    if library:
        cause = f"from backend {library!r} is wrong (use backend='auto')"
    where = at_event(int(bad.argmax()), shape)
    warn(
        f"{name} {cause} at {bad.sum()} of {len(error)} points{where and ', first' + where}"
        f"{failure}; relative error up to {error.max():.1e}, and NaN where that is infinite",
        AccuracyWarning,
    )
