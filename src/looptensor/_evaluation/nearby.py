"""Triangles at a vanishing Gram determinant, extrapolated from three points nearby.

This is far cheaper than ball arithmetic, and suffices for a scalar integral by itself.
"""

import numpy as np

from .._backends.routing import QUADRUPLE
from .._foreign import Complexes, Reals
from .._formulae.algebra.indices import pairs
from .integrals import Integrals, from_library

#: The step, against the smallest scale. Its square is the error.
STEP = 2.0**-23
#: The invariants of some real momenta, so that zero momenta move to where the libraries work.
DIRECTION = (0.11, 0.23, 0.97)
#: At a threshold the error is up to this many times the second difference.
CURVATURE_FACTOR = 10


def from_nearby(batch: Integrals, side: int) -> tuple[Complexes, Reals]:
    """The series and their errors, from the points on one `side`, +1 or -1."""
    scales = [np.broadcast_to(x, batch.size) for x in batch.columns[:-1]]
    s, m = scales[:3], scales[3:]
    Y = [m[i] + m[j] - x for (i, j), x in zip(pairs(3), s)]
    sizes = abs(np.array([*m, *Y, *np.imag(m)]))
    step = side * STEP * np.where(sizes > 0, sizes, sizes.max(axis=0)).min(axis=0)
    # What decides a pole stays where it is.
    free = [(y != 0) | ((m[i] != 0) & (m[j] != 0)) for (i, j), y in zip(pairs(3), Y)]
    found = []
    with np.errstate(all="ignore"):
        for k in (1, 2, 3):
            moved = [x + k * step * d * is_free for x, d, is_free in zip(s, DIRECTION, free)]
            columns = [*moved, *batch.columns[3:]]
            found.append(from_library(batch._replace(columns=columns), QUADRUPLE)[:2])
        (a, b, c), errors = zip(*found)
        curvature = abs(a - 2 * b + c).max(axis=0) / abs(a).max(axis=0)
        error = CURVATURE_FACTOR * curvature + 2 * sum(errors)
        return 2 * a - b, np.where(np.isnan(error), np.inf, error)
