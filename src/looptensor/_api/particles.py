"""The particles of an integrand: the states of its legs, and the propagators of its lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._integrands import nodes, plain, shells
from .._integrands.expressions import (
    Expression,
    Helicity,
    PlainSpinor,
    Type,
    as_type,
    finite,
    for_events,
)
from .._integrands.labels import HelicityColumn
from .._integrands.nodes import Holds, Node, Operation
from .._integrands.steps import least_form
from .._kinematics.arguments import four_vectors, numbers, whole_number
from .._kinematics.faults import check_column
from .._kinematics.mistakes import warn_of_energy_last
from .integrands import dot, metric, slash


def _helicities(h: Any) -> tuple[tuple[int, ...], tuple[HelicityColumn, ...]]:
    """Its values, and its column if it is summed."""
    symbol = isinstance(h, Helicity)
    values = h.values if symbol else (h,)
    checked = tuple(whole_number(x, "h", -1, 1, ", the helicity") for x in values)
    return checked, (h.column,) if symbol else ()


def _external_momentum(p: Any, name: str) -> Node:
    if not isinstance(p, Expression):
        vector = finite(four_vectors(p, "p"), "p")
        warn_of_energy_last(vector[..., None, :], np.zeros(1), balanced=False)
        return nodes.plain(vector, Type.VECTOR.axes)
    if not p.momentum or p.momentum[0] or len(set(p.momentum[1])) == 1:
        raise ValueError(f"{name}() needs an external momentum: give p[i], or a sum of legs")
    return p.terms[()]


def polarisation(p: Any, h: Any) -> Any:
    """The polarisation vector of an incoming vector boson of helicity h, with e.e* = -1.

    `p` is a sum of legs of an integrand, or an array of shape (..., 4). h is 1 or -1, or 0 for a
    massive boson. A negative energy makes it e* of the outgoing boson, whose helicity is -h.

    >>> (2**0.5 * lt.polarisation([1, 0, 0, 1], -1)).round(12) + 0
    array([0.+0.j, 1.+0.j, 0.-1.j, 0.+0.j])
    """
    (values, free), momentum = _helicities(h), _external_momentum(p, "polarisation")
    if not momentum.holds:
        if 0 in values:
            shells.check_massive(plain.is_massive(nodes.array_of(momentum)))
        if not free:
            return plain.polarisation_of(nodes.array_of(momentum), values[0])
    return Expression.of(nodes.node(Operation.POLARISATION, "m", (momentum,), values, free))


def _mass(value: Any, name: str) -> Node:
    if not isinstance(value, Expression):
        return nodes.plain(finite(numbers(value, name, complex_allowed=True), name))
    node = value.numerator if value.terms else nodes.plain(np.zeros(()))
    if node is None or not node.is_coupling or node.holds & ~Holds.PARAMETERS:
        raise ValueError(
            f"{name} must be a number, an array over the events, or made of named parameters, "
            "without k and p"
        )
    return node if node.holds or not value.terms else nodes.plain(np.asarray(value.settled()))


def _scalar(mass: Node) -> Expression:
    """With the zero of a massless particle known."""
    return Expression.of(mass) if mass.holds else as_type(nodes.array_of(mass), Type.SCALAR, "m")


def _spinor(name: str, p: Any, h: Any, m: Any) -> Expression:
    (values, free), momentum, mass = _helicities(h), _external_momentum(p, name), _mass(m, "m")
    if 0 in values:
        raise ValueError(f"h=0 is not possible for {name}(): give 1 or -1, twice the helicity")
    operands = momentum, _scalar(mass).numerator or nodes.constant(0)
    axes = (Type.ROW if name.endswith("bar") else Type.COLUMN).axes
    node = nodes.node(Operation.SPINOR, axes, operands, (name, values), free)
    found = Expression.of(node)
    if node.holds:
        return found
    shells.check_spinor(f"lt.{name}(p)", four_vectors(p, "p"), nodes.array_of(mass))
    return found if free else PlainSpinor(found.type, found.terms)


def u(p: Any, h: Any, m: Any = 0) -> Any:
    """The spinor of an incoming fermion of mass m and helicity h / 2, with ubar @ u = 2 m.

    `p` has positive energy and p^2 = m^2. It is a leg of an integrand, such as p[0] or -p[2], or an
    array of shape (..., 4). For an array, `np.asarray` gives the components in the Weyl basis.

    >>> np.asarray(lt.u([5, 0, 0, 4], 1, 3)).real
    array([1., 0., 3., 0.])
    """
    return _spinor("u", p, h, m)


def v(p: Any, h: Any, m: Any = 0) -> Any:
    """The spinor of an outgoing antifermion, with vbar @ v = -2 m. Its arguments are those of `u`.

    >>> complex(lt.vbar([5, 0, 0, 4], 1, 3) @ lt.v([5, 0, 0, 4], 1, 3))
    (-6+0j)
    """
    return _spinor("v", p, h, m)


def ubar(p: Any, h: Any, m: Any = 0) -> Any:
    """The barred spinor of an outgoing fermion. Its arguments are those of `u`.

    >>> p = [2, 0, 0, 2]
    >>> complex(lt.ubar(p, 1) @ lt.slash([1, 0, 0, 0]) @ lt.u(p, 1))  # 2 E
    (4+0j)
    """
    return _spinor("ubar", p, h, m)


def vbar(p: Any, h: Any, m: Any = 0) -> Any:
    """The barred spinor of an incoming antifermion. Its arguments are those of `u`.

    >>> complex(lt.vbar([2, 0, 0, -2], -1) @ lt.slash([0, 1, 0, 0]) @ lt.u([2, 0, 0, 2], 1))
    (4+0j)
    """
    return _spinor("vbar", p, h, m)


def _product(a: Node, b: Node) -> tuple[Node, Any]:
    """A squared mass that is not rounded, and its value unless it holds named parameters."""
    if a.holds or b.holds:
        return (_scalar(a) * _scalar(b)).numerator or nodes.plain(np.zeros(())), None
    with np.errstate(over="ignore"):
        value = np.asarray(nodes.array_of(a) * nodes.array_of(b))
    return nodes.scaled(a, b) if value.any() else nodes.plain(value), value


def _propagator(q: Any, mass2: Node, value: Any = None) -> Expression:
    """`value` is that of a product of plain numbers."""
    if not mass2.holds:
        value = nodes.array_of(mass2) if value is None else value
        check_column("m2, the squared mass of a propagator,", value.reshape(-1), value.shape)
    q = as_type(q, Type.VECTOR, "the q of a propagator")
    if not any(lines or node.degree for lines, node in q.terms.items()):
        shell = Expression.of(nodes.node(Operation.MASS, data=mass2, holds=mass2.holds))
        outside: Expression = 1 / (dot(q, q) - (shell if mass2.holds or value.ndim or value else 0))
        return outside
    k, legs = q.momentum or (None, ())
    if k not in (1, -1):
        found = "has a multiple of k" if k else "holds more than k and legs"
        raise ValueError(f"the q of a propagator {found}: give k plus legs, such as k + p[0]")
    return Expression(Type.SCALAR, {((least_form(tuple(k * x for x in legs)), mass2),): nodes.ONE})


def propagator(q: Any, m2: Any) -> Any:
    """1 / (q^2 - m2 + i0), where q is k plus legs; or without k, for a line outside the loop.

    m2 may be complex, and vary over the events.

    >>> bubble = lambda k, p: lt.propagator(k, 1) * lt.propagator(k + p[0], 1)
    >>> float(lt.amplitude(bubble, [[1, 0, 0, 0], [-1, 0, 0, 0]]).pole1.real)
    1.0
    """
    return _propagator(q, _mass(m2, "m2"))


def fermion(q: Any, m: Any) -> Any:
    """(slash(q) + m) / (q^2 - m^2 + i0), with the q of `propagator`. Here the mass is not squared.

    >>> tadpole = lambda k, p: lt.trace(lt.fermion(k, 2))
    >>> float(lt.amplitude(tadpole, [[0, 0, 0, 0]]).pole1.real)  # 4 m A0(m^2)
    32.0
    """
    mass = _mass(m, "m")
    return _propagator(q, *_product(mass, mass)) * (slash(q) + _scalar(mass))


def boson(q: Any, mu: Any, nu: Any, m2: Any = 0, xi: Any = 1) -> Any:
    """(-g^{mu nu} + (1 - xi) q^mu q^nu / (q^2 - xi m2)) / (q^2 - m2), with the q of `propagator`.

    `xi=np.inf` is the unitary gauge.

    >>> (mu,) = lt.indices(1)
    >>> tadpole = lambda k, p: lt.boson(k, mu, mu, 1, xi=np.inf)
    >>> float(lt.amplitude(tadpole, [[0, 0, 0, 0]]).pole1.real)  # (1 - d) A0(m^2)
    -3.0
    """
    mass2, numerator = _mass(m2, "m2"), -metric(mu, nu)
    gauge = None if isinstance(xi, Expression) else numbers(xi, "xi")
    if gauge is not None and np.any(gauge < 0):
        raise ValueError("xi is negative: give 0 for Landau's gauge, 1 for Feynman's, or np.inf")
    if gauge is not None and np.any(gauge == np.inf):
        if not np.all(gauge == np.inf):
            raise ValueError("xi is np.inf for some events only: give those a call of their own")
        if not (mass2.holds or nodes.array_of(mass2).all()):
            raise ValueError("xi=np.inf, the unitary gauge, is for a massive boson: give m2")
        numerator += dot(q, mu) * dot(q, nu) / _scalar(mass2)
    elif gauge is None or np.any(gauge != 1):
        xi = _mass(xi, "xi")
        unphysical = _propagator(q, *_product(xi, mass2))
        numerator += (1 - _scalar(xi)) * dot(q, mu) * dot(q, nu) * unphysical
    return for_events(numerator, () if gauge is None else gauge.shape) * _propagator(q, mass2)
