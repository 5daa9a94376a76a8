"""Finite triangles and boxes for any complex masses in generic position.

Add eta to every squared mass. Since that derivative lowers the dimension by two, (B.4) becomes

    C0' = sum_t z_t b_t / 2 (F_3 + eta),        (w D0)' = -sum_s z_s C0_s' / 2 w,

where w^2 = F_4 + eta, F_n is F at its stationary point z, and b = Int dx / (F + eta) on an edge.
Both are integrated from eta = infinity to 0 through the lower half plane, where no integral is
singular. On an edge with invariant s, put beta^2 = -(F_2 + eta) / s; then

    2 s beta b = sum over its two z of log((beta - z) / (beta + z)).

The integrals become dilogarithms in y = 1 / beta for a triangle, and in y = 1 / (beta + gamma)
for a box, where gamma^2 = -(F_4 + eta) / s. Their branches follow from walking along the path.
"""

import cmath
from collections.abc import Sequence
from itertools import combinations

from flint import acb, arb

from looptensor._formulae.algebra.indices import Lines, without
from looptensor._formulae.algebra.loop import Loop

from .dilog import dilog_along, flatten, iterated, log_along

#: Directions in which the path may come from infinity: more than there are points to avoid.
DIRECTIONS = [cmath.exp(-1j * cmath.pi * k / 16) for k in range(2, 15)]


class Flow:
    """The scalar integrals of a loop all of whose squared masses have a negative imaginary part."""

    def __init__(self, loop: Loop) -> None:
        self.loop = loop

    def _special(self, *subsets: Lines) -> list[acb]:
        return [-acb(self.loop.gram(lines).value) for lines in subsets]

    def _direction(self, lines: Lines) -> acb | None:
        """The ray farthest from every special point; None if all widths are equal.

        Then those points lie on one line above the path, which may run straight in y.
        """
        if len({self.loop.masses2[i].imag.mid().man_exp() for i in lines}) == 1:
            return None
        subsets = [part for n in range(2, len(lines) + 1) for part in combinations(lines, n)]
        points = [complex(x.mid().sgn()) for x in self._special(*subsets)]
        return acb(max(DIRECTIONS, key=lambda ray: min(abs(ray - x) for x in points)))

    def _nodes(self, direction: acb | None, edge: Lines, *faces: Lines) -> list[acb]:
        """Values of eta down to 0, each step within half the distance to a special point."""
        nodes = []
        if direction is not None:
            points = [x.mid() for x in self._special(edge[:1], edge[1:], edge, *faces)]
            radii = [abs(x).mid() for x in points]
            rho = 4 * max(radii)
            while ahead := [radius for radius in radii if radius < 4 * rho]:
                rho = min(rho, 4 * max(ahead))  # far from all points the path is straight in y
                nodes.append(rho * direction)
                rho = (rho - min(abs(nodes[-1] - x).mid() for x in points) / 2).mid()
            nodes.append(rho * direction)
        return [*nodes, acb(0)]

    def _roots(self, lines: Lines, s: acb, nodes: Sequence[acb], first: acb | None) -> list[acb]:
        """sqrt(-(F + eta) / s) along the path, continuous and starting on the side of `first`."""
        roots, before = [], first
        for eta in nodes:
            root = (-(self.loop.gram(lines).value + eta) / s).sqrt()
            if before is not None and (root / before).real.mid() < arb(0):
                root = -root
            roots.append(before := root)
        return roots

    def _gap(self, face: Lines, edge: Lines) -> acb:
        """beta^2 at the point where F + eta vanishes for `face`."""
        gram = self.loop.gram
        return flatten(acb(gram(face).value - gram(edge).value) / self.loop.s(*edge))

    def triangle(self, lines: Lines) -> acb:
        loop, direction, total = self.loop, self._direction(lines), acb(0)
        for t, weight in loop.gram(lines).z.items():
            edge = without(lines, t)
            s, b = loop.s(*edge), self._gap(lines, edge).sqrt()
            path = [1 / x for x in self._roots(edge, s, self._nodes(direction, edge, lines), None)]
            for z in loop.gram(edge).z.values():
                terms = (
                    i * j * iterated(i * acb(z), j * b, path) for i in (1, -1) for j in (1, -1)
                )
                total += weight / (4 * s * b) * sum(terms)
        return total

    def box(self, lines: Lines) -> acb:
        loop, direction, total = self.loop, self._direction(lines), acb(0)
        for edge in combinations(lines, 2):
            spectators = [i for i in lines if i not in edge]
            faces = [without(lines, i) for i in spectators]
            s, kappa2 = loop.s(*edge), self._gap(lines, edge)
            nodes = self._nodes(direction, edge, lines, *faces)
            beta = self._roots(edge, s, nodes, None)
            gamma = self._roots(lines, s, nodes, beta[0])
            path = [1 / (x + y) for x, y in zip(beta, gamma)]
            zeros = [a for z in loop.gram(edge).z.values() for a in _letters(acb(z), kappa2)]
            for face, removed, other in zip(faces, spectators, spectators[::-1]):
                plus, minus = _letters(self._gap(face, edge).sqrt(), kappa2)
                integral = _even_form(zeros, minus, path) - _even_form(zeros, plus, path)
                weight = loop.gram(lines).z[removed] * loop.gram(face).z[other]
                total -= weight * integral / (2 * s * s * gamma[-1] * (plus * plus - minus * minus))
        return total


def _letters(x: acb, kappa2: acb) -> tuple[acb, acb]:
    """The two a with 2 y (beta - x) = prod (1 - a y)."""
    root = flatten(x * x - kappa2).sqrt()
    larger = x + root if (root / x).real.mid() > arb(0) else x - root
    return larger, kappa2 / larger


def _even_form(zeros: Sequence[acb], b: acb, path: Sequence[acb]) -> acb:
    """Int sum_a log((1 - a y) / (1 + a y)) dlog(1 - b^2 y^2).

    This is a sum of `iterated`, in which the dilogarithms at y = 0 cancel.
    """
    total = acb(0)
    forward, backward = [1 - b * y for y in path], [1 + b * y for y in path]
    logs = log_along(b, path) - log_along(-b, path)
    for a in zeros:
        for sign in (1, -1):
            start = flatten(a / (a - sign * b))
            dilogs = dilog_along(start, forward) - dilog_along(start, backward)
            total -= sign * (dilogs + (1 - start).log() * logs)
    return total
