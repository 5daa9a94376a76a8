"""All distinct loops of Standard Model processes, from the diagrams of FeynGraph.

The gauge is Feynman's. W, Z and the top quark have complex masses, unless they are legs too. A
closed fermion loop has as high a rank as it has lines; any other has two less, and at least 2.
"""

from functools import cache
from itertools import chain, combinations, pairwise

import feyngraph
import numpy as np
from processes import BOTTOM, ELECTRON, HIGGS, MUON, TOP, WIDE_TOP, WIDE_W, WIDE_Z, W, Z

import looptensor as lt

#: Each with its energy in GeV.
PROCESSES = {
    "e- e+ > mu- mu+": 91.0,
    "e- e+ > W- W+": 365.0,
    "e- e+ > mu- mu+ H": 240.0,
    "e- e+ > Z H": 240.0,
    "u d~ > mu+ vm a": 100.0,
}
MORE_PROCESSES = {
    "e- e+ > e- e+": 91.0,
    "e- e+ > t t~": 500.0,
    "u u~ > Z Z": 300.0,
    "a a > W- W+": 500.0,
    "g g > t t~ H": 800.0,
    "u d~ > W+ Z g": 400.0,
    "e- e+ > mu- mu+ a": 10.58,
}
#: By their energy. They guard against tuning for the processes above.
FURTHER_PROCESSES = {
    10.0: ["a a > e- e+"],
    10.58: ["e- e+ > ta- ta+"],
    91.0: ["e- e+ > a a", "e- e+ > b b~", "u u~ > e- e+"],
    100.0: ["u u~ > e- e+ a"],
    200.0: ["e- e+ > ve ve~"],
    240.0: ["e- e+ > Z a", "e- e+ > Z Z", "e- e+ > e- e+ H"],
    300.0: ["a a > a a", "u g > Z u"],
    365.0: ["e- e+ > ve ve~ H"],
    400.0: [
        "g g > Z Z",
        "g g > W- W+",
        "g g > H g",
        "b b~ > Z H",
        "b b~ > W- W+",
        "u d~ > W+ H",
        "u d~ > W+ Z",
        "u d~ > t b~",
    ],
    500.0: [
        "g g > g g",
        "g g > H H",
        "g g > Z H",
        "a a > Z Z",
        "u u~ > d d~",
        "e- e+ > W- W+ Z",
        "g g > H g g",
    ],
    550.0: ["e- e+ > Z H H", "e- e+ > t t~ H"],
    600.0: ["g g > t t~", "u u~ > t t~", "a a > t t~", "Z Z > H H", "H H > H H"],
    800.0: ["u u~ > t t~ H", "u u~ > t t~ Z"],
    1000.0: ["W- W+ > W- W+", "W- W+ > Z Z", "mu- mu+ > H H"],
    3000.0: ["mu- mu+ > W- W+", "mu- mu+ > t t~"],
}
ENERGIES = PROCESSES | MORE_PROCESSES
ENERGIES |= {process: x for x, processes in FURTHER_PROCESSES.items() for process in processes}
MASSES2 = {"e": ELECTRON, "mu": MUON, "ta": 1.777**2, "b": BOTTOM, "t": TOP}
MASSES2 |= {"W": W, "Z": Z, "H": HIGGS}
WITH_WIDTHS = {"t": WIDE_TOP, "W": WIDE_W, "Z": WIDE_Z}
#: Goldstone bosons and ghosts have the masses of their gauge bosons.
PARTNERS = {"G0": "Z", "ghZ": "Z", "G": "W", "ghWp": "W", "ghWm": "W"}


def kind_of(particle):
    name = particle.rstrip("+-~")
    return PARTNERS.get(name, name)


def sides_of(process):
    return [side.split() for side in process.split(">")]


