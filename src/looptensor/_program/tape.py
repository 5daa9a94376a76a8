"""Numbers that record what is done to them."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .._foreign import lib

#: A real value: a node's number, negated for the negative value, or 0 for an exact zero.
Node: TypeAlias = int
Product: TypeAlias = tuple[Node, Node]
#: The real and imaginary parts of two factors.
Parts: TypeAlias = tuple[Node, Node, Node, Node]
Operand: TypeAlias = "Traced | Fraction | int"

ONE: Node = 1


class Call(NamedTuple):
    """An lt_operation. Its results are this node and the next ones."""

    operation: int
    operands: tuple[Node, ...]
    results: int
    #: Of a complex sum: how many complex products it adds and subtracts, then how many by a real.
    counts: tuple[int, ...] = ()


Operation: TypeAlias = tuple[Product, ...] | Call


class Tape:
    """Real operations in the order in which they happened. A repeated one is recorded once.

    Each is a real sum of products or a call.
    """

    def __init__(self) -> None:
        #: For each node its operation; None for a leaf, and for the further results of a call.
        self.operations: list[Operation | None] = [None, None]
        self.constants: dict[Fraction | int, Node] = {1: ONE}
        self.inputs: dict[Hashable, Node] = {}
        self.calls: dict[Node, Node] = {}  #: the call of each further result
        #: Conditions that mostly fail, each with an earlier node that is zero where they do.
        self.guards: dict[Node, Node] = {}
        self._known: dict[Operation, Node] = {}

    def _leaf(self) -> Node:
        self.operations.append(None)
        return len(self.operations) - 1

    def _record(self, operation: Operation) -> Node:
        node = self._known.setdefault(operation, len(self.operations))
        if node == len(self.operations):
            self.operations.append(operation)
        return node

    def constant(self, x: Fraction | int) -> Node:
        if x not in self.constants:
            self.constants[x] = self._leaf()
        return self.constants[x]

    def _plain(self, x: Node) -> Node:
        """A node that has a register."""
        return x if x > 0 else self._record(((x, ONE),)) if x else self.constant(0)

    def _results(self, call: Call) -> range:
        first = self._record(call)
        self.operations += [None] * (first + call.results - len(self.operations))
        for result in range(first + 1, first + call.results):
            self.calls[result] = first
        return range(first, first + call.results)

    def call(self, operation: int, operands: Iterable[Node], results: int = 1) -> range:
        """The nodes of the results."""
        return self._results(Call(operation, tuple(map(self._plain, operands)), results))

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
        return self.constant(x) if x > 0 else -self.constant(-x), 0

    def _sum(self, products: list[Product]) -> Node:
        if len(products) == 1:
            a, b = products[0]
            if abs(a) == ONE or abs(b) == ONE:
                return a * b
        return self._record(tuple(products)) if products else 0

    def _by_parts(self, terms: list[Parts]) -> "Traced":
        re = [(a, b) for a, _, b, _ in terms if a and b]
        re += [(-a, b) for _, a, _, b in terms if a and b]
        im = [(a, b) for a, _, _, b in terms if a and b]
        im += [(a, b) for _, a, b, _ in terms if a and b]
        return Traced(self, self._sum(re), self._sum(im))

    def _complex_sum(self, terms: list[Parts]) -> "Traced":
        """One instruction for both parts, which share their operands and so halve the loads."""
        groups: tuple[list[Node], ...] = [], [], [], []
        plain = self._plain
        for a_re, a_im, b_re, b_im in terms:
            negative = (a_re < 0) != (b_re < 0)
            a_re, a_im = (-a_re, -a_im) if a_re < 0 else (a_re, a_im)
            b_re, b_im = (-b_re, -b_im) if b_re < 0 else (b_re, b_im)
            if a_im:
                groups[negative].extend(map(plain, (a_re, a_im, b_re, b_im)))
            elif b_re > 0 < b_im:
                groups[2 + negative].extend((a_re, b_re, b_im))
            else:
                groups[2 + negative].extend((a_re, plain(b_re), plain(b_im)))
        counts = len(groups[0]) // 4, len(groups[1]) // 4, len(groups[2]) // 3, len(groups[3]) // 3
        operands = (*groups[0], *groups[1], *groups[2], *groups[3])
        return Traced(self, *self._results(Call(lib.LT_COMPLEX_SUM, operands, 2, counts)))

    def dot(self, terms: Iterable[tuple[Operand, Operand]]) -> Operand:
        """The sum of the products a * b."""
        parts: list[Parts] = []
        constant: Fraction | int = 0
        mixes = False
        for a, b in terms:
            if type(a) is Traced:
                if type(b) is Traced:
                    a, b = (b, a) if a.im else (a, b)  # a real factor comes first
                    parts.append((a.re, a.im, b.re, b.im))
                elif b:
                    parts.append((*self.parts(b), a.re, a.im))
                else:
                    continue
            elif type(b) is Traced:
                if not a:
                    continue
                parts.append((*self.parts(a), b.re, b.im))
            else:
                if b and a:
                    constant += a * b  # type: ignore[assignment]
                continue
            a_re, a_im, b_re, b_im = parts[-1]
            mixes = mixes or bool((b_re and b_im) or (a_re and a_im))
        if not parts:
            return constant or 0
        if constant:
            parts.append((*self.parts(constant), ONE, 0))
        by_unit = len(parts) == 1 and any(
            abs(re) + abs(im) == ONE for re, im in (parts[0][:2], parts[0][2:])
        )
        return self._complex_sum(parts) if mixes and not by_unit else self._by_parts(parts)

    def reciprocal(self, x: "Traced") -> "Traced":
        if x.im:
            return Traced(self, *self.call(lib.LT_COMPLEX_RECIPROCAL, (x.re, x.im), 2))
        (node,) = self.call(lib.LT_RECIPROCAL, [abs(x.re)])
        return Traced(self, node if x.re > 0 else -node, 0)

    def size(self, x: Operand) -> Operand:
        """|Re x| + |Im x|, to one word."""
        if not isinstance(x, Traced):
            return max(x, -x)
        return Traced(self, self.call(lib.LT_SIZE, (abs(x.re), abs(x.im)))[0], 0)

    def select(self, condition: Node, positive: Operand, otherwise: Operand) -> Operand:
        """`positive` where the condition is above zero."""
        if not condition:
            return otherwise
        re, im = (
            a if a == b else self.call(lib.LT_SELECT, (condition, a, b))[0]
            for a, b in zip(self.parts(positive), self.parts(otherwise))
        )
        return Traced(self, re, im) if re or im else 0


class Traced:
    """A complex number on a tape. One of its parts may be an exact zero."""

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
