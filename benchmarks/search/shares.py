"""Loops in which a leg enters in two shares, as the quarks of a meson or collinear partons do.

The integrand has the shares and the masses as users compute them, in floats. With the common
denominator of the shares multiplied in, all invariants are whole numbers.
"""

from math import prod
from typing import NamedTuple

import numpy as np

import looptensor as lt

from . import whole_numbers

#: With these bounds, each invariant is below 2^53.
SPINOR_BITS, LARGEST_DENOMINATOR = 5, 4096
#: A share below 1 over this has too few digits if it is computed as a complement.
SMALL = 16
#: The share a / n of a momentum. The first two take no complement.
SPELLINGS = [
    lambda p, a, n: a / n * p,
    lambda p, a, n: a * p / n,
    lambda p, a, n: p - (1 - a / n) * p,
    lambda p, a, n: p - (n - a) / n * p,
    lambda p, a, n: 0.1 * a * p / (0.1 * n),
]


class Loop(NamedTuple):
    """Line `leg` + 1 lies between the shares `first` / `whole` and the rest of that leg."""

    leg: int
    first: int
    whole: int
    #: Of the lines, in units of the last leg's mass over `whole`.
    masses: list[int]
    spelling: int

    def integrand(self, mass2, k, p):
        """`mass2` is the square of the last leg."""
        chords = [k + sum(p[:j], 0 * k) for j in range(len(p))]
        share = SPELLINGS[self.spelling](p[self.leg], self.first, self.whole)
        chords.insert(self.leg + 1, chords[self.leg] + share)
        masses = (x / self.whole * np.sqrt(mass2) if x else 0 for x in self.masses)
        return prod(lt.propagator(q, m * m) for q, m in zip(chords, masses))

    def exact(self, p, mass2, **options):
        """Its scalar integral from exact invariants, with its error."""
        first, legs = self.first * p[:, self.leg], self.whole * p
        legs[:, self.leg] -= first
        s = whole_numbers.invariants(np.insert(legs, self.leg, first, axis=1))
        C = lt.coefficients(
            s, np.outer(mass2, np.square(self.masses)), 0, mu2=self.whole**2, **options
        )
        return C["0"] * self.whole ** (2 * len(self.masses) - 4), C.error


def last_square(p):
    return p[:, -1] ** 2 @ whole_numbers.METRIC


def loop(rng, count):
    """The momenta, whose last leg is time-like, and a `Loop`."""
    legs, whole = rng.integers(3, 5).item(), int(3 * (LARGEST_DENOMINATOR / 3) ** rng.random())
    leg, least = rng.choice([0, 1, legs - 1, legs - 1]).item(), 1 + whole // SMALL
    is_small = rng.random() < 0.3
    a = int(least ** rng.random()) if is_small else rng.integers(least, whole - least + 1).item()
    spelling = rng.integers(2 if is_small else len(SPELLINGS)).item()
    is_massive = leg == legs - 1
    # Beside a massless leg, masses in proportion to its shares would meet singularities.
    masses = rng.choice([0, 0, whole, *([a, whole - a] if is_massive else [])], legs + 1)
    if is_massive and rng.random() < 0.7:  # a Coulomb threshold, or three shells that touch
        masses[[leg, leg + 1, 0]] = rng.choice([[a, 0, whole - a], [0, a, whole]])
    if is_massive and 0 < masses[0] == whole - masses[leg] < whole:
        # Any threshold but Coulomb's would show the root of the masses' rounding.
        masses[[leg, leg + 1, 0]] = a, 0, whole - a
    p = np.empty((0, legs, 4), int)
    while not len(p):
        p = whole_numbers.momenta(rng, count, legs, SPINOR_BITS)
        p = p[last_square(p) > 0]
    return p, Loop(leg, a, whole, masses.tolist(), spelling)
