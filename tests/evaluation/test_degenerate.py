"""Repeated and dependent lines, and events that are exactly forward, planar or at rest."""

import warnings

import degenerate
import judge
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from reference import deviation, dot, momenta_of, orders
from sample import all_ranks, deviations

import looptensor as lt
from looptensor._evaluation import execution, last_resort
from looptensor._foreign import lib

REPEATED = 0, 0, 1, 0, 1, 0, 1, 1, 1, 1
#: By Feynman parameters, in Gamma functions.
REGULARISED = [
    (lambda **x: lt.E0(*REPEATED, 0, 0, 0, 1, 1, **x), [1 / 12, 0, 0]),
    (lambda **x: lt.E0(*REPEATED, 0, 0, 0, 0, 0, **x), [-5 - 2j * np.pi, -2, 0]),
    (lambda **x: lt.coefficients([1, 0, 1], [1, 0, 0], 2, **x)["0"], [1, -1 / 2, 0]),
    (lambda **x: lt.coefficients([1, 0, 1], [1, 0, 0], 2, **x)["1"], [0, 1 / 2, 0]),
    (lambda **x: lt.coefficients([1, 0, 1], [1, 0, 0], 2, **x)["00"], [3 / 4, 1 / 4, 0]),
    (lambda **x: lt.coefficients([0] * 6, [0, 0, 0, 1], 2, **x)["00"], [3 / 8, 1 / 4, 0]),
    (
        lambda **x: lt.coefficients([1, 1, 4], [0, 1, 0], 2, **x)["1"],
        [(1 - np.log(2)) / 3 + 1j * np.pi / 6, 0, 0],
    ),
    (lambda **x: lt.C0(1, 1, 4, 1, 0, 1, **x), [1, -1 / 2, 0]),
    (lambda **x: lt.D0(1, 0, 0, 1, 1, 0, 0, 0, 0, 0, **x), [-1, 0, 0]),
]


@pytest.mark.parametrize(("call", "expected"), REGULARISED)
@pytest.mark.parametrize("way", ["auto", "builtin", "balls"])
def test_the_value_in_dimensional_regularisation(call, expected, way, monkeypatch):
    if way == "balls":

        def miss(_, results, index):
            results.error[:], results.status[index] = 1, lib.LT_MISSED

        monkeypatch.setattr(execution, "resolve", miss)
    found = call(backend="builtin" if way == "balls" else way)
    assert deviation(found, np.array(expected)) < 1e-13
    assert np.iscomplex(expected).any() or not orders(found).imag.any()


def test_ten_lines_of_two_kinds():
    """They are the on-shell bubble with powers 6 and 4, for which F = x^2."""
    K = np.outer([0] * 6 + [1] * 4, [1.0, 0, 0, 0])
    T = lt.tensor(momenta_of(K), [0] * 6 + [1] * 4, 0)
    # Gamma(8) Gamma(-12 - 2 eps) / (Gamma(4) Gamma(-6 - 2 eps))
    assert deviation(T[0], np.array([5040 / 6 / np.prod(np.arange(-12, -6)), 0, 0])) < 1e-10


VECTORS = np.array([[1, 0, 0, 1], [1, 0, 0, -1], [1, 0, 0, 0], [2, 1, 0, 0], [0, 0, 1, 0.0]])


def integral(K, masses2, powers, vectors):
    """Of (k.v_1)..(k.v_r), with the size of the tensor; a line of power 0 is left out."""
    K, masses2, powers = (x[powers > 0] for x in (K, masses2, powers))
    T = lt.tensor(momenta_of(K), masses2, len(vectors), powers=powers, rtol=1e-10)
    value = orders(T.contract_factors(*((v, -dot(v, K[0])) for v in vectors)))
    return value, max(abs(value).max(), abs(orders(T.packed(T.rank))).max())


