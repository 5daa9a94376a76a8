"""The tensors of the steps that are neither sums nor products. None of them holds k."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Roots
from .._formulae.algebra.legs import minkowski
from .._formulae.numerators import dirac
from .._formulae.numerators.extra import SPINOR, Extra
from .._formulae.numerators.polarisation import polarisation
from .._formulae.numerators.polynomials import EPS, NEGLIGIBLE, Polynomial, light_cone
from .._formulae.numerators.recordings import IMAGINARY_UNIT, ONE, Recorder, Value
from .._formulae.numerators.sparse import Key, Sparse, unscaled
from .._formulae.numerators.spinors import spinor
from .nodes import Operation
from .steps import Description, Step

#: The names of a recording's inputs begin with these.
PARAMETER, TOTAL, GIVEN, SQUARE = "parameter", "total", "given", "square"

POLE = (
    "an integrand cannot hold a pole in eps, which would need further orders of the integrals: add "
    "counterterms to the result"
)

_INVARIANTS = {
    "i": Sparse.of({(): IMAGINARY_UNIT}),
    "eps": Sparse({Extra(): {(): {EPS: ONE}}}),
    "unit": dirac.UNIT,
    "gamma": dirac.GAMMA,
    "gamma5": dirac.GAMMA5,
    "metric": dirac.METRIC,
    "levi_civita": dirac.LEVI_CIVITA,
}


def _reciprocal(numbers: Roots, _: None, x: list[Number]) -> list[Number]:
    return [numbers.one / x[0]]


def _sqrt(numbers: Roots, _: None, x: list[Number]) -> list[Number]:
    return [numbers.select(numbers.size(x[0]), numbers.sqrt(x[0]), 0)]


def _nearest_root(numbers: Roots, _: None, x: list[Number]) -> list[Number]:
    """Newton's step doubles the digits, so three take a double beyond every precision in use."""
    (root, square), half = x, numbers.ratio(1, 2)
    for _step in range(3):
        divisor = numbers.select(numbers.size(root), root, 1)
        root = numbers.dot([(half, root), (numbers.times(half, square), numbers.one / divisor)])
    return [root]


def _square(numbers: Roots, _: None, p: list[Number]) -> list[Number]:
    return [minkowski(numbers, p, p)]


def _polarisation(numbers: Roots, h: int, x: list[Number]) -> list[Number]:
    return polarisation(numbers, x[:4], x[8], h, x[4:8])


def _spinor(numbers: Roots, h: int, x: list[Number]) -> list[Number]:
    return spinor(numbers, x[:4], x[8], h, x[4:8])


