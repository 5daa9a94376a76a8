"""The tensors of a chunk of events through the fast path, and the rescue of those that need it."""

import numpy as np

from .._foreign import Integers, lib, pointer
from .._kinematics.events import Prepared
from .._kinematics.layout import Kind, layout
from .._planning.plan import Plan
from .._planning.rungs import LADDER, SCALARS_ONLY, Rung
from .diagnostics import Diagnostics
from .job import Job, Method, Output, enough_memory
from .ladder import by_kind, climb

#: Events times scalar integrals times the cost of their words, in one call: Ctrl-C waits for it.
WORK_AT_ONCE = 1 << 21
METHODS = {1: Method.DOUBLE, 2: Method.DOUBLE_DOUBLE, 4: Method.MULTIPRECISION}


def _run(
    job: Job, plan: Plan, output: Output, x: Prepared, index: Integers | None, first: int
) -> int:
    """Returns how many events miss the tolerance."""
    batch = pointer(x.rows), pointer(x.headers, "lt_header[]"), len(x.rows)
    where = output.target(), pointer(index, "int64_t[]"), first
    return enough_memory(lib.lt_tensors(plan.c, *batch, *where, job.tolerance))


def on_balls(job: Job, output: Output, event: int, **options: type) -> None:
    from .._precise.evaluate import Event, evaluate

    prepared, at = job.events.prepare(event, 1, words=2), layout(job.events.lines)
    words = np.nan_to_num(prepared.rows.reshape(2, -1).T)
    row = prepared.rows[0]
    kinematics = Event(
        words[at.invariants : at.masses].tolist(),
        row[at.masses : at.log_mu2].view(complex).tolist(),
        row[at.log_mu2],
        None if job.coefficients else words[: at.invariants].reshape(-1, 4, 2).tolist(),
        False,
        **options,
    )
    exponent = int(prepared.headers["exponent"][0])
    output.series[:, event], output.error[event] = evaluate(
        kinematics, job.rank, job.entries.dimensions, exponent
    )
    output.method[event] = Method.MULTIPRECISION


def _rescue(job: Job, kind: Kind, output: Output, index: Integers) -> None:
    def missing(index: Integers) -> Integers:
        return index[~(output.error[index] <= job.tolerance).all(axis=1)]

    def redo(rung: Rung, index: Integers) -> None:
        if plan := job.plan(kind, rung):
            step = max(1, WORK_AT_ONCE // (rung.scalar_words**3 * plan.c.integrals.row_length))
            for part in np.split(index, range(step, len(index), step)):
                _run(job, plan, output, job.events.prepare(0, len(part), part, rung.words), part, 0)
            output.method[index] = METHODS[rung.words]

    if job.rtol is None:
        index = climb([SCALARS_ONLY], index, missing, redo)
        failed = ~np.isfinite(output.error[index])
        output.error[index] = np.where(failed, np.inf, output.error[index])
        hidden = np.repeat(failed, np.diff(job.entries.starts), axis=1)
        output.series[:, index] = np.where(hidden, complex("nan+nanj"), output.series[:, index])
        return
    # A hexagon's given invariants are four-dimensional to two words only.
    most_words = lib.LT_MAX_WORDS if job.events.invariants_low is None else 2
    for event in climb((x for x in LADDER if x.words <= most_words), index, missing, redo):
        on_balls(job, output, int(event))


def evaluate_chunk(job: Job, output: Output, first: int, count: int) -> Diagnostics:
    prepared, any_missed = job.events.prepare(first, count), False
    rows, headers, report = prepared
    for kind, members in by_kind(job.events.lines, headers["kind"], report.uniform):
        plan, index, group = job.plan(kind), None, prepared
        if members is not None:
            index, group = members + first, Prepared(rows[members], headers[members], report)
        if plan and not _run(job, plan, output, group, index, first):
            continue
        any_missed = True
        index = np.arange(first, first + count) if index is None else index
        if not plan:
            output.error[index] = np.inf
        _rescue(job, kind, output, index)
    return Diagnostics(
        any_missed, report.suspicious, (report.suspicious_event, report.suspicious_leg)
    )
