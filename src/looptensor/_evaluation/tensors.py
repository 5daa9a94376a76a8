"""The tensors of a chunk of events through the fast path, and the rescue of those that need it."""

import numpy as np

from .._foreign import Integers
from .._kinematics.events import Prepared
from .._kinematics.layout import Kind, by_kind
from .diagnostics import Diagnostics
from .job import Job, Output, run
from .ladder import Rescue


def evaluate_kind(
    job: Job, kind: Kind, output: Output, x: Prepared, index: Integers | None, first: int
) -> bool:
    """The events at `index`, or from `first` on. Returns whether any needed the rescue."""
    plan = job.plan(kind)
    if plan and not run(job, plan, output, x, index, first):
        return False
    index = np.arange(first, first + len(x.rows)) if index is None else index
    if not plan:
        output.error[index] = np.inf
    Rescue(job, kind, output)(index)
    return True


def evaluate_chunk(job: Job, output: Output, first: int, count: int) -> Diagnostics:
    prepared, any_missed = job.events.prepare(first, count), False
    rows, headers, report = prepared
    for kind, members in by_kind(job.events.lines, headers["kind"], report.uniform):
        index, group = None, prepared
        if members is not None:
            index, group = members + first, Prepared(rows[members], headers[members], report)
        any_missed |= evaluate_kind(job, kind, output, group, index, first)
    return Diagnostics(
        any_missed, report.suspicious, (report.suspicious_event, report.suspicious_leg)
    )
