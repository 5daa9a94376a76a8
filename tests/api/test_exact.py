"""Signed minors and the reduction over fractions and symbols. Equations: arXiv:0812.2134."""

from fractions import Fraction
from itertools import combinations, product

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from reference import deviation
from scalar_cases import arguments, from_chords
from test_scalars import FUNCTIONS

import looptensor as lt

fractions = st.fractions(-20, 20, max_denominator=9)
LINES = "12345"


@st.composite
def pentagons(draw):
    """The signed minors of a pentagon, with rows and columns as strings, and four lines."""
    s, m = (draw(st.lists(fractions, min_size=k, max_size=k)) for k in (10, 5))
    indices = [draw(st.sampled_from(LINES)) for _ in range(4)]
    return lambda rows="", columns="": lt.minor(
        s, m, [*map(int, rows)], [*map(int, columns)]
    ), indices


@given(pentagons())
def test_sums_of_minors(drawn):
    M, (i, j, k, _) = drawn
    assert sum(M("0", x) for x in LINES) == M()  # (A.14)
    assert sum(M(j, x) for x in LINES) == 0  # (A.15)
    assert sum(M(j + "0", k + x) for x in LINES) == M(j, k)  # (A.16)
    assert M(i + j, "0" + k) == -M(j + i, "0" + k)  # (A.6)


@given(pentagons())
def test_products_of_minors(drawn):
    M, (i, j, s, t) = drawn
    o = "0"
    assert M(o, j) * M(o + i, o + s) == M(o, i) * M(o + j, o + s) - M(o, o) * M(
        o + s, i + j
    )  # (A.11)
    assert M(s, i) * M(o + s, j + s) + M(s, j) * M(o + s, s + i) == -M(s, s) * M(
        o + s, i + j
    )  # (A.12)
    for a, b in product((o, s), (o, t)):
        assert M(i + a, j + b) * M() == M(i, j) * M(a, b) - M(i, b) * M(a, j)  # (A.13)


@given(pentagons())
def test_the_gram_determinant_factors_out(drawn):
    """(A.21) with (A.22); for t = 0 they are (A.8), (A.9) and (A.20)."""
    M, (i, j, s, line) = drawn
    o = "0"
    for t in o, line:
        A = -M(o, j) * M(t + s, o + i) * M(s, s) - M(s, j) * M(t + s, i + s) * M(o, o)
        A += M(o, s) * M(t + s, o + s) * M(i, j)
        X = -M(o + s, o + j) * M(t + s, i + s) + M(o + i, s + j) * M(t + s, o + s)
        assert M() * X == A


def exact_loop(lines, seed):
    """Integer chords in four dimensions, with one massless line."""
    rng = np.random.default_rng(seed)
    s, m = (
        from_chords(rng.integers(-30, 30, (lines, 4))),
        np.r_[0, rng.integers(100, 900, lines - 1)],
    )
    values = [Fraction(int(x.real), 100) for x in arguments(s, m)]
    return values[:-lines], values[-lines:], s / 100, m / 100


def test_minors_against_sympy():
    s, masses2, matrix, _ = exact_loop(4, 0)
    Y = sympy.Matrix(5, 5, lambda i, j: int(i != j))
    for i, j in product(range(4), repeat=2):
        Y[i + 1, j + 1] = masses2[i] + masses2[j] - Fraction(round(100 * matrix[i, j]), 100)
    assert lt.minor(s, masses2, [], []) == Y.det()
    for i, j in combinations(range(5), 2):
        assert lt.minor(s, masses2, [i], [j]) == Y.cofactor(i, j)


@pytest.mark.parametrize(
    ("lines", "name"),
    [
        (2, "001"),
        (3, "12"),
        (3, "002"),
        (4, "0013"),
        (5, "0"),
        (5, "00"),
        (5, "124"),
        (5, "003"),
        (6, "25"),
        (6, "1235"),
        (6, "0042"),
    ],
)
def test_decomposition_is_exact_and_gives_the_coefficient(lines, name):
    s, masses2, matrix, m = exact_loop(lines, seed=2)
    terms = lt.decompose(s, masses2, name)
    assert {type(factor) for factor in terms.values()} == {Fraction}
    assert all(list(kept) == sorted(kept) and len(kept) < 5 for kept in terms)
    total = lt.Laurent(float(terms.pop((), 0)))
    for kept, factor in terms.items():
        total += float(factor) * FUNCTIONS[len(kept)](
            *arguments(matrix[np.ix_(kept, kept)], m[list(kept)])
        )
    expected = lt.coefficients(np.float64(s), m, 3 if lines == 5 else 4)[name]
    assert deviation(total, expected) < 1e-8


def test_the_type_of_the_input_is_kept():
    s, masses2, *_ = exact_loop(5, 1)
    exact = lt.decompose(s, masses2, "12")
    with mpmath.workdps(40):
        for convert, tolerance in [
            (float, 1e-9),
            (lambda x: mpmath.mpf(x.numerator) / x.denominator, 1e-30),
        ]:
            given = [convert(x) for x in s], [convert(x) for x in masses2]
            assert type(lt.minor(*given, [0], [0])) is type(given[0][0])
            for kept, factor in lt.decompose(*given, "12").items():
                assert type(factor) is type(given[0][0])
                assert abs(factor / convert(exact[kept]) - 1) < tolerance


def test_symbols_agree_with_fractions():
    s, values = sympy.symbols("s1:6"), [Fraction(x) for x in (3, -5, 7, 11, -2)]
    symbolic = lt.decompose([0] * 5 + list(s), [0] * 5, "12")
    at_values = {kept: x.subs(zip(s, values)) for kept, x in symbolic.items()}
    assert at_values == lt.decompose([0] * 5 + values, [0] * 5, "12")
