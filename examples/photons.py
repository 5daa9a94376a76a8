"""Photons of equal helicity through a massless scalar loop: python examples/photons.py

With one reference vector, all polarisations are orthogonal, so only diagrams with a vertex for each
photon are left. Their numerator is the product of e_j.(k + K_j). For four photons the sum has a
constant modulus; for six it vanishes.
"""

from itertools import permutations

import numpy as np

import looptensor as lt

METRIC = np.array([1, -1, -1, -1])
SIGMA = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def polarisations(momenta, reference=(0.6 + 0.3j, 1)):
    """e = <r|sigma|p] / (sqrt(2) <r p>), from the spinors of p.sigma = |p> [p|."""
    r, found = np.array(reference), []
    for matrix in np.einsum("jm,mab->jab", momenta, SIGMA):
        k = abs(matrix.diagonal()).argmax()
        angle, square = np.array([matrix[:, k], matrix[k]]) / np.sqrt(matrix[k, k])
        found.append(square @ SIGMA @ r / (np.sqrt(2) * (r[0] * angle[1] - r[1] * angle[0])))
    return np.array(found)


def diagrams(momenta):
    """One for each cyclic order of the photons, all in one call."""
    n = len(momenta)
    orders = [(0, *rest) for rest in permutations(range(1, n))]
    p, e = momenta[orders, :], polarisations(momenta)[orders, :]
    offsets = (e * p.cumsum(axis=1)) @ METRIC
    T = lt.tensor(p, np.zeros(n), rank=n, rtol=1e-13)
    return T.contract_factors(*((e[:, j], offsets[:, j]) for j in range(n)))


if __name__ == "__main__":
    for seed in range(3):
        four = diagrams(lt.phase_space(1, [0, 0], seed=seed)).sum()
        print(f"four photons: modulus {abs(four.finite):.10f}, pole {abs(four.pole1):.0e}")
    six = diagrams(lt.phase_space(1, [0] * 4))
    total = six.sum()
    left = abs(np.array([total.finite, total.pole1, total.pole2])).max() / abs(six.finite).max()
    print(f"six photons: {len(six)} hexagons cancel to {left:.0e} of the largest")
