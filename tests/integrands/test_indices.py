"""Indices, spinors and eps: the algebra in d dimensions, and what is refused."""

from fractions import Fraction
from functools import reduce
from itertools import product
from math import prod
from operator import matmul

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import METRIC, deviation, dot

import looptensor as lt

SEEDS = st.integers(0, 10**6)
P = lt.phase_space(10, [4, 0], 3)
#: Massless legs and lines, for a double pole that shows the orders eps and eps^2 of a numerator.
TRIANGLE = [[3, 0, 0, 3], [3, 0, 0, -3], [-6, 0, 0, 0]]
D = 4 - 2 * lt.eps

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
WEYL = np.array(
    [np.kron([[0, 1], [1, 0]], np.eye(2)), *(np.kron([[0, 1], [-1, 0]], x) for x in PAULI)]
)


def lines(k, p):
    return prod(lt.propagator(q, 0) for q in (k, k + p[0], k - p[1]))


def assert_same_integrals(pair, **options):
    A = lt.amplitude(lambda k, p: [x * lines(k, p) for x in pair(k, p)], TRIANGLE, **options)
    assert A[0].pole1 or A[0].finite
    assert deviation(A[0], A[1]) < 1e-10


@pytest.mark.parametrize(
    ("p", "m"),
    [([5, 1, 2, 3], 11**0.5), ([5, 0, 0, -3], 4), ([2, 0, 0, 0], 2), ([3, 1, -2, -2], 0)],
)
def test_spinors_are_complete_and_have_their_helicity(p, m):
    slashed = np.tensordot(np.multiply(p, METRIC), WEYL, 1)
    axis = np.divide(p[1:], np.linalg.norm(p[1:])) if any(p[1:]) else [0, 0, 1]
    spin = np.kron(np.eye(2), np.tensordot(axis, PAULI, 1))
    for column, row, sign in (lt.u, lt.ubar, 1), (lt.v, lt.vbar, -1):
        states = {h: np.asarray(column(p, h, m)) for h in (1, -1)}
        bars = {h: np.asarray(row(p, h, m)) for h in states}
        total = sum(np.outer(states[h], bars[h]) for h in states)
        assert total == pytest.approx(slashed + sign * m * np.eye(4))
        for h, x in states.items():
            assert spin @ x == pytest.approx(sign * h * x)
            assert bars[h] == pytest.approx(x.conj() @ WEYL[0])
            assert row(p, h, m) @ column(p, h, m) == pytest.approx(2 * sign * m)


def test_a_light_spinor_keeps_the_digits_of_its_small_components():
    m, angle = 1e-9, 1e-10
    small, _, large, _ = np.asarray(lt.u([1, angle, 0, -1], 1, m))
    assert [small, large] == pytest.approx([m * angle / 8**0.5, angle / 2**0.5], rel=1e-14, abs=0)


@settings(max_examples=10)
@given(SEEDS)
def test_a_squared_chain_is_a_trace(seed):
    momenta = lt.phase_space(10, [4, 9], 2, seed=seed)

    def both(p):
        vertex = lt.slash(p[0]) @ (0.3 - lt.gamma5)

        def square(h):
            chain = lt.ubar(-p[2], h[0], 2) @ vertex @ lt.v(-p[3], -h[1], 3)
            return chain * lt.conj(chain)

        summed = lt.helicity_sum(square, product([1, -1], repeat=2))
        return summed, lt.trace((2 - lt.slash(p[2])) @ vertex @ (-lt.slash(p[3]) - 3) @ vertex)

    values = lt.tree(both, momenta)
    assert values[:, 0] == pytest.approx(values[:, 1], rel=1e-12)


def test_the_spinors_of_legs_are_those_of_the_arrays():
    def chain(p, h):
        return lt.ubar(-p[2], h, 2) @ lt.slash([1, 2, 3j, 4]) @ lt.u(p[1], -1)

    traced = lt.tree(lambda p: [chain(p, h) for h in (1, -1)], P)
    assert pytest.approx(np.array([chain(P.swapaxes(0, 1), h) for h in (1, -1)])) == traced.T


