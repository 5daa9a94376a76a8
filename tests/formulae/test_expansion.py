"""Momenta far below all masses, against the paper's reduction in ball arithmetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from internals import on_balls
from sample import all_ranks, deviations

import looptensor as lt

MASSES2 = [1.0, 1.0, 2.5, 40.0, 3e4, 4 - 0.3j, 1 - 1j]


def small_momenta(rng, lines, size):
    p = size * rng.uniform(-1, 1, (1, lines, 4)) / (4 * lines)
    p[:, -1] -= p.sum(axis=1)
    return p


@settings(max_examples=20)
@given(st.integers(0, 10**9), st.sampled_from([3, 4]), st.integers(0, 4))
def test_doubles_serve_with_an_error_that_holds(seed, lines, rank):
    rng = np.random.default_rng(seed)
    p, masses2 = small_momenta(rng, lines, 10 ** rng.uniform(-6, -2.5)), rng.choice(MASSES2, lines)
    T = lt.tensor(p, masses2, rank, mu2=3.0)
    assert T.method == ["double"]
    assert (deviations(all_ranks(T), on_balls(T._job)[0][:, None]) < T.error).all()


@pytest.mark.parametrize("masses2", [[1, 1, 1, 1], [1, 3, 3, 9], [2 - 1j, 5, 1, 5]])
def test_the_first_order_shows_in_every_coefficient(masses2):
    s = 1e-6 * np.array([[1, -2, 0.5, 0, 1.5, -0.7]])
    found = lt.coefficients(s, masses2, 3)
    expected, at_zero = on_balls(found._job)[0], lt.coefficients(0 * s, masses2, 3)._output.series
    assert found.method == ["double"]
    assert (abs(at_zero[0, 0] / expected[0] - 1) > 1e-10).all()
    assert (abs(found._output.series[0, 0] / expected[0] - 1) < 1e-11).all()


def test_masses_that_are_nearly_equal_go_to_the_rescue():
    T = lt.tensor(small_momenta(np.random.default_rng(0), 3, 1e-3), [1, 1 + 1e-7, 1], 2)
    assert T.method == ["double-double"]
    assert deviations(all_ranks(T), on_balls(T._job)[0][:, None]).max() < 1e-8
