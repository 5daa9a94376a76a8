"""Arguments that hold mpmath numbers. mpmath is never imported for others."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .events import Events


def _mpmath_numbers(values: Iterable[Any]) -> Iterator[Any]:
    """Those among the values, and in their sequences, arrays, tables and matrices."""
    for value in values:
        if isinstance(value, Sequence) and not isinstance(value, str | bytes):
            if not set(map(type, value)) <= {float, int, complex}:
                yield from _mpmath_numbers(value)
        elif type(value).__module__.startswith("mpmath"):
            if hasattr(value, "rows"):
                yield from _mpmath_numbers(value.tolist())
            elif hasattr(value, "imag"):
                yield value
        elif hasattr(value, "iloc") or getattr(getattr(value, "dtype", None), "kind", "") == "O":
            array = np.asarray(value)
            yield from _mpmath_numbers(array.flat if array.dtype.kind == "O" else ())


def holds_mpmath(*values: Any) -> bool:
    return "mpmath" in sys.modules and next(_mpmath_numbers(values), None) is not None


def context_of(*values: Any) -> Any:
    """The most precise of `mpmath.mp` and the cloned contexts that these numbers belong to."""
    default = sys.modules["mpmath"].mp
    found = {getattr(x, "context", default) for x in _mpmath_numbers(values)}
    return max([default, *found], key=lambda context: context.prec)


def as_mpmath(value: Any, context: Any = None) -> NDArray[Any]:
    """An array of numbers of that context, or of `context_of(value)`. Floats, integers and the
    numbers of other contexts keep their value exactly."""
    context = context or context_of(value)

    def convert(x: Any) -> Any:
        x = x.item() if isinstance(x, np.ndarray) else x
        is_foreign_constant = callable(x) and getattr(x, "context", context) is not context
        return context.convert(x(prec=context.prec) if is_foreign_constant else x)

    return np.array(np.frompyfunc(convert, 1, 1)(np.array(value, object)), object)


def with_mpmath(events: Events, s: Any, masses2: Any, mu2: Any) -> Events:
    """The events, which were read and checked in doubles, with those arguments if they need it."""
    if not holds_mpmath(s, masses2, mu2):
        return events
    context = context_of(s, masses2, mu2)
    s, masses2, mu2 = (as_mpmath(x, context) for x in (s, masses2, mu2))
    given = {"s": s, "masses2": masses2, "mu2": mu2[..., None]}
    for name, array in given.items():
        if any(x and not float(x) for z in array.flat for x in (z.real, z.imag)):
            raise ValueError(f"{name} lies below the range of doubles: give it in smaller units")
    counts = events.squares[0].shape[1], events.parameters[0].shape[1], 1
    columns = [np.broadcast_to(x, (*events.shape, n)) for x, n in zip(given.values(), counts)]
    return replace(events, exact=np.concatenate(columns, -1).reshape(events.count, sum(counts)))