def test_a_helicity_is_a_scalar_too():
    def chirality(p):
        return lt.helicity_sum(
            lambda h: lt.ubar(p[0], h) @ lt.slash(p[1]) @ (2 + h * lt.gamma5) @ lt.u(p[0], h),
            [1, -1],
        )

    assert lt.tree(chirality, P) == pytest.approx(12 * dot(P[:, 0], P[:, 1]))
    assert lt.helicity_sum(lambda h: 1 + h[0] * h[1], [[1, 1, 0], [1, -1, 0], [1, 1, 1]]) == 4
    assert lt.helicity_sum(lambda h: 5, [1, 0, -1]) == 15


@pytest.mark.parametrize(("scheme", "d"), [("HV", D), ("FDH", 4)])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_contractions_of_dirac_matrices(count, scheme, d):
    def pair(k, p):
        (mu,), vectors = lt.indices(1), [k + p[2], k + [1, 2, 0, 1], 2 * k - p[0]][:count]  # noqa: RUF005
        matrices = [lt.slash(x) for x in vectors]
        chain, last = reduce(matmul, matrices), lt.slash(k + [0, 1, 1, 3]) if count % 2 else 1  # noqa: RUF005
        closed = [
            lambda: (2 - d) * chain,
            lambda: 4 * lt.dot(*vectors) + (d - 4) * chain,
            lambda: -2 * reduce(matmul, matrices[::-1]) + (4 - d) * chain,
        ][count - 1]()
        return [lt.trace(x @ last) for x in (lt.gamma(mu) @ chain @ lt.gamma(mu), closed)]

    assert_same_integrals(pair, scheme=scheme)


def test_higher_powers_of_the_dimension():
    def traces(k, p):
        a, b, c, d = indices = lt.indices(4)
        g = lt.metric
        explicit = 4 * (g(a, b) * g(c, d) - g(a, c) * g(b, d) + g(a, d) * g(b, c))
        return lt.trace(reduce(matmul, map(lt.gamma, indices))) * explicit, 16 * D * (3 * D - 2)

    assert_same_integrals(traces)
    mu, nu = lt.indices(2)
    assert_same_integrals(
        lambda k, p: (1 / (lt.metric(mu, nu) * lt.metric(mu, nu) - 1), 1 / (D - 1))
    )


def test_two_open_lines_share_the_other_dimensions():
    """gamma^mu gamma^nu on both of them is its symmetric part, d, plus one of four dimensions."""

    def pair(k, p):
        mu, nu = lt.indices(2)

        def line(a, b):
            return lt.vbar(p[1], 1) @ lt.slash(a) @ lt.slash(b) @ lt.u(p[0], 1)

        one = lt.vbar(p[1], 1) @ lt.u(p[0], 1)
        axes = [(x, g) for x, g in zip(np.eye(4), METRIC)]
        in_four = sum(g * h * line(a, b) ** 2 for (a, g), (b, h) in product(axes, axes))
        return line(mu, nu) * line(mu, nu), in_four + (D - 4) * one**2

    assert_same_integrals(pair)


@given(SEEDS)
def test_levi_civita_is_the_determinant_and_the_trace_with_gamma5(seed):
    vectors = np.random.default_rng(seed).normal(size=(4, 4, 2)) @ [1, 1j]
    trace = lt.trace(reduce(matmul, map(lt.slash, vectors), lt.gamma5))
    assert lt.levi_civita(*vectors) == pytest.approx(-np.linalg.det(vectors))
    assert trace == pytest.approx(-4j * lt.levi_civita(*vectors))


def test_levi_civita_has_four_dimensions():
    indices = lt.indices(4)
    assert_same_integrals(lambda k, p: (lt.levi_civita(*indices) * lt.levi_civita(*indices), -24))


def test_the_conjugate_of_a_vector_with_a_free_index():
    (mu,), v = lt.indices(1), np.array([1, 2j, 3 - 1j, 0.5])
    found = lt.tree(lambda p: lt.conj(lt.dot(v, mu) + 1j * p[2][mu]) * p[3][mu], P)
    assert found == pytest.approx(dot(v.conj() - 1j * P[:, 2], P[:, 3]))


