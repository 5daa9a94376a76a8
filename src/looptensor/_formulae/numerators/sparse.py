"""Sparse tensors whose entries are polynomials in k, and their sums and contractions.

An axis is a Lorentz index, a Dirac index, or a helicity. A Lorentz index is upper, and takes the
four light-cone values of `polynomials` and the value BEYOND, for all other dimensions. The entries
that vanish by chirality or helicity are absent, and so cost nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeAlias

from . import extra
from .extra import Extra
from .polynomials import EPS, VARIABLES, Polynomial, Products, exponents, summed
from .recordings import ONE, Rational, Recorder, Value

BEYOND = 4
#: Of parts in one contraction. That takes about a second; a diagram needs a few hundred.
MOST_PAIRS = 100_000
#: The value of each axis.
Key: TypeAlias = tuple[int, ...]
_Sums: TypeAlias = dict[Extra, dict[Key, Products]]


class Sparse(NamedTuple):
    """The sum over its parts, times `scale`. A part's `Extra` tells how the axes that are BEYOND
    hang together, and holds the lines of the Dirac axes."""

    parts: dict[Extra, dict[Key, Polynomial]]
    scale: Rational = 1

    @classmethod
    def of(cls, entries: dict[Key, Value], lines: tuple[extra.Line, ...] = ()) -> "Sparse":
        """One of four dimensions, without k."""
        found = {key: {0: x} for key, x in entries.items() if x}
        return cls({Extra(lines): found} if found else {})

    @property
    def values(self) -> list[Value]:
        return [
            x for part in self.parts.values() for entry in part.values() for x in entry.values()
        ]

    @property
    def scalar(self) -> Polynomial:
        """Of one without axes, less its scale."""
        return self.parts.get(Extra(), {}).get((), {})

    def map(self, function: Callable[[Value], Value]) -> "Sparse":
        parts = {
            name: {key: {m: function(x) for m, x in entry.items()} for key, entry in part.items()}
            for name, part in self.parts.items()
        }
        return Sparse(parts, self.scale)


class Wiring(NamedTuple):
    """The axes of the result are named from 0, first those that `a` has. Other names are summed."""

    a: tuple[int, ...]
    b: tuple[int, ...]
    kept: int
    lorentz: frozenset[int]  #: the summed names that need the metric
    has_eps: bool  #: whether the metric's trace is 4 - 2 eps, and not 4


def _new_sums() -> _Sums:
    return defaultdict(lambda: defaultdict(lambda: defaultdict(list)))


def _tensor(recorder: Recorder, sums: _Sums, scale: Rational) -> Sparse:
    parts = {}
    for name, part in sums.items():
        if found := {key: x for key, terms in part.items() if (x := summed(recorder, terms))}:
            parts[name] = found
    return Sparse(parts, scale)


@cache
def _split(wiring: Wiring, is_second: bool) -> Callable[[Key], tuple[Key, Key, int]]:
    """From an operand's key: the values that both share, those that it passes on, and a sign.

    The second operand's indices are lowered: 2 a.b = a0 b1 + a1 b0 - a2 b3 - a3 b2 + e(a~, b~).
    """
    names = wiring.b if is_second else wiring.a
    shared = [names.index(x) for x in wiring.a if x in wiring.b]
    own = [j for j, x in enumerate(names) if x < wiring.kept and not (is_second and x in wiring.a)]
    lowered = [j for j in shared if is_second and names[j] in wiring.lorentz]

    @cache
    def split(key: Key) -> tuple[Key, Key, int]:
        partner = (key[j] ^ 1 if j in lowered and key[j] != BEYOND else key[j] for j in shared)
        sign = -1 if sum(key[j] in (2, 3) for j in lowered) % 2 else 1
        return tuple(partner), tuple(key[j] for j in own), sign

    return split


def _by_shared(
    part: dict[Key, Polynomial], wiring: Wiring, is_second: bool
) -> dict[Key, list[tuple[Key, list[tuple[int, Value]]]]]:
    groups, split = defaultdict(list), _split(wiring, is_second)
    for key, entry in part.items():
        shared, own, sign = split(key)
        groups[shared].append((own, [(m, sign * x) for m, x in entry.items()]))
    return groups


def contract(recorder: Recorder, wiring: Wiring, a: Sparse, b: Sparse) -> Sparse:
    """It raises OverflowError if the indices are too many for the other dimensions."""
    if len(a.parts) * len(b.parts) > MOST_PAIRS:
        raise OverflowError
    sums = _new_sums()
    seconds = [(name, _by_shared(part, wiring, True)) for name, part in b.parts.items()]
    for a_name, part in a.parts.items():
        firsts = _by_shared(part, wiring, False)
        for b_name, groups in seconds:
            matches = [(x, groups[shared]) for shared, x in firsts.items() if shared in groups]
            terms = (
                extra.product(a_name, wiring.a, b_name, wiring.b, wiring.kept) if matches else []
            )
            for name, factor, monomial in terms:
                if wiring.has_eps or monomial < EPS:
                    _multiply(recorder, matches, recorder.literal(factor), monomial, sums[name])
    return _tensor(recorder, sums, Fraction(a.scale * b.scale, 2 ** len(wiring.lorentz)))


_Entries: TypeAlias = list[tuple[Key, list[tuple[int, Value]]]]


def _multiply(
    recorder: Recorder,
    matches: list[tuple[_Entries, _Entries]],
    factor: Value,
    monomial: int,
    sums: dict[Key, Products],
) -> None:
    """Add the products of the entries that match, times this factor and monomial."""
    for firsts, seconds in matches:
        if factor != ONE or monomial:
            seconds = [
                (key, [(m + monomial, recorder.dot([(factor, y)])) for m, y in entry])
                for key, entry in seconds
            ]
        for first_key, first in firsts:
            for second_key, second in seconds:
                products = sums[first_key + second_key]
                for right, y in second:
                    for left, x in first:
                        products[left + right].append((x, y))


def add(recorder: Recorder, names: Sequence[tuple[int, ...]], *terms: Sparse) -> Sparse:
    """`names` has for each term the axis of the sum that each of its own becomes."""
    sums, scale = _new_sums(), next((x.scale for x in terms if x.parts), 1)
    for axes, term in zip(names, terms):
        order, ratio = [*map(axes.index, range(len(axes)))], Fraction(term.scale, scale)
        for own_name, part in term.parts.items():
            for name, factor, monomial in extra.product(own_name, axes, Extra(), (), len(axes)):
                multiple, target = recorder.literal(ratio * factor), sums[name]
                for key, entry in part.items():
                    products = target[tuple([key[j] for j in order])]
                    for m, x in entry.items():
                        products[m + monomial].append((multiple, x))
    return _tensor(recorder, sums, scale)


def unscaled(recorder: Recorder, x: Sparse) -> Sparse:
    scale = recorder.literal(x.scale)
    return Sparse(x.map(lambda value: recorder.dot([(scale, value)])).parts)


def conjugate(recorder: Recorder, lorentz: tuple[int, ...], x: Sparse) -> Sparse:
    """Of one without Dirac axes, for a real k. The last two light-cone components are exchanged,
    on these axes and in k."""
    step = VARIABLES[3] - VARIABLES[2]
    parts = {
        name: {
            tuple(n ^ 1 if j in lorentz and n in (2, 3) else n for j, n in enumerate(key)): {
                m + step * (exponents(m)[2] - exponents(m)[3]): value for m, value in entry.items()
            }
            for key, entry in part.items()
        }
        for name, part in x.map(recorder.conjugate).parts.items()
    }
    return Sparse(parts, x.scale)


def real_part(recorder: Recorder, _: None, x: Sparse) -> Sparse:
    """Of a scalar without k."""
    return x.map(recorder.real)


def with_conjugate(recorder: Recorder, lorentz: tuple[int, ...], x: Sparse) -> Sparse:
    """The sum of both."""
    keys = [key for part in x.parts.values() for key in part]
    names = [tuple(range(len(keys[0]))) if keys else ()] * 2
    return add(recorder, names, x, conjugate(recorder, lorentz, x))
