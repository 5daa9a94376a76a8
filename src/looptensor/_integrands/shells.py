"""The checks that a spinor or a polarisation vector fits its momentum."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import at_event
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Roots
from .._formulae.algebra.legs import Sum, leg_of, multiple_of_leg, shortest
from . import plain
from .nodes import Node, Operation

#: p^2 may differ from a spinor's m^2 by this share of its energy times the event's largest one.
#: That allows for a leg that was computed from the others, after a boost.
OFF_SHELL = 1e-12
#: The same in single precision.
OFF_SHELL_IN_FLOAT32 = 1e-6


def _where(is_bad: Any) -> str:
    return at_event(int(np.argmax(is_bad)), np.shape(is_bad))


def check_massive(is_massive: Any) -> None:
    if not is_massive.all():
        raise ValueError(
            f"h=0 is for a massive boson, but p^2 is not above 0{_where(~is_massive)}: give h=1 or "
            "h=-1"
        )


def check_spinor(
    name: str, p: NDArray[Any], m: Any, stated: Any = np.nan, largest_energy: Any = 0
) -> None:
    """`stated` is the p^2 that the user gave, or NaN."""
    if np.any(np.imag(m)):
        raise ValueError(f"{name} has a complex mass: a leg needs a real one")
    if (is_negative := p[..., 0] <= 0).any():
        raise ValueError(
            f"{name} needs a momentum of positive energy{_where(is_negative)}: all legs come in, "
            "so give -p[i] for one that goes out"
        )
    share = OFF_SHELL_IN_FLOAT32 if p.dtype.type is np.float32 else OFF_SHELL
    is_free, m2, energy = np.isnan(stated), np.real(m) ** 2, p[..., 0].astype(float)
    square, m2 = np.broadcast_arrays(np.where(is_free, plain.dot(p, p), stated), m2)
    allowed = np.where(is_free, share * energy * np.maximum(energy, largest_energy), OFF_SHELL * m2)
    if (is_off := abs(square - m2) > allowed).any():
        raise ValueError(
            f"{name} is off its shell{_where(is_off)}: p^2 is {square[is_off][0]:.12g}, but m^2 is "
            f"{m2[is_off][0]:.12g}. Give the leg's mass as m; for rounded momenta, state p^2 in "
            "legs2 or use lt.on_shell"
        )


def _in_words(legs: Sum) -> str:
    terms = (f"{x}*p[{j}]" for j, x in enumerate(legs) if x)
    return " + ".join(x.replace("1*", "") if x.startswith(("1*", "-1*")) else x for x in terms)


class _Spinor(NamedTuple):
    name: str
    legs: Sum


class Shells:
    """What the polarisation vectors and spinors of an integrand ask of its legs."""

    def __init__(self, externals: Iterable[Node], named: Sequence[bool]) -> None:
        self._longitudinal, spinors = set[Sum](), dict[tuple[Sum, Node], str]()
        for x in (x for x in externals if x.operands[0].operation is Operation.MOMENTUM):
            _, legs = x.operands[0].data
            if x.operation is Operation.SPINOR:
                spinors.setdefault((legs, x.operands[1]), f"lt.{x.data[0]}({_in_words(legs)})")
            elif 0 in x.data:
                self._longitudinal.add(legs)
        self._spinors = [_Spinor(name, shortest(legs)) for (legs, _), name in spinors.items()]
        self._masses = plain.Function([mass for _, mass in spinors], named)
        self._sums = np.array([x.legs for x in self._spinors], float).T
        #: The leg of each, or None for a sum of several; then with those of polarisations.
        self._spinor_legs = [leg_of(x.legs) for x in self._spinors]
        self._legs = {*self._spinor_legs, *map(leg_of, self._longitudinal)}

    @property
    def longitudinal(self) -> list[Sum]:
        """The momenta of the polarisation vectors of helicity 0."""
        return sorted(self._longitudinal)

    def spinors(self, numbers: Roots, named: Sequence[Number]) -> list[tuple[Sum, Number]]:
        """The momentum and the mass of each, from parameters of this type of number."""
        return [(x.legs, m) for x, m in zip(self._spinors, self._masses.on(numbers, named))]

    def are_stated(self, legs2: Any) -> bool:
        """Whether all the squares that matter are in `legs2`, and none in the momenta alone."""
        if legs2 is None or None in self._legs:
            return not self._legs
        return not np.isnan(legs2[..., list(self._legs)]).any()

    def has_positive_energies(self, momenta: NDArray[Any]) -> bool:
        """Of one event's spinors. If the squares are stated, other momenta need no other check."""
        return not self._spinors or min(momenta[:, 0].dot(self._sums).tolist()) > 0

    def _fit_at_once(self, momenta: NDArray[Any], legs2: Any, masses: list[Any]) -> bool:
        """Whether all spinors pass, in the usual case of stated squares and single masses."""
        if not self.are_stated(legs2) or any(map(np.ndim, masses)) or np.iscomplexobj(masses):
            return False
        m2 = np.square(np.array(masses, float))
        is_on_shell = abs(legs2[..., self._spinor_legs] - m2) <= OFF_SHELL * m2
        return bool(is_on_shell.all() and (momenta[..., 0] @ self._sums > 0).all())

    def check(self, momenta: NDArray[Any], legs2: Any, named: Sequence[NDArray[Any]]) -> None:
        """`legs2` has an axis of legs, or is None."""

        def stated(legs: Sum) -> Any:
            if legs2 is None or not (part := multiple_of_leg(legs)):
                return np.nan
            return legs2[..., part[0]] * float(part[1] ** 2)

        for legs in self._longitudinal:
            is_massive = plain.is_massive(np.array(legs, float) @ momenta)
            check_massive(np.where(np.isnan(stated(legs)), is_massive, stated(legs) > 0))
        if not self._spinors or self._fit_at_once(momenta, legs2, masses := self._masses(named)):
            return
        largest = abs(momenta[..., 0]).max(axis=-1)
        for (name, legs), m in zip(self._spinors, masses):
            p = np.array(legs, np.result_type(momenta, np.float32)) @ momenta
            check_spinor(name, p, m, stated(legs), largest)
