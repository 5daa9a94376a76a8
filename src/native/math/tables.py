"""Write the constants of elementary.h, to four words: python tables.py OUTPUT."""

import sys
from collections.abc import Iterable
from fractions import Fraction
from math import comb, factorial
from pathlib import Path

WORDS = 4
#: The series below are summed in fixed point, with this unit.
UNIT = 2**280
#: Table points between two whole numbers, and the terms of each series at the most words.
STEPS, ARCTANGENT_TERMS, DILOG_TERMS = 64, 16, 41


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


def words(x: Fraction) -> str:
    parts = []
    for _ in range(WORDS):
        parts.append(float(x).hex())
        x -= Fraction(float(x))
    return "{" + ", ".join(parts) + "}"


def table(name: str, values: Iterable[Fraction]) -> str:
    return f"static const double {name}[][{WORDS}] = {{{', '.join(map(words, values))}}};"


points = [Fraction(j, STEPS) for j in range(STEPS + 1)]
pi, B = 4 * arctangent(Fraction(1)), bernoulli(2 * DILOG_TERMS + 1)
constants = {"PI": pi, "ZETA2": pi * pi / 6, "LOG2": log(Fraction(2))}
lines = [
    f"enum {{ TABLE_STEPS = {STEPS} }};",
    *(f"static const double {name}[{WORDS}] = {words(x)};" for name, x in constants.items()),
    table("LOGARITHMS", (log(1 + x) for x in points)),
    table("ARCTANGENTS", map(arctangent, points)),
    table("ODD_RECIPROCALS", (Fraction(1, 2 * k + 1) for k in range(ARCTANGENT_TERMS))),
    table("BERNOULLI", (B[2 * k] / factorial(2 * k + 1) for k in range(1, DILOG_TERMS + 1))),
]
Path(sys.argv[1]).write_text("\n".join(lines) + "\n")
