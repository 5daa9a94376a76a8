"""Triangles and boxes whose masses and widths lie far below their invariants."""

import numpy as np

from looptensor._formulae.algebra.indices import pairs

#: The decades over which the squared masses of a batch spread, and those of the relative widths.
MASS_DECADES, WIDTH_DECADES = [2, 8, 16, 24, 36], [2, 8, 22]


def arguments(rng, count, lines):
    """[event][argument] of one kind. A leg is free, light-like, on its shell or on another."""
    decades, width_decades = rng.choice(MASS_DECADES), rng.choice(WIDTH_DECADES)

    def mass2():
        return 10 ** -rng.uniform(0, decades if rng.random() < 0.6 else 1, count)

    def free():
        return rng.choice([-1, 1], count) * 10 ** rng.uniform(-1.5, 1.5, count)

    stable = [mass2() for _ in range(rng.integers(1, 4))]
    wide = [m * (1 - 1j * 10 ** -rng.uniform(1.5, width_decades, count)) for m in stable]
    masses2 = rng.choice([*stable, *wide, *[np.zeros(count)] * (rng.random() < 0.4)], lines)
    shells = [*stable, mass2(), mass2()]
    legs = [
        rng.choice([free(), np.zeros(count), masses2[rng.choice(pair)].real, rng.choice(shells)])
        for pair in pairs(lines)[: 2 * lines - 4]
    ]
    return np.transpose([*legs, *(free() for _ in range(lines - 2)), *masses2])
