"""Events that are on their shells and in balance to far more digits than doubles have.

They share no code with the library's projection, so they show what that loses of the input.
"""

import mpmath
import numpy as np

import looptensor as lt
from looptensor._formulae.algebra.indices import pairs

from .whole_numbers import METRIC

#: Enough for an invariant that cancels to the square of the rounding of doubles.
DIGITS = 70
#: An invariant this small, beside the momenta, is what those digits leave of zero.
VANISHING = 1e-60
#: Each step doubles the digits, from the six or more that a soft leg starts with.
STEPS = 5

_long = np.vectorize(mpmath.mpf, otypes=[object])


@mpmath.workdps(DIGITS)
def nearest(momenta, legs2):
    """Of one event, by Newton's method. Each component is as free as it is large."""
    p, freedom, legs = _long(momenta), _long(abs(momenta)), len(momenta)
    for _ in range(STEPS):
        gaps = [*p.sum(axis=0), *(p * p @ METRIC - legs2)]
        slopes = [
            *np.eye(4)[:, None].repeat(legs, axis=1),
            *np.eye(legs)[..., None] * 2 * METRIC * p,
        ]
        rows = [(row, gap) for x, gap in zip(slopes, gaps) if (row := (x * freedom).ravel()).any()]
        J, gaps = map(np.array, zip(*rows))
        sizes = abs(J).max(axis=1)  # or the row of a very soft leg would count as zero
        J, gaps = J / sizes[:, None], gaps / sizes
        multipliers = mpmath.lu_solve(mpmath.matrix(J @ J.T), mpmath.matrix(gaps))
        p = p - freedom * ([*multipliers] @ J).reshape(p.shape)
    return p


def scalar(momenta, masses2, legs2):
    """[order] of one such event, from its invariants. The first two legs may meet at one vertex."""
    lines, merged = len(masses2), len(momenta) - len(masses2)
    with mpmath.workdps(DIGITS):
        K = np.delete(np.cumsum(momenta, axis=0) - momenta, [1] * merged, axis=0)
        s = [(K[i] - K[j]) ** 2 @ METRIC for i, j in pairs(lines)]
        s = [mpmath.chop(x, VANISHING * abs(K).max() ** 2) for x in s]
    s[merged:lines] = legs2[2 * merged :]
    x = lt.coefficients(s, masses2, 0)["0"]
    return np.array([x.finite, x.pole1, x.pole2], complex)
