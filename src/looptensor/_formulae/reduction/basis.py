"""The basis in which tensors are written: Lorentz components, or the chords themselves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ..algebra.arithmetic import Number
from ..algebra.indices import Index

#: The independent entries of a symmetric tensor.
Entries: TypeAlias = dict[Index, Number]


@dataclass(frozen=True)
class Basis:
    """The chords q_j = -K_j of (1.2), and the diagonal of the metric.

    For coefficients the metric is a structure of its own: its diagonal here is zero, and a count
    of `metrics` says how often it stands beside the indices.
    """

    q: Sequence[Sequence[Number]]
    metric: Sequence[int]

    @classmethod
    def components(cls, chords: Sequence[Sequence[Number]]) -> "Basis":
        return cls([[-x for x in chord] for chord in chords], (1, -1, -1, -1))

    @classmethod
    def coefficients(cls, lines: int) -> "Basis":
        """Index i stands for K_(i+1)."""
        q = [[-int(i + 1 == j) for i in range(lines - 1)] for j in range(lines)]
        return cls(q, [0] * (lines - 1))

    @property
    def dimension(self) -> int:
        return len(self.metric)

    def g(self, mu: int, nu: int) -> int:
        return self.metric[mu] if mu == nu else 0

    def difference(self, j: int, a: int) -> list[Number]:
        """d_j = q_j - q_a"""
        return [x - y for x, y in zip(self.q[j], self.q[a])]
