"""The library's warnings and errors."""

import sys
import warnings
from typing import Any

import numpy as np


class AccuracyWarning(RuntimeWarning):
    """Some results are singular (NaN), or less accurate than was asked.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", lt.AccuracyWarning)
    ...     bool(np.isnan(lt.DB0(4, 1, 1).finite))  # it diverges at threshold
    True
    """


class ShellWarning(RuntimeWarning):
    """A leg is so nearly on a shell that the result is in doubt. State it in `legs2`.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as seen:
    ...     warnings.simplefilter("always")
    ...     _ = lt.tensor([[1, 0, 0, 1 - 1e-9], [-1, 0, 0, -1 + 1e-9]], [0, 0], 0)
    >>> seen[0].category.__name__
    'ShellWarning'
    """


class AmbiguityWarning(RuntimeWarning):
    """A list of arrays fits both as events and as lines, legs or invariants. Give one array.

    >>> import warnings
    >>> m = np.array([1.0, 2, 3])
    >>> with warnings.catch_warnings(record=True) as seen:
    ...     warnings.simplefilter("always")
    ...     _ = lt.coefficients([0, 0, 5], [m, m, m], 0)
    >>> seen[0].category.__name__
    'AmbiguityWarning'
    """


class TooLargeError(MemoryError, ValueError):
    """The result would not fit in memory. `tensor_chunks` goes through the events in parts.

    >>> try:
    ...     lt.tensor(np.broadcast_to(lt.phase_space(100, [0] * 4), (10**12, 6, 4)), [0] * 6, 4)
    ... except lt.TooLargeError:
    ...     print("refused")
    refused
    """


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the first caller outside the library."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("looptensor._"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def at_event(flat_index: int, shape: tuple[int, ...]) -> str:
    """' at event 7', or nothing for a lone event."""
    if not shape:
        return ""
    index = tuple(int(i) for i in np.unravel_index(flat_index, shape))
    return f" at event {index[0] if len(index) == 1 else index}"
