"""Amplitudes against the literature and their identities."""

from fractions import Fraction
from functools import partial
from itertools import permutations, product

import numpy as np
import pytest
from dirac import diagram, fermion_loop, photons
from hypothesis import example, given, settings
from hypothesis import strategies as st
from reference import deviation, dot, orders

import looptensor as lt

SEEDS = st.integers(0, 10**6)
HELICITY = st.sampled_from([1, -1])


def two_to_two(energy, cos):
    """The momenta, and s, t and u."""
    sin, s = np.sqrt(1 - cos**2), energy**2
    legs = [[1, 0, 0, 1], [1, 0, 0, -1], [-1, -sin, 0, -cos], [-1, sin, 0, cos]]
    return energy / 2 * np.array(legs), s, -s * (1 - cos) / 2, -s * (1 + cos) / 2


@pytest.mark.parametrize("backend", ["auto", "builtin"])
@pytest.mark.parametrize(
    ("energy", "m", "cos"),
    [(0.01, 1, 0.3), (1e-4, 1, -0.8), (2e-9, 5.11e-4, 0.1), (1e-7, 1, 0.3), (0.01, 1, 1 - 1e-6)],
)
def test_light_by_light_far_below_threshold(energy, m, cos, backend):
    """The expansion's next term is smaller by (energy / m)^4."""
    momenta, *invariants = two_to_two(energy, cos)
    s, t, u = np.divide(invariants, m * m)
    A = lt.amplitude(
        lambda k, p: [photons([1, 1, 1, h], m)(k, p) for h in (1, -1)],
        momenta,
        legs2=0,
        backend=backend,
    )
    expected = 8 * ((s * s + t * t + u * u) / 120 + s * t * u / 252), 8 * s * t * u / 2520
    assert abs(A.finite) == pytest.approx(expected, rel=1e-8, abs=0)
    assert (abs(A.pole1) < 1e-8 * abs(A.finite)).all()
    assert A.error.max() <= 1e-8


def test_forward_light_by_light():
    momenta, s, *_ = two_to_two(0.01, 1.0)
    A = lt.amplitude(photons([1] * 4, 1), momenta)
    assert abs(A.finite) == pytest.approx(8 * 2 * s * s / 120, rel=1e-8, abs=0)


@given(st.floats(-0.999, 0.999), st.floats(1e-3, 1e4))
def test_four_massless_photons(cos, energy):
    """++++ and +++- are pure rational terms."""
    momenta, s, t, u = two_to_two(energy, cos)
    cases = [1, 1, 1, 1], [1, 1, 1, -1], [1, 1, -1, -1]
    A = lt.amplitude(lambda k, p: [photons(h, 0)(k, p) for h in cases], momenta, mu2=7)
    log = np.log(t / u)
    last = 1 + (t - u) / s * log + (t * t + u * u) / (2 * s * s) * (log**2 + np.pi**2)
    assert deviation(abs(orders(A)), 8 * np.array([[1, 1, abs(last)], [0] * 3, [0] * 3])) < 1e-8


def nagy_and_soper():
    """Their point for six photons, and the factor to s |M| / alpha^3."""
    outgoing = [[33.5, 15.9, 25], [-12.5, 15.3, 0.3], [-10, -18, -3.3], [-11, -13.2, -22]]
    outgoing = np.column_stack([np.linalg.norm(outgoing, axis=1), outgoing])
    energy = outgoing[:, 0].sum()
    beams = energy / 2 * np.array([[1, 0, 0, 1], [1, 0, 0, -1]])
    return np.concatenate([beams, -outgoing]), 4 * np.pi * energy**2


def test_six_massless_photons():
    """The published value of Mahlon's formula."""
    momenta, factor = nagy_and_soper()
    A = lt.amplitude(photons([-1, -1, 1, 1, 1, 1], 0), momenta, legs2=0, rtol=1e-12)
    assert deviation(factor * abs(orders(A)), np.array([11075.04009210435, 0, 0])) < 1e-12


