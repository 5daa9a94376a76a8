"""Our own scalar integrals: their identities, and the libraries beside them."""

from fractions import Fraction
from itertools import combinations, product

import judge
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from internals import on_rung
from processes import BOTTOM, ELECTRON, HIGGS, WIDE_W, W, Z
from reference import deviation, load, orders
from scalar_cases import KINDS, arguments, in_every_order, put

import looptensor as lt
from looptensor._compiler.ladder import DOUBLES, PRECISIONS, Rung
from looptensor._foreign import lib
from looptensor._formulae.algebra.indices import pairs

FUNCTIONS = {3: lt.C0, 4: lt.D0}
HIDDEN_SIDES = load("hidden_sides")
seeds = st.integers(0, 10**9)


def divergent_boxes():
    """Each choice of massless lines, and of shells beside them, that gives a pole."""
    for masses in product([0, 1], repeat=4):
        m = masses * np.array([1.1, 1.7, 2.3, 3.1])
        legs = [(j, (j + 1) % 4) for j in range(4) if m[j] * m[(j + 1) % 4] == 0]
        for count in range(1, len(legs) + 1):
            for shells in combinations(legs, count):
                if any(sum(j in leg for leg in shells) + (m[j - 1] == 0) > 1 for j in range(4)):
                    yield m, shells


@pytest.mark.parametrize("signs", [(1, -1), (-1, -1), (1, 1)])
@pytest.mark.needs("oneloop")
def test_every_divergent_box_against_oneloop(signs):
    with_poles = 0
    for m, shells in divergent_boxes():
        s = np.zeros((4, 4))
        for j, leg in enumerate([0.7, -1.9, 13.0, -0.4]):
            put(s, j, (j + 1) % 4, leg)
        put(s, 0, 2, 29 * signs[0]), put(s, 1, 3, 17 * signs[1])
        for i, j in shells:
            put(s, i, j, m[i] + m[j])
        expected = on_rung("D0", [*arguments(s, m), 1.0], "oneloop")[0][:, 0]
        if expected[1]:
            assert deviation(lt.D0(*arguments(s, m), backend="builtin"), expected) < 1e-11, shells
            with_poles += 1
    assert with_poles > 50


@pytest.mark.parametrize("mass2", [1.0, 1 - 0.3j])
@pytest.mark.parametrize("s", [(0, -3), (0, 3.9), (2, 50), (-700, 4.1), (9, 5), (1e-3, -2e-3)])
def test_a_light_like_triangle_of_one_mass(s, mass2):
    found, error = on_rung("C0", [0, *s, mass2, mass2, mass2, 1.0], "builtin")
    expected, _ = judge.scalar("C0", [0, *s, mass2, mass2, mass2, 1.0])
    assert abs(found[0, 0] / expected[0] - 1) < error[0] < 1e-10


@pytest.mark.parametrize(
    "box",
    [
        (W, W, W, W, 1e6, -748400.3, W, HIGGS, W, HIGGS),
        (Z, Z, HIGGS, HIGGS, 360000, -72410.3, Z, HIGGS, Z, Z),
        (BOTTOM, BOTTOM, Z, HIGGS, 160000, -32030.3, BOTTOM, Z, BOTTOM, BOTTOM),
    ],
)
def test_two_words_serve_a_line_between_two_on_shell_legs(box):
    """The new line of the split box has no mass."""
    two_words = DOUBLES[0]._replace(words=2, scalar_words=2)
    found, error = on_rung("D0", [*box, 1.0], "builtin", two_words)
    expected, _ = judge.scalar("D0", [*box, 1.0])
    assert abs(found[0, 0] / expected[0] - 1) < 1e-15
    assert error[0] < 1e-15


def test_doubles_serve_a_box_of_w_fusion_in_every_order():
    box = ELECTRON, 0, HIGGS, -47870, -194200, 176100, 0, ELECTRON, WIDE_W, WIDE_W
    s = np.zeros((4, 4))
    for (i, j), value in zip(pairs(4), box):
        put(s, i, j, value)
    found, error = on_rung("D0", [*in_every_order(s, np.array(box[6:])).T, 1.0], "builtin")
    expected, _ = judge.scalar("D0", [*box, 1.0])
    assert abs(found[0] / expected[0] - 1).max() < 1e-12
    assert error.max() < 1e-11


