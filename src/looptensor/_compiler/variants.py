"""Reductions for determinants that vanish, and the tests that choose among them.

Which determinants vanish depends on an event's values. So one event answers the questions of the
general reduction while that is traced, and a test then finds the others that have the same answers.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import inf
from typing import NamedTuple

from .._foreign import lib
from .._formulae.algebra.arithmetic import Number, is_zero
from .._formulae.algebra.degeneracy import Residual
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.projection import ROUNDING_BITS
from .cache import shared
from .kinds import ZERO, Kind
from .problem import Quantity, Request
from .program import Program
from .reductions import TracedLoop
from .singularities import singular_lines
from .tape import Traced

#: A residual this small, beside the momenta, is their rounding.
ROUNDING = Fraction(1, 2**ROUNDING_BITS)
#: A nearly dependent basis magnifies that rounding, in a Gram determinant or a weight, to this.
ROUNDING_OF_GRAM = Fraction(1, 2**36)
#: A residual this small is zero: it has 205 bits, of which the inverse Gram matrix takes some.
EXACT = Fraction(1, 2**170)
#: A residual may be off by this, so a scale far below it leaves every test to the balls.
RESOLVED = Fraction(1, 2**200)
#: No residual is neglected unless it also lies this far below the event's smallest scale.
NEGLIGIBLE = Fraction(1, 2**30)
#: Below this scale, products of up to four small entries of Y could pass for rounding.
FAR_BELOW = Fraction(1, 2**24)
#: Ordinary events seldom divide by a residual below this. Doing so magnifies what is neglected.
SMALL_DIVISOR = Fraction(1, 2**12)
MASS_DIMENSIONS = {Residual.WEIGHT: 0, Residual.CHORD: 1}  # the others have 2


class _Scales(NamedTuple):
    """Of one type of residual."""

    vanishing: Number  #: it vanishes up to this size
    clear: Number  #: from this size on it clearly does not
    relative: Number  #: takes its size to that beside the smallest scale


def _smallest_scale(traced: TracedLoop) -> Number:
    """A squared one, on which the integral may depend strongly.

    With a massless line, two small entries of Y make the scale Y Y' / (the largest).
    """
    loop, tape = traced.loop, traced.tape
    smallest = tape.least(1, *(tape.size(m) for m in loop.masses2 if not is_zero(m)))
    if ZERO not in traced.kind.masses:
        return smallest
    beside = (x for x in pairs(len(loop.lines)) if any(map(loop.pattern.massless, x)))
    smallest = tape.least(smallest, *(tape.size(Y) for x in beside if not is_zero(Y := loop.Y(*x))))
    square = smallest * smallest
    return tape.select(FAR_BELOW - square, square * square, square)


def _scales(traced: TracedLoop) -> dict[Residual, _Scales]:
    """An integral need not be smooth where det Y alone vanishes, so that must be exact. Nor is it
    at a Coulomb threshold: momenta within rounding of one count as on it, but given invariants not.
    """
    tape, loop, smallest = traced.tape, traced.loop, _smallest_scale(traced)
    components = (x * x for chord in traced.chords or () for x in chord)
    square = tape.greatest(0, *map(tape.size, (*loop.invariants, *components)))
    units = 1, tape.select(square, tape.sqrt(square).real, 0), square
    at_coulomb: Number = 0
    if traced.request.coefficients and any(loop.pattern.soft(loop.lines)):
        at_coulomb = singular_lines(loop, traced.request, traced.kind, True)
    found = {}
    for role in Residual:
        dimension = MASS_DIMENSIONS.get(role, 2)
        rounding = ROUNDING_OF_GRAM if role in (Residual.GRAM, Residual.WEIGHT) else ROUNDING
        vanishing = tape.select(at_coulomb, EXACT, tape.times(rounding, units[dimension]))
        clear = tape.times(tape.input("gap"), units[dimension])
        if role is Residual.CAYLEY:
            vanishing, clear = EXACT, 0
        # A weight multiplies masses too, however small the momenta are.
        to_square = units[1] if dimension == 1 else 1
        allowed = tape.dot([(NEGLIGIBLE, smallest), (-1, RESOLVED)])
        vanishing = tape.select(tape.times(vanishing, to_square) - allowed, allowed, vanishing)
        found[role] = _Scales(vanishing, clear, tape.times(to_square, tape.one / smallest))
    return found


class _Undecided(Exception):
    """A residual neither vanishes nor is clear of the gap, so the event gets no variant yet.

    That includes NaN, which comes of dividing by a determinant that was too small to be resolved.
    """


class Variant(NamedTuple):
    answers: tuple[bool | None, ...]  #: whether each residual vanishes; at last None if undecided
    test: Program
    reduction: Program | None


def _test(
    traced: TracedLoop, asked: dict[tuple[Traced, Residual], bool | None], number: int
) -> Program:
    """Its outputs are those that src/native/ladder/rung.c reads. The first question that an event
    answers otherwise decides."""
    tape, scales = traced.tape, _scales(traced)
    answer: Number = lib.LT_NOT_THIS_VARIANT if None in asked.values() else number
    neglected, kept = list[Number](), list[Number]()
    for (x, role), vanishes in reversed(asked.items()):
        size, (vanishing, clear, relative) = tape.size(x), scales[role]
        if_small, if_clear = (answer, 0) if vanishes else (0, answer)
        if_large = tape.select(clear - size, lib.LT_NO_VARIANT, if_clear)
        if_number = tape.select(size - vanishing, if_large, if_small)
        answer = tape.select(size + 1, if_number, lib.LT_NO_VARIANT)  # only NaN fails this
        (neglected if vanishes else kept).append(tape.times(size, relative))
    if not neglected:
        return tape.program([answer, 0])
    largest, least_kept = tape.greatest(*neglected), tape.least(SMALL_DIVISOR, *kept)
    magnified = tape.least(1, tape.times(largest, SMALL_DIVISOR / least_kept))
    return tape.program([answer, tape.select(largest, magnified, 0)])


class Variants:
    """Those of one request and kind that are traced so far. The first has no residual vanish."""

    def __init__(self, request: Request, kind: Kind) -> None:
        if request.quantity is Quantity.SCALAR:
            request = request._replace(quantity=Quantity.ENTRIES)
        self._request, self._kind = request, kind
        traced = TracedLoop(request, kind, kind.pattern)
        lines = singular_lines(traced.loop, request, kind, False)
        #: The test for a singularity, which comes before all others.
        self.screen = traced.tape.program([traced.tape.select(lines, lib.LT_DIVERGES, 0), 0])
        self.known: list[Variant] = []
        self.add(None)

    def add(self, evaluate: Callable[[Program], list[float]] | None) -> None:
        """The variant of the event at which `evaluate` runs a program, unless that is known."""
        traced = TracedLoop(self._request, self._kind, self._kind.pattern)
        tape, asked = traced.tape, dict[tuple[Traced, Residual], bool | None]()

        @cache
        def limits(role: Residual) -> list[float]:
            assert evaluate
            return evaluate(tape.program(_scales(traced)[role][:2]))

        def answer(x: Traced, role: Residual) -> bool | None:
            if not evaluate:
                return False
            (size,), (vanishing, clear) = evaluate(tape.program([tape.size(x)])), limits(role)
            return True if size <= vanishing else False if clear <= size < inf else None

        def vanishes(x: Number, role: Residual) -> bool:
            if not isinstance(x, Traced):
                return not x
            if (x, role) not in asked:
                asked[x, role] = answer(x, role)
            if (found := asked[x, role]) is None:
                raise _Undecided
            return found

        reduction = None
        with suppress(_Undecided):
            reduction = traced.in_general(vanishes)
        answers = tuple(asked.values())
        if all(answers != x.answers for x in self.known):
            test = _test(traced, asked, lib.LT_FIRST_VARIANT + len(self.known))
            self.known.append(Variant(answers, test, reduction))


variants_of = shared(Variants)
