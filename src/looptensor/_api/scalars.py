"""The scalar integrals. Arguments are squared, in LoopTools' order, and broadcast.

`powers` has the power of each denominator. Given mpmath numbers, a result has them too, at mpmath's
working precision.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._backends.routing import Choice, check_backend
from .._compiler.ladder import RESCUE_OF_ONE
from .._compiler.problem import Problem, Request
from .._evaluation.job import Job
from .._evaluation.memory import check_fits
from .._evaluation.scalars import DOUBTED, LINES, evaluate
from .._evaluation.single import single_scalar
from .._foreign import in_our_environment
from .._formulae.algebra.raising import PLAIN, Raising
from .._formulae.reduction.names import label_of, rank_of
from .._kinematics import arguments
from .._kinematics.events import Events
from .._kinematics.faults import check_column
from .._kinematics.multiprecision import as_mpmath, context_of, holds_mpmath, with_mpmath
from .._kinematics.raising import read_raising
from .._kinematics.read import with_invariants
from .._parallel import chunks
from .._results.deferred import Source
from .._results.laurent import Laurent
from .._results.scalar import Scalar
from .tensors import coefficients

_UV_POLE_OF_B0 = partial(float, 1)


def _read(names: str, values: tuple[Any, ...]) -> tuple[tuple[int, ...], dict[str, NDArray[Any]]]:
    """The shape of the batch, and a column for each argument and for mu2."""
    arrays = arguments.named_numbers(names.split(), values[:-1])
    arrays["mu2"] = arguments.numbers(values[-1], "mu2")
    shape = arguments.common_shape({name: x.shape for name, x in arrays.items()})
    check_fits(prod(shape), 1, "go through the arguments in slices")
    return shape, {name: arguments.per_event(x, shape, 0, copy=False) for name, x in arrays.items()}


def _result(name: str, series: Any, error: Any, backend: Choice) -> Scalar:
    finite, pole1, pole2 = series
    uv_pole: Source = _UV_POLE_OF_B0 if name == "B0" else 0
    if name == "A0":  # its whole pole is ultraviolet; the plus copies an array
        uv_pole = partial(np.asarray, +pole1)
    return Scalar._unchecked(finite, pole1, pole2, error, backend, uv_pole)


def _scalar(
    name: str, names: str, values: tuple[Any, ...], backend: Choice, powers: Any = None
) -> Scalar:
    if powers is None and name in LINES and (found := single_scalar(name, values, backend)):
        return _result(name, *found, backend)
    return _in_general(name, names, values, backend, powers)


@in_our_environment
def _in_general(
    name: str, names: str, values: tuple[Any, ...], backend: Choice, powers: Any
) -> Scalar:
    """The scalar libraries serve up to four lines of power 1, and the reduction the rest."""
    backend, lines = check_backend(backend), names.count("m")
    is_long = holds_mpmath(*values)
    if is_long and name == "DB0":
        return _bubble_derivative("0", values, backend)
    if lines > 4 or is_long or read_raising(lines, powers) != PLAIN:
        s, masses2, mu2 = _stacked(names, values)
        result = coefficients(s, masses2, 0, powers=powers, mu2=mu2, backend=backend)
        return Scalar._from(result["0"], backend, result.error[..., 0][()])
    shape, columns = _read(names, values)
    *scales, mu2 = columns.values()
    events = Events(shape, mu2, None, (*scales[:-lines],), (*scales[-lines:],), names=(*columns,))
    series, error = evaluate(name, events, backend)
    return _result(name, series.reshape(3, *shape), error.reshape(shape)[()], backend)


def _stacked(names: str, values: tuple[Any, ...]) -> tuple[NDArray[Any], ...]:
    """The invariants, masses and mu2, as `coefficients` takes them."""
    (shape, columns), lines = _read(names, values), names.count("m")
    needs_sign = lines > 2 and sum(x != 0 for x in [*columns.values()][: -lines - 1]) > 0
    for name, x in columns.items():
        check_column(name, x, shape, needs_sign)
    if holds_mpmath(*values):
        context = context_of(*values)
        *scales, mu2 = np.broadcast_arrays(*(as_mpmath(x, context) for x in values))
    else:
        *scales, mu2 = (x.reshape(shape) for x in np.broadcast_arrays(*columns.values()))
    s = np.stack(scales[:-lines], axis=-1) if lines > 1 else np.empty((*shape, 0))
    return s, np.stack(scales[-lines:], axis=-1), mu2


@in_our_environment
def _bubble_derivative(name: str, values: tuple[Any, ...], backend: Choice) -> Scalar:
    """That coefficient alone: DB00 exists at threshold, where the lower ranks do not."""
    backend, label = check_backend(backend), label_of(name, 2)
    s, masses2, mu2 = _stacked("p1 m0 m1", values)
    events = with_mpmath(with_invariants(s, masses2, mu2, most_lines=2).events(), s, masses2, mu2)
    request = Request(2, rank_of(label), True, Raising(derivative=(0,)), label)
    (output,) = chunks.evaluate(
        Job(events, Problem.of_one(request, backend, RESCUE_OF_ONE), DOUBTED)
    )
    x = Laurent(*output.series.reshape(3, *events.shape))
    error = output.error[:, -1].reshape(events.shape)[()]
    one = 1 if events.exact is None else context_of(*values).one
    uv_pole = partial(np.asarray, one / -12) if name == "00" else 0
    return Scalar._unchecked(x.finite, x.pole1, x.pole2, error, backend, uv_pole)


def A0(
    m0: ArrayLike,
    *,
    powers: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """The tadpole, m0 (1/eps + 1 - log(m0 / mu2)). A negative m0 has its -i0.

    >>> complex(lt.A0(2, mu2=2).finite)
    (2+0j)
    """
    return _scalar("A0", "m0", (m0, mu2), backend, powers)


def B0(
    p1: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    *,
    powers: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """The bubble. Here and in its coefficients and derivatives, squared masses may be negative,
    and p1 complex: that is continued from the real axis, so above threshold to the second sheet.

    >>> round(float(lt.B0(1, 0, 0).finite.imag), 10)
    3.1415926536
    >>> round(float(lt.B0(1 - 1j, 0, 0).finite.imag / np.pi), 10)
    1.25
    """
    return _scalar("B0", "p1 m0 m1", (p1, m0, m1, mu2), backend, powers)


def DB0(
    p1: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    *,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """dB0/dp1. With one massless line it has an infrared pole on shell; at threshold it is NaN.

    >>> float(lt.DB0(1, 0, 1).pole1.real)
    -0.5
    """
    return _scalar("DB0", "p1 m0 m1", (p1, m0, m1, mu2), backend)


def DB1(
    p1: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    *,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """dB1/dp1.

    >>> round(float(lt.DB1(0, 1, 1).finite.real), 10)  # -1/12
    -0.0833333333
    """
    return _bubble_derivative("1", (p1, m0, m1, mu2), backend)


def DB00(
    p1: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    *,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """dB00/dp1, which has the ultraviolet pole -1/12.

    >>> round(float(lt.DB00(3, 1, 2).pole1.real), 10)
    -0.0833333333
    """
    return _bubble_derivative("00", (p1, m0, m1, mu2), backend)


def DB11(
    p1: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    *,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """dB11/dp1.

    >>> round(float(lt.DB11(0, 1, 1).finite.real), 10)  # 1/20
    0.05
    """
    return _bubble_derivative("11", (p1, m0, m1, mu2), backend)


def C0(
    p1: ArrayLike,
    p2: ArrayLike,
    p3: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    m2: ArrayLike,
    *,
    powers: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """The triangle. Leg p1 joins lines 0 and 1, p2 lines 1 and 2, and p3 lines 2 and 0.

    >>> round(float(lt.C0(0, 0, 0, 1, 1, 1).finite.real), 10)
    -0.5
    """
    return _scalar("C0", "p1 p2 p3 m0 m1 m2", (p1, p2, p3, m0, m1, m2, mu2), backend, powers)


def D0(
    p1: ArrayLike,
    p2: ArrayLike,
    p3: ArrayLike,
    p4: ArrayLike,
    s12: ArrayLike,
    s23: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    m2: ArrayLike,
    m3: ArrayLike,
    *,
    powers: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """The box, with s12 = (p1 + p2)^2 and s23 = (p2 + p3)^2.

    >>> round(float(lt.D0(0, 0, 0, 0, 2, -1, 0, 0, 0, 0).pole2.real), 10)  # 4 / (s t)
    -2.0
    """
    return _scalar(
        "D0",
        "p1 p2 p3 p4 s12 s23 m0 m1 m2 m3",
        (p1, p2, p3, p4, s12, s23, m0, m1, m2, m3, mu2),
        backend,
        powers,
    )


def E0(
    p1: ArrayLike,
    p2: ArrayLike,
    p3: ArrayLike,
    p4: ArrayLike,
    p5: ArrayLike,
    s12: ArrayLike,
    s23: ArrayLike,
    s34: ArrayLike,
    s45: ArrayLike,
    s51: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    m2: ArrayLike,
    m3: ArrayLike,
    m4: ArrayLike,
    *,
    powers: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """The pentagon, from five boxes.

    >>> s = lt.invariants(lt.phase_space(10, [0, 0, 0], 3))
    >>> lt.E0(*s.T, 1, 1, 1, 1, 1).shape
    (3,)
    """
    names = "p1 p2 p3 p4 p5 s12 s23 s34 s45 s51 m0 m1 m2 m3 m4"
    values = p1, p2, p3, p4, p5, s12, s23, s34, s45, s51, m0, m1, m2, m3, m4, mu2
    return _scalar("E0", names, values, backend, powers)


def F0(
    p1: ArrayLike,
    p2: ArrayLike,
    p3: ArrayLike,
    p4: ArrayLike,
    p5: ArrayLike,
    p6: ArrayLike,
    s12: ArrayLike,
    s23: ArrayLike,
    s34: ArrayLike,
    s45: ArrayLike,
    s56: ArrayLike,
    s61: ArrayLike,
    s123: ArrayLike,
    s234: ArrayLike,
    s345: ArrayLike,
    m0: ArrayLike,
    m1: ArrayLike,
    m2: ArrayLike,
    m3: ArrayLike,
    m4: ArrayLike,
    m5: ArrayLike,
    *,
    powers: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
) -> Scalar:
    """The hexagon, from six pentagons. Its invariants must belong to four-dimensional momenta.

    >>> s = lt.invariants(lt.phase_space(10, [0, 0, 0, 0], 3))
    >>> lt.F0(*s.T, 1, 1, 1, 1, 1, 1).shape
    (3,)
    """
    names = "p1 p2 p3 p4 p5 p6 s12 s23 s34 s45 s56 s61 s123 s234 s345 m0 m1 m2 m3 m4 m5"
    s = p1, p2, p3, p4, p5, p6, s12, s23, s34, s45, s56, s61, s123, s234, s345
    return _scalar("F0", names, (*s, m0, m1, m2, m3, m4, m5, mu2), backend, powers)
