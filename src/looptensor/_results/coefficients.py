"""The result of `coefficients`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, overload

from numpy.typing import NDArray

from .._evaluation.ultraviolet import uv_pole
from .._formulae.reduction.names import label_of, name_of, rank_of
from .._formulae.reduction.reduction import Label, labels
from .batch import Batch
from .laurent import Laurent


class Coefficients(Batch):
    """Tensor coefficients by name: an index j >= 1 stands for K_j, and "00" for the metric.

    `E["12"]` is a `Laurent`. Any other kind of index selects events.

    >>> B = lt.coefficients([[3], [5]], [1, 2], 2)
    >>> B["00"].shape, B[1]["00"].shape
    ((2,), ())
    """

    _CURE = 'take a coefficient, such as C["0"], and of that .finite'

    def keys(self) -> list[str]:
        """The names of the independent coefficients, by rank.

        >>> lt.coefficients([1, 2, 4], [1, 2, 3], 2).keys()
        ['0', '1', '2', '11', '12', '22', '00']
        """
        return [name_of(label) for label in self._job.entries.labels]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        """The number of keys."""
        return len(self._job.entries.labels)

    def _find(self, name: str) -> tuple[int, int]:
        """A coefficient's rank, and its place among those of that rank."""
        label = label_of(name, self.lines)
        r = rank_of(label)
        if r > self.rank:
            raise ValueError(f"{name!r} has rank {r}: ask coefficients() for more than {self.rank}")
        return r, labels(self.lines, r, True).index(label)

    @overload
    def __getitem__(self, key: str) -> Laurent: ...
    @overload
    def __getitem__(self, key: int | slice | tuple[Any, ...] | NDArray[Any]) -> Coefficients: ...
    def __getitem__(self, key: Any) -> Laurent | Coefficients:
        if not isinstance(key, str):
            return self.at[key]
        return self._entries(*self._find(key))

    def uv_pole(self, name: str) -> Any:
        """The ultraviolet part of `self[name].pole1`. Scaleless integrals have one too.

        >>> complex(lt.coefficients([0, 0, 1], [0, 0, 0], 2).uv_pole("00"))
        (0.25+0j)
        """
        r, place = self._find(name)
        return uv_pole(self._job, r)[..., place][()]

    def extra_dimensional(self, power: int, name: str = "0") -> Laurent:
        """The coefficient `name` with (k~^2)^power in the numerator too; see `Tensor`.

        >>> complex(lt.coefficients([1, 2, 4], [1, 2, 3], 0).extra_dimensional(1).finite)
        (-0.5+0j)
        """
        r, place = self._find(name)
        return self._extra_dimensional(power, r)._entries(0, place)

    def _name(self, label: Label) -> str:
        return name_of(label)
