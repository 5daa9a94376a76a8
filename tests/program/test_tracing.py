"""A traced program computes what the same function does on fractions."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from looptensor._foreign import lib
from looptensor._program.assemble import assemble
from looptensor._program.homogeneous import FACTOR, HomogeneousTape
from looptensor._program.rounding import Rounding, error_of, value_of
from looptensor._program.runner import Code, Program
from looptensor._program.tape import Tape


def program_of(tape, results, inputs):
    assembly = assemble(tape, [tape.parts(x)[0] for x in results])
    return Program(Code(assembly), {(k, 0): k for k in range(inputs)})


@given(st.integers(0, 10**6))
def test_random_arithmetic(seed):
    rng, tape = np.random.default_rng(seed), Tape()
    given = rng.integers(1, 9, 4)
    exact, traced = [Fraction(int(x)) for x in given], [tape.input(k) for k in range(4)]
    for _ in range(30):
        i, j, k = rng.integers(len(exact), size=3)
        for values in exact, traced:
            values.append((values[i] * values[j] - values[k]) * (1 / (values[i] * values[i] + 1)))
    (found,) = program_of(tape, traced[-5:], 4)(given[None].astype(float))
    assert found == pytest.approx([float(x) for x in exact[-5:]], rel=1e-9, abs=1e-12)


def test_a_value_that_no_lane_needs_is_skipped_without_harm():
    numbers = Rounding(Tape())
    n, x = numbers.input(0), numbers.input(1)
    result = [value_of(x + numbers.unless_zero(n, numbers.log(x * x)))]
    program = program_of(numbers.tape, result, 2)
    assert [0, 0, lib.LT_SKIP] in np.lib.stride_tricks.sliding_window_view(
        list(program.c.code[0 : program.c.length]), 3
    ).tolist()
    for needed in [0, 0, 0], [0, 1, 0]:
        rows = np.column_stack([needed, [2.0, 3, 4]])
        assert program(rows)[:, 0] == pytest.approx(
            rows[:, 1] + rows[:, 0] * np.log(rows[:, 1] ** 2)
        )


def test_the_error_sample_sees_a_cancellation():
    numbers = Rounding(Tape())
    large, small = numbers.input(0), numbers.input(1)
    parts = numbers.tape.parts(error_of(large * large + small - large * large))
    program = Program(Code(assemble(numbers.tape, parts)), {(0, 0): 0, (1, 0): 1})
    assert 0.1 < np.hypot(*program(np.array([[1e3, 1.0]]))[0]) / 1e6 < 10


def test_further_terms_scale_with_the_linear_inputs():
    tape = HomogeneousTape()
    c, x = tape.input(0), tape.linear_input(1)
    results = [tape.homogeneous(y) for y in ((c * x + c * c + 3) * c - 1, c + 1, 5)]
    assembly = assemble(tape, [tape.parts(y)[0] for y in results])
    program = Program(Code(assembly), {(0, 0): 0, (1, 0): 1, (FACTOR, 0): 2})
    assert program(np.array([[2.0, 7, 1], [2, 70, 10]])).tolist() == [[41, 3, 5], [410, 30, 50]]
