"""The runner for narrower instruction sets than this processor's, against the stored values."""

import numpy as np
import pytest
from reference import deviation, load, scalar_of, stored_events, to_complex
from sample import all_ranks

import looptensor as lt
from looptensor._foreign import lib

with_narrow_sets = pytest.mark.parametrize(
    "instruction_set", ["LT_BASELINE", "LT_FMA", "LT_AVX2"], indirect=True
)


@with_narrow_sets
def test_scalars(instruction_set):
    for case in load("scalars"):
        assert deviation(scalar_of(case, backend="builtin"), to_complex(case["value"])) < 1e-8


@with_narrow_sets
@pytest.mark.parametrize("name", ["hexagon-complex", "hexagon-mixed"])
def test_the_fast_path_is_as_good_as_it_says(name, instruction_set):
    """Without the rescue, which would cover for a fault."""
    true, estimate = stored_events("hard", name, backend="builtin", rtol=None)
    no_digits = estimate > 0.1  # the estimate is relative to the result, so it ends near 1
    assert (no_digits | (true < 10 * estimate + 1e-11)).all()
    assert (estimate[:, :2] < 1e-8).mean() > 0.5


@with_narrow_sets
@pytest.mark.parametrize("name", ["ee>mumu photon", "unresolved top loop", "6 photons, low energy"])
def test_the_rescue(name, monkeypatch, instruction_set):
    monkeypatch.delattr("looptensor._evaluation.last_resort.on_balls")  # nor may balls
    assert stored_events("real", name, backend="builtin")[0].max() < 1e-8


@with_narrow_sets
def test_all_sets_agree_with_the_widest(instruction_set):
    """They differ only by fused products, so on well-conditioned events only in the last digits."""
    given = lt.phase_space(10, [0, 0], 40), [1, 2, 0, 3 - 0.5j], 1
    narrow = lt.tensor(*given, backend="builtin", rtol=None)
    lib.lt_limit_instruction_set(lib.LT_AVX512)
    assert deviation(narrow[1], lt.tensor(*given, backend="builtin", rtol=None)[1]) < 2e-12


@pytest.mark.parametrize("instruction_set", ["LT_FMA", "LT_AVX2"], indirect=True)
def test_fused_sets_give_the_same_bits(instruction_set):
    """A small batch takes a narrower set than a large one, and an event must not notice."""
    energies = np.repeat([10, 0.1, 1e-4], 16)  # they need 1, 2 and 4 words
    momenta = energies[:, None, None] * lt.phase_space(1, [0, 0, 0], len(energies))
    given = momenta, [1, 2, 1.5, 3 - 0.5j, 1], 5
    narrow = lt.tensor(*given, backend="builtin")
    lib.lt_limit_instruction_set(lib.LT_AVX512)
    widest = lt.tensor(*given, backend="builtin")
    assert set(widest.method) == {"double", "double-double", "multiprecision"}
    assert (all_ranks(narrow) == all_ranks(widest)).all()
    assert (narrow.error == widest.error).all()
