"""The rescue: the same programs with more digits, for as long as an event needs them."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._foreign import Integers
from .._kinematics.layout import Kind, decode
from .._planning.rungs import Rung


def by_kind(
    lines: int, codes: NDArray[Any], uniform: bool
) -> Iterator[tuple[Kind, Integers | None]]:
    """The events of each kind, with their indices unless they are all."""
    if uniform:
        yield decode(lines, tuple(codes[0].tolist())), None
        return
    order = np.lexsort(codes.T)
    changes = np.flatnonzero((codes[order[1:]] != codes[order[:-1]]).any(axis=1))
    for members in np.split(order, changes + 1):
        yield decode(lines, tuple(codes[members[0]].tolist())), members


def climb(
    rungs: Iterable[Rung],
    index: Integers,
    missing: Callable[[Integers], Integers],
    redo: Callable[[Rung, Integers], object],
) -> Integers:
    """Redo those of the events that miss their tolerance on each rung in turn; return the rest."""
    index = missing(index)
    for rung in rungs:
        if not len(index):
            break
        redo(rung, index)
        index = missing(index)
    return index
