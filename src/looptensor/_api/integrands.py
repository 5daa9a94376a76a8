"""The algebra of an integrand: indices, vectors, Dirac matrices and sums over helicities."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from math import prod
from typing import Any

import numpy as np

from .._formulae.algebra.legs import side
from .._integrands import expressions, nodes, plain
from .._integrands.expressions import Expression, Helicity, Type, as_type, as_vector
from .._integrands.labels import HelicityColumn, LorentzIndex
from .._integrands.nodes import Holds, Node, Operation
from .._kinematics.arguments import four_vectors, numbers, whole_number
from .._results.regulator import Expansion

#: A diagram has a few dozen. Far more is a mistake, which would fill the memory.
MOST_INDICES = 10_000

gamma5: Any = Expression.of(nodes.GAMMA5)
gamma5.__doc__ = """i gamma^0 gamma^1 gamma^2 gamma^3, in the scheme of 't Hooft and Veltman.

It anticommutes with the slash of a four-dimensional vector, and commutes with that of the other
components of k. `amplitude` can let it anticommute with all.

>>> axes = [lt.slash(x) for x in np.eye(4)]
>>> complex(lt.trace(lt.gamma5 @ axes[0] @ axes[1] @ axes[2] @ axes[3])).imag
4.0
"""


def indices(n: int) -> tuple[Any, ...]:
    """So many new Lorentz indices. One that stands twice in a product is summed, with the metric.

    >>> def dimension(k, p):
    ...     mu, nu = lt.indices(2)
    ...     return k[mu] * k[nu] * lt.metric(mu, nu) * lt.propagator(k, 2)
    >>> float(lt.amplitude(dimension, [[0, 0, 0, 0]]).pole1.real)  # m^2 A0(m^2)
    4.0
    """
    caller = sys._getframe(1)
    places = range(whole_number(n, "n", 0, MOST_INDICES, ", the number of indices"))
    return tuple(LorentzIndex(caller.f_code.co_filename, caller.f_lineno, j) for j in places)


def _index(mu: Any, name: str) -> Expression:
    if not isinstance(mu, LorentzIndex):
        raise ValueError(f"{name} must be an index: take them from mu, nu = lt.indices(2)")
    return as_vector(mu, name)


def metric(mu: Any, nu: Any) -> Any:
    """g^{mu nu}. Its trace is 4 - 2 eps, or 4 for `scheme="FDH"`.

    >>> (mu,) = lt.indices(1)
    >>> tadpole = lambda k, p: lt.metric(mu, mu) * lt.propagator(k, 1)
    >>> float(lt.amplitude(tadpole, [[0, 0, 0, 0]]).finite.real)  # (4 - 2 eps) (1 / eps + 1)
    2.0
    """
    return dot(_index(mu, "mu, in metric(mu, nu),"), _index(nu, "nu, in metric(mu, nu),"))


def gamma(mu: Any) -> Any:
    """The Dirac matrix gamma^mu.

    >>> (mu,) = lt.indices(1)
    >>> tadpole = lambda k, p: lt.trace(lt.gamma(mu) @ lt.fermion(k, 1) @ lt.gamma(mu))
    >>> float(lt.amplitude(tadpole, [[0, 0, 0, 0]]).pole1.real)
    16.0
    """
    return slash(_index(mu, "the argument of gamma()"))


def levi_civita(a: Any, b: Any, c: Any, d: Any) -> Any:
    """The antisymmetric tensor of four dimensions, with epsilon^0123 = 1, of vectors or indices.

    So trace(gamma5 @ slash(a) @ slash(b) @ slash(c) @ slash(d)) is -4 i times this.

    >>> float(lt.levi_civita(*np.eye(4)).real)  # its indices are lower here
    -1.0
    """
    found = Expression(Type.SCALAR, {(): nodes.LEVI_CIVITA})
    for name, x in zip("abcd", (a, b, c, d)):
        vector = as_vector(x, f"{name}, in levi_civita(a, b, c, d),")
        found = found.combine(vector, Type.SCALAR, _with_first_axis)
    return found.settled()


def _with_first_axis(tensor: Node, vector: Node) -> Node:
    return nodes.product((tensor.axes, tensor.axes[0]), tensor.axes[1:], tensor, vector)


def _dot(a: Node, b: Node) -> Node:
    """Without k, couplings stand in front, so that a product of real vectors stays real."""
    for x, y in ((a, b), (b, a)) if not (a.degree or b.degree) else ():
        if parts := nodes.coupling_and_rest(x):
            return nodes.scaled(parts[0], _dot(parts[1], y))
    if a.operation is b.operation is Operation.MOMENTUM and not a.degree and a.data == b.data:
        return nodes.node(Operation.SQUARE, data=side(a.data[1]), holds=Holds.MOMENTA)
    return expressions.dot(a, b)


def dot(a: Any, b: Any) -> Any:
    """The Minkowski product, of the vectors of an integrand or of arrays of shape (..., 4).

    In an integrand, dot(k, k) is that of d dimensions. Nothing is conjugated. With an index,
    dot(a, mu) is a[mu], also for an array.

    >>> float(lt.dot([5, 0, 0, 3], [5, 0, 0, 3]))
    16.0
    """
    if not (isinstance(a, Expression | LorentzIndex) or isinstance(b, Expression | LorentzIndex)):
        return plain.dot(four_vectors(a, "a", True), four_vectors(b, "b", True))
    a, b = as_vector(a, "a, in dot(a, b),"), as_vector(b, "b, in dot(a, b),")
    return a.combine(b, Type.SCALAR, _dot)


def slash(a: Any) -> Any:
    """The Dirac matrix a_mu gamma^mu. Matrices multiply with @, and add to scalars.

    >>> p = lt.slash([5, 0, 0, 3])
    >>> complex(lt.trace((p + 4) @ (p - 4)))
    0j
    """
    vector = as_vector(a, "the argument of slash()")
    return vector.map(Type.MATRIX, partial(nodes.product, ("mab", "m"), "ab", nodes.GAMMA))


def trace(chain: Any) -> Any:
    """The trace of a Dirac matrix; that of 1 is 4. Without k and p it is a plain number or array.

    >>> complex(lt.trace(lt.slash([1, 0, 0, 0]) @ lt.slash([2, 1, 0, 0])))
    (8+0j)
    """
    matrix = as_type(chain, Type.MATRIX, "the argument of trace()")
    return matrix.map(Type.SCALAR, nodes.trace).settled()


def conj(x: Any) -> Any:
    """The complex conjugate of a scalar or a vector without k, such as a Born amplitude.

    >>> e = lambda p: lt.polarisation(p[0], 1)
    >>> norm = lt.tree(lambda p: lt.dot(e(p), lt.conj(e(p))), [[1, 0, 0, 1], [-1, 0, 0, -1]])
    >>> round(float(norm.real), 12)
    -1.0
    """
    if isinstance(x, Expansion):
        return Expansion({n: y.conjugate() for n, y in x.terms.items()}, x.unknown, x)
    if not isinstance(x, Expression):
        return np.conj(numbers(x, "the argument of conj()", complex_allowed=True))[()]
    if x.type not in (Type.SCALAR, Type.VECTOR):
        raise ValueError(f"conj() cannot take a {x.type.words}: close the chain first")
    if any(lines or node.degree for lines, node in x.terms.items()):
        raise ValueError("conj() cannot take k or a line of the loop: conjugate the Born amplitude")
    return x.map(x.type, partial(nodes.function, Operation.CONJUGATE))


def _rows(helicities: Any) -> Any:
    if np.iterable(helicities) and not hasattr(helicities, "__len__"):
        helicities = list(helicities)
    rows = numbers(helicities, "helicities")
    if rows.ndim not in (1, 2) or not rows.size or not np.isin(rows, (-1, 0, 1)).all():
        raise ValueError(
            "helicities must be rows of 1, -1 and 0, such as itertools.product([1, -1], repeat=4)"
        )
    return rows.astype(int)


def helicity_sum(f: Callable[[Any], Any], helicities: Any, *, add_conjugate: bool = False) -> Any:
    """The sum of `f(h)` over the rows h of `helicities`, or over its numbers if it has one axis.

    `f` is called once, with symbols. They serve as the h of spinors and polarisations, may be
    negated, and are scalars too. Each is summed as early as it can be, which is far cheaper than a
    sum in Python. `f` may return a list.

    `add_conjugate` adds to each numerator its complex conjugate, for a real k, and leaves the
    loop's denominators alone. For the interference with a Born amplitude, if the masses are real
    and parity is conserved, that is the term of the row -h. So half of the rows do.

    >>> def norm(p):
    ...     return lt.helicity_sum(lambda h: lt.ubar(p[0], h, 3) @ lt.u(p[0], h, 3), [1, -1])
    >>> round(float(lt.tree(norm, [[5, 0, 4, 0], [-5, 0, -4, 0]]).real), 12)
    12.0
    """
    if not callable(f):
        raise ValueError("f must be a function of a row of helicities, and comes before them")
    rows = _rows(helicities)
    table = rows.reshape(len(rows), -1)
    columns = [HelicityColumn(tuple(dict.fromkeys(x))) for x in table.T.tolist()]
    counts = Counter(tuple(x.values.index(h) for x, h in zip(columns, y)) for y in table.tolist())
    is_uniform = len(table) == len(counts) == prod(len(x.values) for x in columns)
    weights = nodes.table(columns, counts.items())

    def summed(node: Node) -> Node:
        found = nodes.helicity_sum(node, weights, is_uniform)
        return nodes.function(Operation.WITH_CONJUGATE, found) if add_conjugate else found

    def of(x: Any) -> Any:
        if isinstance(x, list | tuple) or (isinstance(x, np.ndarray) and x.dtype == object):
            return [of(y) for y in x]
        if x is None:
            raise ValueError("f returns None: return its value")
        x = x if isinstance(x, Expression) else as_type(x, Type.SCALAR, "the value of f")
        if add_conjugate and x.type not in (Type.SCALAR, Type.VECTOR):
            raise ValueError(f"add_conjugate cannot take a {x.type.words}: close the chain first")
        return x.map(x.type, summed).settled()

    symbols = tuple(Helicity(x, x.values) for x in columns)
    return of(f(symbols if rows.ndim == 2 else symbols[0]))
