"""The runner's functions, in every precision."""

import mpmath
import numpy as np
import pytest

from looptensor._compiler.tape import Tape


def in_words(z, words):
    """As [real or imaginary][word]."""
    rows = []
    for _ in range(words):
        rows.append([float(z.real), float(z.imag)])
        z -= mpmath.mpc(*rows[-1])
    return np.transpose(rows)


def sheet_of_dilog(z, log):
    return mpmath.polylog(2, 1 - z) + (mpmath.log(z) - log) * mpmath.log(1 - z)


@pytest.mark.parametrize(
    "instruction_set", ["LT_BASELINE", "LT_FMA", "LT_AVX2", "LT_AVX512"], indirect=True
)
@pytest.mark.parametrize(("words", "bits"), [(1, 48), (2, 99), (4, 200)])
@pytest.mark.parametrize(
    ("operation", "exact"),
    [
        (lambda tape, z, _: tape.sqrt(z), lambda z, _: mpmath.sqrt(z)),
        (lambda tape, z, _: tape.log(z), lambda z, _: mpmath.log(z)),
        (lambda tape, z, log: tape.dilog(z, log, 1, 0), sheet_of_dilog),
    ],
    ids=["sqrt", "log", "dilog"],
)
def test_functions_against_mpmath(operation, exact, words, bits, instruction_set):
    """The program subtracts the expected value, since it returns one word only."""
    tape = Tape()
    z, log, expected = (tape.input(k, is_complex=True) for k in range(3))
    program = tape.program([operation(tape, z, log) - expected])
    rng = np.random.default_rng(words)
    with mpmath.workprec(260):
        beyond_squares = -400, 400, 600  # whose |z|^2 is out of range
        for log_size in (*rng.normal(0, [0.01, 1, 30] * 20), *beyond_squares):
            log = mpmath.mpc(log_size, rng.uniform(-6.28, 6.28))
            numbers = mpmath.exp(log), log, exact(mpmath.exp(log), log)
            (gap,) = program(np.array([in_words(numbers[k], words) for k in program.input_names]))
            size = 1 + abs(numbers[2]) + abs(log)
            assert max(abs(gap.real), abs(gap.imag)) < 2.0**-bits * size
