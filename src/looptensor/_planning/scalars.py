"""The traced formula of a scalar integral, for one kind of arguments."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from .._foreign import lib
from .._formulae.algebra.arithmetic import Number, is_zero
from .._formulae.algebra.indices import pairs
from .._formulae.algebra.loop import Loop
from .._formulae.scalars.bubble import moments
from .._formulae.scalars.integrals import scalar
from .._formulae.scalars.landau import of_formula
from .._formulae.scalars.symanzik import Arguments, edge
from .._kinematics.layout import GENERIC, ZERO, Kind
from .._program.assemble import assemble
from .._program.rounding import REMNANT, Rounding, error_of, value_of
from .._program.runner import Code, Program
from .._program.tape import Tape

#: i0, relative to the number that carries it: below the rounding error of every precision.
I0 = Fraction(1, 2**240)
#: Triangles and boxes multiply up to six arguments and i0. Below this, that could underflow.
SMALLEST_ARGUMENT = Fraction(1, 2**130)
#: A displaced integral is repeated this many times as far away, to measure what that changes.
FARTHER = 4
#: Six lines have up to 50 kinds, and arrays of special points more.
PROGRAMS_KEPT = 4096

_PLACES = {(k, part): k + part for k in range(lib.LT_ARGUMENTS) for part in (0, 1)}


def _arguments(numbers: Rounding, kind: Kind, displacement: int) -> Arguments:
    mass: dict[int, Number] = {ZERO: 0}
    mass |= {j: numbers.input(lib.LT_MASSES + 2 * j, wide) for j, wide in enumerate(kind.widths)}
    invariants = {
        edge(*pair): numbers.input(k) if shell == GENERIC else mass[shell]
        for k, (pair, shell) in enumerate(zip(pairs(len(kind.masses)), kind.invariants))
    }
    i0 = Fraction(1, 2**displacement) if displacement else I0
    return Arguments(numbers, invariants, [mass[j] for j in kind.masses], i0, bool(displacement))


def _singularity(x: Arguments, kind: Kind) -> Number:
    lines = range(len(x.masses2))
    invariants, masses2 = [x.s(*pair) for pair in pairs(len(lines))], [m.real for m in x.masses2]
    loop = Loop(invariants, masses2, kind.pattern, x.numbers)
    return of_formula(x.numbers, loop, [j for j in lines if not kind.widths[j]])


def _underflow(x: Arguments) -> Number:
    sizes = [x.numbers.size(a) for a in {*x.invariants.values(), *x.masses2} if not is_zero(a)]
    return SMALLEST_ARGUMENT - x.numbers.least(*sizes) if sizes and len(x.masses2) > 2 else 0


def _without_remnant(numbers: Rounding, z: Number) -> Number:
    remnant = numbers.dot([(REMNANT, numbers.size(z.real)), (-1, numbers.size(z.imag))])
    return numbers.tape.select(
        numbers.tape.parts(value_of(remnant))[0], value_of(z.real), value_of(z)
    )


def _formula(x: Arguments, function: int, count: int) -> Sequence[Number]:
    try:
        if function == lib.LT_MOMENTS:
            return moments(x.polynomial(), count)
        return scalar(x, derivative=function == lib.LT_DB0)
    except ZeroDivisionError:
        return [x.numbers.undefined] * count


@lru_cache(PROGRAMS_KEPT)
def program_for(function: int, kind: Kind, count: int, landau: bool, displacement: int) -> Program:
    """The program of an lt_task_group, which gives `count` complex numbers.

    Near a Landau singularity doubles fail by themselves; more digits need `landau` to look for it.
    """
    numbers = Rounding(Tape())
    x = _arguments(numbers, kind, displacement)
    found = _formula(x, function, count)
    if displacement:
        farther = _formula(replace(x, i0=FARTHER * x.i0), function, count)
        found = [numbers.with_error(a, b - a) for a, b in zip(found, farther)]
    first, *others = found
    for refusal in _underflow(x), _singularity(x, kind) if landau else 0:
        first = numbers.select(refusal, numbers.undefined, first)
    outputs = [_without_remnant(numbers, z) for z in (first, *others)]
    outputs += [error_of(z) for z in (first, *others)]
    nodes = [node for z in outputs for node in numbers.tape.parts(z)]
    return Program(
        Code(assemble(numbers.tape, nodes)), _PLACES | {("epsilon", 0): lib.LT_ARGUMENTS}
    )
