"""Scalar integrals of up to four lines over arrays: a library first, more precision if in doubt."""

import math
from itertools import permutations
from typing import Any

import numpy as np

from .._backends.routing import QUADRUPLE, Choice, routes
from .._errors import AccuracyWarning, at_event, warn
from .._foreign import Complexes, Reals, lib
from .._formulae.algebra.indices import pair_places, pairs
from .integrals import DOUBTED, Integrals, from_library
from .nearby import from_nearby

#: What a scalar integral is good to, unless a warning says otherwise.
PROMISED = 1e-8


def in_multiprecision(function: int, arguments: list[Any]) -> tuple[Complexes, float]:
    """One integral, from its invariants, masses and mu2."""
    from .._precise.evaluate import Event, evaluate

    derivative = function == lib.LT_DB0
    *scales, mu2 = arguments
    lines, exponent = 2 if derivative else function, math.frexp(math.sqrt(max(map(abs, scales))))[1]
    scaled = [x * 2.0**-exponent * 2.0**-exponent for x in scales]
    event = Event(
        [(s, 0.0) for s in scaled[:-lines]],
        [complex(m) for m in scaled[-lines:]],
        math.log(mu2) - 2 * exponent * math.log(2),
        derivative=derivative,
    )
    series, error = evaluate(event, 0, [-2 if derivative else 4 - 2 * lines], exponent)
    return series[:, 0], float(error[0])


def _in_standard_order(batch: Integrals, arguments: list[Any]) -> tuple[Any, ...]:
    """The same for every order of an integral's lines."""
    n = 2 if batch.function == lib.LT_DB0 else batch.function
    m, place = arguments[-n - 1 : -1], pair_places(n)
    orders = (
        (*(arguments[place[line[i], line[j]]] for i, j in pairs(n)), *(m[j] for j in line))
        for line in permutations(range(n))
    )
    return *min(orders, key=lambda values: [(x.real, x.imag) for x in values]), arguments[-1]


def _rescue(batch: Integrals) -> tuple[Complexes, Reals]:
    series, error, _ = from_library(batch, QUADRUPLE)
    for side in (1, -1) if batch.function == lib.LT_C0 else ():
        index = np.flatnonzero(error > DOUBTED)
        series[:, index], error[index] = from_nearby(batch.take(index), side)
    known: dict[tuple[Any, ...], tuple[Complexes, float]] = {}  # scans repeat their special points
    for i in np.flatnonzero(error > DOUBTED):
        arguments = _in_standard_order(batch, [x[i % len(x)].item() for x in batch.columns])
        if arguments not in known:
            known[arguments] = in_multiprecision(batch.function, list(arguments))
        series[:, i], error[i] = known[arguments]
    return series, np.maximum(error, np.finfo(float).eps)


def evaluate(
    name: str, batch: Integrals, backend: Choice, shape: tuple[int, ...]
) -> tuple[Complexes, Reals]:
    """A named library keeps its own values; where they are in doubt, their error is measured."""
    series, error, doubted = from_library(batch, routes(backend))
    if not doubted:
        return series, error
    index = np.flatnonzero(error > DOUBTED)
    better, error[index] = _rescue(batch.take(index))
    if backend == "auto":
        series[:, index] = better
    else:
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            off = abs(series[:, index] - better).max(axis=0) / abs(better).max(axis=0)
        error[index] += np.where(np.isnan(off), np.inf, off)
        series[:, np.isinf(error)] = complex("nan+nanj")
    bad = error > PROMISED
    if bad.any():
        cause = "is singular or out of range" if np.isinf(error[bad]).all() else "is inaccurate"
        if backend != "auto" and np.isfinite(better).all():
            cause = f"from backend {backend!r} is wrong (use backend='auto')"
        where = at_event(int(bad.argmax()), shape)
        warn(
            f"{name} {cause} at {bad.sum()} of {batch.size} points{where and ', first' + where}; "
            f"relative error up to {error.max():.1e}, and NaN where that is infinite",
            AccuracyWarning,
        )
    return series, error
