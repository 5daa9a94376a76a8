"""The result of `tensor`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._evaluation.memory import check_fits
from .._evaluation.ultraviolet import uv_pole
from .._foreign import Complexes
from .._formulae.algebra.indices import packed
from .._formulae.reduction.reduction import Label
from .._kinematics.arguments import (
    MAX_RANK,
    common_shape,
    doubles,
    four_vectors,
    numbers,
    whole_number,
)
from .batch import Batch
from .deferred import deferred
from .laurent import Laurent
from .parts import Errors
from .polynomial import times_linear, unpacking
from .scalar import Scalar


def _contracted(components: NDArray[Any], coefficients: NDArray[Any]) -> Any:
    return np.einsum("...i,...i->...", components, coefficients)


class Tensor(Batch):
    """The tensor integrals of every rank up to `rank`, with upper, four-dimensional indices.

    `T[r]` is the full symmetric tensor of rank r, a `Laurent` of shape (..., 4, .., 4). A slice or
    a mask in its place selects events, as `T.at[...]` does for any index.

    >>> T = lt.tensor(lt.phase_space(1000, [0] * 4, 5), [0] * 6, 3)
    >>> T[2].shape, T[1:3].shape
    ((5, 4, 4), (2,))
    """

    _CURE = "take T[r], T.packed(r) or T.contract(..), and of that .finite"

    def _check_rank(self, r: object, name: str = "r") -> int:
        return whole_number(r, name, 0, self.rank, ", or ask tensor() for a higher rank")

    def packed(self, r: int) -> Laurent:
        """The independent components of rank r, in the order of
        `itertools.combinations_with_replacement(range(4), r)`.

        >>> lt.tensor(lt.phase_space(1000, [0] * 4, 5), [0] * 6, 3).packed(2).shape
        (5, 10)
        """
        return self._entries(self._check_rank(r))

    @overload
    def __getitem__(self, key: int) -> Laurent: ...
    @overload
    def __getitem__(self, key: slice | tuple[Any, ...] | list[Any] | NDArray[Any]) -> Tensor: ...
    def __getitem__(self, key: Any) -> Laurent | Tensor:
        if np.isscalar(key):
            r = self._check_rank(key)
            check_fits(self._job.events.count, 4**r, "use packed() or contract()")
            return self.packed(r)[..., unpacking(r)]
        return self.at[key]

    __iter__ = None  # an integer is a rank, so iterating would be misread as running over events

    def __len__(self) -> int:
        raise TypeError("a Tensor has no len(), since T[r] is a rank: its events have T.shape")

    def _integrate(self, polynomial: dict[int, NDArray[Any]]) -> Scalar:
        """From the packed coefficients of each degree. Each component may have its rank's error."""
        shapes = {f"degree {r} of the numerator": x.shape[:-1] for r, x in polynomial.items()}
        shape = common_shape({"the tensor": self.shape} | shapes)
        series, error = np.zeros((3, *shape), complex), np.zeros(shape)
        ranks = [self.packed(r) for r in polynomial]
        for T, x in zip(ranks, polynomial.values()):
            series += [_contracted(part, x) + np.zeros(shape) for part in T._parts]
            with np.errstate(invalid="ignore"):
                error += T._inherited().of_all[..., 0] * abs(x).sum(axis=-1)
        divergent = {T: x for T, x in zip(ranks, polynomial.values()) if T._uv_source}
        uv_pole = deferred(
            lambda *x: sum(map(_contracted, x[:-1], x[-1])), [*divergent], [*divergent.values()]
        )
        return Scalar._from(Laurent._of(list(series), Errors(error, error), uv_pole), self.backend)

    def _vectors(self, vectors: Sequence[object]) -> list[NDArray[Any]]:
        self._check_rank(len(vectors), "the number of vectors")
        found = {
            f"vector {k}": four_vectors(v, f"vector {k}", complex_allowed=True)
            for k, v in enumerate(vectors, 1)
        }
        common_shape({"the tensor": self.shape} | {name: v.shape[:-1] for name, v in found.items()})
        return list(found.values())

    def contract(self, *vectors: ArrayLike) -> Scalar:
        """The integral with the numerator (k.v_1)..(k.v_r), for vectors of shape (..., 4).

        Its `error` is relative to itself, so it is large where the components cancel.

        >>> T = lt.tensor([[3, 0, 0, 0], [-3, 0, 0, 0]], [1, 1], 2)
        >>> float(T.contract([3, 0, 0, 0]).pole1.real)  # p^2 B_1
        -4.5
        """
        polynomial = np.ones(1)
        for r, v in enumerate(self._vectors(vectors)):
            polynomial = times_linear(polynomial, r, v)
        return self._integrate({len(vectors): polynomial})

    def contract_factors(self, *factors: tuple[ArrayLike, ArrayLike]) -> Scalar:
        """The integral with the numerator (a_1.k + b_1)..(a_r.k + b_r), from the pairs (a, b).

        >>> T = lt.tensor([[3, 0, 0, 0], [-3, 0, 0, 0]], [1, 1], 2)
        >>> float(T.contract_factors(([6, 0, 0, 0], 9)).pole1.real)  # 2 p.k + p^2 = c_1 - c_0
        0.0
        """
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in factors):
            raise ValueError("each factor must be a pair (a, b), which stands for a.k + b")
        degrees = [np.ones(1)]
        for a, (_, constant) in zip(self._vectors([a for a, _ in factors]), factors):
            b = numbers(constant, "b", complex_allowed=True)
            common_shape({"the tensor": self.shape, "a": a.shape[:-1], "b": b.shape})
            raised = [times_linear(x, r, a) for r, x in enumerate(degrees)]
            kept = [x * b[..., None] for x in degrees]
            degrees = [kept[0], *(x + y for x, y in zip(kept[1:], raised)), raised[-1]]
        return self._integrate(dict(enumerate(degrees)))

    def contract_polynomial(self, coefficients: Sequence[ArrayLike]) -> Scalar:
        """The integral of any polynomial in k.

        `coefficients[r]` has the shape and order of `packed(r)`. Each entry multiplies one
        monomial k^mu k^nu .. of upper components, with no factor for its permutations.

        >>> T = lt.tensor([[3, 0, 0, 0], [-3, 0, 0, 0]], [1, 1], 2)
        >>> float(T.contract_polynomial([[9], [6, 0, 0, 0]]).pole1.real)  # 9 + 6 k^0
        0.0
        """
        if not (isinstance(coefficients, Sequence) or getattr(coefficients, "ndim", 0)):
            raise ValueError("coefficients must be a list, with an array for each degree")
        self._check_rank(len(coefficients) - 1, "len(coefficients) - 1")
        degrees = {}
        for r, given in enumerate(coefficients):
            x = degrees[r] = np.atleast_1d(doubles(given, f"coefficients[{r}]"))
            if x.shape[-1] != len(packed(4, r)):
                raise ValueError(
                    f"coefficients[{r}] has shape {x.shape}: its last axis must hold "
                    f"{len(packed(4, r))}, like packed({r})"
                )
        return self._integrate(degrees)

    def uv_pole(self, r: int) -> Complexes:
        """The ultraviolet part of `packed(r).pole1`. Scaleless integrals have one too.

        >>> T = lt.tensor([[1, 0, 0, 1], [-1, 0, 0, -1]], [0, 0], 0)
        >>> T.packed(0).pole1, T.uv_pole(0)
        (array([0.+0.j]), array([1.+0.j]))
        """
        return uv_pole(self._job, self._check_rank(r))

    def extra_dimensional(self, power: int, r: int = 0) -> Laurent:
        """Like `packed(r)`, with (k~^2)^power in the numerator too.

        It is a rational term, unless repeated massless lines leave an infrared divergence in
        2 power more dimensions. Then it can have a logarithm and a pole.

        k~ is the (d - 4)-dimensional part of the loop momentum: k^2 = g_{mu nu} k^mu k^nu + k~^2.

        >>> box = lt.tensor(lt.phase_space(10, [0, 0]), [1] * 4, 0)
        >>> round(float(box.extra_dimensional(2).finite[0].real), 12)
        -0.166666666667
        """
        return self._extra_dimensional(power, whole_number(r, "r", 0, MAX_RANK - 2))._entries(0)

    def _name(self, label: Label) -> str:
        return "T^" + "".join(map(str, label.indices)) if label.indices else "T"
