"""The traced reduction for one number of lines, rank and pattern of zeros."""

from functools import cache, lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from .._foreign import ffi
from .._formulae.algebra.indices import Index, Lines, pair_places, pairs
from .._formulae.reduction.reduction import Label, Reduction, labels
from .._kinematics.layout import Layout, decode
from .._program.assemble import assemble
from .._program.runner import Program
from .tracing import TracedLoop

#: A rank-6 hexagon's plan takes a megabyte. The 120 orders of a six-photon amplitude need one.
PLANS_KEPT = 256


class Entries(NamedTuple):
    """The entries of a result, all ranks in a row."""

    labels: list[Label]
    starts: list[int]  #: rank r takes starts[r]:starts[r + 1]
    powers: list[int]  #: the mass dimension of each


@cache
def entries(lines: int, rank: int, coefficients: bool) -> Entries:
    ranks = [labels(lines, r, coefficients) for r in range(rank + 1)]
    flat = [label for part in ranks for label in part]
    powers = [4 - 2 * lines + (2 * metrics if coefficients else len(i)) for metrics, i in flat]
    return Entries(flat, list(accumulate(map(len, ranks), initial=0)), powers)


def _is_probe(index: Index) -> bool:
    """The few components that the shadow repeats; they need no others.

    An error along one large vector, the usual kind, is largest in a component T^{mu..mu}. With
    beams along an axis, it can be a hundred times larger where the first and last index differ
    from the others.
    """
    return len({*index[1:]}) < 2 or 0 < index[min(1, len(index) - 2)] == index[-2] < index[-1]


def _place_integrals(traced: TracedLoop, inputs: list[Any]) -> tuple[list[dict[str, Any]], int]:
    """Give each integral among the inputs its place behind the kinematics; with the row's width."""
    layout, sizes = traced.layout, dict[Lines, int]()
    used = [name for name, _ in inputs if isinstance(name, tuple)]
    for lines, k in used:
        sizes[lines] = max(sizes.get(lines, 0), 2 * k + 2 if len(lines) == 2 else 6)
    tasks, width, where = [], layout.width, pair_places(layout.lines)
    for lines in sorted(sizes, key=len):  # like integrals in a row suit the processor's caches
        invariants = [layout.invariants + where[lines[i], lines[j]] for i, j in pairs(len(lines))]
        masses = [layout.masses + 2 * j for j in lines]
        task = {"lines": len(lines), "invariants": invariants, "masses": masses}
        tasks.append(task | {"place": width, "size": sizes[lines]})
        traced.places |= {((lines, k // 2), k % 2): width + k for k in range(sizes[lines])}
        width += sizes[lines]
    return tasks, width


def _dimensions(layout: Layout, tasks: list[dict[str, Any]]) -> list[int]:
    """The mass dimension of each number in a row."""
    kinematics = [1] * layout.invariants + [2] * (layout.log_mu2 - layout.invariants) + [0]
    return kinematics + [4 - 2 * task["lines"] for task in tasks for _ in range(task["size"])]


class Plan:
    """An lt_plan, and the memory that it points to."""

    def __init__(self, lines: int, rank: int, coefficients: bool, pattern_bits: int) -> None:
        traced = TracedLoop(lines, *decode(lines, pattern_bits), coefficients)
        reduction = Reduction(traced.loop, traced.basis, traced)
        result = entries(lines, rank, coefficients)
        outputs = [traced.nodes([*reduction.series(x, traced.log_mu2)]) for x in result.labels]
        probes = [k for k, x in enumerate(result.labels) if coefficients or _is_probe(x.indices)]
        main = assemble(traced.tape, [node for entry in outputs for node in entry])
        shadow = assemble(traced.tape, [node for k in probes for node in outputs[k]])
        tasks, width = _place_integrals(traced, main.inputs)

        self._programs = Program(main, traced.places), Program(shadow, traced.places)
        self._arrays = {
            "tasks": ffi.new("lt_task[]", tasks),
            "starts": ffi.new("int32_t[]", result.starts),
            "powers": ffi.new("int32_t[]", result.powers),
            "dimensions": ffi.new("int32_t[]", _dimensions(traced.layout, tasks)),
            "probes": ffi.new("int32_t[]", probes),
        }
        sizes = {"lines": lines, "rank": rank, "task_count": len(tasks)}
        sizes |= {"kinematics": traced.layout.width, "width": width}
        programs = {"main": self._programs[0].c[0], "shadow": self._programs[1].c[0]}
        self.c: Any = ffi.new("lt_plan *", self._arrays | sizes | programs)


@lru_cache(PLANS_KEPT)
def plan_for(lines: int, rank: int, coefficients: bool, pattern_bits: int) -> Plan | None:
    """None if the pattern alone makes a determinant vanish that the reduction divides by."""
    try:
        return Plan(lines, rank, coefficients, pattern_bits)
    except ZeroDivisionError:
        return None
