"""All loops of whole processes, against COLLIER: python benchmarks/whole_processes.py"""

import argparse
from functools import partial

import collier
import numpy as np
from report import (
    cpu_time,
    cpu_time_with_avx2,
    hardware,
    heading,
    median_of_runs,
    row,
    stay_on_one_core,
)
from sample import all_ranks, deviations
from standard_model import (
    ENERGIES,
    MORE_PROCESSES,
    PROCESSES,
    events,
    events_of_varying_energy,
    loops,
)

import looptensor as lt

#: The events of looptensor, and of COLLIER, whose time for each does not depend on their number.
EVENTS, FEW = 1024, 40


def compare(process):
    (momenta, legs2), given = events(process, EVENTS), loops(process)
    varying = events_of_varying_energy(process, EVENTS)

    def ours(p=momenta, backend="auto"):
        return lt.tensors(p, given, legs2=legs2, backend=backend, progress=False)

    def builtin(timer, p=momenta):
        return timer(partial(ours, p, "builtin")) / EVENTS

    with collier.session() as run:
        theirs = partial(run, collier.loops_of(momenta[:FEW], legs2, given))
        for _ in range(collier.WARM_UP // FEW):
            finite, _ = theirs()
        found = [all_ranks(T)[:, :FEW] for T in ours()]
        gaps = [deviations(x[None], T).max(axis=1) for x, T in zip(finite, found)]
        assert np.median(gaps) < 1e-8, "COLLIER and looptensor do not compute the same thing"
        for p in momenta, varying:
            ours(p, "builtin")
        seconds, *times = median_of_runs(
            lambda: theirs()[1],
            partial(builtin, cpu_time_with_avx2),
            partial(builtin, cpu_time),
            partial(builtin, cpu_time, varying),
            lambda: cpu_time(ours) / EVENTS,
        )
    narrow, wide, varied, default = (f"{seconds / x:.1f}" for x in times)
    share = f"{1 - times[1] / times[3]:.0%}"
    row(process, len(given), wide, narrow, varied, default, share, f"{1e6 * seconds:,.0f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("processes", nargs="*", default=[*PROCESSES, *MORE_PROCESSES])
    parser.add_argument("--further", action="store_true", help="all the others instead")
    options = parser.parse_args()
    others = [process for process in ENERGIES if process not in options.processes]
    stay_on_one_core()
    columns = "process", "loops", '`"builtin"`', "with AVX2", "at varying energy", "default"
    columns += "the libraries' share of the default", "COLLIER, microseconds"
    heading(f"Speed over COLLIER's; {hardware()}", *columns)
    for process in others if options.further else options.processes:
        compare(process)
