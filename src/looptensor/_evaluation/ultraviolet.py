"""UV poles in any number of dimensions. They are polynomials, so they need no rescue."""

from functools import cache

import numpy as np

from .._foreign import Complexes
from .._formulae.algebra.pattern import Pattern
from .._formulae.reduction.parametric import Parametric
from .._formulae.reduction.reduction import labels
from .._kinematics.events import Events
from .._kinematics.layout import layout
from .._planning.plan import entries
from .._planning.tracing import TracedLoop
from .._program.assemble import assemble
from .._program.runner import Code, Program

#: Events at a time, to bound the working set.
BLOCK = 8192


@cache
def _program(lines: int, l: int, r: int, coefficients: bool) -> Program:
    traced = TracedLoop(lines, Pattern(), True, coefficients)
    loop, parametric = traced.loop, Parametric(traced.loop, traced.basis, None)
    poles = [
        loop.numbers.times(
            loop.numbers.ratio(1, (-2) ** metrics),
            parametric.uv_pole(loop.lines, l + metrics, len(index))[tuple(sorted(index))],
        )
        for metrics, index in labels(lines, r, coefficients)
    ]
    return Program(Code(assemble(traced.tape, traced.nodes(poles))), traced.places)


def uv_pole(events: Events, l: int, r: int) -> Complexes:
    """The entries of rank r in 4 + 2 l - 2 eps dimensions, with shape (..., entries).

    For l > 0 a scaleless integral gives zero: there its infrared pole is included.
    """
    n, coefficients, at = events.lines, events.momenta is None, layout(events.lines)
    result = entries(n, r, coefficients)
    dimensions = np.array(result.dimensions[result.starts[r] :], int) + 2 * l
    poles = np.empty((events.count, 2 * len(dimensions)))
    for first in range(0, events.count, BLOCK):
        prepared = events.prepare(first, min(BLOCK, events.count - first))
        values = _program(n, l, r, coefficients)(prepared.rows)
        if l:
            values[~prepared.rows[:, at.invariants : at.log_mu2].any(axis=1)] = 0
        exponents = prepared.headers["exponent"][:, None] * dimensions.repeat(2)
        poles[first : first + BLOCK] = np.ldexp(values, exponents)
    return poles.view(complex).reshape(*events.shape, len(dimensions))
