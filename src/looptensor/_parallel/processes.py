"""All loops of a process, in chunks of events."""

from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from .._evaluation.diagnostics import warn_of
from .._evaluation.process import ProcessJob, ProcessOutput, evaluate_process
from .chunks import BLOCK, CHUNKS_PER_WORKER
from .progress import Progress

#: The loops of a chunk are rescued one by one, so it needs this many events to fill their lanes.
CHUNK = 256
#: But one that travels between processes has no larger result than this.
LARGEST_SENT = 1 << 25


def _warn(job: ProcessJob, output: ProcessOutput, diagnostics: list[Any]) -> None:
    """Of the loop with the largest error."""
    errors = [x.error.max(initial=0) for x in output.loops]
    worst, missed = int(np.argmax(errors)), sum(x > job.loops[0].tolerance for x in errors)
    which = (
        f"in loops[{worst}], the worst of {missed} loops: "
        if missed > 1
        else f"in loops[{worst}]: "
    )
    warn_of(job.loops[worst], output.loops[worst], diagnostics, which)


def evaluate(job: ProcessJob, workers: int, executor: Any, progress: bool | None) -> ProcessOutput:
    count, size, output = job.events.count, CHUNK, ProcessOutput.blank(job)
    if workers > 1 or executor is not None:
        size = min(
            LARGEST_SENT // job.bytes_per_event, count // (workers * CHUNKS_PER_WORKER), CHUNK
        )
        size = max(BLOCK, size // BLOCK * BLOCK)
    chunks, diagnostics = [(first, min(size, count - first)) for first in range(0, count, size)], []
    with ExitStack() as stack:
        if workers > 1 and len(chunks) > 1:
            from .workers import forked  # slow to import

            executor = stack.enter_context(forked(min(workers, len(chunks))))
        if executor is not None and chunks:
            from .executors import on_executor

            finished = on_executor(job, output, chunks, executor)
        else:
            finished = ((*chunk, evaluate_process(job, output, *chunk)) for chunk in chunks)
        bar = stack.enter_context(Progress(count, progress))
        for _, events, found in stack.enter_context(closing(finished)):
            diagnostics.append(found)
            bar.advance(events)
    _warn(job, output, diagnostics)
    return output
