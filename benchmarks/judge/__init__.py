"""A judge in ball arithmetic, whose finite triangles and boxes share no formula with the library's.

It integrates over a common shift of the masses (mass_shift.py), takes divergent boxes from a small
mass (regulated.py), and a bubble's moments from B0 and A0.
"""

import numpy as np

from looptensor._evaluation.job import Job, Output
from looptensor._evaluation.scalars import on_balls
from looptensor._evaluation.tensors import on_balls as event_on_balls
from looptensor._formulae.reduction.names import name_of
from looptensor._kinematics.read import with_invariants, with_momenta

from .scalars import JudgeScalars


def scalar(function, arguments):
    """The series and its error, from an lt_function and its invariants, masses and mu2."""
    return on_balls(function, arguments, scalars=JudgeScalars)


def _series(events, rank):
    job = Job(events, rank, "builtin", 1e-8)
    output = Output.blank(job)
    event_on_balls(job, output, 0, scalars=JudgeScalars)
    return job.entries.labels, np.array(output.series[:, 0])


def tensor(momenta, masses2, rank, legs2=None, mu2=1.0):
    """One event's series[order][entry], with the ranks one after the other."""
    return _series(with_momenta(momenta, masses2, legs2, mu2).events(), rank)[1]


def coefficients(s, masses2, rank, mu2=1.0):
    """One event's series, by name."""
    labels, series = _series(with_invariants(s, masses2, mu2, 6).events(), rank)
    return dict(zip(map(name_of, labels), series.T))
