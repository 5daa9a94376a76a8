"""The move onto the shells keeps the digits that rounded momenta have."""

from contextlib import nullcontext
from itertools import product

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import deviation
from search import corners, exact_events

import looptensor as lt

ELECTRON, MUON, HIGGS, TOP = np.square([corners.ELECTRON, corners.MUON, corners.HIGGS, corners.TOP])


def on_shell(square, *space):
    return np.array([mpmath.sqrt(square + mpmath.fdot(space, space)), *map(mpmath.mpf, space)])


@mpmath.workdps(exact_events.DIGITS)
def event(beam, outgoing):
    """Two beams of that squared mass along the z axis give these momenta."""
    total = sum(outgoing)
    assert abs(total[1]) + abs(total[2]) + abs(total[3]) < 1e-60
    z = mpmath.sqrt(total[0] ** 2 / 4 - beam)
    return np.array([on_shell(beam, 0, 0, z), on_shell(beam, 0, 0, -z), *(-p for p in outgoing)])


@mpmath.workdps(exact_events.DIGITS)
def with_recoil(square, *momenta):
    return [*momenta, on_shell(square, *-sum(momenta)[1:])]


def check_every_first_leg(exact, masses2, legs2):
    expected = exact_events.scalar(exact, masses2, legs2)
    for shift in range(len(exact)):
        p, m, squares = (np.roll(x, shift, axis=0) for x in (exact.astype(float), masses2, legs2))
        T = lt.tensor(p, m, 0, legs2=squares, rtol=1e-12)
        assert deviation(T[0], expected) < 1e-10, shift


@pytest.mark.parametrize("softness", [1e-7, 1e-10, 1e-13, 1e-15, 1e-17, 1e-25])
def test_a_soft_photon_keeps_its_digits(softness):
    with mpmath.workdps(exact_events.DIGITS):
        photon = on_shell(0, *softness * np.array([0.3, -0.7, 0.4]))
        exact = event(MUON, with_recoil(MUON, photon, on_shell(MUON, 0.6, 0.1, -0.9)))
    check_every_first_leg(
        exact[[0, 2, 1, 3, 4]], [0, MUON, MUON, 0, MUON], [MUON, 0, MUON, MUON, MUON]
    )


@given(st.integers(0, 2**32), st.integers(0, 4), st.floats(12, 30), st.floats(12, 30))
def test_two_soft_photons_have_their_invariant_where_the_hard_legs_cancel(seed, place, a, b):
    """Their recoil is within the rounding of those."""
    photons = lt.phase_space(1, [0] * 3, seed=seed)[2:4] * 10 ** -np.array([[a], [b]])
    p = np.insert(lt.phase_space(500, [TOP, TOP], seed=seed), [place] * 2, photons, axis=0)
    legs2, soft = np.insert([0, 0, TOP, TOP], place, [0, 0]), (place, place + 1)
    hard = tuple(j for j in range(6) if j not in soft)
    (T,) = lt.tensors(p, [([soft, hard], [0, 0], 0)], legs2=legs2)
    s = 2 * photons[0] * photons[1] @ exact_events.METRIC
    assert T[0].finite == pytest.approx(2 - np.log(s) + 1j * np.pi, rel=1e-8)


@pytest.mark.parametrize("legs2", [None, [0, 0, TOP, 0, TOP]])
@pytest.mark.parametrize(
    "leftover", [[0.3, 0.1, -0.7, 0.2], [0.3, 0, 0, 0], [1, 0, 0, 1], [-3, 0, 3, 0]]
)
def test_what_rounding_leaves_of_a_zero_leg_is_no_soft_photon(leftover, legs2):
    zero = np.insert(lt.phase_space(500, [TOP, TOP], 8), 3, 0, axis=1)
    p = zero.copy()
    p[:, 3] = np.spacing(250.0) * np.array(leftover)
    masses2 = [0, 0, 0, TOP, TOP]
    expected, found = (lt.tensor(x, masses2, 0, legs2=legs2)[0] for x in (zero, p))
    assert deviation(found, expected) < 1e-8


@pytest.mark.parametrize("velocity", [1e-4, 1e-5])
def test_slow_tops_keep_their_velocity(velocity):
    """The Coulomb singularity makes the pentagon of gg -> t t~ H grow like 1 / velocity."""
    with mpmath.workdps(exact_events.DIGITS):
        top = on_shell(TOP, *corners.TOP * velocity * np.array([0.3, -0.7, 0.4]))
        other = on_shell(TOP, *corners.TOP * velocity * np.array([0.5, 0.2, -0.1]))
        exact = event(0, with_recoil(HIGGS, top, other))
    check_every_first_leg(exact, [TOP, TOP, TOP, 0, TOP], [0, 0, TOP, TOP, HIGGS])


