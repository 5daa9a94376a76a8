"""Scalar integrals that a block takes over from the one before leave every bit as it is alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sample import all_ranks

import looptensor as lt

#: Events of one kind that differ from the first in one thing: the angles, a mass, a width, mu2,
#: the energy, or its last bits. The last is near threshold.
ENERGY = np.array([9, 9, 9, 9, 9, 40, 9 + 2e-15, 2.01])
LEGS2 = [0, 0, 1, 1, 0]
MOMENTA = np.array([lt.phase_space(x, LEGS2[2:], seed=int(k == 1)) for k, x in enumerate(ENERGY)])
MASSES2 = np.tile([2, 3 - 0.1j, 5, 1, 0], (len(ENERGY), 1))
MASSES2[2, 0], MASSES2[3, 1] = 2.5, 3 - 0.2j
MU2 = np.where(np.arange(len(ENERGY)) == 4, 7.0, 1.0)

#: Runs of one event, so that a lane keeps its event from block to block, or changes it.
picks = st.lists(
    st.tuples(st.integers(0, len(ENERGY) - 1), st.integers(1, 50)), min_size=4, max_size=8
).map(lambda runs: np.repeat(*zip(*runs)))
backends = pytest.mark.parametrize("backend", ["auto", "builtin"])


@backends
@pytest.mark.parametrize("rtol", [1e-8, 1e-12, 1e-15])
@given(picks)
def test_tensors(backend, rtol, index):
    options = {"legs2": LEGS2, "backend": backend, "rtol": rtol}
    few, many = (
        lt.tensor(MOMENTA[k], MASSES2[k], 2, mu2=MU2[k], **options) for k in (slice(None), index)
    )
    assert np.array_equal(all_ranks(many), all_ranks(few)[:, index])
    assert np.array_equal(many.error, few.error[index])


@backends
@given(picks)
def test_loops_that_are_rescued_for_different_events(backend, index):
    """An integral is then wanted in lanes in which the block before did not compute it."""
    vertices = [(0,), (1,), (2,), (3, 4)], [(0, 1), (2,), (3,), (4,)], [(0,), (2,), (1, 3, 4)]
    loops = [(x, MASSES2[0, : len(x)], 3) for x in vertices]
    options = {"legs2": LEGS2, "backend": backend, "rtol": 1e-12}
    few, many = (lt.tensors(MOMENTA[k], loops, **options) for k in (slice(None), index))
    assert len({tuple(T.method) for T in few}) > 1
    for T, expected in zip(many, few):
        assert np.array_equal(all_ranks(T), all_ranks(expected)[:, index])
        assert np.array_equal(T.error, expected.error[index])


@backends
@given(picks)
def test_scalars(backend, index):
    s = lt.invariants(MOMENTA, LEGS2)[:, 5]
    few, many = (
        lt.C0(0, 0, s[k], *MASSES2[k, :3].T, mu2=MU2[k], backend=backend)
        for k in (slice(None), index)
    )
    assert np.array_equal(many.finite, few.finite[index])
    assert np.array_equal(many.error, few.error[index])
