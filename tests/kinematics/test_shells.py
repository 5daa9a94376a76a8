"""Which legs count as on shell."""

import warnings
from contextlib import nullcontext
from functools import partial

import judge
import numpy as np
import pytest
from internals import on_balls
from reference import deviation

import looptensor as lt

ON_SHELL = {"masses2": [0, 0, 0, 3, 0], "rank": 2}
ELECTRON = 0.511e-3**2
FIVE = lt.phase_space(10, [3, 3, 0], 20)


def printed(momenta, digits=8):
    return np.vectorize(lambda x: float(f"{x:.{digits - 1}e}"))(momenta)


@pytest.mark.parametrize(("convert", "tolerance"), [(np.float64, 1e-11), (np.float32, 1e-3)])
def test_rounding_does_not_decide_the_poles(convert, tolerance):
    expected = lt.tensor(FIVE, legs2=[0, 0, 3, 3, 0], **ON_SHELL)[2]
    assert deviation(lt.tensor(convert(FIVE), **ON_SHELL)[2], expected) < tolerance


def test_a_printed_table_needs_legs2():
    with pytest.warns(lt.ShellWarning, match=r"leg \d.*legs2") as seen:
        lt.tensor(printed(FIVE), **ON_SHELL)
    assert [warning.filename for warning in seen] == [__file__]
    stated = lt.tensor(printed(FIVE), legs2=[0, 0, 3, 3, 0], **ON_SHELL)
    assert deviation(stated[2], lt.tensor(FIVE, **ON_SHELL)[2]) < 1e-4


@pytest.mark.parametrize("legs2", [[8, None], [None, 8], [8, 8]])
def test_either_of_two_legs_may_state_their_square(legs2):
    def bubble(k, p):
        return lt.propagator(k, 1) * lt.propagator(k + p[0], 2)

    momenta = np.array([[3 + 1e-8, 0, 0, 1], [-3 - 1e-8, 0, 0, -1]])
    expected, _ = judge.scalar("B0", [8, 1, 2, 1])
    T = lt.tensor(momenta, [1, 2], 0, legs2=legs2)
    found = [T[0], on_balls(T._job)[0][:, 0], lt.amplitude(bubble, momenta, legs2=legs2)]
    found.append(lt.compile(bubble, legs2=legs2)(momenta))
    assert all(deviation(x, expected) < 1e-13 for x in found)


def test_two_legs_have_one_square():
    with pytest.raises(ValueError, match="state it once"):
        lt.tensor([[3, 0, 0, 0], [-3, 0, 0, 0]], 1, 0, legs2=[9, np.nextafter(9, 10)])


@pytest.mark.parametrize("square", [1e-5, 1e-6, 1e-9, 1e-12, 1e-20])
def test_a_zero_leg_passes_a_stated_square_on(square):
    """With p_2 = 0, the invariant s23 is p_3^2, and has nothing of the momenta's rounding."""
    p1, p3 = np.array([0.5, 0.3, 0, 0.4]), np.array([np.sqrt(13.69 + square), 1.2, -3.5, 0])
    momenta, legs2 = [p1, 0 * p1, p3, -p1 - p3], [0, 0, square, None]
    p4 = square + 2 * lt.dot(p1, p3)
    expected = lt.D0(0, 0, square, p4, 0, square, 0, 0, 0, 0)
    looks_like_noise = square < np.finfo(float).eps
    with pytest.warns(lt.ShellWarning) if looks_like_noise else nullcontext():
        assert deviation(lt.tensor(momenta, 0, 0, legs2=legs2)[0], expected) < 1e-8


