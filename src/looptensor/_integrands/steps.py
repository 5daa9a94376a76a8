"""An integrand as plain data, without the values of its numbers. It is the key to its programs."""

from typing import Any, NamedTuple, TypeAlias

from .._formulae.algebra.legs import Sum
from .nodes import Node, Operation

#: A line has its chord, whose least factor is 0, and its squared mass.
Denominators: TypeAlias = tuple[tuple[Sum, Node], ...]

LORENTZ, DIRAC, HELICITY = "Lorentz", "Dirac", "helicity"


class Axis(NamedTuple):
    kind: str
    name: str | int  #: the letter of a node's own axis, or the number of a label
    size: int = 4


class Step(NamedTuple):
    """A node, whose operands are earlier steps. Its numbers have become parameters or constants."""

    operation: Operation
    axes: str = ""
    operands: tuple[int, ...] = ()
    data: Any = None
    free: tuple[Axis, ...] = ()
    degree: int = 0


class Term(NamedTuple):
    lines: tuple[tuple[Sum, int], ...]  #: the chord of each, and which of the masses it has
    numerator: int


class Scheme(NamedTuple):
    has_eps: bool = True  #: whether indices and Dirac matrices have 4 - 2 eps dimensions, or 4
    gamma5_anticommutes: bool = False


DEFAULT_SCHEME = Scheme()
#: These can be complex even if their operands are real.
_COMPLEX = Operation.SQRT, Operation.POLARISATION, Operation.SPINOR


class Description(NamedTuple):
    legs: int
    parameters: tuple[bool, ...]  #: whether each is complex
    steps: tuple[Step, ...]
    masses2: tuple[int, ...]  #: the step of each: those of the loops, then the others of `Masses`
    spinors: tuple[tuple[int, int], ...]  #: each leg that has a massive one, and which mass
    outputs: tuple[tuple[Term, ...], ...]
    scheme: Scheme


def real_steps(description: Description) -> list[bool]:
    """For each step, whether its contractions with others like it are real. That holds for Dirac
    matrices too, whose traces are sums of metrics."""
    found: list[bool] = []
    for step in description.steps:
        if step.operation is Operation.PARAMETER:
            found.append(not description.parameters[step.data])
        elif step.operation is Operation.INVARIANT:
            found.append(step.data not in ("i", "gamma5"))
        else:
            found.append(step.operation not in _COMPLEX and all(found[j] for j in step.operands))
    return found


def least_form(legs: Sum) -> Sum:
    """The same momentum, with 0 as its least factor."""
    least = min(legs)
    return tuple(x - least for x in legs) if least else legs
