"""A hexagon's given invariants, checked and made four-dimensional beyond double precision."""

from dataclasses import replace
from functools import cache

import numpy as np

from .._errors import at_event
from .._foreign import Reals
from .._formulae.algebra.dimensions import step_to_four_dimensions
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.pattern import Pattern
from .._kinematics.events import Events
from .._kinematics.layout import layout
from .._planning.tracing import TracedLoop
from .._program.runner import Program

#: The Gram matrix of invariants from an 8-digit table has a smallest eigenvalue below this.
FLAT_ENOUGH = 1e-6
#: From there, Newton's method reaches double-double precision in three steps; a fourth shows it.
NEWTON_STEPS = 4
#: A last step below this leaves an error that double-double cannot see.
CONVERGED = 1e-22
#: Events at a time, to bound the working set.
BLOCK = 8192

_FIRST, _SECOND = np.array(pairs(6)).T
_AT = layout(6)


@cache
def _newton_step() -> Program:
    """Its rows have no chords. They begin with how freely each invariant may move."""
    traced = TracedLoop.of_pattern(6, Pattern(frozenset((i, i) for i in range(6))), False, True)
    step = step_to_four_dimensions(traced.loop, [traced.read(k) for k in range(len(_FIRST))])
    return traced.program(step)


def _check(s: Reals, first: int, shape: tuple[int, ...]) -> None:
    matrix = np.zeros((len(s), 6, 6))
    matrix[:, _FIRST, _SECOND] = matrix[:, _SECOND, _FIRST] = s
    gram = matrix[:, :1, 1:] + matrix[:, 1:, :1] - matrix[:, 1:, 1:]
    sizes = abs(np.linalg.eigvalsh(gram))
    bad = sizes.min(axis=1) > FLAT_ENOUGH * sizes.max(axis=1)
    if bad.any():
        raise ValueError(
            f"the 15 invariants of the hexagon{at_event(first + int(bad.argmax()), shape)} "
            "belong to no four-dimensional momenta: their Gram determinant must vanish. Check "
            "their order, or take them from invariants()"
        )


def _project(s: Reals, masses2: Reals) -> tuple[Reals, Reals]:
    """The nearest invariants on ()_6 = 0, in double-double. NaN tails where none were found."""
    # Small invariants, and those near a shell, move least.
    freedom = np.minimum(abs(s), abs(masses2[:, _FIRST] + masses2[:, _SECOND] - s)) ** 2
    rows = np.zeros((len(s), 2, _AT.row_length))
    high, low = rows[:, :, _AT.invariants : _AT.masses].swapaxes(0, 1)
    high[:], rows[:, 0, : len(_FIRST)] = s, freedom
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for _ in range(NEWTON_STEPS):
            step = np.nan_to_num(_newton_step()(rows)[:, ::2])  # it is 0 / 0 for planar events
            low += step
            moved = high + low
            low -= moved - high
            high[:] = moved
        found = (abs(step) <= CONVERGED).all(axis=1) & (abs(high - s) < FLAT_ENOUGH).all(axis=1)
    return np.where(found[:, None], high, s), np.where(found[:, None], low, np.nan)


def make_four_dimensional(events: Events) -> Events:
    """Hexagon events whose invariants obey the constraint beyond double precision."""
    high, low = np.empty((2, events.count, 15))
    for first in range(0, events.count, BLOCK):
        prepared = events.prepare(first, min(BLOCK, events.count - first))
        s = prepared.rows[:, _AT.invariants : _AT.masses]
        _check(s, first, events.shape)
        parts = _project(s, prepared.rows[:, _AT.masses : _AT.log_mu2].view(complex))
        for target, part in zip((high, low), parts):
            target[first : first + BLOCK] = np.ldexp(
                part, 2 * prepared.headers["exponent"][:, None]
            )
    return replace(events, invariants=high, invariants_low=low)
