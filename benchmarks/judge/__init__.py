"""A judge in ball arithmetic, whose finite triangles and boxes share no formula with the library's.

It integrates over a common shift of the masses (mass_shift.py), takes divergent boxes from a small
mass (regulated.py), and a bubble's moments from B0 and A0.
"""

import numpy as np

from looptensor._foreign import lib
from looptensor._formulae.algebra.raising import Raising
from looptensor._formulae.reduction.names import name_of
from looptensor._kinematics.read import with_invariants, with_momenta
from looptensor._planning.request import Request, entries
from looptensor._precise.event import Event

from .limit import limit


def scalar(function, arguments):
    """The series and its error, from an lt_function and its invariants, masses and mu2."""
    derivative, (*scales, mu2) = function == lib.LT_DB0, arguments
    n = 2 if derivative else function
    events = with_invariants(np.real(scales[:-n]), scales[-n:], mu2, 4).events()
    request = Request(n, 0, True, Raising(derivative=(0,) * derivative))
    series, error = limit(Event.of(events, 0), entries(request), derivative)
    return series[:, 0], float(error[0])


def _series(events, rank):
    found = entries(Request(events.lines, rank, events.momenta is None))
    return found.labels, limit(Event.of(events, 0), found)[0]


def tensor(momenta, masses2, rank, legs2=None, mu2=1.0):
    """One event's series[order][entry], with the ranks one after the other."""
    return _series(with_momenta(momenta, masses2, legs2, mu2).events(), rank)[1]


def coefficients(s, masses2, rank, mu2=1.0):
    """One event's series, by name."""
    labels, series = _series(with_invariants(s, masses2, mu2, 6).events(), rank)
    return dict(zip(map(name_of, labels), series.T))
