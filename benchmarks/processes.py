"""Loops of real calculations, with events as an integrator would draw them. Energies are in GeV.

A generator maps (rng, count) to the list of legs, each of shape (count, 4) and incoming.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from sample import Sample

import looptensor as lt

ELECTRON, MUON, BOTTOM, TOP = np.square([0.511e-3, 0.10566, 4.75, 173])
W, Z, HIGGS = np.square([80.4, 91.2, 125])
WIDE_TOP, WIDE_W, WIDE_Z = (
    m - 1j * width * m**0.5 for m, width in [(TOP, 1.4), (W, 2.1), (Z, 2.5)]
)


def log_uniform(rng, low, high, size):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def square(p):
    return p**2 @ [1.0, -1, -1, -1]


def at_rest(energy, count):
    return np.outer(np.broadcast_to(energy, count), [1.0, 0, 0, 0])


def boosted(p, total):
    """From the rest frame of `total`."""
    mass = np.sqrt(square(total))
    energy = (p * total).sum(axis=-1) / mass
    along = (p[..., 0] + energy) / (total[..., 0] + mass)
    return np.concatenate([energy[..., None], p[..., 1:] + along[..., None] * total[..., 1:]], -1)


def with_direction(rng, size, mass2, cos):
    phi, sin = rng.uniform(0, 2 * np.pi, len(cos)), np.sqrt((1 - cos) * (1 + cos))
    space = size * np.array([sin * np.cos(phi), sin * np.sin(phi), cos])
    return np.column_stack([np.sqrt(mass2 + size**2), *space])


def two_body(rng, total, first, second, cos=None):
    """Isotropic, unless the polar angle in the rest frame is given."""
    s = square(total)
    size = np.sqrt(((s - first - second) ** 2 - 4 * first * second) / (4 * s))
    p = with_direction(rng, size, first, rng.uniform(-1, 1, len(s)) if cos is None else cos)
    q = np.column_stack([np.sqrt(second + size**2), -p[:, 1:]])
    return [boosted(p, total), boosted(q, total)]


def collision(rng, total, outgoing, beams=(0, 0)):
    return [*two_body(rng, total, *beams, cos=np.ones(len(total))), *(-p for p in outgoing)]


def breit_wigner(rng, mass2, count):
    """Within ten widths."""
    return mass2.real + mass2.imag * np.tan(np.arctan(10) * rng.uniform(-1, 1, count))


def pair(rng, count, energies, mass2):
    total = at_rest(log_uniform(rng, *energies, count), count)
    return collision(rng, total, two_body(rng, total, mass2, mass2))


def flat(rng, count, energy, outgoing, beams=(0, 0)):
    legs = lt.phase_space(energy, outgoing, count, seed=rng).swapaxes(0, 1)
    return collision(rng, at_rest(energy, count), -legs[2:], beams)


def hadronic(rng, count, outgoing):
    """Transverse momenta fall like 1 / pT^3 from 30 GeV, and the first particle recoils.
    Rapidities are within 3, or 1.2 for a massive particle."""
    masses2, shape = np.array(outgoing)[:, None], (len(outgoing), count)
    transverse = 30 / np.sqrt(rng.uniform(1e-3, 1, shape)) * np.exp(2j * np.pi * rng.random(shape))
    transverse[0] = -transverse[1:].sum(axis=0)
    y = np.where(masses2 > 0, 1.2, 3) * rng.uniform(-1, 1, shape)
    mt = np.sqrt(abs(transverse) ** 2 + masses2)
    out = np.stack([mt * np.cosh(y), transverse.real, transverse.imag, mt * np.sinh(y)], axis=-1)
    beams = [np.outer(out.sum(axis=0) @ n / 2, n) for n in ([1, 0, 0, 1], [1, 0, 0, -1])]
    return [*beams, *-out]


def radiative(rng, count, energy, beams, outgoing, order):
    """a b -> c d photon. The photon has 1e-4 to 0.9 of its largest energy, and an angle of at least
    1e-3 to a beam."""
    total = at_rest(energy, count)
    largest = (energy**2 - np.sqrt(outgoing).sum() ** 2) / (2 * energy)
    cos = rng.choice([1, -1], count) * np.cos(log_uniform(rng, 1e-3, np.pi / 2, count))
    photon = with_direction(rng, largest * log_uniform(rng, 1e-4, 0.9, count), 0, cos)
    legs = collision(rng, total, [*two_body(rng, total - photon, *outgoing), photon], beams)
    return [legs[j] for j in order]


def unresolved(rng, count, jets):
    """Massless jets at 1 TeV. Two of them have 1e-7 to 0.1 of s, and a soft partner is favoured."""
    total, close = at_rest(1000.0, count), 1e6 * log_uniform(rng, 1e-7, 0.1, count)
    others = (jets - 3) * (1000 - np.sqrt(close)) ** 2 * rng.uniform(0.05, 0.95, count)
    parent, rest = two_body(rng, total, close, others)
    out = two_body(rng, parent, 0, 0, cos=1 - 2 * log_uniform(rng, 1e-4, 1, count))
    return collision(rng, total, out + (two_body(rng, rest, 0, 0) if jets == 4 else [rest]))


def resonances(rng, count, energies, mass2, products):
    """Two unstable particles, each of which decays into two."""
    total = at_rest(log_uniform(rng, *energies, count), count)
    parents = two_body(rng, total, *breit_wigner(rng, mass2, (2, count)))
    first, second = (two_body(rng, parent, *products) for parent in parents)
    return collision(rng, total, [*first, *second[::-1]])


def muon_decay(rng, count):
    muon = at_rest(MUON**0.5, count)
    return [muon, *(-p for p in two_body(rng, muon, 0, ELECTRON))]


def heavy_particles(rng, count):
    fermion, scalar = log_uniform(rng, 100, 3000, (2, count)) ** 2
    return np.column_stack([fermion, scalar, scalar])


class Process(NamedTuple):
    generator: Callable
    masses2: list | Callable
    legs2: list
    rank: int

    def sample(self, count, seed=0):
        rng = np.random.default_rng(seed)
        momenta = np.stack(self.generator(rng, count), axis=1)
        masses2 = self.masses2(rng, count) if callable(self.masses2) else np.array(self.masses2)
        return Sample(momenta, masses2, self.legs2, self.rank)


def at_the_lhc(outgoing, mass2, rank):
    legs2 = [0, 0, *outgoing]
    return Process(partial(hadronic, outgoing=outgoing), [mass2] * len(legs2), legs2, rank)


def with_a_photon(**kinematics):
    masses2, legs2 = [0, ELECTRON, ELECTRON, 0, MUON], [ELECTRON, 0, ELECTRON, MUON, MUON]
    return Process(partial(radiative, **kinematics), masses2, legs2, 3)


PROCESSES = {
    "gg>HH box": Process(
        partial(pair, energies=(255, 2000), mass2=HIGGS), [TOP] * 4, [0, 0, HIGGS, HIGGS], 4
    ),
    "gg>Hgg top": at_the_lhc([HIGGS, 0, 0], TOP, 4),
    "gg>Hgg bottom": at_the_lhc([HIGGS, 0, 0], BOTTOM, 4),
    "gg>HHgg top": at_the_lhc([HIGGS, HIGGS, 0, 0], TOP, 6),
    "gg>4 jets": at_the_lhc([0] * 4, 0, 6),
    "gg>WWbb": Process(
        partial(resonances, energies=(380, 1500), mass2=WIDE_TOP, products=(0, W)),
        [0, 0, 0, 0, WIDE_TOP, 0],
        [0, 0, 0, W, W, 0],
        5,
    ),
    "ee>4f": Process(
        partial(resonances, energies=(240, 240), mass2=WIDE_W, products=(0, 0)),
        [WIDE_W, 0, WIDE_W, 0, 0, 0],
        [0] * 6,
        4,
    ),
    "unresolved 3 jets": Process(partial(unresolved, jets=3), [0] * 5, [0] * 5, 5),
    "unresolved 4 jets": Process(partial(unresolved, jets=4), [0] * 6, [0] * 6, 4),
    "unresolved top loop": Process(partial(unresolved, jets=3), [TOP] * 5, [0] * 5, 5),
    "ee>mumu photon": with_a_photon(
        energy=10.58, beams=(ELECTRON, ELECTRON), outgoing=(MUON, MUON), order=(0, 4, 1, 2, 3)
    ),
    "mu e>mu e photon": with_a_photon(
        energy=0.4055, beams=(ELECTRON, MUON), outgoing=(ELECTRON, MUON), order=(0, 4, 2, 3, 1)
    ),
    "mumu>WZW 10 TeV": Process(
        partial(flat, energy=1e4, outgoing=[W, Z, W], beams=(MUON, MUON)),
        [0, MUON, WIDE_Z, WIDE_W, WIDE_W],
        [MUON, MUON, W, Z, W],
        4,
    ),
    "4 photons, low energy": Process(
        partial(pair, energies=(0.01, 1), mass2=0), [1] * 4, [0] * 4, 4
    ),
    "6 photons, low energy": Process(
        partial(flat, energy=0.3, outgoing=[0] * 4), [1] * 6, [0] * 6, 6
    ),
    "mu>e photon scan": Process(muon_decay, heavy_particles, [MUON, 0, ELECTRON], 2),
}