def test_lines_outside_the_loop():
    def function(p):
        mu, nu = lt.indices(2)
        q = p[0] + p[1]
        gauges = [lt.boson(q, mu, nu, 3 - 1j, xi) * q[mu] * q[nu] for xi in (2, np.inf)]
        return [lt.propagator(q, 7), lt.trace(lt.fermion(q, 3)), *gauges]

    expected = [1 / 93, 12 / 91, -200 / (100 - 2 * (3 - 1j)), 100 / (3 - 1j)]
    assert lt.tree(function, P) == pytest.approx(np.tile(expected, (3, 1)))


def test_a_long_product_and_exact_fractions():
    def integrand(k, p):
        factors = (Fraction(n + 1, n) for n in range(1, 3000))
        return prod(factors, start=lt.dot(k, k) * lt.propagator(k, 1))

    assert lt.amplitude(integrand, [[0, 0, 0, 0]]).pole1 == pytest.approx(3000, rel=1e-15)


def line(k):
    return lt.propagator(k, 1)


def leaked(k, p):
    symbols = []
    lt.helicity_sum(lambda h: symbols.append(h) or 1, [1, -1])
    return symbols[0] * line(k)


mu, nu = lt.indices(2)


@pytest.mark.parametrize(
    ("integrand", "message"),
    [
        (lambda k, p: k[nu] * line(k), r"index nu \(from .* line \d+ of test_indices.py\) is free"),
        (lambda k, p: k[mu] * p[0][mu] * p[1][mu] * line(k), "index mu .* three times"),
        (lambda k, p: lt.metric(mu, mu) * k[mu], "index mu .* three times"),
        (lambda k, p: (k[mu] + k[nu]) * line(k), "index mu .* free in one term"),
        (lambda k, p: k[mu] * line(k) + line(k + p[0]), "index mu .* free in one term"),
        (lambda k, p: line(k) / p[0][mu], "index mu .* free in a divisor"),
        (lambda k, p: lt.fermion(k, 1) @ lt.u(p[0], 1), "open Dirac chain: begin it"),
        (lambda k, p: lt.vbar(p[0], 1) @ lt.fermion(k, 1), "open Dirac chain: end it"),
        (lambda k, p: lt.u(p[0], 1) @ lt.fermion(k, 1), "spinor cannot stand on the left"),
        (lambda k, p: lt.vbar(p[0], 1) * lt.u(p[1], 1), "@ for Dirac matrices and spinors"),
        (
            lambda k, p: lt.ubar(-p[2], 1) @ lt.fermion(k, 1) @ lt.u(p[0], 1),
            r"lt.ubar\(-p\[2\]\) is off its shell at event 0: p\^2 is 4, but m\^2 is 0",
        ),
        (
            lambda k, p: lt.ubar(p[2], 1, 2) @ lt.fermion(k, 1) @ lt.u(p[0], 1),
            r"lt.ubar\(p\[2\]\) needs a momentum of positive energy",
        ),
        (lambda k, p: lt.u([1, 0, 0, 0], 1), r"lt.u\(p\) is off its shell"),
        (lambda k, p: lt.vbar(p[0], 1, 1j) @ lt.u(p[1], 1) * line(k), "complex mass"),
        (lambda k, p: lt.u(k, 1), "needs an external momentum"),
        (lambda k, p: lt.u(p[0], 0), "h=0"),
        (lambda k, p: lt.gamma(0), "must be an index"),
        (lambda k, p: line(k) * mu, "is an index"),
        (lambda k, p: lt.slash(k)[mu], "only a vector"),
        (lambda k, p: lt.conj(line(k)), "cannot take k"),
        (lambda k, p: lt.conj(lt.u(p[0], 1)), "close the chain"),
        (lambda k, p: lt.boson(k, mu, nu, xi=np.inf), "for a massive boson"),
        (lambda k, p: lt.boson(k, mu, nu, xi=-1), "xi is negative"),
        (lambda k, p: lt.boson(k, mu, nu, 1, xi=[1, np.inf]), "for some events only"),
        (lambda k, p: lt.helicity_sum(lambda h: h, [[1, 2]]), "rows of 1, -1 and 0"),
        (lambda k, p: lt.helicity_sum([1, -1], line), "must be a function"),
        (lambda k, p: lt.dot(k, k) ** 0.5, "root only of a scalar without k"),
        (lambda k, p: line(k) / lt.eps, "cannot hold a pole in eps"),
        (leaked, "outside of its sum"),
    ],
)
def test_what_is_refused(integrand, message):
    with pytest.raises(ValueError, match=message):
        lt.amplitude(integrand, P)


