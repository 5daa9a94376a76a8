"""The objects that an integrand computes with: sums of numerators over denominators."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import partial
from numbers import Integral, Rational
from typing import Any, NoReturn, TypeAlias

import numpy as np

from .._errors import TooLargeError
from .._formulae.algebra.legs import Sum
from .._formulae.numerators.polynomials import EPS, NEGLIGIBLE
from .._kinematics.arguments import NOT_FINITE, four_vectors, numbers
from .._results.laurent import Laurent
from .._results.operators import OPERATORS, UfuncMethod, as_operator
from .._results.regulator import Expansion
from . import nodes, plain
from .factors import current_factors
from .labels import HelicityColumn, LorentzIndex
from .leaves import POLE
from .nodes import Holds, Node, Operation
from .steps import Denominators

#: A numerator of this power is too large already; a larger one would only take long to refuse.
HIGHEST_POWER = 64
#: Of the pairs of denominators in one product. A process of eight legs has fewer loops.
MOST_TERMS = 50_000

Momentum: TypeAlias = tuple[Any, Sum]


class Type(Enum):
    """Each with its name, and the axes of its nodes."""

    SCALAR = "scalar", ""
    VECTOR = "vector", "m"
    MATRIX = "Dirac matrix", "ab"
    COLUMN = "spinor", "a"
    ROW = "barred spinor", "b"

    def __init__(self, words: str, axes: str) -> None:
        self.words, self.axes = words, axes


_POWERS = {np.sqrt: 0.5, np.square: 2, np.reciprocal: -1}
_TYPES = {x.axes: x for x in Type}


def _ordered(lines: Denominators) -> Denominators:
    return tuple(sorted(lines, key=lambda line: (line[0], line[1].serial)))


class Expression:
    """A scalar, vector, Dirac matrix or spinor that may depend on k and the legs, and have free
    indices. Without terms it is 0."""

    __pandas_priority__ = 5000  # so that column * expression is left to us

    def __init__(self, type: Type, terms: dict[Denominators, Node]) -> None:
        self.type, self.terms = type, terms

    @staticmethod
    def of(node: Node) -> Expression:
        return Expression(_TYPES[node.axes], {(): node})

    @property
    def numerator(self) -> Node | None:
        """If it has no denominators."""
        return self.terms.get(()) if len(self.terms) == 1 else None

    @property
    def momentum(self) -> Momentum | None:
        """The factors of k and of the legs, if it holds nothing else."""
        node = self.numerator
        return node.data if node and node.operation is Operation.MOMENTUM else None

    def settled(self) -> Any:
        """A scalar of plain numbers as a number or an array; anything else as it is."""
        if self.type is Type.SCALAR and not self.terms:
            return np.complex128(0)
        node = self.numerator
        return plain.value_of(node) if node and node.is_coupling and not node.holds else self

    def map(self, type: Type, function: Callable[[Node], Node]) -> Expression:
        """A linear function."""
        return Expression(type, {lines: function(node) for lines, node in self.terms.items()})

    def combine(
        self, other: Expression, type: Type, function: Callable[[Node, Node], Node]
    ) -> Expression:
        """A product."""
        if len(self.terms) * len(other.terms) > MOST_TERMS:
            raise TooLargeError(
                f"a product in the integrand has over {MOST_TERMS} terms with their own "
                "propagators: split the integrand"
            )
        terms: dict[Denominators, Node] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                lines = _ordered(first + second) if first and second else first or second
                node = function(a, b)
                terms[lines] = nodes.total(terms[lines], node) if lines in terms else node
        return Expression(type, terms)

    def __add__(self, other: Any) -> Expression:
        if isinstance(other, Integral) and other == 0:  # the start of a sum
            return self
        if self.momentum and isinstance(other, Expression) and other.momentum:
            total, (k, legs), (other_k, others) = (
                current_factors().total,
                self.momentum,
                other.momentum,
            )
            legs = tuple(total(a, b) for a, b in zip(legs, others, strict=True))
            return Expression.of(nodes.momentum(total(k, other_k), legs))
        type = self.type
        if type is Type.SCALAR and getattr(other, "type", None) is Type.MATRIX:
            type = Type.MATRIX
        terms = dict(as_type(self, type, "a term of a sum").terms)
        for lines, node in as_type(other, type, "a term of a sum").terms.items():
            if terms:
                nodes.check_same_indices(next(iter(terms.values())), node)
            terms[lines] = nodes.total(terms[lines], node) if lines in terms else node
        return Expression(type, terms)

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self

    def __sub__(self, other: Any) -> Expression:
        return self + -other if isinstance(other, Expression) else -(-self).__add__(other)

    def __rsub__(self, other: Any) -> Expression:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Expression:
        if (momentum := self.momentum) and (factor := _factor(other)) is not None:
            times, (k, legs) = partial(current_factors().product, factor), momentum
            return Expression.of(nodes.momentum(times(k), tuple(map(times, legs))))
        if not isinstance(other, Expression):
            other = as_type(other, Type.SCALAR, "a factor")
        scalar, rest = (self, other) if self.type is Type.SCALAR else (other, self)
        if scalar.type is not Type.SCALAR:
            raise ValueError(
                f"* cannot multiply a {self.type.words} by a {other.type.words}: use lt.dot(a, b) "
                "for vectors, @ for Dirac matrices and spinors, and lt.slash(a) for the matrix of "
                "a vector"
            )
        return scalar.combine(rest, rest.type, nodes.scaled)

    def __matmul__(self, other: Any) -> Any:
        return _chain(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return _chain(other, self)

    def __getitem__(self, index: Any) -> Expression:
        if not isinstance(index, LorentzIndex):
            self._has_no_value()
        if self.type is not Type.VECTOR:
            raise ValueError(f"only a vector takes an index, and this is a {self.type.words}")
        return self.combine(as_vector(index, "the index"), Type.SCALAR, dot)

    def _function(self, operation: Operation, refusal: str) -> Expression:
        node = self.numerator
        if self.type is not Type.SCALAR or node is None or node.degree:
            raise ValueError(refusal)
        if indices := [x for x in node.free if isinstance(x, LorentzIndex)]:
            raise ValueError(f"{indices[0]!r} is free in a divisor or under a root: contract it")
        return Expression.of(nodes.function(operation, node))

    def _reciprocal(self) -> Expression:
        node = self.numerator
        is_plain = node and node.operation is Operation.NUMBERS
        if not self.terms or (node and is_plain and not nodes.array_of(node).all()):
            raise ValueError("the integrand divides by zero")
        return self._function(
            Operation.RECIPROCAL,
            "an integrand can divide only by scalars without k: write 1 / (q^2 - m2) as "
            "lt.propagator(q, m2), and 1 / (slash(q) - m) as lt.fermion(q, m)",
        )

    def sqrt(self) -> Expression:
        refusal = "an integrand can take the root only of a scalar without k"
        return self._function(Operation.SQRT, refusal) if self.terms else self

    def __truediv__(self, other: Any) -> Expression:
        if self.momentum and (divisor := _factor(other)):
            return self * (Fraction(1) / divisor)
        return self * as_type(other, getattr(other, "type", Type.SCALAR), "a divisor")._reciprocal()

    def __rtruediv__(self, other: Any) -> Expression:
        return self._reciprocal().__mul__(other)

    def __pow__(self, exponent: Any) -> Expression:
        if isinstance(exponent, Expansion):
            raise ValueError(
                "only a plain number can have eps in its exponent: multiply the result by that "
                "power, or give mu2"
            )
        n = _exact(exponent)
        if (
            self.type is not Type.SCALAR
            or n is None
            or n.denominator > 2
            or abs(n.numerator) > HIGHEST_POWER
        ):
            raise ValueError(
                f"** is for small whole and half powers of scalars, not for the power {exponent!r} "
                f"of a {self.type.words}: write q^2 as lt.dot(q, q)"
            )
        base, n = self if n.denominator == 1 else self.sqrt(), n.numerator
        base, power = base._reciprocal() if n < 0 else base, Expression.of(nodes.ONE)
        for _ in range(abs(n)):
            power = power * base
        return power

    __radd__ = __add__
    __rmul__ = __mul__

    def _has_no_value(self, *_: object) -> NoReturn:
        raise TypeError(
            "k, p, helicities and named parameters have no values inside an integrand, which is "
            "traced once for all: use lt.dot, + - * / ** and np.sqrt, and compute anything else "
            "from arrays"
        )

    __bool__ = __float__ = __complex__ = __lt__ = __le__ = __gt__ = __ge__ = _has_no_value
    __abs__ = _has_no_value
    __iter__ = None

    def __eq__(self, other: object) -> bool:
        """A test such as h == 1 or m == 0 must not fail silently."""
        node = self.numerator
        if node and not node.holds & Holds.MOMENTA and (node.free or node.holds & Holds.PARAMETERS):
            self._has_no_value()
        return self is other

    __hash__ = object.__hash__

    def conj(self) -> NoReturn:
        raise ValueError(
            "in an integrand, conjugate with lt.conj. lt.polarisation(p[i], h) of an outgoing leg "
            "is conjugated already; for an incoming one, e(h)* is -e(-h), and e(0) is real"
        )

    conjugate = conj

    @UfuncMethod
    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        name = "matmul" if ufunc is np.matmul else OPERATORS.get(ufunc)
        if method == "__call__" and not options:
            if name and (name != "pow" or inputs[0] is self):
                return as_operator(self, name, *inputs)
            if ufunc in _POWERS:
                return self ** _POWERS[ufunc]
        return self.conj() if ufunc is np.conj else self._has_no_value()

    def __repr__(self) -> str:
        return f"<{self.type.words} of an integrand>"


class Helicity(Expression):
    """One that a sum runs over. It is a scalar too, as in 1 + h gamma5."""

    def __init__(self, column: HelicityColumn, values: tuple[int, ...]) -> None:
        entries = (((j,), h) for j, h in enumerate(values))
        super().__init__(Type.SCALAR, {(): nodes.table([column], entries)})
        self.column, self.values = column, values

    def __mul__(self, other: Any) -> Expression:
        if isinstance(other, Integral):
            return Helicity(self.column, tuple(int(other) * h for h in self.values))
        return super().__mul__(other)

    __rmul__ = __mul__


class PlainSpinor(Expression):
    """That of an array of momenta. NumPy can have its four components."""

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        return np.asarray(plain.value_of(self.terms[()]), dtype)


def dot(a: Node, b: Node) -> Node:
    return nodes.product(("m", "m"), "", a, b)


def _chain(left: Any, right: Any) -> Any:
    def factor(x: Any, spinor: Type, side: str) -> Expression:
        is_spinor = (
            isinstance(x, Expression) and len(x.type.axes) == 1 and x.type is not Type.VECTOR
        )
        if is_spinor and x.type is not spinor:
            raise ValueError(
                f"a {x.type.words} cannot stand on the {side} of @: a chain runs from lt.ubar or "
                "lt.vbar to lt.u or lt.v, and closed chains multiply with *"
            )
        return as_type(x, spinor if is_spinor else Type.MATRIX, "a factor of @")

    a, b = factor(left, Type.ROW, "left"), factor(right, Type.COLUMN, "right")
    found = a.combine(b, _TYPES[a.type.axes[:-1] + b.type.axes[1:]], nodes.chain)
    return found.settled() if found.terms else found


def _exact(x: Any) -> int | Fraction | None:
    """A single finite real number."""
    if isinstance(x, Integral):
        return int(x)
    if isinstance(x, Fraction) or (isinstance(x, float) and np.isfinite(x)):
        return int(x) if x == int(x) else Fraction(x)
    return None


def _factor(x: Any) -> int | Fraction | None:
    """Of a momentum."""
    return current_factors().of_float(x) if isinstance(x, float) and np.isfinite(x) else _exact(x)


def finite(array: Any, name: str) -> Any:
    if not np.isfinite(array).all():
        raise ValueError(NOT_FINITE.format(name=name, where=""))
    return array


def _series(value: Expansion, name: str) -> Expression:
    orders = NEGLIGIBLE // EPS
    if value.lowest < 0 or value.unknown < orders:
        raise ValueError(POLE)
    terms = (
        _scalar(x, name) * Expression.of(nodes.EPS) ** n
        for n, x in value.terms.items()
        if n < orders
    )
    total = sum(terms, Expression(Type.SCALAR, {}))
    return for_events(total, value.shape) if total.terms else _scalar(np.zeros(value.shape), name)


def for_events(x: Expression, shape: tuple[int, ...]) -> Expression:
    """With the event axes of an array that has dropped out of it."""
    return x * np.ones(shape) if shape else x


#: These keep the zeros of a real or imaginary number in the program. Others are its input.
_UNITS: dict[complex, Node] = {
    sign * unit: nodes.scaled(nodes.constant(sign), node)
    for unit, node in ((1, nodes.ONE), (1j, nodes.IMAGINARY_UNIT))
    for sign in (1, -1)
}


def _scalar(value: Any, name: str) -> Expression:
    if isinstance(value, Expansion):
        return _series(value, name)
    if isinstance(value, Laurent):
        raise ValueError(
            "an integrand cannot hold a result: return the terms in a list, and multiply their "
            "amplitudes"
        )
    if isinstance(value, LorentzIndex):
        raise ValueError(f"{name} is an index: write q[mu], lt.metric(mu, nu) or lt.gamma(mu)")
    if isinstance(value, Fraction) and value:
        return Expression.of(nodes.constant(value))
    if isinstance(value, Rational) and value.denominator != 1:
        return _scalar(Fraction(int(value.numerator), int(value.denominator)), name)
    array = finite(numbers(value, name, complex_allowed=True), name)
    if array.ndim or array:
        unit = None if array.ndim else _UNITS.get(array.item())
        return Expression.of(unit or nodes.plain(array))
    return Expression(Type.SCALAR, {})


def as_vector(value: Any, name: str) -> Expression:
    """An index stands for the vector that picks its component."""
    if isinstance(value, LorentzIndex):
        return Expression.of(nodes.along(value))
    return as_type(value, Type.VECTOR, name)


def as_type(value: Any, type: Type, name: str) -> Expression:
    """Numbers and arrays become nodes, and a scalar a multiple of the unit matrix."""
    if not isinstance(value, Expression):
        if type is Type.VECTOR and not isinstance(value, LorentzIndex):
            vector = finite(four_vectors(value, name, complex_allowed=True), name)
            return Expression.of(nodes.plain(vector, type.axes))
        if type is Type.MATRIX and getattr(value, "shape", ())[-2:] == (4, 4):
            raise ValueError(
                f"{name} is an array of 4 x 4 numbers, which would count as 16 events: write Dirac "
                "matrices with lt.slash and lt.gamma5, and the unit matrix as 1"
            )
        value = _scalar(value, name)
    if type is Type.MATRIX and value.type is Type.SCALAR:
        return value.map(type, partial(nodes.scaled, x=nodes.UNIT))  # type: ignore[no-any-return]
    if value.type is not type:
        raise ValueError(
            f"{name} must be a {type.words}, not a {value.type.words}: lt.dot takes vectors to a "
            "scalar, lt.slash a vector to a matrix, and lt.trace a matrix to a scalar"
        )
    return value  # type: ignore[no-any-return]
