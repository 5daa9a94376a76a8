"""The lt_export of src/native/export/call.h: a plan, and what Python does around its execution."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._compiler.records import Record, integers
from .._compiler.tape import Tape, Traced
from .._evaluation.job import BEST_POSSIBLE
from .._formulae.algebra.legs import Sum, multiple_of_leg, shortest
from .._integrands import plain, shells
from .._integrands.parameters import Parameters
from .._kinematics.events import Events
from .._parallel.sums import MOVED_UNITS, factors_of_moves


class Shared(NamedTuple):
    """The numbers that all events of a call share. Each is traced, exact or a NumPy array."""

    legs2: Sequence[Any]
    #: An integrand's parameters; or the squared masses of loops.
    parameters: Sequence[Any]
    rounded: Sequence[int] = ()  #: as in `Written`
    spinors: Sequence[tuple[Sum, Any]] = ()  #: the momentum and the mass of each
    longitudinal: Sequence[Sum] = ()  #: the momenta of polarisation vectors of helicity 0


def offsets_of(parameters: Parameters) -> list[int]:
    """Where each starts among the caller's doubles, and at last their number."""
    return list(accumulate((1 + x for x in parameters.are_complex), initial=0))


def _shell(legs: Sum, mass: int, tolerance: float) -> Record:
    leg, _ = multiple_of_leg(legs) or (-1, 0)
    fields = {"factors": np.array(shortest(legs), float), "leg": leg, "mass": mass}
    return Record("lt_shell", **fields, tolerance=tolerance)


def _value(x: Any) -> complex:
    return complex(x) if isinstance(x, int | Fraction) else complex(np.ravel(x)[0])


class Call:
    """`shared_of` takes a tape, and its inputs for the named parameters."""

    def __init__(
        self, parameters: Parameters, shared_of: Callable[[Tape, list[Any]], Shared]
    ) -> None:
        tape, self._offsets = Tape(), offsets_of(parameters)
        named = [tape.input(k, x) for k, x in enumerate(parameters.are_complex)]
        shared = self._shared = shared_of(tape, named)
        self._legs, self._columns = len(shared.legs2), len(shared.legs2) + len(shared.parameters)
        numbers = [*shared.legs2, *shared.parameters, *(mass for _, mass in shared.spinors)]
        self._places = [k for k, x in enumerate(numbers) if isinstance(x, Traced)]
        self._program = tape.program([numbers[k] for k in self._places])
        self._values = np.array([0j if isinstance(x, Traced) else _value(x) for x in numbers])
        self._values[self._places] = self._program.exactly(parameters.defaults)

    @property
    def defaults(self) -> Events:
        """An event that lacks only its momenta."""
        legs2, parameters = np.split(self._values[None, : self._columns], [self._legs], axis=1)
        return Events((), np.ones(1), None, (legs2.real.copy(),), (parameters.copy(),))

    def record(self, plan: Record, outputs: int, atol: float) -> Record:
        shared, moves = self._shared, np.ones(self._columns)
        moves[[self._legs + k for k in shared.rounded]] = factors_of_moves(len(shared.rounded))
        spinors = enumerate(shared.spinors, self._columns)
        checks = [_shell(legs, place, shells.OFF_SHELL) for place, (legs, _) in spinors]
        checks += [_shell(legs, -1, plain.ROUNDING) for legs in shared.longitudinal]
        return Record(
            "lt_export",
            plan=plan,
            outputs=outputs,
            least_rtol=BEST_POSSIBLE,
            atol=atol,
            shared=self._values.view(float),
            shared_count=len(self._values),
            columns=self._columns,
            parameters=self._offsets[-1],
            program=self._program,
            offsets=integers([self._offsets[k] for k in self._program.input_names]),
            places=integers(self._places),
            shells=checks,
            shell_count=len(checks),
            moves=moves if shared.rounded else None,
            moved_units=MOVED_UNITS,
        )
