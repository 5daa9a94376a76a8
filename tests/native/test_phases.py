"""The phases of the sweep cannot hide the error that a small Gram determinant brings."""

import runpy
from itertools import combinations_with_replacement
from math import comb
from pathlib import Path

import numpy as np
import pytest
from sample import all_ranks, deviations

import looptensor as lt

TABLES = Path(__file__).parents[2] / "src" / "native" / "math" / "tables.py"


@pytest.mark.parametrize("rank", range(1, 7))
def test_the_first_sweep_sees_a_power_of_a_light_like_vector(rank, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["tables.py", tmp_path / "tables.h"])
    finite_parts = runpy.run_path(TABLES)["phases"][1::3]
    phases = finite_parts[comb(rank + 3, 4) : comb(rank + 4, 4)]
    directions = np.random.default_rng(0).normal(size=(5000 if rank <= 4 else 0, 3))
    directions = np.array([[0, 0, 1], [0, 0, -1], *directions])
    n = np.insert(directions / np.linalg.norm(directions, axis=1, keepdims=True), 0, 1, axis=1)
    power = [n[:, index].prod(axis=1) for index in combinations_with_replacement(range(4), rank)]
    assert abs(np.dot(phases, power)).min() > 1 / 2


@pytest.mark.parametrize("beam", [0, 1])
def test_the_error_of_a_triangle_at_small_angles(beam):
    energy, angle = 45.6, np.geomspace(0.02, 0.2, 500)
    incoming = energy * np.array([1, 0, 0, 1 - 2 * beam])
    outgoing = energy * np.transpose([angle**0, *[np.sin(angle) / 2**0.5] * 2, np.cos(angle)])
    outgoing[:, 3] *= 1 - 2 * beam
    p = np.stack(np.broadcast_arrays(outgoing - incoming, incoming, -outgoing), axis=1)
    found, precise = (
        lt.tensor(p, [0, 0, 8317.0], 2, legs2=[None, 0, 0], backend="builtin", rtol=rtol)
        for rtol in (1e-3, 1e-15)
    )
    assert (deviations(all_ranks(found), all_ranks(precise)) < found.error / 2).all()
