"""The sums of an integrand, with what the rounding of its own numbers does to them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._evaluation.diagnostics import Diagnostics, warn_of
from .._evaluation.job import Job, Output
from .chunks import in_chunks

#: Rounded numbers are moved by this many times their rounding, so that the change stands out.
#: The square of a mass must stay within the 64 units in which a stated square follows it.
MOVED_UNITS = 8


def factors_of_moves(count: int) -> Any:
    """For so many rounded numbers. Each moves differently, so that no relation of theirs holds."""
    moves = np.random.default_rng(0).uniform(1, 3, count) * (-1) ** np.arange(count)
    return 1 + MOVED_UNITS * np.finfo(float).eps * moves


def _error_of_rounded(job: Job, rounded: Sequence[int], series: Any) -> Any:
    """Relative to each sum. All loops share these numbers, so their errors can cancel over the
    whole sum, and only a second one can tell."""
    parameters = list(job.events.parameters)
    for place, factor in zip(rounded, factors_of_moves(len(rounded))):
        parameters[place] = parameters[place] * factor
    job = job._replace(events=replace(job.events, parameters=tuple(parameters)))
    moved, sizes = in_chunks(job, 1, None, False)[0].output().series, abs(series).max(axis=0)
    with np.errstate(all="ignore"):
        return (
            np.where(sizes > 0, np.nan_to_num(abs(moved - series).max(axis=0) / sizes), 0)
            / MOVED_UNITS
        )


def evaluate_sums(
    job: Job, rounded: Sequence[int], workers: int, executor: Any, progress: bool | None
) -> Output:
    """`rounded` has the places of the parameters that are no exact numbers."""
    if not job.problem.loops:  # every sum is zero by construction
        shape = job.events.count, job.problem.integrand.outputs if job.problem.integrand else 0
        return Output(np.zeros((3, *shape), complex), np.zeros(shape), np.ones(shape[0], np.uint8))
    results, diagnostics = in_chunks(job, workers, executor, progress)
    output = results.output()
    # Where doubles serve, the estimate covers roundings of that size already.
    if rounded and len(index := np.flatnonzero(output.words > 1)):
        cancelling = job._replace(events=job.events.take(index, index.shape))
        of_rounded = _error_of_rounded(cancelling, rounded, output.series[:, index])
        output.error[index] = np.hypot(output.error[index], of_rounded)
        diagnostics.append(Diagnostics(is_troubled=True))
    warn_of(job, results, diagnostics)
    return output
