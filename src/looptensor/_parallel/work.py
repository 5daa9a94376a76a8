"""What can be cut into chunks: one loop, or all loops of a process."""

from typing import Any, TypeAlias

from .._evaluation.diagnostics import Diagnostics
from .._evaluation.job import Job, Output
from .._evaluation.process import ProcessJob, ProcessOutput, evaluate_process
from .._evaluation.tensors import evaluate_chunk

Work: TypeAlias = Job | ProcessJob


def blank(job: Work) -> Any:
    return Output.blank(job) if isinstance(job, Job) else ProcessOutput.blank(job)


def compute(job: Work, output: Any, first: int, count: int) -> Diagnostics:
    if isinstance(job, Job):
        return evaluate_chunk(job, output, first, count)
    return evaluate_process(job, output, first, count)