@given(st.integers(0, 10**6), st.integers(2, 6), st.integers(1, 3), st.integers(0, 1))
def test_cancelling_a_propagator_among_dependent_lines(seed, lines, dimensions, rank):
    """2 k.(K_1 - K_0) = c_1 - c_0 - f, on a small lattice full of thresholds and shells."""
    rng, line = np.random.default_rng(seed), np.eye(lines, dtype=int)
    K = rng.integers(-1, 2, (lines, dimensions)) @ rng.permutation(VECTORS)[:dimensions]
    m, powers = rng.choice([0, 0, 0, 1, 2.5, 4, 3 - 0.5j], lines), 1 + (rng.random(lines) < 0.2)
    v, f = list(rng.normal(size=(rank, 4))), dot(K[1], K[1]) - m[1] - dot(K[0], K[0]) + m[0]
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        values, sizes = zip(
            integral(K, m, powers, [2 * (K[1] - K[0]), *v]),
            *(integral(K, m, x, v) for x in (powers - line[1], powers - line[0], powers)),
        )
    assume(not any("of lines" in str(x.message) for x in seen))  # a named singularity
    assert abs(np.array([-1, 1, -1, -f]) @ values).max() <= 1e-8 * max(sizes)


@pytest.mark.parametrize("lines", [4, 5, 6])
@pytest.mark.parametrize("name", ["planar, massive", "forward, massive"])
def test_batches_against_the_judge(name, lines, monkeypatch):
    monkeypatch.delattr(last_resort, "on_balls")
    ((generator, masses2),) = [x[1:] for x in degenerate.loops(lines) if x[0] == name]
    sample = degenerate.sample_of(generator, masses2, 60)._replace(rank=3)
    T = sample.tensor()
    event = T.error.max(axis=1).argmax()
    expected = judge.tensor(sample.momenta[event], sample.masses2, 3, sample.legs2)
    assert deviations(all_ranks(T)[:, event], expected).max() < 1e-8


@pytest.mark.parametrize("generator", [degenerate.planar, degenerate.forward])
def test_a_flat_hexagon_from_its_invariants(generator, monkeypatch):
    monkeypatch.delattr(last_resort, "on_balls")
    sample = degenerate.sample_of(generator, [degenerate.TOP] * 6, 20)._replace(rank=0)
    found = lt.F0(*lt.invariants(sample.momenta, sample.legs2).T, *sample.masses2)
    assert found.finite == pytest.approx(sample.tensor()[0].finite, rel=2e-8, abs=0)


def test_rounded_momenta_at_rest_count_as_at_rest():
    top = degenerate.TOP
    sample = degenerate.sample_of(degenerate.threshold, [top, top, top, 0, top], 20)
    pair = sample.momenta[:, 2:4]
    T = lt.tensor(
        np.concatenate([pair, -pair.sum(axis=1, keepdims=True)], 1), [top, 0, top], 0, mu2=top
    )
    assert deviation(T[0] * top, np.tile([[1], [-0.5], [0]], 20)) < 1e-10


def test_a_photon_mass_is_not_taken_for_rounding():
    """At rest it is -Int dx dy y / (y^2 (1 - 2 x)^2 + (1 - y) lambda^2) = -pi / lambda."""
    at_rest = [[1, 0, 0, 0], [1, 0, 0, 0], [-2, 0, 0, 0]]
    assert lt.tensor(at_rest, [1, 1e-12, 1], 0)[0].finite == pytest.approx(-np.pi * 1e6, rel=1e-5)
    assert lt.tensor(at_rest, [1, 1e-30, 1], 0)[0].finite == pytest.approx(-np.pi * 1e15, rel=1e-8)


@pytest.mark.parametrize("gap", [1e-3, 1e-9, 1e-15, 0])
def test_nearly_equal_masses_at_zero_momenta(gap):
    """Expanded about the mean mass, which the three straddle evenly."""
    masses2 = [1 - gap, 1, 1 + gap]
    assert lt.C0(0, 0, 0, *masses2).finite == pytest.approx(-1 / 2 - gap**2 / 12, rel=1e-9)


