"""Series in the regulator eps, such as d = 4 - 2 eps."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, NoReturn

import numpy as np

from .._kinematics.arguments import doubles
from .._kinematics.multiprecision import context_of, holds_mpmath
from .operators import OPERATORS, UfuncMethod, as_operator
from .refusals import Refusal

#: Orders from this one on are dropped. A double pole needs two, and each division by eps one more.
ORDERS_KEPT = 12


def _apply(function: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """Fractions stay exact, for the sake of mpmath, until they meet a float."""
    if isinstance(a, Fraction) != isinstance(b, Fraction):
        convert = context_of(a, b).convert if holds_mpmath(a, b) else float
        a, b = (convert(x) if isinstance(x, Fraction) else x for x in (a, b))
    return function(a, b)


def _factor(x: Any) -> Any:
    return doubles(x, "a factor of eps").copy()[()]


def _function(name: str, x: Any) -> Any:
    """A fraction is exact, so it gets mpmath's precision, unless that is below a double's."""
    has_digits = "mpmath" in sys.modules and context_of().prec >= sys.float_info.mant_dig
    if holds_mpmath(x) or (isinstance(x, Rational) and has_digits):
        return np.frompyfunc(getattr(context_of(x), name), 1, 1)(x)
    return getattr(np.emath if name == "log" else np, name)(_factor(x))


class Expansion:
    """`terms` has the factor of each power of eps. Those from `unknown` on were dropped. So are
    zeros, but `shape` keeps theirs, and those of the `operands` that it was computed from."""

    def __init__(
        self, terms: dict[int, Any], unknown: float = math.inf, *operands: Expansion
    ) -> None:
        shapes = (getattr(x, "shape", ()) for x in (*terms.values(), *operands))
        self.shape: tuple[int, ...] = np.broadcast_shapes(*filter(None, shapes))
        nonzero = {n: x for n, x in terms.items() if np.any(x != 0)}
        self.unknown = (
            min(unknown, ORDERS_KEPT) if max(nonzero, default=0) >= ORDERS_KEPT else unknown
        )
        self.terms = {n: nonzero[n] for n in sorted(nonzero) if n < self.unknown}

    @property
    def lowest(self) -> float:
        return min(self.terms, default=self.unknown)

    def factor(self, n: int) -> Any:
        """That of eps^n, in the shape of the series."""
        x = self.terms.get(n, 0)
        return np.broadcast_to(x, self.shape) if self.shape else x

    @classmethod
    def _of(cls, x: Any) -> Expansion | None:
        """None for a result or an integrand, which knows better what to do."""
        if isinstance(x, Expansion):
            return x
        if type(x).__module__.startswith("looptensor."):
            return None
        if isinstance(x, Rational):
            return cls({0: Fraction(int(x.numerator), int(x.denominator))})
        if holds_mpmath(x):
            return cls({0: np.array(x, object)[()]})
        if np.asarray(x).dtype.kind not in "biufc":
            return None
        return cls({0: _factor(x)})

    def __add__(self, other: Any) -> Any:
        if (y := self._of(other)) is None:
            return NotImplemented
        terms = self.terms | y.terms
        for n in self.terms.keys() & y.terms.keys():
            terms[n] = _apply(operator.add, self.terms[n], y.terms[n])
        return Expansion(terms, min(self.unknown, y.unknown), self, y)

    def __neg__(self) -> Expansion:
        return Expansion({n: -x for n, x in self.terms.items()}, self.unknown, self)

    def __pos__(self) -> Expansion:
        return self

    def __sub__(self, other: Any) -> Any:
        return NotImplemented if (y := self._of(other)) is None else self + -y

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Any:
        if (y := self._of(other)) is None:
            return NotImplemented
        total = Expansion({}, min(self.unknown + y.lowest, y.unknown + self.lowest), self, y)
        for n, a in self.terms.items():
            total += Expansion({n + k: _apply(operator.mul, a, b) for k, b in y.terms.items()})
        return total

    def _power_series(self, factors: Callable[[int], Fraction]) -> Any:
        """The sum of factors(n) self^n, for a series that begins with eps."""
        total, power = (
            Expansion({}, ORDERS_KEPT if self.terms else self.unknown),
            Expansion({0: Fraction(1)}),
        )
        for n in range(ORDERS_KEPT):
            total, power = total + factors(n) * power, power * self
        return total

    def _reciprocal(self) -> Any:
        if not self.terms or not np.all(self.terms[min(self.terms)] != 0):
            raise ZeroDivisionError("the leading term of this series in eps vanishes")
        n = min(self.terms)
        first = Expansion({-n: _apply(operator.truediv, Fraction(1), self.terms[n])})
        rest = Expansion({k: x for k, x in self.terms.items() if k > n}, self.unknown, self) * first
        return first * rest._power_series(lambda k: Fraction((-1) ** k))

    def __truediv__(self, other: Any) -> Any:
        return NotImplemented if (y := self._of(other)) is None else self * y._reciprocal()

    def __rtruediv__(self, other: Any) -> Any:
        return self._reciprocal().__mul__(other)

    def __pow__(self, exponent: Any) -> Any:
        if not isinstance(exponent, Integral):
            raise Refusal(f"a series in eps has only whole powers, not {exponent!r}")
        n = int(exponent)
        if n < 0:
            return self._reciprocal() ** -n
        if n < 2:
            return self if n else Expansion({0: Fraction(1)}, math.inf, self)
        half = self ** (n // 2)
        return half * half * self ** (n % 2)

    def _exp(self) -> Any:
        if self.lowest < 0:
            raise Refusal("the exponential of a pole in eps has no Laurent series")
        rest = Expansion({n: x for n, x in self.terms.items() if n}, self.unknown, self)
        factor = _function("exp", self.terms[0]) if 0 in self.terms else 1
        return rest._power_series(lambda n: Fraction(1, math.factorial(n))) * factor

    def __rpow__(self, base: Any) -> Any:
        if self._of(base) is None:
            return NotImplemented
        return (self * _function("log", base))._exp()

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return (y := self._of(other)) is not None and not (self - y).terms

    __hash__ = object.__hash__

    @UfuncMethod
    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if any(self._of(x) is None for x in inputs):
            return NotImplemented
        if method == "__call__" and not options:
            if ufunc in (np.exp, np.negative):
                return self._exp() if ufunc is np.exp else -self
            if name := OPERATORS.get(ufunc):
                return as_operator(self, name, *inputs)
        return self._is_no_number()

    def _is_no_number(self, *_: object, **__: object) -> NoReturn:
        raise Refusal(
            "a series in eps is no number: it adds, multiplies and divides, also with results, and "
            "can stand in an exponent"
        )

    __array__ = __array_function__ = __float__ = __complex__ = _is_no_number

    def __repr__(self) -> str:
        parts = [f"{x}" + {0: "", 1: " eps"}.get(n, f" eps^{n}") for n, x in self.terms.items()]
        rest = [f"O(eps^{self.unknown})"] if self.unknown < math.inf else []
        return " + ".join(parts + rest).replace("+ -", "- ") or "0"


class Plain(Expansion):
    """A number or an array. Zeros are kept, for their shape."""

    def __init__(self, value: Any) -> None:
        self.terms, self.unknown, self.shape = {0: value}, np.inf, ()


eps: Any = Expansion({1: Fraction(1)})
eps.__doc__ = """The regulator of d = 4 - 2 eps. Its series multiply results, and add to them.

They may be divided, raised to whole powers, or stand in an exponent. A product that would need the
order eps of an integral is refused.

>>> d, B = 4 - 2 * lt.eps, lt.coefficients([0], [1, 1], 2)
>>> float(d * B["00"] - 2 / lt.eps)  # the pole of B00 leaves a finite term
1.0
"""
