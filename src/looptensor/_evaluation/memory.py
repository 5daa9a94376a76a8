"""Refusing a result that cannot fit."""

import os
from contextlib import suppress
from pathlib import Path

from .._errors import TooLargeError

#: Three orders in eps, each a complex double.
BYTES_PER_ENTRY = 3 * 16
#: Below this, asking the system costs more than it is worth.
ALWAYS_FITS = 1 << 26
CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _limit() -> int:
    """The machine's memory, or less where a container or a batch system says so."""
    import resource

    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)


def check_fits(events: int, entries: int, cure: str) -> None:
    size = events * entries * BYTES_PER_ENTRY
    if size > ALWAYS_FITS and size > (limit := _limit()):
        raise TooLargeError(
            f"the result for {events} events takes {size / 2**30:.3g} GiB, but there are only "
            f"{limit / 2**30:.3g} GiB of memory: {cure}"
        )
