"""Powers of the denominators and derivatives by the invariants."""

from itertools import combinations_with_replacement
from math import gamma, prod

import mpmath
import numpy as np
import pytest
from events import make_loop
from quadrature import simplex
from reference import METRIC, chords, deviation, load, momenta_of, orders, to_complex
from scalar_cases import arguments, from_chords

import looptensor as lt


@pytest.mark.parametrize("case", load("textbook"), ids=lambda case: case["call"][3:60])
def test_textbook(case):
    found, expected = eval(case["call"], {"lt": lt}), to_complex(case["want"])
    assert deviation(found, expected) < 1e-8
    assert expected.imag.any() or not orders(found).imag.any()


def by_quadrature(s, m, powers, weight, shift=0):
    """In 4 + 2 shift dimensions, where that converges."""
    x, weights = simplex(len(m), 9)
    F = np.einsum("ki,ij,kj->k", x, m[:, None] + m - s, x) / 2
    power, factor = sum(powers) - 2 - shift, (-1) ** sum(powers) / prod(map(gamma, powers))
    return (
        factor
        * gamma(power)
        * (weights * (x ** (powers - 1)).prod(axis=1) * weight(x) / F**power).sum()
    )


@pytest.mark.parametrize("backend", ["auto", "builtin"])
@pytest.mark.parametrize("size", [0.25, 1e-3, 0])
@pytest.mark.parametrize(
    "powers", [[4], [3, 2], [2, 1, 2], [1, 3, 1, 1], [2, 1, 1, 2, 1], [1, 1, 2, 1, 1, 1]], ids=str
)
def test_tensors_against_quadrature(powers, size, backend):
    rng, powers = np.random.default_rng(len(powers)), np.array(powers)
    K = chords(momenta_of(size * rng.uniform(-1, 1, (len(powers), 4))))
    m = rng.uniform(1, 1.4, len(K)) - 0.1j * (np.arange(len(K)) == 1)
    T, s = lt.tensor(momenta_of(K), m, 2, powers=powers, backend=backend), from_chords(K)

    def component(index):
        value = by_quadrature(s, m, powers, lambda x: (-x @ K)[:, list(index)].prod(axis=1))
        if len(index) == 2 and index[0] == index[1]:
            value -= METRIC[index[0]] / 2 * by_quadrature(s, m, powers, lambda x: 1, shift=1)
        return value

    for r in range(3):
        expected = np.array([*map(component, combinations_with_replacement(range(4), r))])
        assert deviation(T.packed(r), np.array([expected, 0 * expected, 0 * expected])) < 1e-8
    scalar = getattr(lt, "ABCDEF"[len(m) - 1] + "0")(*arguments(s, m), powers=powers)
    assert deviation(scalar, T[0]) < 1e-8


@pytest.mark.parametrize("powers", [(1, 1, 1), (2, 1, 1), (1, 2, 1), (2, 2, 3), (1, 4, 2)], ids=str)
@pytest.mark.parametrize("s", [-2.5, 1.5])
def test_the_massless_triangle_against_gamma_functions(powers, s):
    """With two light-like legs, F = -s x_0 x_2."""
    (a, b, c), G, total = powers, mpmath.gamma, sum(powers)

    def exact(eps):
        power = 2 - total - eps
        scale = mpmath.exp(power * (mpmath.log(abs(s)) - 1j * mpmath.pi * (s > 0)))
        r_Gamma = G(1 + eps) * G(1 - eps) ** 2 / G(1 - 2 * eps)
        simplex_part = G(a + power) * G(c + power) / (G(a) * G(c) * G(total + 2 * power))
        return (-1) ** total * G(-power) * scale * simplex_part / r_Gamma

    with mpmath.workdps(30):
        circle = [mpmath.expjpi(mpmath.mpf(k) / 8) / 50 for k in range(16)]
        expected = [
            complex(sum(exact(eps) * eps**order for eps in circle) / 16) for order in range(3)
        ]
    assert deviation(lt.C0(0, 0, s, 0, 0, 0, powers=[a, b, c]), np.array(expected)) < 1e-10


def slope(function, step):
    """By five points."""
    return sum(w * function(k * step) for k, w in [(-2, 1), (-1, -8), (1, 8), (2, -1)]) / (
        12 * step
    )


@pytest.mark.parametrize("kind", ["massive", "mixed", "complex"])
@pytest.mark.parametrize("lines", [4, 5, 6, 7])
def test_a_power_is_a_derivative_by_the_mass(lines, kind):
    """Above thresholds, and beside infrared poles."""
    momenta, masses2 = make_loop(lines, kind, seed=2)
    line = np.arange(lines) == 3
    if kind == "mixed":  # the shells beside that line would not survive the step
        masses2 = np.where(line, 2.1, masses2)
    expected = slope(
        lambda x: lt.tensor(momenta, masses2 + x * line, 3, rtol=1e-13).packed(3), 1e-4
    )
    assert deviation(lt.tensor(momenta, masses2, 3, powers=1 + line).packed(3), expected) < 1e-7


