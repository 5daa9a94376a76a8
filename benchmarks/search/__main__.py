"""python -m search, in benchmarks. It exits with 1 if it finds a silent or understated error."""

import argparse
import sys
from collections import Counter, defaultdict
from functools import partial
from itertools import count
from multiprocessing import get_context

from report import heading, row

from . import CHECKS, examine

COLUMNS = "events", "unjudged", "warned", "silent", "understated"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--events", type=float, default=1e6)
parser.add_argument("--batch", type=int, default=32_768, help="the events of one loop")
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--workers", type=int, default=1, help="the number of processes")
options = parser.parse_args()

totals, largest = defaultdict(Counter), Counter()
with get_context("fork").Pool(options.workers) as pool:
    findings = pool.imap(partial(examine, options.seed, count=options.batch), count())
    for batch, (name, counts, ratio) in enumerate(findings):
        totals[name] += counts
        largest[name] = max(largest[name], ratio)
        if counts["silent"] or counts["understated"]:
            print(f"batch {batch}: {name}, {dict(+counts)}, {ratio:.1f}", file=sys.stderr)
        if sum(x["events"] for x in totals.values()) >= options.events:
            break
heading(f"Seed {options.seed}", "check", *COLUMNS, "largest error over its estimate")
for name in CHECKS:
    row(name, *(f"{totals[name][x]:,}" for x in COLUMNS), f"{largest[name]:.1f}")
sys.exit(any(x["silent"] or x["understated"] for x in totals.values()))