@pytest.mark.parametrize("helicities", [[1] * 6, [-1] + [1] * 5, [1, -1, 1, 1, -1]])
def test_an_amplitude_that_vanishes_says_so(helicities, monkeypatch):
    """Five photons do by Furry's theorem. None needs balls."""
    monkeypatch.delattr("looptensor._evaluation.last_resort.on_balls")
    momenta = lt.phase_space(100, [0] * (len(helicities) - 2), 3)
    with pytest.warns(lt.AccuracyWarning, match="3 of 3 amplitudes vanish within the error"):
        A = lt.amplitude(photons(helicities, len(helicities) % 2), momenta, legs2=0)
    assert not orders(A).any()
    assert (A.error == 1).all()


def test_a_factor_that_vanishes_is_not_taken_for_a_number():
    def integrand(k, p):
        return lt.dot(p[2], lt.polarisation(p[2], 1)) * lt.propagator(k, 2)

    with pytest.warns(lt.AccuracyWarning, match="the amplitude vanishes"):
        assert lt.amplitude(integrand, lt.phase_space(3, [1, 0])).finite == 0


def test_a_zero_by_construction_is_exact():
    A = lt.amplitude(
        lambda k, p: [0, lt.propagator(k, 0), lt.trace(lt.fermion(k, 1) @ lt.gamma5)],
        lt.phase_space(3, [1, 0]),
    )
    assert not orders(A).any()
    assert not A.error.any()


@settings(max_examples=10)
@given(SEEDS, st.lists(HELICITY, min_size=2, max_size=2), st.sampled_from([1e-4, 0.1, 3, 3 - 0.1j]))
def test_ward_identity_of_a_fermion_loop(seed, helicities, m):
    """Adding its momentum to a photon's polarisation changes nothing, beside a Z and a Higgs."""

    def integrand(k, p):
        e = [lt.polarisation(x, h) for x, h in zip(p, [*helicities, 0])]
        rest = [lt.slash(e[1]), lt.slash(e[2]) @ (0.3 - lt.gamma5), 1 + 2j * lt.gamma5]
        return [fermion_loop(k, p, [lt.slash(e[0] + c * p[0]), *rest], m) for c in (0, 1e3)]

    A = lt.amplitude(integrand, lt.phase_space(10, [2, 5], 3, seed=seed), legs2=[0, 0, 2, 5])
    assert max(deviation(x[0], x[1]) for x in A) < 2e-8


@settings(max_examples=10)
@given(SEEDS, st.sampled_from([0.01, 2, 1e4]))
def test_ward_identity_of_a_scalar_loop(seed, m2):
    """Two photons and a scalar: the vertex of two photons restores gauge invariance."""

    def integrand(k, p):
        def total(e1, e2):
            outer = lt.propagator(k - p[0], m2) * lt.propagator(k + p[1], m2)
            vertices = lt.dot(2 * k - p[0], e1) * lt.dot(2 * k + p[1], e2)
            return outer * (vertices * lt.propagator(k, m2) - lt.dot(e1, e2))

        e1, e2 = lt.polarisation(p[0], 1), lt.polarisation(p[1], 1)
        return total(e1, e2), total(e1 + 50 * p[0], e2 - 7j * p[1])

    p1, p2 = -lt.phase_space(10, [0, 0, 0], seed=seed)[2:4]
    A = lt.amplitude(integrand, [p1, p2, -p1 - p2], legs2=[0, 0, None])
    closed = 1 + 2 * m2 * lt.C0(0, 0, 2 * dot(p1, p2), m2, m2, m2).finite
    assert deviation(A[1], A[0]) < 2e-8
    assert abs(A[0].finite) == pytest.approx(abs(closed), rel=1e-8, abs=1e-14)


def test_the_axial_anomaly():
    """The divergence of the axial current is 2 m times the pseudoscalar, and 8 eps(e1 e2 p1 p2)."""
    momenta = np.array([[3, 0, 0, 3], [3, 0, 0, -3], [-6, 0, 0, 0]])

    def integrand(k, p, m):
        e = [lt.slash(lt.polarisation(x, 1)) for x in p[:2]]
        return fermion_loop(k, p, [*e, (lt.slash(p[2]) - 2 * m) @ lt.gamma5], m)

    found = [lt.amplitude(lambda k, p, m=m: integrand(k, p, m), momenta) for m in (0, 1, 40)]
    assert abs(np.array([orders(x) for x in found])) == pytest.approx(
        np.tile([8 * 18, 0, 0], (3, 1)), abs=1e-6
    )


