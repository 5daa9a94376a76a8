"""The integral of a numerator over the denominators of one loop, with the rational terms."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import factorial
from typing import NamedTuple

from ..algebra.arithmetic import Arithmetic, Number
from ..algebra.indices import Index
from ..algebra.series import Series, change_scale
from ..reduction.reduction import Label, Reduction


class Numerator(NamedTuple):
    """`scale` times a polynomial, which has the factor of eps^n (k~^2)^l k^mu k^nu .. under the key
    (n, l, (mu, nu, ..))."""

    scale: Fraction | int
    factors: Mapping[tuple[int, int, Index], Number]


def extra_dimensional(reduction: Reduction, l: int, label: Label, log_mu2: Number) -> Series:
    """An entry, with (k~^2)^l in the numerator.

    That factor under the integral is (-1)^l (-eps)(1 - eps)..(l - 1 - eps) times the integral in
    2 l more dimensions (Bern and Morgan, hep-ph/9511336).
    """
    if not l:
        return reduction.series(label, log_mu2)
    numbers, factor = reduction.loop.numbers, factorial(l - 1) * (1 if l % 2 else -1)
    harmonic = numbers.dot((1, numbers.ratio(1, j)) for j in range(1, l))
    poles = [*(reduction.higher_pole(l, label, order) for order in (1, 2)), 0, 0]
    series = [
        numbers.dot([(factor, poles[k]), (numbers.times(-factor, harmonic), poles[k + 1])])
        for k in range(3)
    ]
    return change_scale(series, log_mu2, numbers)


def integrate(
    numbers: Arithmetic,
    numerator: Numerator,
    integral: Callable[[Label], Series],
    dimension: int,
    unit: Number,
) -> Series:
    """The numerator and the result are in the user's units. `integral` gives that of a monomial,
    with momenta in units of `unit`; the scalar has this mass dimension."""

    scale = numbers.exact(numerator.scale)

    def power(n: int) -> Number:
        factor = unit if n > 0 else numbers.one / unit
        return numbers.times(factor, power(n - 1 if n > 0 else n + 1)) if n else scale

    by_degree = defaultdict(list)
    for (n, l, index), x in numerator.factors.items():
        by_degree[2 * l + len(index)].append((x, (*integral(Label(l, index))[n:], 0, 0)))
    finite, pole1, pole2 = (
        numbers.dot(
            (power(dimension + degree), numbers.dot((x, series[order]) for x, series in terms))
            for degree, terms in sorted(by_degree.items())
        )
        for order in range(3)
    )
    return finite, pole1, pole2
