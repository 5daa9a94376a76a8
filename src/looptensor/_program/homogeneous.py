"""A tape for formulae that are linear in some of their inputs, but for further terms."""

from collections.abc import Hashable, Iterable

from .tape import Node, Operand, Tape, Traced

#: The name of the input that multiplies the further terms.
FACTOR = "factor"


class HomogeneousTape(Tape):
    """It records a + b x as a factor + b x, so a result scales with `factor` and x together."""

    def __init__(self) -> None:
        super().__init__()
        self._linear: set[Node] = set()  # with either sign
        self._factor = self.linear_input(FACTOR)

    def _mark(self, x: Traced) -> Traced:
        self._linear.update((x.re, -x.re, x.im, -x.im))
        return x

    def linear_input(self, name: Hashable, is_complex: bool = False) -> Traced:
        return self._mark(self.input(name, is_complex))

    def _is_linear(self, x: Operand) -> bool:
        return type(x) is Traced and (x.re or x.im) in self._linear

    def dot(self, terms: Iterable[tuple[Operand, Operand]]) -> Operand:
        linear: list[tuple[Operand, Operand]] = []
        further: list[tuple[Operand, Operand]] = []
        for a, b in terms:
            (linear if self._is_linear(b) or self._is_linear(a) else further).append((a, b))
        rest = super().dot(further) if further else 0
        if not linear:
            return rest
        total = super().dot([*linear, (rest, self._factor)])
        return self._mark(total) if isinstance(total, Traced) else total

    def homogeneous(self, x: Operand) -> Operand:
        """A result, with the factor if it has only further terms."""
        return x if self._is_linear(x) else self.dot([(x, self._factor)])
