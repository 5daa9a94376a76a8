"""Laurent series in eps, over arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .display import ORDERS, Displayed, series_cells


class Laurent(Displayed):
    """finite + pole1 / eps + pole2 / eps^2, in d = 4 - 2 eps.

    The three parts are complex and of one shape. A series adds, subtracts, scales and indexes like
    an array; a plain number added to it joins the finite part.

    >>> x = 2 * lt.Laurent([1, 2], 3) - 1
    >>> x[1]
    Laurent series
    finite  1/eps  1/eps^2
    3+0j    6+0j   0
    """

    __array_ufunc__ = None  # so that array * series is left to us

    def __init__(self, finite: ArrayLike, pole1: ArrayLike = 0, pole2: ArrayLike = 0) -> None:
        parts = [np.asarray(x, complex) for x in (finite, pole1, pole2)]
        if not parts[0].shape == parts[1].shape == parts[2].shape:
            parts = [x.copy() for x in np.broadcast_arrays(*parts)]
        self.finite: Any = parts[0][()]
        self.pole1: Any = parts[1][()]
        self.pole2: Any = parts[2][()]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of each part.

        >>> lt.B0([1, 2, 3], 1, 1).shape
        (3,)
        """
        return tuple(self.finite.shape)

    def _map(self, function: Callable[[Any], Any]) -> Laurent:
        return Laurent(function(self.finite), function(self.pole1), function(self.pole2))

    def sum(self, axis: int | tuple[int, ...] | None = None) -> Laurent:
        """The sum over the given axes, or all.

        >>> complex(lt.Laurent([1, 2], [3, 4]).sum().pole1)
        (7+0j)
        """
        return self._map(lambda x: x.sum(axis))

    def mean(self, axis: int | tuple[int, ...] | None = None) -> Laurent:
        """The mean over the given axes, or all.

        >>> complex(lt.Laurent([1, 2], [3, 4]).mean().finite)
        (1.5+0j)
        """
        return self._map(lambda x: x.mean(axis))

    def __getitem__(self, key: Any) -> Laurent:
        return self._map(lambda x: x[key])

    def __len__(self) -> int:
        return len(self.finite)

    def __iter__(self) -> Iterator[Laurent]:
        return (self[i] for i in range(len(self)))

    def __add__(self, other: Laurent | ArrayLike) -> Laurent:
        y = other if isinstance(other, Laurent) else Laurent(other)
        return Laurent(self.finite + y.finite, self.pole1 + y.pole1, self.pole2 + y.pole2)

    def __neg__(self) -> Laurent:
        return self._map(np.negative)

    def __sub__(self, other: Laurent | ArrayLike) -> Laurent:
        return -(-self + other)

    def __rsub__(self, other: ArrayLike) -> Laurent:
        return -self + other

    def __mul__(self, factor: ArrayLike) -> Laurent:
        return self._map(lambda x: x * _plain(factor))

    def __truediv__(self, divisor: ArrayLike) -> Laurent:
        return self._map(lambda x: x / _plain(divisor))

    __radd__ = __add__
    __rmul__ = __mul__

    def _title(self) -> str:
        return "Laurent series" + (f" of shape {self.shape}" if self.shape else "")

    def _table(self) -> tuple[str, Sequence[str], Iterable[Sequence[Any]]]:
        parts = self.finite, self.pole1, self.pole2
        if not self.shape:
            return self._title(), ORDERS, [series_cells(*parts)]
        rows = ([list(i), *series_cells(*(x[i] for x in parts))] for i in np.ndindex(self.shape))
        return self._title(), ("index", *ORDERS), rows


def _plain(factor: ArrayLike) -> Any:
    if isinstance(factor, Laurent):
        raise TypeError("a product of two series needs their terms of order eps, which are unknown")
    return np.asarray(factor, complex)


class Scalar(Laurent):
    """A scalar integral or a contraction: a `Laurent` that also has `error` and `backend`.

    `error` is each value's estimated error, relative to its largest order in eps.

    >>> C = lt.C0(1, 2, [3, 4], 5, 6, 7)
    >>> C[0].backend, bool(C[0].error < 1e-8)
    ('auto', True)
    """

    def __init__(self, series: Any, error: Any, backend: str | tuple[str, str]) -> None:
        super().__init__(*series)
        self.error: Any = np.asarray(error)[()]
        self.backend = backend

    def __getitem__(self, key: Any) -> Scalar:
        series = self.finite[key], self.pole1[key], self.pole2[key]
        return Scalar(series, self.error[key], self.backend)

    def _title(self) -> str:
        worst = np.max(self.error, initial=0)
        return f"{super()._title()}, error {worst:.0e}, backend {self.backend!r}"
