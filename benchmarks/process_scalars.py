"""The triangles and boxes of Standard Model processes that doubles do not serve.

    python benchmarks/process_scalars.py

One that misses in most of its events needs a formula with less cancellation.
"""

import argparse

import numpy as np
from collier import loops_of
from internals import on_rung
from report import heading, row
from standard_model import ENERGIES, events, scalars

EVENTS = 200
#: The reduction loses at least one more digit, so a scalar with this error misses the default rtol.
TOO_LARGE = 1e-9
#: Any kind has such errors beside a zero of a determinant, but in fewer of its events than this.
TOO_OFTEN = 0.05


def misses(process, factor):
    """For each scalar integral: its arguments in the first event, and how often it misses."""
    for _, s, masses2, _ in loops_of(*events(process, EVENTS, factor=factor), scalars(process)):
        name = "C0" if masses2.shape[1] == 3 else "D0"
        _, error = on_rung(name, [*s.T, *masses2.T, 1.0], "builtin")
        arguments = ", ".join(f"{np.real_if_close(x):.6g}" for x in (*s[0], *masses2[0]))
        yield f"{name}({arguments})", 1 - np.mean(error <= TOO_LARGE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--factor", type=float, default=1, help="on the energy of each process")
    factor = parser.parse_args().factor
    heading(f"Errors above {TOO_LARGE:g} in doubles", "process", "integral", "share of the events")
    shares = []
    for process in ENERGIES:
        for integral, share in misses(process, factor):
            shares.append(share)
            if share > TOO_OFTEN:
                row(process, integral, f"{share:.0%}")
    row(f"all {len(ENERGIES)}", f"all {len(shares):,}", f"{np.mean(shares):.4%}")