def test_stated_invariants_are_taken_exactly():
    assert lt.C0(1, 1, -3, 1, 0, 1).pole1 != 0
    assert lt.C0(1 + 2e-16, 1, -3, 1, 0, 1).pole1 == 0
    triangle = [FIVE[0, 2], FIVE[0, 3], -FIVE[0, 2] - FIVE[0, 3]]
    assert lt.tensor(triangle, [3, 0, 3], 0, legs2=[3, 3, None])[0].pole1 != 0
    with pytest.warns(lt.ShellWarning, match=r"legs2\[0\], free of rounding noise"):
        assert lt.tensor(triangle, [3, 0, 3], 0, legs2=[3 + 1e-14, 3, None])[0].pole1 == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_noise_in_legs2_is_not_silent(sign):
    p = [[500, 0, 0, 500], [500, 0, 0, -500], [-500, -300, 0, -400], [-500, 300, 0, 400]]
    noise = sign * np.array([1e-14, 5e-14, 4e-13, 7e-15])
    assert lt.tensor(p, 0, 0, legs2=0)[0].pole2 == pytest.approx(-4 / 9e11, rel=1e-14, abs=0)
    for call in (
        lambda: lt.tensor(p, 0, 0, legs2=noise)[0],
        lambda: lt.tensors(p, [(range(4), 0, 0)], legs2=noise)[0][0],
        lambda: lt.amplitude(
            lambda k, p: np.prod([lt.propagator(k + sum(p[:j]), 0) for j in range(4)]),
            p,
            legs2=noise,
        ),
    ):
        with pytest.warns(lt.ShellWarning, match="changes the poles"):
            assert call().pole2 == 0
    assert lt.tensor(p, 1e4, 0, legs2=noise).error < 1e-8  # no pole is at stake
    assert lt.tensor(p, 0, 0, legs2=sign * 1e-4)[0].pole2 == 0  # far above rounding, it is meant


@pytest.mark.parametrize("mass", [0.10566, 4.18, 80.379, 173.1])
def test_a_mass_in_float32_beside_its_double_is_not_silent(mass):
    exact = mass**2
    p = lt.phase_space(10 * mass, [exact] * 2)
    single = np.float32(mass)
    for rounded in np.float32(exact), single * single, float(single) ** 2:
        for leg, line in (rounded, exact), (exact, rounded):
            with pytest.warns(lt.ShellWarning, match="changes the poles"):
                lt.tensor(p, [0, 0, 0, line], 0, legs2=[0, 0, leg, leg])
        assert lt.tensor(p, exact, 0, legs2=[0, 0, rounded, rounded]).error < 1e-8  # has no pole


@pytest.mark.parametrize("mass", [1, 4.75, 173, 173.1])
def test_a_leg_may_be_just_off_its_shell_on_purpose(mass):
    leg = mass**2 * (1 - 1e-8)
    p = lt.phase_space(10 * mass, [leg] * 2)[2:]
    T = lt.tensor([*p, -p.sum(axis=0)], [mass**2, 0, mass**2], 0, legs2=[leg, leg, None])
    assert T[0].pole1 == 0


@pytest.mark.parametrize("energy", [3e3, 14e3])
def test_a_stated_electron_mass_beside_hard_beams_is_no_noise(energy):
    electron = 0.511e-3
    p = lt.phase_space(energy, [0, 0], 50)
    assert not lt.tensor(p, 0, 0, legs2=electron**2)[0].pole2.any()


@pytest.mark.parametrize(
    ("dtype", "energy"), [(np.float32, 3), (np.float32, 100), (np.float64, 3e4), (np.float64, 1e6)]
)
@pytest.mark.parametrize(
    ("outgoing", "masses2"), [(0, [ELECTRON] * 4), (ELECTRON, [0, 0, 0, ELECTRON])]
)
def test_rounding_does_not_choose_between_two_shells_silently(dtype, energy, outgoing, masses2):
    """The wrong shell changes these boxes by 1e-4 or more."""
    momenta, legs2 = lt.phase_space(energy, [outgoing] * 2, 200, seed=1), [0, 0, *[outgoing] * 2]
    expected = lt.D0(*lt.invariants(momenta, legs2).T, *masses2).finite
    warned = 0
    for p, value in zip(momenta.astype(dtype), expected):
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always", lt.ShellWarning)
            found = lt.tensor(p, masses2, 0)[0].finite
        assert seen or abs(found / value - 1) < (5e-5 if dtype is np.float32 else 1e-8)
        warned += bool(seen)
    assert warned


