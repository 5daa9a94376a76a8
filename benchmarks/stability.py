"""True errors at rank N, against a high-precision evaluation: python benchmarks/stability.py

The judge is looptensor at rtol=1e-12: double-double or ball arithmetic for nearly every event.
"""

import argparse
import warnings

import collier
import numpy as np
from report import heading, row, save_figure
from workloads import WORKLOADS

import looptensor as lt

RTOL = 1e-8
JUDGE_RTOL = 1e-12
CLOSENESS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6]


def deviations(found, judge):
    """Each event's largest error over the ranks; `found(r)` gives [order][event][component]."""
    worst = 0
    for r in range(judge.rank + 1):
        x, expected = found(r), orders(judge, r)
        gap = abs(x - expected[: len(x)]).max(axis=(0, 2)) / abs(expected).max(axis=(0, 2))
        worst = np.maximum(worst, np.where(np.isnan(gap), np.inf, gap))
    return worst


def orders(T, r):
    x = T.packed(r)
    return np.array([x.finite, x.pole1, x.pole2])


def study(name, label, momenta, workers):
    """Prints a row; returns our errors, COLLIER's in the finite part, and the silent misses."""
    workload = WORKLOADS[name]
    rank = workload.lines
    T = workload.tensor(momenta, rank, workers=workers)
    judge = workload.tensor(momenta, rank, rtol=JUDGE_RTOL, workers=workers)
    assert judge.error.max() <= JUDGE_RTOL
    ours, estimate = deviations(lambda r: orders(T, r), judge), T.error.max(axis=1)
    finite = collier.tensors(workload, momenta, rank)[0]
    ranks = np.split(finite, np.cumsum([T.packed(r).shape[-1] for r in range(rank)]), axis=1)
    theirs = deviations(lambda r: ranks[r][None], judge)
    silent = ((ours > RTOL) & (estimate <= RTOL)).sum()
    row(
        *[name, label, len(momenta), f"{ours.max():.0e}", silent, (estimate > RTOL).sum()],
        (ours > np.maximum(10 * estimate, 1e-11)).sum(),
        *(f"{(T.method == method).mean():.2%}" for method in ("double-double", "multiprecision")),
        (theirs > RTOL).sum(),
    )
    return ours, theirs, silent


def draw(axes, errors):
    for name, values in errors.items():
        values = np.clip(np.sort(values), 1e-16, 1e4)
        shown = np.unique(len(values) - np.geomspace(1, len(values), 400).astype(int))
        axes.loglog(values[shown], 1 - shown / len(values), label=name)
    axes.axvline(RTOL, color="gray", linestyle=":")
    axes.set(xlabel="relative error", ylabel="share of events with a larger error", xlim=(1e-16, 1))
    axes.set_title("The seven flat workloads at rank N")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=list(WORKLOADS))
    parser.add_argument("--events", type=int, default=20_000, help="flat events of each workload")
    parser.add_argument("--corners", type=int, default=20, help="soft and collinear, per decade")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--plot", metavar="FILE")
    options = parser.parse_args()
    warnings.simplefilter("ignore", lt.AccuracyWarning)
    heading(
        f"Errors at rank N; a miss is above {RTOL:g}",
        *["workload", "events", "count", "largest error", "silent misses", "flagged"],
        *["over 10 times the estimate", "double-double", "multiprecision", "COLLIER's misses"],
    )
    flat, corners, rng = [], [], np.random.default_rng(options.seed)
    for name in options.workloads * bool(options.events):
        momenta = WORKLOADS[name].flat(options.events, options.seed)
        flat.append(study(name, "flat", momenta, options.workers))
    for name in options.workloads * bool(options.corners):
        for kind in ("soft", "collinear"):
            momenta = [WORKLOADS[name].corner(kind, x, rng) for x in CLOSENESS * options.corners]
            corners.append(study(name, kind, np.array(momenta), options.workers))
    if options.plot:
        ours, theirs, _ = zip(*flat)
        errors = {
            "looptensor": np.concatenate(ours),
            "COLLIER, finite part": np.concatenate(theirs),
        }
        save_figure(lambda axes: draw(axes, errors), options.plot)
    raise SystemExit(any(silent for *_, silent in flat + corners))
