"""Integrals of logarithms over a quadratic, from 0 to infinity."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ..algebra.arithmetic import Number, is_zero
from ..algebra.functions import Functions
from .logarithms import INFINITY, ONE, ZERO, G, Logged, half_square, logged, ratio

#: A polynomial's coefficients, from the constant one up.
Coefficients: TypeAlias = Sequence[Number]


class Factored(NamedTuple):
    """lead z^power prod_y (1 + y z), which for z > 0 keeps to one half plane."""

    lead: Logged
    power: int
    roots: tuple[Logged, ...]
    #: Of a quadratic: lead y_1 and lead (y_1 - y_2). Formed as such products, their small imaginary
    #: parts would be what the rounding of the lead's phase leaves.
    half: Number = None
    discriminant_root: Number = None


def discriminant(numbers: Functions, a: Number, b: Number, c: Number) -> Number:
    return numbers.dot([(b, b), (-4 * a, c)])


def solve_quadratic(numbers: Functions, a: Number, b: Number, c: Number) -> tuple[Number, Number]:
    """(b + root) / 2 and root = +-sqrt(b^2 - 4 a c), with the sign for which nothing cancels."""
    root = numbers.sqrt(discriminant(numbers, a, b, c))
    alignment = numbers.dot([(root.real, b.real), (root.imag, b.imag)])
    sign = numbers.select(alignment, 1, -1)
    return numbers.half * numbers.dot([(1, b), (sign, root)]), sign * root


def factored(numbers: Functions, coefficients: Coefficients) -> Factored:
    """A polynomial of degree up to 2. The larger root comes first."""
    present = [k for k, c in enumerate(coefficients) if not is_zero(c)]
    if not present:
        raise ZeroDivisionError("the pattern alone makes a polynomial vanish")
    power, kept = present[0], coefficients[present[0] : present[-1] + 1]
    lead = logged(numbers, kept[0])
    if len(kept) == 1:
        return Factored(lead, power, ())
    all_roots = ratio(numbers, logged(numbers, kept[-1]), lead)
    if len(kept) == 2:
        return Factored(lead, power, (all_roots,))
    half, root = solve_quadratic(numbers, *kept)
    larger = logged(numbers, half / lead.value)
    # As all_roots / larger, its small imaginary part would be what is left of the lead's phase.
    smaller = Logged(kept[2] / half, numbers.difference(all_roots.log, larger.log))
    return Factored(lead, power, (larger, smaller), half, root)


def cross(
    numbers: Functions, P1: Coefficients, Q0: Coefficients, Q1: Coefficients, P0: Coefficients
) -> Coefficients:
    """The quadratic P1 Q0 - Q1 P0."""
    products = [(i + j, a, b) for i, a in enumerate(P1) for j, b in enumerate(Q0)]
    products += [(i + j, -a, b) for i, a in enumerate(Q1) for j, b in enumerate(P0)]
    return [numbers.dot((a, b) for k, a, b in products if k == degree) for degree in range(3)]


def value_at(numbers: Functions, coefficients: Coefficients, z: Number) -> Number:
    value = 0
    for c in reversed(coefficients):
        value = numbers.dot([(value, z), (1, c)])
    return value


def psi(numbers: Functions, x: Logged, *factors: tuple[int, Factored]) -> Number:
    """Int dz sum(n log f) / (z + x) for pairs (n, f), up to terms that do not depend on x."""
    terms = []
    for n, f in factors:
        if x == ONE and len(f.roots) == 2 and f.roots[0].log == -f.roots[1].log:
            terms.append((-n, half_square(numbers, f.roots[0].log)))  # G(y) + G(1 / y)
        else:
            terms += [(n, G(numbers, y, x)) for y in f.roots]
    lead = numbers.dot((n, f.lead.log) for n, f in factors)
    power = sum(n * f.power for n, f in factors)
    return numbers.dot([*terms, (-lead, x.log), (-power, half_square(numbers, x.log))])


def over_quadratic(numbers: Functions, R: Coefficients, phi: Callable[[Logged], Number]) -> Number:
    """Int dz g / R for R = R2 (z + x1)(z + x2), where phi(x) is Int dz g / (z + x)."""
    R0, R1, R2 = R
    is_linear = is_zero(R0) or is_zero(R2)
    half, root = (R1, R1) if is_linear else solve_quadratic(numbers, R0, R1, R2)
    x1 = ZERO if is_zero(R0) else logged(numbers, numbers.quotient(R0, half))
    x2 = INFINITY if is_zero(R2) else logged(numbers, numbers.quotient(half, R2))
    return numbers.over_determinant(numbers.difference(phi(x1), phi(x2)), root)
