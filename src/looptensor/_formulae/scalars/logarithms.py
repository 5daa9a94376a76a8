"""Numbers that carry their logarithm, so that a product stays on the right sheet."""

from typing import NamedTuple

from ..algebra.arithmetic import Number, is_zero
from ..algebra.functions import Functions


class Logged(NamedTuple):
    """value * lambda^limit as lambda -> 0, in which log(lambda) is dropped."""

    value: Number
    log: Number
    limit: int = 0


ONE, ZERO, INFINITY = Logged(1, 0), Logged(1, 0, 1), Logged(1, 0, -1)


def logged(numbers: Functions, x: Number) -> Logged:
    if isinstance(x, Logged):
        return x
    return ONE if type(x) is int and x == 1 else Logged(x, numbers.log(x))


def product(numbers: Functions, a: Logged, b: Logged) -> Logged:
    log = numbers.difference(a.log, -b.log)
    return Logged(1 if is_zero(log) else numbers.times(a.value, b.value), log, a.limit + b.limit)


def inverse(numbers: Functions, a: Logged) -> Logged:
    return Logged(numbers.quotient(1, a.value), -a.log, -a.limit)


def ratio(numbers: Functions, a: Logged, b: Logged) -> Logged:
    return product(numbers, a, inverse(numbers, b))


def half_square(numbers: Functions, x: Number) -> Number:
    return numbers.times(numbers.times(numbers.half, x), x)


def G(numbers: Functions, a: Logged, b: Logged = ONE) -> Number:
    """Li2(1 - z) on the sheet of z = a b, with its limits."""
    z = product(numbers, a, b)
    if z.limit > 0:
        return numbers.zeta2
    if z.limit < 0:
        return -numbers.zeta2 - half_square(numbers, z.log)
    return 0 if is_zero(z.log) else numbers.dilog(a.value, a.log, b.value, b.log)


def residue_log(numbers: Functions, z: Number) -> Number:
    """log z as a residue. That cancels against other logarithms, which share its rounding: if z has
    no digit, what is left of them is wrong and seems to be stable."""
    return numbers.guarded(numbers.log(z), z)


def log_on_side(numbers: Functions, z: Number, side: Number) -> Number:
    """`residue_log`, for a z that lies above the negative axis if `side` > 0, and else below it.
    Rounding errors may have put it across."""
    half_turns = numbers.select(-z.real, numbers.select(side, 1, -1), 0)
    log = residue_log(numbers, numbers.select(-z.real, -1, 1) * z)
    return numbers.dot([(1, log), (numbers.i * numbers.pi, half_turns)])


def turns(numbers: Functions, angle: Number) -> Number:
    """The n = -1, 0 or 1 for which 2 pi n is nearest to the angle."""
    return numbers.select(numbers.size(angle) - numbers.pi, numbers.select(angle, 1, -1), 0)


def principal(numbers: Functions, z: Logged) -> tuple[Logged, Number]:
    """z with its principal logarithm, and the turns that this adds. |Im log z| <= 2 pi.

    Near the cut, the side is that of z itself, whose small imaginary part has kept its digits.
    """
    quarter_turn = numbers.half * numbers.pi
    n = turns(numbers, numbers.select(-z.value.imag, -quarter_turn, quarter_turn) - z.log.imag)
    return Logged(z.value, numbers.dot([(1, z.log), (2 * numbers.pi * numbers.i, n)])), n


def times_turns(numbers: Functions, n: Number, x: Number) -> Number:
    """2 pi i n x, where x need not exist if n = 0."""
    return numbers.select(numbers.size(n), 2 * numbers.pi * numbers.i * n * x, 0)
