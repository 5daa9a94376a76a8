"""The recurrences for moments and those for components agree exactly, whatever the scalars are."""

import random
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from looptensor._formulae.algebra.arithmetic import Arithmetic
from looptensor._formulae.algebra.indices import pairs
from looptensor._formulae.algebra.legs import minkowski
from looptensor._formulae.algebra.loop import Loop
from looptensor._formulae.algebra.pattern import Pattern
from looptensor._formulae.reduction.basis import Basis
from looptensor._formulae.reduction.bubble import moments
from looptensor._formulae.reduction.reduction import LOW_RANK, Reduction, labels

FRACTIONS = Arithmetic(Fraction(1))


class AnyScalars:
    def __init__(self, loop, draw):
        self.loop, self.integral = loop, cache(lambda lines, order: draw())

    def moment(self, lines, k):
        tadpoles = self.integral(lines[:1], 0), self.integral(lines[1:], 0)
        return moments(self.loop, lines, k + 1, self.integral(lines, 0), tadpoles)[k]


@pytest.mark.parametrize("lines", [3, 4, 5])
@given(seed=st.integers(0, 1000))
def test_moments_give_the_components(lines, seed):
    source = random.Random(seed)

    def draw():
        return Fraction(source.randrange(1, 10**6), 1000)

    chords = [[draw() * (j > 0) for _ in range(4)] for j in range(lines)]
    legs = ([a - b for a, b in zip(chords[i], chords[j])] for i, j in pairs(lines))
    invariants = [minkowski(FRACTIONS, p, p) for p in legs]
    loop = Loop(invariants, [draw() for _ in range(lines)], Pattern(), FRACTIONS)
    arguments = loop, Basis.components(chords), AnyScalars(loop, draw)
    by_moments, by_components = Reduction(*arguments, rank=0), Reduction(*arguments)
    if lines == 3:
        by_moments.lower = None  # so that it cannot fall back on the recursion in components
    for rank in range(LOW_RANK + 2):
        for label in labels(lines, rank, coefficients=False):
            assert by_moments.entry(label, 0) == by_components.entry(label, 0) != 0
