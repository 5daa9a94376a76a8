"""The reference values of tests/data, and the measure of a deviation from them."""

import json
from math import comb
from pathlib import Path

import numpy as np
import pytest

import looptensor as lt

DATA = Path(__file__).parent / "data"
METRIC = np.array([1.0, -1, -1, -1])


def load(name):
    return json.loads((DATA / f"{name}.json").read_text())


def to_complex(pairs):
    return np.asarray(pairs, float) @ [1, 1j]


def orders(series):
    return np.array([series.finite, series.pole1, series.pole2])


def deviation(found, expected):
    """The largest difference over the largest expected entry; absolute if that is zero."""
    found, expected = (orders(x) if isinstance(x, lt.Laurent) else x for x in (found, expected))
    return np.abs(np.subtract(found, expected)).max() / (np.abs(expected).max() or 1)


def tensor_of(case, **options):
    masses2, legs2, mu2 = to_complex(case["masses2"]), case["legs2"], case["mu2"]
    return lt.tensor(case["momenta"], masses2, case["rank"], legs2=legs2, mu2=mu2, **options)


def deviations(T, case):
    return np.array(
        [deviation(T.packed(r), to_complex(x)) for r, x in enumerate(case["components"])]
    )


def named(cases):
    return pytest.mark.parametrize("case", cases, ids=[case["name"] for case in cases])


def scalar_of(case, **options):
    function = getattr(lt, case["function"])
    return function(*to_complex(case["arguments"]), mu2=case["mu2"], **options)


def dot(a, b):
    return np.multiply(a, b) @ METRIC


def chords(momenta):
    return np.cumsum(momenta, axis=-2) - momenta


def momenta_of(chords):
    return np.roll(chords, -1, axis=-2) - chords


def check_paper(case, backend):
    momenta, masses2, legs2 = case["momenta"], case["masses2"], case["legs2"]
    T = lt.tensor(momenta, masses2, 4, legs2=legs2, backend=backend)
    E = lt.coefficients(lt.invariants(momenta, legs2), masses2, 3, backend=backend)
    for entry in case["entries"]:
        index = entry["index"]
        is_component = entry["kind"] == "component"
        found = T[len(index)][tuple(map(int, index))] if is_component else E[index or "0"]
        assert deviation(found, to_complex(entry["value"])) < 1e-6, index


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