def test_gluon_fusion_in_the_limit_of_a_heavy_top():
    """Each Higgs boson is a derivative of the gluon's self-energy by the mass."""
    m, momenta = 1e7, lt.phase_space(400, [125**2] * 2, 4)

    def integrand(k, p):
        first, equal, opposite = (
            lt.slash(lt.polarisation(p[i], h)) for i, h in ((0, 1), (1, 1), (1, -1))
        )
        triangle = fermion_loop(k, [p[0], p[1], p[2] + p[3]], [first, equal, m], m)
        return triangle, *(fermion_loop(k, p, [first, x, m, m], m) for x in (equal, opposite))

    A = lt.amplitude(integrand, momenta) / (2 * 400**2)
    assert A.finite == pytest.approx(np.tile([2 / 3, -2 / 3, 0], (4, 1)), abs=1e-8)


def test_all_helicities_in_one_call():
    momenta = lt.phase_space(5, [0, 0], 4)
    cases = list(product([1, -1], repeat=4))
    A = lt.amplitude(
        lambda k, p: np.reshape([photons(h, 1)(k, p) for h in cases], (4, 4)), momenta, legs2=0
    )
    assert A.shape == A.error.shape == (4, 4, 4)
    moduli = abs(A.finite).reshape(4, 16)
    assert moduli == pytest.approx(moduli[:, ::-1], rel=2e-8)  # parity
    assert deviation(A[:, 1, 2], lt.amplitude(photons(cases[6], 1), momenta)) < 2e-8


def test_a_traced_polarisation_is_that_of_the_arrays():
    momenta = lt.phase_space(10, [4, 0], 5)

    def integrand(legs, k, p):
        vertices = [lt.slash(lt.polarisation(*x)) for x in zip(legs or p, [1, -1, 0, 1])]
        return diagram(k, p, vertices, range(4), 0.7)

    traced, plain = (
        lt.amplitude(lambda k, p, legs=legs: integrand(legs, k, p), momenta)
        for legs in (None, list(momenta.swapaxes(0, 1)))
    )
    assert deviation(traced, plain) < 2e-8


def light_by_light_with(line):
    def integrand(k, p):
        e = [lt.slash(lt.polarisation(x, h)) for x, h in zip(p, [1, 1, 1, -1])]
        total = 0
        for order in permutations([1, 2, 3]):
            q, chain = k, 1
            for i in (0, *order):
                chain, q = e[i] @ line(q) @ chain, q + p[i]
            total += lt.trace(chain)
        return total

    return integrand


@pytest.mark.parametrize("m2", [1.69, 2.0, np.array([3.0, 0.7])])
@pytest.mark.parametrize(
    "line",
    [
        lambda q, m2: (1j * lt.slash(q) + 1j * m2**0.5) * lt.propagator(q, m2),
        lambda q, m2: (lt.slash(q) * (1 / 3) + m2**0.5 / 3) * 3 * lt.propagator(q, m2),
        lambda q, m2: (lt.slash(q) * (1 / m2**0.5) + 1) * m2**0.5 * lt.propagator(q, m2),
        lambda q, m2: (lt.fermion(q, m2**0.5) + (lt.slash(q) + m2**0.5) * lt.propagator(q, m2)) / 2,
    ],
)
def test_rounded_multiples_of_a_mass_keep_the_cancellation(line, m2):
    momenta, s, t, u = two_to_two(0.01, 0.3)
    A = lt.amplitude(light_by_light_with(lambda q: line(q, m2)), momenta)
    assert abs(A.finite) == pytest.approx(8 * s * t * u / 2520 / m2**3, rel=1e-8, abs=0)


def test_a_number_whose_square_is_out_of_range_follows_from_no_other():
    factor = np.array([2 / 3, 1e160, 1e-170])
    found = lt.amplitude(lambda k, p: factor * lt.propagator(k, 1), [[0, 0, 0, 0]])
    assert found.pole1 == pytest.approx(factor, rel=1e-14, abs=0)


