"""The error estimate where one cancellation decides, so that no other error can cover for it."""

import json
from itertools import pairwise
from pathlib import Path

import judge
import mpmath
import numpy as np
import pytest
from internals import on_balls, on_rung
from quadrature import feynman
from sample import all_ranks, deviations

import looptensor as lt
from looptensor._compiler.ladder import Rung
from looptensor._foreign import lib

EVENTS = 300
E, Z, T = 0.511e-3**2, 91.2**2 - 228j, -np.linspace(30, 8000, 200)


def at_zero_momenta(masses2):
    """Minus the divided difference of m log m. Equal masses are set apart, far below 1e-16."""
    with mpmath.workdps(120):
        points = [mpmath.mpf(m) * (1 + k * mpmath.mpf(10) ** -30) for k, m in enumerate(masses2)]
        terms = (
            a * mpmath.log(a) / mpmath.fprod(a - b for b in points if b != a) for a in points if a
        )
        return float(-mpmath.fsum(terms))


@pytest.mark.parametrize("lines", ["0lH", "lmH", "0llH", "0HlH", "0lmH", "0lmHI", "0HlHII"])
@pytest.mark.parametrize("backend", ["auto", "builtin"])
def test_light_and_heavy_lines_at_zero_momenta(lines, backend):
    """Two bubbles cancel. They have no mass dimension, so other units alone round them alike."""
    rng = np.random.default_rng(0)
    mass = {x: 10 ** rng.uniform(-12, -5, EVENTS) for x in "lm"} | {"0": np.zeros(EVENTS)}
    mass |= {x: 10 ** rng.uniform(0, 1, EVENTS) for x in "HI"}
    masses2 = np.column_stack([mass[x] for x in lines])
    T = lt.tensor(np.zeros((len(lines), 4)), masses2, 0, backend=backend)
    off = abs(T[0].finite / [at_zero_momenta(m) for m in masses2] - 1)
    assert off.max() < 1e-8
    assert (off < 10 * T.error[:, 0]).all()


@pytest.mark.parametrize(
    "masses2", [(2.61121e-7, 8317.44, 0, 8317.44), (0, 2.61121e-7, 2.61121e-7, 8317.44)]
)
def test_an_electron_beside_a_z_at_zero_momenta(masses2):
    assert abs(lt.D0(*[0] * 6, *masses2).finite / at_zero_momenta(masses2) - 1) < 1e-10


@pytest.mark.parametrize(
    ("s", "masses2"),
    [
        ([0, 0, 1.4010457318861402e-6], [6.734998824350346e-8] * 2 + [4.550568218039525]),
        (
            [0, 0, -3.455290892118135e-7],
            [0.0076525567822242156, 0.00765255677667265, 2.1605712617093356],
        ),
        (
            [0, 0, 0, 0, -8.91100863283526e-6, 1.0281374126769285e-6],
            [0.007713993178104351, 9.8729258588612e-7, 9.196622818603027, 2.6980718590123853],
        ),
    ],
)
def test_one_scalar_that_just_misses_rtol(s, masses2):
    (expected, _, _), _ = judge.scalar({3: "C0", 4: "D0"}[len(masses2)], [*s, *masses2, 1])
    assert abs(lt.coefficients(s, masses2, 0, backend="builtin")["0"].finite / expected - 1) < 1e-8


with (Path(__file__).parent.parent / "data" / "hidden_errors.json").open() as file:
    HIDDEN = json.load(file)


@pytest.mark.parametrize("name", HIDDEN)
@pytest.mark.parametrize("backend", ["auto", "builtin"])
def test_an_error_that_plain_samples_miss(name, backend):
    case = dict(HIDDEN[name])
    masses2 = np.array(case.pop("masses2")) - 1j * np.array(case.pop("widths", 0))
    function = lt.tensor if "momenta" in case else lt.coefficients
    result = function(**case, masses2=masses2, backend=backend)
    found, expected = result._output.series[:, 0], on_balls(result._job)[0]
    for r, (start, stop) in enumerate(pairwise(result._job.entries.starts)):
        off = abs(found - expected)[:, start:stop].max() / abs(expected[:, start:stop]).max()
        assert off < 1e-8
        assert off < 10 * result.error[r]


