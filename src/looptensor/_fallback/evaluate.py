"""One loop of one event in ball arithmetic: how many bits, and when to stop."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, pairwise
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, ctx

from .._compiler.amplitude import is_finite_above
from .._compiler.problem import entries
from .._compiler.reductions import series_of
from .._formulae.algebra.degeneracy import Degeneracy
from .._formulae.algebra.series import Series
from .._formulae.numerators.term import integrate
from .._formulae.reduction.basis import Basis
from .._formulae.reduction.general import GeneralReduction
from .._formulae.reduction.reduction import Reduction
from .._formulae.scalars.continuation import singular_bubble
from .._formulae.scalars.landau import of_integral
from .balls import Balls, Binary, binary_of
from .event import Event, Precise
from .scalars import DOUBLES, RESULT_BITS, Goal, PreciseScalars, bits_of, radius_of, size_of
from .singular import Singular, without_widths

#: Added to each guess of the bits needed, since another attempt costs more than they do.
SPARE_BITS = 24
#: A residual this many bits below a product of four of the smallest scale vanishes.
VANISHING_BITS = 500
#: A rank that may be zero is resolved to this many bits of the unit, over the smallest scale.
ZERO_BITS = 400
#: If two values of i0 give results that differ by more than this, there is no limit.
NO_LIMIT = 1e-4

#: For each rank, the three orders of each entry in turn.
Ranks: TypeAlias = list[list[acb]]


class Found(NamedTuple):
    """One rank, in the user's units."""

    values: list[tuple[Binary, Binary]]
    error: Binary  #: absolute


class _WideResidual(Exception):
    """The ball of a residual holds zero, but is too large to say that it vanishes. That happens
    where shells touch, since the projection then leaves only a third of the bits."""


def by_rank(found: Sequence[Series], starts: Sequence[int]) -> Ranks:
    return [[acb(x) for series in found[a:b] for x in series] for a, b in pairwise(starts)]


def may_vanish(values: Sequence[acb]) -> bool:
    return all(x.contains(0) for x in values)


def resolve(
    compute: Callable[[int], Ranks], bits: int, zero_bits: int, goal: Goal = DOUBLES
) -> tuple[Ranks, int]:
    """Raise the bits of the scalar integrals until the balls of the result are small."""
    while bits <= goal.most_bits:
        ranks = compute(bits)
        if not all(x.is_finite() for values in ranks for x in values):
            bits *= 2
            continue
        missing = max(
            bits_of(radius_of(values))
            + (zero_bits if may_vanish(values) else goal.result_bits - bits_of(size_of(values)))
            for values in ranks
        )
        if missing <= 0:
            return ranks, bits
        bits += missing + SPARE_BITS
    raise Singular


def limit_of(
    coarse: list[acb], fine: list[acb], units: Sequence[acb], neglected: float = 0
) -> Found | None:
    """Of one rank, for a coarse and a fine i0; None if there is none. A part that does not stand
    out from their difference is what is left of i0, or of a cancellation. `neglected` is a further
    relative error."""
    if may_vanish(fine):
        radius = radius_of([x * unit for x, unit in zip(fine, units)])
        return Found([((0, 0), (0, 0))] * len(fine), binary_of(radius))
    if not size_of([x - y for x, y in zip(coarse, fine)]) < NO_LIMIT * size_of(fine):
        return None
    coarse, fine = ([x * unit for x, unit in zip(values, units)] for values in (coarse, fine))

    def part(before: arb, x: arb) -> Binary:
        return (0, 0) if x.contains(0) or abs(x) < abs(x.mid() - before.mid()) else binary_of(x)

    values = [(part(x.real, y.real), part(x.imag, y.imag)) for x, y in zip(coarse, fine)]
    error = size_of([x - y for x, y in zip(coarse, fine)]) + neglected * size_of(fine)
    return Found(values, binary_of(error))