@pytest.mark.parametrize("square", [ELECTRON, 0])
@pytest.mark.parametrize("angle", [1e-7, 3e-8])
def test_a_photon_beside_a_beam_of_ten_tev_is_not_on_its_shell(square, angle):
    """p.k is below the rounding of E_p E_k, but the transverse momentum tells it."""
    with mpmath.workdps(exact_events.DIGITS):
        photon = on_shell(0, 3e3 * angle, 0, 3e3)
        exact = event(square, with_recoil(square, photon, on_shell(square, 6e3, 1e3, -5e3)))
    exact, legs2 = exact[[0, 2, 3, 4, 1]], [square, 0, square, square, square]
    masses2 = [0, square, square, 8315, square]
    T = lt.tensor(exact.astype(float), masses2, 0, legs2=legs2)
    assert deviation(T[0], exact_events.scalar(exact, masses2, legs2)) < 1e-8


@given(st.integers(0, 2**32), st.floats(1e-6, 1 - 1e-6), st.sampled_from([0, None]))
def test_parts_of_one_light_like_momentum_are_collinear(seed, share, legs2):
    *others, p = lt.phase_space(100, [0, 0], seed=seed)
    s = lt.invariants([share * p, p - share * p, *others], legs2=legs2)
    assert s[5] == 0


@pytest.mark.parametrize("masses2", [[0, 0, 0, 0, 0], [0, TOP, 0, 0, TOP]])
@pytest.mark.parametrize("shares", [[0.3], [1e-7], [1 - 1e-7], [-0.8], [40.1], [0.3, 0.6]])
def test_collinear_legs_need_no_balls(shares, masses2):
    """Rounded, they are not quite collinear, and their three light cones touch."""
    with mpmath.workdps(exact_events.DIGITS):
        exact = [*event(0, [on_shell(0, 30, 17, 40), on_shell(0, -30, -17, -40)])[[2, 0, 3, 1]]]
        for share in shares:
            exact[:1] = share * exact[0], exact[0] - share * exact[0]
    exact, masses2, legs2 = np.array(exact), masses2 + [0] * (len(shares) - 1), [0] * len(exact)
    T = lt.tensor(exact.astype(float), masses2, 0, legs2=legs2, backend="builtin", rtol=1e-14)
    assert T.method != "multiprecision"
    assert deviation(T[0], exact_events.scalar(exact, masses2, legs2)) < 1e-13


@pytest.mark.parametrize("masses2", [[0] * 6, [TOP] * 6, [0, 0, 0, MUON, 0, 0]])
@pytest.mark.parametrize("seed", range(3))
def test_the_invariants_of_a_hexagon_with_collinear_legs(seed, masses2):
    """Their Gram determinant has a double zero. The momenta take another projection."""
    *others, p = lt.phase_space(1000, [0, 0, 0], seed=seed)
    momenta = [0.3 * p, 0.7 * p, *others]
    C = lt.coefficients(lt.invariants(momenta, legs2=0), masses2, 0, backend="builtin", rtol=1e-14)
    T = lt.tensor(momenta, masses2, 0, legs2=0, rtol=1e-14)
    assert C.method != "multiprecision"
    assert deviation(C["0"], T[0]) < 1e-12


@pytest.mark.parametrize("legs2", [0, None])
@pytest.mark.parametrize(("angle", "dtype"), [(1e-9, float), (2e-4, np.float32)])
def test_an_angle_whose_square_is_rounding(angle, dtype, legs2):
    """It gives the invariant of two massless legs, which are otherwise collinear."""
    with mpmath.workdps(exact_events.DIGITS):
        pair = on_shell(0, 0, 30, 40), on_shell(0, 25 * angle, 15, 20)
        s, total = sum(pair) ** 2 @ exact_events.METRIC, sum(pair)
        exact = event(0, [*pair, on_shell(0, *-total[1:])])[[2, 3, 4, 0, 1]]
    found = lt.invariants(exact.astype(dtype), legs2=legs2)[5]
    assert found == pytest.approx(float(s), rel=10 * float(np.finfo(dtype).eps) / angle, abs=0)


def test_the_last_leg_takes_an_imbalance_that_is_no_rounding():
    p = lt.phase_space(10, [1, 1, 0], 20)
    wrong = p.copy()
    wrong[:, -1] *= 1 + 1e-8
    expected, found = (lt.invariants(x, legs2=[0, 0, 1, 1, 0]) for x in (p, wrong))
    assert deviation(found, expected) < 1e-14


