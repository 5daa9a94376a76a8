"""Ways into the library below its interface: one rung of the ladder, and ball arithmetic."""

import numpy as np

from looptensor._compiler.ladder import DOUBLES
from looptensor._compiler.plan import plan_for
from looptensor._evaluation.execution import compute_all
from looptensor._evaluation.job import Job
from looptensor._evaluation.runtime import Runtime
from looptensor._evaluation.scalars import LINES, problem_of
from looptensor._fallback import scalars
from looptensor._fallback.balls import fraction_of
from looptensor._fallback.evaluate import evaluate
from looptensor._fallback.event import Event
from looptensor._fallback.isolation import isolated
from looptensor._kinematics.events import Events


def scalar_job(name, columns, backend="builtin", ladder=DOUBLES):
    """From the invariants, masses and mu2 of A0 to D0 or DB0, each a number or an array."""
    *scales, mu2 = (np.array(x, ndmin=1) for x in np.broadcast_arrays(*columns))
    s, masses2 = scales[: -LINES[name]], scales[-LINES[name] :]
    s, mu2 = (*(x.real.astype(float) for x in s),), mu2.real.astype(float)
    events = Events(mu2.shape, mu2, None, s, (*(x.astype(complex) for x in masses2),))
    return Job(events, problem_of(name, backend)._replace(ladder=ladder), None)


def on_rung(name, columns, backend, rung=DOUBLES[0]):
    """series[order][integral] and their errors, as that rung alone gives them."""
    series, error, _ = compute_all(scalar_job(name, columns, backend, (rung,)))[0]
    return series[..., 0], error[:, 0]


def event_of(job, k=0):
    (codes,) = Runtime(job, plan_for(job.problem)).kinds(np.array([k]))
    return Event(job.problem, codes, job.events.row(k))


def in_doubles(ranks, starts):
    """series[order][entry] and each rank's relative error, from what balls have found."""
    series, errors = np.full((starts[-1], 3), complex("nan+nanj")), np.full(len(ranks), np.inf)
    for r, found in enumerate(ranks):
        if found:
            parts = [[float(fraction_of(x)) for x in z] for z in (*found.values, [found.error])]
            values = np.reshape([complex(*z) for z in parts[:-1]], (-1, 3))
            series[starts[r] : starts[r + 1]] = values
            errors[r] = 2.0**-52 + (parts[-1][0] / abs(values).max() if values.any() else 0)
    return series.T, errors


def on_balls(job, k=0):
    """One event of a job with one loop. Balls need no estimate, and neglect nothing."""
    starts = job.entries.starts
    return in_doubles(isolated(evaluate, event_of(job, k), 0, starts, scalars.DOUBLES), starts)
