"""Each check draws events, and gives them with a function that compares a slice of them."""

from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np
from internals import on_balls, on_rung, scalar_job

import looptensor as lt
from looptensor._compiler.ladder import PRECISIONS, Rung
from looptensor._foreign import lib
from looptensor._formulae.algebra.indices import pair_places, pairs

from . import corners, exact_events, far_scales, shares, whole_numbers

#: A value that is off by more than this needs a warning; it is the default rtol. It also stands in
#: for the estimate of what has none, such as a UV pole.
WRONG = 1e-8
#: Of the reference: far below the default tolerance.
PRECISE = {"backend": "builtin", "rtol": 1e-12}
#: A reference with a larger error decides nothing.
UNJUDGED = 1e-10
#: Their i0 is far above the rounding, and their box of four masses has a formula of its own.
DISPLACED = [Rung(lib.LT_REGULAR, *x) for x in PRECISIONS if x[-1]]

#: Of each leg's length: well above its rounding, so that a chance draw cannot hide that.
NOISE = 16 * np.finfo(float).eps
#: Of a batch whose every event is judged on balls.
EXACT_EVENTS = 12
#: Of a batch whose tensors need balls as a rule, at up to seconds for each.
MESON_EVENTS = 4


class Compared(NamedTuple):
    """Each array is [event][rank], and relative."""

    off: np.ndarray  #: infinite for NaN
    error: np.ndarray  #: the estimate that the value came with
    doubt: np.ndarray  #: that of the reference


def orders(x):
    return np.array([x.finite, x.pole1, x.pole2])


def compared(found, expected, *errors):
    """From a Laurent series for each rank."""

    def entries(x):
        events = np.moveaxis(orders(x), 1, 0)
        return events.reshape(len(events), -1)

    off = []
    for x, reference in zip(map(entries, found), map(entries, expected)):
        gap, size = (abs(y).max(axis=1) for y in (x - reference, reference))
        off.append(np.nan_to_num(np.where(gap == 0, 0, gap / size), nan=np.inf))
    return Compared(np.transpose(off), *(np.reshape(x, (len(x), -1)) for x in errors))


def ranks(T, sign=1):
    return [sign**r * T.packed(r) for r in range(T.rank + 1)]


def backend_of(rng):
    return rng.choice(["auto", "builtin"]).item()


def tensors_with_more_digits(rng, count):
    draw = corners.loop if rng.random() < 0.7 else corners.massive_loop
    return _with_more_digits(rng, *draw(rng, count, rng.choice([4, 4, 5, 5, 6]).item()))


def mesons_with_more_digits(rng, count):
    lines = rng.choice([5, 5, 5, 6]).item()
    return _with_more_digits(rng, *corners.meson_loop(rng, MESON_EVENTS, lines))


def _with_more_digits(rng, momenta, masses2, legs2):
    if rng.random() < 0.3:  # the first two legs meet at one vertex
        momenta[:, 1] += momenta[:, 0]
        momenta, masses2, legs2 = momenta[:, 1:], masses2[1:], [None, *legs2[2:]]
    rank, backend = rng.integers(len(masses2)).item(), backend_of(rng)

    def compare(p):
        T = lt.tensor(p, masses2, rank, legs2=legs2, backend=backend)
        precise = lt.tensor(p, masses2, rank, legs2=legs2, **PRECISE)
        return compared(ranks(T), ranks(precise), T.error, precise.error)

    return momenta, compare


def scalars_with_exact_invariants(rng, count):
    """The reference has no momenta, so no leg is put on shell for it."""
    lines, backend = rng.integers(3, 7).item(), backend_of(rng)
    masses2 = whole_numbers.masses2(rng, lines)

    def compare(p):
        T = lt.tensor(p, masses2, 0, backend=backend)
        precise = lt.coefficients(whole_numbers.invariants(p), masses2, 0, **PRECISE)
        return compared([T[0]], [precise["0"]], T.error, precise.error)

    return whole_numbers.momenta(rng, count, lines), compare


def scalars_before_rounding(rng, count):
    """The input is an exact event, rounded. Where the values differ, the doubt is what that
    rounding can do: the change of the reference if each leg moves by a little more."""
    legs, chosen = rng.integers(4, 7).item(), rng.choice(corners.CORNERS, 2, replace=False)
    momenta, masses2, legs2 = corners.loop(rng, EXACT_EVENTS, legs, chosen)
    merged, backend = int(legs == 6 or rng.random() < 0.3), backend_of(rng)
    loop = [tuple(range(merged + 1)), *range(merged + 1, legs)], masses2[merged:], 0

    def moved(p):
        noise = rng.normal(0, NOISE, p.shape) * np.linalg.norm(p, axis=1, keepdims=True)
        return exact_events.scalar(exact_events.nearest(p + noise, legs2), loop[1], legs2)

    def compare(p):
        exact = np.array([exact_events.nearest(x, legs2) for x in p])
        p = exact.astype(float)
        (T,) = lt.tensors(p, [loop], legs2=legs2, backend=backend)
        expected = np.array([exact_events.scalar(x, loop[1], legs2) for x in exact])
        found = compared([T[0]], [lt.Laurent(*expected.T)], T.error, np.zeros(len(p)))
        for k in np.flatnonzero(found.off > found.error):
            changes = [moved(p[k]) - expected[k] for _ in range(2)]
            found.doubt[k] = np.abs(changes).max() / abs(expected[k]).max()
        return found

    return momenta, compare


