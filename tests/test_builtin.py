"""Our own scalar integrals: their functions, their precisions and their identities."""

from fractions import Fraction
from itertools import combinations, product

import judge
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import PROCESSES
from reference import deviation, orders
from sample import all_ranks, deviations
from scalar_cases import KINDS, arguments, in_every_order, put

import looptensor as lt
from looptensor._evaluation.scalars import Integrals, on_rung
from looptensor._foreign import lib
from looptensor._planning.rungs import LADDER
from looptensor._program.assemble import assemble
from looptensor._program.runner import Code, Program
from looptensor._program.tape import Tape, Traced

FUNCTIONS = {3: lt.C0, 4: lt.D0}
seeds = st.integers(0, 10**9)


def in_words(z, words):
    """Rows [word][real or imaginary]."""
    rows = []
    for _ in range(words):
        rows.append([float(z.real), float(z.imag)])
        z -= mpmath.mpc(*rows[-1])
    return rows


def sheet_of_dilog(z, log):
    return mpmath.polylog(2, 1 - z) + (mpmath.log(z) - log) * mpmath.log(1 - z)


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
def test_functions_against_mpmath(operation, exact, words, bits):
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


@pytest.mark.parametrize("rung", LADDER, ids=str)
@pytest.mark.parametrize("kind", ["massive", "complex with poles", "electrons", "photon mass"])
@pytest.mark.parametrize("lines", FUNCTIONS)
def test_each_rung_against_the_judge(rung, kind, lines):
    values = [*arguments(*KINDS[kind](np.random.default_rng(lines), lines)), 1e5]
    found, error, _ = on_rung(Integrals(lines, [*map(np.atleast_1d, values)], 1), "builtin", rung)
    assert deviation(found[:, 0], judge.scalar(lines, values)[0]) < 1e-13
    assert error < 1e-12


def divergent_boxes():
    """Each choice of massless lines, and of shells beside them, that gives a pole."""
    for masses in product([0, 1], repeat=4):
        m = masses * np.array([1.1, 1.7, 2.3, 3.1])
        legs = [(j, (j + 1) % 4) for j in range(4) if m[j] * m[(j + 1) % 4] == 0]
        for count in range(1, len(legs) + 1):
            for shells in combinations(legs, count):
                if any(sum(j in leg for leg in shells) + (m[j - 1] == 0) > 1 for j in range(4)):
                    yield m, shells


@pytest.mark.parametrize("signs", [(1, -1), (-1, -1), (1, 1)])
def test_every_divergent_box_against_oneloop(signs):
    with_poles = 0
    for m, shells in divergent_boxes():
        s = np.zeros((4, 4))
        for j, leg in enumerate([0.7, -1.9, 13.0, -0.4]):
            put(s, j, (j + 1) % 4, leg)
        put(s, 0, 2, 29 * signs[0]), put(s, 1, 3, 17 * signs[1])
        for i, j in shells:
            put(s, i, j, m[i] + m[j])
        batch = Integrals(4, [*map(np.atleast_1d, arguments(s, m)), np.ones(1)], 1)
        expected = on_rung(batch, "oneloop", LADDER[0])[0][:, 0]
        if expected[1]:
            assert deviation(lt.D0(*arguments(s, m), backend="builtin"), expected) < 1e-11, shells
            with_poles += 1
    assert with_poles > 50


@pytest.mark.parametrize("photon", [1e-24, 1e-30])
def test_a_photon_mass_regulates_as_eps_does(photon):
    """With a single soft pole, 1/eps becomes log(photon mass^2 / mu^2)."""
    a, b = 0.01, 0.04
    for function, values in [
        (lt.C0, lambda x: (a, 0.9, b, x, a, b)),
        (lt.D0, lambda x: (a, a, b, b, -0.3, 1.0, x, a, 0.2 - 0.01j, b)),
        (lt.DB0, lambda x: (a, x, a)),
    ]:
        x = function(*values(0), backend="oneloop")
        found = function(*values(photon), backend="builtin")
        assert deviation(found, np.array([x.finite + x.pole1 * np.log(photon), 0, 0])) < 1e-9


@given(seeds, st.sampled_from([3, 4]), st.sampled_from(["free invariants", "large widths"]))
def test_the_order_of_the_lines_changes_nothing(seed, lines, kind):
    s, m = KINDS[kind](np.random.default_rng(seed), lines)
    s = s * 1.001  # off every shell
    found = orders(FUNCTIONS[lines](*in_every_order(s, m + 1).T, backend="builtin"))
    assert deviation(found, np.broadcast_to(found[:, :1], found.shape)) < 1e-9


@given(seeds, st.sampled_from([3, 4]), st.fractions(Fraction(1, 9), Fraction(8, 9)))
def test_an_integral_is_the_sum_of_its_two_parts(seed, lines, t):
    """The simplex of Feynman parameters is cut at a point of the edge 0-1."""
    s, m = KINDS["complex"](np.random.default_rng(seed), lines)
    t, total = float(t), 0
    s = s * min(1, 2000 / (abs(s[0, 1]) + 1))  # so that the new squared mass is positive
    for line, share in (1, t), (0, 1 - t):
        part, masses, row = s.copy(), m.copy(), (1 - t) * s[0] + t * s[1] - t * (1 - t) * s[0, 1]
        row[line] = 0
        part[line], part[:, line] = row, row
        masses[line] = (1 - t) * m[0] + t * m[1] - t * (1 - t) * s[0, 1]
        total += share * FUNCTIONS[lines](*arguments(part, masses), backend="builtin").finite
    assert abs(total / FUNCTIONS[lines](*arguments(s, m), backend="builtin").finite - 1) < 1e-9


@pytest.mark.parametrize("backend", ["builtin", "auto"])
@pytest.mark.parametrize("name", ["ee>mumu photon", "mumu>WZW 10 TeV", "unresolved top loop"])
def test_the_least_certain_of_fresh_events_against_the_judge(name, backend):
    sample = PROCESSES[name].sample(300, seed=12)
    T = sample.tensor(backend=backend)
    event = T.error.max(axis=1).argmax()
    expected = judge.tensor(sample.momenta[event], sample.masses2, sample.rank, sample.legs2)
    assert deviations(all_ranks(T)[:, event], expected).max() < 1e-8


def test_builtin_stands_in_a_pair():
    m = np.array([0, 3e4])
    each = [lt.C0(1e5, 2e4, -3e4, m, 3e4, m, backend=x).finite for x in ("oneloop", "builtin")]
    found = lt.C0(1e5, 2e4, -3e4, m, 3e4, m, backend=("builtin", "oneloop")).finite
    assert found.tolist() == [each[0][0], each[1][1]]


def test_without_the_rescue_every_box_has_a_value():
    """No light cone crosses an edge of this one, so doubles alone cannot give it."""
    s, m = [9.0, 10, 11, 9.5, 10.5, 8.5], [1.0, 2, 3, 1.5]
    expected = judge.scalar(4, [*s, *m, 1.0])[0]
    assert deviation(lt.coefficients(s, m, 0, rtol=None, backend="builtin")["0"], expected) < 1e-12
