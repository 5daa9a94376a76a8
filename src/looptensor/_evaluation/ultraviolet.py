"""The UV poles of loops and of sums."""

import numpy as np

from .._compiler.ladder import DOUBLES, for_polynomials
from .._compiler.problem import Quantity, Request, entries
from .._foreign import Complexes, Reals
from .._formulae.algebra.arithmetic import Arithmetic, Number
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern
from .._formulae.reduction.basis import Basis
from .._formulae.reduction.parametric import uv_poles
from .._kinematics.multiprecision import context_of
from .execution import compute_all
from .job import Job, sizes_of

#: Events whose amplitudes differ by fewer bits share a call of the runtime, and its tolerance.
SIZE_BITS = 4


def _in_mpmath(row: list[Number], request: Request) -> list[Number]:
    context, n = context_of(row), request.lines
    with context.extraprec(context.prec):
        scales = row[: -n - 1], row[-n - 1 : -1]
        loop = Loop(*scales, Pattern.of(*scales), Arithmetic(context.mpf(1)))
        pole = uv_poles(loop, Basis.coefficients(n), request.raising)
        poles = [*map(pole, entries(request).labels)]
    return [+context.mpc(x) for x in poles]


def uv_pole(job: Job, r: int) -> Complexes:
    """Of the entries of rank r, with shape (..., entries). These polynomials need no rescue."""
    events, request = job.events, job.request._replace(rank=r, quantity=Quantity.UV_POLES)
    shape = *events.shape, len(entries(request).labels)
    if events.exact is not None:
        return np.array([_in_mpmath(list(row), request) for row in events.exact], object).reshape(
            shape
        )
    poles: Complexes = compute_all(job.asking([request], DOUBLES))[0].series[0]
    return poles.reshape(shape).copy()


def smallest_sums(series: Complexes) -> Reals:
    """For each event of series[order][event][sum], the smallest sum that is not zero; else 0."""
    sizes = sizes_of(series)
    smallest: Reals = sizes.min(axis=-1, where=sizes > 0, initial=np.inf)
    return np.where(smallest < np.inf, smallest, 0)


def uv_pole_of_sums(job: Job, sizes: Reals, shape: tuple[int, ...]) -> Complexes:
    """`sizes` are the `smallest_sums` of the job.

    UV poles cancel between terms as the sums do, and often to zero. So they climb the ladder until
    they meet the tolerance beside those sums, or by themselves.
    """
    requests = [x.request._replace(quantity=Quantity.UV_MONOMIALS) for x in job.problem.loops]
    job = job.asking(requests, for_polynomials(job.problem.ladder))
    with np.errstate(divide="ignore"):
        sizes = 2 ** (SIZE_BITS * np.floor(np.log2(sizes) / SIZE_BITS))
    poles = np.empty(shape, complex)
    for size in np.unique(sizes):
        index = np.flatnonzero(sizes == size)
        atol = max(job.atol, (job.rtol or 0) * size)
        output, _ = compute_all(job._replace(events=job.events.take(index, index.shape), atol=atol))
        poles.reshape(len(sizes), -1)[index] = output.series[0]
    return poles
