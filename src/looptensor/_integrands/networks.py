"""From the steps of an integrand to contractions of two tensors at a time.

The factors of a product form a network, whose order of contraction is ours to choose. Whatever
lacks k is recorded at once, and only once for all diagrams. The rest is only planned: diagrams of
one shape share a recording, and an integrand that is too large is refused before the work begins.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import count
from math import comb, prod
from typing import Any, NamedTuple

from .._errors import TooLargeError
from .._formulae.algebra.legs import Sum, difference
from .._formulae.numerators import dirac
from .._formulae.numerators.recordings import Recorder
from .._formulae.numerators.sparse import (
    Sparse,
    Wiring,
    add,
    conjugate,
    contract,
    real_part,
    with_conjugate,
)
from .leaves import Leaves
from .nodes import LORENTZ_AXES, Operation
from .order import Outline, best_order, joined
from .steps import DIRAC, HELICITY, LORENTZ, Axis, Description, Step, least_form, real_steps

#: Of one integrand, as estimated. They take several minutes to trace, and several gigabytes.
MOST_PRODUCTS = 3e7
#: Of one network without k. These are recorded before the total is known.
MOST_PRODUCTS_AT_ONCE = 3e6


def check_products(products: float, most: float = MOST_PRODUCTS) -> None:
    if products > most:
        raise TooLargeError(
            f"the integrand needs some {products:.0e} products for each event, too many to trace: "
            "split it, write sums over helicities with lt.helicity_sum, and contract indices early"
        )


class Route(NamedTuple):
    """The user's k is sign * (k - origin), for the k of the loop."""

    sign: int
    origin: Sum


class Part(NamedTuple):
    """The tensor function(recorder, data, *operands). Its operands are earlier parts."""

    function: Callable[..., Sparse]
    data: Hashable
    operands: tuple[int, ...] = ()

    def tensor(self, recorder: Recorder, *operands: Any) -> Sparse:
        try:
            return self.function(recorder, self.data, *operands)
        except OverflowError:
            raise TooLargeError(
                "the integrand has too many indices open at once: contract some, or split it"
            ) from None


class Factor(NamedTuple):
    """A part, with a name for each of its axes."""

    part: int
    axes: tuple[Axis, ...] = ()


def loop_momentum(_: Recorder, factor: Any, *kind: bool) -> Sparse:
    return dirac.loop_momentum(*kind)._replace(scale=factor)


_CONJUGATIONS = {Operation.CONJUGATE: conjugate, Operation.WITH_CONJUGATE: with_conjugate}


def _own(letters: str) -> tuple[Axis, ...]:
    return tuple(Axis(LORENTZ if x in LORENTZ_AXES else DIRAC, x) for x in letters)


def _axes_of(factors: Iterable[Factor]) -> tuple[Axis, ...]:
    return tuple(dict.fromkeys(x for factor in factors for x in factor.axes))


def _volume(axes: Sequence[Axis]) -> int:
    return prod(x.size for x in axes)


