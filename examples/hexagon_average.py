"""A hexagon averaged over phase space, on two cores: python examples/hexagon_average.py [EVENTS]

Six photons meet on a top-quark loop far below its threshold. There the mean of the scalar hexagon
is known from the expansion in s / m^2.
"""

import sys

import looptensor as lt

ENERGY, MASS2 = 50.0, 173.0**2


def average(events, progress=True):
    """The mean of m^8 F0, and its statistical error."""
    momenta = lt.phase_space(ENERGY, [0] * 4, events, seed=1)
    T = lt.tensor(momenta, [MASS2] * 6, rank=0, rtol=1e-6, workers=2, progress=progress)
    values = T[0].finite.real * MASS2**4
    return values.mean(), values.std() / events**0.5


def expansion():
    """F0 = 3! Int (m^2 - sum x_i x_j s_ij)^-4 to first order, with Int x_i x_j = 1 / 7!.

    The means of the invariants, over s: s12 = 1; s34 = s45 = s56 = 1/6; s23 = s61 = -1/4;
    s345 = s123 = 1/2; s234 = -1/3.
    """
    mean = (1 + 3 / 6 - 2 / 4 + 2 / 2 - 1 / 3) * ENERGY**2
    return 6 * (1 / 120 + 4 * mean / MASS2 / 5040)


if __name__ == "__main__":
    mean, error = average(int(sys.argv[1]) if len(sys.argv) > 1 else 4000)
    print(f"mean of m^8 F0: {mean:.7f} +- {error:.7f}; first order in s / m^2: {expansion():.7f}")