@pytest.mark.parametrize("legs2", [None, [ELECTRON, ELECTRON, 0, ELECTRON, ELECTRON]])
@pytest.mark.parametrize(("beam", "energy"), [(250, 1), (250, 1e-9), (1e5, 1)])
def test_a_spinor_puts_its_leg_on_shell(legs2, beam, energy):
    """A photon in the dead cone of an electron. No line of a loop has that mass, and at 100 TeV
    rounding hides it."""
    m = corners.ELECTRON
    with mpmath.workdps(exact_events.DIGITS):
        square, photon = mpmath.mpf(m) ** 2, on_shell(0, 2e-6 * energy, 0, energy)
        exact = event(square, with_recoil(square, photon, on_shell(square, beam, 0, 0.1 * beam)))
        expected = float(2 * m**2 / (exact[0] * exact[2] @ exact_events.METRIC))

    def born(p, m=m):
        return lt.ubar(p[0], 1, m) @ lt.fermion(p[0] + p[2], m) @ lt.u(p[0], 1, m)

    def loop(k, p, m):
        return born(p, m) * lt.propagator(k, 1)

    p, compiled = exact.astype(float), lt.compile(loop, legs2=legs2, parameters={"m": m})
    for found in lt.tree(born, p, rtol=1e-8), compiled(p).pole1:
        assert found == pytest.approx(expected + 1, rel=1e-8)


@pytest.mark.parametrize("units", [-2, 2])
def test_a_spinor_takes_no_leg_off_the_shell_of_a_line(units):
    def vertex(k, p, m, m2):
        lines = lt.propagator(k, 0) * lt.propagator(k + p[2], m2) * lt.propagator(k - p[3], m2)
        return lt.ubar(-p[2], 1, m) @ lt.u(-p[2], 1, m) / (2 * m) * lines

    parameters = {"m": 3**0.5 * (1 + units * 2.0**-52), "m2": 3.0}
    A = lt.compile(vertex, parameters=parameters)(lt.phase_space(10, [3, 3], 20))
    assert A.pole1 == pytest.approx(np.full(20, lt.C0(3, 100, 3, 0, 3, 3).pole1), rel=1e-12)


def at_mutual_rest(a, b, gamma):
    """Five legs. The first two have the masses a and b, and one velocity."""
    p = lt.phase_space(2 * gamma * (a + b), [(a + b) ** 2, 0], seed=1)
    return np.array([a / (a + b) * p[2], b / (a + b) * p[2], p[3], p[0], p[1]])


@pytest.mark.parametrize("seed", [2, 5])
def test_shells_that_miss_each_other_cannot_pass_in_more_words(seed):
    """The hexagon divides their gap by a determinant that is as small. It changes smoothly with the
    masses, and with few bits in those the shells touch exactly."""

    def hexagon(a, b):
        *beams, meson, first, second = lt.phase_space(30, [(a + b) ** 2, 0, 0], seed=seed)
        momenta = [a / (a + b) * meson, b / (a + b) * meson, first, second, *beams]
        masses2, legs2 = [0, a * a, (a + b) ** 2, *[b * b] * 3], [a * a, b * b, 0, 0, 0, 0]
        return lt.tensor(momenta, masses2, 0, legs2=legs2, backend="builtin")[0]

    masses = np.array([1.27, 4.18])
    assert deviation(hexagon(*masses), hexagon(*np.round(masses * 2**22) / 2**22)) < 1e-6


def test_a_light_quark_at_rest_to_a_heavy_one_in_a_pentagon_of_rank_two():
    """Their shells miss each other by little. D_1 = (1 - x) D_0 + x D_2 gives it from two boxes."""
    a, b, legs2 = 1.27, 173, [1.27**2, 173**2, 0, ELECTRON, ELECTRON]
    masses2, x = np.square([0, a, a + b, a, b]), a / (a + b)
    meson = np.array(
        [-244824.80535335306, 4748.871530653436, 102599.25356931494, -222238.60225550167]
    )
    gluon = [-111521.2778351758, -4613.670358039564, 48340.87895844741, -100393.56990038036]
    beam = [339489.1276722047, -127.07055923517889, -141863.02293480808, 308427.8430759869]
    p = [x * meson, (1 - x) * meson, gluon, beam, -meson - gluon - beam]
    loops = [
        ([0, (1, 2), 3, 4], masses2[[0, 1, 3, 4]], 2, [1, 2, 1, 1]),
        ([1, 2, 3, (4, 0)], masses2[1:], 2, [2, 1, 1, 1]),
    ]
    first, second = lt.tensors(p, loops, legs2=legs2, rtol=1e-12)
    shift = second[1][:, None] * p[0]
    shifted = second[2] - shift - shift.T + second[0] * np.outer(p[0], p[0])
    found = lt.tensor(p, masses2, 2, legs2=legs2, backend="builtin")
    assert deviation(found[2], x * first[2] + (1 - x) * shifted) < 1e-8


