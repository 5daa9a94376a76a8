"""Random loops for the property tests."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from reference import chords, dot, momenta_of

import looptensor as lt

MASSES = {
    "massive": [1.1, 1.7, 0.6, 2.3, 1.4, 0.9, 1.9, 1.2],
    "massless": [0.0] * 8,
    "mixed": [0, 0, 0, 1.5, 0, 0, 0, 0],
    "complex": [1.3 - 0.1j, 0.8, 1.3 - 0.1j, 2 - 0.3j, 0, 1.1 - 0.05j, 0.7, 1.6],
}


class Loop(NamedTuple):
    momenta: np.ndarray
    masses2: np.ndarray


def make_loop(lines, kind, seed):
    """Light-like legs, but for those on the shell of the one massive line of the mixed kind."""
    outgoing = [1.5 * (kind == "mixed" and j < 2) for j in range(max(lines - 2, 2))]
    momenta = lt.phase_space(6, outgoing, seed=seed)
    if lines < 4:
        momenta = np.array([*momenta[1:lines], -momenta[1:lines].sum(axis=0)])
    return Loop(momenta, np.array(MASSES[kind][:lines]))


def loops(fewest=1, most=6):
    kinds, seeds = st.sampled_from(list(MASSES)), st.integers(0, 10**6)
    return st.builds(make_loop, st.integers(fewest, most), kinds, seeds)


vectors = st.integers(0, 10**6).map(lambda seed: np.random.default_rng(seed).normal(size=(8, 4)))


def without_line(loop, j, vectors):
    """The integral of (k.v_1)..(k.v_r) without line j, in the same loop momentum."""
    K = np.delete(chords(loop.momenta), j, axis=0)
    T = lt.tensor(momenta_of(K), np.delete(loop.masses2, j), len(vectors), rtol=1e-11)
    return T.contract_factors(*((v, -dot(v, K[0])) for v in vectors))