def test_given_invariants_just_off_the_coulomb_threshold():
    """With F = r^2 ((1 - 2 y)^2 + gap) near its minimum, Int dr dy r^2 y / F^2 is
    -pi / (8 gap^1.5). At the threshold itself it is 1/6."""
    gaps = 2.0 ** -np.arange(42, 47)
    s = np.column_stack(np.broadcast_arrays(4 * (1 - gaps), 1, 1))
    found = lt.coefficients(s, [1, 1, 0], 0, powers=[2, 1, 1])["0"].finite
    assert found * gaps**1.5 == pytest.approx(-np.pi / 8, rel=1e-6)


def test_a_second_sweep_that_is_small_by_chance_lowers_no_error():
    p = [
        [15.41671808854926, 0.0, 0.0, -15.41671808854926],
        [-9.259873229989232, 1.1638745453411767, -4.306962657329988, 8.114229534992408],
        [15.41671808854926, 0.0, 0.0, 15.41671808854926],
        [-7.737071915207414, -1.1339360842511403, 5.648748748163582, 2.026230085169224],
        [-9.772398228504464, -2.7654301719666807, 0.8078242012881002, -8.039719097099525],
        [-4.064092803397408, 2.7354917108766443, -2.1496102921216935, -2.1007405230621075],
    ]
    b = 4.75**2
    found = lt.tensor(p, [E, 0, E, b, 0, E], 1, legs2=[0, 0, 0, b, b, E], backend="builtin")
    assert (deviations(all_ranks(found), on_balls(found._job)[0]) < found.error).all()


@pytest.mark.parametrize("s", [0.9, -0.04])
def test_no_later_rung_hides_a_neglected_weight(s):
    """Its error does not fall with more digits. The gaps take it from below rtol to above."""
    masses2, gaps = [0.9 - 0.012j, 0.9 - 0.01201j, 0.9], np.geomspace(1e-14, 2e-11, 60)
    C = lt.coefficients([[s, 0, s * (1 - gap)] for gap in gaps], masses2, 1)
    for k, gap in enumerate(gaps):
        matrix = s * np.array([[0, 1, 1 - gap], [1, 0, 0], [1 - gap, 0, 0]])
        expected = -feynman(matrix, masses2, 20, numerator=lambda x: x[:, 1])
        assert abs(C["1"].finite[k] / expected - 1) < C.error[k, 1] + 1e-14 < 1.1e-8


def test_roundings_that_add_up_beside_a_soft_leg():
    p = [
        [62.499999985769875, -3.1518439499529224e-09, -1.836483977519061e-08, 62.50000003610622],
        [62.50000001438686, 0.0, 0.0, -62.50000001438686],
        [-125.0, 3.2217679713431523e-09, 1.831062463386952e-08, -2.1589991341403185e-08],
    ]
    T = lt.tensor([*p, -np.sum(p, axis=0)], 2.61121e-7, 0, legs2=[None, 0, 15625, 0])
    assert abs(T[0].finite / on_balls(T._job)[0][0, 0] - 1) < T.error[0]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("C0", [E, 173.0**2, T, E, Z, 173.0**2]),
        ("C0", [T, E, E, E, E, Z]),
        ("D0", [E, E, 0.0112, 0.0112, 8281.0, T, Z, E, Z, 0.0112]),
        ("D0", [E, E, E, E, 8281.0, T, E, Z, E, Z]),
        ("D0", [E, E, E, E, 8281.0, T, E, Z.real, E, Z.real]),
        ("D0", [57600.0, 0.0112, 15625.0, 0.0112, 55000.0, 17000 - T, 0.0112, 0.0112, Z, Z]),
        ("D0", [562501.125, 15625, 140625.165, 62500.078, 390625.642, 250000.365, *[173.0**2] * 4]),
    ],
)
def test_doubles_serve_light_legs_beside_widths_and_a_box_near_threshold(name, arguments):
    found, error = on_rung(name, [*arguments, 1.0], "builtin")
    expected, _ = judge.scalar(name, [np.ravel(x)[-1] for x in (*arguments, 1.0)])
    assert error.max() < 1e-9
    assert abs(found[0, -1] / expected[0] - 1) < error[-1]


