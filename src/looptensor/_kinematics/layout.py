"""The two formats that Python shares with src/native/kinematics: rows, and kinds."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._foreign import Integers
from .._formulae.algebra.indices import pair_places, pairs
from .._formulae.algebra.pattern import Pattern


class Layout(NamedTuple):
    """Where things start in an event's row. The chords come first, four numbers each."""

    lines: int
    invariants: int
    masses: int  #: two numbers each
    log_mu2: int
    row_length: int


@cache
def layout(lines: int) -> Layout:
    masses = 4 * lines + len(pairs(lines))
    return Layout(lines, 4 * lines, masses, masses + 2 * lines, masses + 2 * lines + 1)


#: In place of a line's number in a `Kind`.
ZERO, GENERIC = -1, -2


class Kind(NamedTuple):
    """Which arguments vanish or are equal. A mass goes by the first line that has it."""

    masses: tuple[int, ...]  #: that line, or ZERO
    widths: tuple[bool, ...]
    invariants: tuple[int, ...]  #: the mass of one of its two lines, ZERO or GENERIC

    def of(self, lines: Sequence[int]) -> "Kind":
        """That of the integral with these lines, in this order."""
        masses, place = [self.masses[j] for j in lines], pair_places(len(self.masses))
        invariants = [self.invariants[place[lines[i], lines[j]]] for i, j in pairs(len(lines))]
        renamed = {x: masses.index(x) for x in masses} | {ZERO: ZERO, GENERIC: GENERIC}
        return Kind(
            tuple(renamed[x] for x in masses),
            tuple(self.widths[j] for j in lines),
            tuple(renamed[x] for x in invariants),
        )

    @property
    def zeros_only(self) -> "Kind":
        """Without the equalities."""
        masses = tuple(ZERO if x == ZERO else j for j, x in enumerate(self.masses))
        return Kind(
            masses, self.widths, tuple(ZERO if x == ZERO else GENERIC for x in self.invariants)
        )

    @property
    def has_light_like_triangle(self) -> bool:
        """Whether three lines, not all massless, have a Gram matrix of zeros."""
        place = pair_places(len(self.masses))
        return any(
            all(self.invariants[place[pair]] == ZERO for pair in combinations(lines, 2))
            and any(self.masses[j] != ZERO for j in lines)
            for lines in combinations(range(len(self.masses)), 3)
        )

    @property
    def pattern(self) -> Pattern:
        masses2, invariants = ([x - ZERO for x in part] for part in (self.masses, self.invariants))
        return Pattern.of(invariants, masses2)


@lru_cache(1024)
def decode(lines: int, packed: tuple[int, ...]) -> Kind:
    """From the format of src/native/kinematics/kind.h."""
    codes = [packed[0] >> 5 * j & 31 for j in range(lines)]
    masses = tuple(code % 16 - 1 for code in codes)
    invariants = tuple(
        (ZERO, masses[i], masses[j], GENERIC)[packed[1 + k // 32] >> 2 * (k % 32) & 3]
        for k, (i, j) in enumerate(pairs(lines))
    )
    return Kind(masses, tuple(code > 15 for code in codes), invariants)


def by_kind(
    lines: int, codes: NDArray[Any], uniform: bool
) -> Iterator[tuple[Kind, Integers | None]]:
    """The events of each kind, with their indices unless they are all."""
    if uniform:
        yield decode(lines, tuple(codes[0].tolist())), None
        return
    for members in group_rows(codes):
        yield decode(lines, tuple(codes[members[0]].tolist())), members


def group_rows(rows: NDArray[Any]) -> list[Integers]:
    """The indices of each set of equal rows."""
    order = np.lexsort(rows.T)
    return np.split(order, 1 + np.flatnonzero((rows[order[1:]] != rows[order[:-1]]).any(axis=1)))
