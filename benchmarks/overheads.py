"""What looptensor adds to the arithmetic: python benchmarks/overheads.py [PART ..]"""

import argparse
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from report import best_time, hardware, heading, in_turn, row
from workloads import TOP, WORKLOADS

import looptensor as lt
from looptensor._backends.routing import LIBRARIES
from looptensor._foreign import lib, pointer

#: Runs in turn behind each ratio. On a shared machine, one pair can be off by a third.
PAIRS = 25


def _in_fresh_process(code):
    child = [sys.executable, "-c", code]
    output = subprocess.run(child, cwd=Path(__file__).parent, capture_output=True, check=True)
    return [float(x) for x in output.stdout.split()]


def start_up():
    heading("Start-up, in seconds", "workload", "import", "first rank 4", "first rank 6")
    for name in (name for name in WORKLOADS if "hexagon" in name):
        runs = [
            _in_fresh_process(
                "from time import perf_counter as now\n"
                "start = now(); import looptensor; print(now() - start)\n"
                f"from workloads import WORKLOADS; w = WORKLOADS[{name!r}]; p = w.flat(None)\n"
                "for rank in 4, 6: start = now(); w.tensor(p, rank); print(now() - start)"
            )
            for _ in range(3)
        ]
        row(name, *(f"{x:.2f}" for x in np.min(runs, axis=0)))


def _scalar_ratio(name, legs, masses, backend, library):
    """The bare library's seconds for one integral, and our time over it."""
    count = len(legs[0] if legs else masses[0])
    rows = np.zeros((count, 14))
    rows[:, : len(legs)] = np.reshape(legs, (-1, count)).T
    for j, m in enumerate(masses):
        rows[:, 6:].view(complex)[:, j] = m
    call = getattr(lib, f"LT_{name}"), LIBRARIES[library], np.iscomplexobj(masses[0]), count

    def bare():
        lib.lt_bare_scalars(*call, pointer(rows), pointer(np.empty((count, 3), complex)))

    ours = partial(getattr(lt, name), *legs, *masses, backend=backend)
    seconds, ratio = in_turn(bare, ours, repeats=PAIRS)
    return seconds / count, ratio


def scalars(count=50_000):
    named = "looptools", "oneloop"
    heading("Scalars over arrays", "integral", "masses", "bare library, ns", "auto", *named)
    workload = WORKLOADS["hexagon-mixed"]
    s = lt.invariants(workload.flat(count), workload.legs2).T.copy()
    integrals = {  # of a hexagon's lines 1 and 3; 1, 3 and 5; 1, 3, 4 and 5
        "A0": (1, []),
        "B0": (2, [s[7]]),
        "DB0": (2, [s[7]]),
        "C0": (3, [s[7], s[9], s[11]]),
        "D0": (4, [s[7], s[3], s[4], s[11], s[13], s[9]]),
    }
    heavy = TOP * np.random.default_rng(0).uniform(0.5, 1, count)
    masses = {"massive": [heavy] * 4, "massless": [0] * 4, "mixed": [0, TOP, 0, 0]}
    masses["complex"] = [heavy * (1 - 0.01j)] * 4
    warnings.simplefilter("ignore", lt.AccuracyWarning)  # a named library can be wrong
    for name, (lines, legs) in integrals.items():
        for kind, m in masses.items():
            if lines == 1 and kind in ("massless", "mixed"):
                continue
            # The library that "auto" calls; OneLOop where it has a closed form.
            usual = "looptools" if kind in ("massive", "complex") and lines > 2 else "oneloop"
            pairs = [("auto", usual), *zip(named, named)]
            times, ratios = zip(*(_scalar_ratio(name, legs, m[:lines], *pair) for pair in pairs))
            row(name, kind, f"{times[0] * 1e9:.0f}", *(f"{x:.2f}" for x in ratios))


def memory():
    heading(
        "Mixed hexagons at rank 4",
        *["events", "microseconds for each", "result, MiB", "peak memory added, MiB"],
    )
    for count in (10**4, 10**5, 10**6):
        seconds, result, peak = _in_fresh_process(
            "import time, numpy as np; from workloads import WORKLOADS\n"
            "kib = lambda x: int(open('/proc/self/status').read().split(x)[1].split()[1])\n"
            "w = WORKLOADS['hexagon-mixed']\n"
            f"p = np.concatenate([w.flat(10**4, seed) for seed in range({count // 10**4})])\n"
            "w.tensor(p[:10], 4); before = kib('VmRSS'); start = time.perf_counter()\n"
            "T = w.tensor(p, 4)\n"
            "print(time.perf_counter() - start, T._output.series.nbytes, kib('VmHWM') - before)"
        )
        row(count, f"{seconds / count * 1e6:.1f}", f"{result / 2**20:.0f}", f"{peak / 2**10:.0f}")


def workers(seconds=4):
    """Each batch takes one worker about this long."""
    heading("Two workers against one, at rank N - 2", "workload", "events", "speed-up")
    for name, workload in WORKLOADS.items():
        tensor = partial(workload.tensor, rank=workload.lines - 2)
        trial = workload.flat(2000)
        count = int(round(seconds / best_time(partial(tensor, trial)) * len(trial), -4))
        momenta = workload.flat(count)
        one, two = (partial(tensor, momenta, workers=n) for n in (1, 2))
        row(name, count, f"{in_turn(two, one, repeats=PAIRS)[1]:.2f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start_up, scalars, memory, workers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    print(hardware())
    for part in parser.parse_args().parts:
        parts[part]()