def test_a_summed_helicity_cannot_be_compared():
    with pytest.raises(TypeError, match="no values inside an integrand"):
        lt.helicity_sum(lambda h: 2 if h == 1 else 3, [1, -1])


def test_a_stated_leg_must_have_the_mass_of_its_spinor():
    def function(p):
        return lt.ubar(-p[2], 1, 2) @ lt.u(p[0], -1)

    assert lt.tree(function, P.round(8), legs2=[0, 0, 4, 0]) == pytest.approx(lt.tree(function, P))
    for legs2 in None, [0, 0, 4 + 1e-8, 0]:
        with pytest.raises(ValueError, match="off its shell"):
            lt.tree(function, P.round(8), legs2=legs2)


def test_an_anticommuting_gamma5_in_traces():
    """Two of them cancel, and one is refused where the anomaly lies."""

    def loop(k, p, *vertices):
        chords = k, k + p[0], k - p[1]
        return lt.trace(reduce(matmul, (x @ lt.fermion(q, 0) for x, q in zip(vertices, chords))))

    a, b, c = (lt.slash(x) for x in ([0, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 0]))
    left = (1 - lt.gamma5) / 2
    A = lt.amplitude(
        lambda k, p: [loop(k, p, a @ left, b @ left), loop(k, p, a, b) / 2],
        [[3, 0, 0, 1], [3, 0, 0, -1], [-6, 0, 0, 0]],
        gamma5="anticommuting",
    )
    assert deviation(A[0], A[1]) < 1e-12
    with pytest.raises(ValueError, match="leaves a trace ambiguous"):
        lt.amplitude(lambda k, p: loop(k, p, a @ left, b, c), TRIANGLE, gamma5="anticommuting")


@pytest.mark.parametrize("option", ["scheme", "gamma5"])
def test_an_unknown_scheme(option):
    with pytest.raises(ValueError, match=f"{option}='CDR' is not possible"):
        lt.amplitude(lambda k, p: line(k), P, **{option: "CDR"})


def many_terms(k, p):
    return sum(lt.propagator(k + n * p[0], 1) for n in range(300)) ** 2


def many_indices(k, p):
    """Each of its tensors has an index in common with each of the others."""
    pairs = {(i, j): lt.indices(1)[0] for i in range(9) for j in range(i)}

    def tensor(n):
        own = [x for pair, x in pairs.items() if n in pair]
        return prod(p[0][x] for x in own) + prod(p[1][x] for x in own)

    return prod(map(tensor, range(9))) * line(k)


def many_matrices(k, p):
    mu = lt.indices(12)
    first, second = (lt.trace(reduce(matmul, map(lt.gamma, x))) for x in (mu, mu[::2] + mu[1::2]))
    return first * second * line(k)


@pytest.mark.parametrize("integrand", [many_terms, many_indices, many_matrices])
def test_an_integrand_that_is_too_large(integrand):
    with pytest.raises(lt.TooLargeError, match="split"):
        lt.amplitude(integrand, P)


@pytest.mark.parametrize("rows", [list(product([1, -1], repeat=2)), [(1, 1), (-1, 1), (1, 1)]])
def test_terms_that_lack_a_helicity_count_for_each_of_its_values(rows):
    def integrand(k, p):
        def f(h):
            e = [lt.dot(k + p[2], lt.polarisation(x, n)) for x, n in zip(p, h)]
            inner = e[0] * lt.conj(lt.dot(p[2], lt.polarisation(p[1], h[1]))) + 3 * e[1] ** 2
            return (2 + h[0]) * line(k) + (inner + lt.dot(k, k) + 1) * line(k) * line(k + p[3]) * 5

        return lt.helicity_sum(f, rows), sum(map(f, rows))

    assert max(deviation(*x) for x in lt.amplitude(integrand, P)) < 1e-10
