"""Identities that hold for every loop, at every order in eps."""

from itertools import combinations

import numpy as np
import pytest
from events import loops, make_loop, vectors, without_line
from hypothesis import given
from hypothesis import strategies as st
from reference import METRIC, chords, deviation, dot, orders

import looptensor as lt

#: Each side is computed to 1e-11, and a contraction may cancel two more digits.
PRECISE, TOLERANCE = {"rtol": 1e-11}, 1e-9


def check_cancellation(loop, v, j):
    """2 k.K_j = c_j - c_0 - K_j^2 + m_j^2 - m_0^2"""
    K, m = chords(loop.momenta)[j], loop.masses2
    T = lt.tensor(*loop, len(v) + 1, **PRECISE)
    terms = [
        -T.contract(2 * K, *v),
        without_line(loop, j, v),
        -without_line(loop, 0, v),
        (m[j] - m[0] - dot(K, K)) * T.contract(*v),
    ]
    size = max(abs(orders(x)).max() for x in [*terms, T.packed(len(v) + 1)])
    assert abs(orders(sum(terms))).max() <= TOLERANCE * size


@given(loops(2, 7), vectors, st.integers(0, 3), st.integers(0, 10))
def test_cancelling_a_propagator(loop, v, rank, j):
    check_cancellation(loop, v[:rank], 1 + j % (len(loop.masses2) - 1))


@pytest.mark.parametrize(
    ("lines", "rank", "kind"),
    [(2, 10, "complex"), (3, 10, "massive"), (4, 8, "mixed"), (5, 8, "massless"), (8, 7, "mixed")],
)
def test_cancelling_a_propagator_at_high_rank(lines, rank, kind):
    v = np.random.default_rng(rank).normal(size=(rank - 1, 4))
    check_cancellation(make_loop(lines, kind, seed=1), v, 1)


def test_ten_lines():
    loop = make_loop(10, "massive", 0)._replace(masses2=np.linspace(1, 2, 10))
    check_cancellation(loop, [], 7)


@given(loops(2), vectors, st.integers(0, 4))
def test_shifting_the_loop_momentum(loop, v, rank):
    T = lt.tensor(*loop, rank, **PRECISE)
    turned = lt.tensor(*(np.roll(x, -1, axis=0) for x in loop), rank, **PRECISE)
    shifted = T.contract_factors(*((a, dot(a, loop.momenta[0])) for a in v[:rank]))
    assert deviation(shifted, turned.contract(*v[:rank])) < TOLERANCE


def lorentz_transformation(numbers):
    total = np.eye(4)
    for (i, j), x in zip(combinations(range(4), 2), numbers):
        step = np.eye(4)
        c, s, t = (
            (np.cos(x), np.sin(x), -np.sin(x)) if i else (np.cosh(x / 4), *[np.sinh(x / 4)] * 2)
        )
        step[np.ix_([i, j], [i, j])] = [[c, s], [t, c]]
        total = step @ total
    assert np.allclose(total.T * METRIC @ total, np.diag(METRIC))
    return total


@given(loops(), vectors)
def test_lorentz_covariance(loop, v):
    L = lorentz_transformation(v.ravel())
    T, moved = (
        lt.tensor(p, loop.masses2, 3, **PRECISE) for p in (loop.momenta, loop.momenta @ L.T)
    )
    expected = np.einsum("ai,bj,ck,oijk->oabc", L, L, L, orders(T[3]))
    assert deviation(moved[3], expected) < TOLERANCE


@given(loops(), st.floats(-20, 20))
def test_scaling(loop, digits):
    x, n = 10**digits, len(loop.masses2)
    T = lt.tensor(*loop, 3, **PRECISE)
    scaled = lt.tensor(loop.momenta * x, loop.masses2 * x**2, 3, mu2=x**2, **PRECISE)
    for r in range(4):
        assert deviation(scaled.packed(r) / x ** (4 - 2 * n + r), T.packed(r)) < TOLERANCE


@given(loops(), st.floats(-30, 30))
def test_dependence_on_mu2(loop, log):
    x, moved = lt.tensor(*loop, 4, mu2=[1, np.exp(log)], **PRECISE).packed(4)
    expected = [x.finite + log * x.pole1 + log**2 / 2 * x.pole2, x.pole1 + log * x.pole2, x.pole2]
    assert deviation(moved, np.array(expected)) < TOLERANCE


@given(loops(), vectors)
def test_contractions_agree_with_the_full_tensor(loop, v):
    T, (a, b, c) = lt.tensor(*loop, 3), v[:3] + 1j * v[3:6]
    low = [x * METRIC for x in (a, b, c)]
    size = abs(orders(T[3])).max() + abs(orders(T[0])).max()
    expected = np.einsum("oijk,i,j,k->o", orders(T[3]), *low)
    assert np.allclose(orders(T.contract(a, b, c)), expected, 1e-12, 1e-12 * size)
    factors = T.contract(a, b) + 3 * T.contract(a) + 2j * T.contract(b) + 6j * T.contract()
    assert np.allclose(
        orders(T.contract_factors((a, 2j), (b, 3))), orders(factors), 1e-12, 1e-12 * size
    )
    polynomial = T.contract_polynomial([[2], [0, 0, 5, 0], np.eye(10)[3]])
    assert deviation(polynomial, 2 * T[0] + 5 * T[1][2] + T[2][0, 3]) < 1e-13
