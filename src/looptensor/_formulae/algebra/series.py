"""Laurent series in eps."""

from collections.abc import Sequence
from typing import TypeAlias

from .arithmetic import Arithmetic, Number

#: The coefficients of eps^0, 1/eps and 1/eps^2.
Series: TypeAlias = tuple[Number, Number, Number]


def change_scale(series: Sequence[Number], log: Number, numbers: Arithmetic) -> Series:
    """The series times (mu^2)^eps, where `log` is log(mu^2)."""
    finite, pole1, pole2 = series
    half_square = numbers.times(numbers.ratio(1, 2), log * log)
    return (
        numbers.dot([(1, finite), (log, pole1), (half_square, pole2)]),
        numbers.dot([(1, pole1), (log, pole2)]),
        pole2,
    )


def combination(numbers: Arithmetic, *terms: tuple[Number, Sequence[Number]]) -> Series:
    """The sum of the products factor * series."""
    finite, pole1, pole2 = (numbers.dot((a, x[order]) for a, x in terms) for order in range(3))
    return finite, pole1, pole2
