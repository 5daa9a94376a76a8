"""The precisions in which a traced program runs."""

from typing import NamedTuple


class Rung(NamedTuple):
    words: int  #: the doubles that make up a number of the reduction
    scalar_words: int  #: and of the scalar integrals
    #: If not 0, their arguments move by 2^-displacement, so that none of their determinants vanish.
    displacement: int = 0


DOUBLE = Rung(1, 1)
#: A displacement is itself an error, and a determinant that it lifts costs as many bits again.
#: So it takes half of the bits; in four words a third, since a determinant can vanish thrice.
LADDER = (Rung(2, 2), Rung(2, 2, 50), Rung(4, 4), Rung(4, 4, 70))
#: Without the rescue, a scalar integral that has no value in doubles still gets one.
SCALARS_ONLY = Rung(1, 2, 50)
