"""The graph of a numerator, as the user wrote it. Building it computes nothing."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, IntFlag, unique
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from .._formulae.algebra.legs import Sum
from .labels import HelicityColumn, Label, LorentzIndex


@unique
class Operation(Enum):
    """Each with the meaning of its `data`, if it has any."""

    CONSTANT = "a fraction"
    INVARIANT = "the name of a tensor or symbol that is always the same"
    TABLE = "the fraction for each combination of helicities"
    NUMBERS = "an array of scalars or vectors"
    PARAMETER = "the place of a scalar or vector among the parameters"
    MOMENTUM = "the factor of k, and a sum of legs"
    SQUARE = "a sum of legs"
    MASS = "the node of the squared mass of a line outside the loop"
    POLARISATION = "the helicities; the operand is the momentum"
    SPINOR = "its name and the helicities; the operands are the momentum and the mass"
    SUM = "of operands with the same axes and indices"
    PRODUCT = "the axes of each operand; an axis or label that the result lacks is summed"
    RECIPROCAL = "of a scalar without k"
    SQRT = "the principal root of a scalar without k"
    NEAREST_ROOT = "the root of the second operand that is near the first"
    CONJUGATE = "of a tensor without Dirac axes"
    WITH_CONJUGATE = "the sum of such a tensor and its conjugate"

    __hash__ = object.__hash__  # quicker than that of the name


class Holds(IntFlag):
    """What a node depends on, beyond plain numbers."""

    PARAMETERS = 1
    MOMENTA = 2
    DIMENSION = 4  #: through eps or an index


#: A node's own axes have a letter each. These are Lorentz indices; a, b and c are Dirac's.
LORENTZ_AXES = "mnrs"

_serials = count()
_NONE = frozenset[LorentzIndex]()


class Node:
    """Equal nodes are one object, for as long as any expression holds it: make them by `node`."""

    __slots__ = (
        "__weakref__",
        "axes",
        "data",
        "degree",
        "free",
        "holds",
        "operands",
        "operation",
        "serial",
        "summed",
    )

    operation: Operation
    axes: str
    operands: tuple["Node", ...]
    data: Any
    free: tuple[Label, ...]
    summed: frozenset[LorentzIndex]  #: the indices that stand twice in it
    degree: int  #: in k
    holds: int  #: of `Holds`
    serial: int  #: it orders the nodes

    @property
    def is_coupling(self) -> bool:
        """A scalar without k, indices or helicities."""
        return not (self.axes or self.degree or self.free)


_nodes: "WeakValueDictionary[Any, Node]" = WeakValueDictionary()


def node(
    operation: Operation,
    axes: str = "",
    operands: tuple[Node, ...] = (),
    data: Any = None,
    free: tuple[Label, ...] = (),
    holds: int = 0,
) -> Node:
    key = operation, axes, operands, data, free
    if (new := _nodes.get(key)) is None:
        new = Node()
        new.operation, new.axes, new.operands, new.data, new.free = key
        new.serial, new.holds, new.summed = next(_serials), int(holds), _NONE
        degrees = [x.degree for x in operands]
        new.degree = max(degrees) if operation is Operation.SUM else sum(degrees)
        for x in operands:
            new.holds |= x.holds
        if operation is Operation.MOMENTUM:
            new.degree = int(data[0] != 0)
        elif operation in (Operation.SUM, Operation.PRODUCT) and new.holds & Holds.DIMENSION.value:
            inner = {
                y for x in operands for y in x.free if type(y) is LorentzIndex and y not in free
            }
            new.summed = _NONE.union(inner, *(x.summed for x in operands))
        _nodes[key] = new
    return new


def all_below(roots: Iterable[Node]) -> Iterator[Node]:
    """Each node that they hold, once."""
    seen, stack = set[Node](), [*roots]
    while stack:
        if (x := stack.pop()) not in seen:
            seen.add(x)
            stack += x.operands
            yield x


def constant(x: Any) -> Node:
    return node(Operation.CONSTANT, data=x)


ONE = constant(1)
IMAGINARY_UNIT = node(Operation.INVARIANT, data="i")
EPS = node(Operation.INVARIANT, data="eps", holds=Holds.DIMENSION)
UNIT, GAMMA5 = (node(Operation.INVARIANT, "ab", data=x) for x in ("unit", "gamma5"))
GAMMA = node(Operation.INVARIANT, "mab", data="gamma")
LEVI_CIVITA = node(Operation.INVARIANT, LORENTZ_AXES, data="levi_civita")


def plain(array: NDArray[Any], axes: str = "") -> Node:
    is_real = array.dtype.kind != "c" or not array.imag.any()
    array = array.real.astype(float) if is_real else array.astype(complex)
    return node(Operation.NUMBERS, axes, data=(array.dtype.char, array.shape, array.tobytes()))


def array_of(numbers: Node) -> NDArray[Any]:
    dtype, shape, content = numbers.data
    return np.frombuffer(content, dtype).reshape(shape)


def parameter(place: int) -> Node:
    return node(Operation.PARAMETER, data=place, holds=Holds.PARAMETERS)


def momentum(k: Any, legs: Sum) -> Node:
    return node(Operation.MOMENTUM, "m", data=(k, legs), holds=Holds.MOMENTA)


def along(index: LorentzIndex) -> Node:
    """The vector whose product with any other is that one's component."""
    return node(Operation.INVARIANT, "m", data="metric", free=(index,), holds=Holds.DIMENSION)


