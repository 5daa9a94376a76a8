"""Traced numbers that carry a sample of their own rounding error.

Each operation adds an error the size of its rounding, in a direction of the complex plane of its
own, and passes on those of its operands to first order. Errors that cancel in a formula therefore
cancel here too. They are in units of the precision, so one trace serves every precision.
"""

import cmath
from collections.abc import Hashable
from fractions import Fraction
from typing import TypeAlias

from .._foreign import lib
from .._formulae.algebra.arithmetic import Number, Terms
from .._formulae.algebra.functions import Functions
from .tape import Node, Operand, Tape, Traced

#: To more than the 212 bits of the widest number.
PI = Fraction("3.1415926535897932384626433832795028841971693993751058209749445923078164063")
#: Steps of 5/13 of a turn keep the errors of nearby operations far from parallel.
DIRECTIONS = [cmath.exp(2j * cmath.pi * (5 * k + 0.4) / 13) for k in range(13)]

#: A product with one of these is not rounded.
EXACT_FACTORS = {sign * x for x in (1, 2, 4, Fraction(1, 2)) for sign in (1, -1)}

#: A relative error above this is not described by the first order.
FIRST_ORDER = Fraction(1, 32)

#: An imaginary part this far below the real one is what is left of i0.
REMNANT = Fraction(1, 2**215)

Value: TypeAlias = "Rounded | Fraction | int"
Products: TypeAlias = list[tuple[Operand, Operand]]


class Rounded:
    __slots__ = ("error", "nodes", "numbers", "value")

    def __init__(self, numbers: "Rounding", value: Traced, error: Operand) -> None:
        self.numbers, self.value, self.error = numbers, value, error
        self.nodes = value.re, value.im

    def __eq__(self, other: object) -> bool:
        """Whether both are the same node of the trace."""
        return isinstance(other, Rounded) and self.nodes == other.nodes

    def __hash__(self) -> int:
        return hash(self.nodes)

    def _part(self, part: int) -> Value:
        tape, node = self.value.tape, self.nodes[part]
        error_node = tape.parts(self.error)[part]
        error = Traced(tape, error_node, 0) if error_node else 0
        return Rounded(self.numbers, Traced(tape, node, 0), error) if node else 0

    @property
    def real(self) -> Value:
        return self._part(0) if self.value.im else self

    @property
    def imag(self) -> Value:
        return self._part(1)

    def __neg__(self) -> "Rounded":
        return Rounded(self.numbers, -self.value, -self.error)

    def __add__(self, other: Value) -> Number:
        return self.numbers.dot([(1, self), (1, other)])

    def __sub__(self, other: Value) -> Number:
        return self.numbers.dot([(1, self), (-1, other)])

    def __rsub__(self, other: Value) -> Number:
        return self.numbers.dot([(1, other), (-1, self)])

    def __mul__(self, other: Value) -> Number:
        return self.numbers.dot([(self, other)])

    def __truediv__(self, other: Value) -> Number:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Value) -> Number:
        return self.numbers.reciprocal(self) * other

    __radd__ = __add__
    __rmul__ = __mul__


def value_of(x: Value) -> Operand:
    return x.value if isinstance(x, Rounded) else x


def error_of(x: Value) -> Operand:
    return x.error if isinstance(x, Rounded) else 0


def _collected(terms: Terms) -> list[tuple[Value, Value]]:
    """The terms without zeros, and with the constant multiples of a number added up."""
    products, multiples = [], dict[Value, Fraction | int]()
    for a, b in terms:
        if type(a) is Rounded and type(b) is Rounded:
            products.append((a, b))
            continue
        factor, x = (b, a) if type(a) is Rounded else (a, b)
        if type(x) is not Rounded:
            factor, x = factor * x, 1
        elif x.nodes < (0, 0):
            factor, x = -factor, -x
        multiples[x] = multiples.get(x, 0) + factor
    return [*products, *((factor, x) for x, factor in multiples.items() if factor)]


