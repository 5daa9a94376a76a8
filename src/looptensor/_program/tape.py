"""Numbers that record what is done to them."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TypeAlias

#: A real value: a node's number, negated for the negative value, or 0 for an exact zero.
Node: TypeAlias = int
Product: TypeAlias = tuple[Node, Node]
Operand: TypeAlias = "Traced | Fraction | int"

ONE: Node = 1


class Tape:
    """Real operations in the order in which they happened. A repeated one is recorded once.

    There are two: a sum of products, and the reciprocal.
    """

    def __init__(self) -> None:
        #: For each node its products, the node it is the reciprocal of, or None for a leaf.
        self.operations: list[tuple[Product, ...] | Node | None] = [None, None]
        self.constants: dict[Fraction | int, Node] = {1: ONE}
        self.inputs: dict[Hashable, Node] = {}
        self._known: dict[tuple[Product, ...] | Node, Node] = {}

    def _leaf(self) -> Node:
        self.operations.append(None)
        return len(self.operations) - 1

    def _record(self, operation: tuple[Product, ...] | Node) -> Node:
        node = self._known.setdefault(operation, len(self.operations))
        if node == len(self.operations):
            self.operations.append(operation)
        return node

    def input(self, name: Hashable, is_complex: bool = False) -> "Traced":
        """The input whose real and imaginary parts are called (name, 0) and (name, 1)."""
        for part in range(1 + is_complex):
            if (name, part) not in self.inputs:
                self.inputs[name, part] = self._leaf()
        return Traced(self, self.inputs[name, 0], self.inputs[name, 1] if is_complex else 0)

    def parts(self, x: Operand) -> tuple[Node, Node]:
        """The real and imaginary part."""
        if isinstance(x, Traced):
            return x.re, x.im
        if not x:
            return 0, 0
        sign = 1 if x > 0 else -1
        if sign * x not in self.constants:
            self.constants[sign * x] = self._leaf()
        return sign * self.constants[sign * x], 0

    def _sum(self, products: list[Product]) -> Node:
        if len(products) == 1:
            a, b = products[0]
            if abs(a) == ONE or abs(b) == ONE:
                return a * b
        return self._record(tuple(products)) if products else 0

    def dot(self, terms: Iterable[tuple[Operand, Operand]]) -> Operand:
        """The sum of the products a * b."""
        re: list[Product] = []
        im: list[Product] = []
        constant: Fraction | int = 0
        for a, b in terms:
            if type(a) is Traced:
                if type(b) is Traced:
                    a_re, a_im, b_re, b_im = a.re, a.im, b.re, b.im
                elif b:
                    a_re, a_im, (b_re, b_im) = a.re, a.im, self.parts(b)
                else:
                    continue
            elif type(b) is Traced:
                if not a:
                    continue
                (a_re, a_im), b_re, b_im = self.parts(a), b.re, b.im
            else:
                if b and a:
                    constant += a * b  # type: ignore[assignment]
                continue
            re.append((a_re, b_re))
            if b_im:
                im.append((a_re, b_im))
            if a_im:
                im.append((a_im, b_re))
                if b_im:
                    re.append((-a_im, b_im))
        if not re:
            return constant or 0
        if constant:
            re.append((self.parts(constant)[0], ONE))
        return Traced(self, self._sum(re), self._sum(im))

    def reciprocal(self, x: "Traced") -> Operand:
        square = self._sum([(x.re, x.re), (x.im, x.im)]) if x.im else x.re
        inverse = Traced(self, self._record(abs(square)) * (1 if square > 0 else -1), 0)
        return self.dot([(inverse, Traced(self, x.re, -x.im))]) if x.im else inverse


class Traced:
    """A complex number on a tape. Its real part is never an exact zero."""

    __slots__ = ("im", "re", "tape")

    def __init__(self, tape: Tape, re: Node, im: Node) -> None:
        self.tape, self.re, self.im = tape, re, im

    def __neg__(self) -> "Traced":
        return Traced(self.tape, -self.re, -self.im)

    def __add__(self, other: Operand) -> Operand:
        return self.tape.dot([(1, self), (1, other)])

    def __sub__(self, other: Operand) -> Operand:
        if isinstance(other, Traced) and (other.re, other.im) == (self.re, self.im):
            return 0
        return self.tape.dot([(1, self), (-1, other)])

    def __rsub__(self, other: Operand) -> Operand:
        return self.tape.dot([(1, other), (-1, self)])

    def __mul__(self, other: Operand) -> Operand:
        return self.tape.dot([(self, other)])

    def __rtruediv__(self, other: Operand) -> Operand:
        return self.tape.dot([(other, self.tape.reciprocal(self))])

    __radd__ = __add__
    __rmul__ = __mul__
