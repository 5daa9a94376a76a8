"""Determinants without division, and the signed minors of appendix A."""

from collections.abc import Callable, Sequence
from itertools import combinations

from .arithmetic import Arithmetic, Number
from .indices import Index


class Minors:
    """The minors of a symmetric matrix, by Laplace's expansion. Each is computed once."""

    def __init__(self, entry: Callable[[int, int], Number], numbers: Arithmetic) -> None:
        self.entry = entry
        self.numbers = numbers
        self._known: dict[tuple[Index, Index], Number] = {((), ()): 1}

    def determinant(self, rows: Index, columns: Index) -> Number:
        """The determinant of the given rows and columns."""
        key = (rows, columns) if rows <= columns else (columns, rows)
        if key not in self._known:
            rows, columns = key
            terms = []
            for k, column in enumerate(columns):
                entry = self.entry(rows[0], column)
                rest = self.determinant(rows[1:], columns[:k] + columns[k + 1 :])
                terms.append((-entry if k % 2 else entry, rest))
            self._known[key] = self.numbers.dot(terms)
        return self._known[key]

    def signed(self, kept: Index, rows: Sequence[int], columns: Sequence[int]) -> Number:
        """The block `kept` without the given rows and columns, with the sign of (A.6)."""
        if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
            return 0
        swaps = sum(a > b for removed in (rows, columns) for a, b in combinations(removed, 2))
        swaps += sum(kept.index(i) for i in (*rows, *columns))
        value = self.determinant(
            tuple(i for i in kept if i not in rows), tuple(i for i in kept if i not in columns)
        )
        return -value if swaps % 2 else value

    def inverse(self, kept: Index) -> dict[int, dict[int, Number]]:
        """The inverse of the block `kept`, by Cramer's rule."""
        factor = self.numbers.one / self.determinant(kept, kept)
        inverse: dict[int, dict[int, Number]] = {i: {} for i in kept}
        for k, i in enumerate(kept):
            for j in kept[k:]:
                inverse[i][j] = self.numbers.times(factor, self.signed(kept, [i], [j]))
                inverse[j][i] = inverse[i][j]
        return inverse
