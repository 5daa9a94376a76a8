"""Seeded arguments of scalar integrals, by the kinds on which the libraries are known to fail.

A case is (s, m): the symmetric matrix of the invariants (K_i - K_j)^2, and the squared masses.
"""

from itertools import permutations

import numpy as np

import looptensor as lt

ELECTRON, MUON, BOTTOM, W, Z, HIGGS, TOP = np.square([0.511e-3, 0.1057, 4.7, 80.4, 91.2, 125, 173])
UNSTABLE = [W - 80.4j * 2.1, Z - 91.2j * 2.5, HIGGS - 125j * 0.004, TOP - 173j * 1.5]
PALETTES = {
    "massive": [W, Z, HIGGS, TOP, TOP, TOP],
    "massless": [0],
    "mixed": [0, 0, 0, TOP, TOP, W, BOTTOM],
    "complex": [*UNSTABLE, UNSTABLE[-1], UNSTABLE[-1]],
    "complex with poles": [0, 0, 0, TOP, *UNSTABLE[:2], UNSTABLE[-1]],
    "electrons": [0, 0, ELECTRON, ELECTRON, ELECTRON, MUON, Z],
}


def pick(rng, options):
    return options[rng.integers(len(options))]


def small(rng, digits=14):
    """Zero, or a small number of either sign."""
    return pick(rng, [0, 1, -1]) * 10 ** rng.uniform(-digits, -2)


def masses(rng, lines, palette=None):
    palette = PALETTES[palette or pick(rng, list(PALETTES))]
    if rng.random() < 0.2:
        return np.full(lines, pick(rng, palette), complex)
    return np.array([pick(rng, palette) for _ in range(lines)], complex)


def from_chords(K):
    d = K[:, None] - K[None]
    return d**2 @ [1.0, -1, -1, -1]


def collision(rng, lines, palette=None):
    """Some lines of a hexagon at 1 TeV, whose legs are light-like or on a neighbour's shell."""
    m = masses(rng, 6, palette)
    legs = np.array([pick(rng, [0, m[j].real, m[j - 5].real]) for j in range(6)])
    if rng.random() < 0.7:  # as at the vertices of a gauge theory
        legs = np.array([abs(m[j] - m[j - 5]) if m[j] * m[j - 5] == 0 else 0 for j in range(6)])
        legs = np.where(m.imag + np.roll(m.imag, -1) != 0, 0, legs)
    order = rng.permutation(6)
    p = np.empty((6, 4))
    p[order] = lt.phase_space(1000, legs[order[2:]], seed=rng)
    a, b = legs[order[:2]]
    energy = (1e6 + a - b) / 2000
    p[order[0]] = energy, 0, 0, np.sqrt(energy**2 - a)
    p[order[1]] = [1000, 0, 0, 0] - p[order[0]]
    s = from_chords(np.cumsum(p, axis=0) - p)
    for j in range(6):
        s[j, j - 5] = s[j - 5, j] = legs[j]
    kept = np.sort(rng.choice(6, lines, replace=False))
    return s[np.ix_(kept, kept)], m[kept]


def put(s, i, j, value):
    s[i, j] = s[j, i] = value


def low_energy(rng, lines):
    """Massless or light legs on a loop that is near or below its thresholds."""
    legs = [pick(rng, [0, 0, 0, Z]) for _ in range(4)]
    p = lt.phase_space(np.sqrt(legs).sum() + 10 ** rng.uniform(1, 2.8), legs, seed=rng)
    order = rng.permutation(6)
    s = from_chords(np.cumsum(p[order], axis=0) - p[order])
    for j in range(6):
        put(s, j, j - 5, [0, 0, *legs][order[j]])
    kept = np.sort(rng.choice(6, lines, replace=False))
    return s[np.ix_(kept, kept)], masses(rng, lines, pick(rng, ["massive", "mixed", "complex"]))


def zero_gram(rng, lines):
    """Chords in a subspace, exactly or nearly."""
    span = rng.integers(-9, 10, (max(1, lines - 2 - (rng.random() < 0.2)), 4)) * [16, 8, 8, 8]
    if rng.random() < 0.3:
        span[0] = 80, 0, 48, 64
    K = rng.integers(-3, 4, (lines, len(span))) @ span
    return from_chords(K + 100 * small(rng, 9) * rng.normal(size=K.shape)), masses(rng, lines)


def zero_momenta(rng, lines):
    """One leg, or all, without momentum or with very little."""
    s, m = collision(rng, lines)
    if rng.random() < 0.4:
        return s * abs(small(rng)), np.where(m == 0, pick(rng, [0, TOP]), m)
    s[0], s[:, 0] = s[1].copy(), s[1].copy()
    s[0, 0] = 0
    put(s, 0, 1, 1e4 * small(rng))
    m[0] = pick(rng, m[:2])
    return s, m


