"""Calling the user's function with symbols, and checking what it returns."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import nodes
from .expressions import Expression, Type, as_type
from .factors import new_factors
from .formula import Formula, formula_of
from .labels import LorentzIndex
from .reading import Reader, masses_of
from .shells import Shells
from .steps import Scheme

_CURES = {
    Type.VECTOR: "a vector: contract it with lt.dot",
    Type.MATRIX: "an open Dirac chain: close it with lt.trace, or with a spinor at each end",
    Type.COLUMN: "an open Dirac chain: begin it with lt.ubar or lt.vbar",
    Type.ROW: "an open Dirac chain: end it with lt.u or lt.v",
}


class Written(NamedTuple):
    """An integrand, with the values of its plain numbers."""

    formula: Formula
    axes: tuple[int, ...]  #: the shape of the lists that it returns
    arrays: list[NDArray[Any]]  #: one for each parameter behind the named ones
    shapes: dict[str, tuple[int, ...]]  #: of the events, as each of the user's arrays has them
    rounded: list[int]  #: the places of the parameters whose rounding may spoil a cancellation
    shells: Shells


def read_scheme(scheme: Any, gamma5: Any) -> Scheme:
    if scheme not in ("HV", "FDH"):
        raise ValueError(f'scheme={scheme!r} is not possible: give "HV" or "FDH"')
    if gamma5 not in ("HV", "anticommuting"):
        raise ValueError(f'gamma5={gamma5!r} is not possible: give "HV" or "anticommuting"')
    return Scheme(scheme == "HV", gamma5 == "anticommuting")


def flattened(found: Any) -> tuple[tuple[int, ...], list[Expression]]:
    """The shape of what an integrand returned, and its scalars."""
    if isinstance(found, np.ndarray) and found.dtype == object:
        found = found.tolist()
    if isinstance(found, list | tuple):
        parts = [flattened(x) for x in found]
        if len(shapes := {shape for shape, _ in parts}) > 1:
            raise ValueError("the integrand returns lists of unequal length: make them equal")
        return (len(parts), *(shapes.pop() if parts else ())), [x for _, y in parts for x in y]
    if found is None:
        raise ValueError("the integrand returns None: return its value")
    if isinstance(found, Expression) and found.type in _CURES:
        raise ValueError(f"the integrand returns {_CURES[found.type]}")
    scalar = as_type(found, Type.SCALAR, "the value of the integrand")
    for label in (label for node in scalar.terms.values() for label in node.free):
        if isinstance(label, LorentzIndex):
            raise ValueError(f"{label!r} is free in the value of the integrand: contract it")
        raise ValueError("a helicity of lt.helicity_sum is used outside of its sum")
    return (), [scalar]


@new_factors()
def write(
    integrand: Callable[[Any, Any], Any],
    legs: int,
    scheme: Scheme,
    named: Sequence[bool] = (),
    legs2: Any = None,
) -> Written:
    """`named` says whether each named parameter is complex. `legs2` has the stated squares that are
    plain numbers, or NaN."""
    k = Expression.of(nodes.momentum(1, (0,) * legs))
    p = [Expression.of(nodes.momentum(0, tuple(x))) for x in np.eye(legs, dtype=int).tolist()]
    axes, outputs = flattened(integrand(k, p))
    terms = [x.terms for x in outputs]
    reader = Reader(named, masses_of(terms), scheme, legs2)
    try:
        formula = formula_of(reader.description(legs, terms))
    except RecursionError:
        raise ValueError("the integrand is nested too deeply: write it as a sum of terms") from None
    shells = Shells(reader.externals, named)
    return Written(formula, axes, reader.arrays, reader.shapes, reader.rounded, shells)
