"""Results as objects."""

import pickle

import numpy as np
import pytest
from reference import deviation, orders

import looptensor as lt

P = lt.phase_space(1000, [173**2, 173**2, 0], 6)
MASSES2 = [0, 0, 0, 173**2, 0]
T = lt.tensor(P, MASSES2, 2)
C = lt.coefficients(lt.invariants(P, masses2=MASSES2), MASSES2, 2)


def test_results_pickle():
    tensor, coefficients, scalar = pickle.loads(pickle.dumps((T, C, lt.B0([1, 2], 3, 4))))
    assert deviation(tensor[2], T[2]) == deviation(coefficients["12"], C["12"]) == 0
    assert deviation(scalar, lt.B0([1, 2], 3, 4)) == 0
    assert np.array_equal(tensor.uv_pole(2), T.uv_pole(2))


@pytest.mark.parametrize("key", [slice(1, 4), [4, 0], np.arange(6) > 3, (None, ...)])
def test_results_slice_along_events(key):
    assert deviation(T[key][2], T[2][key]) == deviation(C[key]["00"], C["00"][key]) == 0
    assert np.array_equal(T[key].error, T.error[key])
    assert deviation(T.at[2].contract(P[2, 0]), T.contract(P[:, 0])[2]) < 1e-15


@pytest.mark.parametrize("result", [T, T.at[0], C, C[0], lt.B0([1, 2], 3, 4), T[:0]])
def test_results_print_their_error_and_backend(result):
    for text in repr(result), result._repr_html_():
        assert all(word in text for word in ("error", "backend", "auto"))
        assert len(text.splitlines()) < 20


def test_laurent_arithmetic():
    x = lt.Laurent([1, 2], [3, 4], 5)
    found = np.array([1, 10]) * x - x / 2 + 1
    assert orders(found).tolist() == [[1.5, 20], [1.5, 38], [2.5, 47.5]]
    with pytest.raises(TypeError, match="order eps"):
        x * x
