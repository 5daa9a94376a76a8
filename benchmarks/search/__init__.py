"""A search for wrong values and understated errors in the corners of phase space."""

import time
import warnings
from collections import Counter

import numpy as np

import looptensor as lt

from .checks import CHECKS, UNJUDGED, WRONG

#: An error is understated if the true one is this many times as large.
UNDERSTATED = 30
#: A batch goes in growing slices, and ends early once it has taken so many CPU seconds: where
#: events need balls, each takes about one.
SECONDS = 0.7
FIRST_SLICE, GROWTH = 8, 4
ORDER = [name for name, (_, share) in CHECKS.items() for _ in range(share)]


def _counts(compare, momenta):
    """And the largest true error over its estimate."""
    with warnings.catch_warnings(record=True) as seen, np.errstate(all="ignore"):
        warnings.simplefilter("always")
        off, error, doubt = compare(momenta)
        is_judged = doubt < UNJUDGED
        is_warned = (error > WRONG) & any(x.category is lt.AccuracyWarning for x in seen)
        ratio = np.where(is_judged & (error < 1), off / (error + doubt), 0)
    found = {
        "unjudged": ~is_judged,
        "warned": is_warned & is_judged,
        "silent": is_judged & ~is_warned & (off > WRONG),
        "understated": ratio > UNDERSTATED,
    }
    counts = {key: x.any(axis=1).sum().item() for key, x in found.items()}
    return Counter(counts, events=len(off)), ratio.max().item()


def examine(seed, batch, count):
    """The name of that batch's check, its counts, and its largest true error over the estimate."""
    name, totals, largest = ORDER[batch % len(ORDER)], Counter(), 0
    momenta, compare = CHECKS[name][0](np.random.default_rng([seed, batch]), count)
    first, stop, start = 0, FIRST_SLICE, None
    while first < len(momenta) and not (start and time.process_time() > start + SECONDS):
        counts, ratio = _counts(compare, momenta[first:stop])
        totals, largest = totals + counts, max(largest, ratio)
        first, stop = stop, stop * GROWTH
        start = start or time.process_time()  # the first slice traces the programs
    return name, totals, largest