def test_rounded_masses_of_different_shapes_are_one():
    def vertices(k, p):
        return sum(
            lt.propagator(k, 0) * lt.propagator(k + p[2], m2) * lt.propagator(k - p[3], m2)
            for m2 in (1.21, np.full(3, 1.1**2))
        )

    found = lt.amplitude(vertices, lt.phase_space(10, [1.21] * 2), legs2=[0, 0, 1.21, 1.21])
    assert found.shape == (3,)
    assert np.allclose(found, 2 * lt.C0(1.21, 100, 1.21, 0, 1.21, 1.21), rtol=1e-12, atol=0)


@pytest.mark.parametrize("x", [0.3, 1 / 3, 0.1234567, 1e-5, np.pi / 10])
def test_fractions_of_a_leg_add_up_to_it(x):
    """The triangle has two light-like legs, and is (-t)^-eps / (t eps^2)."""

    def triangle(k, p):
        chords = x * p[0], x * p[0] + p[1], -(1 - x) * p[0] - p[2]
        return np.prod([lt.propagator(k + q, 0) for q in chords])

    p, t = [[5, 0, 0, 5], [5, 0, 0, -5], [-5, -3, 0, -4], [-5, 3, 0, 4]], -10
    expected = lt.Laurent(0, 0, 1 / t) * 10.0**-lt.eps
    assert np.allclose(lt.amplitude(triangle, p, legs2=0), expected, rtol=1e-12, atol=0)


@given(st.integers(1, 999), st.floats(0.01, 0.99))
@settings(max_examples=10)
def test_halves_and_three_parts_of_a_leg_add_up_too(thousandths, share):
    x = thousandths / 1000
    a, b = x, (1 - x) * share

    def triangle(k, p):
        first = x / 2 * p[0] + a / 2 * p[0] + b * p[0]
        chords = first, (a + b) * p[0] + p[1], -(1 - a - b) * p[0] - p[2]
        return np.prod([lt.propagator(k + q, 0) for q in chords])

    p = [[5, 0, 0, 5], [5, 0, 0, -5], [-5, -3, 0, -4], [-5, 3, 0, 4]]
    assert lt.amplitude(triangle, p, legs2=0).pole2 == pytest.approx(-1 / 10, rel=1e-12)


@pytest.mark.parametrize(
    ("x", "first", "second"),
    [
        (1 / 3, lambda p: p / 3, lambda p: p - 2 / 3 * p),
        (0.01, lambda p: p / 100, lambda p: 0.01 * p),
        (1 / 0.017, lambda p: p / 0.017, lambda p: p + (1 - 0.017) / 0.017 * p),
        (0.111, lambda p: 0.3 * (0.37 * p), lambda p: 0.3 * 0.37 * p),
        (1.27 / 5.45, lambda p: 1.27 * p / 5.45, lambda p: p - 4.18 * p / 5.45),
        (1e-6, lambda p: 1e-6 * p, lambda p: p - (1 - 1e-6) * p),
        (1e-4, lambda p: 1e-4 * p, lambda p: (1 - 0.9999) * p),
    ],
)
def test_one_fraction_of_a_leg_that_is_written_in_two_ways(x, first, second):
    def triangle(k, p):
        chords = 0 * p[0], first(p[0]), second(p[0]) + p[1]
        return np.prod([lt.propagator(k + q, 0) for q in chords])

    found = lt.amplitude(triangle, [[5, 0, 0, 5], [5, 0, 0, -5], [-10, 0, 0, 0]], legs2=[0, 0, 100])
    assert np.allclose(found, lt.C0(0, 0, 100 * x, 0, 0, 0), rtol=1e-12, atol=0)


@given(st.integers(1, 99), st.integers(1, 99))
@example(14, 28)
@settings(max_examples=10)
def test_shares_of_two_legs_that_are_related_by_chance(first, second):
    def box(x, y, k, p):
        chords = 0 * p[0], -x * p[3], y * p[0], p[0] + p[1] + (1 - x) * p[3]
        return np.prod([lt.propagator(k + q, 0) for q in chords])

    found, exact = (
        lt.amplitude(partial(box, first / n, second / n), lt.phase_space(10, [0, 0]), legs2=0)
        for n in (100.0, Fraction(100))
    )
    assert deviation(found, exact) < 1e-8


