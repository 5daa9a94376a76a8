"""Tadpoles and bubbles. Method: Denner and Dittmaier, hep-ph/0509141, section 4."""

from ..algebra.arithmetic import Number, is_zero
from ..algebra.functions import Functions
from ..algebra.series import Series
from .logarithms import ONE, Logged
from .symanzik import Symanzik

#: Terms of the series for each step of the recursion. The series serves wherever it converges to
#: the working precision, and elsewhere the recursion then loses less than this share of the digits.
TERMS_PER_STEP = 8


def tadpole(F: Symanzik) -> Series:
    m, log, _ = F.mass(0)
    return m * (1 - log), m, 0


def _power(x: Number, n: int) -> Number:
    if n == 1:
        return x
    root = _power(x, n // 2)
    return root * root * x if n % 2 else root * root


def _power_series(numbers: Functions, y: Number, coefficients: list[Number]) -> Number:
    """sum_j coefficients[j - 1] y^j, by Horner's scheme in y^TERMS_PER_STEP."""
    powers, value = [y], 0
    for j in range(1, TERMS_PER_STEP):
        powers.append(powers[j // 2] * powers[(j - 1) // 2])
    for first in reversed(range(0, len(coefficients), TERMS_PER_STEP)):
        value = numbers.dot([(value, powers[-1]), *zip(coefficients[first:], powers)])
    return value


def _tails(F: Symanzik, root: Logged, count: int) -> list[Number]:
    """t_k = y Int x^(k + 1) / (1 - y x) = sum_j y^j / (k + 1 + j) for k < count and y = 1 - root.

    They obey t_(k - 1) = y (t_k + 1 / (k + 1)), with t_(-1) = -log(1 - y).
    """
    if root == ONE:
        return [0] * count
    numbers, y, terms = F.numbers, 1 - root.value, TERMS_PER_STEP * (count + 1)
    upward, reciprocal = [-root.log], numbers.one / y
    for k in range(count):
        upward.append(numbers.dot([(upward[-1], reciprocal), (-1, numbers.ratio(1, k + 1))]))
    series = [numbers.ratio(1, count + j) for j in range(1, terms + 1)]
    downward = [_power_series(numbers, y, series)]
    for k in range(count - 1, 0, -1):
        downward.insert(0, numbers.dot([(y, downward[0]), (y, numbers.ratio(1, k + 1))]))
    remainder = _power(numbers.dot([(y.real, y.real), (y.imag, y.imag)]), terms // 2)
    converges = numbers.epsilon - remainder
    if not F.is_principal:  # the series is that of the principal logarithm
        converges = numbers.least(converges, numbers.pi - numbers.size(root.log.imag))
    return [numbers.select(converges, a, b) for a, b in zip(downward, upward[1:])]


def moments(F: Symanzik, count: int) -> list[Number]:
    """Int dx x^k log F for k < count, where x belongs to the second line.

    Here F = lead x^power (1 - x)^rest prod_y (1 - y x).
    """
    numbers, (lead, power, roots, *_) = F.numbers, F.on_edge(0, 1)
    rest, tails = 2 - power - len(roots), [_tails(F, root, count) for root in roots]
    at_end = numbers.dot((1, x.log) for x in (lead, *roots))
    found, harmonic = [], 0
    for k in range(count):
        weight = numbers.ratio(1, k + 1)
        harmonic = harmonic + weight
        terms = [at_end, numbers.dot([(-power, weight), (-rest, harmonic)]), *(t[k] for t in tails)]
        found.append(numbers.dot((weight, x) for x in terms))
    return found


def bubble(F: Symanzik) -> Series:
    return -moments(F, 1)[0], 1, 0


def bubble_derivative(F: Symanzik) -> Series:
    """DB0 = Int dx x (1 - x) / F"""
    numbers = F.numbers
    lead, _, roots, *_ = F.on_edge(1, 0) if 0 in F.massless else F.on_edge(0, 1)
    if len(F.massless) == 2:
        return numbers.one / lead.value, 0, 0
    if is_zero(F.Y(0, 1)):
        pole = -numbers.half / lead.value
        return pole * (2 - lead.log), pole, 0
    y = [numbers.difference(1, root.value) for root in roots]
    if all(map(is_zero, y)):
        return numbers.ratio(1, 2 if F.massless else 6) / lead.value, 0, 0
    if F.massless:
        return _tails(F, roots[0], 1)[0] / (lead.value * y[0]), 0, 0
    ends = [numbers.difference(*_tails(F, root, 2)) for root in roots]
    return numbers.difference(*ends) / (lead.value * numbers.difference(*y)), 0, 0
