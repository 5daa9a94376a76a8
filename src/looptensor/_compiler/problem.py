"""What a plan is to compute: loops of one process, and which entries of each."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, Protocol

from .._backends.routing import Choice
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Roots
from .._formulae.algebra.indices import Index, packed, pairs
from .._formulae.algebra.legs import Legs, Sum
from .._formulae.algebra.raising import PLAIN, Raising
from .._formulae.numerators.term import Numerator
from .._formulae.reduction.names import rank_of
from .._formulae.reduction.reduction import Label, labels
from .ladder import Ladder

#: Each is a list of labels, so these take a few megabytes at most.
REQUESTS_KEPT = 256


class Quantity(IntEnum):
    ENTRIES = 0  #: the components or coefficients of all ranks
    SCALAR = 1  #: A0 to D0 or DB0, without a reduction, so that a library can serve it
    MONOMIALS = 2  #: the integrals of (k~^2)^l k^mu k^nu .., for a numerator
    UV_POLES = 3  #: those of the entries of the highest rank, as finite parts
    UV_MONOMIALS = 4  #: those of the monomials, likewise
    INVARIANTS = 5
    EXTRA_DIMENSIONAL = 6  #: the entries of the highest rank, with (k~^2)^shift in the numerator


class Request(NamedTuple):
    lines: int
    rank: int
    coefficients: bool  #: else components
    raising: Raising = PLAIN
    only: Label | None = None  #: one coefficient, in place of all ranks
    quantity: Quantity = Quantity.ENTRIES
    shift: int = 0  #: the power of k~^2 in the numerator, for Quantity.EXTRA_DIMENSIONAL

    @property
    def dimension(self) -> int:
        """The mass dimension of the scalar."""
        return 4 + 2 * (self.shift - self.lines - self.raising.steps)

    @property
    def can_be_expanded(self) -> bool:
        """In the momenta. Bubbles have no need of that, and five lines have too many moments."""
        return self.quantity is Quantity.ENTRIES and self.raising == PLAIN and 2 < self.lines < 5

    @property
    def is_reduced(self) -> bool:
        """Whether it asks for tensor integrals, and not for their UV poles or kinematics."""
        return self.quantity in (Quantity.ENTRIES, Quantity.MONOMIALS)

    @property
    def lowest_moment(self) -> tuple[Index, int]:
        """The weights and the power of F of the lowest rank, which is the first to be singular."""
        metrics, indices = self.only or (0, ())
        weights = (*self.raising.weights(self.lines), *(i + 1 for i in indices))
        return weights, self.dimension // 2 + metrics


class Entries(NamedTuple):
    """The entries of a result, all ranks in a row."""

    labels: list[Label]
    starts: list[int]  #: rank r takes starts[r]:starts[r + 1]
    dimensions: list[int]  #: the mass dimension of each


@lru_cache(REQUESTS_KEPT)
def entries(request: Request) -> Entries:
    lines, rank, coefficients, _, only, quantity, _ = request
    if quantity is Quantity.INVARIANTS:
        count = len(pairs(lines))
        return Entries([Label(0, pair) for pair in pairs(lines)], [0, count], [2] * count)
    ranks = [labels(lines, r, coefficients) for r in range(rank + 1)]
    if quantity in (Quantity.MONOMIALS, Quantity.UV_MONOMIALS):
        ranks = [
            tuple(Label(l, index) for l in range(r // 2 + 1) for index in packed(4, r - 2 * l))
            for r in range(rank + 1)
        ]
    elif quantity in (Quantity.UV_POLES, Quantity.EXTRA_DIMENSIONAL):
        ranks = ranks[-1:]
    elif only:
        ranks = [(only,) if r == rank_of(only) else () for r in range(rank + 1)]
    flat = [label for part in ranks for label in part]
    dimensions = [request.dimension + 2 * l + (0 if coefficients else len(i)) for l, i in flat]
    return Entries(flat, list(accumulate(map(len, ranks), initial=0)), dimensions)


class Diagram(NamedTuple):
    """One loop of a problem."""

    chords: tuple[Sum, ...] | None  #: None if its invariants are given
    masses: tuple[int, ...]  #: for each line, which of the problem's masses it has
    request: Request

    @classmethod
    def alone(cls, request: Request) -> "Diagram":
        """With a mass for each line, and a leg for each vertex."""
        n = request.lines
        chords = tuple((1,) * j + (0,) * (n - j) for j in range(n))
        return cls(None if request.coefficients else chords, tuple(range(n)), request)


class Integrand(Protocol):
    """The numerators of sums of loops, as formulae over any type of number. It is hashable."""

    @property
    def outputs(self) -> int:
        """The number of sums."""

    @property
    def parameters(self) -> tuple[bool, ...]:
        """Whether each is complex."""

    def masses2(self, numbers: Roots, parameters: Sequence[Number]) -> list[Number]: ...

    def constants(
        self,
        numbers: Roots,
        legs: Legs,
        given: Sequence[Sequence[Number]],
        parameters: Sequence[Number],
    ) -> list[Number]:
        """All without k that the numerators read. `given` are the momenta off their shells."""

    def numerators(
        self, index: int, numbers: Roots, constants: Sequence[Number], is_finite_above: bool
    ) -> list[Numerator]:
        """Of that loop, for each sum.

        If the loop has no infrared pole in more dimensions, k~ matters only in the monomials whose
        integrals diverge in the ultraviolet.
        """


class Problem(NamedTuple):
    """With an integrand the results are its sums, and else the entries of each loop."""

    legs: int  #: 0 if the invariants of its one loop are given
    masses: int
    loops: tuple[Diagram, ...]
    backend: Choice
    ladder: Ladder
    integrand: Integrand | None = None
    #: Pairs of a leg and a mass. A leg has the shell of its spinor, even if no line has that mass.
    spinors: tuple[tuple[int, int], ...] = ()

    @classmethod
    def of_one(cls, request: Request, backend: Choice, ladder: Ladder) -> "Problem":
        legs = 0 if request.coefficients else request.lines
        return cls(legs, request.lines, (Diagram.alone(request),), backend, ladder)
