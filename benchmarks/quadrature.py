"""Gauss quadrature over Feynman parameters: a judge that shares nothing with the library.

It converges fast where F = x.Y.x / 2 keeps away from zero: massive lines far below thresholds.
"""

from itertools import product
from math import gamma

import numpy as np


def simplex(lines, points):
    """Nodes x[node][line] with sum 1, and their weights."""
    if lines == 1:
        return np.ones((1, 1)), np.ones(1)
    u, w = np.polynomial.legendre.leggauss(points)
    nodes = np.array(list(product((u + 1) / 2, repeat=lines - 1)))
    weights = np.prod(list(product(w / 2, repeat=lines - 1)), axis=1)
    left = np.cumprod(np.column_stack([np.ones(len(nodes)), 1 - nodes]), axis=1)
    x = left * np.column_stack([nodes, np.ones(len(nodes))])
    return x, weights * left[:, :-1].prod(axis=1)


def feynman(s, m, points, shift=0, numerator=lambda x: 1):
    """The finite part at mu = 1, in 4 + 2 shift dimensions; s is the matrix of invariants."""
    n, m = len(m), np.asarray(m, complex)
    x, weights = simplex(n, points)
    F = np.einsum("ki,ij,kj->k", x, m[:, None] + m - s, x) / 2
    p = 2 + shift - n
    if p < 0:
        integrand = gamma(-p) * F**p
    else:
        integrand = (-F) ** p / gamma(p + 1) * (sum(1 / k for k in range(1, p + 1)) - np.log(F))
    return (-1) ** n * (weights * integrand * numerator(x)).sum()
