"""The runner's functions, in every precision."""

import mpmath
import numpy as np
import pytest

from looptensor._foreign import lib
from looptensor._program.assemble import assemble
from looptensor._program.runner import Code, Program
from looptensor._program.tape import Tape, Traced


def in_words(z, words):
    """Rows [word][real or imaginary]."""
    rows = []
    for _ in range(words):
        rows.append([float(z.real), float(z.imag)])
        z -= mpmath.mpc(*rows[-1])
    return rows


def sheet_of_dilog(z, log):
    return mpmath.polylog(2, 1 - z) + (mpmath.log(z) - log) * mpmath.log(1 - z)


@pytest.mark.parametrize("instruction_set", ["LT_BASELINE", "LT_AVX2", "LT_AVX512"], indirect=True)
@pytest.mark.parametrize(("words", "bits"), [(1, 48), (2, 99), (4, 200)])
@pytest.mark.parametrize(
    ("operation", "exact"),
    [
        (lib.LT_SQRT, lambda z, _: mpmath.sqrt(z)),
        (lib.LT_LOG, lambda z, _: mpmath.log(z)),
        (lib.LT_DILOG, sheet_of_dilog),
    ],
    ids=["sqrt", "log", "dilog"],
)
def test_functions_against_mpmath(operation, exact, words, bits, instruction_set):
    """The program subtracts the expected value, since it returns one word only."""
    tape = Tape()
    z, log, expected = (tape.input(k, is_complex=True) for k in range(3))
    direction_and_arguments = [0, z, log, 0, 1, 0, 0] if operation == lib.LT_DILOG else [0, z, 0]
    operands = [node for x in direction_and_arguments for node in tape.parts(x)]
    gap = Traced(tape, *tape.call(operation, operands, 4)[:2]) - expected
    places = {(k, part): 2 * k + part for k in range(3) for part in (0, 1)}
    program = Program(Code(assemble(tape, tape.parts(gap))), places)
    rng, rows, sizes = np.random.default_rng(words), [], []
    with mpmath.workprec(260):
        for spread in [0.01, 1, 30] * 20:
            log = mpmath.mpc(spread * rng.normal(), rng.uniform(-6.28, 6.28))
            numbers = mpmath.exp(log), log, exact(mpmath.exp(log), log)
            rows.append(np.hstack([in_words(x, words) for x in numbers]))
            sizes.append(float(1 + abs(numbers[2]) + abs(log)))
    assert (abs(program(np.array(rows))).max(axis=1) < 2.0**-bits * np.array(sizes)).all()
