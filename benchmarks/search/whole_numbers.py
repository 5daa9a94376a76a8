"""Events of whole numbers, which doubles hold exactly, with all their invariants."""

import numpy as np

from looptensor._formulae.algebra.indices import pairs

#: The bits of a spinor's entries. With more, an invariant that is not zero could lie within the
#: rounding of its terms, where it counts as zero.
SPINOR_BITS = 10
WITH_ZEROS = 20
METRIC = np.array([1, -1, -1, -1])


def light_like(spinors):
    a, b, c, d = np.moveaxis(spinors, -1, 0)
    plus, minus = a * a + b * b, c * c + d * d
    return np.stack([plus + minus, 2 * (a * c + b * d), 2 * (a * d - b * c), plus - minus], -1)


def momenta(rng, count, legs, most_bits=SPINOR_BITS):
    """All but the last are light-like. They are soft, collinear and boosted by chance."""
    bits = rng.integers(4, most_bits + 1, (count, legs - 1, 1)).repeat(4, axis=-1)
    if rng.random() < 0.3:  # along the z axis
        bits[..., 2:] = 4
    spinors = rng.integers(-(2**bits), 2**bits)
    spinors[..., 0] |= 1  # so that no leg is zero
    if rng.random() < 0.5:
        i, j = rng.choice(legs - 1, 2, replace=False)
        spinors[:, j] = spinors[:, i] // 3 + rng.integers(1, 4, (count, 4))
    p = light_like(spinors) * rng.choice([1, -1], legs - 1)[:, None]
    p = np.concatenate([p, -p.sum(axis=1, keepdims=True)], axis=1)
    # Each pattern of zeros is traced anew, so only the first few events keep chance zeros.
    is_kept = (invariants(p)[:, legs - 1 :] != 0).all(axis=1) | (np.arange(count) < WITH_ZEROS)
    return p[np.resize(np.flatnonzero(is_kept), count)]


def invariants(p):
    """In the order of `lt.coefficients`, by integer arithmetic."""
    K = np.cumsum(p, axis=1) - p
    return np.stack([(K[:, i] - K[:, j]) ** 2 @ METRIC for i, j in pairs(p.shape[1])], -1)


def masses2(rng, lines):
    light, heavy = 2.0 ** rng.uniform(-4, 20), 2.0 ** rng.uniform(20, 40)
    choices = [[0], [light], [heavy], [0, light], [0, light, heavy * (1 - 0.03j)]]
    return rng.choice(choices[rng.integers(len(choices))], lines)
