"""The messages for the faults that src/native/kinematics finds in the arguments."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import at_event
from .._foreign import lib
from .arguments import NOT_FINITE
from .events import Events
from .mistakes import cure_for_imbalance

NAMES = {
    lib.LT_MOMENTA: "momenta[{}]",
    lib.LT_LEGS2: "legs2[{}]",
    lib.LT_INVARIANTS: "s, the invariants,",
    lib.LT_MASSES2: "masses2[{}]",
    lib.LT_MU2: "mu2",
    lib.LT_PARAMETERS: "a number of the integrand",
}
MESSAGES = {
    lib.LT_NOT_FINITE: NOT_FINITE,
    lib.LT_BAD_WIDTH: "{name} has a positive imaginary part{where}: a width is a negative one, "
    "m**2 - 1j * m * width",
    lib.LT_NEGATIVE_MASS: "{name} is negative{where}: give the squared mass, with a real part "
    ">= 0. Only tadpoles, bubbles and loops at zero momenta take negative ones",
    lib.LT_BAD_MU2: "mu2 must be positive and finite{where}: give the squared renormalisation "
    "scale",
    lib.LT_BAD_LEG: "{name} is infinite{where}: give the leg's p^2, or None",
    lib.LT_NOT_CONSERVED: "momenta are not conserved{where}: their sum is {found:.2g} of the "
    "largest. {cure}",
    lib.LT_CONTRADICTED: "{name} is contradicted{where}: that momentum has p^2 = {found:.12g}. "
    "Give squared masses, in the order of the legs, or None; and momenta as (E, px, py, pz), not "
    "energy last. If the momenta are printed with few digits, repair them with lt.on_shell"
    "{cure}",
}


def error_for(report: Any, events: Events, has_integrand: bool) -> ValueError:
    """From an lt_report with a fault."""
    name, shape, cure = NAMES[report.argument].format(report.place), events.shape, ""
    if has_integrand and report.argument == lib.LT_MASSES2:
        name = "m2, the squared mass of a propagator,"
    elif events.names and report.argument in (lib.LT_INVARIANTS, lib.LT_MASSES2, lib.LT_PARAMETERS):
        arrays = [x for x in (*events.squares, *events.parameters) for _ in np.ravel(x[:1])]
        place = report.place
        if report.argument != lib.LT_INVARIANTS:
            place += sum(x[:1].size for x in events.squares)
        name, shape = events.names[place], shape if len(arrays[place]) > 1 else ()
    if report.fault == lib.LT_NOT_CONSERVED:
        assert events.momenta is not None
        cure = cure_for_imbalance(events.momenta[report.event % len(events.momenta)])
    if report.fault == lib.LT_CONTRADICTED and events.squares[0].shape[-1] == 2:
        cure = ". Two legs have one square: state it once, or as the very same number"
    fields = {"name": name, "where": at_event(report.event, shape), "found": report.found}
    return ValueError(MESSAGES[report.fault].format(**fields, cure=cure))


def check_column(
    name: str, x: NDArray[Any], shape: tuple[int, ...], needs_sign: Any = False
) -> None:
    """One argument by itself: "mu2", a mass such as "m0", or an invariant. `needs_sign` says for
    which events a mass must not be negative."""
    faults = {lib.LT_NOT_FINITE: ~np.isfinite(x)}
    if name == "mu2":
        faults = {lib.LT_BAD_MU2: ~(np.isfinite(x) & (x > 0))}
    elif name[0] == "m":
        faults |= {lib.LT_BAD_WIDTH: x.imag > 0, lib.LT_NEGATIVE_MASS: (x.real < 0) & needs_sign}
    for fault, is_bad in faults.items():
        if is_bad.any():
            where = at_event(int(is_bad.argmax()), shape if len(is_bad) > 1 else ())
            raise ValueError(MESSAGES[fault].format(name=name, where=where))
