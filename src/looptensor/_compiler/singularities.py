"""Whether an event makes the lowest rank of a request infinite."""

from collections.abc import Sequence

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.indices import Lines
from .._formulae.algebra.loop import Loop
from .._formulae.scalars.continuation import singular_bubble
from .._formulae.scalars.landau import BITS, of_integral
from .kinds import Kind
from .problem import Request

#: With so many bits, "within rounding of a Coulomb threshold" takes in all that variants neglect.
COULOMB_BITS = BITS - 4
#: A complex invariant is taken exactly, so its threshold is only as wide as what a test of the
#: variants takes for an exact zero.
COMPLEX_THRESHOLD_BITS = 165


def singular_lines(
    loop: Loop, request: Request, kind: Kind, at_coulomb: bool, only: Sequence[Lines] | None = None
) -> Number:
    """`landau.of_integral` for the lowest rank that is asked for, on a loop with choices."""
    if kind.has_complex_invariant:
        p = request.lowest_moment[1]
        return singular_bubble(loop.numbers, loop, p, COMPLEX_THRESHOLD_BITS)  # type: ignore[arg-type]
    real = Loop(loop.invariants, [m.real for m in loop.masses2], loop.pattern, loop.numbers)
    given = *request.lowest_moment, at_coulomb, COULOMB_BITS if at_coulomb else BITS, only
    return of_integral(loop.numbers, real, kind.stable, *given)  # type: ignore[arg-type]
