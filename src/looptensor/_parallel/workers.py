"""Chunks on forked processes."""

import mmap
import multiprocessing
import signal
import warnings
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._evaluation.diagnostics import Diagnostics
from .._evaluation.job import Job, Output
from .._evaluation.tensors import evaluate_chunk
from .retries import Chunk, Finished, distribute

#: A worker fills one slot while its last one is copied.
SLOTS_PER_WORKER = 2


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


def _start_worker(inherited: Any) -> None:
    global _inherited
    _inherited = inherited
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C


@contextmanager
def forked(workers: int, inherited: object = None) -> Iterator[ProcessPoolExecutor]:
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("fork"), _start_worker, (inherited,)
    )
    try:
        with warnings.catch_warnings():
            # Python warns of forking beside threads. Our own locks are made safe for it.
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            pool.submit(int)  # the first task forks all workers
        yield pool
    except BaseException:
        for process in list((pool._processes or {}).values()):
            process.kill()  # it may be deep in a rescue
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _evaluate_in_slot(slot: int, first: int, count: int) -> Diagnostics:
    job, slots = _inherited
    output = slots.output(slot, count)
    for array in output:
        array.view(np.uint8).fill(0)
    return evaluate_chunk(job.part(first, count), output, 0, count)


def on_workers(job: Job, output: Output, chunks: list[Chunk], workers: int) -> Finished:
    """Forked processes inherit the job and its plans, and hand back results in shared memory."""
    workers = min(workers, len(chunks))
    slots = _Slots(output, chunks[0][1], SLOTS_PER_WORKER * workers)

    def send(slot: int, first: int, count: int) -> Future[Any]:
        return pool.submit(_evaluate_in_slot, slot, first, count)

    def receive(slot: int, count: int, diagnostics: Diagnostics) -> tuple[Output, Diagnostics]:
        return slots.output(slot, count), diagnostics

    with forked(workers, (job, slots)) as pool:
        yield from distribute(job, output, chunks, len(slots.memory), send, receive)
