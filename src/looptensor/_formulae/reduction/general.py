"""The reduction for any powers and derivatives, and for determinants that vanish."""

from collections.abc import Callable
from functools import cache

from ..algebra.arithmetic import Number
from ..algebra.degeneracy import MOST_INDEPENDENT, Degeneracy, Dependence
from ..algebra.indices import Index, Lines, packed, removals, with_one_more, without
from ..algebra.loop import Loop
from ..algebra.raising import PLAIN, Raising
from .basis import Basis, Entries
from .parametric import Parametric
from .recurrences import HIGHEST_POLE, GeneralRecurrences
from .reduction import Label, Reduction, has_index_apart
from .source import Scalars


class GeneralReduction(Reduction):
    """The paper's formulae serve each sub-integral whose determinants allow it.

    Where a determinant vanishes only within rounding, its null vector is none in truth. `inexact`
    is given each entry of such a vector, so that an error estimate can see it.
    """

    def __init__(
        self,
        loop: Loop,
        basis: Basis,
        scalars: Scalars,
        degeneracy: Degeneracy,
        raising: Raising,
        inexact: Callable[[Number], Number] = lambda x: x,
    ) -> None:
        super().__init__(loop, basis, scalars)
        self.degeneracy, self.raising, self._inexact = degeneracy, raising, inexact
        self._null_vector = cache(self._find_null_vector)
        self._moments = Parametric(
            loop, basis, GeneralRecurrences(loop, scalars, degeneracy, self._null_vector).T
        )
        self._raised, self._by_parts = cache(self._find_raised), cache(self._solve_by_parts)

    def _find_null_vector(self, dependence: Dependence) -> dict[int, Number]:
        z = self.loop.null_vector(dependence.basis, dependence.line)
        entries = {j: z[j] for j in (dependence.line, *dependence.support)}
        return entries if dependence.is_exact else {j: self._inexact(x) for j, x in entries.items()}

    def _is_regular(self, lines: Lines) -> bool:
        if len(lines) < 3 or self.loop.pattern.scaleless(lines):
            return True
        if len(lines) < 5:
            is_singular = self.degeneracy.dependence(lines) or self.degeneracy.is_sum_of_triangles(
                lines
            )
            return not is_singular
        if len(lines) == 5:  # section 3 takes six dimensions to be infrared finite
            parts = lines, *(without(lines, s) for s in lines)
            pattern = self.loop.pattern
            if not all(pattern.scaleless(x) or pattern.is_finite(x, (), 3 - len(x)) for x in parts):
                return False
        return self.degeneracy.has_cayley_inverse(lines[:6])

    def _integral(self, lines: Lines, l: int, r: int, order: int, metrics: int) -> Entries:
        if self._is_regular(lines):
            return super()._integral(lines, l, r, order, metrics)
        return self._in_general(lines, l, r, order, metrics, PLAIN)

    def _higher_infrared_pole(self, l: int, metrics: int, index: Index, order: int) -> Number:
        lines = self.loop.lines
        return self._moments.tensor(lines, l, len(index), order, metrics, self.raising)[index]

    def _find_raised(
        self, lines: Lines, r: int, order: int, metrics: int, raising: Raising
    ) -> Entries:
        is_symmetric = len(lines) < 6 or any(self.basis.metric) or r == metrics == 0
        if raising == PLAIN and is_symmetric:  # the paper's coefficients of a hexagon are not
            return self.T(lines, 0, r, order, metrics)
        return self._in_general(lines, 0, r, order, metrics, raising)

    def _in_general(
        self, lines: Lines, l: int, r: int, order: int, metrics: int, raising: Raising
    ) -> Entries:
        n, pattern, zero = (
            len(lines),
            self.loop.pattern,
            dict.fromkeys(packed(self.basis.dimension, r), 0),
        )
        if order > HIGHEST_POLE or pattern.scaleless(lines):
            return zero
        if n < 5:
            return self._moments.tensor(lines, l, r, order, metrics, raising)
        if order and pattern.is_finite(lines, raising.powers, 2 - n - raising.steps):
            return self.parametric.tensor(lines, 0, r, 1, metrics, raising) if order == 1 else zero
        if n == 5 and raising.powers and self.degeneracy.has_cayley_inverse(lines):
            *rest, last = raising.powers
            factor = self.loop.numbers.ratio(1, raising.powers.count(last))
            raised = self._by_parts(lines, r, order, metrics, tuple(rest))
            return {index: self.loop.numbers.times(factor, x[last]) for index, x in raised.items()}
        if n > 5 and r and any(self.basis.metric) and self.degeneracy.has_cayley_inverse(lines[:6]):
            return self._by_cayley(lines, r, order, raising.powers)
        dependence = self.degeneracy.dependence(lines)
        if dependence and dependence.of_chords:
            return self._partial_fractions(lines, r, order, metrics, raising.powers, dependence)
        return self._moments.tensor(lines, l, r, order, metrics, raising)

    def _lowered(
        self, lines: Lines, r: int, order: int, metrics: int, powers: Index, j: int
    ) -> Entries:
        """With c_j in the numerator."""
        kept, rest = (lines, without(powers, j)) if j in powers else (without(lines, j), powers)
        return self._raised(kept, r, order, metrics, Raising(rest))

    def _by_cayley(self, lines: Lines, r: int, order: int, powers: Index) -> Entries:
        """k^mu = sum_s v_s^mu c_s of section 4 holds in the integrand, so for any powers."""
        lower = {s: self._lowered(lines, r - 1, order, 0, powers, s) for s in lines[:6]}
        return self.cayley.with_one_more_index(lines, r, lower)

    def _solve_by_parts(
        self, lines: Lines, r: int, order: int, metrics: int, powers: Index
    ) -> dict[Index, dict[int, Number]]:
        """nu_i T / c_i for each line i, without the pentagon's inverse Gram determinant.

        The divergence of (k + K_j) times the integrand vanishes. For a numerator N of this rank,

            sum_i Y_ji nu_i T / c_i = (d + rank - sum(nu)) T + T[K_j.dN/dk] - sum_i nu_i T c_j / c_i
        """
        dot, raising = self.loop.numbers.dot, Raising(powers)
        nu = {i: 1 + powers.count(i) for i in lines}
        common = [
            (
                4 + r + 2 * metrics - sum(nu.values()),
                self._raised(lines, r, order, metrics, raising),
            ),
            (-2, self._raised(lines, r, order + 1, metrics, raising)),
        ]
        lower = self._raised(lines, r - 1, order, metrics, raising) if r else {}
        cancelled = {
            j: [
                (-nu[i], self._lowered(lines, r, order, metrics, with_one_more(powers, i), j))
                for i in lines
            ]
            for j in lines
        }

        def right_side(j: int, index: Index) -> Number:
            terms = [(factor, T[index]) for factor, T in (*common, *cancelled[j])]
            return dot(
                [
                    *terms,
                    *((-n * self.basis.q[j][mu], lower[rest]) for mu, n, rest in removals(index)),
                ]
            )

        return {
            index: self.loop.solve(lines, {j: right_side(j, index) for j in lines})
            for index in packed(self.basis.dimension, r)
        }

    def _partial_fractions(
        self, lines: Lines, r: int, order: int, metrics: int, powers: Index, dependence: Dependence
    ) -> Entries:
        """Dependent chords give 1 = -sum_j z_j c_j / constant, or c_k = sum_(j != k) z_j c_j."""
        numbers, z = self.loop.numbers, dict(self._null_vector(dependence))
        if dependence.has_constant:
            factor = -numbers.one / self.loop.constant(dependence.basis, dependence.line)
            z = {j: numbers.times(factor, x) for j, x in z.items()}
        else:
            del z[dependence.line]
            powers = with_one_more(powers, dependence.line)
        terms = [(x, self._lowered(lines, r, order, metrics, powers, j)) for j, x in z.items()]
        return {
            index: numbers.dot((x, T[index]) for x, T in terms)
            for index in packed(self.basis.dimension, r)
        }

    def entry(self, label: Label, order: int) -> Number:
        lines, (metrics, index) = self.loop.lines, label
        if self.raising == PLAIN and self._is_regular(lines):
            return super().entry(label, order)
        if has_index_apart(len(lines), 2 * metrics + len(index)) and not any(self.basis.metric):
            dependence = self.degeneracy.dependence(lines)
            if dependence is None or len(dependence.basis) > 1:
                return self._of_hexagon(label, order)
            index = tuple(sorted(index))  # at zero momenta no chords can stand for the metric
        return self._raised(lines, len(index), order, metrics, self.raising)[index]

    def _of_hexagon(self, label: Label, order: int) -> Number:
        """A metric that holds the index apart is written as sum_ij 2 Ginv_ij d_i d_j."""
        lines, numbers, (metrics, index) = self.loop.lines, self.loop.numbers, label

        def symmetric(metrics: int, index: Index) -> Number:
            return self._raised(lines, len(index), order, metrics, self.raising)[index]

        if not index:
            return 0
        mu, rest = (index[0], index[1:]) if metrics else (index[-1], index[:-1])
        terms = [(1, symmetric(metrics, with_one_more(rest, mu)))]
        for nu, count, others in removals(rest):
            terms.append(
                (numbers.times(2 * count, self._metric(mu, nu)), symmetric(metrics + 1, others))
            )
        return numbers.dot(terms)

    def _metric(self, mu: int, nu: int) -> Number:
        dependence = self.degeneracy.dependence(self.loop.lines)
        if dependence is None or len(dependence.basis) < MOST_INDEPENDENT:
            raise ZeroDivisionError("the chords do not span the metric")
        (a, *others), inverse = dependence.basis, self.loop.gram(dependence.basis).inverse
        d = {j: self.basis.difference(j, a) for j in others}
        return self.loop.numbers.dot(
            (d[i][mu] * d[j][nu], inverse[i][j]) for i in others for j in others
        )
