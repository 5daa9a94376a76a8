"""Numbers of an integrand that are meant to be related, and are so only to their rounding.

Gauge invariance needs the m of a numerator to be the root of its line's m^2, and a vertex 2 e^2 to
be twice the square of e. So a number x with x^2 = c y^n, for a simple fraction c, is computed from
y. A relation that holds by chance moves x by no more than its rounding. Named parameters need none
of this: what is computed from them is exact.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any

import numpy as np

from . import nodes
from .nodes import Node, Operation

#: A few operations have rounded x and y, and then their powers.
ROUNDING = 2.0**-48
#: A number with no more bits than this is taken to be exact.
EXACT_BITS = 26
#: Of c: the squares of the numerator and denominator of a charge or a colour factor.
LARGEST_TERM = 36**2
#: Beyond so many bits from 1, the square of a number is out of range, and proves no relation.
RANGE_BITS = 500
POWERS = (1, 2, 4, -1, -2, 3, 6, 8, -4)
#: Numbers are compared with the masses and with so many others, so that many factors cost little.
MOST_BASES = 8


def is_rounded(x: Any) -> bool:
    mantissas = np.ldexp(np.frexp([x.real, x.imag])[0], EXACT_BITS)
    return bool((mantissas != np.rint(mantissas)).any())


def are_alike(x: Any, y: Any) -> bool:
    """For arrays that need not broadcast."""
    try:
        with np.errstate(all="ignore"):
            return bool((abs(x - y) <= ROUNDING * abs(x)).all())
    except ValueError:
        return False


def _factor(x: Any, y: Any, power: int) -> Fraction | None:
    """It is guessed from one event, and then tried on all."""
    first, base = (complex(z.flat[np.argmax(z != 0)]) for z in (x, y))
    try:
        ratio = first * first / base**power
    except (ZeroDivisionError, OverflowError):
        return None
    if not 1 / LARGEST_TERM <= abs(ratio.real) <= LARGEST_TERM:
        return None
    factor = Fraction(ratio.real).limit_denominator(LARGEST_TERM)
    if abs(factor.numerator) > LARGEST_TERM or abs(ratio - factor) > ROUNDING * abs(ratio):
        return None
    with np.errstate(all="ignore"):
        is_in_range = (x == 0) | (abs(np.log2(abs(x))) < RANGE_BITS)
        return factor if is_in_range.all() and are_alike(x * x, float(factor) * y**power) else None


def _plain_factors(mass2: Node) -> tuple[Node, ...]:
    """Its one number, or those of m * m or xi * m2; none if it holds named parameters."""
    factors = mass2.operands if mass2.operation is Operation.PRODUCT else (mass2,)
    return factors if all(x.operation is Operation.NUMBERS for x in factors) else ()


class Masses:
    """The squared masses of the loops' lines, and then the others: those of spinors and of lines
    outside the loops. Plain ones that differ only by their rounding are one."""

    def __init__(self, of_loops: Iterable[Node] = (), others: Iterable[Node] = ()) -> None:
        self.of_loops = dict.fromkeys(of_loops)
        self.places: dict[Node, int] = {}
        self.values: dict[Node, Any] = {}  #: of the plain ones, rounded
        groups: list[list[Node]] = []
        for mass2 in self.of_loops | dict.fromkeys(others):
            if factors := _plain_factors(mass2):
                self.values[mass2] = np.asarray(prod(map(nodes.array_of, factors)))
            alike = (j for j, group in enumerate(groups) if self._are_one(group[0], mass2))
            self.places[mass2] = next(alike, len(groups))
            if self.places[mass2] == len(groups):
                groups.append([])
            groups[self.places[mass2]].append(mass2)
        #: The one of each group that is taken: a loop's; an exact number, or else an exact product.
        self.distinct = [min(x, key=self._doubt) if len(x) > 1 else x[0] for x in groups]

    def _are_one(self, a: Node, b: Node) -> bool:
        x, y = self.values.get(a), self.values.get(b)
        return x is not None and y is not None and are_alike(x, y)

    def _doubt(self, mass2: Node) -> tuple[bool, int]:
        rounding = 1 if mass2.operands else 2 * is_rounded(self.values[mass2])
        return mass2 not in self.of_loops, rounding

    def taken_for(self, mass2: Node) -> Node:
        return self.distinct[self.places[mass2]] if mass2 in self.places else mass2


class Relations:
    def __init__(self, masses: Masses, legs2: Any = None) -> None:
        """`legs2` has the stated squares, on its last axis."""
        self._masses2 = {x: masses.values[x] for x in masses.distinct if x in masses.values}
        self._of_loops = {x: value for x, value in self._masses2.items() if x in masses.of_loops}
        self._exact = {x for mass2 in self._of_loops for x in _plain_factors(mass2)}
        self._of_masses = {x for mass2 in self._masses2 for x in _plain_factors(mass2)}
        squares = () if legs2 is None else np.moveaxis(legs2, -1, 0)
        #: The stated squares that are no mass.
        self._squares = [
            x for x in squares if not any(are_alike(x, y) for y in self._masses2.values())
        ]
        self.free: list[Node] = []  #: rounded numbers that follow from no other

    def _bases(self, node: Node) -> dict[Node, Any]:
        """What a number may follow from. A mass follows only from a loop's. A stated square that is
        no mass cannot move, so neither may a number that is equal to it."""
        if node in self._of_masses:
            return self._of_loops
        if any(are_alike(nodes.array_of(node), x) for x in self._squares):
            return {}
        free = {y: nodes.array_of(y) for y in self.free[:MOST_BASES]}
        return self._masses2 | free | {nodes.ONE: np.ones(())}

    def square_of(self, node: Node) -> Node | None:
        """Of a scalar of plain numbers, if it follows from others. Ask once for each."""
        x = nodes.array_of(node)
        if node in self._exact or not is_rounded(x):
            return None
        found = [
            (c, y, n)
            for y, value in self._bases(node).items()
            for n in ((0,) if y is nodes.ONE else POWERS)
            if value.size and (c := _factor(x, value, n))
        ]
        if not found:
            self.free.append(node)
            return None
        # Where y is a rounded fraction itself, several hold. The simplest is the one that is meant.
        factor, base, power = min(found, key=lambda r: abs(r[0].numerator) * r[0].denominator)
        base = base if power > 0 else nodes.function(Operation.RECIPROCAL, base)
        return reduce(nodes.scaled, [base] * abs(power), nodes.constant(factor))