@pytest.mark.parametrize("sizes", [[3], [3, 5]], ids=["triangle", "and a pentagon"])
def test_an_amplitude_whose_shells_miss_each_other_is_not_zero(sizes):
    """It is the same in every frame. In a fast one, doubles do not serve."""
    a, b = 1.27, 4.18
    slow, legs2 = at_mutual_rest(a, b, 3), [a * a, b * b, 0, 0, 0]
    (fast,) = corners.boosted(slow[None], np.eye(3)[2:], [6])

    def loops(k, p):
        momenta = k, k + p[0], k + p[0] + p[1], k - p[3] - p[4], k - p[4]
        lines = [*map(lt.propagator, momenta, [0, 7, (a + b) ** 2, b * b, b * b])]
        return lt.dot(k, p[2]) * sum(np.prod(lines[:n]) for n in sizes)

    assert deviation(*(lt.amplitude(loops, p, legs2=legs2) for p in (fast, slow))) < 1e-8


@pytest.mark.parametrize("threshold", [9, (1.5 + np.sqrt(2)) ** 2])
def test_a_given_invariant_stays_at_its_threshold(threshold):
    """The fit to four dimensions would move it by its rounding, and the result by the root."""
    masses2 = [2.25, 2.25, 2.25, 2.25 if threshold == 9 else 2, 2.25, 2.25]
    legs2 = [0, 0, threshold, 0, 0, 0]
    p = lt.phase_space(3.2, legs2[2:], 4)
    found = lt.coefficients(lt.invariants(p, legs2), masses2, 0, rtol=1e-12)["0"]
    expected = lt.tensor(p, masses2, 0, legs2=legs2, rtol=1e-12)[0]
    assert np.allclose(found.finite, expected.finite, rtol=1e-10, atol=0)


@pytest.mark.parametrize("share", [0.3, 1e-2, 1e-5])
@pytest.mark.parametrize("m2", [0, 1, 100])
def test_the_coefficients_of_a_pentagon_with_collinear_legs_rebuild_it(share, m2):
    """Its det Y vanishes but for rounding, and the paper's coefficients divide by that."""
    p, others = 0.37 * np.array([7, 2, 3, 6]), np.array([[3, 1, -2, -2], [-1, -0.6, -0.8, 0]])
    momenta = np.array([share * p, (1 - share) * p, *others, -p - others.sum(axis=0)])
    legs2, K = [0, 0, 0, 0, None], np.cumsum(momenta, axis=0) - momenta
    C = lt.coefficients(lt.invariants(momenta, legs2), [m2] * 5, 2)
    rebuilt = C["00"] * np.diag(exact_events.METRIC)
    for i, j in product(range(1, 5), repeat=2):
        rebuilt += C[f"{min(i, j)}{max(i, j)}"] * np.outer(K[i], K[j])
    assert deviation(rebuilt, lt.tensor(momenta, m2, 2, legs2=legs2)[2]) < 1e-8


@pytest.mark.parametrize(
    ("a", "b"), [(0.5, 0.75), (0.3, 0.4), (0.3, 0.7)], ids=["touch", "miss", "cross"]
)
@pytest.mark.parametrize("lines", ["on their shells", "of other masses"])
def test_massive_legs_at_rest_to_each_other_whose_sum_is_on_a_shell(a, b, lines):
    """Rounded, the three shells touch, miss each other, or cross 1e-8 away. The rtol asks for
    balls. Three chords lie on a line, so partial fractions give the pentagon from its boxes."""
    p, legs2 = at_mutual_rest(a, b, 3), [a * a, b * b, 0, 0, 0]
    masses2 = np.array([(a + b) ** 2, *(legs2[:2] if "shells" in lines else [0.7, 0.9]), 1.3, 0.4])
    chords, factors = np.cumsum([np.zeros(4), *p[:4]], axis=0), np.array([b, -a - b, a])

    def box(j):
        K = np.delete(chords, j, axis=0)
        return lt.tensor(np.roll(K, -1, axis=0) - K, np.delete(masses2, j), 0, rtol=1e-13)[0].finite

    expected = factors @ [*map(box, range(3))] / (a * b * (a + b) - factors @ masses2[:3])
    T = lt.tensor(p, masses2, 2, legs2=legs2, rtol=1e-15)
    assert T[0].finite == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("a", "b"), [(0.3, 0.4), (0.3, 0.7)], ids=["miss", "cross"])
