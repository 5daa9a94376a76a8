"""Plans for powers, derivatives and vanishing determinants.

Which determinants vanish depends on an event's values. So one event is analysed while the general
reduction is traced, and a second program then finds the others that have the same answers.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache

import numpy as np

from .._backends.routing import Choice
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.degeneracy import Degeneracy, Residual
from .._formulae.reduction.general import GeneralReduction
from .._kinematics.layout import Kind
from .._program.runner import Program
from .._program.tape import Traced
from .plan import PLANS_KEPT, Plan, TracedReduction
from .request import Request
from .rungs import Rung
from .tracing import TracedLoop

#: The first number of a row, of K_0, is zero. Its error is the header's `residual`.
RESIDUAL_PLACE = 0


class Variant:
    """The general reduction for the events of one kind that have the same degeneracy.

    vanishes(program, residual) says whether a residual does for the first of them.
    """

    def __init__(
        self, request: Request, kind: Kind, vanishes: Callable[[Program, Residual], bool]
    ) -> None:
        self._request, self._kind, self._vanishes = request, kind, vanishes
        self._tests = TracedLoop(kind, kind.pattern, request.coefficients)
        self._answers: dict[tuple[tuple[int, int], Residual], tuple[Number, bool]] = {}
        # Equal inputs stay apart, so that the error estimate moves them apart. Else it would miss a
        # small mass that is lost in a sum of large ones which cancel.
        traced = TracedLoop(kind.zeros_only, kind.pattern, request.coefficients)
        degeneracy = Degeneracy(self._tests.loop, self._tests.chords, self._ask)
        general = traced.loop, traced.basis, traced, degeneracy, request.raising
        self._reduction: TracedReduction | None = None
        with suppress(ZeroDivisionError):
            reduction = GeneralReduction(*general, traced.read(RESIDUAL_PLACE))
            self._reduction = TracedReduction(request, traced, reduction)
        #: Making a hexagon's invariants four-dimensional can fail where its det Y vanishes too. The
        #: general reduction does not need that, since it accounts for the residual.
        self.accounts_for_mismatch = (
            request.coefficients
            and request.lines == 6
            and degeneracy.is_four_dimensional(traced.loop.lines)
            and not degeneracy.has_cayley_inverse(traced.loop.lines)
        )
        #: What the program `residuals` gives, and whether each vanishes in this variant.
        self.roles = [role for _, role in self._answers]
        self.answers = np.array([answer for _, answer in self._answers.values()], bool)
        self.residuals = self._tests.program([x for x, _ in self._answers.values()])
        self.plan = cache(self._plan)
        del self._vanishes, self._tests, self._answers

    def _ask(self, x: Number, role: Residual) -> bool:
        if not isinstance(x, Traced):
            return not x
        key = self._tests.tape.parts(x), role
        if key not in self._answers:
            self._answers[key] = x, self._vanishes(self._tests.program([x]), role)
        return self._answers[key][1]

    def _plan(self, backend: Choice, rung: Rung) -> Plan | None:
        if not self._reduction:
            return None
        return Plan.of_one(self._reduction, self._request, self._kind, backend, rung)


@lru_cache(PLANS_KEPT)
def variants(request: Request, kind: Kind) -> list[Variant]:
    """Those traced so far, to which the caller adds."""
    return []