class Rounding(Functions):
    def __init__(self, tape: Tape) -> None:
        super().__init__(Fraction(1), self._dot)
        self.tape, self.pi = tape, PI
        self._known: dict[tuple[Node, ...], Rounded] = {}
        self._directions = [
            Traced(tape, *(tape.constant(Fraction(x)) for x in (z.real, z.imag)))
            for z in DIRECTIONS
        ]
        self._count = 0
        self.i = Rounded(self, Traced(tape, 0, tape.parts(1)[0]), 0)
        self.epsilon = self.input("epsilon")
        infinity = Traced(tape, tape.call(lib.LT_RECIPROCAL, [0])[0], 0)
        self.undefined = Rounded(self, infinity, infinity)

    def input(self, name: Hashable, is_complex: bool = False) -> Rounded:
        """An exact one."""
        return Rounded(self, self.tape.input(name, is_complex), 0)

    def _direction(self) -> Traced:
        self._count += 1
        return self._directions[self._count % len(DIRECTIONS)]

    def _result(self, value: Traced, inherited: Products, rounded: Operand = 0) -> Rounded:
        """`rounded` is the size of what was rounded, if not the value itself. A repeated operation
        rounds alike, so it gets the same error."""
        if (value.re, value.im) not in self._known:
            error = self.tape.dot([*inherited, (self._direction(), rounded or value)])
            self._known[value.re, value.im] = Rounded(self, value, error)
        return self._known[value.re, value.im]

    def _dot(self, terms: Terms) -> Number:
        kept = _collected(terms)
        value = self.tape.dot([(value_of(a), value_of(b)) for a, b in kept])
        if not isinstance(value, Traced):
            return int(value) if value in (0, 1) else value
        inherited = [(error_of(a), value_of(b)) for a, b in kept]
        inherited += [(value_of(a), error_of(b)) for a, b in kept]
        if len(kept) == 1 and any(x in EXACT_FACTORS for x in kept[0]):  # exact
            return Rounded(self, value, self.tape.dot(inherited))
        if len(kept) == 1 or (len(kept) == 2 and all(a in (1, -1) for a, _ in kept)):
            return self._result(value, inherited)  # one rounding
        sizes = [(self.tape.size(value_of(a)), self.tape.size(value_of(b))) for a, b in kept]
        return self._result(value, inherited, self.tape.dot(sizes))

    def _call(self, operation: int, *operands: Operand) -> Rounded:
        """A function, whose error the runner finds. A repeated call gets the same one."""
        parts = tuple(node for x in operands for node in self.tape.parts(x))
        if (operation, *parts) not in self._known:
            direction = self.tape.parts(self._direction())
            nodes = self.tape.call(operation, (*direction, *parts), 4)
            value, error = Traced(self.tape, *nodes[:2]), Traced(self.tape, *nodes[2:])
            self._known[(operation, *parts)] = Rounded(self, value, error)
        return self._known[(operation, *parts)]

    def reciprocal(self, x: Rounded) -> Rounded:
        value = self.tape.reciprocal(x.value)
        return self._result(value, [(value * x.error, -value)])

    def over_determinant(self, a: Number, b: Number) -> Number:
        """A b without digits can be far too large, and make the quotient and its error far too
        small. So that error is raised by the whole precision."""
        x, tape, epsilon = self.quotient(a, b), self.tape, self.epsilon.value
        if not isinstance(x, Rounded):
            return x
        sizes = tape.size(error_of(b)), tape.size(value_of(b))
        excess, _ = tape.parts(tape.dot(zip((epsilon, -FIRST_ORDER), sizes)))
        return Rounded(self, x.value, tape.select(excess, x.error * (1 / epsilon), x.error))

    def with_cut(self, x: Number, z: Number) -> Number:
        """The error is that of the jump if rounding, and not i0, chose the side."""
        if not (isinstance(x, Rounded) and isinstance(z, Rounded)):
            return x
        tape, epsilon = self.tape, self.epsilon.value
        real, imaginary = value_of(z.real), tape.size(value_of(z.imag))
        is_noise: Products = [(epsilon, tape.size(z.error)), (-FIRST_ORDER, imaginary)]
        is_not_i0: Products = [(1, imaginary), (REMNANT, real)]
        jump: Operand = tape.dot([(4 * PI * PI, 1 / epsilon)])
        for margin in tape.dot(is_noise), tape.dot(is_not_i0), -real:
            jump = tape.select(tape.parts(margin)[0], jump, 0)
        return Rounded(self, x.value, tape.dot([(1, x.error), (jump, self._direction())]))

    def sqrt(self, z: Number) -> Number:
        return self._call(lib.LT_SQRT, value_of(z), error_of(z))

    def log(self, z: Number) -> Number:
        return 0 if z == 1 else self._call(lib.LT_LOG, value_of(z), error_of(z))

    def dilog(self, a: Number, log_a: Number, b: Number, log_b: Number) -> Number:
        first = value_of(a), value_of(log_a), error_of(log_a)
        return self._call(lib.LT_DILOG, *first, value_of(b), value_of(log_b), error_of(log_b))

    def unless_zero(self, n: Number, x: Number) -> Number:
        if isinstance(n, Rounded):
            self.tape.guards[self.size(n).value.re] = abs(n.value.re)
        return super().unless_zero(n, x)

    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        if not isinstance(condition, Rounded):
            return positive if condition > 0 else otherwise
        if positive == otherwise:
            return positive
        value, error = (
            self.tape.select(condition.value.re, part(positive), part(otherwise))
            for part in (value_of, error_of)
        )
        assert isinstance(value, Traced)
        return Rounded(self, value, error)

    def size(self, z: Number) -> Number:
        """It serves for choices and for the size of i0, so its error does not count."""
        size = self.tape.size(value_of(z))
        return Rounded(self, size, 0) if isinstance(size, Traced) else size

    def with_error(self, x: Number, error: Number) -> Number:
        """x with one more error, which is an absolute one."""
        if not isinstance(x, Rounded):
            return x
        return Rounded(self, x.value, x.error + value_of(2 * error / self.epsilon))
