"""Numbers with no relation among them, the same on every run."""

import random
from collections.abc import Iterator


def generic(seed: object) -> Iterator[float]:
    """Numbers of either sign, between 1/2 and 1 in size."""
    source = random.Random(str(seed))
    while True:
        yield source.choice((-1, 1)) * (1 + source.random()) / 2