def _outputs(precise: Precise, index: int, reduction: Reduction) -> list[Series]:
    """A loop's entries in the event's unit; or its terms, in the user's."""
    problem, kinematics = precise.event.problem, precise.kinematics()
    request, numbers = problem.loops[index].request, kinematics.numbers
    integral = series_of(request, reduction, precise.log_mu2)
    if not problem.integrand:
        return [*map(integral, entries(request).labels)]
    is_finite = is_finite_above(request, reduction.loop.pattern)
    return [
        integrate(numbers, numerator, integral, request.dimension, kinematics.row.unit)
        for numerator in problem.integrand.numerators(
            index, numbers, kinematics.constants(), is_finite
        )
    ]


def _limits(precise: Precise, index: int, starts: Sequence[int], goal: Goal) -> tuple[Ranks, Ranks]:
    """For a coarse and a fine i0. Nothing is displaced: the general reduction serves every
    determinant that vanishes."""
    request, further = precise.event.problem.loops[index].request, goal.result_bits - RESULT_BITS
    ctx.prec = 2 * (VANISHING_BITS + max(further, 0))
    small, (loop, _) = precise.small_bits(index), precise.loop(index)
    zero_bits = VANISHING_BITS + 4 * small + 2 * max(further, 0)
    if precise.geometry.has_complex_invariant(precise.event.codes):
        with ctx.workprec(2 * zero_bits):
            lines = singular_bubble(Balls(), loop, request.lowest_moment[1], zero_bits - SPARE_BITS)
    else:
        stable = without_widths([x.mid() for x in loop.invariants], loop.masses2)
        singular = partial(of_integral, Balls(), *stable, *request.lowest_moment)
        lines = singular(False, goal.landau_bits) or any(
            # A Coulomb threshold has a value only where it is met exactly.
            singular(True, goal.landau_bits, [pair]) and not singular(True, VANISHING_BITS, [pair])
            for pair in combinations(stable[1], 2)
        )
    if lines:
        raise Singular

    def vanishes(x: Any, _: object) -> bool:
        if abs(acb(x)) < arb(2) ** -zero_bits:
            return True
        if acb(x).contains(0):
            raise _WideResidual
        return False

    def compute(bits: int) -> Ranks:
        ctx.prec = bits + 2 * zero_bits
        loop, chords = precise.loop(index)
        basis = Basis.components(chords) if chords else Basis.coefficients(request.lines)
        moments = request.rank + 2 * (request.shift + request.raising.steps)
        scalars = PreciseScalars(loop, bits, bits + small, moments, goal)
        general = loop, basis, scalars, Degeneracy(loop, chords, vanishes), request.raising
        try:
            return by_rank(_outputs(precise, index, GeneralReduction(*general)), starts)
        except _WideResidual:
            return [[Balls().undefined]]  # which asks for more bits

    ends = ZERO_BITS + further + small, goal
    coarse, bits = resolve(compute, goal.result_bits + SPARE_BITS * (1 + request.rank), *ends)
    return coarse, resolve(compute, bits + SPARE_BITS, *ends)[0]


def units_of(precise: Precise, index: int, starts: Sequence[int]) -> Ranks:
    """What takes each output to the user's units."""
    problem, unit = precise.event.problem, precise.kinematics().row.unit
    dimensions = entries(problem.loops[index].request).dimensions
    return by_rank(
        [(unit**n,) * 3 for n in ([0] * starts[-1] if problem.integrand else dimensions)], starts
    )


def evaluate(event: Event, index: int, starts: Sequence[int], goal: Goal) -> list[Found | None]:
    """The entries or the terms of that loop, in ranks that begin at `starts`. Each rank has the
    bits of the goal, or is None if it is singular. This sets the working precision.

    A singular loop may only be beside a Coulomb threshold, so it is tried again on that.
    """
    for at_rest in None, index:
        precise = Precise(event, at_rest)
        with suppress(Singular, ZeroDivisionError):
            ranks = *_limits(precise, index, starts, goal), units_of(precise, index, starts)
            return [limit_of(*rank, precise.shells.neglected) for rank in zip(*ranks)]
    return [None] * (len(starts) - 1)
