"""Events in ball arithmetic: those that the ladder leaves, and those that hold mpmath numbers."""

import sys
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from .._compiler.geometry import Geometry
from .._compiler.program import words_of
from .._fallback.balls import Binary, fraction_of
from .._fallback.evaluate import Found, evaluate
from .._fallback.event import Event
from .._fallback.isolation import isolated
from .._fallback.scalars import DOUBLES, Goal
from .._foreign import Integers, lib
from .._kinematics.multiprecision import context_of
from .job import Job, Output, Results, tolerance_for
from .runtime import STATE, TERM, Runtime

#: A term is kept in four words, and so has no use for more bits than this.
TERM_BITS = 200
#: An mpmath result is computed with this many bits more than it is rounded to.
GUARD_BITS = 24
#: A singularity counts as met within this many bits of the arguments' last, as for doubles.
SINGULAR_BITS = 6
#: A result below this, or above its reciprocal, has left the range of doubles.
SMALLEST = Fraction(sys.float_info.min)


def _size(found: Found) -> Fraction:
    return max((abs(fraction_of(x)) for z in found.values for x in z), default=Fraction(0))


def _relative_error(found: Found) -> float:
    """A rank that is 0 is so to hundreds of bits."""
    return float(fraction_of(found.error) / size) if (size := _size(found)) else 0.0


def _replace_loop(job: Job, event: Event, loop: int, output: Output, k: int) -> None:
    starts = job.of_loop(loop).entries.starts
    ranks = isolated(evaluate, event, loop, starts, DOUBLES)
    for rank, (found, (first, stop)) in enumerate(zip(ranks, pairwise(starts))):
        output.error[k, rank] = np.inf
        if found and (not _size(found) or SMALLEST <= _size(found) <= 1 / SMALLEST):
            values = [complex(*map(fraction_of, z)) for z in found.values]
            output.series[:, k, first:stop] = np.reshape(values, (-1, 3)).T
            output.error[k, rank] = sys.float_info.epsilon + _relative_error(found)
    output.words[k] = lib.LT_MAX_WORDS


def _replace_terms(runtime: Runtime, event: Event, results: Results, k: int) -> None:
    """The runtime says which terms the sums still want."""
    loops, sums = len(event.problem.loops), results.entries[-1]
    states, terms, done = np.zeros(loops, STATE), np.zeros((loops, sums), TERM), set[int]()
    runtime.execute(results, range(k, k + 1), states, terms)
    while wanted := set(np.flatnonzero(states["is_wanted"]).tolist()) - done:
        for loop in wanted:
            states["progress"][loop] = lib.LT_SETTLED
            found = isolated(evaluate, event, loop, range(sums + 1), Goal(TERM_BITS))
            for term, x in zip(terms[loop], found):
                if x and _size(x) < 1 / SMALLEST:
                    term["series"] = [[words_of(fraction_of(part)) for part in z] for z in x.values]
                    term["error"] = fraction_of(x.error) + _size(x) / 2**TERM_BITS
                elif term["error"]:
                    states["progress"][loop], term["error"] = lib.LT_INFINITE, np.inf
        done |= wanted
        runtime.add_again(results, k, states, terms)
    results.words[0, k] = lib.LT_MAX_WORDS


def on_balls(runtime: Runtime, results: Results, index: Integers) -> None:
    """Redoes what these events miss."""
    job, outputs = runtime.job, results.outputs()
    for k, codes in zip(index.tolist(), runtime.kinds(index)):
        event = Event(job.problem, codes, job.events.row(k))
        if job.problem.integrand:
            _replace_terms(runtime, event, results, k)
            continue
        for loop, output in enumerate(outputs):
            if not (output.error[k] <= tolerance_for(job.rtol)).all():
                _replace_loop(job, event, loop, output, k)


def _binary(x: Any) -> Binary:
    is_negative, mantissa, exponent, _ = x._mpf_
    return -int(mantissa) if is_negative else int(mantissa), int(exponent)


def in_mpmath(job: Job, advance: Callable[[int], None]) -> tuple[Output, float]:
    """The series are objects, at the precision of their context. Returns their rounding too.

    advance(1) is called after each event.
    """
    events, lines, (labels, starts, _) = job.events, job.request.lines, job.entries
    assert events.exact is not None
    context, geometry = context_of(events.exact), Geometry(job.problem)
    goal = Goal(context.prec + GUARD_BITS, max(context.prec - SINGULAR_BITS, DOUBLES.landau_bits))
    rounding = max(2.0**-context.prec, sys.float_info.min)
    series = np.full((3, events.count, len(labels)), context.mpc("nan", "nan"))
    errors = np.full((events.count, len(labels)), np.inf)
    for k, (*scales, mu2) in enumerate(events.exact.tolist()):
        codes = geometry.codes_of(scales[-lines:], scales[:-lines])
        event = Event(
            job.problem, codes, [(_binary(z.real), _binary(z.imag)) for z in (mu2, *scales)]
        )
        for j, found in enumerate(isolated(evaluate, event, 0, range(len(labels) + 1), goal)):
            if found:
                series[:, k, j] = [context.mpc(*map(context.mpf, z)) for z in found.values]
                errors[k, j] = rounding + _relative_error(found)
        advance(1)
    by_rank = [errors[:, a:b].max(axis=1, initial=0) for a, b in pairwise(starts)]
    words = np.full(events.count, lib.LT_MAX_WORDS, np.uint8)
    return Output(series, np.stack(by_rank, axis=1), words), rounding