@pytest.mark.parametrize("x", [0.3, np.pi / 10, 1e-4])
def test_shares_of_a_leg_keep_the_cancellation_among_diagrams(x):
    """Two photons share a leg. Far below the threshold their diagrams cancel to 20 digits."""

    def loops(x, k, p):
        legs = [p[1], x * p[0], (1 - x) * p[0], p[2]]
        vertices = [lt.slash(lt.polarisation(p[j], 1)) for j in (1, 0, 0, 2)]
        total = 0
        for order in permutations([1, 2, 3]):
            q, chain = k, 1
            for j in 0, *order:
                q, chain = q + legs[j], vertices[j] @ lt.fermion(q, 1e6) @ chain
            total += lt.trace(chain)
        return total

    momenta, legs2 = [[7, 2, 3, 6], [3, 1, -2, -2], [-10, -3, -1, -4]], [0, 0, None]
    found, exact = (lt.amplitude(partial(loops, y), momenta, legs2=legs2) for y in (x, Fraction(x)))
    assert deviation(found, exact) < 1e-8


def test_shares_of_the_loop_momentum_add_up_too():
    def bubble(k, p, z=0.123456789):
        q = z * (k + p[0]) + (1 - z) * (k + p[0])
        return lt.propagator(k, 1) * lt.propagator(0.37 * q / 0.37, 2)

    found = lt.amplitude(bubble, [[3, 0, 0, 0], [-3, 0, 0, 0]])
    assert deviation(found, lt.B0(9, 1, 2)) < 1e-12


@pytest.mark.parametrize(
    ("chord", "message"),
    [
        (lambda p: (1 - 1e-10) * p + 1e-10 * p, "multiply by the small one first"),
        (lambda p: p + (0.1 + 0.2 - 0.3) * p, "looks like the rounding of 0"),
    ],
)
def test_a_factor_in_doubt_draws_a_warning(chord, message):
    def bubble(k, p):
        return lt.propagator(k, 1) * lt.propagator(k + chord(p[0]), 2)

    with pytest.warns(lt.AccuracyWarning, match=message):
        found = lt.amplitude(bubble, [[3, 0, 0, 0], [-3, 0, 0, 0]])
    assert deviation(found, lt.B0(9, 1, 2)) < 1e-12


def test_a_tiny_fraction_of_a_leg_is_no_rounding():
    def bubble(k, p):
        return lt.propagator(k, 0) * lt.propagator(k + 1e-20 * p[0], 0)

    found = lt.amplitude(bubble, [[0, 1, 0, 0], [0, -1, 0, 0]])
    assert np.allclose(found, lt.Laurent(2 - np.log(1e-40), 1), rtol=1e-12, atol=0)


@pytest.mark.parametrize(
    "vertex", [lambda Q, k, q: Q * (2 * k + q), lambda Q, k, q: 2 * Q * k + Q * q]
)
def test_a_charge_beside_a_momentum_keeps_the_cancellation(vertex):
    """The vacuum polarisation of a scalar of charge Q has the pole Q^2 q^2 / 3."""
    Q, m2, q, e = 2 / 3, 1e6, 1e-3, [0, 1, 0, 0]

    def loops(k, p):
        vertices = lt.dot(vertex(Q, k, p[0]), e) ** 2 * lt.propagator(k + p[0], m2)
        return (vertices + 2 * Q**2) * lt.propagator(k, m2)

    found = lt.amplitude(loops, [[q, 0, 0, 0], [-q, 0, 0, 0]])
    assert found.pole1 == pytest.approx(Q**2 * q**2 / 3, rel=1e-8, abs=0)


@pytest.mark.parametrize(("i0", "sign"), [(0, 1), (1e-40j, 1), (-1e-40j, -1)])
@pytest.mark.parametrize(
    "product",
    [
        lt.dot,
        lambda a, b: lt.trace(lt.slash(a) @ lt.slash(b)) / 4,
        lambda a, b: a[(mu := lt.indices(1)[0])] * b[mu],
        lambda a, b: lt.dot(a / np.sqrt(lt.dot(a, b)), np.sqrt(lt.dot(a, b)) * b),
    ],
    ids=["dot", "trace", "index", "normalised"],
)
def test_rounding_does_not_choose_the_side_of_a_root(product, i0, sign):
    p = lt.phase_space(300, [0, 0, 0], 200)
    found = lt.tree(lambda p: np.sqrt(i0 - product(p[2], p[3])), p)
    assert found == pytest.approx(sign * 1j * np.sqrt(lt.dot(p[:, 2], p[:, 3])), rel=1e-10)


