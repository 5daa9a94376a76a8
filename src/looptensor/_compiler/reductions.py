"""The programs that take a loop's kinematics and scalar integrals to its entries."""

from collections.abc import Callable
from itertools import combinations, pairwise
from math import inf

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.degeneracy import Degeneracy, Residual
from .._formulae.algebra.indices import Lines, pairs
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern
from .._formulae.algebra.raising import PLAIN
from .._formulae.algebra.series import Series, change_scale
from .._formulae.numerators.term import extra_dimensional
from .._formulae.reduction.basis import Basis
from .._formulae.reduction.expansion import Expansion
from .._formulae.reduction.general import GeneralReduction
from .._formulae.reduction.parametric import uv_poles
from .._formulae.reduction.reduction import Label, Reduction
from .cache import shared
from .kinds import GENERIC, ZERO, Kind
from .problem import Quantity, Request, entries
from .program import Program
from .singularities import singular_lines
from .tape import Tape


def series_of(request: Request, reduction: Reduction, log_mu2: Number) -> Callable[[Label], Series]:
    """What the request asks for under each of its labels, in any type of number."""
    if request.quantity in (Quantity.UV_POLES, Quantity.UV_MONOMIALS):
        pole = uv_poles(reduction.loop, reduction.basis, request.raising)
        return lambda label: (pole(label), 0, 0)
    if request.quantity is Quantity.MONOMIALS:
        return lambda x: extra_dimensional(reduction, x.metrics, Label(0, x.indices), log_mu2)
    return lambda label: extra_dimensional(reduction, request.shift, label, log_mu2)


class TracedLoop:
    """A loop on a tape. It also serves as its own `Scalars`, each of which is one more input."""

    def __init__(self, request: Request, kind: Kind, pattern: Pattern) -> None:
        self.request, self.kind, self.tape = request, kind, Tape()
        lines, read = range(request.lines), self.tape.input
        mass: dict[int, Number] = {j: read(("mass", j), kind.widths[j]) for j in lines} | {ZERO: 0}
        invariants = [
            read(("invariant", k), kind.has_complex_invariant) if shell == GENERIC else mass[shell]
            for k, shell in enumerate(kind.invariants)
        ]
        self.loop = Loop(invariants, [mass[j] for j in kind.masses], pattern, self.tape)
        chords = [[read(("chord", j, mu)) if j else 0 for mu in range(4)] for j in lines]
        self.chords = None if request.coefficients else chords
        self.basis = Basis.components(chords) if self.chords else Basis.coefficients(request.lines)

    def integral(self, lines: Lines, order: int) -> Number:
        # A double pole is rational in the invariants and masses.
        return self.tape.input(("integral", lines, order), any(self.kind.widths) or order < 2)

    def moment(self, lines: Lines, k: int) -> Number:
        return self.tape.input(("moment", lines, k), is_complex=True)

    def entries(self, reduction: Reduction) -> list[Series]:
        series = series_of(self.request, reduction, self.tape.input("log_mu2"))
        return [*map(series, entries(self.request).labels)]

    def program(self, found: list[Series]) -> Program:
        """It has three outputs for each entry."""
        return self.tape.program([x for series in found for x in series])

    def _beside_threshold(self, degeneracy: Degeneracy) -> Number:
        """Positive within rounding of a threshold at which the loop diverges, but for a Coulomb
        threshold that counts as met. Raised or repeated lines need no scalar that would tell."""
        if not self.request.is_reduced:
            return 0
        soft = self.loop.pattern.soft(self.loop.lines)
        met = [{*x[1:]} for x in soft if degeneracy.dependence((*sorted(x),))]
        others = [pair for pair in combinations(self.kind.stable, 2) if {*pair} not in met]
        return singular_lines(self.loop, self.request, self.kind, True, others)

    def in_general(self, vanishes: Callable[[Number, Residual], bool]) -> Program:
        """The general reduction, where `vanishes` says which determinants do.

        What it neglects is an error of each null vector, and of each entry beside its rank.
        """
        tape, request, neglects = self.tape, self.request, []

        def ask(x: Number, role: Residual) -> bool:
            neglects.append(vanishes(x, role))
            return neglects[-1]

        def inexact(x: Number, size: Number = None) -> Number:
            return tape.with_error(
                x, tape.times(tape.input("residual"), x if size is None else size)
            )

        degeneracy = Degeneracy(self.loop, self.chords, ask)
        general = self.loop, self.basis, self, degeneracy, request.raising, inexact
        labels, starts, dimensions = entries(request)
        try:
            found = self.entries(GeneralReduction(*general))
            refusal = self._beside_threshold(degeneracy)
        except ZeroDivisionError:
            return self.program([(tape.undefined,) * 3] * len(labels))
        for first, stop in pairwise(starts) if any(neglects) else ():
            for dimension in set(dimensions[first:stop]):
                alike = [k for k in range(first, stop) if dimensions[k] == dimension]
                size = tape.greatest(0, *(tape.size(x) for k in alike for x in found[k]))
                for k in alike:
                    found[k] = inexact(found[k][0], size), *found[k][1:]
        return self.program([(tape.select(refusal, tape.undefined, x), *y) for x, *y in found])


@shared
def _by_the_paper(request: Request, pattern: Pattern, widths: bool) -> Program:
    traced = TracedLoop(request, Kind.of_pattern(request.lines, pattern, widths), pattern)
    rank = inf if request.coefficients else request.rank  # coefficients gain little from moments
    return traced.program(traced.entries(Reduction(traced.loop, traced.basis, traced, rank)))


@shared
def _of_kind(request: Request, kind: Kind) -> Program:
    traced = TracedLoop(request, kind, kind.pattern)
    loop = traced.loop
    if request.quantity is Quantity.INVARIANTS:
        return traced.program([(loop.s(*pair), 0, 0) for pair in pairs(request.lines)])
    # Three lines or more have negative masses only at zero momenta, where they reduce to tadpoles.
    if request.quantity is Quantity.SCALAR and not (kind.has_negative_mass and request.lines > 2):
        poles = kind.pattern.poles(loop.lines) if request.lines > 2 else 1
        series = [
            traced.tape.input(("scalar", loop.lines, k), True) if k <= poles else 0
            for k in range(3)
        ]
        return traced.program([change_scale(series, traced.tape.input("log_mu2"), traced.tape)])
    return traced.in_general(lambda *_: False)


@shared
def expanded_reduction(request: Request, kind: Kind) -> Program:
    """For momenta far below all masses."""
    traced = TracedLoop(request, kind, kind.pattern)
    return traced.program(traced.entries(Expansion(traced.tape, traced.loop, traced.basis, traced)))


def regular_reduction(request: Request, kind: Kind) -> Program:
    """For events in which no determinant vanishes, but for those that the kind makes vanish.

    The paper's formulae are traced once for all kinds that have one pattern.
    """
    is_special = kind.has_light_like_triangle or kind.has_complex_invariant
    if request.is_reduced and request.raising == PLAIN and not is_special:
        try:
            return _by_the_paper(request, kind.pattern, any(kind.widths))
        except ZeroDivisionError:  # the pattern makes a determinant vanish
            pass
    return _of_kind(request, kind)
