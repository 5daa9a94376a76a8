"""Triangles and boxes whose scales lie far apart, or nearly coincide."""

import numpy as np

from looptensor._formulae.algebra.indices import pairs

#: The decades over which the squared masses of a batch spread, and those of the relative widths.
MASS_DECADES, WIDTH_DECADES = [2, 8, 16, 24, 36], [2, 8, 22]
#: The share of equal scales that a batch moves apart, and the decades of their relative distance.
MOVED_SHARES, DISTANCE_DECADES = [0, 0, 0.2, 0.4], [5, 10, 15]


def arguments(rng, count, lines):
    """[event][argument] of one kind. A leg is free, light-like, on its shell or on another; or it
    equals the first invariant that is no leg."""
    decades, width_decades = rng.choice(MASS_DECADES), rng.choice(WIDTH_DECADES)
    moved_share, distance_decades = rng.choice(MOVED_SHARES), rng.choice(DISTANCE_DECADES)

    def mass2():
        return 10 ** -rng.uniform(0, decades if rng.random() < 0.6 else 1, count)

    def signed(lowest, highest):
        return rng.choice([-1, 1], count) * 10 ** rng.uniform(lowest, highest, count)

    def near(x):
        return x * (1 + signed(-distance_decades, -2)) if rng.random() < moved_share else x

    stable = [mass2() for _ in range(rng.integers(1, 4))]
    wide = [m * (1 - 1j * 10 ** -rng.uniform(1.5, width_decades, count)) for m in stable]
    pool = [*stable, *wide, *[np.zeros(count)] * (rng.random() < 0.4)]
    masses2 = np.array([*map(near, rng.choice(pool, lines))])
    shells, channels = [*stable, mass2(), mass2()], [signed(-1.5, 1.5) for _ in range(lines - 2)]

    def leg(pair):
        own_shell, free = masses2[rng.choice(pair)].real, signed(-1.5, 1.5)
        return near(rng.choice([free, np.zeros(count), own_shell, rng.choice(shells), channels[0]]))

    return np.transpose([*map(leg, pairs(lines)[: 2 * lines - 4]), *channels, *masses2])