def _in_cyclic_order(lines):
    ends = [{vertex.id() for vertex in line.vertices()} for line in lines]
    order, vertex = [0], lines[0].vertices()[0].id()
    while len(order) < len(lines):
        order.append(next(k for k, x in enumerate(ends) if vertex in x and k not in order))
        (vertex,) = ends[order[-1]] - {vertex}
    return [lines[k] for k in order]


def _vertices(lines, incoming):
    """The legs that enter between each line and the next."""
    flows = np.array([line.momentum() for line in lines])
    chords = flows[:, :-1] * flows[:, -1:]
    chords[:, incoming:] *= -1
    steps = np.roll(chords, -1, axis=0) - chords
    for step in steps, -steps:  # each is a sum of legs, up to a multiple of all
        enters = step == step.max(axis=1, keepdims=True)
        if (enters.sum(axis=0) == 1).all():
            return [tuple(np.flatnonzero(x).tolist()) for x in enters]
    return None


def _standard_form(vertices, masses2):
    """The same for every rotation and reflection."""
    mirrored = vertices[::-1], masses2[:1] + masses2[:0:-1]
    forms = [
        ((*v[k:], *v[:k]), (*m[k:], *m[:k]))
        for v, m in ((vertices, masses2), mirrored)
        for k in range(len(v))
    ]
    return min(forms, key=lambda form: (form[0], [(m.real, m.imag) for m in form[1]]))


@cache
def loops(process):
    """Those of three lines or more, as `lt.tensors` takes them."""
    (incoming, outgoing), found = sides_of(process), set()
    stable = {*map(kind_of, incoming + outgoing)}
    table = MASSES2 | {name: m for name, m in WITH_WIDTHS.items() if name not in stable}
    selector = feyngraph.DiagramSelector()
    selector.select_on_shell()
    selector.select_tadpoles(0)
    for diagram in feyngraph.generate_diagrams(incoming, outgoing, 1, selector=selector):
        if (n := len(diagram.chord(0))) < 3:
            continue
        lines = _in_cyclic_order(diagram.chord(0))
        particles = [line.particle() for line in lines]
        if vertices := _vertices(lines, len(incoming)):
            masses2 = [complex(table.get(kind_of(x.name()), 0)) for x in particles]
            rank = n if all(x.is_fermi() for x in particles) else max(2, n - 2)
            found.add((*_standard_form(vertices, masses2), rank))
    return [([*v], np.real_if_close(m, 1e-300), rank) for v, m, rank in sorted(found, key=str)]


def scalars(process):
    """The distinct triangles and boxes to which its loops reduce, as loops of rank 0."""
    found = set()
    for vertices, masses2, _ in loops(process):
        n, twice = len(vertices), vertices * 2
        for lines in *combinations(range(n), 3), *combinations(range(n), 4):
            between = (twice[i:j] for i, j in pairwise([*lines, lines[0] + n]))
            joined = [tuple(sorted(chain(*x))) for x in between]
            found.add(_standard_form(joined, [complex(masses2[j]) for j in lines]))
    return [([*v], np.array(m), 0) for v, m in sorted(found, key=str)]


def events(process, count, seed=0, factor=1.0):
    """The momenta, evenly in phase space at `factor` times the energy, and legs2."""
    incoming, outgoing = sides_of(process)
    legs2 = np.array([MASSES2.get(kind_of(x), 0.0) for x in incoming + outgoing])
    energy = factor * ENERGIES[process]
    momenta = lt.phase_space(energy, legs2[2:], count, seed=seed)
    along = np.sqrt(energy**2 / 4 - legs2[0])  # both beams have one mass
    momenta[:, :2, 3] = along * np.sign(momenta[:, :2, 3])
    return momenta, legs2


def events_of_varying_energy(process, count):
    """The momenta alone. Each event has an energy of its own, up to 1% higher."""
    factors = np.random.default_rng(0).uniform(1, 1.01, count)
    return np.concatenate([events(process, 1, seed, x)[0] for seed, x in enumerate(factors)])
