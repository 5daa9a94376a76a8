"""The shells on which a loop's poles, or its logarithms of light masses, depend.

The runtime reports an event that is nearly on them, and the user gets a ShellWarning.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from .._foreign import lib
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.legs import multiple_of_leg
from .geometry import Codes, Geometry
from .kinds import ZERO
from .records import Record


class _Shell(NamedTuple):
    invariant: int
    mass: int  #: or ZERO


class _Loop(NamedTuple):
    masses: list[int]
    powers: list[int]
    shells: dict[tuple[int, int], int]  #: of the invariant of each pair of lines
    of_legs: dict[tuple[int, int], int]  #: those invariants that square a multiple of a leg


def _rivals(loop: _Loop) -> Iterator[tuple[_Shell, _Shell]]:
    """A leg has up to three shells: the light cone, and those of its two lines. If rounding
    cannot tell them apart, the lines are so light that the integral depends on the choice.

    The usual one is in no doubt: the light cone between equal masses, as for a photon; and
    the massive shell beside a massless line, as for an electron.
    """
    for pair, k in loop.of_legs.items():
        low, high = sorted(loop.masses[j] for j in pair)
        shell, shells = loop.shells[pair], {ZERO, low, high}
        usual = ZERO if low == high else high if low == ZERO else None
        if shell in shells - {usual}:
            yield _Shell(k, min(shells - {shell})), _Shell(k, max(shells - {shell}))


def _poles(loop: _Loop) -> Iterator[tuple[_Shell, _Shell]]:
    """Two shells that would bring a pole together, or one twice.

    At a small momentum k of a massless line, that line gives 1 / k^2 and each line on shell
    1 / k, to their powers. The soft divergence begins at 1 / k^4.
    """
    for line in (j for j, mass in enumerate(loop.masses) if mass == ZERO):
        others = {sum(pair) - line: pair for pair in loop.shells if line in pair}
        on_shell = {j for j, pair in others.items() if loop.shells[pair] == loop.masses[j]}
        near = {
            j: _Shell(loop.of_legs[pair], loop.masses[j])
            for j, pair in others.items()
            if pair in loop.of_legs
        }
        for j, shell in near.items():
            degree = sum(loop.powers[i] for i in (line, line, *on_shell | {j}))
            if shell.mass == ZERO or degree >= 4:  # the divergence is collinear, or soft
                yield shell, shell
        yield from combinations(near.values(), 2)


def doubts_of(geometry: Geometry, codes: Codes) -> list[Record]:
    """Those of the lt_case."""
    problem, found = geometry.problem, set[tuple[_Shell, _Shell]]()
    zeros = {j for j in range(problem.legs) if codes[problem.masses + j] == lib.LT_VANISHING}
    parts = {k: part for k, x in enumerate(geometry.sums) if (part := multiple_of_leg(x, zeros))}
    parts |= {j: (j, 1) for j in range(problem.legs)}
    for diagram, invariants in zip(problem.loops, geometry.invariants) if problem.legs else ():
        lines = range(len(diagram.masses))
        joined = dict(zip(pairs(len(lines)), invariants))
        loop = _Loop(
            [geometry.mass(codes, j) for j in diagram.masses],
            [1 + diagram.request.raising.powers.count(j) for j in lines],
            {pair: geometry.shell(codes, k) for pair, k in joined.items()},
            {pair: k for pair, k in joined.items() if k in parts},
        )
        found.update(_poles(loop), _rivals(loop))

    def record(shell: _Shell) -> Record:
        leg, factor = parts[shell.invariant]
        return Record("lt_leg_shell", **shell._asdict(), leg=leg, scale=float(factor**2))

    records = {shell: record(shell) for pair in found for shell in pair}
    return [records[shell] for pair in sorted(found) for shell in pair]
