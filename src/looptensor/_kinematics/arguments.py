"""Turning arguments into arrays, with errors that name the argument and the cure."""

import math
import operator
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._foreign import lib
from .columns import components
from .mistakes import cure_for_shape

MAX_LINES: int = lib.LT_MAX_LINES
MAX_RANK: int = lib.LT_MAX_RANK

NOT_FINITE = "{name} is NaN or infinite{where}: give finite numbers"


def unmasked(value: Any) -> Any:
    """Masked entries become NaN, in lists of masked arrays too, where NumPy would drop the mask."""
    ma = sys.modules.get("numpy.ma")
    if ma and isinstance(value, ma.MaskedArray):
        return (
            np.where(ma.getmaskarray(value), math.nan, value) if ma.is_masked(value) else value.data
        )
    if (
        ma
        and isinstance(value, list | tuple)
        and not set(map(type, value)) <= {float, int, complex}
    ):
        return [unmasked(x) for x in value]
    return value


def numbers(value: object, name: str, complex_allowed: bool = False) -> NDArray[Any]:
    """A real or complex array, without a copy where possible. None and masked ones become NaN."""
    try:
        array = np.asarray(unmasked(value))
        if array.dtype.kind in ("ifc" if complex_allowed else "if"):
            return array
        if array.dtype.kind == "O":
            flat = [math.nan if x is None else x for x in array.flat]
            if any(isinstance(x, str | bytes) for x in flat):
                raise TypeError
            array = np.array([complex(x) for x in flat]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError, RecursionError):
        array = np.asarray("")
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must be numbers, in an array or in lists of equal length")
    if array.dtype.kind == "c" and not complex_allowed:
        if array.imag.any():
            raise ValueError(
                f"{name} must be real, not complex: only masses may have a width, and the "
                "invariant of a bubble in B0, coefficients() and their kin"
            )
        return array.real
    return array


def doubles(value: object, name: str) -> NDArray[Any]:
    """Real or complex `numbers`. Narrower types are widened, or products of them would stay so."""
    array = numbers(value, name, complex_allowed=True)
    return array.astype(np.result_type(array, float), copy=False)


def named_numbers(names: list[str], values: Iterable[object]) -> dict[str, NDArray[Any]]:
    """The invariants of a loop, such as "p1", and its masses "m0", "m1", .., one by one."""
    is_bubble = sum(name[0] == "m" for name in names) == 2
    return {
        name: numbers(value, name, complex_allowed=is_bubble or name[0] == "m")
        for name, value in zip(names, values, strict=True)
    }


def four_vectors(value: object, name: str, complex_allowed: bool = False) -> NDArray[Any]:
    try:
        found = components(value, name, lambda x: numbers(x, name, complex_allowed))
    except RecursionError:
        raise ValueError(f"{name} must be numbers, and not a list that holds itself") from None
    array = numbers(found, name, complex_allowed)
    if array.shape[-1:] != (4,):
        raise ValueError(
            f"{name} has shape {array.shape}: its last axis must hold (E, px, py, pz)"
            + cure_for_shape(array, name)
        )
    return array


def whole_number(value: Any, name: str, low: int, high: float = math.inf, hint: str = "") -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or not low <= number <= high:
        span = f"from {low} to {high}" if high < math.inf else f"of at least {low}"
        raise ValueError(f"{name}={value!r} is not possible: give an integer {span}{hint}")
    return number


def check_rtol(rtol: Any) -> float | None:
    if rtol is None:
        return None
    if isinstance(rtol, bool) or not isinstance(rtol, float | int | np.floating) or not rtol > 0:
        raise ValueError(f"rtol={rtol!r} is not possible: give a positive number, or None")
    return float(rtol) if rtol < sys.maxsize else float(sys.maxsize)


def check_atol(atol: Any) -> float:
    is_number = isinstance(atol, float | int | np.floating) and not isinstance(atol, bool)
    if not (is_number and 0 <= atol <= sys.float_info.max):
        raise ValueError(
            f"atol={atol!r} is not possible: give a finite number that is not negative"
        )
    return float(atol)


def common_shape(shapes: dict[str, tuple[int, ...]]) -> tuple[int, ...]:
    """The shape of the batch, from each argument's own."""
    distinct = {shape for shape in shapes.values() if shape}
    if len(distinct) < 2:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"the event axes do not broadcast: {found}; make them equal, or of length 1"
        ) from None


def per_event(array: NDArray[Any], shape: tuple[int, ...], axes: int, copy: bool) -> NDArray[Any]:
    """Contiguous doubles with one row for each event, or one row for all. A row has `axes` axes."""
    dtype = np.complex128 if array.dtype.kind == "c" else np.float64
    if array.ndim == axes:
        return array.astype(dtype, order="C")[None]
    row = array.shape[array.ndim - axes :]
    if array.size != math.prod(row) and array.shape != shape + row:
        array = np.broadcast_to(array, shape + row)
    convert = np.array if copy or not array.flags.aligned else np.asarray
    converted: NDArray[Any] = convert(array, dtype, order="C")
    return converted.reshape((-1, *row) if math.prod(row) else (1, *row))