def test_invariants_warn_of_the_shells_that_they_match():
    momenta = lt.phase_space(100, [0, 0], 50, seed=1).astype(np.float32)
    assert not lt.invariants(momenta)[:, :4].any()
    with pytest.warns(lt.ShellWarning, match="light mass"):
        lt.invariants(momenta, masses2=ELECTRON)


def test_photons_on_their_shell_are_in_no_doubt_beside_light_lines():
    p = 2e4 * np.array([[5, 0, 0, 5], [5, 0, 0, -5], [-5, -3, 0, -4], [-5, 3, 0, 4]])
    expected = lt.D0(0, 0, 0, 0, 4e10, -3.6e10, *[ELECTRON] * 4)
    assert deviation(lt.tensor(p, ELECTRON, 0)[0], expected) < 1e-8


def test_computed_squares_in_legs2_are_noise():
    p = lt.phase_space(14e3, [0, 0], 50)
    with pytest.warns(lt.ShellWarning):
        lt.tensor(p, 0, 0, legs2=[*(p**2 @ [1.0, -1, -1, -1]).T])


@pytest.mark.parametrize("digits", [3, 4, 5, 6, 8])
def test_momenta_that_were_printed_with_few_digits(digits):
    p = np.vectorize(lambda x: float(f"{x:.{digits}g}"))(lt.phase_space(1000, [0] * 3)[..., :4, :])
    p = np.concatenate([p, -p.sum(axis=-2, keepdims=True)], axis=-2)
    with pytest.warns(lt.ShellWarning):
        lt.tensor(p, 0, 0)


TOP, TYPED_TOP = 173.1**2, 29963.61  # they differ in the last bit


def at_rest(m):
    return np.multiply.outer(m, [[1, 0, 0, 0], [-1, 0, 0, 0]])


@pytest.mark.parametrize("powers", [[1, 2], [2, 1]])
def test_with_a_raised_power_one_leg_decides_a_soft_pole(powers):
    assert lt.tensor(at_rest(173.1), [0, TOP], 0, powers=powers, legs2=TOP)[0].pole1
    for momenta, legs2 in (at_rest(173.1), TYPED_TOP), (at_rest(173.1 + 1e-7), None):
        with pytest.warns(lt.ShellWarning, match="changes the poles"):
            lt.tensor(momenta, [0, TOP], 0, powers=powers, legs2=legs2)
        assert lt.tensor(momenta, [0, TOP], 0, legs2=legs2).error < 1e-8  # no pole is at stake


def test_a_leg_on_the_shell_of_one_loop_is_in_doubt_in_another():
    p, legs2 = lt.phase_space(1000, [TOP, TOP]), [0, 0, TOP, TOP]
    loops = [([2, 3, (0, 1)], [m2, 0, m2], 0) for m2 in (TOP, TYPED_TOP)]
    with pytest.warns(lt.ShellWarning, match="changes the poles"):
        lt.tensors(p, loops, legs2=legs2)


def test_the_stated_square_of_a_printed_meson_puts_its_quarks_on_shell():
    def coulomb(k, p):
        quarks = lt.propagator(k + p[2] / 2, 2.25) * lt.propagator(k - p[2] / 2, 2.25)
        return lt.ubar(-p[2] / 2, 1, 1.5) @ lt.u(-p[2] / 2, 1, 1.5) * quarks * lt.propagator(k, 0)

    found = lt.amplitude(coulomb, printed(lt.phase_space(50, [9, 0], 20)), legs2=[0, 0, 9, 0])
    expected = 3 * lt.Laurent(2 + np.log(2.25), -1) / (2 * 2.25)  # ubar u = 2 m
    assert np.allclose(found, expected, rtol=1e-12, atol=0)