def test_an_amplitude_whose_touching_shells_are_all_those_of_lines(a, b):
    """A particle decays at threshold. The numerator k^2 cancels the first line."""
    first, second, third = (a + b) ** 2, a * a, b * b

    def triangle(k, p):
        lines = lt.propagator(k + p[0], second) * lt.propagator(k - p[2], third)
        return lt.dot(k, k) * lt.propagator(k, first) * lines

    p = np.outer([a + b, -a, -b], [1.25, 0, 0, 0.75])
    with pytest.warns(lt.AccuracyWarning, match="errors up to 1.4e-14"):
        found = lt.amplitude(triangle, p, rtol=1e-15)
    C0 = lt.C0(first, second, third, first, second, third)
    expected = lt.B0(second, second, third) + first * C0
    assert found.finite == pytest.approx(expected.finite, rel=1e-13)


@pytest.mark.parametrize(("lines", "stated"), [(3, 2), (4, 0), (4, 3)])
@pytest.mark.parametrize("loss", [1e-8, 1e-10, 1e-12])
def test_the_least_momentum_transfer_to_a_fast_muon_is_not_zero(loss, lines, stated):
    """It keeps its direction and loses that share of its momentum, so t is about -(m loss)^2.
    Taken as zero, that would give a pole. The rounding of the momenta is 1e-16 / loss of t."""
    with mpmath.workdps(exact_events.DIGITS):
        exact = [on_shell(MUON, 0, 0, 4e3), -on_shell(MUON, 0, 0, 4e3 * (1 - loss))]
        exact += [on_shell(TOP, 100, 0, 0)] * (lines - 3)
        exact = np.array([*exact, -sum(exact)])
        legs2 = [*[MUON, MUON, TOP][: lines - 1], exact[-1] ** 2 @ exact_events.METRIC]
    masses2, given = [0, MUON, 0, 1e4][:lines], legs2[:stated] + [None] * (lines - stated)
    with pytest.warns(lt.ShellWarning) if lines == 3 else nullcontext():  # t is then a leg's
        T = lt.tensor(exact.astype(float), masses2, 0, legs2=given)
    assert deviation(T[0], exact_events.scalar(exact, masses2, legs2)) < 1e-15 / loss


def hardly_deflected(loss, lines):
    """A muon of 4 TeV loses that share of its momentum, along no axis. Returns legs2 too."""
    with mpmath.workdps(exact_events.DIGITS):
        space = np.array([1200, -2000, 3250]) * mpmath.mpf(1)
        exact = [on_shell(MUON, *space), -on_shell(MUON, *space * (1 - mpmath.mpf(loss)))]
        exact += [on_shell(TOP, 100, 0, 0), on_shell(HIGGS, 0, 70, 20), on_shell(0, 9, 50, -30)]
        exact = np.array([*exact[: lines - 1], -sum(exact[: lines - 1])])
        return exact, [
            *[MUON, MUON, TOP, HIGGS, 0][: lines - 1],
            exact[-1] ** 2 @ exact_events.METRIC,
        ]


@pytest.mark.parametrize("lines", [5, 6])
@pytest.mark.parametrize("units", [0, 3], ids=["equal squares", "rounded squares"])
def test_a_momentum_transfer_whose_square_rounding_hides(lines, units):
    """No momenta nearby have t = 0. With these lines the integral is smooth there."""
    exact, legs2 = hardly_deflected(1e-11, lines)
    masses2 = [6464, 0, 6464, 1e4, 2e4, 3e4][:lines]
    given = [MUON * (1 + units * 2.0**-52), *legs2[1:]]
    T = lt.tensor(exact.astype(float), masses2, 0, legs2=given, rtol=1e-12)
    assert deviation(T[0], exact_events.scalar(exact, masses2, legs2)) < 1e-11


@pytest.mark.parametrize(("loss", "dtype"), [(1e-11, float), (1e-3, np.float32)])
def test_a_momentum_transfer_whose_square_rounding_hides_brings_no_pole(loss, dtype):
    exact, legs2 = hardly_deflected(loss, 4)
    T = lt.tensor(exact.astype(dtype), [0, MUON, 0, 1e4], 0, legs2=[*legs2[:3], None])
    assert T[0].pole1 == T[0].pole2 == 0
    assert np.isfinite(T[0].finite)