def table(
    columns: Sequence[HelicityColumn], entries: Iterable[tuple[tuple[int, ...], int]]
) -> Node:
    return node(Operation.TABLE, data=tuple(entries), free=tuple(columns))


def function(operation: Operation, x: Node) -> Node:
    return node(operation, x.axes, (x,), free=x.free)


def _indices(x: Node) -> set[LorentzIndex]:
    return {label for label in x.free if isinstance(label, LorentzIndex)}


def total(*nodes: Node) -> Node:
    for other in nodes[1:]:
        check_same_indices(nodes[0], other)
    terms = tuple(y for x in nodes for y in (x.operands if x.operation is Operation.SUM else (x,)))
    free = tuple(dict.fromkeys(label for x in nodes for label in x.free))
    return node(Operation.SUM, terms[0].axes, terms, free=free) if len(terms) > 1 else terms[0]


def check_same_indices(a: Node, b: Node) -> None:
    if a.free != b.free and (unpaired := _indices(a) ^ _indices(b)):
        raise ValueError(
            f"{min(map(repr, unpaired))} is free in one term of a sum and not in another: give "
            "each term the same free indices"
        )


def product(
    wiring: tuple[str, ...], axes: str, *factors: Node, summing: Sequence[Label] = ()
) -> Node:
    """Like NumPy's einsum. It also sums each index that stands twice, and these helicities."""
    labels = [label for x in factors for label in x.free]
    free = tuple(
        x
        for x in dict.fromkeys(labels)
        if (labels.count(x) == 1 if type(x) is LorentzIndex else x not in summing)
    )
    for x in labels:
        if type(x) is LorentzIndex and (labels.count(x) > 2 or any(x in y.summed for y in factors)):
            raise ValueError(
                f"{x!r} stands three times in a product: take a new one from lt.indices for each "
                "pair"
            )
    return node(Operation.PRODUCT, axes, factors, wiring, free)


def _is_scaled(x: Node) -> bool:
    """Whether it is a product with a scalar, in which nothing is summed."""
    if x.operation is not Operation.PRODUCT or x.data != ("", x.axes):
        return False
    return all(label in x.free for operand in x.operands for label in operand.free)


def coupling_and_rest(x: Node) -> tuple[Node, ...]:
    """The two operands of a multiple; else none."""
    return x.operands if _is_scaled(x) and x.operands[0].is_coupling else ()


def scaled(scalar: Node, x: Node) -> Node:
    """Couplings are gathered in front, so that a long product of them is not nested around k."""
    if x is ONE or (x.is_coupling and not scalar.is_coupling):
        scalar, x = x, scalar
    if scalar is ONE:
        return x
    if scalar.is_coupling and x.degree and coupling_and_rest(x):
        scalar, x = scaled(scalar, x.operands[0]), x.operands[1]
    return product(("", x.axes), x.axes, scalar, x)


def chain(a: Node, b: Node) -> Node:
    """Of Dirac matrices or spinors. A row has the axis b, and a column the axis a."""
    return product((a.axes[:-1] + "c", "c" + b.axes[1:]), a.axes[:-1] + b.axes[1:], a, b)


TRACE = ("ab", "ba")


def trace(matrix: Node) -> Node:
    """Term by term, since a trace needs only the diagonal of its last product."""
    if matrix.operation is Operation.SUM:
        return total(*map(trace, matrix.operands))
    return product(TRACE, "", matrix, UNIT)


def _diagrams(x: Node) -> list[Node]:
    """The terms of a scalar with k, each with the factors that it shares with the others."""
    if x.degree and x.operation is Operation.SUM:
        return [y for term in x.operands for y in _diagrams(term)]
    if x.degree and _is_scaled(x):
        factor, rest = sorted(x.operands, key=lambda y: y.degree)
        if not (factor.degree or _indices(rest)) and len(terms := _diagrams(rest)) > 1:
            return [scaled(factor, y) for y in terms]
    return [x]


def helicity_sum(x: Node, weights: Node, is_uniform: bool) -> Node:
    """With the weights of a table. Diagram by diagram, so that each helicity can be summed as soon
    as its leg is attached. If every combination has the weight 1, the table would only tie the
    helicities together; it is left out wherever the diagram has them all."""

    def summed(term: Node) -> Node:
        factor = ONE if is_uniform and set(weights.free) <= set(term.free) else weights
        return product(("", x.axes), x.axes, factor, term, summing=weights.free)

    return total(*map(summed, [x] if x.axes else _diagrams(x)))
