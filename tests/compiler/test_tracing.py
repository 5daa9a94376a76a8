"""A traced program computes what the same function does on fractions."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from looptensor._compiler.instructions import DEEPEST_SKIPPED, SHORTEST_SKIPPED
from looptensor._compiler.tape import MOST_TERMS, Tape
from looptensor._foreign import ffi, lib


def run(tape, results, inputs):
    program = tape.program(results)
    return program(np.array([[[inputs[k]], [0.0]] for k in program.input_names], float))


@given(st.integers(0, 10**6))
def test_random_arithmetic(seed):
    rng, tape = np.random.default_rng(seed), Tape()
    given = rng.integers(1, 9, 4)
    exact, traced = [Fraction(int(x)) for x in given], [tape.input(k) for k in range(4)]
    for _ in range(30):
        i, j, k = rng.integers(len(exact), size=3)
        for values in exact, traced:
            values.append((values[i] * values[j] - values[k]) * (1 / (values[i] * values[i] + 1)))
    expected = [float(x) for x in exact[-5:]]
    assert run(tape, traced[-5:], given) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def _nested_choices(select, seed, inputs):
    """Branches of whole numbers that share conditions and values with each other."""
    rng, values = np.random.default_rng(seed), list(inputs)

    def branch(depth):
        x = values[rng.integers(len(values))]
        for _ in range(rng.integers(2 * SHORTEST_SKIPPED)):
            x = inputs[rng.integers(len(inputs))] - x + int(rng.integers(1, 9))
        if depth:
            condition = values[rng.integers(min(len(values), 8))] * int(rng.choice([-1, 1]))
            x = x + select(condition, branch(depth - 1), branch(depth - 1))
        if rng.random() < 0.3:
            values.append(x)
        return x

    return [branch(3) for _ in range(3)]


@given(st.integers(0, 10**6), st.lists(st.integers(-9, 9), min_size=4, max_size=4))
def test_skipping_branches_changes_no_value(seed, inputs):
    tape = Tape()
    traced = _nested_choices(tape.select, seed, [tape.input(k) for k in range(4)])
    expected = _nested_choices(lambda c, a, b: a if c > 0 else b, seed, inputs)
    assert run(tape, traced, inputs).tolist() == expected


@pytest.mark.parametrize("taken", range(2 * DEEPEST_SKIPPED))
def test_a_chain_of_choices_of_any_depth(taken):
    tape = Tape()
    x, found = tape.input(0), -1
    for k in reversed(range(2 * DEEPEST_SKIPPED)):
        found = tape.select(k + 1 - x, (x + k) * (x + k), found)
    assert run(tape, [found], [taken]).tolist() == [4 * taken**2]


def test_only_what_one_branch_alone_needs_is_skipped():
    tape = Tape()
    x = shared = tape.log(tape.input(0))
    for _ in range(SHORTEST_SKIPPED):
        x = tape.sqrt(x)
    program = tape.program([tape.select(tape.input(1), x, shared)])
    operations = program.fields["instructions"].view(np.uint8)[:: ffi.sizeof("lt_instruction")]
    branch = [lib.LT_SKIP, *[lib.LT_SQRT] * SHORTEST_SKIPPED, lib.LT_SKIP]
    assert operations.tolist() == [lib.LT_LOG, *branch, lib.LT_SELECT]


def test_a_sum_with_more_terms_than_an_instruction_holds():
    tape, given = Tape(), range(1, 3 * MOST_TERMS)
    x = [tape.input(k) for k in range(len(given))]
    total = tape.dot([*zip(x, x), *((-k, a) for k, a in enumerate(x)), *((tape.i, a) for a in x)])
    assert run(tape, [total], given).tolist() == [(1 + 1j) * sum(given)]


def test_a_subroutine_is_traced_once_and_keeps_its_zeros():
    shapes = []

    def routine(numbers, shape, inputs):
        shapes.append(shape)
        a, b, c = inputs
        return [numbers.dot([(a, b), (shape, c)]), numbers.times(a, c)]

    tape = Tape()
    x, y = tape.input(0), tape.input(1)
    first, zero = tape.call(routine, 3, [x, y, 0])
    second, _ = tape.call(routine, 3, [-y, first, 0])
    assert (shapes, zero) == ([3], 0)
    assert run(tape, [first, second], [2, 5]).tolist() == [10, -50]
