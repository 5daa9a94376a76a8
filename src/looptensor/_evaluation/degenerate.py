"""Sorting events by the determinants that vanish for them."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._foreign import Integers, Reals, lib
from .._formulae.algebra.degeneracy import Residual
from .._formulae.algebra.indices import pairs
from .._kinematics.layout import ZERO, Kind, layout
from .._planning.degenerate import Variant, variants
from .._planning.singularities import singular_lines
from .._program.runner import Program
from .job import Job

#: A residual this small, beside the momenta, is their rounding: 64 units, as for a leg's shell.
ROUNDING = 2.0**-46
#: A nearly dependent basis magnifies the rounding of the invariants by up to about this much.
MAGNIFIED = 2.0**10
#: That much is allowed for these. A constant decides whether a pair is at its threshold.
SMOOTH = Residual.GRAM, Residual.WEIGHT
#: One this small is zero. It is computed to 205 bits, of which the inverse Gram matrix takes some.
EXACT = 2.0**-170
#: Less than this may have been lost on the way.
RESOLVED = 2.0**-200
#: None is neglected unless it also lies this far below the event's smallest scale.
NEGLIGIBLE = 2.0**-30
#: Below this scale, products of up to four small entries of Y can pass for rounding. They must not.
FAR_BELOW = 2.0**-24
#: Ordinary events seldom divide by a residual below this, and keep the quick way if they do not.
SMALL_DIVISOR = 2.0**-12
MASS_DIMENSIONS = {Residual.WEIGHT: 0, Residual.CHORD: 1}  # else 2


class Scales(NamedTuple):
    """Of each event, as columns, in its own units."""

    momentum: Reals  #: the largest
    smallest: Reals  #: a squared one, on which the integral may depend strongly

    def take(self, index: NDArray[np.bool_] | slice) -> "Scales":
        return Scales(self.momentum[index], self.smallest[index])


def _scales(kind: Kind, rows: Reals) -> Scales:
    """With a massless line, two small entries of Y make the scale Y Y' / (the largest)."""
    at, pattern = layout(len(kind.masses)), kind.pattern
    s, m = rows[:, at.invariants : at.masses], rows[:, at.masses : at.log_mu2]
    momentum = np.sqrt(abs(s).max(axis=1, initial=0))
    momentum = np.maximum(momentum, abs(rows[:, : at.invariants]).max(axis=1))
    smallest = np.where(m == 0, 1, abs(m)).min(axis=1) ** (2 if ZERO in kind.masses else 1)
    for k, (i, j) in enumerate(pairs(at.lines)):
        if (pattern.massless(i) or pattern.massless(j)) and (i, j) not in pattern.zeros:
            Y = np.hypot(m[:, 2 * i] + m[:, 2 * j] - s[:, k], m[:, 2 * i + 1] + m[:, 2 * j + 1])
            smallest = np.minimum(smallest, Y * Y)
    if ZERO in kind.masses:
        smallest = np.where(smallest < FAR_BELOW, smallest * smallest, smallest)
    return Scales(momentum[:, None], np.maximum(smallest, np.finfo(float).tiny)[:, None])


def _judge(
    exact: bool, program: Program, roles: list[Residual], rows: Reals, scales: Scales
) -> tuple[NDArray[np.bool_], Reals]:
    """Whether each residual of each event vanishes, and how large it is beside the smallest scale.

    An integral need not be smooth where det Y alone vanishes, so that must be exact.
    """
    is_strict = np.array([exact or role is Residual.CAYLEY for role in roles], bool)
    dimensions = np.array([MASS_DIMENSIONS.get(role, 2) for role in roles], int)
    units = np.hstack([scales.momentum**0, scales.momentum, scales.momentum**2])
    rounding = ROUNDING * np.array([MAGNIFIED if role in SMOOTH else 1 for role in roles])
    sizes = abs(program(rows).view(complex))
    # A weight multiplies masses too, however small the momenta are.
    relative = sizes * np.where(dimensions, units[:, 2 - dimensions], 1) / scales.smallest
    is_small = sizes <= np.where(is_strict, EXACT, rounding * units[:, dimensions])
    return is_small & (relative + RESOLVED / scales.smallest <= NEGLIGIBLE), relative


def _neglected(relative: Reals, vanishes: NDArray[np.bool_]) -> Reals:
    """The largest residual that counts as zero. A small one that is divided by magnifies it."""
    largest: Reals = relative[:, vanishes].max(axis=1, initial=0)
    least_kept = relative[:, ~vanishes].min(axis=1, initial=SMALL_DIVISOR)
    with np.errstate(all="ignore"):
        return np.where(largest > 0, np.minimum(largest * SMALL_DIVISOR / least_kept, 1), 0)


def by_degeneracy(
    job: Job, kind: Kind, index: Integers, exact: bool
) -> Iterator[tuple[Variant, Integers, Reals]]:
    """The events of each variant, with the largest residual that it neglects for each."""
    if not len(index):
        return
    words = lib.LT_MAX_WORDS
    rows = job.events.prepare(0, len(index), index, words).rows.reshape(len(index), words, -1)
    scales, known, tried = _scales(kind, rows[:, 0]), variants(job.request, kind), 0
    judge = partial(_judge, exact)

    def vanishes(program: Program, role: Residual) -> bool:
        with np.errstate(all="ignore"):
            return bool(judge(program, [role], rows[:1], scales.take(slice(1)))[0].item())

    while len(index):
        if tried == len(known):
            known.append(Variant(job.request, kind, vanishes))
        variant, tried = known[tried], tried + 1
        with np.errstate(all="ignore"):  # residuals of another variant can be undefined
            found, relative = judge(variant.residuals, variant.roles, rows, scales)
        fits = (found == variant.answers).all(axis=1)
        neglected = _neglected(relative, variant.answers)
        if fits.all():
            yield variant, index, neglected
            return
        if fits.any():
            yield variant, index[fits], neglected[fits]
            index, rows, scales = index[~fits], rows[~fits], scales.take(~fits)


def singularities(job: Job, kind: Kind, index: Integers, soft: bool = False) -> Integers:
    """For each event, the lines of a singularity that makes it infinite, as the sum of 2^line."""
    rows = job.events.prepare(0, len(index), index).rows
    return singular_lines(job.request, kind, soft)(rows)[:, 0].astype(np.int64)
