"""What the benchmarks share: a clock, Markdown tables and figures."""

import os
import platform
import re
import time
from pathlib import Path
from statistics import median

from looptensor._foreign import lib

RUNS = 3


def stay_on_one_core():
    """With the child processes: the cores of a shared machine seldom have the same speed."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def cpu_time(function, clock=time.thread_time):
    """Of this thread, so that idle threads of NumPy's BLAS do not count."""
    start = clock()
    function()
    return clock() - start


def cpu_time_with_avx2(function):
    """With AVX-512 turned off, as on most clusters."""
    lib.lt_limit_instruction_set(lib.LT_AVX2)
    seconds = cpu_time(function)
    lib.lt_limit_instruction_set(lib.LT_AVX512)
    return seconds


def median_of_runs(*measurements):
    """Each run takes them in turn, so that a change in the machine's speed reaches all."""
    runs = [[measure() for measure in measurements] for _ in range(RUNS)]
    return [median(values) for values in zip(*runs)]


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def hardware():
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    vectors = ("SSE2", "FMA", "AVX2", "AVX-512")[lib.lt_limit_instruction_set(lib.LT_AVX512)]
    return (
        f"{name[1] if name else platform.machine()}, {vectors}, Python {platform.python_version()}"
    )


def save_figure(draw, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    draw(axes)
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    figure.savefig(path, dpi=110)
