"""The attempts that the runtime makes for an event, in their order. docs/accuracy.md lists them."""

from typing import NamedTuple, TypeAlias

from .._foreign import lib

#: Events that are degenerate by design have residuals of rounding size, or far above this. Those in
#: between are only near a degeneracy, each in a way of its own. So more digits come first for them,
#: which need no tracing.
GAP = 2.0**-24


class Rung(NamedTuple):
    role: int  #: an lt_role
    words: int  #: the doubles that make up a number of the reduction
    scalar_words: int  #: and of the scalar integrals
    #: If not 0, their arguments move by 2^-displacement, so that none of their determinants vanish.
    displacement: int = 0
    gap: float = 0  #: a test leaves an event alone if a residual below this does not vanish
    by_rank: bool = False  #: as in lt_rung
    is_provisional: bool = False  #: likewise

    @property
    def expands(self) -> bool:
        """Whether loops of heavy lines take the expansion in their momenta."""
        return self.role in (lib.LT_REGULAR, lib.LT_IF_FINITE) and self.scalar_words == 1


Ladder: TypeAlias = tuple[Rung, ...]

#: A displacement is itself an error, and a determinant that it lifts costs as many bits again.
#: So it takes half of the bits. Four words first try a third, since a determinant can vanish
#: thrice; the half then serves reductions that cancel more, as of many lines near threshold.
PRECISIONS = (1, 1, 0), (2, 2, 0), (2, 2, 50), (4, 4, 0), (4, 4, 70), (4, 4, 106)

_REGULAR = [Rung(lib.LT_REGULAR, *x) for x in PRECISIONS]
_DEGENERATE = [Rung(lib.LT_DEGENERATE, *x) for x in PRECISIONS]
_TEST = Rung(lib.LT_TEST, lib.LT_MAX_WORDS, lib.LT_MAX_WORDS)

DOUBLES: Ladder = (_REGULAR[0],)
_MORE_DIGITS = (
    _REGULAR[1]._replace(role=lib.LT_IF_FINITE),
    _TEST._replace(gap=GAP),
    *_DEGENERATE,
    *_REGULAR[2:],
    _TEST,
    *_DEGENERATE,
)
RESCUE_OF_ONE: Ladder = (*DOUBLES, *_MORE_DIGITS)
#: Several results share one sweep. Events that it leaves near their tolerance get a second look in
#: doubles, which also knows the sizes of sums, and so tells their errors apart.
RESCUE: Ladder = (
    _REGULAR[0]._replace(is_provisional=True),
    _REGULAR[0]._replace(role=lib.LT_IF_FINITE),
    *_MORE_DIGITS,
)
#: Without the rescue, an event that has no value in doubles still gets one.
NO_RESCUE: Ladder = tuple(
    rung._replace(by_rank=True)
    for rung in (
        *DOUBLES,
        _TEST,
        _DEGENERATE[0],
        _DEGENERATE[2]._replace(words=1),
        _REGULAR[2]._replace(words=1),
    )
)


def ladder_for(rtol: float | None, sums: int = 0) -> Ladder:
    return NO_RESCUE if rtol is None else RESCUE_OF_ONE if sums == 1 else RESCUE


def for_polynomials(ladder: Ladder) -> Ladder:
    """Its rungs that add digits. No determinant divides a polynomial."""
    roles = lib.LT_REGULAR, lib.LT_IF_FINITE
    return tuple(rung for rung in ladder if rung.role in roles and not rung.displacement)
