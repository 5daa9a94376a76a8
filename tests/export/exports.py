"""What the tests export, and how they build and call it."""

import ctypes
import os
import subprocess
from functools import cache
from typing import NamedTuple

import numpy as np
from reference import orders

import looptensor as lt

FINE, MISSES_RTOL, SINGULAR, UNRESOLVED, BAD_INPUT = range(5)
LEGS2 = [0, 0, 4, 4]
#: Unlike -O3, these take a few seconds for each instruction set.
QUICK = "-O1 -Wall -Wextra -Werror"


def two_to_two(energy, angle, m2=4):
    E, k = energy / 2, np.sqrt(energy**2 / 4 - m2)
    x, z = k * np.sin(angle), k * np.cos(angle)
    return np.array([[E, 0, 0, E], [E, 0, 0, -E], [-E, -x, 0, -z], [-E, x, 0, z]])


def fermions(k, p, m, coupling):
    """With spinors, a width, a complex parameter and infrared poles."""
    mu, nu = lt.indices(2)
    line = lt.gamma(mu) @ lt.fermion(k - p[2], m) @ lt.gamma(nu)
    lines = lt.boson(k, mu, nu, m**2 - 0.3j * m) * lt.propagator(k + p[1], 0)
    box = lines * lt.propagator(k + p[0] + p[1], 0)
    return [
        [coupling * lt.ubar(-p[2], h, m) @ line @ lt.v(-p[3], -1, m) * x for h in (1, -1)]
        for x in (lines, box)
    ]


def heavy_vertex(k, p):
    """No line has the mass of the spinors."""
    chain = lt.ubar(-p[2], 1, 2) @ lt.slash(k) @ lt.v(-p[3], 1, 2)
    return chain * lt.propagator(k, 5) * lt.propagator(k - p[2], 7)


def meson_vertex(k, p):
    """Its quarks share one leg."""
    chain = lt.ubar(-p[2] / 2, 1, 1) @ lt.slash(k) @ lt.v(-p[2] / 2, 1, 1)
    return chain * lt.propagator(k, 5) * lt.propagator(k + p[0], 6)


def light(M, d2):
    """The light mass of a seesaw."""
    return (np.sqrt(M * M + 4 * d2) - M) / 2


def seesaw_vertex(k, p, M, d2):
    lines = lt.propagator(k + p[2], light(M, d2) ** 2) * lt.propagator(k - p[3], 4)
    return lines * lt.propagator(k, 0)


def cancelling(k, p):
    """It tends to e g s / 6, as far as the rounding of the product 2 e g lets it."""
    e, g, e1, e2 = 0.3028, 0.77713, lt.polarisation(p[0], 1), lt.polarisation(p[1], 1)
    vertices = (e * lt.dot(2 * k - p[0], e1)) * (g * lt.dot(2 * k + p[1], e2))
    inner = 2 * vertices * lt.propagator(k, 1) - 2 * e * g * lt.dot(e1, e2)
    return inner * lt.propagator(k - p[0], 1) * lt.propagator(k + p[1], 1)


def vanishing(k, p):
    """The first is 0, since the integral of k is parallel to p[0]."""
    lines = lt.propagator(k, 1) * lt.propagator(k + p[0], 1)
    return [lt.dot(k, lt.polarisation(p[0], 0)) * lines, lines]


