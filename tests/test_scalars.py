"""The scalar integrals, with "auto" and with a named library."""

import warnings

import judge
import mpmath
import numpy as np
import pytest
from quadrature import feynman
from reference import chords, deviation, load, named, orders, scalar_of, to_complex
from scalar_cases import KINDS, arguments, from_chords
from scalar_sweep import sweep

import looptensor as lt
from looptensor._evaluation.scalars import on_balls

FUNCTIONS = {1: lt.A0, 2: lt.B0, 3: lt.C0, 4: lt.D0, 5: lt.E0, 6: lt.F0}
BACKENDS = ["looptools", "oneloop", "qcdloop", "builtin"]
T, W, Z, E = 173.0**2, 6464.16, 8317.44 - 228j, 0.511e-3**2


@pytest.fixture(params=BACKENDS)
def backend(request):
    if request.param not in lt.backends():
        pytest.skip("QCDLoop was not installed when looptensor was built")
    return request.param


@pytest.mark.parametrize("lines", FUNCTIONS)
@pytest.mark.parametrize("width", [0, 0.2])
@pytest.mark.parametrize("size", [0.3, 1e-4, 0])
def test_against_quadrature(lines, width, size):
    rng = np.random.default_rng(lines)
    s = from_chords(size * rng.uniform(-1, 1, (lines, 4)))
    m = rng.uniform(1, 1.5, lines) - 1j * width * rng.random(lines)
    expected = feynman(s, m, 10)
    assert abs(FUNCTIONS[lines](*arguments(s, m)).finite / expected - 1) < 1e-8


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_in_every_order(kind):
    counts = sweep(kind, cases=6, seed=1)
    assert [counts[x] for x in ("builtin", "auto", "understated", "needless")] == [0] * 4
    assert counts["singular"] < counts["integrals"]


#: Where a library, asked directly, is wrong without a word.
FAULTS = {
    "LoopTools, all roots complex": [76971.546, 0, 13515.967, 0, 0, 104126.49, T, T, T, T],
    "LoopTools, no real momenta": [
        9359.9404,
        19547.702,
        0,
        -14054.086,
        8291.8908,
        0,
        W,
        W,
        15625,
        T,
    ],
    "LoopTools, nearly on shell": [
        T,
        T * (1 + 1e-12),
        0,
        -325921.13,
        285951.13,
        -402637.38,
        T,
        0,
        T,
        W,
    ],
    "OneLOop, crossed": [138785.01, -4720.162, 0, 388672.93, 41205.877, -86171.775, T, T, 0, T],
    "OneLOop, crossed with a width": [
        0,
        -26271.439,
        -44581.089,
        325362.83,
        41028.359,
        8327.6281,
        0,
        Z,
        0,
        0,
    ],
    "OneLOop, half the digits": [5219.3957, 1e6, T, T, 257296.66, 203420.76, 0, T, T, T],
    "OneLOop, shell in s23": [684986.63, -67810.405, -84300.226, 262877.6, T, 0, T, 0, 0, 0],
    "OneLOop, coincidence in a box": [-1, -2, 0, 4, 1, 2, 1, 0, 2, 4],
    "OneLOop, coincidence in a triangle": [3, 0, -1, 2, 0, 2],
    "OneLOop, negative Kallen function": [674228.17, 472937.92, 395187.24, T, T, T],
    "OneLOop, two electrons": [-513171.18, E, -122130.86, 362994.91, -433614.75, 0, 0, E, 0, E],
}


def with_warnings(function):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        return function(), [warning.category for warning in seen]


def check_right_or_warned(function, expected):
    x, seen = with_warnings(function)
    assert deviation(x, expected) < 1e-8 or (seen == [lt.AccuracyWarning] and x.error > 1e-8)
    assert np.isnan(x.finite) or (abs(x.finite) < 1e100 and orders(x).any() == expected.any())


@pytest.mark.parametrize("fault", FAULTS)
def test_known_faults(fault):
    values = FAULTS[fault]
    lines = 3 if len(values) == 6 else 4
    expected = judge.scalar(lines, [*values, 1.0])[0]
    assert deviation(FUNCTIONS[lines](*values), expected) < 1e-8
    for name in lt.backends():
        check_right_or_warned(lambda: FUNCTIONS[lines](*values, backend=name), expected)  # noqa: B023


@named(load("scalars"))
@pytest.mark.parametrize("evaluate", [on_balls, judge.scalar], ids=["last resort", "judge"])
def test_ball_arithmetic_against_the_references(case, evaluate):
    function = {"A0": 1, "B0": 2, "C0": 3, "D0": 4, "DB0": 5}[case["function"]]
    values = [x if x.imag else x.real for x in to_complex(case["arguments"])]
    assert (
        deviation(evaluate(function, [*values, case["mu2"]])[0], to_complex(case["value"])) < 1e-8
    )


def test_named_backend_is_right_or_warns(backend):
    for case in load("scalars"):
        check_right_or_warned(lambda: scalar_of(case, backend=backend), to_complex(case["value"]))  # noqa: B023


def test_named_backend_gives_its_own_value(backend):
    s = lt.invariants(lt.phase_space(1000, [0, 0], 50))
    values = {name: lt.D0(*s.T, T, W, T, W, backend=name) for name in lt.backends()}
    for name, x in values.items():
        assert deviation(x, values[backend]) < 1e-9
        assert (name == backend) == np.array_equal(x.finite, values[backend].finite)


