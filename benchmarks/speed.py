"""Time looptensor and COLLIER in one run, on one core: python benchmarks/speed.py"""

import argparse
import time
from unittest import mock

import collier
import numpy as np
from report import best_time, hardware, heading, row, save_figure
from workloads import WORKLOADS

from looptensor._backends.routing import routes
from looptensor._evaluation import chunk
from looptensor._foreign import ffi, lib, pointer

#: COLLIER's time for an event does not depend on their number, so it runs on the first of them.
COLLIER_EVENTS = 1000
REPEATS = 3


def floor(T):
    """The seconds that the scalar integrals of a result take alone."""
    events = T._job.events
    prepared = events.prepare(0, events.count)
    plan = T._job.plan(prepared.report.pattern)
    rows, noise = np.ones((2, events.count, plan.c.width))
    rows[:, : plan.c.kinematics] = prepared.rows
    arrays = pointer(prepared.frames, "lt_frame[]"), pointer(rows), ffi.NULL, pointer(noise)
    batch = ffi.new("lt_batch *", (events.count, *arrays))
    return best_time(lambda: lib.lt_integrals(plan.c, routes("auto"), batch, ffi.NULL))


def with_rescue_share(function):
    spent, rescue = [], chunk.rescue

    def timed(*arguments):
        spent.append(best_time(lambda: rescue(*arguments), 1))

    with mock.patch.object(chunk, "rescue", timed):
        seconds = best_time(function, 1)
    return seconds, sum(spent) / seconds


def peer(workload, momenta, rank, T):
    """COLLIER's seconds for an event, once it is seen to compute the same thing."""
    finite, seconds = collier.tensors(workload, momenta[:COLLIER_EVENTS], rank)
    ours = T.packed(rank).finite[:COLLIER_EVENTS]
    gaps = abs(finite[:, -ours.shape[1] :] - ours).max(axis=1) / abs(ours).max(axis=1)
    assert np.median(gaps) < 1e-8, "COLLIER and looptensor disagree"
    return seconds / len(finite)


def compare(name, rank, count):
    workload = WORKLOADS[name]
    momenta = workload.flat(count)
    T = workload.tensor(momenta, rank)
    runs = [  # in turn, so that a change in the machine's speed reaches all three
        (
            with_rescue_share(lambda: workload.tensor(momenta, rank)),
            peer(workload, momenta, rank, T),
            one_at_a_time(workload, momenta[:COLLIER_EVENTS], rank),
        )
        for _ in range(REPEATS)
    ]
    (seconds, share), theirs, alone = map(min, zip(*runs))
    ours = seconds / count
    times = (
        f"{1e6 * x:.3g}" if x < 1e-3 else f"{1e6 * x:.0f}" for x in (theirs, ours, floor(T) / count)
    )
    row(name, rank, f"{theirs / ours:.1f}", *times, f"{share:.0%}", f"{theirs / alone:.1f}")


def one_at_a_time(workload, momenta, rank):
    return best_time(lambda: [workload.tensor(p, rank) for p in momenta], 1) / len(momenta)


def draw_batch_sizes(axes):
    sizes = np.unique(np.logspace(0, 4.5, 10).astype(int))
    for name in ("hexagon-massive", "hexagon-mixed", "hexagon-massless"):
        workload, times = WORKLOADS[name], []
        momenta = workload.flat(sizes[-1])
        for size in sizes:
            batches = [momenta[i : i + size] for i in range(0, COLLIER_EVENTS, size)]
            start = time.perf_counter()
            for batch in batches:
                workload.tensor(batch, 4)
            times.append((time.perf_counter() - start) / sum(map(len, batches)))
        (line,) = axes.loglog(sizes, 1e6 * np.array(times), "o-", label=name)
        theirs = peer(workload, momenta, 4, workload.tensor(momenta[:COLLIER_EVENTS], 4))
        axes.axhline(1e6 * theirs, color=line.get_color(), linestyle="--")
    axes.plot([], [], "k--", label="COLLIER")
    axes.set(xlabel="events in one call", ylabel="microseconds per event", title="Rank 4")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=list(WORKLOADS))
    parser.add_argument("--events", type=int, default=10_000)
    parser.add_argument("--plot", metavar="FILE", help="also plot the time against the batch size")
    options = parser.parse_args()
    collier.build()
    heading(
        f"{options.events} events, microseconds for each; {hardware()}",
        *["workload", "rank", "speed-up", "COLLIER", "looptensor", "floor", "rescue"],
        "speed-up, one at a time",
    )
    for name in options.workloads:
        for rank in (WORKLOADS[name].lines - 2, WORKLOADS[name].lines):
            compare(name, rank, options.events)
    if options.plot:
        save_figure(draw_batch_sizes, options.plot)
