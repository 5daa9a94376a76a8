"""Boxes: which formula serves each, and those that are integrals over the quadrant."""

from itertools import combinations, permutations

from ..algebra.arithmetic import Number
from ..algebra.series import Series
from .divergent_box import divergent_box
from .general_box import general_box
from .half_line import discriminant, solve_quadratic
from .quadrant import by_stokes, face, over_plane, resultant, slope_of
from .symanzik import Arguments, Symanzik, edge

#: Up to this ratio of imaginary to real part in each mass, an angle of pi / 6, a rescaled box
#: keeps all its coefficients within a right angle.
WIDEST_RESCALED = 1, 2
#: A line with m_a beside one with m_b is light if m_a |Y_bj| is this many times below |m_b|^2.
#: Above 4, rescaling line b turns no Y_bj across the real axis; below this, a split loses little.
LIGHTNESS = 64


def _light_like(F: Symanzik, a: int, b: int) -> Number:
    """With Y_ab = m_a + m_b, the box is Int du dv / (P_a P_b).

    P_b - P_a is linear, and gives the same R, whose discriminant is det Y.
    """
    c, d = F.others(a, b)
    of_a, of_b = ((F.m[j], F.Y(j, c), F.Y(j, d)) for j in (a, b))
    R = resultant(F, b, c, d, [*map(F.numbers.difference, of_b, of_a)])
    return by_stokes(F.numbers, face(F, a, c, d), face(F, b, c, d), slope_of(F, c, d), R)


def _light_cone(x: Arguments, i: int, j: int, k: int) -> tuple[Number, Number, Number]:
    """The square of K_k - K_n, as a quadratic in the ratio x_j / x_i of a point n on edge i-j."""
    return x.s(i, k), x.numbers.dot([(1, x.s(i, k)), (1, x.s(j, k)), (-1, x.s(i, j))]), x.s(j, k)


def _kallen(x: Arguments, *lines: int) -> Number:
    return discriminant(x.numbers, *_light_cone(x, *lines))


def _crossing(x: Arguments, *lines: int) -> Number:
    """Positive if the quadratic's roots, where real, include a positive one."""
    a, b, c = _light_cone(x, *lines)
    return x.numbers.greatest(-a * c, -b * (a + c))


def _arranged(x: Arguments) -> Arguments:
    """Reordered so that the light cone of line 2 crosses the edge 0-1, if any crosses an edge."""
    for order in (0, 1, 3, 2), (0, 3, 2, 1), (3, 1, 2, 0):
        x = x.reordered_if(_kallen(x, *order[:3]) - _kallen(x, 0, 1, 2), order)
    for order in (0, 2, 1, 3), (2, 1, 0, 3):
        x = x.reordered_if(_crossing(x, *order[:3]) - _crossing(x, 0, 1, 2), order)
    return x


def _at_light_line(x: Arguments, otherwise: Arguments) -> tuple[Number, Arguments]:
    """Positive if a leg is on the shell of a light line, which then is line 2, with line 1 beyond
    that leg. A light cone crosses so near to such a line that a split would lose the digits of
    its mass."""
    numbers, m, found = x.numbers, x.masses2, -1
    size, F = numbers.size, x.polynomial()
    for a, b in permutations(F.lines, 2):
        if x.s(a, b) is m[a] and m[a] is not m[b]:
            largest = numbers.dot((LIGHTNESS, size(F.Y(b, j))) for j in F.others(b))
            is_light = numbers.dot([(size(m[b]), size(m[b])), (-size(m[a]), largest)])
            c, d = F.others(a, b)
            otherwise = x.reordered_if(is_light, (c, b, a, d), otherwise)
            found = numbers.greatest(found, is_light)
    return found, otherwise


