"""A whole batch: cut into chunks, spread over workers, with at most one warning of a kind."""

import sys
from contextlib import closing
from math import comb
from typing import Any

import numpy as np

from .._errors import AccuracyWarning, ShellWarning, at_event, warn
from .._kinematics.arguments import whole_number
from .._kinematics.layout import decode
from .chunk import Findings, evaluate_chunk
from .job import Job, Output
from .progress import Progress

#: A chunk takes about this many microseconds at worst, so that Ctrl-C and the bar stay prompt.
CHUNK_TIME = 200_000
#: And no more events than this, so that its rows stay small.
LARGEST_CHUNK = 8192
#: Nor a larger result than this, which then stays in the cache on its way from a worker.
LARGEST_RESULT = 1 << 22
#: With fewer chunks than this for each worker, some would stand idle at the end.
CHUNKS_PER_WORKER = 8


def check_workers(workers: object, executor: Any, progress: object) -> int:
    count = whole_number(workers, "workers", 1)
    if executor is not None:
        from concurrent.futures import Executor

        if not isinstance(executor, Executor):
            raise ValueError(
                "executor must be a concurrent.futures.Executor; for dask, client.get_executor()"
            )
        if count > 1:
            raise ValueError("workers and executor exclude each other: give one of them")
    if progress not in (None, True, False):
        raise ValueError(f"progress={progress!r} is not possible: give True, False or None")
    multiprocessing = sys.modules.get("multiprocessing")
    if count > 1 and multiprocessing and multiprocessing.current_process().daemon:
        raise ValueError("workers must be 1 inside a daemonic process, which may have no children")
    return count


def _chunk_size(job: Job, workers: int) -> int:
    n, entries = job.events.lines, job.entries.starts[-1]
    microseconds = 1 + 5 * comb(n, 4) + comb(n, 3) * (1 + entries / 100)  # a rough fit
    size = min(LARGEST_CHUNK, LARGEST_RESULT // job.bytes_per_event, int(CHUNK_TIME / microseconds))
    if workers > 1:
        size = min(size, job.events.count // (workers * CHUNKS_PER_WORKER))
    return max(16, size // 16 * 16)  # whole blocks of the runner


def _warn(job: Job, output: Output, findings: list[Findings]) -> None:
    shape = job.events.shape
    if suspicious := [f for f in findings if f.suspicious]:
        event, leg = min(f.first_suspicious for f in suspicious)
        count = sum(f.suspicious for f in suspicious)
        warn(
            f"leg {leg + 1} (momenta[{leg}]) is nearly but not exactly on shell"
            f"{at_event(event, shape)}, which changes the poles; {count} of {job.events.count} "
            f"events have such a leg. State its exact p^2 in legs2[{leg}]",
            ShellWarning,
        )
    if not any(f.missed for f in findings) and job.tolerance <= (job.rtol or np.inf):
        return
    if output.error.max(initial=0) <= (job.rtol or job.tolerance):  # far quicker than by event
        return
    worst, parts = output.error.max(axis=1), []
    failed = np.isinf(worst)
    if failed.any():
        why = "are singular or out of range" if job.rtol else "need the rescue that rtol=None skips"
        where = at_event(int(failed.argmax()), shape)
        parts.append(
            f"{failed.sum()} of {len(worst)} events {why}: NaN{where and ', first' + where}"
        )
    missed = (worst > (job.rtol or np.inf)) & ~failed
    if missed.any():
        parts.append(
            f"{missed.sum()} of {len(worst)} events miss rtol={job.rtol:g}, with errors up to "
            f"{worst[missed].max():.1e}{at_event(int(np.where(missed, worst, 0).argmax()), shape)}"
        )
    if parts:
        warn("; ".join(parts), AccuracyWarning)


def evaluate(
    job: Job, workers: int = 1, executor: Any = None, progress: bool | None = None
) -> Output:
    count = job.events.count
    if count == 1 and executor is None and not progress:  # a user's loop: spare it the rest
        output = Output.blank(job)
        found = evaluate_chunk(job, output, 0, 1)
        if found.missed or found.suspicious or job.tolerance > (job.rtol or np.inf):
            _warn(job, output, [found])
        return output

    job.events.check()
    size = _chunk_size(job, workers)
    chunks = [(first, min(size, count - first)) for first in range(0, count, size)]
    forking = workers > 1 and len(chunks) > 1
    output = Output.blank(job)
    if forking or (executor is not None and chunks):
        from . import parallel

        if forking:
            pattern = job.events.prepare(0, 1).frames["pattern"][0]
            job.plan(decode(job.events.lines, tuple(pattern.tolist())))  # once, for all workers
            finished = parallel.on_workers(job, output, chunks, workers)
        else:
            finished = parallel.on_executor(job, output, chunks, executor)
    else:
        finished = ((*chunk, evaluate_chunk(job, output, *chunk)) for chunk in chunks)
    findings = []
    with Progress(count, progress) as bar, closing(finished):
        for _, events, found in finished:
            findings.append(found)
            bar.advance(events)
    _warn(job, output, findings)
    return output
