"""The invariants of a problem, and what the kind of an event says about them."""

from collections.abc import Sequence
from typing import Any

from .._foreign import lib
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.legs import Sum, difference, side
from .._formulae.algebra.projection import ROUNDING_BITS
from .kinds import GENERIC, ZERO, Kind
from .problem import Diagram, Problem

#: The codes of the masses and then of the invariants; src/native/runtime.h describes them.
Codes = tuple[int, ...]


def has_width(code: int) -> bool:
    """From the code of a mass."""
    return code != ZERO and bool(code & lib.LT_HAS_WIDTH)


def is_heavy(code: int) -> bool:
    """From the code of a mass: whether the momenta lie far below it."""
    return code != ZERO and bool(code & lib.LT_IS_HEAVY)


class Geometry:
    def __init__(self, problem: Problem) -> None:
        self.problem, legs = problem, problem.legs
        #: The sum of legs that each invariant squares. The single legs come first.
        self.sums: list[Sum] = [tuple(int(i == j) for i in range(legs)) for j in range(legs)]
        self._places = {side(x): k for k, x in reversed(list(enumerate(self.sums)))}
        #: For each loop and each of its pairs of lines, the invariant; None if they have one chord.
        self.invariants = [self._of(loop) for loop in problem.loops]
        self.count = len(self.sums) if legs else len(self.invariants[0])
        #: For each invariant, the masses of the lines that it joins, and of its spinors.
        self.shells: list[set[int]] = [set() for _ in range(self.count)]
        for loop, invariants in zip(problem.loops, self.invariants):
            for pair, k in zip(pairs(len(loop.masses)), invariants):
                if k is not None:
                    self.shells[k] |= {loop.masses[j] for j in pair}
        for leg, mass in problem.spinors:
            self.shells[leg].add(mass)
        #: The masses from this one on are no loop's, and so set no scale.
        self.loop_masses = max((j + 1 for x in problem.loops for j in x.masses), default=0)
        #: Up to four lines, the tensors' formulae hold for chords that do not fit the invariants.
        self.has_five_lines = any(len(x.masses) > 4 for x in problem.loops)
        self.needs_fit = bool(problem.integrand) or self.has_five_lines
        self.can_expand = any(x.request.can_be_expanded for x in problem.loops)

    def _of(self, loop: Diagram) -> list[int | None]:
        joined = pairs(len(loop.masses))
        if loop.chords is None:
            return list(range(len(joined)))
        sides = [side(difference(loop.chords[j], loop.chords[i])) for i, j in joined]
        for legs in sides:
            if any(legs) and self._places.setdefault(legs, len(self.sums)) == len(self.sums):
                self.sums.append(legs)
        return [self._places[legs] if any(legs) else None for legs in sides]

    def place(self, legs: Sum) -> int | None:
        """The invariant that is the square of this sum, if there is one."""
        return self._places.get(side(legs))

    def mass(self, codes: Codes, j: int) -> int:
        """The first mass that is equal to this one, or ZERO."""
        return ZERO if codes[j] == ZERO else int(codes[j] // lib.LT_MASS)

    def has_complex_invariant(self, codes: Codes) -> bool:
        """Whether the first invariant is complex, as the given one of a bubble may be."""
        code = codes[self.problem.masses] if self.count else ZERO
        return code == lib.LT_STATED_COMPLEX or (code >= 0 and has_width(codes[code]))

    def shell(self, codes: Codes, k: int | None) -> int:
        """The mass that this invariant is equal to; else ZERO, GENERIC or lib.LT_STATED."""
        code = ZERO if k is None else codes[self.problem.masses + k]
        if code == lib.LT_STATED_COMPLEX:
            return int(lib.LT_STATED)
        return ZERO if code == lib.LT_VANISHING else code

    def kind(self, codes: Codes, index: int) -> Kind:
        """That of one loop."""
        masses = self.problem.loops[index].masses
        firsts = [self.mass(codes, j) for j in masses]
        lines = tuple(ZERO if x == ZERO else firsts.index(x) for x in firsts)
        invariants = []
        for pair, k in zip(pairs(len(masses)), self.invariants[index]):
            shells = {firsts[j]: lines[j] for j in pair} | {ZERO: ZERO}
            invariants.append(shells.get(self.shell(codes, k), GENERIC))
        widths = tuple(has_width(codes[j]) for j in masses)
        is_negative = any(codes[j] != ZERO and codes[j] & lib.LT_IS_NEGATIVE for j in masses)
        return Kind(lines, widths, (*invariants,), is_negative, self.has_complex_invariant(codes))

    def codes_of(self, masses2: Sequence[Any], invariants: Sequence[Any]) -> Codes:
        """For given invariants that have more digits than the runtime reads."""

        def of_mass(m: Any) -> int:
            flags = lib.LT_HAS_WIDTH * (m.imag != 0) + lib.LT_IS_NEGATIVE * (m.real < 0)
            return int(lib.LT_MASS * masses2.index(m) + flags) if m else ZERO

        def of_invariant(s: Any) -> int:
            stated = lib.LT_STATED_COMPLEX if s.imag else lib.LT_STATED
            return ZERO if not s else masses2.index(s) if s in masses2 else int(stated)

        return *map(of_mass, masses2), *map(of_invariant, invariants)

    def _shells_of_stated(self, leg: int) -> list[int]:
        """The masses that a stated square may be, in the order in which the runtime tries them."""
        others = range(self.problem.masses) if self.problem.integrand else ()
        return [*sorted(self.shells[leg]), *others]

    def generic_codes(self, masses2: Sequence[complex], legs2: Sequence[complex]) -> Codes:
        """For momenta in general position, whose legs have these squares, or NaN for any."""
        masses = self.codes_of(masses2, ())
        if self.problem.legs == 1:  # whose momentum vanishes
            return *masses, lib.LT_VANISHING

        def code(leg: int, square: complex) -> int:
            if any(masses2[j] == square for j in self._shells_of_stated(leg)) and square:
                return masses2.index(square)
            return GENERIC if square != square else lib.LT_STATED if square else ZERO

        legs = [code(*x) for x in enumerate(legs2)]
        return *masses, *legs, *[GENERIC] * (self.count - len(legs))

    def squares_of_legs(self, masses2: Sequence[complex], legs2: Sequence[Any]) -> list[Any]:
        """As the runtime takes them. In an integrand a spinor gives its square for a NaN, and a
        square within the rounding of a mass is that mass."""
        known = {leg: masses2[mass].real for leg, mass in self.problem.spinors}
        squares = [known.get(leg, x.real) if x != x else x.real for leg, x in enumerate(legs2)]
        for leg, x in enumerate(squares) if self.problem.integrand else ():
            shells = (masses2[j].real for j in self._shells_of_stated(leg) if not masses2[j].imag)
            squares[leg] = next((m for m in shells if abs(m - x) * 2**ROUNDING_BITS < abs(x)), x)
        return squares

    def for_any_momenta(self, codes: Codes) -> list[Codes]:
        """These codes with heavy lines and without, if the runtime can give both."""
        masses, invariants = codes[: self.problem.masses], codes[self.problem.masses :]
        if not self.can_expand or ZERO in masses or any(x >= 0 for x in invariants):
            return [codes]
        flags = 0, lib.LT_IS_HEAVY
        return [(*(x & ~lib.LT_IS_HEAVY | flag for x in masses), *invariants) for flag in flags]
