"""Which entries of Y vanish, and the infrared poles that follow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from .arithmetic import Number
from .indices import Index, Lines, pairs


@dataclass(frozen=True)
class Pattern:
    """The pairs (i, j) with Y_ij = 0 and line i or j massless, in both orders; (i, i) included."""

    zeros: frozenset[tuple[int, int]] = frozenset()

    @classmethod
    def of(cls, invariants: Sequence[Number], masses2: Sequence[Number]) -> "Pattern":
        zeros = {(i, i) for i, m in enumerate(masses2) if m == 0}
        for (i, j), s in zip(pairs(len(masses2)), invariants):
            if (masses2[i] == 0 and s == masses2[j]) or (masses2[j] == 0 and s == masses2[i]):
                zeros |= {(i, j), (j, i)}
        return cls(frozenset(zeros))

    def massless(self, i: int) -> bool:
        return (i, i) in self.zeros

    def scaleless(self, lines: Lines) -> bool:
        return all((i, j) in self.zeros for i in lines for j in lines)

    def partners(self, i: int, lines: Lines) -> list[int]:
        """The lines that are on shell when the massless line i carries no momentum."""
        return [j for j in lines if j != i and (i, j) in self.zeros] if self.massless(i) else []

    def soft(self, lines: Lines) -> Iterator[tuple[int, int, int]]:
        """Each massless line with two partners."""
        for i in lines:
            for j, k in combinations(self.partners(i, lines), 2):
                yield i, j, k

    def collinear(self, lines: Lines) -> Iterator[tuple[int, int]]:
        """Each pair of massless lines joined by a light-like momentum."""
        return (pair for pair in combinations(lines, 2) if self.scaleless(pair))

    def poles(self, lines: Lines) -> int:
        """The highest power of 1/eps that infrared divergences can bring."""
        if len(lines) < 3:
            return 0
        soft = list(self.soft(lines))
        if any(self.massless(j) or self.massless(k) for _, j, k in soft):
            return 2
        return int(bool(soft) or any(self.collinear(lines)))

    def is_finite(self, lines: Lines, weights: Index, p: int) -> bool:
        """Whether Int F^p converges in the infrared, with these Feynman parameters as its weight.

        Near the face of a scaleless set, F is of order t if the parameters of the lines that are on
        shell with all of it are of order sqrt(t), and the others of order t.
        """
        massless = [i for i in lines if self.massless(i)]
        faces: list[Lines] = [(i,) for i in massless]
        for face in faces:
            others = [j for j in lines if j not in face]
            on_shell = [j for j in others if all((i, j) in self.zeros for i in face)]
            twice = 2 * p + sum((1 + weights.count(j)) * (2 - (j in on_shell)) for j in others)
            if twice <= 0:
                return False
            faces += [(*face, j) for j in on_shell if j > face[-1] and j in massless]
        return True
