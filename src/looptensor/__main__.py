"""python -m looptensor: recompute the tables of arXiv:0812.2134, and exit with 1 on a mismatch."""

import argparse
import signal
import sys

from ._paper.compare import NOTE, TOLERANCE, compare, load_tables

ORDERS = ("", "  1/eps", "  1/eps^2")


def _main() -> int:
    argparse.ArgumentParser("python -m looptensor", description=__doc__).parse_args()
    agreeing = total = 0
    for title, table in load_tables().items():
        print(f"{title}\n{'':10}{'paper':^34}{'looptensor':^34}deviation")
        for entry in compare(title, table):
            verdict = f"{entry.deviation:.0e}  {entry.remark if entry.agrees else 'MISMATCH'}"
            for order, *values in zip(ORDERS, entry.printed, entry.computed):
                cells = "".join(f"{x.real:15.7e} {x.imag:+.7e} i  " for x in values)
                print(f"{order or entry.name:10}{cells}{'' if order else verdict}".rstrip())
            agreeing, total = agreeing + entry.agrees, total + 1
        print()
    print(f"{NOTE}\n\n{agreeing} of {total} entries agree to {TOLERANCE:g}.")
    return int(agreeing < total)


if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # so that `| head` ends quietly
    sys.exit(_main())
