"""The arguments of the entry points, checked for their shapes and gathered into `Events`."""

from functools import partial
from math import isnan, isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arguments import MAX_LINES, common_shape, four_vectors, numbers, per_event
from .events import DOUBLE_ROUNDING, SINGLE_ROUNDING, Events
from .lists import read_lists
from .mistakes import warn_of_energy_last

#: How many trailing axes of each argument belong to one event.
ROW_AXES = {"momenta": 2, "legs2": 1, "invariants": 1, "masses2": 1, "mu2": 0}


class Arguments(NamedTuple):
    """Arrays whose shapes fit, not yet copied: they may be larger than memory."""

    shape: tuple[int, ...]
    lines: int
    arrays: dict[str, NDArray[Any]]

    def part(self, events: slice) -> dict[str, NDArray[Any]]:
        """The arguments for a slice of the first event axis."""
        return {
            name: np.broadcast_to(x, self.shape + x.shape[x.ndim - ROW_AXES[name] :])[events]
            if x.ndim > ROW_AXES[name]
            else x
            for name, x in self.arrays.items()
        }

    def events(self) -> Events:
        """Copies, since results keep them."""
        rows: dict[str, Any] = {
            name: per_event(x, self.shape, ROW_AXES[name], copy=True)
            for name, x in self.arrays.items()
        }
        masses2 = (rows["masses2"],)
        if "invariants" in rows:
            return Events(self.shape, rows["mu2"], None, (rows["invariants"],), masses2)
        legs2 = rows["legs2"] if "legs2" in rows else np.full((1, self.lines), np.nan)
        is_single = self.arrays["momenta"].dtype.type is np.float32  # in either byte order
        rounding = SINGLE_ROUNDING if is_single else DOUBLE_ROUNDING
        return Events(self.shape, rows["mu2"], rows["momenta"], (legs2,), masses2, rounding)


def _gather(lines: int, arrays: dict[str, NDArray[Any]]) -> Arguments:
    shapes = {k: x.shape[: x.ndim - ROW_AXES[k]] for k, x in arrays.items() if x.ndim > ROW_AXES[k]}
    return Arguments(common_shape(shapes) if shapes else (), lines, arrays)


def one_each(array: NDArray[Any], name: str, count: int, what: str) -> NDArray[Any]:
    """A single number stands for all."""
    if not array.ndim:
        return np.full(count, array)
    if array.shape[-1:] != (count,):
        raise ValueError(f"{name} has shape {array.shape}: its last axis must hold {count}, {what}")
    return array


def with_momenta(momenta: object, masses2: object, legs2: object, mu2: object) -> Arguments:
    """`masses2=...` stands for zeros."""
    check = partial(_of_loop, mu2=mu2)
    given = check(*read_lists(check, momenta=momenta, masses2=masses2, legs2=legs2))
    if legs2 is None or all(map(isnan, given.arrays["legs2"].flat[: given.lines].tolist())):
        warn_of_energy_last(given.arrays["momenta"], given.arrays["masses2"])
    return given


def _of_loop(momenta: object, masses2: object, legs2: object, mu2: object) -> Arguments:
    p = four_vectors(momenta, "momenta")
    if p.ndim < 2 or not 1 <= p.shape[-2] <= MAX_LINES:
        raise ValueError(
            f"momenta has shape {p.shape}: give (..., N, 4), one momentum for each of "
            f"N = 1 to {MAX_LINES} lines"
        )
    n = p.shape[-2]
    m = np.zeros(n) if masses2 is ... else numbers(masses2, "masses2", complex_allowed=True)
    arrays = {
        "momenta": p,
        "masses2": one_each(m, "masses2", n, "one for each line, as many as there are momenta"),
        "mu2": numbers(mu2, "mu2"),
    }
    if legs2 is not None:
        arrays["legs2"] = one_each(numbers(legs2, "legs2"), "legs2", n, "one for each momentum")
    return _gather(n, arrays)


def lines_with(invariants: NDArray[Any]) -> int:
    return (1 + isqrt(1 + 8 * invariants.shape[-1])) // 2


def with_invariants(s: object, masses2: object, mu2: object, most_lines: int) -> Arguments:
    m = numbers(masses2, "masses2", complex_allowed=True)
    given = numbers(s, "s, the invariants,", complex_allowed=True)
    if not m.ndim:
        m = np.full(lines_with(np.atleast_1d(given)), m)
    if not 1 <= m.shape[-1] <= most_lines:
        raise ValueError(
            f"masses2 has shape {m.shape}: give (..., N) for N = 1 to {most_lines} lines; "
            "for more lines use tensor()"
        )
    n = m.shape[-1]
    if n != 2:
        given = numbers(given, "s, the invariants,")
    what = f"the invariants of {n} lines, as from invariants()"
    invariants = one_each(np.atleast_1d(given), "s", n * (n - 1) // 2, what)
    return _gather(n, {"invariants": invariants, "masses2": m, "mu2": numbers(mu2, "mu2")})
