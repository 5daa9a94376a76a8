"""A bubble's moments in terms of B0 and A0, for numbers that are exact or precise enough."""

from ..algebra.arithmetic import Number
from ..algebra.indices import Lines
from ..algebra.loop import Loop


def moments(
    loop: Loop, lines: Lines, count: int, bubble: Number, tadpoles: tuple[Number, Number]
) -> list[Number]:
    """M_k = Int x^k log F for k < count, from the finite parts of B0 and of the two A0.

    With F = m0 - f x + s x^2, integrating d/dx [x^k F (log F - 1)] gives

        (k + 2) s M_(k+1) - (k + 1) f M_k + k m0 M_(k-1) = boundary(k).
    """
    (a, b), numbers = lines, loop.numbers
    s, f, m0 = loop.s(a, b), loop.X(a, a, b), loop.masses2[a]

    def boundary(k: int) -> list[tuple[Number, Number]]:
        if k == 0:
            return [(1, tadpoles[0]), (-1, tadpoles[1])]
        polynomial = m0 - f * numbers.ratio(k, k + 1) + s * numbers.ratio(k, k + 2)
        return [(1, polynomial), (-1, tadpoles[1])]

    M = [numbers.times(-1, bubble)]
    for k in range(count - 1):
        if s != 0:
            divisor = (k + 2) * s
            terms = [*boundary(k), ((k + 1) * f, M[k]), (-k * m0 if k else 0, M[k - 1])]
        elif f != 0:
            divisor, terms = -(k + 2) * f, [*boundary(k + 1), (-(k + 1) * m0, M[k])]
        else:
            divisor, terms = k + 2, [(1, M[0])]
        M.append(numbers.times(numbers.one / divisor, numbers.dot(terms)))
    return M
