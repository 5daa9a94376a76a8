"""The integrals with powers of k~^2 in the numerator, which make up the rational terms."""

import numpy as np

from .._compiler.problem import Quantity
from .._errors import AccuracyWarning, at_event, warn
from .._formulae.reduction.reduction import has_index_apart
from .diagnostics import warn_of_loops
from .execution import compute_all
from .job import Job, Output

#: From this dimension of the numerator on, a hexagon has terms made of metrics alone.
HEXAGON_DIVERGES = 8


def _fail_where_divergent(output: Output, l: int, r: int, shape: tuple[int, ...]) -> None:
    """An infrared divergence has terms in the metric too, which a hexagon's coefficients lack."""
    series, error, _ = output
    diverges = (series != 0).any(axis=(0, 2)) & np.isfinite(error[:, 0])
    if diverges.any():
        series[:, diverges] *= np.nan
        error[diverges] = np.inf
        where = at_event(int(diverges.argmax()), shape)
        warn(
            f"power={l} leaves an infrared divergence in {diverges.sum()} of {len(error)} events, "
            f"which a hexagon's coefficients of rank {r} cannot hold: "
            f"NaN{where and ', first' + where}; use tensor()",
            AccuracyWarning,
        )


def extra_dimensional(job: Job, l: int, r: int) -> tuple[Job, Output]:
    """For the entries of rank r of a job's loop. That job has warned of its shells already."""
    lacks_metric = job.request.coefficients and has_index_apart(job.request.lines, r)
    if lacks_metric and 2 * l + r >= HEXAGON_DIVERGES:
        raise ValueError(f"power={l} is too high for a hexagon's coefficients: use tensor()")
    request = job.request._replace(rank=r, quantity=Quantity.EXTRA_DIMENSIONAL, shift=l)
    job = job.asking([request], job.problem.ladder)
    if job.events.exact is None:
        output, is_troubled = compute_all(job)
    else:
        from .last_resort import in_mpmath  # slow to import

        (output, _), is_troubled = in_mpmath(job, lambda _: None), True
    if is_troubled:
        warn_of_loops(job, [output])
    if lacks_metric and r > 1:
        _fail_where_divergent(output, l, r, job.events.shape)
    return job, output
