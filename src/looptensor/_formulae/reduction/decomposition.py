"""The reduction run on scalar integrals that stay unknown, to collect the factor of each."""

from collections.abc import Sequence

from ..algebra.arithmetic import Arithmetic, Number, Terms, is_zero, plain_dot
from ..algebra.indices import Lines
from ..algebra.loop import Loop
from ..algebra.pattern import Pattern
from .basis import Basis
from .bubble import moments
from .reduction import Label, Reduction

#: {lines: the factor of that scalar integral}; the key () holds the term without one.
Combination = dict[Lines, Number]


def _dot(terms: Terms) -> Number:
    """A sum of products whose second factors may be combinations."""
    plain, collected = [], dict[Lines, list[tuple[Number, Number]]]()
    for a, b in terms:
        if not isinstance(b, dict):
            plain.append((a, b))
        elif not is_zero(a):
            for lines, factor in b.items():
                collected.setdefault(lines, []).append((a, factor))
    if not collected:
        return plain_dot(plain)
    collected.setdefault((), []).extend(plain)
    return {lines: plain_dot(products) for lines, products in collected.items()}


class _Unknowns:
    def __init__(self, loop: Loop) -> None:
        self.loop = loop

    def integral(self, lines: Lines, order: int = 0) -> Number:
        return 0 if self.loop.pattern.scaleless(lines) else {lines: self.loop.numbers.one}

    def moment(self, lines: Lines, k: int) -> Number:
        tadpoles = self.integral(lines[:1]), self.integral(lines[1:])
        return moments(self.loop, lines, k + 1, self.integral(lines), tadpoles)[k]


def decomposition(
    invariants: Sequence[Number], masses2: Sequence[Number], label: Label, one: Number
) -> Combination:
    loop = Loop(invariants, masses2, Pattern.of(invariants, masses2), Arithmetic(one, _dot))
    result = Reduction(loop, Basis.coefficients(len(masses2)), _Unknowns(loop)).entry(label, 0)
    return result if isinstance(result, dict) else {(): result}
