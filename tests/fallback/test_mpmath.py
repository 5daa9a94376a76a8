"""mpmath numbers in, mpmath numbers out: against closed forms and quadrature in mpmath."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from mpmath import mp, mpc, mpf
from reference import deviation, load, to_complex

import looptensor as lt


@pytest.fixture(autouse=True, params=[30, 120])
def digits(request):
    with mp.workdps(request.param):
        yield


def close(found, expected):
    assert isinstance(found, mpc | mpf)
    assert abs(found - expected) <= 64 * mp.eps * abs(expected)


def test_closed_forms():
    m, s, mu2 = mpf(1) / 3, mpf(10) / 7, mpmath.pi
    close(lt.A0(m, mu2=mu2).finite, m * (1 - mpmath.log(m / mu2)))
    close(lt.B0(s, 0, 0).finite, 2 - mpmath.log(s) + 1j * mpmath.pi)
    close(lt.C0(0, 0, s, 1, 1, 1).finite, -2 * mpmath.asin(mpmath.sqrt(s) / 2) ** 2 / s)
    close(lt.DB0(m, 0, m).pole1, -1 / (2 * m))
    close(lt.DB11(0, m, m).finite, 1 / (20 * m))
    close(lt.B0(0, m, m, powers=[2, 1]).finite, -1 / (2 * m))
    close(lt.E0(*[0] * 10, *[m] * 5).finite, -1 / (12 * m**3))
    box, logs = lt.D0(0, 0, 0, 0, -s, -m, 0, 0, 0, 0), (mpmath.log(s), mpmath.log(m))
    close(box.finite, (2 * logs[0] * logs[1] - mpmath.pi**2) / (s * m))
    close(box.pole1, -2 * sum(logs) / (s * m))
    assert (box.finite.imag, box.error < 16 * mp.eps) == (0, True)


def test_coefficients_against_quadrature():
    s, m0, m1 = mpf(2) / 3, mpc(2, -0.1), Fraction(1, 7)
    B = lt.coefficients([[s], [2 * s]], [m0, m1], 2)

    def F(x):
        return (1 - x) * m0 + x / 7 - x * (1 - x) * s

    close(B["11"].finite[0], -mpmath.quad(lambda x: x * x * mpmath.log(F(x)), [0, 0.5, 1]))
    close(B[0].uv_pole("00"), mpmath.quad(F, [0, 1]) / 2)
    trace = (4 - 2 * lt.eps) * B["00"][0] + s * B["11"][0] - m0 * B["0"][0]
    close(trace.finite, lt.A0(mpf(1) / 7).finite)
    close(np.sum((B["0"] - 1 / lt.eps).conj() / 3).imag.finite, -sum(B["0"].finite).imag / 3)
    assert mpmath.nstr(B["1"].finite[0].real, 25)[:-1] in repr(B[0])
    assert f"{B['0'][0].real:.25f}".startswith(mpmath.nstr(B["0"].finite[0].real, 22)[:-2])


def test_what_doubles_cannot_resolve():
    """The first term of an expansion, a leg barely off shell, and a point beside a threshold."""
    small = mpf(10) ** -20
    assert abs((lt.C0(0, 0, small, 1, 1, 1).finite + 0.5) / small * 24 + 1) < 1e-8
    assert lt.C0(1 + small, 1, -3, 1, 0, 1).pole1 == 0 != lt.C0(mpf(1), 1, -3, 1, 0, 1).pole1
    assert abs(lt.DB0(4 - small, 1, 1).finite * 4 * mpmath.sqrt(small) / mpmath.pi - 1) < 1e-8
    with pytest.warns(lt.AccuracyWarning, match="1 of 2 events.*threshold"):
        found = lt.DB0([mpf(4), 1], 1, 1).finite
    assert [mpmath.isnan(x) for x in found] == [True, False]


def test_the_references_and_a_hexagon():
    for case in load("scalars")[mp.dps % 7 :: 23]:
        arguments = [*map(mpmath.mpmathify, to_complex(case["arguments"]))]
        x = getattr(lt, case["function"])(*arguments, mu2=case["mu2"])
        found = np.array([x.finite, x.pole1, x.pole2], complex)
        assert deviation(found, to_complex(case["value"])) < 1e-8
    s = lt.invariants(lt.phase_space(3, [0] * 4))
    assert complex(lt.F0(*s, *[mpf(1)] * 6)) == pytest.approx(
        complex(lt.F0(*s, *[1] * 6)), rel=1e-8
    )


def test_bad_input():
    with pytest.raises(ValueError, match="m0 is negative"):
        lt.C0(1, 1, 1, mpf(-1), 1, 1)
    with pytest.raises(ValueError, match="below the range of doubles"):
        lt.B0(1, 1, mpf(10) ** -400)


def test_numpy_does_not_take_them_for_real():
    C = lt.C0(0, 0, mpmath.matrix([5, 6]), 1, 1, 1)
    expected = lt.C0(0, 0, [5, 6], 1, 1, 1).finite.imag
    for found in np.imag(C).finite, C.finite.imag, np.imag(C.finite):
        assert isinstance(found.flat[0], mpf)
        assert found.astype(float).ravel() == pytest.approx(expected)
    assert (np.iscomplex(C).all(), np.isnan(C).any()) == (True, False)
    with pytest.raises(TypeError, match="does not serve mpmath"):
        np.angle(C)
    close((2**lt.eps * lt.B0(mpf(1), 1, 1)).finite, lt.B0(mpf(1), 1, 1, mu2=2).finite)


def test_a_low_precision_of_mpmath_costs_doubles_no_digit():
    with mpmath.workdps(5):
        found = lt.Laurent(0, 1) * 2**lt.eps
    assert found.finite == pytest.approx(np.log(2), rel=1e-15)


def test_an_array_without_axes_beside_an_mpmath_number():
    found = lt.coefficients([3], [np.array(2.0), mpmath.mpf(1)], 0)["0"]
    assert complex(found.finite) == pytest.approx(lt.B0(3, 2, 1).finite, rel=1e-14)
