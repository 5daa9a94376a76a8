"""Products, traces and polarisations of plain arrays; and what an integrand may not be."""

from functools import reduce

import numpy as np
import pytest
from dirac import GAMMA5, slashed
from hypothesis import given
from hypothesis import strategies as st
from reference import METRIC, dot

import looptensor as lt

SEEDS = st.integers(0, 10**6)
P = lt.phase_space(10, [4, 0], 3)


@given(SEEDS, st.integers(1, 7))
def test_traces_against_explicit_matrices(seed, count):
    rng = np.random.default_rng(seed)
    vectors, (m, c) = rng.normal(size=(count, 2, 4, 2)) @ [1, 1j], rng.normal(size=(2, count))
    ours = [lt.slash(v) + x - y * lt.gamma5 for v, x, y in zip(vectors, m, c)]
    explicit = [slashed(v) + x * np.eye(4) - y * GAMMA5 for v, x, y in zip(vectors, m, c)]
    expected = np.trace(reduce(np.matmul, explicit), axis1=1, axis2=2)
    assert lt.trace(reduce(lambda a, b: a @ b, ours)) == pytest.approx(expected, rel=1e-11)
    assert lt.dot(vectors[0], vectors[-1]) == pytest.approx(dot(vectors[0], vectors[-1]))
    assert (lt.trace(1), lt.trace(lt.gamma5)) == (4, 0)


@pytest.mark.parametrize(
    "p",
    [[5, 1, 2, 3], [-5, 1, 2, 3], [5, 0, 0, 3], [5, 0, 0, -3], [2, 0, 0, 0], [5e200, 1e200, 0, 0]],
)
def test_polarisations_are_complete_and_have_their_helicity(p):
    e, p = np.array([lt.polarisation(p, h) for h in (1, 0, -1)]), np.divide(p, p[0])
    assert e.T @ e.conj() == pytest.approx(np.outer(p, p) / dot(p, p) - np.diag(METRIC))
    axis = p[1:] / np.linalg.norm(p[1:]) if p[1:].any() else [0, 0, 1]
    assert 1j * np.cross(axis, e[:, 1:]) == pytest.approx(e[:, 1:] * [[1], [0], [-1]])


def test_spinors_of_an_array_in_float32():
    p = -P[:, 2].astype(np.float32)
    assert np.allclose(lt.ubar(p, 1, 2) @ lt.u(p, 1, 2), 4, rtol=1e-5)


def test_an_outgoing_boson_has_the_conjugate():
    for h in 1, 0, -1:
        assert lt.polarisation(P[:, 2], h) == pytest.approx(lt.polarisation(-P[:, 2], -h).conj())
    with pytest.raises(ValueError, match="h=0 is for a massive boson"):
        lt.polarisation(P[:, 3], 0)


def line(k):
    return lt.propagator(k, 1)


