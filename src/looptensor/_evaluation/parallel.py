"""Chunks on other processes. Each function yields (first, count, findings) as chunks finish.

A chunk whose worker dies is computed again, here if need be, so nothing is lost.
"""

import mmap
import multiprocessing
import signal
import warnings
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from typing import Any

import numpy as np

from .chunk import Findings, evaluate_chunk
from .job import Job, Output

Chunk = tuple[int, int]
Finished = Generator[tuple[int, int, Findings], None, None]

#: The most that an executor's finished chunks may hold before they are copied into the result.
BYTES_IN_FLIGHT = 1 << 27
#: A worker fills one slot while its last one is copied.
SLOTS_PER_WORKER = 2
#: How often a chunk is sent away before it is computed here.
ATTEMPTS = 3


def _distribute(
    job: Job,
    output: Output,
    chunks: list[Chunk],
    slots: int,
    send: Callable[[int, int, int], Future[Any]],
    receive: Callable[[int, int, Any], tuple[Output, Findings]],
) -> Finished:
    """At most `slots` chunks are away, by send(slot, first, count); then receive(slot, count, x)
    is given what came back."""
    waiting, free = deque((*chunk, ATTEMPTS) for chunk in chunks), list(range(slots))
    running: dict[Future[Any], tuple[int, int, int, int]] = {}
    try:
        while waiting or running:
            if waiting and free:
                first, count, attempts = waiting.popleft()
                if not attempts:
                    yield first, count, evaluate_chunk(job, output, first, count)
                    continue
                try:
                    future = send(free[-1], first, count)
                    running[future] = free.pop(), first, count, attempts - 1
                except BrokenExecutor:
                    waiting.append((first, count, 0))
                continue
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                slot, first, count, attempts = running.pop(future)
                free.append(slot)
                if future.cancelled() or future.exception():
                    waiting.append((first, count, attempts))
                    continue
                part, findings = receive(slot, count, future.result())
                output.insert(first, part)
                event, leg = findings.first_suspicious
                yield first, count, findings._replace(first_suspicious=(first + event, leg))
    finally:
        for future in running:
            future.cancel()


def _evaluate_apart(job: Job) -> tuple[Output, Findings]:
    output = Output.blank(job)
    return output, evaluate_chunk(job, output, 0, job.events.count)


def on_executor(job: Job, output: Output, chunks: list[Chunk], executor: Executor) -> Finished:
    """Each chunk travels with its own events, and comes back with its own results."""

    def send(slot: int, first: int, count: int) -> Future[Any]:
        return executor.submit(_evaluate_apart, job.part(first, count))

    slots = max(2, BYTES_IN_FLIGHT // (chunks[0][1] * job.bytes_per_event))
    return _distribute(job, output, chunks, slots, send, lambda slot, count, result: result)


class _Slots:
    """Room for the results of a few chunks, shared with forked processes.

    The whole result is not shared: such memory comes in small pages, which take longer to obtain
    than a copy into private memory does.
    """

    def __init__(self, like: Output, events: int, slots: int) -> None:
        self.like = like
        sizes = [x.nbytes // len(like.method) * events for x in like]
        self.memory = [[mmap.mmap(-1, size) for size in sizes] for _ in range(slots)]

    def output(self, slot: int, count: int) -> Output:
        series, error, method = self.like
        shapes = (3, count, series.shape[-1]), (count, error.shape[-1]), (count,)
        dtypes: list[Any] = [series.dtype, error.dtype, method.dtype]
        return Output._make(np.ndarray(*x) for x in zip(shapes, dtypes, self.memory[slot]))


_inherited: tuple[Job, _Slots]  # set in a forked worker only


def _adopt(job: Job, slots: _Slots) -> None:
    global _inherited
    _inherited = job, slots
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C


def _evaluate_in_slot(slot: int, first: int, count: int) -> Findings:
    job, slots = _inherited
    output = slots.output(slot, count)
    for array in output:
        array.view(np.uint8).fill(0)
    return evaluate_chunk(job.part(first, count), output, 0, count)


def on_workers(job: Job, output: Output, chunks: list[Chunk], workers: int) -> Finished:
    """Forked processes inherit the job and its plans, and hand back results in shared memory."""
    workers = min(workers, len(chunks))
    slots = _Slots(output, chunks[0][1], SLOTS_PER_WORKER * workers)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _adopt, (job, slots))

    def send(slot: int, first: int, count: int) -> Future[Any]:
        return pool.submit(_evaluate_in_slot, slot, first, count)

    def receive(slot: int, count: int, findings: Findings) -> tuple[Output, Findings]:
        return slots.output(slot, count), findings

    try:
        with warnings.catch_warnings():
            # Python warns of forking beside threads. Our own locks are made safe for it.
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            pool.submit(int)  # the first task forks all workers
        yield from _distribute(job, output, chunks, len(slots.memory), send, receive)
    except BaseException:
        for process in list((pool._processes or {}).values()):
            process.kill()  # it may be deep in a rescue
        raise
    finally:
        pool.shutdown(cancel_futures=True)
