"""The library for each scalar integral, by its own masses. docs/backends.md has the evidence."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from .._foreign import ffi, lib
from .libraries import HOW_TO_GET_QCDLOOP, load_qcdloop

Choice: TypeAlias = str | tuple[str, str]

LIBRARIES = {"looptools": lib.LT_LOOPTOOLS, "oneloop": lib.LT_ONELOOP, "qcdloop": lib.LT_QCDLOOP}

#: Beside A0, these are in src/native/elementary.c.
CLOSED_FORMS = {
    (lib.LT_B0, lib.LT_MASSLESS),
    (lib.LT_B0, lib.LT_MIXED),
    (lib.LT_DB0, lib.LT_MASSLESS),
}


def check_backend(backend: object) -> Choice:
    if isinstance(backend, str) and backend == "auto":
        return "auto"
    is_pair = isinstance(backend, tuple | list) and len(backend) == 2
    names = tuple(backend) if is_pair else (backend,)  # type: ignore[arg-type]
    if not all(isinstance(name, str) and name in LIBRARIES for name in names):
        raise ValueError(
            f"backend={backend!r} is unknown: use 'auto', 'looptools', 'oneloop', 'qcdloop', "
            "or a pair (massive, massless) of the last three"
        )
    if "qcdloop" in names and not load_qcdloop():
        raise ValueError(f"backend 'qcdloop' is not in this build: {HOW_TO_GET_QCDLOOP}")
    return (str(names[0]), str(names[1])) if is_pair else str(backend)


def _automatic(function: int, masses: int) -> int:
    """LoopTools for triangles and boxes with three masses or more; else OneLOop, or a closed form.

    LoopTools' B0 comes only with ten other coefficients, at six times OneLOop's cost. With one
    massless line beside a shell, OneLOop's box keeps only half of its digits.
    """
    if function == lib.LT_A0 or (function, masses) in CLOSED_FORMS:
        return int(lib.LT_ELEMENTARY)
    massive = masses in (lib.LT_MASSIVE, lib.LT_ONE_MASSLESS, lib.LT_COMPLEX)
    return int(
        lib.LT_LOOPTOOLS if massive and function in (lib.LT_C0, lib.LT_D0) else lib.LT_ONELOOP
    )


def _table(choose: Callable[[int, int], int], named: bool) -> Any:
    routes = ffi.new("lt_routes *", {"named": named})
    for function in range(lib.LT_A0, lib.LT_DB0 + 1):
        for masses in range(lib.LT_MASS_KINDS):
            library = routes.library[function][masses] = choose(function, masses)
            # trust.c knows the faults of OneLOop, and of LoopTools where "auto" uses it.
            # Anywhere else a value is checked against "auto".
            known = library in (lib.LT_ONELOOP, lib.LT_QUAD)
            routes.witness[function][masses] = library if known else _automatic(function, masses)
    return routes


QUADRUPLE = _table(lambda function, masses: lib.LT_QUAD, named=False)


@cache
def routes(backend: Choice) -> Any:
    """The lt_routes of a checked choice."""
    if check_backend(backend) == "auto":  # also loads QCDLoop in a worker
        return _table(_automatic, named=False)
    massive, massless = (backend, backend) if isinstance(backend, str) else backend
    no_zero_mass = (lib.LT_MASSIVE, lib.LT_COMPLEX)
    return _table(
        lambda function, masses: LIBRARIES[massive if masses in no_zero_mass else massless],
        named=True,
    )
