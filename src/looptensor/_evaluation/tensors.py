"""The tensors of a chunk of events through the fast path, and the rescue of those that need it."""

import numpy as np

from .._kinematics.events import Prepared
from .._kinematics.layout import by_kind
from .diagnostics import Diagnostics
from .job import Job, Output, run
from .ladder import Rescue


def evaluate_chunk(job: Job, output: Output, first: int, count: int) -> Diagnostics:
    prepared, any_missed = job.events.prepare(first, count), False
    rows, headers, report = prepared
    for kind, members in by_kind(job.events.lines, headers["kind"], report.uniform):
        plan, index, group = job.plan(kind), None, prepared
        if members is not None:
            index, group = members + first, Prepared(rows[members], headers[members], report)
        if plan and not run(job, plan, output, group, index, first):
            continue
        any_missed = True
        index = np.arange(first, first + count) if index is None else index
        if not plan:
            output.error[index] = np.inf
        Rescue(job, kind, output)(index)
    return Diagnostics(
        any_missed, report.suspicious, (report.suspicious_event, report.suspicious_leg)
    )
