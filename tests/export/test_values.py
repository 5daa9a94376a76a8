"""The values and statuses of exported functions, against Python's."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from exports import (
    BAD_INPUT,
    FINE,
    LEGS2,
    MISSES_RTOL,
    SINGULAR,
    UNRESOLVED,
    Result,
    assert_within_error,
    call,
    compiled,
    heavy_vertex,
    meson_vertex,
    parts_of,
    planar,
    two_to_two,
)

import looptensor as lt

MOMENTA = lt.phase_space(10, [4, 4], 40)


def assert_refused(found, statuses):
    assert found.status.tolist() == statuses
    has_none = found.status >= UNRESOLVED
    assert np.isnan(found.series[has_none].view(float)).all()
    assert np.isinf(found.error[has_none]).all()
    assert np.isfinite(found.series[found.status == FINE]).all()


@pytest.mark.parametrize("rtol", [np.inf, 1e-8, 1e-14])
@pytest.mark.parametrize(
    ("name", "m", "values", "keywords"),
    [
        ("loops", 2, None, {}),
        ("loops", 1.1, [1.1**2, 3], {"m2": 1.1**2, "M2": 3}),
        ("amplitude", 2, None, {}),
        ("amplitude", 1.1, [0.3, -2, 1.1], {"coupling": 0.3 - 2j, "m": 1.1}),
    ],
)
def test_values_are_those_of_python(folder, name, m, values, keywords, rtol):
    nearly_degenerate = [
        two_to_two(10, 10.0**-k, m * m) for k in range(1, 4 if np.isinf(rtol) else 7)
    ]
    momenta = [*lt.phase_space(10, [m * m] * 2, 40), *nearly_degenerate]
    found = call(folder, name, momenta, values, 3.0, rtol)
    assert not found.status.any()
    assert found.error.max() <= rtol
    assert_within_error(found, compiled(name)(momenta, mu2=3.0, rtol=1e-15, **keywords))


def test_the_error_is_the_largest_of_pythons(folder):
    errors = np.concatenate([T.error for T in compiled("loops")(MOMENTA)], axis=1)
    assert call(folder, "loops", MOMENTA).error == pytest.approx(errors.max(axis=1), rel=0.5, abs=0)


def test_a_long_batch_and_threads_give_what_single_events_give(folder):
    momenta = lt.phase_space(10, [4, 4], 2100)
    momenta[[1023, 1024, 2099], 0, 0] = np.nan
    whole = call(folder, "amplitude", momenta)
    assert np.flatnonzero(whole.status).tolist() == [1023, 1024, 2099]
    with ThreadPoolExecutor(4) as pool:
        singles = [*pool.map(lambda p: call(folder, "amplitude", p), momenta[::7])]
    for batched, alone in zip(whole, zip(*singles)):
        assert np.array_equal(batched[::7], np.concatenate(alone), equal_nan=True)
    assert not len(call(folder, "amplitude", momenta[:0]).status)


def test_an_event_near_a_degeneracy_needs_no_sample(folder):
    """These need four words, and Python would trace a variant for them."""
    momenta = [two_to_two(10, angle) for angle in (2e-6, 1e-6)]
    assert all(call(folder, "loops", momenta, rtol=np.inf).error > 1)
    found = call(folder, "loops", momenta, rtol=1e-14)
    assert not found.status.any()
    assert_within_error(found, compiled("loops")(momenta, rtol=1e-15))


def test_momenta_far_below_the_masses_need_no_sample(folder):
    momenta = [lt.phase_space(energy, [0, 0], seed=1) for energy in (1e-4, 1e-2, 10)]
    found = call(folder, "heavy", momenta)
    assert found.status.tolist() == [FINE] * 3
    assert_within_error(found, compiled("heavy_again")(momenta, rtol=1e-15))


def test_a_degenerate_event_needs_a_sample_of_its_like(folder):
    momenta = [planar(30, 1), lt.phase_space(10, [0, 0, 0, 4]), planar(5, 2)]
    assert_refused(call(folder, "hexagon", momenta), [UNRESOLVED, FINE, UNRESOLVED])
    found = call(folder, "shown", momenta, rtol=1e-12)
    assert not found.status.any()
    assert_within_error(found, compiled("shown")(momenta, rtol=1e-14))


@pytest.mark.parametrize("parameters", [[4, 4], [4, 0]])
def test_parameters_of_another_kind_are_unresolved(folder, parameters):
    assert_refused(call(folder, "loops", MOMENTA[:2], parameters), [UNRESOLVED] * 2)


def test_a_singular_loop_costs_no_other(folder):
    momenta = lt.phase_space(6, [0, 0, 0, 4], 1)  # at the threshold of the last bubble
    found = call(folder, "hexagon", momenta)
    with pytest.warns(lt.AccuracyWarning, match="singular"):
        expected = np.concatenate(parts_of(compiled("hexagon")(momenta, rtol=1e-8)), axis=1)
    assert (found.status, found.error) == (SINGULAR, np.inf)
    assert np.isnan(found.series[:, -1]).all()
    assert found.series[:, :-1] == pytest.approx(expected[:, :-1], rel=1e-6)


@pytest.mark.parametrize("name", ["loops", "amplitude"])
def test_a_bad_event_costs_no_other(folder, name):
    momenta = MOMENTA[:7].copy()
    momenta[1, 2, 3], momenta[2, 0, 0], momenta[5] = np.nan, np.inf, lt.phase_space(10, [1, 4])
    momenta[4, 1] *= 2
    found = call(folder, name, momenta)
    assert_refused(found, [FINE, BAD_INPUT, BAD_INPUT, FINE, BAD_INPUT, BAD_INPUT, FINE])
    assert np.array_equal(found.series[::3], call(folder, name, momenta[::3]).series)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("loops", {"mu2": x}) for x in (0, -1, np.nan, np.inf)),
        *(("loops", {"rtol": x}) for x in (0, -1, np.nan)),
        *(("loops", {"parameters": x}) for x in ([np.nan, 9], [4, -1], [3, 9])),
        ("amplitude", {"parameters": [1, np.inf, 2]}),
    ],
)
def test_bad_arguments(folder, name, options):
    assert_refused(call(folder, name, MOMENTA[:2], **options), [BAD_INPUT] * 2)


def test_spinors_and_polarisations_must_fit_their_momenta(folder):
    assert_refused(call(folder, "amplitude", [MOMENTA[0], -MOMENTA[0]]), [FINE, BAD_INPUT])
    momenta = [[p, -p] for p in np.array([[3, 1, 0, 2], [1, 1, 0, 2]])]
    assert_refused(call(folder, "tolerant", momenta), [FINE, BAD_INPUT])


@pytest.mark.parametrize("count", [1, 2])
def test_a_leg_that_is_nearly_on_shell_is_refused(folder, count):
    def event(square):
        legs = np.array([[np.sqrt(square + 2), 1, 0, 1], [np.pi, 0, 1, -1]])
        return [*legs, -legs.sum(axis=0)]

    momenta = [event(1), *[event(1e-9)] * count, event(2)]
    with pytest.warns(lt.ShellWarning):
        compiled("unstated")(momenta)
    assert_refused(call(folder, "unstated", momenta), [FINE, *[BAD_INPUT] * count, FINE])


def test_a_spinor_states_the_square_of_its_leg(folder):
    found = call(folder, "spinors", MOMENTA)
    assert not found.status.any()
    assert_within_error(found, lt.amplitude(heavy_vertex, MOMENTA, legs2=LEGS2, rtol=1e-14))


def test_the_spinor_of_half_a_leg_goes_by_its_stated_square(folder):
    printed = np.round(MOMENTA, 9)
    found = call(folder, "meson", printed)
    assert not found.status.any()
    assert_within_error(found, lt.amplitude(meson_vertex, printed, legs2=LEGS2, rtol=1e-14))
    assert_refused(call(folder, "meson", printed[:1], [4 + 1e-9]), [BAD_INPUT])


def test_one_cancelling_formula_gives_a_leg_and_a_line_one_mass(folder):
    m2 = (0.6 / (np.sqrt(1 + 1.2e-7) + 1)) ** 2
    found = call(folder, "seesaw", lt.phase_space(10, [m2, 4]), [1e7, 3e6])
    expected = lt.C0(m2, 100, 4, 0, m2, 4)
    assert found.series[0, 0] == pytest.approx([expected.finite, expected.pole1, 0], rel=1e-12)


def test_the_rounding_of_an_integrands_numbers_shows_in_the_error(folder):
    momenta = np.multiply.outer([1e-6, 1e-2, 1], [[1, 0, 0, 1], [1, 0, 0, -1], [-2, 0, 0, 0]])
    momenta[2] *= 3
    found = call(folder, "cancelling", momenta)
    assert found.status.tolist() == [MISSES_RTOL, FINE, FINE]
    limit = 0.3028 * 0.77713 * 4e-12 / 6
    assert abs(abs(found.series[0, 0, 0]) / limit - 1) < found.error[0] < 0.1


def test_a_zero_misses_rtol_unless_there_is_an_atol(folder):
    momenta = np.array([[[3.1, 1, 0.3, 2], [-3.1, -1, -0.3, -2]]])
    strict, tolerant = (call(folder, name, momenta) for name in ("vanishing", "tolerant"))
    assert (strict.status, strict.error, tolerant.status) == (MISSES_RTOL, 1, FINE)
    assert not strict.series[0, 0].any()
    assert abs(tolerant.series[0, 0]).max() < 1e-9
    bubble = lt.B0([lt.dot(momenta[0, 0], momenta[0, 0])], 1, 1)
    assert_within_error(Result(strict.series[:, 1:], np.array([1e-14]), None), bubble)


def test_an_rtol_below_the_rounding_is_missed(folder):
    found = call(folder, "loops", MOMENTA[:3], rtol=1e-20)
    assert (found.status == MISSES_RTOL).all()
    assert found.error.max() <= 1e-15
