"""Flat phase space."""

import numpy as np
import pytest
from reference import dot

import looptensor as lt


def test_phase_space_is_flat_seeded_and_on_shell():
    p = lt.phase_space(10, [0] * 3, 20_000, seed=4)
    assert np.array_equal(p, lt.phase_space(10, [0] * 3, 20_000, seed=4))
    assert (-p[:, 2:, 0] / 5).var(axis=0) == pytest.approx([1 / 18] * 3, rel=0.03)  # density 2 x
    tops = lt.phase_space(1000, [173**2, 173**2, 0], 6)
    assert dot(tops, tops) == pytest.approx(np.tile([0, 0, 173**2, 173**2, 0], (6, 1)), abs=1e-8)
    x = 0.2  # m^2 / s of one massive particle
    weights = lt.weighted_phase_space(1, [x, 0, 0], 20_000)[1]
    assert weights.mean() == pytest.approx(1 - x**2 + 2 * x * np.log(x), rel=0.01)