def test_auto_and_pairs_choose_by_each_integrals_masses():
    m = np.array([0, T])
    each = {name: lt.C0(1e5, 2e4, -3e4, m, T, m, backend=name).finite for name in BACKENDS[:2]}
    assert (each["looptools"] != each["oneloop"]).all()
    for choice, picked in [("auto", BACKENDS[1::-1]), (("oneloop", "looptools"), BACKENDS[:2])]:
        found = lt.C0(1e5, 2e4, -3e4, m, T, m, backend=choice).finite
        assert found.tolist() == [each[name][k] for k, name in enumerate(picked)]


@pytest.mark.parametrize("p", [0, 1e-9, -3, 2, 30])
@pytest.mark.parametrize("masses", [(1 - 0.1j, 2 - 0.5j), (0, 2.5 - 0.2j), (9, 9), (12, 16)])
def test_DB0_against_quadrature(p, masses):
    a, b = masses
    expected = mpmath.quad(
        lambda x: x * (1 - x) / (a * (1 - x) + b * x - p * x * (1 - x)), np.linspace(0, 1, 41)
    )
    assert deviation(lt.DB0(p, a, b), np.array([complex(expected), 0, 0])) < 1e-9


def test_DB0_on_shell_massless_and_scaleless():
    expected = np.array([-(2 + np.log(3 / T)) / (2 * T), -1 / (2 * T), 0])
    assert deviation(lt.DB0(T, 0, T, mu2=3), expected) < 1e-14
    assert orders(lt.DB0([-4, 0.5], 0, 0)).tolist() == [[0.25, -2], [0, 0], [0, 0]]
    assert not orders(lt.DB0(0, 0, 0)).any()


@pytest.mark.parametrize("m", [3.0, 3 - 0.4j, 1e-200, 1e200])
def test_the_tadpole_by_every_route(m):
    expected = np.array([m * (1 - np.log(m / 7)), m, 0])
    for backend in ("auto", "oneloop", "builtin"):
        assert deviation(lt.A0(m, mu2=7, backend=backend), expected) < 1e-13
        T = lt.tensor(np.zeros((1, 4)), [m], 0, mu2=7, backend=backend)
        assert deviation(T[0], expected) < 1e-13


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("ratio", [1e-30, 1e-9, 0.3, 0.5, 0.51, 1 - 1e-12, 1, 1 + 1e-12, 4, 1e20])
def test_a_bubble_with_a_massless_line_against_quadrature(sign, ratio):
    s = sign * ratio * T
    with mpmath.workdps(40):
        root = [1 - mpmath.mpf(T) / s] if s > T else []
        integral = mpmath.quad(
            lambda x: mpmath.log(x * (T - s * (1 - x)) or 1), [0, *root, 1], maxdegree=8
        )
    expected = np.array([-np.conj(complex(integral)), 1, 0])
    for masses in (0, T), (T, 0):
        assert deviation(lt.B0(s, *masses), expected) < 1e-14


@pytest.mark.parametrize("lines", [2, 3, 4])
def test_a_value_does_not_depend_on_its_neighbours(lines):
    """The batch spans several blocks, and mixes all patterns of zeros, scaleless points too."""
    rng = np.random.default_rng(lines)
    K = rng.normal(size=(300, lines, 4)) * [500, 200, 200, 200]
    masses = rng.choice([0, 0, T, W, Z], (300, lines))
    rows = np.array([arguments(from_chords(k), m) for k, m in zip(K, masses)])
    rows[::37] = 0
    batch = FUNCTIONS[lines](*rows.T)
    alone = [FUNCTIONS[lines](*row) for row in rows]
    assert np.array_equal(orders(batch).T, [orders(x) for x in alone])
    assert batch.error.tolist() == [x.error for x in alone]


def test_a_value_does_not_depend_on_earlier_calls(child):
    """LoopTools counts its boxes without a real root, and reads variables that it has not set."""
    child("""
        box = [45911.0726815535, 8317.44, 0, 11394.79634627, 15139.7947783, 11074.9621528]
        box += [6464.16, 29929, 29929, 29929]
        seen = set()
        for seed in range(15):
            x = lt.D0(*box)
            seen.add((complex(x.finite), float(x.error)))
            lt.tensor(lt.phase_space(1000, [0] * 3, 2, seed=seed), [3e4] * 5, 0)
        assert len(seen) == 1, seen
    """)


def test_singular_point_spares_the_batch():
    with pytest.warns(lt.AccuracyWarning, match="DB0 is singular.*1 of 3.*event 1") as seen:
        x = lt.DB0([3, 4, 5], 1, 1)
    assert len(seen) == 1
    assert np.isnan(x.finite).tolist() == np.isinf(x.error).tolist() == [False, True, False]


def test_pentagon_and_hexagon_agree_with_tensor():
    for outgoing in ([0] * 3, [0] * 4):
        p = lt.phase_space(10, outgoing, 5)
        masses2 = [0] * p.shape[1]
        s = [arguments(from_chords(K), masses2) for K in chords(p)]
        s = np.where(np.abs(s) < 1e-10, 0, s)
        assert deviation(FUNCTIONS[p.shape[1]](*s.T), lt.tensor(p, masses2, 0)[0]) < 1e-9


def test_backends_say_what_to_cite():
    assert {"looptools", "oneloop", "builtin"} <= set(lt.backends())
    for name, library in lt.backends().items():
        assert library.name == name
        assert library.version[0].isdigit()
        assert "arXiv" in library.citation


@pytest.mark.parametrize("masses", [(0, 0, 0, 0), (Z, Z, 0, 0)])
def test_a_divergent_box_is_continuous_where_its_cayley_determinant_vanishes(masses):
    a, b = 100046.55, 831508.56
    at, near = (lt.D0(6.08, a, 0, b, a * x, b, *masses) for x in (1, 1 + 1e-11))
    assert at.error < 1e-13
    assert deviation(at, near) < 1e-10