def forward(rng, lines):
    """Elastic scattering at a momentum transfer t near zero, and its vertex."""
    m = masses(rng, 4)
    if rng.random() < 0.7:
        m[2] = m[0]
    a, b = (pick(rng, [0, m[j].real, m[0].real, HIGGS]) for j in (1, 3))
    s = np.zeros((4, 4))
    put(s, 1, [0, 2], a), put(s, 3, [0, 2], b), put(s, 0, 2, -1e5 * abs(small(rng)))
    energy = (np.sqrt(a) + np.sqrt(b) + 10 ** rng.uniform(0, 3)) ** 2
    put(s, 1, 3, pick(rng, [energy, 2 * (a + b) - energy - s[0, 2]]))
    return s[:lines, :lines], m[:lines]


def thresholds(rng, lines):
    """An invariant at or near a threshold or pseudo-threshold."""
    s, m = pick(rng, [collision, free])(rng, lines)
    a, b = np.sqrt(m[:2].real)
    put(s, 0, 1, (a + pick(rng, [b, -b])) ** 2 * (1 + small(rng)))
    return s, m


def symmetric(values):
    return np.triu(values, 1) + np.triu(values, 1).T


def free(rng, lines):
    """Invariants that need not belong to real momenta."""
    m = masses(rng, lines, pick(rng, list(PALETTES)[:-1]))
    s = rng.choice([-1, 1], (lines, lines)) * 10 ** rng.uniform(3, 6, (lines, lines))
    shells = np.where(rng.random(s.shape) < 0.5, 0, m.real)
    return symmetric(np.where(rng.random(s.shape) < 0.25, shells, s)), m


def far_scales(rng, lines):
    """Each argument anywhere within many orders of magnitude."""
    digits = pick(rng, [4, 8, 16, 24])
    m = 10 ** rng.uniform(-digits, 0, lines) * (rng.random(lines) < 0.7)
    if rng.random() < 0.3:
        m = m * (1 - 1j * 10 ** rng.uniform(-digits, 0, lines) * (rng.random(lines) < 0.7))
    s = rng.choice([-1, 1], (lines, lines)) * 10 ** rng.uniform(-digits, 0, (lines, lines))
    shells = np.where(rng.random(s.shape) < 0.5, 0, m.real)
    return symmetric(np.where(rng.random(s.shape) < 0.3, shells, s)), m + 0j


def extreme_units(rng, lines):
    s, m = collision(rng, lines)
    unit = 10 ** rng.uniform(-100, 100)
    return s * unit, m * unit


def small_integers(rng, lines):
    m = rng.choice([0, 1, 1, 2, 4], lines) - 1j * rng.choice([0, 1], lines) * (rng.random() < 0.3)
    return symmetric(rng.choice([-2, -1, 0, 0, 0, 1, 1, 2, 3, 4, 9.0], (lines, lines))), m


def euclidean(rng, lines):
    """All invariants of one sign, as for real or imaginary Euclidean momenta."""
    K = rng.normal(size=(lines, 4)) * 10 ** rng.uniform(1, 3)
    s = ((K[:, None] - K[None]) ** 2).sum(axis=-1) * pick(rng, [1, -1])
    return s, masses(rng, lines, pick(rng, ["massive", "complex", "mixed", "electrons"]))


def photon_mass(rng, lines):
    """A small mass in place of each zero, down to 1e-30 of the squared energy."""
    s, m = collision(rng, lines, pick(rng, ["mixed", "electrons", "complex with poles"]))
    return s, np.where(m == 0, 1e6 * 10 ** rng.uniform(-30, -8), m)


def large_widths(rng, lines):
    """Squared masses of any phase that is allowed."""
    s, m = pick(rng, [free, euclidean])(rng, lines)
    phases = np.pi / 2 * rng.random(lines) * (rng.random(lines) < 0.7)
    return s, np.where(m == 0, 0, 10 ** rng.uniform(3, 6, lines) * np.exp(-1j * phases))


def light_lines(rng, lines):
    """A leg on the shell of a light line, beside lines of any mass and width."""
    s, m = pick(rng, [free, euclidean, large_widths])(rng, lines)
    m = np.where(m == 0, pick(rng, UNSTABLE), m)
    for light in rng.choice(lines, rng.integers(1, 3), replace=False):
        m[light] = 10 ** rng.uniform(-8, 3)
        for other in rng.choice(np.delete(range(lines), light), rng.integers(1, 3)):
            put(s, light, other, m[light].real)
    return s, m


KINDS = {
    **{name: lambda rng, n, name=name: collision(rng, n, name) for name in PALETTES},
    "zero Gram": zero_gram,
    "zero momenta": zero_momenta,
    "forward": forward,
    "thresholds": thresholds,
    "free invariants": free,
    "far scales": far_scales,
    "extreme units": extreme_units,
    "small integers": small_integers,
    "low energy": low_energy,
    "Euclidean": euclidean,
    "photon mass": photon_mass,
    "large widths": large_widths,
    "light lines": light_lines,
}


def arguments(s, m):
    """In LoopTools' order."""
    n = len(m)
    invariants = [s[k % n, (k + k // n + 1) % n] for k in range(n * (n - 1) // 2)]
    return [*map(float, invariants), *map(complex, m)]


def in_every_order(s, m):
    """One row of arguments for each order of the lines."""
    orders = map(list, permutations(range(len(m))))
    return np.array([arguments(s[np.ix_(order, order)], m[order]) for order in orders])
