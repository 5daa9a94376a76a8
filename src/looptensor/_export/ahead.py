"""Compiling ahead of time what Python compiles only when an event needs it."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._compiler.cache import plans
from .._compiler.case import Case
from .._compiler.plan import Plan
from .._compiler.records import Record, integers
from .._compiler.slots import group
from .._compiler.tape import Tape
from .._evaluation.diagnostics import Diagnostics, warn_of
from .._evaluation.execution import AT_ONCE, evaluator_at, resolve
from .._evaluation.job import BEST_POSSIBLE, Job, Results
from .._evaluation.runtime import Runtime
from .._foreign import Reals, lib
from .._kinematics.events import Events

#: The results of sample events are discarded, so they are computed in slices of so many entries.
ENTRIES_AT_ONCE = 1 << 20


def generic_momenta(legs2: Reals, scale: float) -> Reals | None:
    """One event in general position with these squares, or NaN for any; None if none is real.

    The first two legs share what the others leave of the momentum. With more than three legs, the
    others go out with about the momentum `scale`, which must exceed all masses.
    """
    random = np.random.default_rng(0)
    if len(legs2) == 2:
        legs2 = np.fmax(legs2, legs2[::-1])
    squares = np.where(np.isnan(legs2), random.uniform(0.01, 0.02, len(legs2)) * scale**2, legs2)
    if len(legs2) == 3 and np.isnan(legs2).any():  # above the threshold of the other two
        squares[np.isnan(legs2).argmax()] = (3 * scale) ** 2
    p = np.zeros((len(legs2), 4))
    p[:, 1:] = random.normal(size=(len(p), 3))
    p *= random.uniform(2, 5, (len(p), 1)) * scale / np.linalg.norm(p, axis=1, keepdims=True)
    p[:, 0] = -np.sqrt(squares + (p**2).sum(axis=1))
    if len(p) < 3:
        return p[:1] * [[1], [-1]] if len(p) == 2 else 0 * p
    # The second leg is b (1, n) + a total, and its product with the total is given by the squares.
    metric, total = np.array([1, -1, -1, -1]), -p[2:].sum(axis=0)
    light = np.array([1, *p[1, 1:] / np.linalg.norm(p[1, 1:])])
    s, along = total**2 @ metric if len(p) > 3 else squares[2], total * light @ metric
    product = (s + squares[1] - squares[0]) / 2
    kallen = product**2 - s * squares[1]
    if kallen < 0 or not (divisor := product + np.copysign(np.sqrt(kallen), product)):
        return None
    a = squares[1] / divisor
    p[1] = (product - a * s) / along * light + a * total
    p[0] = total - p[1]
    return p


def _first_test(case: Case) -> int:
    return [rung.role for rung in case.problem.ladder].index(lib.LT_TEST)


def _learn_generic(plan: Plan, event: Events) -> None:
    """Some determinants vanish for all events of a kind. So the variants of one in general position
    are traced, whether or not it needs them. A stated square that is nearly on shell gets its
    warning here, since the export could only refuse every event."""
    runtime = Runtime(Job(event, plan.problem, BEST_POSSIBLE), plan)
    runtime.check()
    (codes,) = runtime.kinds(np.zeros(1, np.int64))
    plan.add_cases([codes])
    case, results = plan.cases[codes], Results.blank(plan, 1)
    warn_of(runtime.job, results, [Diagnostics.of(runtime.execute(results, range(1))[1], False)])
    evaluate = evaluator_at(runtime, case, _first_test(case), 0)
    for loop in range(len(plan.problem.loops)):
        variants = case.variants(loop)
        if all(evaluate(loop, x.test)[0] == lib.LT_NOT_THIS_VARIANT for x in variants.known):
            variants.add(partial(evaluate, loop))


def _learn(plan: Plan, samples: Events) -> None:
    """Their kinds, and the variants that they need for any tolerance."""
    job = Job(samples, plan.problem, BEST_POSSIBLE)
    Runtime(job, plan).check()
    step = min(AT_ONCE, 1 + ENTRIES_AT_ONCE // plan.entries[-1])
    for first in range(0, samples.count, step):
        index = np.arange(min(step, samples.count - first))
        runtime = Runtime(job.part(first, len(index)), plan)
        plan.add_cases(runtime.kinds(index))
        results = Results.blank(plan, len(index))
        results.status[:] = lib.LT_UNRESOLVED
        resolve(runtime, results, index)


def _changed(record: Record, **fields: Any) -> Record:
    return Record(record.ctype, **record.fields | fields)


def _with_more_digits(case: Case) -> Record:
    """Its lt_case, in which a loop that has no known variant goes on from the first test.

    Python would trace one there. But most such events are only near a degeneracy, and the regular
    reduction serves them in four words. The rest are unresolved at the last test.
    """
    rungs, index = list(case.record.fields["rungs"]), _first_test(case)
    tasks = [Record("lt_task", inputs=integers([]), loop=k) for k in range(len(case.kinds))]
    tests = [
        *rungs[index].fields["reductions"],
        group(Tape().program([lib.LT_NO_VARIANT, 0]), tasks),
    ]
    rungs[index] = _changed(rungs[index], reductions=tests, reduction_count=len(tests))
    return _changed(case.record, rungs=rungs)


def completed(
    plan: Plan, called: list[Plan], defaults: Events, masses2: list[Any], samples: Events | None
) -> Record:
    """The lt_plan with every rung, for every loop and all of its known variants.

    It has the kinds of the samples, those of the plans that were `called` for the same loops, and
    that of momenta in general position. `defaults` is an event that lacks only its momenta, and has
    these squared masses.
    """
    legs2 = plan.geometry.squares_of_legs(masses2, defaults.squares[0].ravel().tolist())
    scales = [0, *legs2, *masses2[: plan.geometry.loop_masses]]
    scale = float(np.sqrt(np.nanmax(np.abs(scales)))) or 1.0
    with plans.lock:
        plan.add_cases(codes for x in called for codes in list(x.cases))
        plan.add_cases([plan.geometry.generic_codes(masses2, legs2)])
        if (momenta := generic_momenta(np.array(legs2), scale)) is not None:
            # Negative squared masses, say, are valid only for the zero momenta of the samples.
            with suppress(ValueError) if samples else nullcontext():
                _learn_generic(plan, replace(defaults, momenta=momenta[None]))
        if samples:
            _learn(plan, samples)
        plan.add_cases([x for codes in plan.cases for x in plan.geometry.for_any_momenta(codes)])
        loops = range(len(plan.problem.loops))
        for case in plan.cases.values():
            known = [(k, j) for k in loops for j in range(len(case.variants(k).known))]
            for index in range(len(plan.problem.ladder)):
                case.extend(index, [(k, lib.LT_FIRST_VARIANT + j) for k, j in known])
        plan.update()
        return _changed(plan.record, cases=[*map(_with_more_digits, plan.cases.values())])
