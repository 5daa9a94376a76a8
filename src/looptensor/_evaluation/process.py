"""Many loops of one process. They share the fast path's scalar integrals, and are rescued alone."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._foreign import Integers, ffi, lib, pointer
from .._kinematics.events import Events
from .._kinematics.layout import ZERO, Kind, decode, group_rows
from .._planning.process import Diagram, ProcessPlan, process_plan
from .diagnostics import Diagnostics
from .job import Job, Output, enough_memory
from .ladder import Rescue
from .tensors import evaluate_kind

#: Events in one call, one block of the runner: Ctrl-C waits for all their loops.
AT_ONCE = 32


class ProcessJob(NamedTuple):
    events: Events  #: the legs in their own order, on lines that only set the unit
    masses2: NDArray[Any]  #: the distinct ones, for each event or for all
    diagrams: tuple[Diagram, ...]
    loops: list[Job]

    @property
    def bytes_per_event(self) -> int:
        return sum(job.bytes_per_event for job in self.loops)

    def part(self, first: int, count: int) -> "ProcessJob":
        here = slice(first, first + count)
        masses2 = self.masses2[here] if len(self.masses2) > 1 else self.masses2
        loops = [job.part(first, count) for job in self.loops]
        return ProcessJob(self.events.take(here, (count,)), masses2, self.diagrams, loops)


class ProcessOutput(NamedTuple):
    loops: list[Output]

    @classmethod
    def blank(cls, job: ProcessJob) -> "ProcessOutput":
        return cls([Output.blank(x) for x in job.loops])

    def insert(self, first: int, part: "ProcessOutput") -> None:
        for output, values in zip(self.loops, part.loops):
            output.insert(first, values)


def _run_shared(
    job: ProcessJob, shared: ProcessPlan, output: ProcessOutput, index: Integers
) -> None:
    """All loops read one projection of the legs onto their shells, so that they fit each other."""
    count, events = len(index), job.events.take(index, index.shape)
    masses2 = job.masses2[index % len(job.masses2)]
    legs2 = np.full((count, events.lines), np.nan)
    for leg, mass in shared.shells.items():
        legs2[:, leg] = 0 if mass == ZERO else masses2[:, mass].real
    events.legs2 = (
        legs2 if events.legs2 is None else np.where(np.isnan(events.legs2), legs2, events.legs2)
    )
    words, headers, _ = events.prepare(0, count, words=2)
    words = words.reshape(count, 2, -1)
    copies = np.ascontiguousarray(masses2[:, shared.masses]).view(float)
    scaled = np.ldexp(copies, -2 * headers["exponent"][:, None])
    rows = np.hstack([shared.kinematics(words)[:, ::2], scaled, words[:, 0, -1:]])
    held = [output.loops[k].target() for k in shared.members]
    targets = ffi.new("lt_target[]", [x[0] for x in held])
    for start in range(0, count, AT_ONCE):
        here = slice(start, start + AT_ONCE)
        batch = pointer(rows[here]), pointer(headers[here], "lt_header[]"), len(index[here])
        where = targets, pointer(index[here], "int64_t[]"), 0
        enough_memory(lib.lt_tensors(shared.plan.c, *batch, *where, job.loops[0].tolerance))


def _evaluate_kinds(
    job: ProcessJob, kinds: tuple[Kind, ...], output: ProcessOutput, index: Integers
) -> None:
    shared = process_plan(job.events.lines, job.diagrams, kinds, job.loops[0].backend)
    if shared.members:
        _run_shared(job, shared, output, index)
    members = set(shared.members)
    for k, (loop, kind, values) in enumerate(zip(job.loops, kinds, output.loops)):
        if k in members:
            Rescue(loop, kind, values)(index)
        else:
            evaluate_kind(loop, kind, values, loop.events.prepare(0, len(index), index), index, 0)


def evaluate_process(job: ProcessJob, output: ProcessOutput, first: int, count: int) -> Diagnostics:
    prepared = [loop.events.prepare(first, count)[1:] for loop in job.loops]
    codes = np.stack([headers["kind"] for headers, _ in prepared], axis=1)
    is_uniform = all(report.uniform for _, report in prepared)
    for members in [np.arange(count)] if is_uniform else group_rows(codes.reshape(count, -1)):
        found = zip(job.loops, codes[members[0]].tolist())
        kinds = tuple(decode(loop.events.lines, tuple(x)) for loop, x in found)
        _evaluate_kinds(job, kinds, output, members + first)
    for diagram, (_, report) in zip(job.diagrams, prepared):
        if report.suspicious and (legs := diagram.vertices[report.suspicious_leg]).bit_count() == 1:
            return Diagnostics(
                True, report.suspicious, (report.suspicious_event, legs.bit_length() - 1)
            )
    return Diagnostics(True)