def test_rounded_couplings_keep_the_cancellation_or_show_in_the_error():
    """A scalar loop between two photons and a light boson tends to s / 12 m^2."""
    e, g, momenta = 0.3028, 0.77713, 1e-6 * np.array([[1, 0, 0, 1], [1, 0, 0, -1], [-2, 0, 0, 0]])

    def integrand(second, seagull, k, p):
        e1, e2 = lt.polarisation(p[0], 1), lt.polarisation(p[1], 1)
        vertices = (e * lt.dot(2 * k - p[0], e1)) * (second * lt.dot(2 * k + p[1], e2))
        inner = 2 * vertices * lt.propagator(k, 1) - seagull * lt.dot(e1, e2)
        return inner * lt.propagator(k - p[0], 1) * lt.propagator(k + p[1], 1)

    A = lt.amplitude(partial(integrand, e, 2 * e**2), momenta)
    assert abs(A.finite) == pytest.approx(2 * e * e * 4e-12 / 12, rel=1e-8, abs=0)
    with pytest.warns(lt.AccuracyWarning, match="miss rtol"):
        A = lt.amplitude(partial(integrand, g, 2 * e * g), momenta)
    assert abs(abs(A.finite) / (2 * e * g * 4e-12 / 12) - 1) < A.error < 0.1


@pytest.mark.parametrize("angle", [1e-7, 1e-8, 1e-10])
def test_nearly_forward_photons(angle):
    legs = np.array([[1, 0, 0, 1], [1, 0, 0, -1], [-1, -angle, 0, -1], [-1, angle, 0, 1]]) / 200
    assert abs(lt.amplitude(photons([1] * 4, 0), legs, legs2=0)) == pytest.approx(8, rel=1e-8)
    A = lt.amplitude(photons([1, 1, 1, -1], 1), legs, legs2=0)
    assert abs(A.finite) == pytest.approx(8e-12 * angle**2 / 4 / 2520, rel=1e-8, abs=0)


def forward_compton(m, energy):
    p, q = np.array([m, 0, 0, 0]), np.array([energy, 0, 0, energy])
    return [p, q, -p, -q]


def scalar_compton(p, line):
    """The trace of the tree in scalar QED. It is -4, and its terms are m / energy times that."""
    return sum(lt.dot(p[0] + q, p[0] + q) * line(q) for q in (p[0] + p[1], p[0] - p[1])) - 8


def fermion_compton(p, m):
    """The same for a fermion in four dimensions, summed over its spins, is -8."""
    (mu,) = lt.indices(1)
    lines = lt.fermion(p[0] + p[1], m) + lt.fermion(p[0] - p[1], m)
    return lt.trace((lt.slash(p[0]) + m) @ lt.gamma(mu) @ lines @ lt.gamma(mu))


@pytest.mark.parametrize("m", [0.1056583755, 1.2, 1.27, 125.1 / 3])
@pytest.mark.parametrize(
    "tree",
    [
        lambda p, m: scalar_compton(p, lambda q: lt.propagator(q, m * m)) / -4,
        lambda p, m: fermion_compton(p, m) / -8,
    ],
    ids=["scalar", "fermion"],
)
def test_a_leg_has_the_mass_of_a_line_outside_the_loop(tree, m):
    """In the Thomson limit, one bit between the two would change the tree by its whole size."""
    options = {"legs2": [m * m, 0, m * m, 0], "scheme": "FDH"}

    def integrand(k, p):
        return tree(p, m) * lt.propagator(k, 125.1**2) ** 2

    p = forward_compton(m, 2.3e-9 * m)
    for A in lt.amplitude(integrand, p, **options), lt.compile(integrand, **options)(p):
        assert deviation(A, lt.Laurent(-np.log(125.1**2), 1)) < 1e-8


