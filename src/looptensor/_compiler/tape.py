"""Numbers that record what is done to them. src/native/runtime.h describes the instructions."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, TypeAlias

from .._foreign import lib
from .._formulae.algebra.arithmetic import Number, Routine, Terms
from .._formulae.algebra.functions import Functions
from .cache import shared
from .instructions import NODE, Instruction, header_of
from .program import COMPLEX, FIXED_NODES, NEGATIVE, Program, assemble

#: To more than the 212 bits of the widest number.
PI = Fraction("3.1415926535897932384626433832795028841971693993751058209749445923078164063")
#: A product with one of these is not rounded.
EXACT_FACTORS = {1, 2, 4, Fraction(1, 2)}
#: An imaginary part this far below the real one is what is left of i0.
REMNANT = Fraction(1, 2**215)

ZERO_NODE, ONE_NODE, IMAGINARY_UNIT, EPSILON = (NODE * k for k in range(FIXED_NODES))
BY_REAL, REAL_REAL, BY_COMPLEX, REAL_COMPLEX, COMPLEX_COMPLEX = range(5)  # the lt_term_type
#: Of one type in a sum, whose counts are bytes.
MOST_TERMS = 255

#: A node's number, times NODE, with the flags NEGATIVE and COMPLEX.
Operand: TypeAlias = int


class Traced:
    """A real or complex number on a tape. Two are equal if they are the same node."""

    __slots__ = ("operand", "tape")

    def __init__(self, tape: "Tape", operand: Operand) -> None:
        self.tape, self.operand = tape, operand

    def __eq__(self, other: object) -> bool:
        return type(other) is Traced and self.operand == other.operand

    def __hash__(self) -> int:
        return self.operand

    @property
    def is_complex(self) -> bool:
        return bool(self.operand & COMPLEX)

    @property
    def real(self) -> "Traced":
        return Traced(self.tape, self.operand & ~COMPLEX)

    @property
    def imag(self) -> Number:
        return self.tape.record(lib.LT_IMAGINARY, [self], False) if self.is_complex else 0

    def conjugate(self) -> "Traced":
        return self.tape.record(lib.LT_CONJUGATE, [self], True) if self.is_complex else self

    def __neg__(self) -> "Traced":
        return Traced(self.tape, self.operand ^ NEGATIVE)

    def __add__(self, other: Number) -> Number:
        return self.tape.dot([(1, self), (1, other)])

    def __sub__(self, other: Number) -> Number:
        return self.tape.dot([(1, self), (-1, other)])

    def __rsub__(self, other: Number) -> Number:
        return self.tape.dot([(1, other), (-1, self)])

    def __mul__(self, other: Number) -> Number:
        return self.tape.dot([(self, other)])

    def __truediv__(self, other: Number) -> Number:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Number) -> Number:
        return self.tape.record(lib.LT_RECIPROCAL, [self], self.is_complex) * other

    __radd__ = __add__
    __rmul__ = __mul__


def is_complex(x: Number) -> bool:
    return type(x) is Traced and x.is_complex


class Tape(Functions):
    """Instructions in the order in which they happened. A repeated one is recorded once."""

    def __init__(self) -> None:
        super().__init__(Fraction(1), self._dot)
        #: For each node: its instruction, its constant, or the first node of its instruction.
        #: None for an input or a fixed node.
        self._nodes: list[Instruction | Fraction | int | None] = [None] * FIXED_NODES
        self._known: dict[Hashable, Operand] = {}
        self._inputs: dict[Hashable, Traced] = {}
        self.pi, self.i = PI, Traced(self, IMAGINARY_UNIT | COMPLEX)
        self.epsilon = Traced(self, EPSILON)
        self.undefined = self.record(lib.LT_RECIPROCAL, [0], False)

    def program(self, outputs: Sequence[Number]) -> Program:
        """The instructions that these outputs need."""
        operands = [*map(self._operand, outputs)]
        for k, x in enumerate(operands):
            if x & NEGATIVE:
                operands[k] = self._scaled(self._constant(-1), x ^ NEGATIVE, lib.LT_EXACT)
        inputs = {x.operand: name for name, x in self._inputs.items()}
        return assemble(self._nodes, inputs, operands)

    def input(self, name: Hashable, is_complex: bool = False) -> Traced:
        if name not in self._inputs:
            self._inputs[name] = Traced(self, NODE * len(self._nodes) | COMPLEX * is_complex)
            self._nodes.append(None)
        return self._inputs[name]

    def _constant(self, x: Fraction | int) -> Operand:
        key = x.numerator, x.denominator  # a Fraction is slow to hash
        if (operand := self._known.get(key)) is None:
            operand = self._known[key] = NODE * len(self._nodes)
            self._nodes.append(Fraction(*key))
        return operand

    def _operand(self, x: Number) -> Operand:
        if type(x) is Traced:
            return x.operand
        if x in (0, 1, -1):
            return ONE_NODE | (x < 0) if x else ZERO_NODE
        return self._scaled(self._constant(x), ONE_NODE, lib.LT_ROUNDS_RESULT)

    def _append(self, instruction: Instruction) -> Operand:
        node = len(self._nodes)
        operand = self._known.setdefault(instruction, NODE * node)
        if operand == NODE * node:
            self._nodes.append(instruction)
            self._nodes += [node] * (instruction.nodes - 1)
        return operand | COMPLEX * instruction.header[1]

    def record(self, operation: int, operands: Sequence[Number], is_complex: bool) -> Traced:
        """Any instruction but a sum or a call."""
        header = header_of(operation, is_complex)
        nodes = 1 + (operation >= lib.LT_FIRST_WITH_TWO_NODES)
        return Traced(
            self, self._append(Instruction(header, (*map(self._operand, operands),), nodes))
        )

    def _sum(self, groups: Sequence[list[Operand]], rounding: int) -> Operand:
        """`groups` has the pairs of factors of each lt_term_type."""
        if max(map(len, groups)) > 2 * MOST_TERMS:
            first = self._sum([x[: 2 * MOST_TERMS] for x in groups], rounding)
            groups = [x[2 * MOST_TERMS :] for x in groups]
            term = self._constant(1), first & ~COMPLEX
            groups[BY_COMPLEX if first & COMPLEX else BY_REAL][:0] = term
            return self._sum(groups, rounding)
        counts = [len(group) >> 1 for group in groups]
        header = lib.LT_SUM, any(counts[BY_COMPLEX:]), rounding, *counts
        return self._append(Instruction(header, (*chain(*groups),)))

    def _scaled(self, constant: Operand, x: Operand, rounding: int) -> Operand:
        term = [constant, x & ~COMPLEX]
        return self._sum(
            [[], [], term, [], []] if x & COMPLEX else [term, [], [], [], []], rounding
        )

    def _dot(self, terms: Terms) -> Number:
        multiples, products = _collected(terms)
        if not products:
            if multiples.keys() <= {ONE_NODE}:
                constant = multiples.get(ONE_NODE, 0)
                return int(constant) if constant in (0, 1) else constant
            if len(multiples) == 1:
                ((x, factor),) = multiples.items()
                if factor in (1, -1):
                    return Traced(self, x | (factor < 0))
        groups: list[list[Operand]] = [[], [], [], [], []]
        for x, factor in multiples.items():
            groups[BY_COMPLEX if x & COMPLEX else BY_REAL] += self._constant(factor), x & ~COMPLEX
        for (a, b), count in products.items():
            group = groups[
                COMPLEX_COMPLEX if a & COMPLEX else REAL_COMPLEX if b & COMPLEX else REAL_REAL
            ]
            group += (a & ~COMPLEX | (count < 0), b & ~COMPLEX) * abs(count)
        rounding = lib.LT_ROUNDS_TERMS
        if not products and len(multiples) < 3 and {*map(abs, multiples.values())} <= EXACT_FACTORS:
            rounding = lib.LT_ROUNDS_RESULT if len(multiples) == 2 else lib.LT_EXACT
        return Traced(self, self._sum(groups, rounding))

    def call(self, function: Routine, shape: Hashable, inputs: Sequence[Number]) -> list[Number]:
        types = tuple(
            x.is_complex if type(x) is Traced else None if x == 0 else False for x in inputs
        )
        program = _subroutine(function, shape, types)
        results = program.notes
        operands = tuple(self._operand(inputs[k]) for k in program.input_names)
        if not program.outputs.size:
            return [x for _, x in results]
        first = self._append(
            Instruction(header_of(lib.LT_CALL), operands, program.outputs.size, program)
        )
        return [x if offset is None else Traced(self, first + offset) for offset, x in results]

    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        if type(condition) is not Traced:
            return positive if condition > 0 else otherwise
        if positive == otherwise:
            return positive
        either = is_complex(positive) or is_complex(otherwise)
        return self.record(lib.LT_SELECT, [condition, positive, otherwise], either)

    def size(self, z: Number) -> Number:
        """It has one word and no error: it serves for choices, and for the size of i0."""
        if type(z) is not Traced:
            return abs(z)
        return self.record(lib.LT_SIZE, [Traced(self, z.operand & ~NEGATIVE)], False)

    def sqrt(self, z: Number) -> Number:
        return self.record(lib.LT_SQRT, [z], True)

    def log(self, z: Number) -> Number:
        return 0 if z == 1 else self.record(lib.LT_LOG, [z], True)

    def dilog(self, a: Number, log_a: Number, b: Number, log_b: Number) -> Number:
        return self.record(lib.LT_DILOG, [log_a, log_b, a, b], True)

    def with_error(self, x: Number, error: Number) -> Number:
        """x with one more error, which is an absolute one."""
        return self.record(lib.LT_WITH_ERROR, [x, error], is_complex(x)) if error != 0 else x

    def with_cut(self, x: Number, z: Number, gap: Number) -> Number:
        if not is_complex(z):
            return x
        distance = self.size(z.imag)
        is_beside_cut = self.least(-z.real, self.dot([(1, distance), (REMNANT, z.real)]))
        weight = self.select(is_beside_cut, self.one / (distance - gap * z.real), 0)
        return self.record(lib.LT_GUARDED, [x, z, weight], is_complex(x))

    def guarded(self, x: Number, z: Number) -> Number:
        return self.record(lib.LT_GUARDED, [x, z, self.one / self.size(z)], is_complex(x))

    def without_i0(self, z: Number) -> Number:
        """z, but real where its imaginary part is only what is left of i0."""
        if not is_complex(z):
            return z
        return self.select(
            self.dot([(REMNANT, self.size(z.real)), (-1, self.size(z.imag))]), z.real, z
        )


def _collected(terms: Terms) -> tuple[dict[Operand, Any], dict[tuple[Operand, Operand], int]]:
    """The constant factor of each node, and how often each product of two nodes occurs.

    A real factor stands before a complex one. Terms that cancel are left out.
    """
    multiples: dict[Operand, Any] = {}
    products: dict[tuple[Operand, Operand], int] = {}
    is_repeated = False
    for a, b in terms:
        if type(a) is Traced:
            if type(b) is Traced:
                x, y = a.operand, b.operand
                sign = -1 if (x ^ y) & NEGATIVE else 1
                x, y = x & ~NEGATIVE, y & ~NEGATIVE
                key = (x, y) if (x & COMPLEX, x) < (y & COMPLEX, y) else (y, x)
                if key in products:
                    sign, is_repeated = sign + products[key], True
                products[key] = sign
                continue
            a, b = b, a
        if not a or (type(b) is not Traced and not b):
            continue
        x, a = (b.operand, a) if type(b) is Traced else (ONE_NODE, a * b)
        if x & NEGATIVE:
            x, a = x ^ NEGATIVE, -a
        if x in multiples:
            a, is_repeated = a + multiples[x], True
        multiples[x] = a
    if is_repeated:
        multiples = {x: factor for x, factor in multiples.items() if factor}
        products = {pair: count for pair, count in products.items() if count}
    return multiples, products


@shared
def _subroutine(function: Routine, shape: Hashable, types: tuple[bool | None, ...]) -> Program:
    """`types` says whether each input is complex, or None if it is zero.

    The notes have each result's operand, relative to the call's first node; or None and a constant.
    """
    tape = Tape()
    found = function(
        tape, shape, [0 if x is None else tape.input(k, x) for k, x in enumerate(types)]
    )
    places: dict[Operand, int] = {}
    results: list[tuple[Operand | None, Number]] = []
    for x in found:
        if type(x) is Traced:
            place = places.setdefault(x.operand & ~NEGATIVE, len(places))
            results.append((NODE * place + x.operand % NODE, 0))
        else:
            results.append((None, x))
    program = tape.program([Traced(tape, x) for x in places])
    program.notes = results
    return program


def program_of(
    function: Callable[[Tape, list[Number]], Sequence[Number]], are_complex: Sequence[bool]
) -> Program:
    """Of a function of parameters. Its inputs are named by their places, for `Program.exactly`."""
    tape = Tape()
    return tape.program(function(tape, [tape.input(*x) for x in enumerate(are_complex)]))
