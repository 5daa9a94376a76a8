"""What the benchmarks share: a clock, Markdown tables and figures."""

import platform
import re
import time
from pathlib import Path
from statistics import median


def best_time(function, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turn(first, second, repeats):
    """Medians of the first one's time, and of the second's over it, which drift hardly moves."""
    pairs = [(best_time(first, 1), best_time(second, 1)) for _ in range(repeats)]
    return median(a for a, _ in pairs), median(b / a for a, b in pairs)


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def hardware():
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{name[1] if name else platform.machine()}, Python {platform.python_version()}"


def save_figure(draw, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    draw(axes)
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    figure.savefig(path, dpi=110)