@pytest.mark.parametrize("m", [1.2, 4.78])
@pytest.mark.parametrize("is_stated", [False, True], ids=["unstated", "a quotient"])
def test_a_mass_that_its_leg_cannot_follow_shows_in_the_error(is_stated, m):
    def integrand(k, p):
        def line(q):
            return 1 / (lt.dot(q, q) - m * m) if is_stated else lt.propagator(q, m * m)

        return scalar_compton(p, line) / -4 * lt.propagator(k, 125.1**2) ** 2

    legs2 = [m * m, 0, m * m, 0] if is_stated else None
    with pytest.warns(lt.AccuracyWarning, match="miss rtol"):
        A = lt.amplitude(integrand, forward_compton(m, 1e-5 * m), legs2=legs2)
    assert abs(A.pole1 - 1) < A.error


@pytest.mark.parametrize("M", [3.0969, 9.4603, 346.2])
def test_a_stated_square_at_a_threshold_spoils_no_relation_to_the_loops_mass(M):
    """The square is 4 m2 exactly, where the bubble is 1 / eps + 2 - log m2."""
    m2, p = M * M / 4, [[M, 0, 0, 0], [-M, 0, 0, 0]]

    def with_outside_line(k, p):
        one = -M * lt.trace(lt.fermion(0 * p[0], M)) / 4
        return one * lt.propagator(k, m2) * lt.propagator(k + p[0], m2)

    def cancelling(k, p):
        zero = lt.trace(lt.fermion(k, M / 2)) - 2 * M * lt.propagator(k, m2)
        return (zero + 2.0**-30 * lt.propagator(k, m2)) * lt.propagator(k, m2) * 2**30

    A, B = (lt.amplitude(f, p, legs2=M * M) for f in (with_outside_line, cancelling))
    assert deviation(A, lt.Laurent(2 - np.log(m2), 1)) < 1e-12
    assert deviation(B, lt.Laurent(-np.log(m2), 1)) < 1e-8


def test_a_far_heavier_line_outside_the_loop_sets_no_scale():
    p, masses2 = lt.phase_space(1e-3, [0, 0], 5), [1e-7, 2e-7, 3e-7, 4e-7]

    def box(k, p):
        lines = (lt.propagator(k + sum(p[:j], 0 * k), m) for j, m in enumerate(masses2))
        return 1e80 * lt.propagator(p[0], 1e80) * lt.dot(k, p[0]) ** 4 * np.prod([*lines])

    A = lt.amplitude(box, p)
    assert deviation(A, -lt.tensor(p, masses2, 4).contract(*[p[:, 0]] * 4)) < 1e-8


def test_the_rounding_of_numbers_that_cancel_without_k_shows_in_the_error():
    x, y = "0.497611000001234", "0.497611000000321"

    def integrand(k, p):
        square = lt.dot(p[0], p[0])
        return (square * float(x) - square * float(y)) * lt.propagator(k, 4) ** 2

    with pytest.warns(lt.AccuracyWarning, match="miss rtol"):
        A = lt.amplitude(integrand, [[1, 0, 0, 0], [-1, 0, 0, 0]])
    assert 1e-8 < abs(A.pole1 / 9.13e-13 - 1) < A.error


def test_stating_the_squares_of_spinors_leaves_the_error_small():
    """The decay of a muon into an electron and a photon, through heavy particles."""
    muon, electron, heavy = 0.1056583755, 0.00051099895, 3000.7
    w = (muon - electron) * (muon + electron) / (2 * muon)
    momenta = [[muon, 0, 0, 0], [-w, 0, 0, -w], [w - muon, 0, 0, w]]

    def decay(k, p):
        e = lt.slash(lt.polarisation(p[1], 1))
        a, b = lt.fermion(k + p[0], heavy), lt.fermion(k - p[2], heavy)
        chain = b @ e @ a + e @ lt.fermion(p[0], electron) @ a + b @ lt.fermion(-p[2], muon) @ e
        closed = lt.ubar(-p[2], -1, electron) @ chain @ lt.u(p[0], -1, muon)
        return closed * lt.propagator(k, 5000.3**2)

    A = lt.amplitude(decay, momenta, legs2=[muon**2, 0, electron**2])
    assert A.error < 1e-8
    assert deviation(A, lt.amplitude(decay, momenta)) < 1e-8
