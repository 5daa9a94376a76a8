"""Events in the corners of phase space. They are made in extended precision, and rounded once."""

import numpy as np

LONG = np.longdouble
CORNERS = ["threshold", "soft", "collinear", "forward", "planar", "boosted"]
#: A corner is approached to between 0.1 and this.
NEAREST = 1e-10
LARGEST_RAPIDITY = 9
#: In GeV.
ELECTRON, MUON, BOTTOM, W, Z, HIGGS, TOP = 5.11e-4, 0.10566, 4.75, 80.379, 91.1876, 125.0, 173.0


def boosted(p, direction, rapidity):
    n = (direction / np.sqrt((direction**2).sum(-1, keepdims=True)))[:, None]
    cosh, sinh = np.cosh(rapidity)[:, None], np.sinh(rapidity)[:, None]
    energy, along = p[..., 0], (p[..., 1:] * n).sum(-1)
    space = p[..., 1:] + ((cosh - 1) * along + sinh * energy)[..., None] * n
    return np.concatenate([(cosh * energy + sinh * along)[..., None], space], -1)


def decay(total, mass, a, b, theta, phi):
    """The momenta of masses a and b. The angles are those in the rest frame of their total."""
    kallen = (mass**2 - (a + b) ** 2) * (mass**2 - (a - b) ** 2)
    direction = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    k = (np.sqrt(np.maximum(kallen, 0)) / (2 * mass))[:, None] * np.stack(direction, -1)
    for v, own, other in (k, a, b), (-k, b, a):
        at_rest = (mass**2 + own**2 - other**2) / (2 * mass)
        energy = (total[:, 0] * at_rest + (total[:, 1:] * v).sum(-1)) / mass
        factor = (at_rest + energy) / (total[:, 0] + mass)
        yield np.column_stack([energy, v + total[:, 1:] * factor[:, None]])


def scattering(rng, count, beam, outgoing, corners=None):
    """The momenta, all incoming, and their squares. By default in up to two random corners."""
    if corners is None:
        corners = rng.choice(CORNERS, rng.integers(3), replace=False)

    def small():
        return LONG(10 ** rng.uniform(np.log10(NEAREST), -1, count))

    def up_to(high):
        return LONG(rng.uniform(0, high, count))

    masses, zero = LONG(outgoing), np.zeros(count, LONG)
    at_threshold = "threshold" in corners and masses.sum() > 2 * beam
    above = small() if at_threshold else 10 ** (up_to(5) - 2)
    mass = (max(masses.sum(), 2 * beam) or Z) * (1 + above)
    total, soft = np.column_stack([mass, zero, zero, zero]), rng.integers(len(masses) - 1)
    legs = [*decay(total, mass, LONG(beam), LONG(beam), zero, zero)]
    for i, emitted in enumerate(masses[:-1]):
        share = 1 - small() if "soft" in corners and i == soft else up_to(1)
        share = np.sqrt(small()) if "collinear" in corners and i == len(masses) - 3 else share
        least = masses[i + 1 :].sum()
        rest = least + (mass - emitted - least) * share * (i < len(masses) - 2)
        is_forward = "forward" in corners and i == 0
        theta = np.sqrt(small()) if is_forward else np.arccos(up_to(2) - 1)
        phi = small() if "planar" in corners else up_to(2 * np.pi)
        leg, total = decay(total, mass, emitted, rest, theta, phi)
        legs, mass = [*legs, -leg], rest
    p = np.stack([*legs, -total], 1)
    if "boosted" in corners:
        direction = rng.normal(size=(count, 3)) * rng.choice([1, 0]) + [0, 0, 1]
        p = boosted(p, LONG(direction), up_to(LARGEST_RAPIDITY))
    return p.astype(float), np.square([beam, beam, *outgoing])


def massive_loop(rng, count, lines):
    """As `loop`, with up to three masses in any arrangement, and widths down to 1e-20."""
    particles = [ELECTRON, MUON, BOTTOM, W, Z, HIGGS, TOP]
    masses = rng.choice(particles, rng.integers(1, 4))
    legs, inner = [0, *masses, *masses, rng.choice(particles)], [*masses**2, *masses**2]
    inner += [0] * (rng.random() < 0.3)
    inner += [inner[0] * (1 - 1j * rng.choice([0.025, 1e-6, 1e-14, 1e-20]))] * (rng.random() < 0.4)
    corners = None if rng.random() < 0.5 else []
    p, legs2 = scattering(rng, count, rng.choice(legs), rng.choice(legs, lines - 2), corners)
    order = rng.permutation(lines)
    return p[:, order], np.real_if_close(rng.choice(inner, lines), 1e-300), legs2[order]


def loop(rng, count, lines, corners=None):
    """The momenta, masses2 and legs2 of a loop with the particles of the Standard Model."""
    a, b = rng.choice([ELECTRON, MUON, BOTTOM, W, HIGGS, TOP], 2, replace=False)
    width = 1 - 1j * rng.choice([0, 0.025, 1e-6])
    legs, inner = [
        ([0, 0, 0, Z], [0]),
        ([0, 0, 0, HIGGS], [a * a]),
        ([0, a, a, b], [0, a * a, b * b]),
        ([0, a, W, Z], [0, a * a, W**2 * width, Z**2 * width]),
        ([0, 0, Z], [0, BOTTOM**2, Z**2]),
    ][rng.integers(5)]
    p, legs2 = scattering(rng, count, rng.choice(legs[:2]), rng.choice(legs, lines - 2), corners)
    order = rng.permutation(lines)
    return p[:, order], np.real_if_close(rng.choice(inner, lines), 1e-300), legs2[order]


def meson_loop(rng, count, lines):
    """As `loop`. Two neighbouring legs are at rest to each other, like the quarks of a meson. The
    line between them is soft, which is the Coulomb threshold; or their sum is on a line's shell, so
    that three shells touch; or the lines have any of the masses."""
    a, b = rng.choice([MUON, 1.27, BOTTOM, TOP], 2)
    others = rng.choice([0, 0, a, a + b, Z], lines - 4)
    p, legs2 = scattering(rng, count, rng.choice([0, ELECTRON]), [a + b, *others])
    meson = p[:, 2:3]
    p = np.hstack([p[:, :2], a / (a + b) * meson, b / (a + b) * meson, p[:, 3:]])
    legs2 = np.array([*legs2[:2], a * a, b * b, *legs2[3:]])
    masses2 = rng.choice([0, a * a, b * b, (a + b) ** 2], lines)
    arrangements = [[a * a, 0, b * b]] * 2 + [[0, a * a, (a + b) ** 2], masses2[2:5]]
    masses2[2:5] = arrangements[rng.integers(len(arrangements))]
    shift = rng.integers(lines)
    return np.roll(p, shift, axis=1), np.roll(masses2, shift), np.roll(legs2, shift)