@pytest.mark.parametrize("s", np.geomspace(1e9, 5e9, 24))
def test_a_residue_whose_argument_has_no_digit(s):
    """The box is split at a point of no mass. Rounding moves a pole of its thin part through zero,
    and two guards then depend on that pole with opposite signs."""
    muon, w, z = 0.10566**2, 80.379**2, 91.1876**2
    arguments = [0.07 * s, muon, muon, w, -0.9 * s, s, w, muon, z, muon]
    found = lt.D0(*arguments, backend="builtin")
    expected, _ = judge.scalar("D0", [*arguments, 1.0])
    assert abs(found.finite / expected[0] - 1) <= found.error < 1e-10


@pytest.mark.parametrize("t", np.linspace(-2e4, -1.6e4, 12))
def test_a_box_whose_parts_have_a_real_and_a_complex_slope(t):
    """The rounding of the complex part must not take the place of the other's i0."""
    muon, bottom = 0.10566**2, 4.75**2
    arguments = [173.0**2, muon, 138621.8, t, -838.0, 211617.7, muon, bottom, bottom, muon]
    found = lt.D0(*arguments, backend="builtin")
    expected, _ = judge.scalar("D0", [*arguments, 1.0])
    assert abs(found.finite / expected[0] - 1) <= found.error < 1e-10


def test_a_displaced_box_knows_when_rounding_chose_its_side():
    light = 2.6112099999999997e-07 - 8.257371049008272e-09j
    arguments = [-5699684332.174638, 15625.0, -436555599.5440955, 15625.0, 29929.0, 29929.0]
    arguments += [light, 15625.0, light, light, 1.0]
    found, error = on_rung("D0", arguments, "builtin", Rung(lib.LT_REGULAR, 2, 2, 50))
    assert abs(found[0, 0] / judge.scalar("D0", arguments)[0][0] - 1) < error[0]


@pytest.mark.parametrize("backend", ["auto", "builtin"])
def test_the_error_covers_an_imaginary_part_that_is_dropped(backend):
    """Far above threshold it is as small as the estimate, and is itself rounded either way."""
    rng, mass2 = np.random.default_rng(3), 125.0**2
    energy, theta = rng.uniform(2e4, 3e4, 200), rng.uniform(0.003, 0.015, 200)
    leg = energy[:, None] * np.transpose([theta**0, np.sin(theta), 0 * theta, np.cos(theta)])
    beam, mirror = energy[:, None] * [1, 0, 0, 1], np.array([1, -1, -1, -1])
    momenta = np.stack([-leg / 2, -leg / 2, -leg * mirror, beam * mirror, beam], axis=1)
    loop = {"masses2": mass2, "rank": 2, "powers": [2, 1, 1, 1, 1], "legs2": [0] * 5}
    T = lt.tensor(momenta, **loop, backend=backend)
    precise = lt.tensor(momenta, **loop, backend="builtin", rtol=1e-14)
    is_dropped = ~T.packed(2).finite.imag.any(axis=1)
    assert is_dropped.sum() > 10
    assert precise.packed(2).finite.imag.any(axis=1).all()
    off = deviations(all_ranks(T), all_ranks(precise))[:, 2]
    assert (off <= T.error[:, 2])[is_dropped].all()
