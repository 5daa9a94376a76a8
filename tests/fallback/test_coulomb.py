"""Two quarks that share the momentum of a fast meson, with a soft gluon between them.

With the chords 0, r P and P, the denominators obey D_1 = (1 - r) D_0 + r D_2. So the integral is a
sum of two with a line fewer and D_1 squared, which are at no threshold.
"""

import numpy as np
import pytest
from reference import deviation

import looptensor as lt
from looptensor._evaluation import last_resort
from looptensor._fallback import isolation
from looptensor._fallback.shells import Shells

CHARM, BOTTOM = 1.27, 4.18
SHARE = CHARM / (CHARM + BOTTOM)
DIRECTION = np.array([2, 3, 6]) / 7


def meson(energy, lines):
    """The momenta, masses2 and legs2."""
    q = lt.phase_space(energy, [(CHARM + BOTTOM) ** 2] + [0] * max(lines - 4, 1), seed=lines)
    beams = q[:2] if lines > 4 else [q[0] + q[1]]
    p = np.array([SHARE * q[2], (1 - SHARE) * q[2], *q[3:], *beams])
    legs2 = [CHARM**2, BOTTOM**2, *[0] * (lines - 3), 0 if lines > 4 else energy**2]
    return p, [CHARM**2, 0, *[BOTTOM**2] * (lines - 2)], legs2


def by_partial_fractions(p, masses2, legs2):
    soft, rest = [2, *[1] * (len(p) - 2)], p[2:-1]
    first = [p[1], *rest, p[-1] + p[0]], masses2[1:], soft, [*legs2[1:-1], None]
    last = (
        [p[0], p[1] + rest[0], *rest[1:], p[-1]],
        np.delete(masses2, 2),
        np.roll(soft, 1),
        [legs2[0], None, *legs2[3:]],
    )
    a, b = (
        lt.tensor(q, m, 0, powers=n, legs2=squares, rtol=1e-11)[0]
        for q, m, n, squares in (first, last)
    )
    return (1 - SHARE) * a + SHARE * b


@pytest.mark.parametrize("lines", [4, 5, 6])
@pytest.mark.parametrize("energy", [20, 3000])
def test_a_tensor_at_the_threshold_has_a_value(energy, lines):
    p, masses2, legs2 = meson(energy, lines)
    T = lt.tensor(p, masses2, 1, legs2=legs2)
    assert deviation(T[0], by_partial_fractions(p, masses2, legs2)) < 1e-8


def test_an_amplitude_at_the_threshold_has_a_value():
    p, masses2, legs2 = meson(3000, 4)

    def box(k, p):
        lines = [lt.propagator(k + sum(p[:j], 0 * p[0]), m) for j, m in enumerate(masses2)]
        return lines[0] * lines[1] * lines[2] * lines[3]

    A = lt.amplitude(box, p, legs2=legs2)
    assert deviation(A, by_partial_fractions(p, masses2, legs2)) < 1e-8


PAIRS = {
    "B_c": (CHARM, BOTTOM),
    "B_d": (0.0047, BOTTOM),
    "muonium": (0.000511, 0.10566),
    "hydrogen": (0.000511, 0.938272),
    "helium ion": (0.000511, 3.727379),
}


def triangle_at_threshold(a, b):
    """Each partial fraction is the on-shell bubble -(1 / eps - log m^2 - 2) / (2 m^2)."""
    logarithm = (b * np.log(a * a) + a * np.log(b * b)) / (a + b)
    return lt.Laurent(2 + logarithm, -1) / (2 * a * b)


@pytest.mark.parametrize("is_stated", [False, True])
@pytest.mark.parametrize("lorentz_factor", [1, 3, 100])
@pytest.mark.parametrize(("a", "b"), PAIRS.values(), ids=PAIRS)
def test_a_light_constituent_is_at_the_threshold_too(a, b, lorentz_factor, is_stated):
    total = (a + b) * np.array([lorentz_factor, *(lorentz_factor**2 - 1) ** 0.5 * DIRECTION])
    x, square = a / (a + b), (a + b) ** 2 if is_stated else None

    def triangle(k, p):
        massive = lt.propagator(k + x * p[0], a * a) * lt.propagator(k - (1 - x) * p[0], b * b)
        return lt.propagator(k, 0) * massive

    A = lt.amplitude(triangle, [total, -total], legs2=square)
    legs = [x * total, -total, (1 - x) * total]
    T = lt.tensor(legs, [0, a * a, b * b], 0, legs2=[a * a, square, b * b])
    assert deviation(A, triangle_at_threshold(a, b)) < 1e-8
    assert deviation(T[0], triangle_at_threshold(a, b)) < 1e-8