def check_beyond_doubles(box):
    """Both backends, and each further rung against its own error. Returns the judge's value."""
    expected, doubt = judge.scalar("D0", [*box, 1.0])
    for backend in "auto", "builtin":
        assert deviation(lt.D0(*box, backend=backend), expected) < 1e-10
    for precision in PRECISIONS[1:]:
        found, (error,) = on_rung("D0", [*box, 1.0], "builtin", Rung(lib.LT_REGULAR, *precision))
        assert np.isinf(error) or deviation(found[:, 0], expected) < error + doubt
    return expected


@pytest.mark.parametrize("name", HIDDEN_SIDES)
def test_a_box_in_which_rounding_hides_the_side_of_a_cut(name):
    case = HIDDEN_SIDES[name]
    box = *case["s"], *(np.array(case["masses2"]) - 1j * np.array(case["widths"]))
    expected = check_beyond_doubles(box)
    for backend in "auto", "builtin":
        in_doubles, error = on_rung("D0", [*box, 1.0], backend)
        assert deviation(in_doubles[:, 0], expected) < error[0]


def test_a_box_with_a_dilogarithm_whose_argument_cannot_be_squared():
    m, lightest, s = 2.7983504992710964e-29, 1.939690040959932e-31, -0.04871158834077527
    box = m, s, 0.5245120346708567, lightest, s, 13.094340366519097, m, m, m, lightest
    check_beyond_doubles(box)
    for backend in "auto", "builtin":  # doubles have no value for it, and say so
        assert np.isinf(on_rung("D0", [*box, 1.0], backend)[1])


def test_a_photon_mass_near_the_size_of_i0():
    """At zero momentum transfer, the on-shell vertex is half the logarithm of that squared mass."""
    found = lt.coefficients([1, 1, 0], [1, 1e-60, 1], 0)["0"]
    assert deviation(found, np.array([np.log(1e-60) / 2, 0, 0])) < 1e-12


@pytest.mark.parametrize("photon", [1e-24, 1e-30])
@pytest.mark.needs("oneloop")
def test_a_photon_mass_regulates_as_eps_does(photon):
    """With a single soft pole, 1/eps becomes log(photon mass^2 / mu^2)."""
    a, b = 0.01, 0.04
    for function, values in [
        (lt.C0, lambda x: (a, 0.9, b, x, a, b)),
        (lt.D0, lambda x: (a, a, b, b, -0.3, 1.0, x, a, 0.2 - 0.01j, b)),
        (lt.DB0, lambda x: (a, x, a)),
    ]:
        x = function(*values(0), backend="oneloop")
        found = function(*values(photon), backend="builtin")
        assert deviation(found, np.array([x.finite + x.pole1 * np.log(photon), 0, 0])) < 1e-9


@given(seeds, st.sampled_from([3, 4]), st.sampled_from(["free invariants", "large widths"]))
def test_the_order_of_the_lines_changes_nothing(seed, lines, kind):
    s, m = KINDS[kind](np.random.default_rng(seed), lines)
    s = s * 1.001  # off every shell
    found = orders(FUNCTIONS[lines](*in_every_order(s, m + 1).T, backend="builtin"))
    assert deviation(found, np.broadcast_to(found[:, :1], found.shape)) < 1e-9


@given(seeds, st.sampled_from([3, 4]), st.fractions(Fraction(1, 9), Fraction(8, 9)))
def test_an_integral_is_the_sum_of_its_two_parts(seed, lines, t):
    """The simplex of Feynman parameters is cut at a point of the edge 0-1."""
    s, m = KINDS["complex"](np.random.default_rng(seed), lines)
    t, total = float(t), 0
    s = s * min(1, 2000 / (abs(s[0, 1]) + 1))  # so that the new squared mass is positive
    for line, share in (1, t), (0, 1 - t):
        part, masses, row = s.copy(), m.copy(), (1 - t) * s[0] + t * s[1] - t * (1 - t) * s[0, 1]
        row[line] = 0
        part[line], part[:, line] = row, row
        masses[line] = (1 - t) * m[0] + t * m[1] - t * (1 - t) * s[0, 1]
        total += share * FUNCTIONS[lines](*arguments(part, masses), backend="builtin").finite
    assert abs(total / FUNCTIONS[lines](*arguments(s, m), backend="builtin").finite - 1) < 1e-9
