"""Redoing the events that miss the tolerance: in double-double, then in ball arithmetic."""

import numpy as np

from .._backends.routing import QUADRUPLE, routes
from .._foreign import Integers, Reals, ffi, lib, pointer
from .._kinematics.layout import Layout
from .._planning.plan import Plan
from .job import Job, Method, Output, enough_memory

#: An integral is redone in quadruple precision if its error alone uses this share of the
#: tolerance. The first guess can rest on a result without a single right digit, hence the
#: second. The last takes every integral.
SHARES = (0.2, 0.05, 0.0)
#: A box can take a millisecond in quadruple precision, and Ctrl-C waits for the call.
INTEGRALS_AT_ONCE = 500


def _missing(job: Job, output: Output, index: Integers) -> np.typing.NDArray[np.bool_]:
    return np.asarray(~(output.error[index] <= job.tolerance).all(axis=1))


def _double_double(job: Job, plan: Plan, output: Output, index: Integers) -> None:
    """The same programs at 106 bits, with quadruple precision for the integrals at fault."""
    prepared = job.events.prepare(0, len(index), index, precise=True)
    rows, low, noise = np.zeros((3, len(index), plan.c.width))
    rows[:, : plan.c.kinematics], low[:, : plan.c.kinematics] = prepared.rows, prepared.low
    frames, sizes = prepared.frames, np.empty((len(index), job.rank + 1))
    redone = np.zeros((len(index), plan.c.task_count), bool)

    def batch(tails: Reals | None) -> object:
        arrays = pointer(frames, "lt_frame[]"), pointer(rows), pointer(tails), pointer(noise)
        return ffi.new("lt_batch *", (len(rows), *arrays))

    def reduce(tails: Reals | None) -> None:
        where = output.target(), pointer(index, "int64_t[]"), 0
        enough_memory(lib.lt_reduce(plan.c, batch(tails), *where, job.tolerance, pointer(sizes)))

    lib.lt_integrals(plan.c, routes(job.backend), batch(None), ffi.NULL)
    reduce(None)
    output.method[index] = Method.DOUBLE_DOUBLE
    for share in SHARES:
        blame = np.empty(redone.shape)
        enough_memory(lib.lt_blame(plan.c, batch(None), pointer(sizes), pointer(blame)))
        chosen = ~(redone | (blame < share * job.tolerance))
        lib.lt_integrals(plan.c, QUADRUPLE, batch(low), pointer(chosen, "uint8_t[]"))
        reduce(low)
        redone |= chosen
        left = _missing(job, output, index) & ~redone.all(axis=1)
        if not left.any():
            return
        index, frames, sizes, redone = index[left], frames[left], sizes[left], redone[left]
        rows, low, noise = rows[left], low[left], noise[left]


def multiprecision(job: Job, output: Output, event: int) -> None:
    from .._precise.evaluate import Event, evaluate

    prepared, at = job.events.prepare(event, 1, precise=True), Layout(job.events.lines)
    assert prepared.low is not None
    row = prepared.rows[0]
    parts = np.stack([row, np.nan_to_num(prepared.low[0])], axis=-1)
    kinematics = Event(
        parts[at.invariants : at.masses].tolist(),
        row[at.masses : at.log_mu2].view(complex).tolist(),
        row[at.log_mu2],
        None if job.coefficients else parts[: at.invariants].reshape(-1, 4, 2).tolist(),
    )
    exponent = int(prepared.frames["exponent"][0])
    output.series[:, event], output.error[event] = evaluate(
        kinematics, job.rank, job.entries.powers, exponent
    )
    output.method[event] = Method.MULTIPRECISION


def rescue(job: Job, plan: Plan | None, output: Output, index: Integers) -> None:
    """Among the events at `index`, which share `plan`, redo those that miss the tolerance."""
    index = index[_missing(job, output, index)]
    if job.rtol is None:
        failed = ~np.isfinite(output.error[index])
        output.error[index] = np.where(failed, np.inf, output.error[index])
        hidden = np.repeat(failed, np.diff(job.entries.starts), axis=1)
        output.series[:, index] = np.where(hidden, complex("nan+nanj"), output.series[:, index])
        return
    if plan:
        step = max(1, INTEGRALS_AT_ONCE // (plan.c.task_count + 1))
        for start in range(0, len(index), step):
            _double_double(job, plan, output, index[start : start + step])
    for event in index[_missing(job, output, index)]:
        multiprecision(job, output, int(event))
