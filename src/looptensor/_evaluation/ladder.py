"""The rescue: the same programs with more digits, for as long as an event needs them."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._foreign import Integers, Reals, lib
from .._kinematics.layout import Kind
from .._planning.degenerate import Variant
from .._planning.plan import Plan
from .._planning.rungs import DOUBLE, LADDER, SCALARS_ONLY, Rung
from .degenerate import by_degeneracy, singularities
from .job import Job, Method, Output, run

#: Events times scalar integrals times the cost of their words, in one call: Ctrl-C waits for it.
WORK_AT_ONCE = 1 << 21
METHODS = {1: Method.DOUBLE, 2: Method.DOUBLE_DOUBLE, 4: Method.MULTIPRECISION}


class Rescue:
    """Of events of one kind. Each step takes their indices, and returns those that still miss."""

    def __init__(self, job: Job, kind: Kind, output: Output) -> None:
        self.job, self.kind, self.output = job, kind, output
        # A hexagon's given invariants are four-dimensional to two words only.
        most_words = lib.LT_MAX_WORDS if job.events.invariants_low is None else 2
        self.rungs = [x for x in LADDER if x.words <= most_words] if job.rtol else [SCALARS_ONLY]

    def _misses(self, index: Integers) -> Any:
        return ~(self.output.error[index] <= self.job.tolerance).all(axis=1)

    def _climb(
        self,
        plan_on: Callable[[Rung], Plan | None],
        rungs: Iterable[Rung],
        index: Integers,
        neglected: Reals,
    ) -> Integers:
        """The places in `index` of the events that still miss the tolerance after these rungs."""
        job, left = self.job, np.arange(len(index))
        for rung in rungs:
            if not (len(left) and (plan := plan_on(rung))):
                break
            step = max(1, WORK_AT_ONCE // (rung.scalar_words**3 * plan.c.integrals.row_length))
            for part in np.split(left, range(step, len(left), step)):
                prepared = job.events.prepare(0, len(part), index[part], rung.words)
                prepared.headers["residual"] = neglected[part]
                run(job, plan, self.output, prepared, index[part], 0)
            self.output.method[index[left]] = METHODS[rung.words]
            left = left[self._misses(index[left])]
        return left

    def _by_the_paper(self, index: Integers) -> Integers:
        """Most events only need more digits. Those without any value in doubles do not."""
        has_value = np.isfinite(self.output.error[index]).all(axis=1)
        if not (self.job.rtol and has_value.any()):
            return index
        tried = index[has_value]
        left = self._climb(
            lambda x: self.job.plan(self.kind, x), self.rungs[:1], tried, np.zeros(len(tried))
        )
        return np.concatenate([tried[left], index[~has_value]])

    def _in_general(self, variant: Variant, index: Integers, neglected: Reals) -> Integers:
        self.output.clear(index)
        self.output.error[index] = np.inf
        rungs = [DOUBLE, *self.rungs]
        return self._climb(
            lambda x: variant.plan(self.job.backend_on(x), x), rungs, index, neglected
        )

    def _on_balls(self, event: int) -> None:
        from .._precise.evaluate import evaluate
        from .._precise.event import Event

        job, output = self.job, self.output
        kinematics = Event.of(job.events, event)
        output.series[:, event], output.error[event] = evaluate(
            kinematics, job.request.raising, *job.entries
        )
        output.method[event] = Method.MULTIPRECISION

    def __call__(self, index: Integers) -> None:
        job, output = self.job, self.output
        index = self._by_the_paper(index[self._misses(index)])
        if not len(index):
            return
        is_singular = singularities(job, self.kind, index) > 0
        output.fail(index[is_singular])
        index, hard = index[~is_singular], [index[:0]]
        # What is neglected within rounding can be too much. Then only exact zeros count.
        for exact in False, True:
            again = [index[:0]]
            for variant, members, neglected in (
                by_degeneracy(job, self.kind, index, exact) if len(index) else ()
            ):
                left = self._in_general(variant, members, neglected)
                is_inexact = (neglected[left] > 0) & (not exact)
                again.append(members[left[is_inexact]])
                hard.append(members[left[~is_inexact]])
            index = np.concatenate(again)
        for event in np.concatenate(hard):
            if job.rtol:
                self._on_balls(int(event))
            else:
                output.hide_failed_ranks(int(event), job.entries.starts)
