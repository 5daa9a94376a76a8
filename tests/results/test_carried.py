"""Errors and UV poles pass through all linear operations."""

import gc
import pickle
import weakref

import mpmath
import numpy as np
import pytest
from events import loops, make_loop
from hypothesis import given
from reference import deviation, orders
from test_numpy import CALLS, FUNCTIONS, PARTS, agree, attempt

import looptensor as lt
from looptensor._results import batch, deferred


def rho(x, y, A0):
    """Veltman's function of a doublet's squared masses, which vanishes as 2 (x - y)^2 / 3 x."""
    return x + y + 2 * (y * A0(x) - x * A0(y)) / (x - y)


def test_the_error_shows_what_cancels_in_the_T_parameter():
    x = 500.0**2
    y = x * (1 + np.geomspace(1e-10, 1, 60))
    found = rho(x, y, lt.A0)
    with mpmath.workdps(60):
        exact = [rho(mpmath.mpf(x), mpmath.mpf(m), lambda m: m * (1 - mpmath.log(m))) for m in y]
    true = abs(found.finite - np.array(exact, float))
    estimate = found.error * abs(orders(found)).max(axis=0)
    assert (np.isinf(found.error) | (true <= estimate)).all()
    assert (true > 0.01 * np.array(exact, float)).sum() > 10
    assert found.error[0] > 1 > 1e-11 > found.error[-1]
    assert "error" in repr(found)
    assert "error" not in repr(found[-1])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_a_coefficient_has_an_honest_error_in_any_units(unit):
    s, masses2 = np.array([1, 2, 3, 4, 30, -6]) * unit, np.array([1, 2, 3, 4]) * unit
    C = lt.coefficients(s, masses2, 4, mu2=unit)
    with mpmath.workdps(25):
        exact = lt.coefficients(s, masses2, 4, mu2=mpmath.mpf(unit))
    for name in C:
        assert deviation(C[name], orders(exact[name]).astype(complex)) <= C[name].error < 1e-8


def with_error(parts, uv_pole):
    """Its absolute error is 1e-6."""
    size = abs(parts).max(axis=0)
    return lt.Scalar._unchecked(*parts, 1e-6 / size, "auto", uv_pole.copy)


@pytest.mark.parametrize("poles", [1, 0])
def test_every_function_of_numpy_hands_both_on(poles):
    """To first order, a UV pole changes as a shift of the finite part does."""
    parts, step = PARTS * np.array([1, poles, poles])[:, None, None], 1e-6
    shifts = np.exp(2j * np.pi * np.random.default_rng(1).random((2, 3, 3)))
    given = [*map(with_error, parts, shifts)]
    moved = [x + step * shift for x, shift in zip(given, shifts)]
    wrong, served, unknown = [], set(), set()
    for name, function in FUNCTIONS.items():
        for k, call in enumerate(CALLS):
            found = attempt(call, function, *given)
            items = found if isinstance(found, list | tuple) else [found]
            if not (items and all(isinstance(x, lt.Laurent) for x in items)):
                continue
            served.add(name)
            if attempt(getattr, items[0], "uv_pole") is None:
                unknown.add(name.split(".")[-1])
                continue
            after = call(function, *moved)
            for x, y in zip(items, after if items is found else [after]):
                change, size = y.finite - x.finite, abs(orders(x)).max(axis=0)
                is_covered = abs(change) <= 4 * np.where(size, x.error, 1) * np.where(size, size, 1)
                is_close = np.allclose(x.uv_pole, change / step, 1e-4, 1e-4)
                is_kept = agree(pickle.loads(pickle.dumps(x)).uv_pole, x.uv_pole)
                if not (is_covered.all() and is_close and is_kept and np.shape(x.error) == x.shape):
                    wrong.append((name, k))
    assert not wrong
    assert unknown <= {"solve", "trapezoid", "trapz", "where", "extract"}  # where it is not linear
    assert len(served) > 60


def test_arithmetic_hands_both_on():
    B, C = lt.B0(0, 0, 0), lt.C0(0, 0, 9, 1, 1, 1)  # B is zero, with a UV pole of 1
    c, d = complex(C), 4 - 2 * lt.eps
    for x, uv_pole in [
        (d * B / 8 - 5, 0.5),
        (lt.eps * B, 0),
        ((2j * B).conj().imag, -2),
        (B * C, c),
        (1 / (B + 2), -1 / 4),
        ((B + 2) ** 3, 12),
    ]:
        assert x.uv_pole == pytest.approx(uv_pole)
    for x, factor in (C * C, 2), (C**3, 3), (1 / C, 1), (C + C, 1), (3 * C - 2 * C, 5):
        assert factor * C.error <= x.error < factor * C.error + 1e-14
    assert (C - C).error == np.inf
    assert (C + 1e12 - 1e12).error > 1e-5
    assert (lt.Laurent(1, 2).error, (lt.eps * C).error) == (0, 0)


