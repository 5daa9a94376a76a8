"""Time looptensor and COLLIER in one run, on one core: python benchmarks/speed.py"""

import argparse
from functools import partial

import collier
import numpy as np
from processes import PROCESSES
from report import (
    cpu_time,
    cpu_time_with_avx2,
    hardware,
    heading,
    median_of_runs,
    row,
    save_figure,
    stay_on_one_core,
)
from sample import all_ranks, deviations
from workloads import WORKLOADS

import looptensor as lt

#: COLLIER's time for an event does not depend on their number, so it runs on the first of them:
#: this many, or fewer if they take longer than this. The loop in Python takes the same.
COLLIER_EVENTS, COLLIER_SECONDS = 2000, 1.0
#: Each point of the plot takes at least so many.
PLOTTED_EVENTS = 300


def one_at_a_time(few, backend):
    def loop():
        for momenta, masses2 in zip(few.momenta, few.masses2):
            lt.tensor(momenta, masses2, few.rank, legs2=few.legs2, backend=backend)

    return cpu_time(loop) / len(few.momenta)


def compare(name, sample, run_collier):
    few, count = sample.first(collier.WARM_UP), len(sample.momenta)
    (finite,), _ = run_collier(collier.alone(few))
    _, seconds = run_collier(collier.alone(sample.first(20)))
    gaps = deviations(finite[None], all_ranks(few.tensor()))
    few = sample.first(min(COLLIER_EVENTS, int(COLLIER_SECONDS / seconds)))
    assert np.median(gaps[:, 0]) < 1e-6, "COLLIER and looptensor do not compute the same thing"
    rescued = (sample.tensor().method != "double").mean()  # this traces the programs, too
    sample.tensor(backend="builtin")
    theirs, _, *times = median_of_runs(
        lambda: run_collier(collier.alone(few))[1],
        # A virtual machine hands idle memory back to its host, and the first call to want it again
        # pays for that. This one does, so that the order of the next three does not matter.
        lambda: cpu_time(lambda: sample.tensor(backend="builtin")),
        lambda: cpu_time(lambda: sample.tensor(backend="builtin")) / count,
        lambda: cpu_time_with_avx2(lambda: sample.tensor(backend="builtin")) / count,
        lambda: cpu_time(sample.tensor) / count,
        lambda: one_at_a_time(few, "builtin"),
        lambda: one_at_a_time(few, "auto"),
    )
    ratios = (f"{theirs / ours:.1f}" for ours in times)
    row(name, sample.rank, *ratios, f"{1e6 * theirs:.0f}", f"{rescued:.1%}")


def samples(name, count, seed):
    if name in PROCESSES:
        return [PROCESSES[name].sample(count, seed)]
    workload = WORKLOADS[name]
    ranks = workload.lines - 2, workload.lines
    return [workload.sample(workload.flat(count, seed), rank) for rank in ranks]


def in_batches(sample, size):
    starts = range(0, PLOTTED_EVENTS, size)
    parts = [sample._replace(momenta=sample.momenta[i : i + size]) for i in starts]
    return sum(cpu_time(part.tensor) for part in parts) / (size * len(parts))


def draw_batch_sizes(axes):
    sizes = np.unique(np.logspace(0, 4, 9).astype(int))
    for name in "gg>Hgg top", "ee>mumu photon", "gg>4 jets":
        sample = PROCESSES[name].sample(sizes[-1])
        sample.tensor()
        with collier.session() as run:
            on_first = partial(run, collier.alone(sample.first(COLLIER_EVENTS)))
            on_first()
            ours = (partial(in_batches, sample, size) for size in sizes)
            theirs, *times = median_of_runs(lambda f=on_first: f()[1], *ours)
        (line,) = axes.loglog(sizes, 1e6 * np.array(times), "o-", label=name)
        axes.axhline(1e6 * theirs, color=line.get_color(), linestyle="--")
    axes.plot([], [], "k--", label="COLLIER")
    axes.set(xlabel="events in one call", ylabel="microseconds per event", title="By default")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("loops", nargs="*", default=[*PROCESSES, *WORKLOADS])
    parser.add_argument("--events", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", metavar="FILE", help="also plot the time against the batch size")
    options = parser.parse_args()
    collier.install()
    stay_on_one_core()
    heading(
        f"Speed over COLLIER's, {options.events} events; {hardware()}",
        *["loop", "rank", '`"builtin"`', "with AVX2", "default", '`"builtin"`, one at a time'],
        *["default, one at a time", "COLLIER, microseconds", "rescued"],
    )
    for name in options.loops:
        for sample in samples(name, options.events, options.seed):
            with collier.session() as run:
                compare(name, sample, run)
    if options.plot:
        save_figure(draw_batch_sizes, options.plot)
