"""Single terms of an amplitude against tensors, and the error of their sum."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import prod

import degenerate
import numpy as np
import pytest
from dirac import GAMMA, diagram, fermion_loop, photons, slashed
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from processes import PROCESSES
from reference import METRIC, chords, deviation, orders

import looptensor as lt

SEEDS = st.integers(0, 10**6)
TRACED_ANEW = settings(phases=[Phase.generate])


def denominators(k, p, masses2, powers=None):
    lines = zip(masses2, powers or [1] * len(masses2), strict=True)
    return prod(lt.propagator(k + sum(p[:j]), m2) ** n for j, (m2, n) in enumerate(lines))


def random_loop(rng, lines):
    legs2 = rng.choice([0, 0, 4], max(lines - 2, 2))
    momenta = lt.phase_space(20, legs2, 3, seed=rng)
    if lines < 4:
        momenta = np.concatenate(
            [momenta[:, : lines - 1], momenta[:, lines - 1 :].sum(1)[:, None]], 1
        )
    return momenta * (lines > 1), rng.choice([0, 0, 4, 4, 3 - 0.5j], lines)


@TRACED_ANEW
@given(SEEDS, st.integers(1, 7), st.integers(0, 4))
def test_a_product_of_factors_is_that_of_the_tensor(seed, lines, rank):
    """The loop momentum is shifted and reflected at random."""
    rng = np.random.default_rng(seed)
    momenta, masses2 = random_loop(rng, lines)
    factors = [
        (rng.normal(size=(3, 4)) + 1j * rng.normal(size=4), rng.normal()) for _ in range(rank)
    ]
    shift, sign = rng.integers(-1, 2, lines), rng.choice([1, -1])

    def integrand(k, p):
        k = sign * k + sum(n * x for n, x in zip(shift, p))
        return prod(lt.dot(a, k) + b for a, b in factors) * denominators(k, p, masses2)

    expected = lt.tensor(momenta, masses2, rank, mu2=5, rtol=1e-13).contract_factors(*factors)
    assume(orders(expected).any())
    A = lt.amplitude(integrand, momenta, mu2=5)
    assert max(map(deviation, A, expected)) < 1e-8


@TRACED_ANEW
@given(SEEDS, st.integers(2, 5), st.integers(0, 2))
def test_k_squared_cancels_its_denominator(seed, lines, raised):
    """That takes the rational terms, also where a power meets an infrared pole."""
    rng = np.random.default_rng(seed)
    momenta, masses2 = random_loop(rng, lines)
    powers = (1 + np.bincount(rng.integers(0, lines, raised), minlength=lines)).tolist()
    j, v = rng.integers(lines), rng.normal(size=4)

    def integrand(k, p):
        q, extra = k + sum(p[:j]), lt.dot(k, v) + lt.dot(k, k) + 1
        lower = [n - (i == j) for i, n in enumerate(powers)]
        whole = (lt.dot(q, q) - masses2[j]) * denominators(k, p, masses2, powers)
        return [
            x * extra + lt.propagator(k, 1) for x in (whole, denominators(k, p, masses2, lower))
        ]

    A = lt.amplitude(integrand, momenta)
    assert max(deviation(x[0], x[1]) for x in A) < 2e-8


def test_a_hexagon_of_fermions_against_explicit_matrices():
    m, momenta = 0.3, lt.phase_space(3, [0] * 4)
    e = [lt.polarisation(x, h) for x, h in zip(momenta, [1, -1, -1, 1, 1, -1])]
    by_rank = [np.eye(4)]  # with the indices of k in front
    for vector, chord in zip(e, chords(momenta)):
        constant, linear = (
            slashed(vector) @ (slashed(chord) + m * np.eye(4)),
            slashed(vector) @ GAMMA,
        )
        raised = [0, *(np.einsum("m,mab,...bc->m...ac", METRIC, linear, x) for x in by_rank)]
        by_rank = [x + y for x, y in zip([*(constant @ x for x in by_rank), 0], raised)]
    T = lt.tensor(momenta, m * m, 6, rtol=1e-13)
    expected = sum((T[r] * np.einsum("...aa", x)).sum() for r, x in enumerate(by_rank))
    A = lt.amplitude(lambda k, p: diagram(k, p, [*map(lt.slash, e)], range(6), m), momenta)
    assert deviation(A, expected) < 1e-8


@pytest.mark.parametrize("events", [degenerate.forward, degenerate.planar])
def test_degenerate_events_beside_others(events):
    masses2, v = [173.0**2] * 5, [1, 0.2, 0.3, 0.4]
    special = degenerate.sample_of(events, masses2, 3).momenta
    momenta = np.concatenate([special, lt.phase_space(1000, [0] * 3, 2)])
    A = lt.amplitude(lambda k, p: lt.dot(k, v) ** 3 * denominators(k, p, masses2), momenta)
    expected = lt.tensor(momenta, masses2, 3, rtol=1e-11).contract(v, v, v)
    assert max(map(deviation, A, expected)) < 1e-8


def test_a_stated_leg_holds_between_lines_that_are_not_neighbours():
    """Two lines have one momentum, so the leg is a diagonal of the box."""
    exact = lt.phase_space(10, [0, 0, 4], 3)[:, 2:]
    exact = np.stack([exact[:, 0], exact[:, 1], -exact[:, 0] - exact[:, 1]], axis=1)

    def integrand(k, p):
        return lt.propagator(k, 3) * denominators(k, p, [0, 0, 0])

    rounded = lt.amplitude(integrand, exact.round(8), legs2=[0, 0, None])
    box = np.insert(exact, 0, 0, axis=1)
    assert deviation(rounded, lt.tensor(box, [3, 0, 0, 0], 0)[0]) < 1e-6
    assert rounded.pole2.all()


@pytest.mark.parametrize(
    ("name", "helicities", "count"),
    [("unresolved top loop", [1, 1, -1, 1, None], 300), ("gg>4 jets", [-1, 1, -1, 1, 1, -1], 30)],
)
def test_the_error_is_honest(name, helicities, count):
    """Against the same events with a gauge term, and at a far lower rtol."""
    sample = PROCESSES[name].sample(count, seed=5)

    def integrand(gauge, k, p):
        e = [lt.slash(lt.polarisation(x, h) + gauge * x) if h else 1 for x, h in zip(p, helicities)]
        return fermion_loop(k, p, e, sample.masses2[0] ** 0.5)

    A = lt.amplitude(partial(integrand, 0), sample.momenta, legs2=0)
    exact = lt.amplitude(partial(integrand, 0.01), sample.momenta, legs2=0, rtol=1e-14)
    true = np.array([*map(deviation, A, exact)])
    assert true.max() < 1e-8
    assert (true < 10 * A.error + 1e-13).all()


def test_without_the_rescue_the_error_tells():
    momenta = lt.phase_space(0.01, [0, 0], 20)
    assert (lt.amplitude(photons([1, 1, 1, -1], 1), momenta, rtol=None).error > 0.1).all()


def test_masses_and_factors_that_vary_with_workers_and_chunks():
    m, momenta = np.linspace(0, 3, 600), lt.phase_space(5, [0, 0], 2)[:, None]

    def integrand(k, p, m=m):
        return (1 + m) * photons([1, 1, -1, -1], m)(k, p)

    A = lt.amplitude(integrand, momenta)
    with ThreadPoolExecutor(2) as threads:
        for options in {"workers": 2}, {"executor": threads}:
            assert np.array_equal(orders(lt.amplitude(integrand, momenta, **options)), orders(A))
    for j in 0, 311:
        alone = lt.amplitude(partial(integrand, m=m[j]), momenta[1, 0])
        assert deviation(A[1, j], alone) < 2e-8
    assert lt.amplitude(integrand, momenta[:0]).shape == (0, 600)


def test_one_bad_event_does_not_cost_the_rest():
    momenta = np.array([[1, 0, 0, 0], [-1, 0, 0, 0]]) * np.array([1, 2, 3, 1e150])[:, None, None]
    with pytest.warns(lt.AccuracyWarning, match="2 of 4 events are singular or out of range"):
        A = lt.amplitude(lambda k, p: denominators(k, p, [1, 1], [2, 2]), momenta)
    assert np.isnan(A.finite).tolist() == np.isinf(A.error).tolist() == [False, True, False, True]
    assert deviation(A[::2], lt.B0([1, 9], 1, 1, powers=[2, 2])) < 1e-8


def test_a_leg_nearly_on_shell_is_named():
    momenta = lt.phase_space(10, [0, 0], 3).round(8)
    with pytest.warns(lt.ShellWarning, match=r"momenta\[[23]\]"):
        lt.amplitude(lambda k, p: denominators(k, p, [0] * 4), momenta)


def test_the_first_call_gives_sums_their_second_look():
    """An error just below the tolerance needs a rung that the plan does not have yet."""

    def sums(k, p):
        box = denominators(k, p, [1.5, 2.5, 0.5, 3.5])
        return [lt.dot(k, p[0]) * lt.dot(k, p[2]) * box, 1e3 * lt.dot(k, p[1]) * box]

    p = lt.phase_space(20, [1, 2], seed=3)
    rtol = 2 * lt.amplitude(sums, p, rtol=1e-3).error.max()
    first, _, last = (lt.amplitude(sums, p, rtol=x).error for x in (rtol, 1e-15, rtol))
    assert np.array_equal(first, last)
