"""The UV pole of an amplitude keeps its digits where terms cancel."""

import numpy as np
import pytest
from dirac import photons

import looptensor as lt
from looptensor._evaluation import ultraviolet

#: Their square is 1 if stated so.
BOOSTED = np.array([[np.cosh(y), 0.6 * np.sinh(y), 0, 0.8 * np.sinh(y)] for y in (0, 5, 10, 14)])
LEGS = np.stack([BOOSTED, -BOOSTED], axis=1)


def vacuum_polarisation(k, p):
    """Its pole is 4 p^2, and ultraviolet."""
    (mu,) = lt.indices(1)
    return lt.trace(lt.gamma(mu) @ lt.fermion(k, 0) @ lt.gamma(mu) @ lt.fermion(k + p[0], 0))


def test_four_photons_have_none_however_small_they_are():
    def integrand(k, p):
        return [photons(h, 1.0)(k, p) for h in ([1, 1, -1, -1], [1, 1, 1, -1])]

    momenta = np.array([lt.phase_space(energy, [0, 0], seed=1) for energy in (10, 0.1, 1e-3, 1e-5)])
    A = lt.amplitude(integrand, momenta, legs2=0)
    assert (abs(A.uv_pole) < 1e-8 * abs(A.finite)).all()
    for p, in_batch in zip(momenta, A.uv_pole):
        assert np.array_equal(lt.amplitude(integrand, p, legs2=0).uv_pole, in_batch)


def test_it_is_the_same_in_every_frame():
    compiled = lt.compile(vacuum_polarisation, legs2=[1, 1])
    assert lt.amplitude(vacuum_polarisation, LEGS, legs2=1).uv_pole == pytest.approx(4, rel=1e-8)
    assert [compiled(p).uv_pole for p in LEGS] == pytest.approx([4] * len(LEGS), rel=1e-8)


def test_that_of_a_scaleless_integral_has_its_own_digits():
    """q.k, for a light-like q that is nearly p, gives -q.p / 2."""

    def integrand(k, p):
        return lt.dot(k, p[1]) * lt.propagator(k, 0) * lt.propagator(k + p[0], 0)

    a, b = 1e6, 1e6 + 1
    p, q = (np.array([x * x + 1, 2 * x, 0, x * x - 1]) for x in (a, b))
    A = lt.amplitude(integrand, [p, q, -p - q], legs2=[0, 0, None])
    assert A.pole1 == 0
    assert A.uv_pole == pytest.approx(-((a - b) ** 2), rel=1e-8)


def test_balls_give_it_where_the_ladder_ends(monkeypatch):
    monkeypatch.setattr(ultraviolet, "for_polynomials", lambda ladder: ladder[:1] * 2)
    assert lt.amplitude(vacuum_polarisation, LEGS, legs2=1).uv_pole == pytest.approx(4, rel=1e-8)
