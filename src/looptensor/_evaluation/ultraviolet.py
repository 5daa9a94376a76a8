"""UV poles in any number of dimensions. They are polynomials, so they need no rescue."""

from functools import cache

import numpy as np

from .._foreign import Complexes
from .._formulae.algebra.pattern import Pattern
from .._formulae.reduction.parametric import Parametric
from .._formulae.reduction.reduction import labels
from .._kinematics.layout import layout
from .._planning.request import Request, entries
from .._planning.tracing import TracedLoop
from .._program.runner import Program
from .job import Job

#: Events at a time, to bound the working set.
BLOCK = 8192


@cache
def _program(request: Request, l: int) -> Program:
    """For the entries of the request's highest rank."""
    traced = TracedLoop.of_pattern(request.lines, Pattern(), True, request.coefficients)
    parametric, lines = Parametric.of_polynomials(traced.loop, traced.basis), traced.loop.lines
    poles = cache(lambda r, metrics: parametric.tensor(lines, l, r, 1, metrics, request.raising))
    found = labels(request.lines, request.rank, request.coefficients)
    return traced.program(
        [poles(len(index), metrics)[tuple(sorted(index))] for metrics, index in found]
    )


def uv_pole(job: Job, l: int, r: int) -> Complexes:
    """The entries of rank r in 4 + 2 l - 2 eps dimensions, with shape (..., entries).

    For l > 0 a scaleless integral gives zero: there its infrared pole is included.
    """
    events, request = job.events, job.request._replace(rank=r)
    result, at = entries(request), layout(events.lines)
    dimensions = np.array(result.dimensions[result.starts[r] :], int) + 2 * l
    poles = np.empty((events.count, 2 * len(dimensions)))
    for first in range(0, events.count, BLOCK):
        prepared = events.prepare(first, min(BLOCK, events.count - first))
        values = _program(request, l)(prepared.rows)
        if l:
            values[~prepared.rows[:, at.invariants : at.log_mu2].any(axis=1)] = 0
        exponents = prepared.headers["exponent"][:, None] * dimensions.repeat(2)
        poles[first : first + BLOCK] = np.ldexp(values, exponents)
    return poles.view(complex).reshape(*events.shape, len(dimensions))
