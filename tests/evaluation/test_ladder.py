"""The rescue, exact degeneracy and singular points, with other numbers than tests/data has."""

import warnings
from itertools import combinations_with_replacement

import judge
import numpy as np
import pytest
from quadrature import feynman
from reference import METRIC, deviation, momenta_of
from sample import all_ranks, deviations
from scalar_cases import from_chords
from workloads import WORKLOADS

import looptensor as lt

BEAM, OUT, UP = np.array([[0.5, 0, 0, 0.5], [0.45, 0.21, 0, 0.12], [0.3, 0, 0.25, 0.1]])
DEGENERATE = {
    "zero momentum transfer": [0 * OUT, OUT, 0 * OUT],
    "production at rest": [0 * OUT, [0.4, 0, 0, 0], [0.8, 0, 0, 0]],
    "forward": [0 * OUT, BEAM, BEAM + OUT, BEAM],
    "repeated propagator": [0 * OUT, 0 * OUT, OUT, UP],
    "zero momenta": [0 * OUT] * 4,
    "planar pentagon": [0 * OUT, BEAM, BEAM + OUT, [0.2, -0.1, 0, 0.3], [-0.1, 0.3, 0, 0.2]],
}


def by_quadrature(K, m):
    """The finite parts of ranks 0 to 2, with k = -sum x_j K_j."""
    s = from_chords(K)

    def component(index):
        value = feynman(s, m, 12, numerator=lambda x: (-x @ K)[:, list(index)].prod(axis=1))
        if len(index) == 2 and index[0] == index[1]:
            value -= METRIC[index[0]] / 2 * feynman(s, m, 12, shift=1)
        return value

    return [
        np.array([*map(component, combinations_with_replacement(range(4), r))]) for r in range(3)
    ]


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize(
    "masses", [[1.3] * 5, [1.3, 1.3, 1.9 - 0.2j, 1.1, 1.6]], ids=["equal", "unequal"]
)
@pytest.mark.parametrize("distance", [1e-3, 1e-8, 0])
def test_approaching_degeneracy(name, masses, distance):
    K = np.array(DEGENERATE[name])
    K[1:] += distance * np.random.default_rng(3).normal(size=K[1:].shape)
    m = np.array(masses[: len(K)])
    T = lt.tensor(momenta_of(K), m, 2)
    for r, expected in enumerate(by_quadrature(K, m)):
        assert deviation(T.packed(r).finite, expected) < 1e-8


@pytest.mark.parametrize(
    "masses2", [[0] * 5, [0, 0, 0, 4, 0], [5] * 5], ids=["massless", "mixed", "massive"]
)
def test_planar_events_above_threshold_are_continuous(masses2):
    def event(tilt):
        outgoing = np.array([[0, 2.1, 0, 1.3], [0, -0.7, tilt, 1.9], [0, -1.4, -tilt, -3.2]])
        outgoing[:, 0] = np.sqrt(
            (outgoing**2).sum(axis=1) + np.array([masses2[3] * (masses2[2] == 0)] * 2 + [0])
        )
        return [*outgoing[:, 0].sum() / 2 * np.array([[1, 0, 0, 1], [1, 0, 0, -1]]), *-outgoing]

    flat, above, below = lt.tensor([event(x) for x in (0, 1e-5, -1e-5)], masses2, 4).packed(4)
    assert deviation(flat, (above + below) / 2) < 1e-8


def test_eight_equal_lines_near_threshold_need_no_balls(monkeypatch):
    """A box of this event needs a displacement, and the reduction cancels 16 digits of it."""
    top = 173.0**2
    momenta, legs2 = (
        lt.phase_space(6 * 173 * (1 + 1e-6), [top] * 6, 40, seed=5)[3],
        [0, 0, *[top] * 6],
    )
    expected = judge.tensor(momenta, top, 4, legs2)
    monkeypatch.delattr("looptensor._evaluation.last_resort.on_balls")
    T = lt.tensor(momenta, top, 4, legs2=legs2)
    assert deviations(all_ranks(T), expected).max() < 1e-8


@pytest.mark.parametrize("name", WORKLOADS)
def test_flat_and_collinear_events_keep_eight_digits(name):
    workload, rng = WORKLOADS[name], np.random.default_rng(5)
    momenta = [
        *workload.flat(100, seed=5),
        *(workload.corner("collinear", 1e-5, rng) for _ in range(4)),
    ]
    sample = workload.sample(np.array(momenta), 5)
    T = sample.tensor()
    precise = sample.tensor(rtol=1e-12)
    assert deviations(all_ranks(T), all_ranks(precise)).max() < 1e-8
    error = T.error.max(axis=1)
    for event in error[:100].argmax(), 100 + error[100:].argmax():  # the least certain of each
        expected = judge.tensor(momenta[event], sample.masses2, 5, sample.legs2)
        assert deviations(all_ranks(T)[:, event], expected).max() < 1e-8


