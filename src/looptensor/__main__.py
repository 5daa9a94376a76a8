"""python -m looptensor: recompute the tables of arXiv:0812.2134, and exit with 1 on a mismatch."""

import argparse
import signal
import sys

from ._paper.compare import NOTE, TOLERANCE, compare, load_tables

ORDERS = ("", "  1/eps", "  1/eps^2")
BACKENDS = {"auto": "by default", "builtin": 'with backend="builtin"'}


def _main() -> int:
    argparse.ArgumentParser("python -m looptensor", description=__doc__).parse_args()
    agreeing, total = dict.fromkeys(BACKENDS, 0), 0
    for title, table in load_tables().items():
        print(f"{title}\n{'':10}{'paper':^34}{'looptensor':^34}deviation: default, builtin")
        for entries in zip(*(compare(title, table, backend) for backend in BACKENDS)):
            entry, total = entries[0], total + 1
            remark = entry.remark if all(x.agrees for x in entries) else "MISMATCH"
            verdict = "".join(f"{x.deviation:.0e}  " for x in entries) + remark
            for order, *values in zip(ORDERS, entry.printed, entry.computed):
                cells = "".join(f"{x.real:15.7e} {x.imag:+.7e} i  " for x in values)
                print(f"{order or entry.name:10}{cells}{'' if order else verdict}".rstrip())
            for backend, x in zip(BACKENDS, entries):
                agreeing[backend] += x.agrees
        print()
    print(f"{NOTE}\n")
    for backend, count in agreeing.items():
        print(f"{count} of {total} entries agree to {TOLERANCE:g} {BACKENDS[backend]}.")
    return int(min(agreeing.values()) < total)


if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # so that `| head` ends quietly
    sys.exit(_main())
