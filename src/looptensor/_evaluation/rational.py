"""The integrals with powers of k~^2 in the numerator, which make up the rational terms."""

from .._compiler.problem import Quantity
from .diagnostics import warn_of_loops
from .execution import compute_all
from .job import Job, Output


def extra_dimensional(job: Job, l: int, r: int) -> tuple[Job, Output]:
    """For the entries of rank r of a job's loop. That job has warned of its shells already."""
    request = job.request._replace(rank=r, quantity=Quantity.EXTRA_DIMENSIONAL, shift=l)
    job = job.asking([request], job.problem.ladder)
    if job.events.exact is None:
        output, is_troubled = compute_all(job)
    else:
        from .last_resort import in_mpmath  # slow to import

        (output, _), is_troubled = in_mpmath(job, lambda _: None), True
    if is_troubled:
        warn_of_loops(job, [output])
    return job, output
