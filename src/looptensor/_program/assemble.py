"""From a tape to the runner's code: drop what is not needed, and reuse registers.

The first registers hold the constants, the next the inputs. An instruction is the integers

    target, added + 65536 * subtracted, a_1, b_1, a_2, b_2, ..     a sum of products
    target, 0, operation, further targets, counts, operands        a call
    0, 0, LT_SKIP, register, length                                skip so many if all lanes are 0
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush
from itertools import chain

from .._foreign import lib
from .tape import ONE, Call, Node, Tape


@dataclass(frozen=True)
class Assembly:
    code: list[int]
    registers: int
    constants: list[Fraction]
    inputs: list[Hashable]  #: the names of the inputs that are used
    outputs: list[int]  #: registers, or -1 for an exact zero


def _last_uses(tape: Tape, outputs: Sequence[Node]) -> dict[Node, Node]:
    """For each node that the outputs need, the last node to read it; 0 for the outputs.

    A result that nothing reads counts as read by the node after its call.
    """
    last = {abs(node): 0 for node in (ONE, *outputs) if node}
    waiting = sorted(-node for node in last)  # a heap, so that a short program costs little
    while waiting:
        node = -heappop(waiting)
        if node in tape.calls:  # a further result
            node = tape.calls[node]
        operation, operands = tape.operations[node], list[Node]()
        if isinstance(operation, Call):
            operands += operation.operands
            for result in range(node, node + operation.results):
                last.setdefault(result, node + operation.results)
        elif operation is not None:
            operands += map(abs, chain.from_iterable(operation))
        for operand in operands:
            if operand not in last:
                last[operand] = node
                heappush(waiting, -operand)
    return last


def _guards(tape: Tape, last: dict[Node, Node]) -> dict[Node, Node]:
    """For each node that is needed, a node whose zero makes it needless; or 0."""
    guards = {node: 0 for node, reader in last.items() if not reader}
    for node in range(len(tape.operations) - 1, 0, -1) if tape.guards else ():
        operation = tape.operations[node]
        if operation is None or node not in last:
            continue
        if isinstance(operation, Call):
            found = {guards[x] for x in range(node, node + operation.results) if x in guards}
            guards[node] = found.pop() if len(found) == 1 else 0
            reads = [(x, guards[node]) for x in operation.operands]
            if operation.operation == lib.LT_SELECT and operation.operands[0] in tape.guards:
                reads[1] = operation.operands[1], tape.guards[operation.operands[0]]
        else:
            reads = [(abs(x), guards[node]) for product in operation for x in product]
        for x, guard in reads:
            guards[x] = guard if guards.get(x, guard) == guard else 0
    return guards


def assemble(tape: Tape, outputs: Sequence[Node]) -> Assembly:
    last = _last_uses(tape, outputs)
    constants = {node: value for value, node in tape.constants.items() if node in last}
    inputs = {node: name for name, node in tape.inputs.items() if node in last}
    register = {node: k for k, node in enumerate([*constants, *inputs])}
    dying: dict[Node, list[Node]] = {}
    for node, reader in last.items():
        if node not in constants:  # constants are loaded once for many runs
            dying.setdefault(reader, []).append(node)

    code: list[int] = []
    free: list[int] = []
    count = len(register)
    guards, guard, skip = _guards(tape, last), 0, 0  # `skip` is where the skipped code begins

    def allocate(node: Node) -> int:
        nonlocal count
        # The register freed last is the likeliest to be in the cache.
        register[node] = free.pop() if free else count
        count += register[node] == count
        return register[node]

    for node in sorted({*last, *dying} - {0, len(tape.operations)}):
        operation = tape.operations[node]
        if node in dying:
            free += [register[dead] for dead in dying[node]]
        if operation is None or node not in last:
            continue
        if guards.get(node, 0) != guard:
            if skip:
                code[skip - 1] = len(code) - skip
            guard, skip = guards[node], 0
            if 0 < guard < node <= last[guard]:
                code += 0, 0, lib.LT_SKIP, register[guard], 0
                skip = len(code)
        if isinstance(operation, Call):
            first, *further = map(allocate, range(node, node + operation.results))
            code += first, 0, operation.operation, *further, *operation.counts
            code += [register[operand] for operand in operation.operands]
            continue
        added: list[int] = []
        subtracted: list[int] = []
        for a, b in operation:
            side = added if (a > 0) == (b > 0) else subtracted
            side += register[abs(a)], register[abs(b)]
        counts = len(added) // 2 + 65536 * (len(subtracted) // 2)
        code += allocate(node), counts, *added, *subtracted

    for node in dict.fromkeys(node for node in outputs if node < 0):
        register[node], count = count, count + 1
        code += register[node], 65536, register[-node], register[ONE]
    return Assembly(
        code,
        count,
        [Fraction(value) for value in constants.values()],
        list(inputs.values()),
        [register[node] if node else -1 for node in outputs],
    )