def test_a_printed_meson_without_its_square_is_in_doubt():
    def coulomb(k, p):
        quarks = lt.propagator(k + p[2] / 2, 2.25) * lt.propagator(k - p[2] / 2, 2.25)
        return quarks * lt.propagator(k, 0)

    with pytest.warns(lt.ShellWarning, match=r"leg 3 .*legs2\[2\]"):
        lt.amplitude(coulomb, printed(lt.phase_space(50, [9, 0])), rtol=None)


@pytest.mark.parametrize("momentum", [[0, 0, 0], [3, -1, 1]])
def test_a_zero_leg_leaves_a_printed_one_on_its_stated_shell(momentum):
    m2 = 2.0
    p = printed([np.sqrt(m2 + np.dot(momentum, momentum)), *momentum])
    momenta, loops = [p, 0 * p, -p, 0 * p], [([0, 1, (2, 3)], [0, m2, m2], 0)]
    (T,) = lt.tensors(momenta, loops, legs2=[m2, 0, m2, 0])
    assert np.allclose(T[0], lt.Laurent(-np.log(m2), 1) / (2 * m2), rtol=1e-12, atol=0)
    with pytest.warns(lt.ShellWarning):
        lt.tensors(momenta, loops)


@pytest.mark.parametrize("legs", [4, 6])
def test_a_last_leg_that_closes_printed_ones_is_in_doubt(legs):
    for exact in lt.phase_space(1000, [0] * (legs - 2), 20):
        p = printed(exact[:-1], 5)
        with pytest.warns(lt.ShellWarning, match=f"leg {legs}"):
            lt.tensor([*p, -p.sum(axis=0)], [0, *[TOP] * (legs - 2), 0], 0)


def test_the_squares_of_float32_momenta_are_noise():
    for p in lt.phase_space(1000, [0] * 3, 20).astype(np.float32):
        with pytest.warns(lt.ShellWarning):
            lt.tensor(p, 0, 0, legs2=lt.dot(p, p))


def test_float32_of_the_other_byte_order():
    p = FIVE.astype(np.float32)
    assert lt.tensor(p.astype(p.dtype.newbyteorder()), **ON_SHELL) == lt.tensor(p, **ON_SHELL)


@pytest.mark.parametrize("in_the_file", [80.419, 80.419002, 80.419002446])
def test_a_stated_mass_with_fewer_digits_than_its_line_is_in_doubt(in_the_file):
    leg, line = in_the_file**2, 80.41900244575616**2
    with pytest.warns(lt.ShellWarning, match="changes the poles"):
        lt.tensor(lt.phase_space(500, [leg] * 2), [0, 0, 0, line], 0, legs2=[0, 0, leg, leg])


@pytest.mark.parametrize("place", [0, 2, 4])
def test_what_rounding_leaves_of_a_zero_leg_is_zero(place):
    """Its two lines are then one, with a higher power."""
    p = lt.phase_space(1000, [0, 0], seed=2)
    momenta = np.insert(p, place, np.array([0, 0, 1, -2]) * 2.0**-44, axis=0)
    expected = lt.tensor(p, 0, 0, powers=1 + (np.arange(4) == place % 4))[0]
    assert deviation(lt.tensor(momenta, 0, 0)[0], expected) < 1e-12


def test_a_soft_photon_in_float32_is_no_zero_leg():
    """Its energy has few bits, as one in 256 has by chance."""
    soft = 50001 * 2.0**-25
    beams = [[6500, 0, 0, 6500], [6500, 0, 0, -6500], [-soft, -soft, 0, 0]]
    p = np.array([*beams, -np.sum(beams, axis=0)], np.float32)
    T = lt.tensor(p, 0, 0, legs2=[0, 0, 0, None])
    assert T[0].pole2 == pytest.approx(2 / 13000**2 / (-13000 * soft), rel=1e-5)


