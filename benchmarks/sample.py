"""Events of one loop, with all that it takes to compute them."""

from math import comb
from typing import NamedTuple

import numpy as np

import looptensor as lt


class Sample(NamedTuple):
    momenta: np.ndarray
    masses2: np.ndarray  #: of the lines, for all events or for each
    legs2: list
    rank: int

    @property
    def masses2_of_events(self):
        return np.broadcast_to(self.masses2, self.momenta.shape[:2])

    def first(self, count):
        return self._replace(momenta=self.momenta[:count], masses2=self.masses2_of_events[:count])

    def tensor(self, **options):
        arguments = self.momenta, self.masses2, self.rank
        return lt.tensor(*arguments, legs2=self.legs2, progress=False, **options)


def all_ranks(T):
    """series[order][event][component], with the ranks one after the other."""
    ranks = [T.packed(r) for r in range(T.rank + 1)]
    return np.concatenate([[x.finite, x.pole1, x.pole2] for x in ranks], axis=-1)


def deviations(found, expected):
    """[event][rank]: the largest gap in the orders found, over the largest expected entry."""
    starts = [comb(r + 3, 4) for r in range(11) if comb(r + 3, 4) < expected.shape[-1]]
    gap, size = (
        np.maximum.reduceat(abs(x).max(axis=0), starts, axis=-1)
        for x in (found - expected[: len(found)], expected)
    )
    return np.nan_to_num(gap / size, nan=np.inf)
