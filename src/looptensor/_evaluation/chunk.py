"""A run of events through the fast path, and the rescue of those that need it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._backends.routing import routes
from .._foreign import Integers, lib, pointer
from .._kinematics.events import Prepared
from .job import Job, Output, enough_memory
from .rescue import rescue


class Findings(NamedTuple):
    """What the caller may have to warn of."""

    missed: bool = False  #: some event missed the tolerance at first
    suspicious: int = 0  #: events with a leg nearly on shell
    first_suspicious: tuple[int, int] = (0, 0)  #: event and leg


def _groups(prepared: Prepared, first: int) -> Iterator[tuple[int, Prepared, Integers | None]]:
    """The events of each pattern of zeros, with their indices unless they are all."""
    if prepared.report.uniform:
        yield prepared.report.pattern, prepared, None
        return
    patterns = prepared.frames["pattern"]
    for pattern in np.unique(patterns):
        members = np.flatnonzero(patterns == pattern)
        group = prepared._replace(rows=prepared.rows[members], frames=prepared.frames[members])
        yield int(pattern), group, members + first


def evaluate_chunk(job: Job, output: Output, first: int, count: int) -> Findings:
    prepared, any_missed = job.events.prepare(first, count), False
    for pattern, group, index in _groups(prepared, first):
        plan = job.plan(pattern)
        if plan:
            batch = pointer(group.rows), pointer(group.frames, "lt_frame[]"), len(group.rows)
            where = output.target(), pointer(index, "int64_t[]"), first
            status = lib.lt_evaluate(plan.c, routes(job.backend), *batch, *where, job.tolerance)
            if not enough_memory(status):
                continue
        any_missed = True
        index = np.arange(first, first + count) if index is None else index
        if not plan:
            output.error[index] = np.inf
        rescue(job, plan, output, index)
    report = prepared.report
    return Findings(any_missed, report.suspicious, (report.suspicious_event, report.suspicious_leg))