def test_only_what_misses_rtol_is_redone():
    workload = WORKLOADS["hexagon-massless"]
    momenta = workload.flat(1000)
    fast, safe = (workload.tensor(momenta, 6, rtol=rtol) for rtol in (None, 1e-8))
    redone = safe.method != "double"
    assert (fast.method == "double").all()
    assert 0 < redone.mean() < 0.05
    first_sweep = workload.tensor(momenta, 6, rtol=1e6).error[:, 0]
    assert redone[first_sweep > 1e-8].all()
    assert not redone[first_sweep < 1e-8 / 8].any()  # in between, a second sweep decides
    assert deviation(fast.packed(6)[~redone], safe.packed(6)[~redone]) == 0


def test_doubles_serve_flat_pentagons_of_rank_three():
    """Through the moments of their boxes, one in a hundred would need the rescue."""
    workload = WORKLOADS["pentagon-mixed"]
    T = workload.tensor(workload.flat(2000), 3, backend="builtin")
    assert (T.method != "double").mean() < 0.003


def test_a_singular_event_spares_the_batch():
    with pytest.warns(lt.AccuracyWarning, match="1 of 3 events are singular.*event 1") as seen:
        C = lt.coefficients([[3, 3, s] for s in (2, 3, 5)], [1, 1, 1], 1)
    assert len(seen) == 1
    assert np.isnan(C["1"].finite).tolist() == [False, True, False]
    assert np.isinf(C.error[1]).all()
    assert C.method[1] == "failed"
    assert deviation(C["0"][2], lt.C0(3, 3, 5, 1, 1, 1)) < 1e-13


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: lt.C0(3, 3, 3, 1, 1, 1), "Landau singularity of lines 0, 1, 2"),  # x = 1/3 each
        (lambda: lt.D0(0, -1, 0, -1, 1, 1, 0, 0, 0, 0), "of lines 0, 1, 2, 3"),  # double scattering
        (lambda: lt.DB1(9, 1, 4), "threshold of lines 0, 1"),
        (lambda: lt.B0(9, 1, 4, powers=[1, 2]), "threshold of lines 0, 1"),
        (lambda: lt.C0(4, 0, 4, 1, 1, 1), "threshold of lines 0, [12]"),  # a repeated line
        (lambda: lt.DB0((1.1**0.5 + 2.3**0.5) ** 2, 1.1, 2.3), "threshold of lines 0, 1"),
        (
            lambda: lt.C0(1, 1, 4 + 1e-15, 1, 0, 1),
            "rounding of the Coulomb threshold of lines 0, 2",
        ),
    ],
)
def test_a_singularity_is_named(call, name):
    with pytest.warns(lt.AccuracyWarning, match=name):
        assert np.isnan(call().finite)


def test_degenerate_events_need_no_rescue():
    s, m = [[1, 1, 4], [1, 2, 9]], [5, 6, 8]
    C = lt.coefficients(s, m, 2, rtol=None)
    assert (C.method == "double").all()
    assert deviation(C["12"][0], judge.coefficients(s[0], m, 2)["12"]) < 1e-10


def test_an_impossible_rtol_keeps_the_honest_error():
    with pytest.warns(lt.AccuracyWarning, match="miss rtol=1e-20"):
        C = lt.coefficients([1, 2, 9], [5, 6, 7], 2, rtol=1e-20)
    assert 1e-17 < C.error.max() < 1e-14


@pytest.mark.parametrize("angle", [3e-8, 1e-8, 1e-10, 1e-13])
@pytest.mark.parametrize("order", [[0, 1, 3, 2], [0, 2, 1, 3], [0, 2, 3, 1]])
@pytest.mark.parametrize("m2", [0, 1e-20])
def test_an_invariant_that_is_lost_in_a_sum_with_another(angle, order, m2):
    """s + t is s in every sample of the error, while the box grows like 1 / t."""
    legs = np.array([[1, 0, 0, 1], [1, 0, 0, -1], [-1, -angle, 0, -1], [-1, angle, 0, 1]])
    T = lt.tensor(50 * legs[order], m2, 2, legs2=0)
    expected = judge.tensor(50 * legs[order], m2, 2, 0)
    assert deviations(all_ranks(T), expected).max() < 1e-8


@pytest.mark.parametrize("angle", [2e-7, 5e-10, 4e-13])
@pytest.mark.parametrize("m2", [100, 1e-18])
def test_two_legs_that_are_collinear_within_rounding(angle, m2):
    """Their invariant counts as zero, while the others still see the angle."""
    pair = [[-x, -sign * angle / 5, 0, -x] for x, sign in ((0.23, 1), (0.77, -1))]
    legs = 50 * np.array([[1, -1, 0, 0], *pair, [1, 1, 0, 0], [-1, 0, 0, 1]])
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always", lt.AccuracyWarning)
        T = lt.tensor(legs, m2, 2, legs2=0)
    true = deviations(all_ranks(T), judge.tensor(legs, m2, 2, 0))
    assert (true <= np.maximum(10 * T.error, 1e-8)).all()
    assert bool(seen) == (T.error.max() > 1e-8)
