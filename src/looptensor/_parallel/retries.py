"""Chunks on other processes. One whose worker dies is computed again, here if need be."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

from .._evaluation.diagnostics import Diagnostics
from .work import Work, compute

#: The first event, and how many.
Chunk = tuple[int, int]
#: Each chunk with its diagnostics, as it finishes.
Finished = Generator[tuple[int, int, Diagnostics], None, None]

#: How often a chunk is sent away before it is computed here.
ATTEMPTS = 3


def distribute(
    job: Work,
    output: Any,
    chunks: list[Chunk],
    slots: int,
    send: Callable[[int, int, int], Future[Any]],
    receive: Callable[[int, int, Any], tuple[Any, Diagnostics]],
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
                    yield first, count, compute(job, output, first, count)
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
                part, diagnostics = receive(slot, count, future.result())
                output.insert(first, part)
                event, leg = diagnostics.first_suspicious
                yield first, count, diagnostics._replace(first_suspicious=(first + event, leg))
    finally:
        for future in running:
            future.cancel()
