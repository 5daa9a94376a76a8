"""Write the constants of the functions, and the seeds of the sweep: python tables.py OUTPUT."""

import cmath
import random
import sys
from collections.abc import Iterable
from fractions import Fraction
from math import comb, factorial
from pathlib import Path

WORDS = 4
#: The series below are summed in fixed point, with this unit.
UNIT = 2**280
#: A table of 16 points fits two registers of AVX-512.
STEPS = 15
#: The terms of each series at the most words.
ARCTANGENT_TERMS, DILOG_TERMS = 21, 40
#: The phases of the outputs repeat after so many: a prime, so that no pattern of entries does too.
PHASES = 1021
#: Beside a small Gram determinant, a tensor's error is mostly a power of one light-like vector.
#: This is the first seed whose phases keep half of that error or more in the first sweep: for every
#: such vector up to rank 4, and along the z axis up to rank 6; see tests/native/test_phases.py.
SEED_OF_PHASES = 13498


def arctangent(x: Fraction, sign: int = 1) -> Fraction:
    """atan x by Euler's series, or atanh x for sign = -1."""
    ratio = sign * x * x / (1 + sign * x * x)
    term, total, n = int(UNIT * x / (1 + sign * x * x)), 0, 0
    while term:
        total, n = total + term, n + 2
        term = int(term * ratio * n / (n + 1))
    return Fraction(total, UNIT)


def log(x: Fraction) -> Fraction:
    return 2 * arctangent((x - 1) / (x + 1), -1)


def bernoulli(count: int) -> list[Fraction]:
    found = [Fraction(1)]
    for n in range(1, count):
        found.append(-sum(comb(n + 1, k) * b for k, b in enumerate(found)) / (n + 1))
    return found


def words(x: Fraction) -> list[str]:
    parts = []
    for _ in range(WORDS):
        parts.append(float(x).hex())
        x -= Fraction(float(x))
    return parts


def braced(items: Iterable[str]) -> str:
    return "{" + ", ".join(items) + "}"


def series(name: str, values: Iterable[Fraction]) -> str:
    """Indexed [term][word]."""
    return f"static const double {name}[][{WORDS}] = {braced(braced(words(x)) for x in values)};"


def table(name: str, values: Iterable[Fraction]) -> str:
    """Indexed [word][point]."""
    rows = map(braced, zip(*map(words, values)))
    return f"static const double {name}[][{STEPS + 1}] = {braced(rows)};"


points = [j * (1 / STEPS) for j in range(STEPS + 1)]  # rounded as logarithm.h rounds them
pi, B = 4 * arctangent(Fraction(1)), bernoulli(2 * DILOG_TERMS + 1)
constants = {"PI": pi, "ZETA2": pi * pi / 6, "LOG2": log(Fraction(2))}
source = random.Random(SEED_OF_PHASES)
phases = [cmath.rect(1, 2 * cmath.pi * source.random()) for _ in range(PHASES)]
phase_table = braced(f"{{{z.real:.6f}, {z.imag:.6f}}}" for z in phases)
lines = [
    f"static const double PHASES[][2] = {phase_table};",
    f"enum {{ TABLE_STEPS = {STEPS} }};",
    *(
        f"static const double {name}[{WORDS}] = {braced(words(x))};"
        for name, x in constants.items()
    ),
    table("HALF_LOGARITHMS", (log(Fraction(1 + x)) / 2 for x in points)),
    table("ARCTANGENTS", (arctangent(Fraction(x)) for x in points)),
    series("ODD_RECIPROCALS", (Fraction(1, 2 * k + 1) for k in range(ARCTANGENT_TERMS))),
    series("BERNOULLI", (B[2 * k] / factorial(2 * k + 1) for k in range(1, DILOG_TERMS + 1))),
]
Path(sys.argv[1]).write_text("\n".join(lines) + "\n")
