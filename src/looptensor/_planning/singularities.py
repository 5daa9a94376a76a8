"""The program that finds the events at which an integral does not exist."""

from fractions import Fraction
from functools import lru_cache

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Choices
from .._formulae.scalars.landau import BITS, of_integral
from .._kinematics.layout import Kind
from .._program.runner import Program
from .._program.tape import Tape, Traced
from .plan import PLANS_KEPT
from .request import Request
from .tracing import TracedLoop

#: With `soft`, this takes in all that the test for vanishing determinants would put on a threshold.
SOFT_BITS = BITS - 4


class _TracedChoices(Choices):
    def __init__(self, tape: Tape) -> None:
        super().__init__(Fraction(1), tape.dot)
        self.tape = tape

    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        if isinstance(condition, Traced):
            return self.tape.select(condition.re, positive, otherwise)
        return positive if condition > 0 else otherwise

    def size(self, z: Number) -> Number:
        return self.tape.size(z)


@lru_cache(PLANS_KEPT)
def singular_lines(request: Request, kind: Kind, soft: bool) -> Program:
    """Its first output is that of `landau.of_integral`, for the lowest rank that is asked for."""
    traced = TracedLoop(kind._replace(widths=(False,) * request.lines), kind.pattern, True)
    stable = [j for j, width in enumerate(kind.widths) if not width]
    choices = _TracedChoices(traced.tape)
    arguments = *request.lowest_moment, soft, SOFT_BITS if soft else BITS
    return traced.program([of_integral(choices, traced.loop, stable, *arguments)])
