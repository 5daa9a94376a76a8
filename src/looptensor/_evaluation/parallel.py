"""Chunks on other processes. Each function yields (first, count, findings) as chunks finish.

A chunk whose worker dies is computed again, here if need be, so nothing is lost.
"""

import multiprocessing
import signal
import warnings
from collections import deque
from collections.abc import Generator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from typing import Any

from .chunk import Findings, evaluate_chunk
from .job import Job, Output

Chunk = tuple[int, int]
Finished = Generator[tuple[int, int, Findings], None, None]

#: The most that finished chunks may hold before they are copied into the result.
BYTES_IN_FLIGHT = 1 << 27
#: How often an executor is given a chunk before it is computed here.
ATTEMPTS = 3

_inherited: tuple[Job, Output]  # set in a forked worker only


def _adopt(job: Job, output: Output) -> None:
    global _inherited
    _inherited = job, output
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C


def _evaluate_in_place(first: int, count: int) -> Findings:
    return evaluate_chunk(*_inherited, first, count)


def on_workers(job: Job, output: Output, chunks: list[Chunk], workers: int) -> Finished:
    """Forked processes inherit the job and its plans, and write into the shared `output`."""
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(workers, len(chunks)), context, _adopt, (job, output))
    try:
        with warnings.catch_warnings():
            # Python warns of forking beside threads. Our own locks are made safe for it.
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            futures: list[Future[Findings] | None] = []
            for chunk in chunks:
                try:
                    futures.append(pool.submit(_evaluate_in_place, *chunk))
                except BrokenExecutor:
                    futures.append(None)
        for chunk, future in zip(chunks, futures):
            if future is None or isinstance(future.exception(), BrokenExecutor):
                pool.shutdown()  # no other worker still writes
                output.series[:, chunk[0] : sum(chunk)] = 0
                yield *chunk, evaluate_chunk(job, output, *chunk)
            else:
                yield *chunk, future.result()
    except BaseException:
        for process in list((pool._processes or {}).values()):
            process.kill()  # it may be deep in a rescue
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _evaluate_apart(job: Job) -> tuple[Output, Findings]:
    output = Output.blank(job)
    return output, evaluate_chunk(job, output, 0, job.events.count)


def on_executor(job: Job, output: Output, chunks: list[Chunk], executor: Executor) -> Finished:
    """Each chunk travels with its own events, and comes back with its own results."""
    waiting = deque((chunk, ATTEMPTS) for chunk in chunks)
    running: dict[Future[Any], tuple[Chunk, int]] = {}
    window = max(2, BYTES_IN_FLIGHT // output.series[:, : chunks[0][1]].nbytes)
    try:
        while waiting or running:
            if waiting and len(running) < window:
                (first, count), attempts = waiting.popleft()
                if not attempts:
                    yield first, count, evaluate_chunk(job, output, first, count)
                    continue
                part = job._replace(events=job.events.take(slice(first, first + count), (count,)))
                try:
                    running[executor.submit(_evaluate_apart, part)] = (first, count), attempts - 1
                except BrokenExecutor:
                    waiting.append(((first, count), 0))
                continue
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                (first, count), attempts = running.pop(future)
                if future.cancelled() or future.exception():
                    waiting.append(((first, count), attempts))
                    continue
                (series, error, method), findings = future.result()
                here = slice(first, first + count)
                output.series[:, here], output.error[here], output.method[here] = (
                    series,
                    error,
                    method,
                )
                event, leg = findings.first_suspicious
                yield first, count, findings._replace(first_suspicious=(first + event, leg))
    finally:
        for future in running:
            future.cancel()
