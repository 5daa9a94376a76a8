"""What is to be computed, and where the results go."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._backends.routing import Choice
from .._compiler.ladder import Ladder
from .._compiler.plan import Plan
from .._compiler.problem import Entries, Problem, Request, entries
from .._foreign import Complexes, Reals, ffi, pointer
from .._kinematics.events import Events

#: Results are doubles, so no rescue can bring an estimate far below this.
BEST_POSSIBLE = 1e-15


def tolerance_for(rtol: float | None) -> float:
    """The error above which an event climbs the ladder."""
    return inf if rtol is None else max(rtol, BEST_POSSIBLE)


class Job(NamedTuple):
    events: Events
    problem: Problem
    rtol: float | None
    atol: float = 0

    @property
    def request(self) -> Request:
        """That of a job with one loop."""
        return self.problem.loops[0].request

    @property
    def rank(self) -> int:
        return self.request.rank

    @property
    def entries(self) -> Entries:
        return entries(self.request)

    @property
    def backend(self) -> Choice:
        return self.problem.backend

    def part(self, first: int, count: int) -> "Job":
        return self._replace(events=self.events.take(slice(first, first + count), (count,)))

    def asking(self, requests: list[Request], ladder: Ladder) -> "Job":
        """For other quantities of the same loops and events."""
        loops = tuple(x._replace(request=y) for x, y in zip(self.problem.loops, requests))
        return self._replace(problem=self.problem._replace(loops=loops, ladder=ladder))

    def of_loop(self, index: int) -> "Job":
        legs, masses, loops, *options = self.problem
        return Job(self.events, Problem(legs, masses, (loops[index],), *options), self.rtol)  # type: ignore[arg-type]


class Output(NamedTuple):
    """Of one loop; or of all sums, each of which is an entry and a rank."""

    series: Complexes  #: (order, event, entry)
    error: Reals  #: (event, rank)
    words: NDArray[np.uint8]  #: of the rung that served each event


def sizes_of(series: Complexes) -> Reals:
    """The largest real or imaginary part among the orders, by which the runtime measures a sum."""
    sizes: Reals = np.maximum(abs(series.real), abs(series.imag)).max(axis=0)
    return sizes


class Results(NamedTuple):
    """An lt_results. Only the entries that are written take memory, so absent poles take none."""

    series: Complexes
    error: Reals
    words: NDArray[np.uint8]
    status: NDArray[np.uint8]
    entries: list[int]  #: as in `Plan`
    ranks: list[int]

    @classmethod
    def blank(cls, plan: Plan, count: int, zeros: Callable[..., Any] = np.zeros) -> "Results":
        return cls(
            zeros((3, count * plan.entries[-1]), np.complex128),
            zeros((count * plan.ranks[-1],), np.float64),
            zeros((len(plan.entries) - 1, count), np.uint8),
            zeros((count,), np.uint8),
            plan.entries,
            plan.ranks,
        )

    def output(self, index: int = 0) -> Output:
        """Views of one loop's, or of the sums'."""
        n, (a, b), (r, s) = len(self.status), *(x[index : index + 2] for x in self[-2:])
        series, error = self.series[:, a * n : b * n], self.error[r * n : s * n]
        return Output(series.reshape(3, n, b - a), error.reshape(n, s - r), self.words[index])

    def outputs(self) -> list[Output]:
        return [*map(self.output, range(len(self.words)))]

    def insert(self, first: int, part: "Results") -> None:
        """Copy in the results of the events from `first` on, which must still be blank."""
        here = slice(first, first + len(part.status))
        self.words[:, here], self.status[here] = part.words, part.status
        for to, given in zip(self.outputs(), part.outputs()):
            to.error[here] = given.error
            for order, values in enumerate(given.series):
                if values[0].any() or values.view(np.uint64).any():
                    to.series[order, here] = values

    def in_c(self) -> tuple[Any, object]:
        """An lt_results, and what must live as long as it does."""
        series, error = pointer(self.series), pointer(self.error)
        words, status = pointer(self.words, "uint8_t[]"), pointer(self.status, "uint8_t[]")
        fields = len(self.status), series, False, error, words, status
        return ffi.new("lt_results *", fields), fields
