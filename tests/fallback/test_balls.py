"""The last rung of the ladder, and the judge."""

import subprocess
import sys

import judge
import mpmath
import numpy as np
import pytest
from internals import on_balls, scalar_job
from reference import DATA, deviation, load, named, to_complex

import looptensor as lt


def last_resort(name, arguments):
    series, error = on_balls(scalar_job(name, arguments))
    return series[:, 0], error


@named(load("scalars"))
@pytest.mark.parametrize("method", [last_resort, judge.scalar], ids=["last resort", "judge"])
def test_ball_arithmetic_against_the_references(case, method):
    values = [x if x.imag else x.real for x in to_complex(case["arguments"])]
    found, _ = method(case["function"], [*values, case["mu2"]])
    assert deviation(found, to_complex(case["value"])) < 1e-8


def test_residuals_are_resolved_where_shells_touch():
    """Three collinear legs leave the projection a third of its bits, so that the residuals of the
    Gram determinants are wide balls at first. The result must not depend on the first line."""
    p = np.array([5.96473066784079, 1.3863616873629938, -3.9658010605513896, 4.1701064557611485])
    q = np.array(
        [-0.47167776344192996, 0.3538395174243959, 0.08746384513153033, -0.29937866361726506]
    )
    momenta, legs2 = [p, 0 * p, q, -q / 2, q / 2, -p - q], [0.5386473074411392, 0, 0, 0, 0, np.nan]
    masses2 = [0.538647307406723 - 1.8791584682010113e-22j] * 2 + [0] * 4
    first, rotated = (
        lt.tensor(np.roll(momenta, k, 0), np.roll(masses2, k), 0, legs2=np.roll(legs2, k))[0]
        for k in (0, 3)
    )
    assert abs(first.finite) > 0
    assert deviation(first, rotated) < 1e-8


def test_the_tables_agree_with_the_judge():
    command = [sys.executable, DATA / "compare.py", "--every", "1000"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("1 cases")) == (0, 6), done.stdout + done.stderr


@pytest.mark.parametrize("shares", [(0.3, 0.6), (-2.6, 1.2e-7), (3.3, 1 - 4e-9)])
def test_four_lines_on_one_light_ray(shares):
    """The conditions of their projections are dependent, so the eliminations have tiny pivots."""
    momenta, masses2 = [*lt.phase_space(100, [0, 0], seed=1)], [22.5, 0, 0, 22.5, 8e3, 22.5]
    for x in shares:
        momenta[-1:] = x * momenta[-1], (1 - x) * momenta[-1]
    s = [*map(mpmath.mpf, lt.invariants(momenta, legs2=0))]
    found = lt.coefficients(s, masses2, 0)["0"]
    expected = lt.tensor(momenta, masses2, 0, legs2=0, rtol=1e-14)[0]
    assert complex(found.finite) == pytest.approx(expected.finite, rel=1e-12, abs=0)