@pytest.mark.parametrize("lines", [2, 3, 4])
def test_a_scan_over_nearly_equal_masses(lines):
    """Their tadpoles cancel, and the tadpoles' rounding errors do not."""
    rng = np.random.default_rng(lines)
    masses2 = rng.uniform(1, 9, (3000, 1)) * (1 + 10 ** rng.uniform(-16, -6, (3000, lines)))
    m = masses2.mean(axis=1)
    found = lt.coefficients(np.zeros(lines * (lines - 1) // 2), masses2, 0)["0"].finite
    assert found == pytest.approx(
        [-np.log(m), -1 / (2 * m), 1 / (6 * m * m)][lines - 2], rel=1e-8, abs=1e-11
    )


def test_an_event_does_not_depend_on_its_batch():
    rng = np.random.default_rng(0)
    s, m = rng.choice([0, 1, 1, 4.0], (60, 3)), rng.choice([0, 2, 2, 5.0], (60, 3))
    batch = lt.coefficients(s, m, 2, powers=[1, 2, 1])["12"]
    alone = [lt.coefficients(*x, 2, powers=[1, 2, 1])["12"] for x in zip(s, m)]
    assert np.array_equal(orders(batch).T, [orders(x) for x in alone])


@pytest.mark.parametrize("backend", ["auto", "builtin"])
def test_below_threshold_results_are_real(backend):
    momenta = lt.phase_space(1.5, [0, 0, 0], 300)
    assert not all_ranks(lt.tensor(momenta, [1, 1.2, 1, 1.4, 1], 4, backend=backend)).imag.any()
    s = lt.invariants(lt.phase_space(1.5, [0.1, 0.2], 300)).T
    assert not lt.D0(*s, 1, 1.2, 1, 1.4, backend=backend).finite.imag.any()
    assert lt.B0(1, 2, 3 - 1e-12j, backend="builtin").finite.imag > 0  # a width is kept


def test_a_determinant_that_is_lost_in_double_double_is_noticed():
    """The Gram determinant is the square of a rounding error. Taken as it stands, with nothing
    neglected, it must give the value of the degenerate neighbour, which is smooth."""
    sample = degenerate.sample_of(degenerate.forward, [0] * 5, 200)._replace(rank=0)
    expected = sample.tensor()[0].finite
    job = lt.coefficients(lt.invariants(sample.momenta, sample.legs2), [0] * 5, 0)._job
    ladder = tuple(x for x in job.problem.ladder if x.role in (lib.LT_REGULAR, lib.LT_IF_FINITE))
    found, _ = execution.compute_all(job._replace(problem=job.problem._replace(ladder=ladder)))
    assert found.series[0, :, 0] == pytest.approx(expected, rel=2e-8, abs=0)


@pytest.mark.parametrize("rank", [2, 4])
def test_an_undefined_residual_does_not_count_as_vanishing(rank):
    """The first leg is so near to its shell that no residual is resolved. The tests then divide by
    the Gram determinant of lines 0, 2 and 3, which is exactly 0."""
    s02, heavy = 0.0008721652602117601, 0.2606335881911061
    s = [0.0012574308360685893, 0.4037792117778801, 0, s02, s02, 29.998726776914822]
    masses2 = [0.0012574308351523975, 0, heavy, heavy]
    expected, _ = judge.scalar("D0", [*s, *masses2, 1])
    assert deviation(lt.coefficients(s, masses2, rank)["0"], expected) < 1e-8


def test_a_forward_hexagon_with_a_collinear_pair():
    """Its legs sum to rounding errors between two massless lines, which are then one line."""
    sample = degenerate.sample_of(degenerate.forward, [0] * 6, 1000)
    p, legs2 = sample.momenta[496], sample.legs2
    first, *rotated = (
        lt.tensor(np.roll(p, k, axis=0), [0] * 6, 0, legs2=np.roll(legs2, k))[0] for k in range(6)
    )
    assert max(deviation(x, first) for x in rotated) < 2e-8