@pytest.mark.parametrize("is_repeated", [False, True], ids=["raised", "repeated"])
@pytest.mark.parametrize("pair", ["B_c", "B_d", "hydrogen"])
def test_a_squared_soft_line_is_at_the_threshold_too(pair, is_repeated):
    """Its reduction needs no scalar triangle."""
    a, b = PAIRS[pair]
    legs = np.outer([a, -a - b, b, 0], [1, 0, 0, 0])
    masses2, legs2, lines = [0, a * a, b * b, 0], [a * a, (a + b) ** 2, b * b, 0], 3 + is_repeated
    powers = None if is_repeated else [2, 1, 1]
    T = lt.tensor(legs[:lines], masses2[:lines], 0, legs2=legs2[:lines], powers=powers)
    light, heavy = (lt.B0(m * m, 0, m * m, powers=[3, 1]) for m in (a, b))
    assert deviation(T[0], (a * light + b * heavy) / (a + b)) < 1e-8


@pytest.mark.parametrize(
    "integral",
    [
        lambda s, a2, b2: lt.C0(a2, s, b2, 0, a2, b2),
        lambda s, a2, b2: lt.C0(a2, s, b2, 0, a2, b2, powers=[2, 1, 1]),
        lambda s, a2, b2: lt.C0(a2, s, b2, 0, a2, b2, powers=[1, 2, 1]),
        lambda s, a2, b2: lt.B0(s, a2, b2, powers=[2, 1]),
        lt.DB0,
    ],
    ids=["C0", "soft line squared", "massive line squared", "bubble", "DB0"],
)
@pytest.mark.parametrize("pair", ["B_c", "B_d", "hydrogen"])
def test_a_given_invariant_within_its_rounding_of_the_threshold_is_singular(pair, integral):
    a, b = PAIRS[pair]
    with pytest.warns(lt.AccuracyWarning, match="NaN"):
        assert np.isnan(integral((a + b) ** 2, a * a, b * b).finite)


def test_the_velocity_of_a_light_leg_is_no_rounding_of_a_fast_heavy_one():
    """An electron beside a lead nucleus. Their invariant is within 1e-14 of the threshold."""
    a, b, v, rapidity = 0.000511, 193.7, 2e-5, 8.6
    along = np.array([np.cosh(rapidity), 0, 0, np.sinh(rapidity)])
    light, heavy = a * (np.cosh(v) * along + [0, np.sinh(v), 0, 0]), b * along
    legs, legs2 = [light, -light - heavy, heavy], [a * a, None, b * b]
    with pytest.warns(lt.AccuracyWarning, match="NaN"):
        assert np.isnan(lt.tensor(legs, [0, a * a, b * b], 0, legs2=legs2)[0].finite)


def test_shells_without_a_common_point_take_few_steps(monkeypatch):
    steps, step = [], Shells._step
    monkeypatch.setattr(Shells, "_step", lambda *x: steps.append(x) or step(*x))
    monkeypatch.setattr(last_resort, "isolated", lambda f, *x: isolation._call(f, x))
    test_a_light_constituent_is_at_the_threshold_too(*PAIRS["B_d"], 3, True)
    assert 0 < len(steps) < 300


def test_a_velocity_above_the_rounding_is_not_taken_for_rest():
    p, masses2, legs2 = meson(3000, 4)
    across = np.array([0, *np.cross(p[0, 1:], [0, 0, 1])]) / p[0, 0]
    p[:2] += 1e-8 * np.array([across, -across])
    with pytest.warns(lt.AccuracyWarning):
        assert np.isnan(lt.tensor(p, masses2, 0, legs2=legs2)[0].finite)
