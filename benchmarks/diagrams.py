"""All orders of the legs, against COLLIER with one cache: python benchmarks/diagrams.py"""

from functools import partial
from itertools import permutations

import collier
import numpy as np
from processes import PROCESSES, square
from report import cpu_time, hardware, heading, median_of_runs, row, stay_on_one_core
from sample import Sample, all_ranks, deviations

import looptensor as lt

#: The events of looptensor, and of COLLIER, whose time for each does not depend on their number.
EVENTS = {"gg>Hgg top": (2048, 100), "gg>HHgg top": (256, 10), "gg>4 jets": (256, 10)}


def invariants(sample, order):
    """Each from the same sum of legs in every order, so that it has the same bits."""
    n, columns = len(order), []
    for k in range(n * (n - 1) // 2):
        inside = {order[(k + j) % n] for j in range(k // n + 1)}
        side = min(sorted(inside), sorted({*order} - inside), key=lambda x: (len(x), x))
        total = square(sample.momenta[:, side].sum(axis=1))
        columns.append(total * 0 + sample.legs2[side[0]] if len(side) == 1 else total)
    return np.column_stack(columns)


def compare(name, count, few):
    sample = PROCESSES[name].sample(count)
    n, first = len(sample.masses2), sample.first(few)
    orders = [(0, *rest) for rest in permutations(range(1, n))]
    loops = [(order, sample.masses2, sample.rank) for order in orders]
    ours = partial(lt.tensors, sample.momenta, loops, legs2=sample.legs2, progress=False)
    in_turn = Sample(first.momenta[:, orders].reshape(-1, n, 4), sample.masses2, None, sample.rank)
    s = np.stack([invariants(first, order) for order in orders], axis=1).reshape(
        few * len(orders), -1
    )
    with collier.session(len(orders)) as run_collier:
        theirs = partial(run_collier, in_turn, s)
        for _ in range(collier.WARM_UP // few):
            theirs()
        last = theirs()[0][len(orders) - 1 :: len(orders)]
        gaps = deviations(last[None], all_ranks(ours()[-1])[:, :few])
        assert np.median(gaps) < 1e-6, "COLLIER and looptensor do not compute the same thing"
        ours(backend="builtin")
        seconds, builtin, default = median_of_runs(
            lambda: theirs()[1] * len(orders),
            lambda: cpu_time(partial(ours, backend="builtin")) / count,
            lambda: cpu_time(ours) / count,
        )
    row(
        name,
        len(orders),
        f"{seconds / builtin:.1f}",
        f"{seconds / default:.1f}",
        f"{1e3 * seconds:.1f}",
    )


if __name__ == "__main__":
    stay_on_one_core()
    heading(
        f"Speed over COLLIER's; {hardware()}",
        "amplitude",
        "loops",
        '`"builtin"`',
        "default",
        "COLLIER, milliseconds",
    )
    for name, counts in EVENTS.items():
        compare(name, *counts)
