"""The two formats that Python shares with src/native/kinematics.c: rows, and patterns of zeros."""

from typing import NamedTuple

from .._formulae.algebra.indices import pairs
from .._formulae.algebra.pattern import Pattern


class Layout(NamedTuple):
    """Where things start in an event's row. The chords come first, four numbers each."""

    lines: int

    @property
    def invariants(self) -> int:
        return 4 * self.lines

    @property
    def masses(self) -> int:
        """Two numbers each."""
        return self.invariants + self.lines * (self.lines - 1) // 2

    @property
    def log_mu2(self) -> int:
        return self.masses + 2 * self.lines

    @property
    def width(self) -> int:
        return self.log_mu2 + 1


def decode(lines: int, bits: int) -> tuple[Pattern, bool]:
    """The pattern, and whether any mass has a width.

    Bit 0 is the width; one bit follows for each massless line, then one for each invariant.
    """
    entries = [(i, i) for i in range(lines)] + list(pairs(lines))
    zeros = [pair for k, pair in enumerate(entries, 1) if bits >> k & 1]
    return Pattern(frozenset(zeros + [(j, i) for i, j in zeros])), bool(bits & 1)
