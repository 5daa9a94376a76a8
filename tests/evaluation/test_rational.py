"""Numerators with k~^2, where more dimensions leave an infrared divergence."""

import mpmath
import numpy as np
import pytest
from reference import METRIC, chords, deviation, orders

import looptensor as lt

FOUR, MASSIVE = lt.phase_space(20, [0, 0], seed=1), lt.phase_space(20, [4, 4], seed=1)
ZERO, AT_REST = np.zeros(4), np.array([2.0, 0, 0, 0])
#: The momenta, masses2 and powers. Line 0 is massless.
LOOPS = {
    "vacuum": ([ZERO] * 2, [0, 1], [3, 1]),
    "self energy": ([AT_REST, -AT_REST], [0, 1], [3, 1]),
    "self energy on shell": ([AT_REST, -AT_REST], [0, 4], [2, 2]),
    "soft and collinear": ([FOUR[1], -FOUR[0] - FOUR[1], FOUR[0]], [0] * 3, [2, 1, 1]),
    "soft": ([MASSIVE[2], -MASSIVE[2] - MASSIVE[3], MASSIVE[3]], [0, 4, 4], [2, 1, 1]),
    "box": (FOUR, [0] * 4, [2, 1, 1, 1]),
    "box with a zero leg": ([ZERO, *FOUR[:2], -FOUR[0] - FOUR[1]], [0] * 4, [1] * 4),
    "pentagon with a zero leg": ([ZERO, *FOUR], [0] * 5, [1] * 5),
    "pentagon with collinear legs": ([FOUR[0] / 4, 0.75 * FOUR[0], *FOUR[1:]], [0] * 5, [1] * 5),
}


def trace(packed):
    return packed[[0, 4, 7, 9]] @ METRIC


@pytest.mark.parametrize("name", LOOPS)
def test_k_squared_lowers_the_power_of_a_massless_line(name):
    momenta, masses2, powers = LOOPS[name]
    lower, raised = (
        lt.tensor(momenta, masses2, 2, powers=[powers[0] + n, *powers[1:]], mu2=3, rtol=1e-11)
        for n in (0, 1)
    )
    assert orders(lower.extra_dimensional(1)).any()
    square = trace(raised.packed(2)) + raised.extra_dimensional(1)[0]
    assert deviation(square, lower[0]) < 1e-9
    square = trace(raised.extra_dimensional(1, 2)) + raised.extra_dimensional(2)[0]
    assert deviation(square, lower.extra_dimensional(1)[0]) < 1e-9


@pytest.mark.parametrize("number", [float, mpmath.mpf])
def test_a_vacuum_integral_by_symmetry(number):
    """k~^2 is -2 eps / d of k^2, and 1 / (k^4 (k^2 - m^2)) has the pole 1 / (eps m^2)."""
    C = lt.coefficients([number(0)], [0, number(5)], 0, powers=[3, 1])
    found = C.extra_dimensional(1)
    assert deviation(orders(found).astype(complex), [-1 / 10, 0, 0]) < 1e-15
    assert found.uv_pole == 0


@pytest.mark.parametrize("name", ["self energy", "soft", "box"])
def test_coefficients_rebuild_the_tensor(name):
    momenta, masses2, powers = LOOPS[name]
    powers, K = [powers[0] + 1, *powers[1:]], chords(np.array(momenta))
    C = lt.coefficients(lt.invariants(momenta, masses2=masses2), masses2, 2, powers=powers)
    found = C.extra_dimensional(1, "00")
    for i, j in np.ndindex(len(K) - 1, len(K) - 1):
        name = "".join(map(str, sorted([i + 1, j + 1])))
        found += C.extra_dimensional(1, name) * K[i + 1, 0] * K[j + 1, 0]
    expected = lt.tensor(momenta, masses2, 0, powers=powers).extra_dimensional(1, 2)[0]
    assert orders(expected).any()
    assert deviation(found, expected) < 1e-8


def test_only_the_event_fails_whose_divergence_a_hexagon_cannot_hold():
    s = lt.invariants(lt.phase_space(20, [0] * 4, seed=1))
    assert lt.coefficients(s, 0, 2).extra_dimensional(1, "12") == 0
    F = lt.coefficients(s, [[3] * 6, [0] * 6], 2, powers=[2, 1, 1, 1, 1, 1])
    with pytest.warns(lt.AccuracyWarning, match=r"infrared.*1 of 2 events.*event 1.*tensor\(\)"):
        found = F.extra_dimensional(1, "12")
    assert found[0] == 0
    assert np.isnan(found.finite[1])


def test_the_trace_of_a_pentagon_with_three_collinear_lines():
    """Its Gram determinant does not vanish, so these invariants belong to complex momenta."""
    s12, s23, s34, s45, s51 = 0, -7, -5, -6.2, -1.3
    E = lt.coefficients([0, 0, -3, -4.5, -2, s12, s23, s34, s45, s51], 0, 2)
    squares = np.array([0, s12, s45, -2])
    between = np.array([[0, 0, s23, s51], [0, 0, -3, s34], [s23, -3, 0, -4.5], [s51, s34, -4.5, 0]])
    square = (4 - 2 * lt.eps) * E["00"]
    for (i, j), product in np.ndenumerate((squares[:, None] + squares - between) / 2):
        square += product * E[f"{min(i, j) + 1}{max(i, j) + 1}"]
    assert deviation(square, lt.D0(0, -3, -4.5, s51, s23, s34, 0, 0, 0, 0)) < 1e-10
