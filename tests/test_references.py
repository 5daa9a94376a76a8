"""Tensors and scalars against the values of tests/data."""

from math import comb

import numpy as np
import pytest
from reference import (
    DATA,
    deviation,
    deviations,
    load,
    named,
    orders,
    scalar_of,
    tensor_of,
    to_complex,
)
from workloads import WORKLOADS

import looptensor as lt

with np.load(DATA / "real.npz") as real:
    REAL_LOOPS = sorted({key.partition("/")[0] for key in real})


@pytest.fixture(params=["auto", "builtin"])
def backend(request):
    return request.param


def check_paper(case, backend):
    momenta, masses2, legs2 = case["momenta"], case["masses2"], case["legs2"]
    T = lt.tensor(momenta, masses2, 4, legs2=legs2, backend=backend)
    E = lt.coefficients(lt.invariants(momenta, legs2), masses2, 3, backend=backend)
    for entry in case["entries"]:
        index = entry["index"]
        is_component = entry["kind"] == "component"
        found = T[len(index)][tuple(map(int, index))] if is_component else E[index or "0"]
        assert deviation(found, to_complex(entry["value"])) < 1e-6, index


@named(load("paper"))
@pytest.mark.parametrize("backend", ["auto", "builtin", "oneloop", ("looptools", "oneloop")])
def test_paper(case, backend):
    check_paper(case, backend)


@named(load("generic") + load("degenerate"))
def test_tensors(case, backend):
    T = tensor_of(case, backend=backend)
    assert deviations(T, case).max() < 1e-8
    assert T.error.max() <= 1e-8


@named(load("generic")[::5])
def test_twelve_digits_on_request(case):
    T = tensor_of(case, rtol=1e-12)
    assert T.error.max() <= 1e-12
    assert deviations(T, case).max() < 2e-12  # the reference is good to 1e-12 too


@named(load("scalars"))
def test_scalars(case, backend):
    assert deviation(scalar_of(case, backend=backend), to_complex(case["value"])) < 1e-8


def stored_events(file, name, **options):
    """The true and the estimated errors, as [event][rank]."""
    with np.load(DATA / f"{file}.npz") as stored:
        given = {key: stored[f"{name}/{key}"] for key in ("momenta", "masses2", "legs2", "mu2")}
        expected = stored[f"{name}/components"].transpose(1, 0, 2)
    rank = next(r for r in range(11) if comb(r + 4, 4) == expected.shape[-1])
    T = lt.tensor(rank=rank, **given, **options)
    found = [orders(T.packed(r)) for r in range(T.rank + 1)]
    ranks = np.split(expected, np.cumsum([x.shape[-1] for x in found[:-1]]), axis=-1)
    gaps = [abs(x - y).max(axis=(0, 2)) / abs(y).max(axis=(0, 2)) for x, y in zip(found, ranks)]
    return np.transpose(gaps), T.error


@pytest.mark.parametrize("name", WORKLOADS)
def test_hard_events(name, backend):
    assert stored_events("hard", name, backend=backend)[0].max() < 1e-8


@pytest.mark.parametrize("name", REAL_LOOPS)
def test_real_loops(name, backend):
    true, estimate = stored_events("real", name, backend=backend)
    assert true.max() < 1e-8
    assert (true < 10 * estimate + 1e-10).all()  # the reference is good to 1e-10


@pytest.mark.parametrize("rtol", [1e-8, 1e-4])
def test_estimate_tells_the_truth_on_hard_events(rtol, backend):
    true, estimate = zip(
        *(stored_events("hard", name, rtol=rtol, backend=backend) for name in WORKLOADS)
    )
    understated = [(x > np.maximum(10 * e, 1e-11)).any(axis=1) for x, e in zip(true, estimate)]
    assert np.mean(understated) <= 0.01
