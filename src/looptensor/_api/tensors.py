"""The entry points for tensors and their coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._backends.routing import Choice, check_backend
from .._compiler.ladder import DOUBLES, ladder_for
from .._compiler.problem import Problem, Quantity, Request, entries
from .._evaluation.diagnostics import warn_of_shells
from .._evaluation.job import Job
from .._evaluation.memory import BYTES_PER_ENTRY, check_fits
from .._evaluation.single import remember, single_tensor
from .._foreign import Reals, in_our_environment
from .._kinematics.arguments import MAX_RANK, check_rtol, whole_number
from .._kinematics.four_dimensions import check_four_dimensional
from .._kinematics.lists import read_lists
from .._kinematics.multiprecision import with_mpmath
from .._kinematics.raising import read_raising
from .._kinematics.read import with_invariants, with_momenta
from .._parallel.chunks import check_workers, evaluate, in_chunks
from .._parallel.progress import Progress
from .._results.coefficients import Coefficients
from .._results.tensor import Tensor

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: The size of a result of `tensor_chunks`, unless the user chooses.
CHUNK_BYTES = 1 << 27


@in_our_environment
def tensor(
    momenta: ArrayLike,
    masses2: ArrayLike,
    rank: int,
    *,
    powers: Sequence[int] | None = None,
    legs2: Any = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
    rtol: float | None = 1e-8,
    workers: int = 1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Tensor:
    """The one-loop tensor integrals of N = 1 to 10 lines, for every rank up to `rank` <= 10.

        T^{mu..} = mu^(2 eps) / (i pi^(d/2) r_Gamma) Int d^dk k^mu.. / (c_0 .. c_{N-1})

    with c_j = (k + p_1 + .. + p_j)^2 - masses2[j] + i0 and d = 4 - 2 eps. Leading axes are events,
    and broadcast.

    Parameters
    ----------
    momenta
        Of shape (..., N, 4). All incoming, as (E, px, py, pz); or `vector` objects.
    masses2
        Of shape (..., N). The lines' squared masses. A width is a negative imaginary part.
        The real part may be negative for N <= 2, or if all momenta are 0.
    powers
        Of each c_j, the same for all events; 1 by default.
    legs2
        Of shape (..., N). Each leg's exact p^2. None or NaN takes it from the momentum.
    mu2
        The squared scale.
    backend
        "auto", "builtin", another name from `backends()`, or a pair (massive, massless).
    rtol
        Events whose estimated error is larger are redone with more digits. None skips that.
    workers
        The number of processes on this machine.
    executor
        A `concurrent.futures.Executor` to run on instead.
    progress
        None shows a bar for long work on a terminal or in a notebook.

    Examples
    --------
    >>> momenta = lt.phase_space(1000, [0, 0, 0, 0], 100)
    >>> T = lt.tensor(momenta, [0] * 6, 4)
    >>> T.packed(4).finite.shape, bool(T.error.max() < 1e-8)
    ((100, 35), True)
    """
    is_plain = powers is None and executor is None and type(workers) is int and workers == 1
    is_plain = is_plain and (progress is None or progress is False)
    if is_plain and (found := single_tensor(momenta, masses2, rank, legs2, mu2, backend, rtol)):
        return Tensor(*found)
    rank = whole_number(rank, "rank", 0, MAX_RANK)
    backend, rtol = check_backend(backend), check_rtol(rtol)
    workers = check_workers(workers, executor, progress)
    given = with_momenta(momenta, masses2, legs2, mu2)
    request = Request(given.lines, rank, False, read_raising(given.lines, powers))
    size = entries(request).starts[-1]
    check_fits(prod(given.shape), size, "go through the events with tensor_chunks()")
    job = Job(given.events(), Problem.of_one(request, backend, ladder_for(rtol)), rtol)
    (output,) = evaluate(job, workers, executor, progress)
    if is_plain and not given.shape:
        remember(job)
    return Tensor(job, output)


def tensor_chunks(
    momenta: Any,
    masses2: ArrayLike,
    rank: int,
    *,
    size: int | None = None,
    legs2: Any = None,
    mu2: ArrayLike = 1.0,
    progress: bool | None = None,
    **options: Any,
) -> Iterator[Tensor]:
    """`tensor` for more events than fit in memory: one `Tensor` for each chunk, in order.

    `momenta` is an array, such as a memory map, which is cut into chunks of `size` along its first
    axis (by default, results of 128 MiB); or an iterator that yields batches of momenta. The other
    arguments are those of `tensor`. Errors and warnings count the events of their own chunk.

    >>> momenta = lt.phase_space(1000, [0, 0], 250)
    >>> [T.shape for T in lt.tensor_chunks(momenta, [1] * 4, 2, size=100)]
    [(100,), (100,), (50,)]
    """
    rank = whole_number(rank, "rank", 0, MAX_RANK)
    total: int | None = None
    parts: Iterator[dict[str, Any]]
    if isinstance(momenta, Iterator):
        parts = ({"momenta": p, "masses2": masses2, "legs2": legs2, "mu2": mu2} for p in momenta)
    else:
        given = with_momenta(momenta, masses2, legs2, mu2)
        if not given.shape:
            raise ValueError("momenta has no event axis to cut into chunks: use tensor()")
        row_entries = entries(Request(given.lines, rank, False)).starts[-1] * prod(given.shape[1:])
        step = (
            max(1, CHUNK_BYTES // max(1, BYTES_PER_ENTRY * row_entries)) if size is None else size
        )
        starts = range(0, given.shape[0], whole_number(step, "size", 1))
        total, parts = prod(given.shape), (given.part(slice(i, i + step)) for i in starts)

    def results() -> Iterator[Tensor]:
        with Progress(total, progress) as bar:
            for part in parts:
                result = tensor(**part, rank=rank, progress=False, **options)
                bar.advance(prod(result.shape))
                yield result

    return results()


@in_our_environment
def invariants(momenta: ArrayLike, legs2: Any = None, *, masses2: ArrayLike | None = None) -> Reals:
    """The (K_{i+d} - K_i)^2 for d = 1, 2, .. and i = 0, 1, .. (mod N), as in LoopTools.

    The shape is (..., N (N - 1) / 2). An invariant within rounding error of 0 is made exactly 0.
    `coefficients` takes its invariants literally, so put massive legs on shell: state them in
    `legs2`, or give the lines' `masses2`, whose shells are then matched as `tensor` does, with
    its warnings.

    >>> lt.invariants([[5, 0, 0, 5], [5, 0, 0, -5], [-5, -3, 0, -4], [-5, 3, 0, 4]])
    array([  0.,   0.,   0.,   0., 100., -90.])
    """
    given = with_momenta(momenta, ... if masses2 is None else masses2, legs2, 1.0)
    request = Request(given.lines, 0, False, quantity=Quantity.INVARIANTS)
    job = Job(given.events(), Problem.of_one(request, "builtin", DOUBLES), None)
    results, diagnostics = in_chunks(job, 1, None, False)
    if masses2 is not None:  # without them, it is unknown which shells matter
        warn_of_shells(diagnostics, given.shape)
    found = results.output().series[0].real
    return np.array(found).reshape(*given.shape, found.shape[-1])


@in_our_environment
def coefficients(
    s: ArrayLike,
    masses2: ArrayLike,
    rank: int,
    *,
    powers: Sequence[int] | None = None,
    derivative: Sequence[int] | None = None,
    mu2: ArrayLike = 1.0,
    backend: Choice = "auto",
    rtol: float | None = 1e-8,
    workers: int = 1,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Coefficients:
    """The tensor coefficients of 1 to 6 lines, for every rank up to `rank` <= 10.

    `s` holds the invariants in the order of `invariants`, and is taken exactly as given. The other
    arguments are those of `tensor`. Up to four lines these are the Passarino-Veltman coefficients.
    Those of pentagons and hexagons are not unique; to ranks 3 and 4 they follow arXiv:0812.2134.
    The invariant of two lines may be complex, as in `B0`.

    Up to four lines, `derivative` has an order for each invariant. It is taken under the integral,
    in d dimensions. Given mpmath numbers, the result has them too, at mpmath's working precision.

    >>> C = lt.coefficients([0, 0, 125**2], [173**2] * 3, 2)
    >>> round(float(C["12"].finite.real * 173**2), 8)
    -0.04320411
    """
    backend, rtol = check_backend(backend), check_rtol(rtol)
    workers = check_workers(workers, executor, progress)
    read = partial(with_invariants, mu2=mu2, most_lines=6)
    s, masses2 = read_lists(read, s=s, masses2=masses2)
    given, rank = read(s, masses2), whole_number(rank, "rank", 0, MAX_RANK)
    request = Request(given.lines, rank, True, read_raising(given.lines, powers, derivative))
    size = entries(request).starts[-1]
    check_fits(prod(given.shape), size, "go through the events in slices")
    events = with_mpmath(given.events(), s, masses2, mu2)
    if given.lines == 6:
        check_four_dimensional(events)
    job = Job(events, Problem.of_one(request, backend, ladder_for(rtol)), rtol)
    return Coefficients(job, *evaluate(job, workers, executor, progress))