class Leaves:
    """The axes of each tensor are the step's own, and then its free ones."""

    def __init__(self, recorder: Recorder, description: Description) -> None:
        self._recorder, self._description = recorder, description

    def value(self, scalar: Sparse) -> Value:
        """Of one without eps."""
        return unscaled(self._recorder, scalar).scalar.get(0, 0)

    def _components(self, vector: Step, source: str = TOTAL) -> list[Value]:
        """(E, x, y, z) of a sum of legs, or of four parameters or constants."""
        recorder = self._recorder
        if vector.operation is Operation.PARAMETER:
            return [recorder.input((PARAMETER, vector.data + mu)) for mu in range(4)]
        _, legs = vector.data
        return [recorder.input((source, legs, mu)) if len(set(legs)) > 1 else 0 for mu in range(4)]

    def _vector(self, components: Sequence[Value], *key: int) -> dict[Key, Value]:
        return {(j, *key): x for j, x in enumerate(light_cone(self._recorder, list(components)))}

    def _external(self, step: Step, mass: Sparse | None) -> Sparse:
        """A polarisation vector or a spinor, with an axis for its helicity if that is summed."""
        recorder, vector = self._recorder, self._description.steps[step.operands[0]]
        p, given = self._components(vector), self._components(vector, GIVEN)
        entries: dict[Key, Value] = {}
        if mass is None:
            if vector.operation is Operation.MOMENTUM:
                square = recorder.input((SQUARE, vector.data[1]))
            else:
                (square,) = recorder.apply(_square, None, p)
            for n, h in enumerate(step.data):
                e = recorder.apply(_polarisation, h, [*p, *given, 0 if h else square], 4)
                entries |= self._vector(e, *[n] * len(step.free))
            return Sparse.of(entries)
        (name, helicities), m = step.data, self.value(mass)
        sign, is_barred = 1 if name[0] == "u" else -1, name.endswith("bar")
        for n, h in enumerate(helicities):
            for j, x in enumerate(recorder.apply(_spinor, sign * h, [*p, *given, sign * m], 4)):
                if m or (j >= 2) == (sign * h > 0):
                    x = recorder.conjugate(x) if is_barred else x
                    entries[(j ^ 2 if is_barred else j, *[n] * len(step.free))] = sign * x
        return Sparse.of(entries, ((SPINOR, (), 0) if is_barred else (0, (), SPINOR),))

    def _inverse(self, series: Polynomial) -> Polynomial:
        recorder = self._recorder
        if 0 not in series:
            raise ValueError(POLE if series else "the integrand divides by zero")
        if series[0] in recorder.literals:
            first = recorder.literal(1 / Fraction(recorder.literals[series[0]]))
        else:
            (first,) = recorder.apply(_reciprocal, None, [series[0]])
        inverse = {0: first}
        for order in range(EPS, NEGLIGIBLE, EPS):
            terms = ((x, series[order - m]) for m, x in inverse.items() if order - m in series)
            if rest := recorder.dot(terms):
                inverse[order] = recorder.dot([(-first, rest)])
        return inverse

    def _root(self, series: Polynomial) -> Polynomial:
        if series.keys() - {0}:
            raise ValueError("the integrand takes the root of a scalar that depends on eps")
        return {m: self._recorder.apply(_sqrt, None, [x])[0] for m, x in series.items()}

    def function(self, operation: Operation, x: Sparse, sizes: Sequence[int]) -> Sparse:
        """RECIPROCAL or SQRT, for each combination of the helicities, which have these sizes."""
        function = self._inverse if operation is Operation.RECIPROCAL else self._root
        entries = unscaled(self._recorder, x).parts.get(Extra(), {})
        keys = [*product(*map(range, sizes))]
        if operation is Operation.RECIPROCAL and entries and any(x not in entries for x in keys):
            raise ValueError(
                "the integrand divides by zero for some combination of helicities. If that is not "
                "among the rows of lt.helicity_sum, add those up with Python's sum"
            )
        found = {key: function(entries.get(key, {})) for key in keys}
        return Sparse({Extra(): {key: entry for key, entry in found.items() if entry}})

    def tensor(self, step: Step, *scalars: Sparse) -> Sparse:
        """`scalars` are the operands, but for a momentum."""
        recorder = self._recorder
        data: Any = step.data
        match step.operation:
            case Operation.CONSTANT:
                return Sparse.of({(): ONE})._replace(scale=data) if data else Sparse({})
            case Operation.INVARIANT:
                anticommutes = data == "gamma5" and self._description.scheme.gamma5_anticommutes
                return dirac.ANTICOMMUTING_GAMMA5 if anticommutes else _INVARIANTS[data]
            case Operation.TABLE:
                return Sparse.of({key: recorder.literal(x) for key, x in data})
            case Operation.PARAMETER if not step.axes:
                return Sparse.of({(): recorder.input((PARAMETER, data))})
            case Operation.PARAMETER | Operation.MOMENTUM:
                return Sparse.of(self._vector(self._components(step)))
            case Operation.SQUARE:
                return Sparse.of({(): recorder.input((SQUARE, data)) if any(data) else 0})
            case Operation.NEAREST_ROOT:
                return Sparse.of(
                    {(): recorder.apply(_nearest_root, None, map(self.value, scalars))[0]}
                )
            case _:
                return self._external(step, *scalars or [None])