@cache
def compiled(name):
    """A plan remembers its events. So each of these has loops that no other test has."""
    match name.removesuffix("_again"):
        case "loops":
            loops = [([0, 1, 2, 3], [0, 0, 0, "m2"], 3), ([(0, 1), 2, 3], "M2", 1, [2, 1, 1])]
            legs2, parameters = lambda m2: [0, 0, m2, m2], {"m2": 4.0, "M2": 9.0}
            return lt.compile(loops, legs2=legs2, parameters=parameters)
        case "amplitude":
            legs2, parameters = lambda m: [0, 0, m**2, m * m], {"coupling": 1j, "m": 2.0}
            return lt.compile(fermions, legs2=legs2, parameters=parameters)
        case "hexagon" | "shown":
            loops = [(range(6), 9 if name == "shown" else [9, 9, 9, 9, 9, 7], 2)]
            loops += [([(0, 1), (2, 3, 4, 5)], 9, 0, [2, 1])]
            return lt.compile(loops, legs2=[0, 0, 0, 0, 0, 4], backend="auto", rtol=None)
        case "heavy":
            return lt.compile([([0, 1, 2, 3], [8, 8, 8, 11], 2)], legs2=[0] * 4)
        case "unstated":
            return lt.compile([([0, 1, 2], [0, 4, 4], 2), ([0, 1, 2], 0, 1)], legs2=[None] * 3)
        case "spinors":
            return lt.compile(heavy_vertex, legs2=[0, 0, None, None])
        case "meson":
            return lt.compile(meson_vertex, legs2=lambda M2: [0, 0, M2, 4], parameters={"M2": 4.0})
        case "seesaw":
            legs2, parameters = lambda M, d2: [0, 0, light(M, d2) ** 2, 4], {"M": 3.0, "d2": 4.0}
            return lt.compile(seesaw_vertex, legs2=legs2, parameters=parameters)
        case "cancelling":
            return lt.compile(cancelling, legs2=[0, 0, None])
        case "vanishing" | "tolerant":
            return lt.compile(vanishing, legs2=[None] * 2, atol=1e-9 * (name == "tolerant"))


def planar(energy, seed):
    """Six legs in one plane, so that the chords of the hexagon do not span four dimensions."""
    random = np.random.default_rng(seed)
    angles, energies = random.uniform(0, 6, 3), energy * random.uniform(0.5, 1, (3, 1))
    light = energies * np.array([[1, np.sin(x), 0, np.cos(x)] for x in angles])
    x, z = -light[:, 1].sum(), energy * random.uniform(-1, 1)
    outgoing = np.array([*light, [np.sqrt(x * x + z * z + 4), x, 0, z]])
    E, _, _, along = outgoing.sum(axis=0)
    beams = [(E + s * along) / 2 * np.array([1, 0, 0, s]) for s in (1, -1)]
    return np.array([*beams, *-outgoing])


def run(*command, **options):
    """What it prints. A sanitizer that is preloaded for Python is kept from it."""
    env = {k: v for k, v in os.environ.items() if k != "LD_PRELOAD"} | options.pop("env", {})
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, env=env, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


class Result(NamedTuple):
    series: np.ndarray  #: (event, output, order)
    error: np.ndarray
    status: np.ndarray


def call(folder, name, momenta, parameters=None, mu2=1.0, rtol=1e-8):
    function = getattr(ctypes.CDLL(str(folder / f"lib{name}.so")), name)
    function.restype = ctypes.c_ssize_t
    momenta = np.array(momenta, float, ndmin=3, order="C")
    header, count = (folder / f"{name}.h").read_text(), len(momenta)
    outputs = int(header.split("_OUTPUTS = ")[1].split()[0])
    found = Result(np.full((count, outputs, 3), 7j), np.full(count, 7.0), np.full(count, 7, "i"))
    parameters = None if parameters is None else np.array(parameters, float).ctypes
    numbers = (
        ctypes.c_ssize_t(count),
        momenta.ctypes,
        parameters,
        *map(ctypes.c_double, (mu2, rtol)),
    )
    assert function(*numbers, *(x.ctypes for x in found)) == np.count_nonzero(found.status)
    return found


def parts_of(expected):
    """What has one error in Python: a rank of a loop, or a sum. Each is (event, output, order)."""
    if isinstance(expected, list):
        parts = [T.packed(r) for T in expected for r in range(T.rank + 1)]
        return [np.moveaxis(orders(x), 0, -1) for x in parts]
    series = np.moveaxis(orders(expected), 0, -1)
    return list(np.moveaxis(series.reshape(len(series), -1, 1, 3), 1, 0))


def assert_within_error(found, expected):
    """`expected` comes from Python, with all digits."""
    first = 0
    for part in parts_of(expected):
        own = found.series[:, first : (first := first + part.shape[1])]
        allowed = (4 * found.error + 1e-14) * abs(part).max(axis=(1, 2))
        assert (abs(own - part).max(axis=(1, 2)) <= allowed).all()
    assert first == found.series.shape[1]
