"""Laurent series in eps, over arrays."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kinematics.arguments import doubles
from .._kinematics.multiprecision import as_mpmath, context_of
from .deferred import Source, copied, deferred
from .display import ORDERS, Displayed, formatted, series_cells
from .numpy_functions import Call
from .operators import OPERATORS, UfuncMethod, as_operator
from .parts import Errors, Parts, converted, each, magnitudes, sizes
from .refusals import NEEDS_ORDER_EPS, Refusal
from .regulator import Expansion, Plain

#: A sum prints its error once that is above the default `rtol` of its terms.
NOTABLE_ERROR = 1e-8


class Laurent(Parts, Displayed):
    """finite + pole1 / eps + pole2 / eps^2, in d = 4 - 2 eps.

    The three parts are complex and of one shape. A series adds, subtracts, scales and indexes like
    an array; a plain number added to it joins the finite part. NumPy's linear functions act on each
    order. All others, and `complex` and `abs`, take the finite part if the poles vanish within the
    error, and else raise an error. `error` and `uv_pole` pass through all of this; for a series of
    your own, state `uv_pole`.

    >>> x = 2 * lt.Laurent([1, 2], 3) - 1
    >>> x[1]
    Laurent series
    finite  1/eps  1/eps^2
    3+0j    6+0j   0
    >>> abs(x - x[0])
    array([0., 2.])
    """

    __pandas_priority__ = 5000  # so that column * series is left to us

    @staticmethod
    def _of(
        parts: Sequence[Any], errors: Errors | Callable[[], Errors], uv_pole: Source
    ) -> Laurent:
        """Real parts stay real."""
        series, arrays = Laurent.__new__(Laurent), [np.asarray(x) for x in parts]
        dtype = np.result_type(float, *(x.dtype for x in arrays))
        context = context_of(*arrays) if dtype.kind == "O" else None
        series._set(
            [as_mpmath(x, context) if context else x.astype(dtype, copy=False) for x in arrays]
        )
        series._errors, series._uv_source = errors, uv_pole
        return series

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of each part.

        >>> lt.B0([1, 2, 3], 1, 1).shape
        (3,)
        """
        return tuple(np.shape(self.finite))

    @property
    def ndim(self) -> int:
        """The number of axes.

        >>> lt.B0([1, 2, 3], 1, 1).ndim
        1
        """
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of series in the array.

        >>> lt.B0([1, 2, 3], 1, 1).size
        3
        """
        return prod(self.shape)

    def _elementwise(self, function: Callable[[Any], Any]) -> Laurent:
        """For a function that keeps the size of an error."""
        apply = partial(each, function)
        return self._of([*map(apply, self._parts)], self._with_rounding(), deferred(apply, [self]))

    @property
    def real(self) -> Laurent:
        """The real part of each order; eps is real.

        >>> float(lt.Laurent(1 + 2j, 3 + 4j).real.pole1)
        3.0
        """
        return self._elementwise(lambda x: x.real)

    @property
    def imag(self) -> Laurent:
        """The imaginary part of each order.

        >>> round(float(lt.B0(1, 0, 0).imag), 10)  # its pole is real
        3.1415926536
        """
        return self._elementwise(lambda x: x.imag)

    def conj(self) -> Laurent:
        """The complex conjugate of each order.

        >>> complex(lt.Laurent(1 + 2j, 3 + 4j).conj().pole1)
        (3-4j)
        """
        return self._elementwise(lambda x: x.conjugate())

    conjugate = conj

    @property
    def T(self) -> Any:
        """With the axes reversed.

        >>> lt.Laurent([[1, 2, 3]]).T.shape
        (3, 1)
        """
        return self._call(np.transpose, self)

    def reshape(self, *shape: Any) -> Any:
        """The same series in another shape.

        >>> lt.Laurent([1, 2, 3, 4]).reshape(2, -1).shape
        (2, 2)
        """
        return self._call(np.reshape, self, shape[0] if len(shape) == 1 else shape)

    def sum(self, axis: int | tuple[int, ...] | None = None, **options: Any) -> Any:
        """The sum over the given axes, or all. The options are NumPy's.

        >>> complex(lt.Laurent([1, 2], [3, 4]).sum().pole1)
        (7+0j)
        """
        return self._call(np.sum, self, axis, **options)

    def mean(self, axis: int | tuple[int, ...] | None = None, **options: Any) -> Any:
        """The mean over the given axes, or all. The options are NumPy's.

        >>> complex(lt.Laurent([1, 2], [3, 4]).mean().finite)
        (1.5+0j)
        """
        return self._call(np.mean, self, axis, **options)

    def __getitem__(self, key: Any) -> Laurent:
        parts, uv_pole = [x[key] for x in self._parts], deferred(operator.getitem, [self], key)
        errors, shape, key = self._errors, self.shape, copied(key)

        def selected() -> Errors:
            whole = errors() if callable(errors) else errors
            return Errors(*(np.broadcast_to(x, shape)[key] for x in whole))

        return self._of(parts, selected if callable(errors) else selected(), uv_pole)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single Laurent series has no len(): its .shape is ()")
        return self.shape[0]

    def __iter__(self) -> Iterator[Laurent]:
        return (self[i] for i in range(len(self)))

    def _lifted(self, other: Any) -> Any:
        """A series, or a plain factor as an `Expansion`."""
        if isinstance(other, Laurent | Expansion):
            return other
        if isinstance(other, list | tuple) or getattr(other, "dtype", None) == np.dtype(object):
            items = np.array(other, object)
            if any(isinstance(x, Laurent) for x in items.flat):
                return self._call(np.stack, list(items.flat)).reshape(items.shape)
        return Plain(other)

    def _number(self, x: Any) -> NDArray[Any]:
        if self._is_long:
            return converted(x, context_of(self.finite, x))
        return doubles(x, "what joins a Laurent series")

    def _of_expansion(self, y: Expansion) -> Laurent:
        if y.lowest < -2 or y.unknown < 1:
            raise Refusal(f"a Laurent series has the orders 1/eps^2 to 1, so it cannot add {y}")
        parts = [self._number(y.factor(-n)) for n in range(3)]
        return self._of(parts, Errors(), None if -1 in y.terms else 0)

    def _joined(self, function: Callable[[Any, Any], Any], other: Any) -> Laurent:
        y = self._lifted(other)
        if isinstance(y, Expansion):
            y = self._of_expansion(y)
        parts = [*map(function, self._parts, y._parts)]
        errors = Errors(*map(operator.add, self._with_rounding(), y._with_rounding()))
        return self._of(parts, errors, deferred(function, [self, y]))

    @classmethod
    def _function(cls, value: Any, *slopes: tuple[Laurent, Any]) -> Laurent:
        """A function of series without poles, with its derivative by each of them."""
        with np.errstate(all="ignore"):
            error = sum(x._with_rounding().of_all * magnitudes(np.asarray(a)) for x, a in slopes)
        operands, factors = zip(*slopes)
        uv_pole = deferred(lambda *x: sum(map(operator.mul, x[:-1], x[-1])), operands, factors)
        return cls._of([value, 0, 0], Errors(error), uv_pole)

    def __add__(self, other: Any) -> Laurent:
        return self._joined(operator.add, other)

    def __neg__(self) -> Laurent:
        return self._elementwise(operator.neg)

    def __pos__(self) -> Laurent:
        return self

    def __sub__(self, other: Any) -> Laurent:
        return self._joined(operator.sub, other)

    def __rsub__(self, other: Any) -> Laurent:
        return self._joined(lambda a, b: b - a, other)

    def __mul__(self, factor: Any) -> Laurent:
        y = self._lifted(factor)
        if isinstance(y, Laurent):
            if self._has_poles() or y._has_poles():
                raise Refusal(NEEDS_ORDER_EPS.format(what="a product of two series"))
            a, b = self._parts[0], y._parts[0]
            return self._function(a * b, (self, b), (y, a))
        if y.lowest < 0:
            raise Refusal(NEEDS_ORDER_EPS.format(what="a product with 1 / eps"))
        if y.unknown < 3:
            raise Refusal(f"too many orders have cancelled in the factor {y}: simplify it")
        x, factors = self._parts, {n: self._number(y.factor(n)) for n in y.terms if n < 3}
        zero = np.zeros(
            np.broadcast_shapes(self.shape, y.shape, *(a.shape for a in factors.values()))
        )
        terms = [[a * x[k + n] for n, a in factors.items() if k + n < 3] for k in range(3)]
        parts = [sum(found[1:], found[0]) if found else zero for found in terms]
        of_all, of_poles = self._with_rounding()
        with np.errstate(all="ignore"):  # the powers of eps meet only poles
            errors = Errors(
                sum((of_poles if n else of_all) * magnitudes(a) for n, a in factors.items()),
                of_poles * sum(sizes(a) for n, a in factors.items() if n < 2),
            )
        uv_pole = deferred(operator.mul, [self], factors[0]) if 0 in factors else 0
        return self._of(parts, errors, uv_pole)

    def __truediv__(self, divisor: Any) -> Laurent:
        y = self._lifted(divisor)
        if isinstance(y, Plain):
            a = self._number(y.terms[0])
            parts = [x / a for x in self._parts]
            with np.errstate(all="ignore"):
                errors = Errors(*(x / magnitudes(a) for x in self._with_rounding()))
            return self._of(parts, errors, deferred(operator.truediv, [self], a))
        return self.__mul__(1 / y)

    def __rtruediv__(self, dividend: Any) -> Laurent:
        if self._has_poles():
            raise Refusal(
                "a series with poles cannot be a divisor: divide by .finite if that is meant"
            )
        inverse = 1 / self._parts[0]
        with np.errstate(all="ignore"):
            slope = -inverse * inverse
        return self._function(inverse, (self, slope)).__mul__(dividend)

    def __pow__(self, exponent: Any) -> Laurent:
        if self._has_poles():
            raise Refusal(NEEDS_ORDER_EPS.format(what="a power of a series"))
        x, n = self._parts[0], self._number(exponent)
        value = x**n
        with np.errstate(all="ignore"):  # mpmath would raise for a negative power of zero
            slope = n * np.where((x == 0) & (abs(n) < 1), np.inf, x) ** (n - 1)
        return self._function(value, (self, slope))

    __radd__ = __add__
    __rmul__ = __mul__

    def __matmul__(self, other: Any) -> Any:
        return self._call(np.matmul, self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return self._call(np.matmul, other, self)

    def __eq__(self, other: object) -> Any:
        """Of all orders, for each element."""
        return self._call(np.equal, self, other) if _is_comparable(other) else NotImplemented

    def __ne__(self, other: object) -> Any:
        return self._call(np.not_equal, self, other) if _is_comparable(other) else NotImplemented

    __hash__ = object.__hash__

    def __lt__(self, other: Any) -> Any:
        return self._as_real() < (other._as_real() if isinstance(other, Laurent) else other)

    def __le__(self, other: Any) -> Any:
        return self._as_real() <= (other._as_real() if isinstance(other, Laurent) else other)

    def __gt__(self, other: Any) -> Any:
        return self._as_real() > (other._as_real() if isinstance(other, Laurent) else other)

    def __ge__(self, other: Any) -> Any:
        return self._as_real() >= (other._as_real() if isinstance(other, Laurent) else other)

    def __bool__(self) -> bool:
        """Whether any order of any element is not zero."""
        return any(np.any(x != 0) for x in self._parts)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        kind = dtype and np.dtype(dtype).kind
        if kind == "O":  # asked for, it holds the series themselves
            items = np.empty(self.shape, object)
            for index in np.ndindex(self.shape):
                items[index] = self[index] if index else self
            return items
        found = self._as_real() if kind in ("f", "i", "u") else self._as_array()
        return np.array(found, dtype) if copy else np.asarray(found, dtype)

    @staticmethod
    def _call(function: Any, *args: Any, **options: Any) -> Any:
        return Call(Laurent, function, args, options)()

    def __array_function__(self, function: Any, _: object, args: Any, options: Any) -> Any:
        if function in (np.real, np.imag):
            return self.real if function is np.real else self.imag
        return Call(Laurent, function, args, options)()

    @UfuncMethod
    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method == "__call__" and not options:
            if ufunc in _UNARY:
                return _UNARY[ufunc](self)
            if (name := OPERATORS.get(ufunc)) and ufunc is not np.power:
                return as_operator(self, name, *inputs)
        function = ufunc if method == "__call__" else getattr(ufunc, method)
        return Call(Laurent, function, inputs, options)()

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        return formatted(self._parts if self._has_poles() else self._parts[:1], spec)

    def _name(self) -> str:
        return "Laurent series" + (f" of shape {self.shape}" if self.shape else "")

    def _title(self) -> str:
        worst = np.max(self.error, initial=0)
        return self._name() + (f", error {worst:.0e}" if worst > NOTABLE_ERROR else "")

    def _table(self) -> tuple[str, Sequence[str], Iterable[Sequence[Any]]]:
        parts = self.finite, self.pole1, self.pole2
        if not self.shape:
            return self._title(), ORDERS, [series_cells(*parts)]
        rows = ([list(i), *series_cells(*(x[i] for x in parts))] for i in np.ndindex(self.shape))
        return self._title(), ("index", *ORDERS), rows


_UNARY: dict[Any, Any] = {
    np.negative: operator.neg,
    np.positive: operator.pos,
    np.conj: Laurent.conj,
}


def _is_comparable(other: object) -> bool:
    return isinstance(other, Laurent | list | tuple) or hasattr(other, "imag")