def test_a_failed_event_has_an_infinite_error_and_spares_the_others():
    with pytest.warns(lt.AccuracyWarning):
        x = lt.DB0([4, 1], 1, 1)
    for y in x + 1, (x * [0, 1]).real, np.stack([x, x]).sum(axis=0), np.eye(2)[1] * x:
        assert y.error[0] == np.inf
        assert y.error[1] < 1e-12


@given(loops(1, 4))
def test_the_uv_pole_of_a_result_is_that_of_its_tensor(loop):
    T, v = lt.tensor(*loop, 4), np.array([1, 0.5j, 2, 3])
    for r in range(5):
        assert np.array_equal(T.packed(r).uv_pole, T.uv_pole(r))
    lowered = v * [1, -1, -1, -1]
    expected = np.einsum("abcd,a,b,c,d", T[4].uv_pole, *[lowered] * 4)
    assert T.contract(v, v, v, v).uv_pole == pytest.approx(expected)


def test_with_massive_lines_every_pole_is_ultraviolet():
    m = np.array([1.0, 2])
    T = lt.tensor(*make_loop(3, "complex", 0), 3, powers=[1, 1, 1])
    results = [lt.A0(m), lt.A0(2, mu2=m), lt.A0(m, powers=[2]), lt.B0(3, m, 1)[::-1]]
    results += [f(3, m, 1) for f in (lt.DB0, lt.DB1, lt.DB00, lt.DB11, lt.B001, lt.DB001)]
    results += [lt.C0(1, 2, 3, 4, 5, m), T.contract_factors(*[([1, 2, 3, 4], m)] * 3)]
    for x in results:
        for y in x, pickle.loads(pickle.dumps(x)):
            assert y.uv_pole.shape == x.shape
            assert y.uv_pole == pytest.approx(x.pole1)


def test_mpmath_poles_keep_the_precision_of_their_call():
    with mpmath.workdps(40):
        x = lt.B11(mpmath.mpf(3), 1, 2) + lt.DB00(mpmath.mpf(3), 1, 2) / 7
    pole = x.uv_pole
    with mpmath.workdps(40):
        assert abs(pole - mpmath.mpf(27) / 84) < 1e-38
    assert 0 < x.error < 1e-35


def test_a_pole_of_unknown_kind_is_refused():
    B = lt.B0(1, 2, 3)
    for x in B - 1 / lt.eps, np.stack([B, lt.Laurent(0, 1)]), lt.Scalar([1, 2, 3], 0, "auto"):
        with pytest.raises(ValueError, match="uv_pole=1"):
            _ = x.uv_pole
    assert [(B - lt.Laurent(0, 1, uv_pole=x)).uv_pole for x in (0, 1)] == [1, 0]
    with pytest.raises(ValueError, match="uv_pole has shape"):
        lt.Laurent(0, 1, uv_pole=[1, 2])


def test_uv_poles_are_computed_when_asked_for_and_once(monkeypatch):
    calls, compute = [], batch.uv_pole
    monkeypatch.setattr(batch, "uv_pole", lambda *x: calls.append(x) or compute(*x))
    factor, key = np.array([2.0, 3]), np.array([1, 0])
    x = lt.B1([1, 2], 3, 4)
    total = sum([(factor * x)[key] @ np.eye(2)] * 3000)
    factor[:], key[:] = 0, 0
    assert not calls
    assert total.uv_pole.tolist() == total.uv_pole.tolist() == [-4500, -3000]
    assert len(calls) == 1


def test_a_sum_over_chunks_lets_go_of_them(monkeypatch):
    monkeypatch.setattr(deferred, "MOST_BYTES_HELD", 10**5)
    total, chunks = 0, []
    for T in lt.tensor_chunks(lt.phase_space(10, [0, 0], 2000), 1, 4, size=100):
        total += T.packed(4).sum(axis=0)
        chunks.append(weakref.ref(T._job.events))
    gc.collect()
    assert sum(x() is not None for x in chunks) < 8
    assert total.uv_pole[0] == pytest.approx(2000 * 3 / 24)


def test_a_uv_pole_outlives_a_change_of_its_pole():
    A = lt.A0([1.0, 2])
    twice = 2 * A
    A.pole1[:] = 0
    assert twice.uv_pole.tolist() == [2, 4]


def test_the_error_of_a_contraction_with_short_integers():
    T = lt.tensor([[3, 0, 0, 0], [-3, 0, 0, 0]], [1, 1], 0)
    short, long = (T.contract_polynomial([np.array([-128], x)]).error for x in (np.int8, float))
    assert short == long
