"""Degenerate kinematics against generic ones, by default: python benchmarks/degenerate.py"""

from functools import partial

import numpy as np
from processes import TOP, at_rest, boosted, collision, log_uniform, two_body
from report import cpu_time, hardware, heading, median_of_runs, row
from sample import Sample

import looptensor as lt

ENERGY = 1000.0


def planar(rng, count, legs):
    """Massless partons with py = 0."""
    angles, sizes = (
        rng.uniform(0, 2 * np.pi, (legs - 3, count)),
        rng.uniform(50, 300, (legs - 3, count)),
    )
    space = np.stack([sizes * np.sin(angles), 0 * sizes, sizes * np.cos(angles)], axis=-1)
    space = np.concatenate([space, -space.sum(axis=0, keepdims=True)])
    out = np.concatenate([np.linalg.norm(space, axis=-1, keepdims=True), space], axis=-1)
    return collision(rng, at_rest(out[..., 0].sum(axis=0), count), out), [0] * legs


def forward(rng, count, legs):
    """A gluon goes on unchanged beside a top quark, which does too or decays into partons."""
    gluon, top = two_body(rng, at_rest(log_uniform(rng, 300, ENERGY, count), count), 0, TOP)
    if legs == 4:
        return [gluon, top, -top, -gluon], [0, TOP, TOP, 0]
    decay = -lt.phase_space(TOP**0.5, [0] * (legs - 3), count, seed=rng)[:, 2:].swapaxes(0, 1)
    return [gluon, top, *-boosted(decay, top), -gluon], [0, TOP] + [0] * (legs - 2)


def threshold(rng, count, legs):
    """Two top quarks at rest beside each other, and partons."""
    if legs == 4:
        pair, partons = at_rest(2 * TOP**0.5, count), []
        beams = two_body(rng, pair, 0, 0)
    else:
        event = lt.phase_space(ENERGY, [4 * TOP] + [0] * (legs - 4), count, seed=rng).swapaxes(0, 1)
        beams, pair, partons = event[:2], -event[2], event[3:]
    return [*beams, -pair / 2, -pair / 2, *partons], [0, 0, TOP, TOP] + [0] * (legs - 4)


def loops(legs):
    """The name, the events, and the masses of the lines."""
    for lines, masses2 in ("massless", [0] * legs), ("massive", [TOP] * legs):
        yield f"planar, {lines}", planar, masses2
        yield f"forward, {lines}", forward, masses2
    yield "at rest, mixed", threshold, [0, 0, 0, TOP] + [0] * (legs - 4)
    yield "at rest, Coulomb", threshold, [TOP, TOP, TOP, 0] + [TOP] * (legs - 4)


def sample_of(generator, masses2, count, seed=0):
    momenta, legs2 = generator(np.random.default_rng(seed), count, len(masses2))
    return Sample(np.stack(momenta, axis=1), np.array(masses2), legs2, len(masses2) - 2)


def generic_like(sample):
    """The same legs and lines, in general position. The first two legs' sum is time-like."""
    count, legs2 = len(sample.momenta), sample.legs2
    legs = lt.phase_space(ENERGY, legs2[2:], count).swapaxes(0, 1)
    legs = collision(np.random.default_rng(0), at_rest(ENERGY, count), -legs[2:], legs2[:2])
    return sample._replace(momenta=np.stack(legs, axis=1))


def compare(cells, count, degenerate, generic):
    for call in degenerate, generic:
        call()
    times = median_of_runs(*(partial(cpu_time, x) for x in (degenerate, generic)))
    row(*cells, f"{times[0] / count * 1e6:.1f}", f"{times[0] / times[1]:.1f}")


def zero_momenta(count=20_000):
    heading(
        "Coefficients of rank 2 at zero momenta", "lines", "masses", "microseconds", "over generic"
    )
    rng = np.random.default_rng(0)
    for lines in 3, 4:
        legs = lt.phase_space(ENERGY, [TOP, 0], count)
        s = lt.invariants(
            legs if lines == 4 else np.stack([legs[:, 0], legs[:, 2], legs[:, 1] + legs[:, 3]], 1)
        )
        masses2 = log_uniform(rng, 100, 3000, (count, lines)) ** 2
        for name, m in ("unequal", masses2), ("two equal", masses2[:, [0, 0, 1, 2][:lines]]):
            calls = (partial(lt.coefficients, x, m, 2, progress=False) for x in (0 * s, s * 10))
            compare((lines, name), count, *calls)


def batches(count=1000):
    heading("Tensors of rank N - 2", "lines", "events", "microseconds", "over generic")
    for legs in 4, 5, 6:
        for name, generator, masses2 in loops(legs):
            sample = sample_of(generator, masses2, count)
            compare((legs, name), count, sample.tensor, generic_like(sample).tensor)


if __name__ == "__main__":
    print(hardware())
    zero_momenta()
    batches()
