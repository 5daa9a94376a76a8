"""The complete reduction: which formula serves each sub-integral. Each is computed once."""

from functools import cache
from itertools import combinations
from math import inf
from typing import NamedTuple

from ..algebra.arithmetic import Number
from ..algebra.indices import Index, Lines, packed, without
from ..algebra.loop import Loop
from ..algebra.raising import PLAIN
from ..algebra.series import Series, change_scale
from .basis import Basis, Entries
from .hexagon import Cayley
from .lower import Lower
from .parametric import Parametric
from .pentagon import Pentagon
from .recurrences import Recurrences
from .source import Integrals, Scalars

#: A triangle that is needed up to this rank takes a third fewer operations from its moments than
#: from the recursion in its components. A box would too, but would lose digits: at the edge of
#: phase space its moments can grow far beyond its components.
LOW_RANK = 2


class Label(NamedTuple):
    """An entry of a result: a component, or a coefficient with that many metric tensors."""

    metrics: int
    indices: Index


def has_index_apart(lines: int, rank: int) -> bool:
    """The paper's coefficients of a hexagon, which end at rank 4, are not symmetric."""
    return lines == 6 and 0 < rank <= 4


@cache
def labels(lines: int, rank: int, coefficients: bool) -> tuple[Label, ...]:
    """The entries of exactly this rank, in the order in which they are stored."""
    if not coefficients:
        return tuple(Label(0, index) for index in packed(4, rank))
    found = []
    for metrics in range(rank // 2 + 1):
        r = rank - 2 * metrics
        indices = packed(lines - 1, r)
        if r and has_index_apart(lines, rank):
            # The index of v_s is the last in F_ijkl (4.42) and the first in F_00ij (5.7).
            free = [((mu,), rest) for mu in range(5) for rest in packed(5, r - 1)]
            indices = tuple(sorted(mu + rest if metrics else rest + mu for mu, rest in free))
        found += [Label(metrics, index) for index in indices]
    return tuple(found)


class Reduction:
    """The tensors of a loop in terms of its scalar integrals.

    Sub-integrals keep their chords, so the loop momentum is never shifted.
    """

    raising = PLAIN

    def __init__(self, loop: Loop, basis: Basis, scalars: Scalars, rank: float = inf) -> None:
        """If no higher `rank` is asked for, that can save operations. Any rank is right."""
        self.loop, self.basis, self.scalars, self._rank = loop, basis, scalars, rank
        self._known = cache(self._integral)
        self.parametric = Parametric.of_polynomials(loop, basis, scalars)
        self.lower = Lower(loop, basis, self.T)
        # Beside a small Gram determinant, the errors of moments cancel in their sum with the
        # chords only if all are solved for the same index. So their symmetry is not used.
        self._of_moments = Parametric(loop, basis, Recurrences(loop, scalars).T, ordered=True)
        self.cayley = Cayley(loop, basis, self.T)
        self.pentagon = Pentagon(self.cayley, self.parametric)
        self._pentagon_of_poles = Pentagon(Cayley(loop, basis, self._uv_pole), self.parametric)
        self._mean_bubble = cache(self._find_mean_bubble)

    def T(self, lines: Lines, l: int, r: int, order: int, metrics: int = 0) -> Entries:
        """See `Integrals`."""
        return self._known(lines, l, r, order, metrics)

    def entry(self, label: Label, order: int) -> Number:
        """One order in eps of one entry of the whole loop, at mu = 1."""
        lines, (metrics, index) = self.loop.lines, label
        if len(lines) == 6 and not any(self.basis.metric) and (metrics or index):
            if not has_index_apart(6, 2 * metrics + len(index)):
                return self._symmetric_hexagon(label, order)
            if not index:
                return 0  # section 4 leaves no term made of the metric alone
            mu, rest = (index[0], index[1:]) if metrics else (index[-1], index[:-1])
            return self.cayley.coefficient(lines, mu, rest, order, metrics)
        return self.T(lines, 0, len(index), order, metrics)[index]

    def _symmetric_hexagon(self, label: Label, order: int) -> Number:
        """1 = -sum_s b_s c_s, (4.1), holds under the integral, and so for any numerator."""
        lines, (metrics, index) = self.loop.lines, label
        if self.loop.pattern.scaleless(lines):
            return 0

        def formula(T: Integrals, order: int) -> Number:
            return self.loop.numbers.dot(
                (-b, T(without(lines, s), 0, len(index), order, metrics)[index])
                for s, b in self.cayley.b(lines).items()
            )

        found = formula(self.T, order), formula(self._uv_pole, 1)
        return self._with_true_pole(lines, label, order, *found)

    def _pentagon_coefficients(self, lines: Lines, r: int, order: int, metrics: int) -> Entries:
        found = self.pentagon.coefficients(lines, r, order, metrics)
        if r + 2 * metrics < 4:  # the boxes have no UV poles that could be left over
            return found
        poles = self._pentagon_of_poles.coefficients(lines, r, 1, metrics)
        return {
            index: self._with_true_pole(lines, Label(metrics, index), order, x, poles[index])
            for index, x in found.items()
        }

    def _uv_pole(self, lines: Lines, l: int, r: int, order: int, metrics: int = 0) -> Entries:
        return self.parametric.tensor(lines, l, r, 1, metrics)

    def _with_true_pole(
        self, lines: Lines, label: Label, order: int, value: Number, pole: Number
    ) -> Number:
        """A coefficient from a formula that gives it this value and this UV pole.

        The formulae for five and six lines leave UV poles that cancel only in the sum with the
        chords, and would spoil a trace in d dimensions. Any multiple of such terms may be added.
        Times the mean of the loop's bubbles, they remove those poles along with their logarithms.
        """
        numbers, (metrics, index) = self.loop.numbers, label
        true = self._uv_pole(lines, 0, len(index), 1, metrics)[index]
        excess = numbers.dot([(1, pole), (-1, true)])
        return numbers.dot([(1, value), (-excess, self._mean_bubble(lines, order))])

    def _find_mean_bubble(self, lines: Lines, order: int) -> Number:
        numbers = self.loop.numbers
        bubbles = [x for x in combinations(lines, 2) if not self.loop.pattern.scaleless(x)]
        total = numbers.dot((1, self.T(x, 0, 0, order)[()]) for x in bubbles)
        return numbers.times(numbers.ratio(1, len(bubbles)), total)

    def series(self, label: Label, log_mu2: Number) -> Series:
        series = [self.entry(label, order) for order in range(3)]
        return change_scale(series, log_mu2, self.loop.numbers)

    @property
    def dimension(self) -> int:
        """The mass dimension of the scalar."""
        return 4 - 2 * (len(self.loop.lines) + self.raising.steps)

    def is_finite_above(self, l: int) -> bool:
        """Whether 2 l more dimensions leave no infrared pole."""
        return self.loop.pattern.is_finite(
            self.loop.lines, self.raising.powers, l + self.dimension // 2
        )

    def higher_pole(self, l: int, label: Label, order: int) -> Number:
        """A pole of one symmetric entry of the whole loop, in 2 l more dimensions."""
        lines, metrics, index = self.loop.lines, label.metrics, tuple(sorted(label.indices))
        if self.loop.pattern.scaleless(lines):
            return 0
        if not self.is_finite_above(l):
            return self._higher_infrared_pole(l, metrics, index, order)
        if order > 1:
            return 0
        return self.parametric.tensor(lines, l, len(index), 1, metrics, self.raising)[index]

    def _higher_infrared_pole(self, l: int, metrics: int, index: Index, order: int) -> Number:
        raise ZeroDivisionError("only powers or vanishing determinants bring such poles")

    def _integral(self, lines: Lines, l: int, r: int, order: int, metrics: int) -> Entries:
        n, pattern, numbers = len(lines), self.loop.pattern, self.loop.numbers
        infrared_order = 0 if l else pattern.poles(lines)  # six dimensions are infrared finite
        if pattern.scaleless(lines) or order > max(infrared_order, 1):
            return dict.fromkeys(packed(self.basis.dimension, r), 0)
        if metrics and n < 5:  # (2.2) to (2.4)
            weight, higher = numbers.ratio(1, (-2) ** metrics), self.T(lines, l + metrics, r, order)
            return {index: numbers.times(weight, x) for index, x in higher.items()}
        if order > infrared_order:
            return self.parametric.tensor(lines, l, r, 1, metrics)
        if n == 2:
            return self.parametric.tensor(lines, l, r, 0)
        if n == 3 and self._rank - (len(self.loop.lines) - n) <= LOW_RANK:  # a line takes an index
            return self._of_moments.tensor(lines, l, r, order)
        if n < 5 and r:
            return self.lower.tensor(lines, l, r, order)
        if n < 5:
            return {
                (): self.lower.shifted_scalar(lines, l)
                if l
                else self.scalars.integral(lines, order)
            }
        if r == metrics == 0:
            return {(): self.cayley.scalar(lines, order)}
        if n > 5:
            return self.cayley.tensor(lines, r, order)
        if any(self.basis.metric):
            return self.pentagon.components(lines, r, order)
        return self._pentagon_coefficients(lines, r, order, metrics)
