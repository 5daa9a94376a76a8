"""The one kind of plan: the kinematics of an event, loops that share their scalar integrals, and
results that are linear in those loops."""

from collections.abc import Callable, Iterable
from itertools import accumulate, groupby, pairwise
from math import inf
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from .cache import plans
from .case import Case
from .geometry import Codes, Geometry
from .problem import Diagram, Problem, Quantity, entries
from .records import Record, integers
from .slots import RowSlots

#: In A0 to D0, "auto" keeps a library's value that is this near to ours.
AGREEMENT = 1e-12


def _loop(loop: Diagram, first_entry: int, first_rank: int) -> Record:
    _, starts, dimensions = entries(loop.request)
    spans = []
    for rank, (first, stop) in enumerate(pairwise(starts)):
        for dimension, alike in groupby(dimensions[first:stop]):
            spans.append((rank, first, first := first + len([*alike]), dimension))
    return Record(
        "lt_loop",
        first_entry=first_entry,
        first_rank=first_rank,
        entries=starts[-1],
        ranks=len(starts) - 1,
        spans=integers(spans),
        span_count=len(spans),
        masses=integers(loop.masses),
        lines=len(loop.masses),
    )


class Plan:
    """It grows by a `Case` for each kind of event. `record` is the lt_plan as it stands."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.geometry = problem, Geometry(problem)
        self.cases: dict[Codes, Case] = {}
        self._row, requests = RowSlots(self.geometry), [x.request for x in problem.loops]
        integrand, starts = problem.integrand, [entries(x).starts for x in requests]
        sizes = [(integrand.outputs,) * 2] if integrand else [(x[-1], len(x) - 1) for x in starts]
        #: Where the entries and the ranks of each result start, among those of all.
        self.entries, self.ranks = (list(accumulate(x, initial=0)) for x in zip(*sizes))
        firsts = [(0, 0)] * len(requests) if integrand else zip(self.entries, self.ranks)
        shells = [sorted(x) for x in self.geometry.shells]
        powers = [max(abs(x.dimension), x.rank, x.dimension + x.rank) for x in requests]
        is_scalar = any(x.quantity is Quantity.SCALAR for x in requests)
        self._fields = {
            "legs": problem.legs,
            "invariants": self.geometry.count,
            "sums": np.array(self.geometry.sums, float),
            "first_shell": integers([*accumulate(map(len, shells), initial=0)]),
            "shells": integers([mass for masses in shells for mass in masses]),
            "spinors": integers(problem.spinors),
            "spinor_count": len(problem.spinors),
            "parameters": self._row.masses - self._row.parameters,
            "masses": problem.masses,
            "loop_masses": self.geometry.loop_masses,
            "masses_of_parameters": self._row.masses_of_parameters(),
            "loops": [_loop(loop, *first) for loop, first in zip(problem.loops, firsts)],
            "loop_count": len(problem.loops),
            "sum_count": integrand.outputs if integrand else 0,
            "highest_power": max(powers, default=0) if integrand else 0,
            "can_expand": self.geometry.can_expand,
            "agreement": inf if problem.backend != "auto" else AGREEMENT * is_scalar,
        }
        self.update()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A plan that is unpickled serves its problem, unless another one does already."""
        vars(self).update(state)
        _by_problem.setdefault(self.problem, self)

    def add_cases(self, kinds: Iterable[Codes], advance: Callable[[int], Any] = int) -> None:
        """Compiles those kinds of events that are new. advance(1) is called after each loop."""
        with plans.lock:
            new = [codes for codes in dict.fromkeys(kinds) if codes not in self.cases]
            for codes in new:
                self.cases[codes] = Case(self.geometry, self._row, codes, advance)
            if len(self.cases) != self.record.fields["case_count"]:
                self.update()

    def update(self) -> None:
        """After its cases have changed. The caller holds the lock of `plans`."""
        cases = [case.record for case in self.cases.values()]
        self.record = Record("lt_plan", **self._fields, cases=cases, case_count=len(cases))
        is_growing = len(cases) > 1 or any(x.has_traced_events for x in self.cases.values())
        plans.keep(self, self.record.size(set()), is_growing)


_by_problem: WeakValueDictionary[Problem, Plan] = WeakValueDictionary()


def plan_for(problem: Problem) -> Plan:
    """The same one, for as long as anything else holds it."""
    if (plan := _by_problem.get(problem)) is None:
        plan = _by_problem[problem] = Plan(problem)
    return plan
