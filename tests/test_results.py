"""Results as objects, and momenta from other packages."""

import pickle

import awkward as ak
import numpy as np
import pytest
import vector
from reference import deviation, dot, orders

import looptensor as lt

P = lt.phase_space(1000, [173**2, 173**2, 0], 6)
MASSES2 = [0, 0, 0, 173**2, 0]
T = lt.tensor(P, MASSES2, 2)
C = lt.coefficients(lt.invariants(P, masses2=MASSES2), MASSES2, 2)
FIELDS = dict(zip(["E", "px", "py", "pz"], np.moveaxis(P, -1, 0)))
OBJECTS = [[vector.obj(E=E, px=x, py=y, pz=z) for E, x, y, z in event] for event in P]


@pytest.mark.parametrize(
    "momenta",
    [
        OBJECTS,
        [[p.to_rhophizt() for p in event] for event in OBJECTS],
        vector.array(FIELDS),
        vector.array(FIELDS).to_rhophizt(),
        vector.zip(FIELDS),
        vector.Array(ak.zip(FIELDS).tolist()),
        ak.Array(P),
    ],
    ids=[
        "objects",
        "polar objects",
        "numpy",
        "polar numpy",
        "awkward",
        "awkward from lists",
        "plain awkward",
    ],
)
def test_vector_momenta(momenta):
    assert deviation(lt.tensor(momenta, MASSES2, 2)[2], T[2]) < 1e-10


def test_vector_in_collider_coordinates_and_as_a_numerator():
    p = vector.obj(pt=3, eta=0.5, phi=1, mass=2)
    plain = np.array([p.t, p.x, p.y, p.z])
    assert (
        deviation(lt.tensor([p, -plain], [1, 2], 1)[1], lt.tensor([plain, -plain], [1, 2], 1)[1])
        == 0
    )
    assert deviation(T.contract(p), T.contract(plain)) == 0


def test_ragged_awkward_arrays_are_refused():
    with pytest.raises(ValueError, match=r"momenta.*equal length"):
        lt.tensor(
            vector.Array([ak.zip(FIELDS).tolist()[0], ak.zip(FIELDS).tolist()[1][:4]]), MASSES2, 1
        )


def test_import_needs_no_optional_package(child):
    code = "import sys; print({'vector', 'sympy', 'flint', 'tqdm', 'dask'} & set(sys.modules))"
    assert child("lt.tensor(lt.phase_space(9, [0, 0]), [1] * 4, 2)\n" + code).stdout == "set()\n"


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


def test_phase_space_is_flat_seeded_and_on_shell():
    p = lt.phase_space(10, [0] * 3, 20_000, seed=4)
    assert np.array_equal(p, lt.phase_space(10, [0] * 3, 20_000, seed=4))
    assert (-p[:, 2:, 0] / 5).var(axis=0) == pytest.approx([1 / 18] * 3, rel=0.03)  # density 2 x
    assert dot(P, P) == pytest.approx(np.tile([0, 0, 173**2, 173**2, 0], (6, 1)), abs=1e-8)
    x = 0.2  # m^2 / s of one massive particle
    weights = lt.weighted_phase_space(1, [x, 0, 0], 20_000)[1]
    assert weights.mean() == pytest.approx(1 - x**2 + 2 * x * np.log(x), rel=0.01)