@pytest.mark.parametrize(
    ("integrand", "message"),
    [
        (lambda k, p: lt.propagator(p[0], 1), "does not hold k.*no loop integral"),
        (lambda k, p: lt.propagator(k - k + p[0], 1), "does not hold k"),
        (lambda k, p: lt.propagator([1, 0, 0, 0], 1), "does not hold k"),
        (lambda k, p: lt.propagator(2 * k, 1), "multiple of k"),
        (lambda k, p: lt.propagator(k + P[0, 0], 1), "more than k and legs"),
        (lambda k, p: lt.fermion(k, 1) @ lt.slash(p[0]), "open Dirac chain.*lt.trace"),
        (lambda k, p: k * line(k), "returns a vector"),
        (lambda k, p: lt.dot(k, k), "without a propagator"),
        (lambda k, p: line(k) + 1, "without a propagator"),
        (lambda k, p: 1 / (lt.dot(k, k) - 1), "lt.propagator"),
        (lambda k, p: 1 / line(k), "lt.propagator"),
        (lambda k, p: line(k) / 0, "divides by zero"),
        (lambda k, p: lt.helicity_sum(lambda h: line(k) / (1 + h), [1, -1]), "some combination"),
        (lambda k, p: lt.dot(p[0], p[1]) ** lt.eps * line(k), "eps in its exponent"),
        (lambda k, p: line(k) / lt.dot(p[0] - p[0], p[1]), "divides by zero"),
        (lambda k, p: lt.trace(lt.fermion(k, 1) * lt.slash(k)), "@ for Dirac matrices"),
        (lambda k, p: k * k, r"lt.dot\(a, b\)"),
        (lambda k, p: k**2, r"lt.dot\(q, q\)"),
        (lambda k, p: k + 1, "has shape"),
        (lambda k, p: lt.slash(line(k)), "must be a vector"),
        (lambda k, p: lt.trace(k), "must be a Dirac matrix"),
        (lambda k, p: lt.propagator(k, -1) * line(k) * lt.propagator(k, 7), "m2.*is negative"),
        (lambda k, p: lt.fermion(k, 1 + 1j), "positive imaginary part"),
        (lambda k, p: lt.propagator(k, lt.dot(p[0], p[0])), "m2 must be a number"),
        (lambda k, p: line(k) * np.nan, "NaN or infinite"),
        (lambda k, p: line(k) * np.ones(2), "do not broadcast"),
        (lambda k, p: line(k) * lt.dot(k, k) ** 6, "12 factors of k"),
        (lambda k, p: line(k) ** 18, "17 repetitions"),
        (lambda k, p: np.prod([lt.propagator(k, m) for m in range(11)]), "11 different"),
        (lambda k, p: lt.polarisation(k, 1), "needs an external momentum"),
        (lambda k, p: lt.polarisation(p[0], 2), "h=2"),
        (lambda k, p: lt.dot(k, lt.polarisation(p[3], 0)) * line(k), "massive boson.*event 0"),
        (lambda k, p: [[line(k)], []], "unequal length"),
        (lambda k, p: line(k) * (1 / lt.eps), "cannot hold a pole in eps"),
        (lambda k, p: np.conj(lt.polarisation(p[0], 1)), r"e\(h\)\* is -e\(-h\)"),
        (lambda k, p: np.eye(4) @ lt.fermion(k, 1), "16 events"),
        (lambda k, p: None, "returns None"),
        (3, "must be a function"),
    ],
)
def test_what_is_no_loop_integral(integrand, message):
    with pytest.raises(ValueError, match=message):
        lt.amplitude(integrand, P)


@pytest.mark.parametrize("use", [lambda x: x[0], lambda x: 1 if lt.dot(x, x) > 0 else 0, float])
def test_legs_have_no_values(use):
    with pytest.raises(TypeError, match="no values inside an integrand"):
        lt.amplitude(lambda k, p: use(p[0]) * line(k), P)


@pytest.mark.parametrize(
    ("factor", "value"),
    [
        (lambda k, p, x: x**lt.eps, 1),
        (lambda k, p, x: 0 * x * lt.eps, 0),
        (lambda k, p, x: 9 * lt.propagator(p[0], 0 * x), 1),
        (lambda k, p, x: lt.boson(p[0], *lt.indices(1) * 2, 8, xi=x), -4),
        (lambda k, p, x: lt.boson(p[0], *lt.indices(1) * 2, 8, xi=np.inf * x), -4 + 9 / 8),
    ],
    ids=["power", "zero", "massless line", "Feynman gauge", "unitary gauge"],
)
def test_an_array_that_drops_out_leaves_its_event_axis(factor, value):
    momenta = [[3, 0, 0, 0], [-3, 0, 0, 0]]
    A = lt.amplitude(lambda k, p: factor(k, p, np.ones(3)) * lt.propagator(k, 1), momenta)
    assert A.pole1.tolist() == pytest.approx([value] * 3, rel=1e-14)


def test_the_conjugate_of_a_series_in_eps():
    assert lt.conj(2j + (1 + 3j) * lt.eps) == -2j + (1 - 3j) * lt.eps
