"""Index bookkeeping for symmetric tensors and for invariants."""

from functools import cache
from itertools import combinations_with_replacement
from typing import TypeAlias

#: The increasing indices of one independent entry of a symmetric tensor.
Index: TypeAlias = tuple[int, ...]
#: The increasing numbers of the lines of an integral.
Lines: TypeAlias = tuple[int, ...]


@cache
def packed(dimension: int, rank: int) -> tuple[Index, ...]:
    """The independent entries of a symmetric tensor, in the order in which they are stored."""
    return tuple(combinations_with_replacement(range(dimension), rank))


def without(items: tuple[int, ...], item: int) -> tuple[int, ...]:
    place = items.index(item)
    return items[:place] + items[place + 1 :]


def with_one_more(index: Index, item: int) -> Index:
    return tuple(sorted((*index, item)))


@cache
def removals(index: Index) -> tuple[tuple[int, int, Index], ...]:
    """(value, how often it occurs, the rest) for each distinct value in `index`."""
    return tuple((i, index.count(i), without(index, i)) for i in sorted(set(index)))


@cache
def peeled(index: Index) -> tuple[int, Index]:
    """The value that a recursion takes from a symmetric tensor's index, and the rest.

    Any would do. This one leaves rests whose values come in pairs, so that many entries share a
    rest, and about half of a sub-integral's entries are never needed.
    """
    unpaired = [i for i in index if index.count(i) % 2]
    mu = min(unpaired, key=index.count) if unpaired else index[-1]
    return mu, without(index, mu)


@cache
def pairs(lines: int) -> tuple[tuple[int, int], ...]:
    """The two lines that each invariant joins, in the order of LoopTools and COLLIER."""
    count = lines * (lines - 1) // 2
    return tuple((k % lines, (k + k // lines + 1) % lines) for k in range(count))


@cache
def pair_places(lines: int) -> dict[tuple[int, int], int]:
    """The place of each invariant, by its two lines in either order."""
    return {pair: k for k, (i, j) in enumerate(pairs(lines)) for pair in ((i, j), (j, i))}