@pytest.mark.parametrize("masses2", [[1.1, 0.7, 2.3 - 0.2j, 1.9], [0, 0, 1.3, 0]], ids=str)
@pytest.mark.parametrize("name", ["0", "2", "13", "00", "001"])
@pytest.mark.parametrize(("first", "power"), [(0, 1), (1, 1), (0, 2)])
def test_derivatives_against_differences(masses2, name, first, power):
    s, place = np.array([0, 3.7, -1.2, 0, 31.0, -9.4]), np.arange(6) == 4

    def coefficient(step, order=0):
        options = {"derivative": [0, first, 0, 0, order, 0], "powers": [1, 1, power, 1]}
        return lt.coefficients(s + step * place, masses2, 3, rtol=1e-13, **options)[name]

    assert deviation(coefficient(0, order=1), slope(coefficient, 1e-3)) < 1e-7


@pytest.mark.parametrize("masses", [(1.3, 2.1 - 0.4j), (9, 9), (12, 0), (0, 12), (1e9, 1e9 + 1)])
def test_derivatives_of_the_bubble_against_quadrature(masses):
    p, (a, b) = np.array([0, 1e-9, -3, 5]), masses

    def integral(function):
        def at(s):
            return mpmath.quad(
                lambda x: x * (1 - x) * function(x, a * (1 - x) + b * x - s * x * (1 - x)),
                [0, 0.5, 1],
            )

        with mpmath.workdps(25):
            return np.array([complex(at(s)) for s in p])

    zero = np.zeros(4)
    for found, finite, pole in [
        (lt.DB1(p, a, b), integral(lambda x, F: -x / F), zero),
        (lt.DB11(p, a, b), integral(lambda x, F: x * x / F), zero),
        (lt.DB00(p, a, b, mu2=3), integral(lambda x, F: mpmath.log(F / 3) / 2), zero - 1 / 12),
    ]:
        assert deviation(found, np.array([finite, pole, zero])) < 1e-8
        assert found.error.shape == (4,)


def test_DB00_exists_at_threshold():
    """There F = (1 - 2 x)^2."""
    assert deviation(lt.DB00(4, 1, 1), np.array([-2 / 9, -1 / 12, 0])) < 1e-14


def test_ultraviolet_poles_and_rational_terms_know_the_powers():
    """Two lines, one of them doubled, have the power counting of a triangle."""
    B = lt.coefficients([3], [1, 2], 2, powers=[2, 1])
    assert (B.uv_pole("0"), B.uv_pole("00"), B["00"].pole1) == (0, 0.25, 0.25)
    assert B.extra_dimensional(1).finite == -0.5
    assert lt.coefficients([3], [1, 2], 2, derivative=[1]).uv_pole("00") == pytest.approx(-1 / 12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"powers": [1, 2]}, "powers.*list of 3, one for each line"),
        ({"powers": 2}, "powers.*list of 3"),
        ({"powers": [1, 0, 1]}, r"powers\[1\].*integer from 1"),
        ({"powers": [1, 1.5, 1]}, r"powers\[1\].*integer"),
        ({"derivative": [0, -1, 0]}, r"derivative\[1\].*integer from 0"),
        ({"derivative": [9, 9, 0]}, "at most 16"),
    ],
)
def test_bad_orders(options, message):
    with pytest.raises(ValueError, match=message):
        lt.coefficients([1, 2, 3], [1, 2, 3], 0, **options)


def test_a_pentagon_has_no_derivative():
    with pytest.raises(ValueError, match="up to 4 lines"):
        lt.coefficients(np.arange(10), [1] * 5, 0, derivative=[1] + [0] * 9)


@pytest.mark.parametrize("m", [8317.44, 22.090000000000003, 0.37])
def test_a_tiny_photon_mass_is_not_lost(m):
    """On shell, DB0 = -(1 + log(photon / m) / 2) / m, up to sqrt(photon / m)."""
    photon = m * 10 ** np.random.default_rng(0).uniform(-70, -19, 300)
    expected = -(1 + np.log(photon / m) / 2) / m
    for masses in (m, photon), (photon, m):
        general = lt.coefficients(
            [m], np.stack(np.broadcast_arrays(*masses), -1), 0, derivative=[1]
        )
        assert general["0"].finite == pytest.approx(expected, rel=1e-8)
        assert lt.DB0(m, *masses).finite == pytest.approx(expected, rel=1e-8)


def test_a_product_of_small_masses_is_not_taken_for_rounding():
    """The pole of this box is linear in log(light), over light^3."""

    def pole(light):
        arguments = 3.1, light, -13.8, 0, light, 0, 0, 3.1, light, light
        return lt.D0(*arguments, powers=[1, 3, 1, 1]).pole1 * light**3

    assert pole(1e-23) == pytest.approx(pole(1e-11) + 12 * (pole(1e-11) - pole(1e-10)), rel=1e-6)