def _displaced(name, arguments):
    """More digits do not show where rounding has taken the place of i0, since it does so again.
    Balls take the events that are too delicate to be displaced."""
    for rung in DISPLACED:
        series, doubt = on_rung(name, [*arguments, 1.0], "builtin", rung)
        if np.quantile(doubt, 0.95, method="higher") < PRECISE["rtol"]:
            break
    for k in np.flatnonzero(~(doubt < UNJUDGED)):
        series[:, k : k + 1], doubt[k : k + 1] = on_balls(scalar_job(name, [*arguments, 1.0]), k)
    return lt.Laurent(*series), doubt


def _with_a_finite_i0(name, arguments, backend):
    x = getattr(lt, name)(*arguments, backend=backend)
    expected, doubt = _displaced(name, arguments)
    return compared([x], [expected], x.error, doubt)


def scalars_with_a_finite_i0(rng, count):
    legs, backend = rng.integers(4, 7).item(), backend_of(rng)
    momenta, masses2, legs2 = corners.massive_loop(rng, count, legs)
    name, lines = ("C0", 3) if rng.random() < 0.25 else ("D0", 4)
    kept = rng.permutation(legs)[:lines]
    places = [pair_places(legs)[kept[i], kept[j]] for i, j in pairs(lines)]

    def compare(p):
        arguments = *lt.invariants(p, legs2).T[places], *masses2[kept]
        return _with_a_finite_i0(name, arguments, backend)

    return momenta[: count // 8], compare  # its faults lie in kinds, not in rare events


def scalars_at_far_scales(rng, count):
    name, lines = ("C0", 3) if rng.random() < 0.2 else ("D0", 4)
    backend = backend_of(rng)

    def compare(rows):
        return _with_a_finite_i0(name, [*rows.T[:-lines].real, *rows.T[-lines:]], backend)

    return far_scales.arguments(rng, count // 8, lines), compare


def coefficients_at_far_scales(rng, count):
    """More digits take the same variant again. So a degenerate event is judged by its scalar too,
    which that variant gives along with the higher ranks."""
    name, lines = ("C0", 3) if rng.random() < 0.2 else ("D0", 4)
    rank, backend = rng.integers(1, lines + 1).item(), backend_of(rng)

    def compare(rows):
        s, masses2 = rows[:, :-lines].real, rows[:, -lines:]
        C = lt.coefficients(s, masses2, rank, backend=backend)
        precise = lt.coefficients(s, masses2, rank, **PRECISE)
        scalar, doubt = _displaced(name, [*s.T, *masses2.T])
        found, expected = ([x._entries(r) for r in range(1, rank + 1)] for x in (C, precise))
        doubts = np.column_stack([doubt, precise.error[:, 1:]])
        return compared([C["0"], *found], [scalar, *expected], C.error, doubts)

    return far_scales.arguments(rng, count // 8, lines), compare


def tensors_in_reverse(rng, count):
    """With k -> -k, a tensor of rank r gets the sign (-1)^r. Its lines then run the other way."""
    lines, backend = rng.integers(3, 7).item(), backend_of(rng)
    masses2, rank = whole_numbers.masses2(rng, lines), rng.integers(lines).item()

    def compare(p):
        T = lt.tensor(p, masses2, rank, backend=backend)
        reverse = lt.tensor(p[:, ::-1], np.roll(masses2[::-1], 1), rank, **PRECISE)
        return compared(ranks(T), ranks(reverse, -1), T.error, reverse.error)

    return whole_numbers.momenta(rng, count, lines), compare


def k_squared_with_dependent_legs(rng, count):
    """k^2 - m_0^2 lowers the power of line 0, with or without a further factor k~^2. The first leg
    may be zero, or collinear with the second. The errors of the terms add up in that identity, so
    it judges precise terms, and those judge each of the default's. Both go by the largest term."""
    momenta, masses2, legs2 = corners.loop(rng, count // 8, 4)
    if rng.random() < 0.7:
        share, line = rng.choice([0, 0.25, 0.5]), rng.choice([*masses2[:2], 0])
        momenta = np.insert(momenta, 0, share * momenta[:, 0], axis=1)
        momenta[:, 1] -= momenta[:, 0]
        masses2 = np.insert(masses2, 1, line)
        legs2 = [share**2 * legs2[0], (1 - share) ** 2 * legs2[0], *legs2[1:]]
    lines, l, backend = np.arange(len(masses2)), rng.integers(2).item(), backend_of(rng)
    powers = 1 + (lines == rng.integers(2 * len(lines)))

    def part(T, l, r):
        return T.extra_dimensional(l, r) if l else T.packed(r)

    def terms(p, **options):
        """[order][event][term], and the error of each event."""
        T = lt.tensor(p, masses2, 2, powers=powers + (lines == 0), legs2=legs2, **options)
        diagonal = part(T, l, 2)[:, [0, 4, 7, 9]] * whole_numbers.METRIC
        found = [diagonal, part(T, l + 1, 0), -masses2[0] * part(T, l, 0)]
        return orders(np.concatenate(found, axis=1)), T.error.max(axis=1)

    def compare(p):
        (found, error), (precise, doubt) = terms(p, backend=backend), terms(p, **PRECISE)
        lower = lt.tensor(p, masses2, 0, powers=powers, legs2=legs2, **PRECISE)
        total = orders(part(lower, l, 0))
        # Where there are no precise terms, the identity judges the default's itself.
        precise = np.where((doubt < UNJUDGED)[:, None], precise, found)
        gaps = np.dstack([found - precise, precise.sum(axis=2, keepdims=True) - total])
        gap, size = (abs(x).max(axis=(0, 2)) for x in (gaps, np.dstack([precise, total])))
        off = np.where(gap == 0, 0, gap / size)
        error = np.where(np.isnan(off), np.inf, np.maximum(error, WRONG))
        return Compared(np.nan_to_num(off, nan=np.inf)[:, None], error[:, None], lower.error)

    return momenta, compare


def fermion_loop(helicities, m, orders, shift, k, p):
    """A leg is a photon, or for a helicity of 0 a scalar. The loop momentum is k + shift p[0]."""
    total = 0
    for order in orders:
        q, chain = k + shift * p[0], 1
        for i in order:
            chain, q = lt.fermion(q, m) @ chain, q + p[i]
            if helicities[i]:
                chain = lt.slash(lt.polarisation(p[i], helicities[i])) @ chain
        total += lt.trace(chain)
    return total


def amplitudes_with_more_digits(rng, count):
    """The reference also routes k otherwise. All lines are massive, so any pole is ultraviolet."""
    m, backend = rng.choice([corners.ELECTRON, corners.BOTTOM, corners.TOP]).item(), backend_of(rng)
    outgoing = [[0, 0], [0, corners.HIGGS], [corners.HIGGS] * 2][rng.integers(3)]
    momenta, legs2 = corners.scattering(rng, count, 0, outgoing)
    helicities = [0 if x else rng.choice([1, -1]).item() for x in legs2]
    orders = [(0, *rest) for rest in permutations([1, 2, 3])]
    # All orders of three photons and a scalar cancel, by Furry's theorem.
    integrand = partial(fermion_loop, helicities, m, orders[: 3 if helicities.count(0) == 1 else 6])

    def compare(p):
        A = lt.amplitude(partial(integrand, 0), p, legs2=legs2, backend=backend)
        precise = lt.amplitude(partial(integrand, -1), p, legs2=legs2, **PRECISE)
        errors = np.column_stack([A.error, np.maximum(A.error, WRONG)])
        return compared([A, lt.Laurent(A.finite, A.uv_pole)], [precise] * 2, errors, precise.error)

    return momenta, compare


def shares_with_exact_invariants(rng, count):
    """The reference has neither momenta nor floats. The rounding of the shares and the masses is no
    part of the estimate, so 1e-8 stands in for that."""
    momenta, loop = shares.loop(rng, count // 8)
    backend, is_stated = backend_of(rng), rng.random() < 0.5

    def compare(p):
        mass2 = shares.last_square(p)
        legs2 = np.outer(mass2, np.eye(p.shape[1])[-1]) if is_stated else None
        A = lt.amplitude(partial(loop.integrand, mass2), p, legs2=legs2, backend=backend)
        expected, doubt = loop.exact(p, mass2, **PRECISE)
        return compared([A], [expected], np.maximum(A.error, WRONG), doubt)

    return momenta, compare


#: Each with its share of the batches.
CHECKS = {
    "tensors, with more digits": (tensors_with_more_digits, 6),
    "the same, with two legs at rest to each other": (mesons_with_more_digits, 1),
    "triangles and boxes, with a finite i0": (scalars_with_a_finite_i0, 6),
    "the same, at far-apart scales": (scalars_at_far_scales, 6),
    "their coefficients, with more digits too": (coefficients_at_far_scales, 4),
    "scalars, with exact invariants": (scalars_with_exact_invariants, 2),
    "tensors, with k reversed": (tensors_in_reverse, 1),
    "amplitudes and UV poles, with more digits and k shifted": (
        amplitudes_with_more_digits,
        1,
    ),
    "scalars, with momenta before rounding": (scalars_before_rounding, 4),
    "k^2 beside powers and dependent legs": (k_squared_with_dependent_legs, 1),
    "shares of a leg and computed masses, with exact invariants": (shares_with_exact_invariants, 1),
}