def _new_mass(x: Arguments, F: Symanzik, alpha: Number, beta: Number, splits: Number) -> Number:
    """F at the point (alpha, beta) of edge 0-1, in the form with the smaller terms.

    Where the light cone of line 2 splits that edge, it is alpha (m_0 - s_02) + beta (m_1 - s_12)
    too. If both legs are on shell, that leaves i0. The quadratic form would leave its rounding,
    whose logarithm has no digit in any precision.
    """
    numbers, size = x.numbers, x.numbers.size
    on_edge = numbers.dot([(alpha, F.m[0]), (beta, F.Y(0, 1))])
    quadratic = numbers.dot([(alpha, on_edge), (beta * beta, F.m[1])])
    terms = [(w, numbers.difference(F.m[j], x.s(j, 2))) for j, w in enumerate((alpha, beta))]
    scale = size(alpha * beta * x.s(0, 1))
    linear = numbers.dot([*terms, (-numbers.i * x.i0, scale)])
    is_smaller = scale - numbers.dot((size(a), size(b)) for a, b in terms)
    return numbers.select(numbers.least(splits, is_smaller), linear, quadratic)


def _with_new_line(F: Symanzik, weights: dict[int, Number], mass: Number, replaced: int) -> Number:
    """The box in which the point x_i = weights[i] of edge 0-1, light-like to line 2, is a line."""
    numbers, (alpha, beta) = F.numbers, weights.values()
    kept = F.others(replaced)
    Y = {edge(i, j): F.Y(i, j) for i, j in combinations(kept, 2)}
    Y |= {edge(replaced, j): numbers.dot([(alpha, F.Y(0, j)), (beta, F.Y(1, j))]) for j in kept}
    m = [mass if j == replaced else F.m[j] for j in F.lines]
    return weights[replaced] * _light_like(Symanzik(numbers, m, Y, F.pattern), replaced, 2)


def _without_light_like_edge(x: Arguments) -> Number:
    """Four masses. If a light cone crosses an edge, the box splits there in two. If none does and
    all edges are space-like, rescaling x_1 makes the edge 1-2 light-like. So it does if line 2 is
    light, with a factor near 1."""
    numbers, (is_light, x) = x.numbers, _at_light_line(x, _arranged(x))
    F, select = x.polynomial(), numbers.select
    splits = select(is_light, -1, _kallen(x, 0, 1, 2))
    a, b, c = _light_cone(x, 0, 1, 2)
    half = solve_quadratic(numbers, a, b, c)[0].real
    alpha, beta = select(-half * c, c, -half), select(-half * c, -half, a)
    alpha, beta = alpha / (alpha + beta), beta / (alpha + beta)
    larger, smaller = F.on_edge(2, 1).roots
    rescaled = numbers.one / select(is_light, smaller.value, larger.value)
    weights = {0: select(splits, alpha, 0), 1: select(splits, beta, rescaled)}
    new_line = F, weights, _new_mass(x, F, weights[0], weights[1], splits)
    value = _with_new_line(*new_line, 1) + select(splits, _with_new_line(*new_line, 0), 0)
    narrow = [m.real * numbers.ratio(*WIDEST_RESCALED) + m.imag for m in x.masses2]
    rescalable = numbers.least(*(-s for s in x.invariants.values()), *narrow)
    return select(numbers.greatest(splits, rescalable, is_light), value, numbers.undefined)


def box(x: Arguments) -> Series:
    """With four masses, it can be undefined unless the arguments are displaced."""
    F = x.polynomial()
    if F.pattern.poles(F.lines):
        return divergent_box(F)
    if F.massless:  # F is linear in that parameter
        rest = F.others(F.massless[0])
        return over_plane(F, rest, {i: F.Y(i, F.massless[0]) for i in rest}), 0, 0
    if x.displaced:
        return general_box(F), 0, 0
    if F.light_like:
        pairs = sorted(map(sorted, F.light_like))
        a, b = max(pairs, key=lambda pair: edge(*F.others(*pair)) in F.light_like)
        return _light_like(F, a, b), 0, 0
    return _without_light_like_edge(x), 0, 0
