"""What tensors and coefficients have in common: events, errors and methods."""

from collections.abc import Iterable, Sequence
from typing import Any, Generic, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._evaluation.job import Job, Output
from .._evaluation.rational import extra_dimensional
from .._evaluation.ultraviolet import uv_pole
from .._foreign import Reals
from .._formulae.reduction.reduction import Label
from .._kinematics.arguments import MAX_RANK, whole_number
from .deferred import BYTES_PER_EVENT, Deferred, Source
from .display import ORDERS, Displayed, series_cells
from .laurent import Laurent
from .parts import Errors, largest
from .refusals import Refusal

#: By the words of the rung; balls count as the most.
METHODS = np.array(["failed", "double", "double-double", "multiprecision", "multiprecision"])
Result = TypeVar("Result", bound="Batch")


class At(Generic[Result]):
    def __init__(self, result: Result) -> None:
        self._result = result

    def __getitem__(self, key: Any) -> Result:
        job, output = self._result._job, self._result._output
        index = np.arange(job.events.count).reshape(job.events.shape)[key]
        flat = np.reshape(index, -1)
        part = Output(output.series[:, flat], output.error[flat], output.words[flat])
        return type(self._result)(job._replace(events=job.events.take(flat, np.shape(index))), part)


class Batch(Displayed):
    _CURE: str  #: how to get a Laurent series

    def __init__(self, job: Job, output: Output) -> None:
        self._job, self._output = job, output

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the event axes.

        >>> lt.tensor(lt.phase_space(10, [0, 0], 7), [1] * 4, 2).shape
        (7,)
        """
        return self._job.events.shape

    @property
    def lines(self) -> int:
        """The number of lines in the loop.

        >>> lt.coefficients([1], [2, 3], 1).lines
        2
        """
        return self._job.request.lines

    @property
    def rank(self) -> int:
        """The highest rank that was computed.

        >>> lt.coefficients([1], [2, 3], 1).rank
        1
        """
        return self._job.rank

    @property
    def backend(self) -> str | tuple[str, str]:
        """The `backend` that was asked for. Rescued events use "builtin": see `method`.

        >>> lt.coefficients([1], [2, 3], 1).backend
        'auto'
        """
        return self._job.backend

    @property
    def error(self) -> Reals:
        """Shape (..., rank + 1): each rank's estimated error, relative to its largest entry.

        >>> lt.coefficients([1], [2, 3], 1).error < 1e-8
        array([ True,  True])
        """
        return self._output.error.reshape(*self.shape, self.rank + 1)

    @property
    def method(self) -> NDArray[np.str_]:
        """What served each event: "double", "double-double" or "multiprecision"; else "failed".

        >>> lt.coefficients([[-9, 2, 8], [1, 1, 4.0001]], [5, 6, 7], 2).method.tolist()
        ['double', 'double-double']
        """
        failed = np.isinf(self._output.error).any(axis=1)
        return METHODS[np.where(failed, 0, self._output.words).reshape(self.shape)]

    @property
    def at(self: Result) -> At[Result]:
        """`result.at[key]` is the result for some events, indexed like an array.

        >>> T = lt.tensor(lt.phase_space(10, [0, 0], 7), [1] * 4, 2)
        >>> T.at[3].shape, T.at[2:].shape
        ((), (5,))
        """
        return At(self)

    def _uv_source(self, r: int) -> Source:
        """For all entries of a rank. Powers and derivatives only help a loop to converge, and
        k~^2 turns the pole into a finite part."""
        if 4 + r < 2 * self.lines or self._job.request.shift:
            return 0
        job = self._job
        return Deferred(lambda: uv_pole(job, r), own_bytes=BYTES_PER_EVENT * job.events.count)

    def _entries(self, r: int, place: int | None = None) -> Laurent:
        """Those of a rank, or one of them.

        Each may have the relative error of the rank, on the largest entry of its own dimension.
        """
        (series, error, _), entries, shape = self._output, self._job.entries, self.shape
        first, last = entries.starts[r : r + 2]
        rank = series[..., first:last].reshape(3, *shape, last - first)

        def errors() -> Errors:
            dimensions = np.array(entries.dimensions[first:last])
            sizes, relative = largest(list(rank)), error[:, r].reshape(*shape, 1)
            alike = sizes if place is None else sizes[..., dimensions == dimensions[place]]
            with np.errstate(invalid="ignore", over="ignore"):
                return Errors(*(relative * x.max(axis=-1, keepdims=True) for x in (alike, sizes)))

        found = Laurent._of(list(rank), errors, self._uv_source(r))
        return found if place is None else found[..., place]

    def _is_no_array(self, *_: object, **__: object) -> NoReturn:
        raise Refusal(f"a {type(self).__name__} holds several ranks, and is no array: {self._CURE}")

    __array_ufunc__ = __abs__ = __complex__ = __float__ = __neg__ = _is_no_array
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = _is_no_array

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if dtype != np.dtype(object):
            self._is_no_array()
        item = np.empty((), object)
        item[()] = self
        return item

    def __array_function__(self, function: Any, *_: object) -> Any:
        return self.shape if function is np.shape else self._is_no_array()

    def __getattr__(self, name: str) -> NoReturn:
        cure = f": {self._CURE}" if name[0] != "_" and hasattr(Laurent(0), name) else ""
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}{cure}")

    def __format__(self, spec: str) -> str:
        return self._is_no_array() if spec else str(self)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        """Whether both have the same entries, with the same values."""
        if not isinstance(other, Batch):
            return NotImplemented
        same = (self.shape, self._job.entries.labels) == (other.shape, other._job.entries.labels)
        return self is other or (same and np.array_equal(self._output.series, other._output.series))

    __hash__ = object.__hash__

    def _extra_dimensional(self, power: int, r: int) -> "Batch":
        """Its only rank is r, with (k~^2)^power in the numerator."""
        l = whole_number(
            power, "power", 1, (MAX_RANK - r) // 2, f", so that 2 power + r <= {MAX_RANK}"
        )
        return Batch(*extra_dimensional(self._job, l, r))

    def _name(self, label: Label) -> str:
        raise NotImplementedError

    def _table(self) -> tuple[str, Sequence[str], Iterable[Sequence[Any]]]:
        (series, error, _), entries = self._output, self._job.entries
        methods = zip(*np.unique(self.method, return_counts=True))
        title = (
            f"{type(self).__name__} of {self.lines} lines to rank {self.rank}, "
            f"backend {self.backend!r}, error {error.max(initial=0):.0e}, "
        )
        if not self.shape:
            rows = zip(map(self._name, entries.labels), series[:, 0].T)
            cells = ([name, *series_cells(*x)] for name, x in rows)
            return title + f"method {self.method}", ("entry", *ORDERS), cells
        title += f"events {self.shape}: " + ", ".join(f"{n} {name}" for name, n in methods)
        sizes = np.diff(entries.starts).tolist() if len(error) else []
        summary = (
            [r, size, f"{np.median(error[:, r]):.0e}", f"{error[:, r].max():.0e}"]
            for r, size in enumerate(sizes)
        )
        return title, ("rank", "entries", "median error", "largest error"), summary
