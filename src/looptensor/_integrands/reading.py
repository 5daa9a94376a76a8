"""From the nodes of a user's function, to a `Description` and the values of its numbers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

from .._formulae.algebra.legs import leg_of
from .._kinematics.arguments import MAX_LINES, MAX_RANK
from .._kinematics.raising import MOST_STEPS
from . import nodes
from .factors import current_factors
from .labels import Label, LorentzIndex
from .nodes import Holds, Node, Operation
from .relations import Masses, Relations
from .steps import (
    DEFAULT_SCHEME,
    HELICITY,
    LORENTZ,
    Axis,
    Denominators,
    Description,
    Scheme,
    Step,
    Term,
)

#: With an odd number of gamma5, four Dirac matrices make the tensor of Levi-Civita, and two more
#: may lie in the other dimensions. The sign of that term depends on where gamma5 stands.
AMBIGUOUS_LENGTH = 6


def _check(lines: Denominators, node: Node) -> None:
    if not lines:
        raise ValueError(
            "the integrand has a term without a propagator, or whose q does not hold k, and that "
            "is no loop integral: multiply each term by lt.propagator or lt.fermion of k plus "
            "legs. lt.tree is for terms without k"
        )
    count = len(set(lines))
    for found, most, what in (
        (count, MAX_LINES, "different propagators"),
        (node.degree, MAX_RANK, "factors of k in its numerator"),
        (len(lines) - count, MOST_STEPS, "repetitions of its propagators"),
    ):
        if found > most:
            raise ValueError(f"a term of the integrand has {found} {what}: give at most {most}")


def _spinor_shell(x: Node) -> tuple[int, Node] | None:
    """The leg and the squared mass of a spinor that has both."""
    if x.operation is not Operation.SPINOR:
        return None
    p, m = x.operands
    leg = leg_of(p.data[1]) if p.operation is Operation.MOMENTUM else None
    return None if leg is None or m is nodes.constant(0) else (leg, nodes.scaled(m, m))


def masses_of(outputs: Sequence[Mapping[Denominators, Node]]) -> Masses:
    def others() -> Iterator[Node]:
        for x in nodes.all_below(node for terms in outputs for node in terms.values()):
            if x.operation is Operation.MASS:
                yield x.data
            elif shell := _spinor_shell(x):
                yield shell[1]

    return Masses((mass2 for terms in outputs for lines in terms for _, mass2 in lines), others())


class Reader:
    """The plain numbers become parameters behind the named ones, so that other values find the
    same programs. `named` says whether each of those is complex."""

    def __init__(
        self,
        named: Sequence[bool],
        masses: Masses | None = None,
        scheme: Scheme = DEFAULT_SCHEME,
        legs2: Any = None,
    ) -> None:
        self._scheme, self._named = scheme, len(named)
        self._is_complex = list(named)
        self._masses = masses or Masses()
        self._relations = Relations(self._masses, legs2) if self._masses.distinct else None
        self._steps: dict[Step, int] = {}
        self._seen: dict[Node, int] = {}
        self._axes: dict[Label, Axis] = {}
        self._lengths: dict[Node, dict[int, int]] = {}
        #: The plain numbers that became parameters, in their order.
        self.numbers: dict[Node, int] = {}
        #: The polarisation vectors and spinors.
        self.externals: list[Node] = []

    @property
    def arrays(self) -> list[NDArray[Any]]:
        """One for each parameter that is not named."""
        arrays = [(nodes.array_of(x), x.axes) for x in self.numbers]
        return [y for x, axes in arrays for y in ([x[..., mu] for mu in range(4)] if axes else [x])]

    @property
    def rounded(self) -> list[int]:
        """The places of the parameters whose rounding may spoil a cancellation."""
        return [self.numbers[x] for x in self._relations.free] if self._relations else []

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Of the events, as each array has them."""
        found = [(x.data[1], "vector" if x.axes else "scalar") for x in self.numbers]
        found += [(x.shape, "scalar") for x in self._masses.values.values()]  # alike ones too
        return {
            f"a {name} of shape {shape} in the integrand": shape[: -1 if name == "vector" else None]
            for shape, name in found
        }

    def _step(self, step: Step) -> int:
        return self._steps.setdefault(step, len(self._steps))

    def _axis(self, label: Label) -> Axis:
        if label not in self._axes:
            kind, size = (
                (LORENTZ, 4) if isinstance(label, LorentzIndex) else (HELICITY, len(label.values))
            )
            self._axes[label] = Axis(kind, len(self._axes), size)
        return self._axes[label]

    def _as_given(self, node: Node) -> int:
        array = nodes.array_of(node)
        if node not in self.numbers:
            self.numbers[node] = len(self._is_complex)
            self._is_complex += [array.dtype.kind == "c"] * (4 if node.axes else 1)
        return self._step(Step(Operation.PARAMETER, node.axes, data=self.numbers[node]))

    def _number(self, node: Node) -> int:
        square = self._relations.square_of(node) if self._relations and not node.axes else None
        if square is None:
            return self._as_given(node)
        return self._step(
            Step(Operation.NEAREST_ROOT, "", (self._as_given(node), self.add(square)))
        )

    def _longest(self, x: Node) -> dict[int, int]:
        """For the terms with an even and with an odd number of gamma5: the most other matrices."""
        if x not in self._lengths:
            inner = [self._longest(y) for y in x.operands if "a" in y.axes]
            found = {int(x is nodes.GAMMA5): int(x is nodes.GAMMA)}
            if x.operation is Operation.SUM:
                found = dict(sorted(item for lengths in inner for item in lengths.items()))
            else:
                for lengths in inner:
                    pairs = ((a ^ b, m + n) for a, m in found.items() for b, n in lengths.items())
                    found = dict(sorted(pairs))
            self._lengths[x] = found
        return self._lengths[x]

    def _new(self, x: Node) -> int:
        if x.operation is Operation.NUMBERS:
            return self._number(x)
        if x.operation is Operation.MASS:
            return self.add(self._masses.taken_for(x.data))
        if x.operation is Operation.PARAMETER and x.data >= self._named:
            raise ValueError("the integrand holds a named parameter of another compiled function")
        if x.operation in (Operation.POLARISATION, Operation.SPINOR):
            self.externals.append(x)
        elif self._scheme.gamma5_anticommutes and x.data == nodes.TRACE:
            leaves_four = x.degree or x.holds & Holds.DIMENSION
            if leaves_four and self._longest(x).get(1, 0) >= AMBIGUOUS_LENGTH:
                raise ValueError(
                    'gamma5="anticommuting" leaves a trace ambiguous, which has one gamma5 and six '
                    'or more other Dirac matrices: give that diagram a call with gamma5="HV"'
                )
        operands, free = tuple([self._seen[y] for y in x.operands]), tuple(map(self._axis, x.free))
        return self._step(Step(x.operation, x.axes, operands, x.data, free, x.degree))

    def add(self, node: Node) -> int:
        """Its step. A stack takes the place of recursion, for products of any length."""
        seen, stack = self._seen, [node]
        while stack:
            if missing := [x for x in stack[-1].operands if x not in seen]:
                stack += missing[::-1]
            elif (x := stack.pop()) not in seen:
                seen[x] = self._new(x)
        return seen[node]

    def description(self, legs: int, outputs: Sequence[Mapping[Denominators, Node]]) -> Description:
        def term(lines: Denominators, node: Node) -> Term:
            _check(lines, node)
            chords = current_factors().as_lines_of_one_loop(chord for chord, _ in lines)
            masses = (self._masses.places[mass2] for _, mass2 in lines)
            return Term(tuple(sorted(zip(chords, masses))), self.add(node))

        masses2 = [*map(self.add, self._masses.distinct)]
        terms = tuple(tuple(term(*x) for x in output.items()) for output in outputs)
        shells = filter(None, map(_spinor_shell, self.externals))
        spinors = tuple(sorted({(leg, self._masses.places[mass2]) for leg, mass2 in shells}))
        parameters, steps = tuple(self._is_complex), tuple(self._steps)
        return Description(legs, parameters, steps, (*masses2,), spinors, terms, self._scheme)
