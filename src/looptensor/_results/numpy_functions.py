"""What each of NumPy's functions does to a Laurent series.

A linear one acts on each order. Any other gets the finite part, which a series with poles refuses.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._kinematics.arguments import unmasked
from .deferred import Source, deferred, item_of
from .parts import Errors, magnitudes
from .refusals import NEEDS_ORDER_EPS, Refusal

#: Two errors with random phases cancel to a tenth in 6% of cases, and so in all these in 1e-5.
PHASE_SAMPLES = 4
#: It stands for a series among the arguments, until its UV pole is known.
_PLACE = object()


class Rule(Enum):
    SUM = "linear with weights >= 0; plain numbers among its data join the finite part"
    SIGNED = "linear, with any weights"
    PRODUCT = "linear in each of its data"
    FINITE = "it gets the finite part"
    SHAPE = "it looks at no value"
    ALL = "it holds if it does for every order"
    ANY = "it holds if it does for some order"


class Entry(NamedTuple):
    rule: Rule
    data: tuple[int | str, ...]  #: the places and names of the arguments in which it is linear


def _entries(rule: Rule, data: tuple[int | str, ...], names: str) -> Iterator[tuple[Any, Entry]]:
    for name in names.split():
        found: Any = np
        for part in name.split("."):
            found = getattr(found, part, None)  # each version of NumPy lacks some
        if found:
            yield found, Entry(rule, data)


#: A product has up to so many arguments.
_EVERY = tuple(range(128))
_TABLE = [
    (
        Rule.SUM,
        (0, "a", "m", "x", "v", "A", "array", "ary", "arr", "val", "arrays", "tup", "initial"),
        """mean cumsum cumulative_sum trace linalg.trace add.reduce add.accumulate
        add.reduceat reshape ravel transpose matrix_transpose linalg.matrix_transpose
        swapaxes moveaxis rollaxis squeeze expand_dims broadcast_to copy flip fliplr flipud roll
        rot90 repeat tile resize take take_along_axis delete diagonal linalg.diagonal diag diagflat
        tril triu split array_split hsplit vsplit dsplit unstack zeros_like fft.fftshift
        fft.ifftshift stack concatenate hstack vstack dstack column_stack block""",
    ),
    (Rule.SUM, (0, 5, "a", "initial"), "sum"),
    (Rule.SUM, _EVERY, "atleast_1d atleast_2d atleast_3d broadcast_arrays"),
    (Rule.SUM, (0, 1, "arr", "values"), "append"),
    (Rule.SUM, (0, 2, "arr", "values"), "insert"),
    (Rule.SUM, (1, "a", "arr", "choices"), "compress extract choose"),
    (Rule.SUM, (1, 2, "choicelist", "default"), "where select"),
    (Rule.SIGNED, (0, 3, 4, "a", "prepend", "append"), "diff"),
    (Rule.SIGNED, (0, 1, 2, "ary", "to_end", "to_begin"), "ediff1d"),
    (Rule.SIGNED, (0, "y", "f", "a"), "average trapezoid trapz gradient fft.fft fft.ifft"),
    (Rule.SIGNED, (1, "b"), "linalg.solve"),
    (Rule.SIGNED, (2, 3, 4, "fp", "left", "right"), "interp"),
    (Rule.PRODUCT, _EVERY, "einsum"),
    (
        Rule.PRODUCT,
        (0, 1, "a", "b", "v"),
        """dot vdot inner outer tensordot kron cross convolve correlate matmul vecdot matvec vecmat
        multiply.outer linalg.matmul linalg.outer linalg.tensordot linalg.vecdot linalg.cross""",
    ),
    (Rule.SHAPE, (0,), "shape ndim size ones_like empty_like iscomplexobj isrealobj"),
    (Rule.ALL, (0, 1, "a", "b"), "isclose allclose array_equal array_equiv equal isfinite"),
    (Rule.ANY, (0, 1), "not_equal isnan isinf"),
]
ENTRIES = {function: entry for row in _TABLE for function, entry in _entries(*row)}


def _mapped(function: Callable[[Any], Any], value: Any) -> Any:
    """Over nested lists."""
    if type(value) in (list, tuple):
        return type(value)(_mapped(function, x) for x in value)
    return function(value)


def _called(function: Any, given: dict[Any, Any]) -> Any:
    args = [x for k, x in given.items() if isinstance(k, int)]
    return function(*args, **{k: x for k, x in given.items() if isinstance(k, str)})


def _real_zeros(x: Any) -> Any:
    return np.zeros(np.shape(x))


def _read_only(array: Any) -> Any:
    view = array.view()
    view.flags.writeable = False
    return view


class Call:
    """Of a NumPy function, with instances of `series` among its arguments."""

    def __init__(self, series: Any, function: Any, args: tuple[Any, ...], options: Any) -> None:
        self.series, self.function = series, function
        self.arguments: dict[Any, Any] = dict(enumerate(args)) | options
        self.rule, data = ENTRIES.get(function, Entry(Rule.FINITE, ()))
        if function is np.einsum and not isinstance(args[0], str):  # operands and their subscripts
            data = _EVERY[: len(args) - 1 : 2]
        if self._series_in(options.get("out")):
            raise Refusal("a Laurent series cannot be written to with out=: assign the result")
        # An array for the result can hold the finite part alone.
        self.data = (
            [] if options.get("out") is not None else [x for x in self.arguments if x in data]
        )
        for k in self.data if self.rule is Rule.PRODUCT else ():  # a list is one factor
            for item in self._series_in(self.arguments[k])[:1]:
                self.arguments[k] = item._lifted(self.arguments[k])

    def _series_in(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return [series for x in value for series in self._series_in(x)]
        return [value] if isinstance(value, self.series) else []

    def _given(
        self, of_series: Callable[[Any], Any], of_plain: Callable[[Any], Any]
    ) -> dict[Any, Any]:
        def of_data(x: Any) -> Any:
            is_series = isinstance(x, self.series)
            return of_series(x) if is_series else of_plain(unmasked(x)) if _is_numeric(x) else x

        def of_other(x: Any) -> Any:
            if isinstance(x, self.series):
                return _read_only(x._as_array())
            is_weight = self.data and isinstance(x, np.ndarray) and x.dtype.kind in "fc"
            return unmasked(x) if is_weight else x

        return {
            k: _mapped(of_data if k in self.data else of_other, x)
            for k, x in self.arguments.items()
        }

    def _with(
        self, of_series: Callable[[Any], Any], of_plain: Callable[[Any], Any] = lambda x: x
    ) -> Any:
        found = _called(self.function, self._given(of_series, of_plain))
        others = (x for k, x in self.arguments.items() if k not in self.data)
        if self.data and isinstance(found, np.ndarray) and any(found is x for x in others):
            raise Refusal("a Laurent series cannot be written to an array: give .finite")
        return found

    def _order(self, n: int) -> Any:
        if n == 0 or self.rule is Rule.PRODUCT:
            return self._with(lambda x: x._parts[n])
        return self._with(lambda x: x._parts[n], np.zeros_like)

    def _error(self, errors: list[Any]) -> Any:
        """From that of each operand. Where weights have signs, random phases keep the errors from
        cancelling."""
        is_product = self.rule is Rule.PRODUCT
        if self.rule is Rule.SUM or (is_product and self.function not in _CROSS):
            each = iter(errors)
            plain = (lambda x: magnitudes(np.asarray(x))) if is_product else _real_zeros
            return self._with(lambda x: np.broadcast_to(next(each), x.shape), plain)
        random = np.random.default_rng(0)

        def sample() -> Any:
            each = iter(errors)
            return self._with(
                lambda x: next(each) * np.exp(2j * np.pi * random.random(x.shape)),
                (lambda x: x) if is_product else _real_zeros,
            )

        samples = [sample() for _ in range(PHASE_SAMPLES)]
        return np.abs(samples).max(axis=0)

    def _uv_pole(self, operands: list[Any], others: Sequence[Any] = ()) -> Source:
        """`others` stand in the places of the series that are no operands."""
        places = iter(others or [_PLACE] * len(operands))
        plain = (lambda x: x) if self.rule is Rule.PRODUCT else _real_zeros
        function = self.function

        def value(*arguments: Any) -> Any:
            poles = iter(arguments[:-1])
            fill = partial(_mapped, lambda x: next(poles) if x is _PLACE else x)
            return _called(function, {k: fill(x) for k, x in arguments[-1].items()})

        return deferred(value, operands, self._given(lambda _: next(places), plain))

    def _product(self, operands: list[Any]) -> Any:
        """Of several series. Errors and UV poles follow the product rule."""
        if any(x._has_poles() for x in operands):
            raise Refusal(NEEDS_ORDER_EPS.format(what="a product of two series"))
        value, finite = self._order(0), [x._parts[0] for x in operands]
        terms = []
        for k, x in enumerate(operands):
            sizes = [*map(magnitudes, finite)]
            sizes[k] = x._with_rounding().of_all
            with np.errstate(all="ignore"):
                errors = Errors(magnitudes(self._error(sizes)))
            uv_pole = self._uv_pole([x], [*finite[:k], _PLACE, *finite[k + 1 :]])
            terms.append(self.series._of([value, 0, 0], errors, uv_pole))
        errors = Errors(sum(x._inherited().of_all for x in terms))
        return self.series._of([value, 0, 0], errors, deferred(lambda *x: sum(x), terms))

    def _linear(self, operands: list[Any]) -> Any:
        if self.rule is Rule.PRODUCT and len(operands) > 1:
            return self._product(operands)
        found = [self._order(n) for n in range(3)]
        with np.errstate(all="ignore"):
            of_all, of_poles = zip(*(x._with_rounding() for x in operands))
            errors = [self._error([*of_all])]
            has_poles = any(x._has_any_pole() for x in operands)
            errors.append(self._error([*of_poles]) if has_poles else found[1])
        uv_pole = self._uv_pole(operands)
        others = self._series_in([x for k, x in self.arguments.items() if k not in self.data])
        if any(x._uv_source != 0 for x in others):  # the function is not linear in these
            uv_pole = None

        def series(parts: Sequence[Any], errors: Sequence[Any], uv_pole: Source) -> Any:
            return self.series._of(parts, Errors(*map(magnitudes, errors)), uv_pole)

        if not isinstance(found[0], list | tuple):
            return series(found, errors, uv_pole)
        items = enumerate(zip(zip(*found), zip(*errors)))
        return type(found[0])(series(*x, item_of(uv_pole, k)) for k, x in items)

    def _check_long(self, is_listed: bool) -> None:
        """NumPy takes mpmath numbers for real, or fails on them. Some tests need no digits."""
        if self.function in _WITHOUT_DIGITS:
            x = self.arguments[0]
            parts = [part.astype(complex) for part in x._parts]
            self.arguments[0] = self.series._of(parts, x._with_rounding(), None)
        elif self.function in (np.isclose, np.allclose) or not (
            is_listed or self.function is np.abs
        ):
            raise Refusal(
                f"NumPy's {self.function.__name__} does not serve mpmath numbers: apply mpmath's "
                "functions to .finite, or take .finite.astype(complex)"
            )

    def __call__(self) -> Any:
        if any(x._is_long for x in self._series_in([*self.arguments.values()])):
            self._check_long(bool(self._series_in([self.arguments[k] for k in self.data])))
        operands = self._series_in([self.arguments[k] for k in self.data])
        if not operands or self.arguments.get("returned"):
            self.data = []
            return self._with(lambda x: x)
        is_tolerant = self.function in (np.isclose, np.allclose)
        if self.rule is Rule.SHAPE or (is_tolerant and not any(x._has_poles() for x in operands)):
            return self._order(0)
        if self.rule in (Rule.ALL, Rule.ANY):
            first, second, third = map(self._order, range(3))
            return first & second & third if self.rule is Rule.ALL else first | second | third
        return self._linear(operands)


_WITHOUT_DIGITS = (
    np.iscomplex,
    np.isreal,
    np.iscomplexobj,
    np.isrealobj,
    np.isnan,
    np.isinf,
    np.isfinite,
)
_CROSS = np.cross, getattr(np.linalg, "cross", None)


def _is_numeric(x: Any) -> bool:
    return x is not None and not isinstance(x, str) and x is not Ellipsis
