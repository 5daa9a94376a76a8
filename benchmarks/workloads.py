"""The seven workloads: flat 2 -> N - 2 events at sqrt(s) = 1000, and soft and collinear ones."""

from typing import NamedTuple

import numpy as np
from processes import TOP, boosted, square
from sample import Sample

import looptensor as lt

ENERGY = 1000.0


class Workload(NamedTuple):
    outgoing: list  # squared masses
    masses2: list

    @property
    def lines(self):
        return len(self.masses2)

    @property
    def legs2(self):
        return [0, 0, *self.outgoing]

    def flat(self, count, seed=0):
        return lt.phase_space(ENERGY, self.outgoing, count, seed=seed)

    def sample(self, momenta, rank):
        return Sample(momenta, np.array(self.masses2), self.legs2, rank)

    def tensor(self, momenta, rank, **options):
        return self.sample(momenta, rank).tensor(**options)

    def corner(self, kind, closeness, rng):
        """One event whose last leg is "soft", or "collinear" to the leg before it or to the first
        beam (both are its neighbours): their invariant is about `closeness` times s."""
        *others, _ = self.outgoing
        if kind == "collinear" and others[-1] == 0 and rng.random() < 0.5:
            pair = closeness * ENERGY**2
            *p, parent = lt.phase_space(ENERGY, [*others[:-1], pair], seed=rng)
            return np.array(
                [*p, *-boosted(-lt.phase_space(pair**0.5, [0, 0], seed=rng)[2:], -parent)]
            )
        if kind == "soft":
            energy, cos = closeness * ENERGY / 2, rng.uniform(-1, 1)
        else:
            energy = rng.uniform(0.05, 0.4) * ENERGY
            cos = 1 - closeness * ENERGY / energy
        phi, sin = rng.uniform(0, 2 * np.pi), np.sqrt(1 - cos**2)
        last = energy * np.array([1, sin * np.cos(phi), sin * np.sin(phi), cos])
        rest = np.array([ENERGY, 0, 0, 0]) - last
        recoil = boosted(-lt.phase_space(np.sqrt(square(rest)), others, seed=rng)[2:], rest)
        return np.array([*self.flat(None)[:2], *-recoil, -last])


WORKLOADS = {
    "hexagon-massive": Workload([TOP, TOP, 0, 0], [float(m**2) for m in range(110, 170, 10)]),
    "hexagon-massless": Workload([0] * 4, [0] * 6),
    "hexagon-mixed": Workload([TOP, TOP, 0, 0], [0, 0, 0, TOP, 0, 0]),
    "hexagon-complex": Workload([0] * 4, [TOP - 1.5j * 173] * 6),
    "pentagon-massive": Workload([125.0**2, 0, 0], [TOP] * 5),
    "pentagon-massless": Workload([0] * 3, [0] * 5),
    "pentagon-mixed": Workload([TOP, TOP, 0], [0, 0, 0, TOP, 0]),
}