class Networks:
    def __init__(self, description: Description) -> None:
        self.recorder, self._steps, self._scheme = Recorder(), description.steps, description.scheme
        self.leaves, self._is_real = Leaves(self.recorder, description), real_steps(description)
        self.parts: list[Part | None] = []  #: None for a leaf without k
        self.constants: dict[int, Sparse] = {}  #: the parts without k
        self.costs: list[float] = []  #: of each part, in products
        self.outlines: list[Outline] = []
        self._known: dict[Hashable, int] = {}
        self._factors: dict[tuple[int, Route | None], Factor] = {}
        self._deltas: set[int] = set()
        self._names = count(-1, -1)  # those of the steps count upwards
        self._zero, self._one = (self._leaf(Step(Operation.CONSTANT, data=x)) for x in (0, 1))
        for j, step in enumerate(self._steps):  # in their order, for a shallow recursion
            if not (step.degree or step.free):
                self.factor(j)

    def is_zero(self, x: Factor) -> bool:
        return not self.outlines[x.part].size

    def _add(self, part: Part | None, outline: Outline, cost: float = 0) -> int:
        self.parts.append(part)
        self.outlines.append(outline)
        self.costs.append(cost)
        return len(self.parts) - 1

    def _constant(self, key: Hashable, tensor: Callable[[], Sparse]) -> int:
        if key not in self._known:
            found = tensor()
            self._known[key] = self._add(None, Outline(0, 0, len(found.values)))
            self.constants[self._known[key]] = found
        return self._known[key]

    def _part(self, part: Part, outline: Outline, cost: float) -> int:
        if not outline.degree:
            operands = [self.constants[j] for j in part.operands]
            return self._constant(part, lambda: part.tensor(self.recorder, *operands))
        if part not in self._known:
            self._known[part] = self._add(part, outline, cost)
        return self._known[part]

    def _leaf(self, step: Step) -> Factor:
        is_external = step.operation in (Operation.POLARISATION, Operation.SPINOR)
        scalars = [self.constants[self.factor(j).part] for j in step.operands[is_external:]]
        key = step._replace(free=tuple(x._replace(name=0) for x in step.free))
        part = self._constant(key, lambda: self.leaves.tensor(step, *scalars))
        if step.operation is Operation.INVARIANT and step.data in ("metric", "unit"):
            self._deltas.add(part)
        return Factor(part, _own(step.axes) + step.free)

    def _momentum(self, k: Any, legs: Sum, route: Route | None) -> Factor:
        if not k or route is None:
            return self._leaf(Step(Operation.MOMENTUM, "m", data=(0, least_form(legs))))
        k *= route.sign
        outline = Outline(0, 1, len(loop_momentum(self.recorder, k).values))
        multiple = Factor(self._part(Part(loop_momentum, k), outline, 0), _own("m"))
        legs = difference(legs, tuple(k * x for x in route.origin))
        return self.total([multiple, self._momentum(0, legs, None)])

    def _contract(self, a: Factor, b: Factor, elsewhere: set[Axis]) -> Factor:
        axes = dict.fromkeys(a.axes + b.axes)
        kept = tuple(x for x in axes if x in elsewhere)
        names = {x: j for j, x in enumerate((*kept, *(x for x in axes if x not in elsewhere)))}
        wiring = Wiring(
            tuple(names[x] for x in a.axes),
            tuple(names[x] for x in b.axes),
            len(kept),
            frozenset(names[x] for x in axes if x.kind == LORENTZ and x not in elsewhere),
            self._scheme.has_eps,
        )
        if self.is_zero(a) or self.is_zero(b):
            return Factor(self._zero.part, kept)
        shared = _volume([x for x in a.axes if x in b.axes])
        estimate = joined(self.outlines[a.part], self.outlines[b.part], 0, shared, _volume(kept))
        return Factor(self._part(Part(contract, wiring, (a.part, b.part)), *estimate), kept)

    def _spread(self, term: Factor, axes: tuple[Axis, ...]) -> Factor:
        """A term of a sum that lacks one of its helicities is the same for all their values."""
        for x in [x for x in axes if x not in term.axes]:
            ones = Step(Operation.TABLE, data=tuple(((j,), 1) for j in range(x.size)), free=(x,))
            term = self._contract(term, self._leaf(ones), set(axes))
        return term

    def total(self, terms: Sequence[Factor]) -> Factor:
        """Terms that each add their conjugate do so together, once."""
        axes = _axes_of(terms)
        terms = [x for x in terms if not self.is_zero(x)] or [Factor(self._zero.part, axes)]
        if len(terms) == 1 and len(terms[0].axes) == len(axes):
            return terms[0]
        parts = [self.parts[term.part] for term in terms]
        if not axes and all(x and x.function is with_conjugate for x in parts):
            inner = self.total([Factor(x.operands[0]) for x in parts if x]).part
            return Factor(self._part(Part(with_conjugate, (), (inner,)), self.outlines[inner], 0))
        terms = [self._spread(term, axes) for term in terms]
        names = tuple(tuple(map(axes.index, term.axes)) for term in terms)
        outlines = [self.outlines[term.part] for term in terms]
        degree, size = max(x.degree for x in outlines), sum(x.size for x in outlines)
        outline = Outline(0, degree, min(size, _volume(axes) * comb(degree + 4, 4)))
        part = Part(add, names, tuple(term.part for term in terms))
        return Factor(self._part(part, outline, size), axes)

    def _stays_whole(self, step: Step) -> bool:
        """Whether a product is one factor of a larger network. Currents, couplings and products of
        matrices are, so that diagrams share them."""
        if step.degree:
            return False
        labels = {x for j in step.operands for x in self._steps[j].free}
        if not step.data[0] and len(labels) == len(step.free):  # it sums nothing
            return not (step.free or step.axes)
        return sum(x.kind == LORENTZ for x in step.free) <= (0 if step.axes else 1)

    def _network(self, step: Step, names: dict[Axis, Axis], route: Route | None) -> list[Factor]:
        """The factors of a product, whose axes get these names. Those that it sums get new ones."""
        names, factors = dict(names), []
        for j, letters in zip(step.operands, step.data):
            operand, inner = self._steps[j], {}
            for own, x in zip(_own(operand.axes) + operand.free, _own(letters) + operand.free):
                if x not in names:
                    names[x] = x._replace(name=next(self._names))
                inner[own] = names[x]
            if operand.operation is Operation.PRODUCT and not self._stays_whole(operand):
                factors += self._network(operand, inner, route)
            else:
                part, axes = self.factor(j, route)
                factors.append(Factor(part, tuple(inner[x] for x in axes)))
        return factors

    def _without_deltas(self, factors: list[Factor]) -> list[Factor]:
        """A metric or a unit matrix only renames the axis of its neighbour."""
        for delta in range(len(factors))[::-1]:
            if factors[delta].part in self._deltas:
                ends = factors[delta].axes
                for j, (part, axes) in enumerate(factors):
                    if (ends[0] in axes) != (ends[1] in axes):
                        other = dict(zip(ends, ends[::-1]))
                        factors[j] = Factor(part, tuple(other.get(x, x) for x in axes))
                        del factors[delta]
                        break
        return factors

    def _product(self, step: Step, route: Route | None) -> Factor:
        wanted = _own(step.axes) + step.free
        factors = self._without_deltas(self._network(step, {x: x for x in wanted}, route))
        # Couplings, colour factors and the Born amplitude become one weight.
        weights = [
            x
            for x in factors
            if x.part in self.constants and all(axis.kind == HELICITY for axis in x.axes)
        ]
        if weights and len(weights) < len(factors):
            factors = [x for x in factors if x not in weights]
            factors.append(self._contracted(weights, wanted + _axes_of(factors)))
        return self._contracted(factors, wanted)

    def _contracted(self, factors: list[Factor], wanted: Sequence[Axis]) -> Factor:
        if len(factors) == 1 and set(factors[0].axes) - set(wanted):
            factors = [*factors, self._one]
        bits = {x: 1 << j for j, x in enumerate(_axes_of(factors))}
        outlines = (self.outlines[j]._replace(axes=sum(bits[x] for x in own)) for j, own in factors)
        order = best_order(
            tuple(outlines),
            tuple(x.size for x in bits),
            sum(bit for x, bit in bits.items() if x in wanted),
            sum(bit for x, bit in bits.items() if x.kind == HELICITY),
        )
        is_constant = all(x.part in self.constants for x in factors)
        check_products(order.cost, MOST_PRODUCTS_AT_ONCE if is_constant else MOST_PRODUCTS)
        left = dict(enumerate(factors))
        for number, (i, j) in enumerate(order.pairs, len(factors)):
            a, b = left.pop(i), left.pop(j)
            left[number] = self._contract(a, b, {*wanted, *_axes_of(left.values())})
        return left.popitem()[1]

    def _without_noise(self, step: Step, product: Factor) -> Factor:
        """Light-cone components are complex, so a product of real vectors gets an imaginary part
        from their rounding. Under a root, that would choose the side of the cut."""

        def is_scalar(x: Step) -> bool:
            return not (x.axes or x.degree) and all(axis.kind == HELICITY for axis in x.free)

        if (
            not is_scalar(step)
            or all(is_scalar(self._steps[j]) for j in step.operands)
            or not all(self._is_real[j] for j in step.operands)
        ):
            return product
        part = Part(real_part, None, (product.part,))
        return product._replace(part=self._part(part, self.outlines[product.part], 0))

    def _conjugation(self, step: Step, route: Route | None) -> Factor:
        operand, axes = self.factor(step.operands[0], route)
        lorentz = tuple(j for j, x in enumerate(axes) if x.kind == LORENTZ)
        part = Part(_CONJUGATIONS[step.operation], lorentz, (operand,))
        return Factor(self._part(part, self.outlines[operand], 0), axes)

    def _function(self, step: Step) -> Factor:
        operand, axes = self.factor(step.operands[0])
        given = step.operation, self.constants[operand], [x.size for x in axes]
        part = self._constant((step.operation, operand), lambda: self.leaves.function(*given))
        return Factor(part, axes)

    def _new(self, step: Step, route: Route | None) -> Factor:
        match step.operation:
            case Operation.PRODUCT:
                return self._without_noise(step, self._product(step, route))
            case Operation.SUM:
                return self.total([self.factor(j, route) for j in step.operands])
            case Operation.MOMENTUM:
                return self._momentum(*step.data, route)  # type: ignore[call-arg]
            case Operation.RECIPROCAL | Operation.SQRT:
                return self._function(step)
            case operation if operation in _CONJUGATIONS:
                return self._conjugation(step, route)
            case _:
                return self._leaf(step)

    def factor(self, step: int, route: Route | None = None) -> Factor:
        """Its axes are the step's own and its free ones, in any order."""
        key = step, route if self._steps[step].degree else None
        if key not in self._factors:
            self._factors[key] = self._new(self._steps[step], key[1])
        return self._factors[key]