def test_true_masses_beside_float32_and_textbook_events_are_in_no_doubt():
    p = lt.phase_space(100, [ELECTRON] * 2, 20).astype(np.float32)
    assert lt.tensor(p, 0, 0, legs2=[0, 0, ELECTRON, ELECTRON]).error.max() < 1e-8
    T = lt.tensor([[4, 0, 3, 2], [2, -2, 0, 3], [-6, 2, -3, -5]], 0, 0)
    assert deviation(T[0], lt.C0(3, -9, -2, 0, 0, 0)) < 1e-12


def vertex(k, p, m2):
    return lt.propagator(k, 0) * lt.propagator(k + p[2], m2) * lt.propagator(k - p[3], m2)


def test_float32_momenta_leave_a_stated_square_off_the_shell_of_an_integrand():
    leg = 173**2 + 0.01
    p = lt.phase_space(500, [leg] * 2).astype(np.float32)
    found = lt.amplitude(partial(vertex, m2=173**2), p, legs2=[0, 0, leg, leg])
    assert deviation(found, lt.C0(leg, 500**2, leg, 0, 173**2, 173**2)) < 1e-6


def test_a_mass_as_a_formula_and_as_its_value_is_one():
    def vertices(k, p, mz, cw, mw2):
        return vertex(k, p, (mz * cw) ** 2) + vertex(k, p, mw2)

    mz, cw = 91.1876, np.linspace(0.87, 0.89, 20)
    mw2 = (mz * cw) ** 2
    compiled = lt.compile(vertices, parameters={"mz": mz, "cw": 0.88, "mw2": 6400.0})
    p = np.array([lt.phase_space(500, [x] * 2) for x in mw2])
    expected = 2 * lt.C0(mw2, 500**2, mw2, 0, mw2, mw2)
    assert np.allclose(compiled(p, cw=cw, mw2=mw2), expected, rtol=1e-11, atol=0)


def field_renormalisation(k, p, first, second):
    """On shell it is 3 / eps + 4 at mu = m, in units of -alpha / (4 pi). The two lines have these
    masses."""
    (mu,), m = lt.indices(1), first
    line = lt.fermion(k + p[0], first) @ lt.slash(p[0]) @ lt.fermion(k + p[0], second)
    chain = lt.ubar(p[0], 1, m) @ lt.gamma(mu) @ line @ lt.gamma(mu) @ lt.u(p[0], 1, m)
    return chain * lt.propagator(k, 0) / (2 * m * m)


#: Of a parameter x: two forms of a mass, and one of its square.
FORMS = {
    "Yukawa coupling": lambda x: (x * 246.22 / np.sqrt(2),) * 2 + ((x * 246.22 / np.sqrt(2)) ** 2,),
    "root": lambda x: (np.sqrt(x), np.sqrt(x), x),
    "two forms": lambda x: (np.sqrt(x), x / np.sqrt(x), x),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("is_named", [True, False], ids=["parameter", "plain numbers"])
def test_a_stated_square_is_on_the_shell_of_a_mass_that_an_integrand_computes(form, is_named):
    def integrand(k, p, x):
        return field_renormalisation(k, p, *form(x)[:2])

    x = np.linspace(0.9, 1, 30)
    m, _, m2 = form(x)
    if is_named:
        compiled = lt.compile(integrand, legs2=lambda x: [form(x)[2]] * 2, parameters={"x": 0.93})
        Z = compiled(at_rest(m), x=x, mu2=m2)
    else:
        Z = lt.amplitude(partial(integrand, x=x), at_rest(m), legs2=m2[:, None] * [1, 1], mu2=m2)
    assert np.allclose(Z, lt.Laurent(4, 3), rtol=1e-12, atol=0)
