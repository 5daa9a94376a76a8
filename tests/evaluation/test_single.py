"""The short way for one event gives what the general way does, in values and in complaints."""

import pickle

import numpy as np
import pytest
from sample import all_ranks

import looptensor as lt

P = lt.phase_space(10, [0, 0, 4])


@pytest.mark.parametrize("masses2", [2, [1, 2, 0, 3, 1], np.array([1, 2 - 1j, 0, 3, 1])])
@pytest.mark.parametrize("legs2", [None, [0, 0, 0, None, 4.0]])
@pytest.mark.parametrize("rtol", [1e-8, 1e-15, None])
def test_a_repeated_tensor_equals_that_of_a_batch(masses2, legs2, rtol, monkeypatch):
    options = {"legs2": legs2, "mu2": 3.0, "rtol": rtol}
    expected, _ = (lt.tensor(p, masses2, 3, **options) for p in (P[None], P))
    monkeypatch.delattr("looptensor._api.tensors.evaluate")
    T = pickle.loads(pickle.dumps(lt.tensor(np.asfortranarray(P), masses2, 3, **options)))
    assert (T.shape, T.method) == ((), expected.method[0])
    assert (all_ranks(T) == all_ranks(expected)[:, 0]).all()
    assert (T.error == expected.error[0]).all()
    assert (T[3].uv_pole == expected[3].uv_pole[0]).all()


@pytest.mark.parametrize("mu2", [3, np.float64(3)])
@pytest.mark.parametrize("sequence", [list, tuple, np.ndarray.tolist])
def test_a_list_of_legs_and_any_real_scale_take_the_short_way(sequence, mu2, monkeypatch):
    expected = lt.tensor(P[None], 0, 3, mu2=3.0)
    lt.tensor(P, 0, 3)
    monkeypatch.delattr("looptensor._api.tensors.evaluate")
    T = lt.tensor(sequence(P), 0, 3, mu2=mu2)
    assert (all_ranks(T) == all_ranks(expected)[:, 0]).all()
    assert (T[3].uv_pole == expected[3].uv_pole[0]).all()


def test_each_call_warns_of_a_tolerance_that_doubles_cannot_meet():
    for _ in range(2):
        with pytest.warns(lt.AccuracyWarning, match="miss rtol"):
            lt.tensor(P, 2, 1, rtol=1e-17)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"masses2": [1, 1, 1]}, "masses2 has shape"),
        ({"masses2": [1, 1, None, 1, 1]}, "masses2"),
        ({"masses2": [1, 1, 1 + 1j, 1, 1]}, "imaginary"),
        ({"masses2": [1, 1, 10**400, 1, 1]}, "masses2"),
        ({"masses2": np.ones((5, 2))}, "masses2"),
        ({"legs2": [0, 0, 0, 0, 4j]}, "legs2"),
        ({"mu2": -1.0}, "mu2"),
        ({"mu2": 0}, "mu2"),
        ({"mu2": 10**400}, "mu2"),
        ({"momenta": [*P[:4], np.ma.array(P[4], mask=[0, 1, 0, 0])]}, "NaN"),
        ({"momenta": P + 0.1}, "sum"),
    ],
)
def test_bad_input_after_a_good_call(change, message):
    given = {"momenta": P, "masses2": [1.0] * 5, "rank": 1}
    lt.tensor(**given)
    with pytest.raises((ValueError, TypeError), match=message):
        lt.tensor(**given | change)


@pytest.mark.parametrize("sequence", [list, np.array])
def test_a_scan_may_change_its_masses_in_place(sequence):
    scan = np.array([[m, 1, 1, 2, 1] for m in (1.0, 2.0, 1.0, 3.0)])
    masses2, found = sequence(scan[0]), []
    for masses2[0] in scan[:, 0]:
        found.append(lt.tensor(P, masses2, 6))
    expected = lt.tensor(P, scan, 6)
    for k, T in enumerate(found):
        assert (all_ranks(T) == all_ranks(expected)[:, k]).all()
        assert (T[6].uv_pole == expected[6].uv_pole[k]).all()
