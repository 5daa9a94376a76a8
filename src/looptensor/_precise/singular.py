"""Kinematics at which the formula of a scalar integral has no limit."""

from collections.abc import Sequence

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Choices
from .._formulae.algebra.loop import Loop
from .._formulae.algebra.pattern import Pattern
from .._formulae.scalars.landau import of_formula


class Singular(ArithmeticError):
    """The integral does not exist at these kinematics."""


class Floats(Choices):
    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        return positive if condition > 0 else otherwise

    def size(self, z: Number) -> Number:
        return abs(z)


def is_singular(invariants: Sequence[float], masses2: Sequence[complex]) -> bool:
    numbers, pattern = Floats(1.0), Pattern.of(invariants, masses2)
    loop = Loop(invariants, [m.real for m in masses2], pattern, numbers)
    return bool(of_formula(numbers, loop, [j for j, m in enumerate(masses2) if not m.imag]) > 0)
