"""From a tape to the runner's code: drop what is not needed, and reuse registers.

The first registers hold the constants, the next the inputs. An instruction is the words

    target, added + 65536 * subtracted, a_1, b_1, a_2, b_2, ..     a sum of products
    target, 0, a                                                   the reciprocal of a
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from .tape import ONE, Node, Tape


@dataclass(frozen=True)
class Assembly:
    code: list[int]
    registers: int
    constants: list[Fraction]
    inputs: list[Hashable]  #: the names of the inputs that are used
    outputs: list[int]  #: registers, or -1 for an exact zero


def _last_uses(tape: Tape, outputs: Sequence[Node]) -> dict[Node, Node]:
    """For each node that the outputs need, the last node to read it; 0 for the outputs."""
    last = {abs(node): 0 for node in (ONE, *outputs) if node}
    for node in range(len(tape.operations) - 1, 0, -1):
        operation = tape.operations[node]
        if node not in last or operation is None:
            continue
        for a, b in operation if isinstance(operation, tuple) else [(operation, ONE)]:
            if abs(a) not in last:
                last[abs(a)] = node
            if abs(b) not in last:
                last[abs(b)] = node
    return last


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
    for node, operation in enumerate(tape.operations):
        if operation is None or node not in last:
            continue
        added: list[int] = []
        subtracted: list[int] = []
        if isinstance(operation, tuple):
            for a, b in operation:
                side = added if (a > 0) == (b > 0) else subtracted
                side += register[abs(a)], register[abs(b)]
        else:
            added = [register[operation]]
        free += [register[dead] for dead in dying.get(node, ())]
        # The register freed last is the likeliest to be in the cache.
        register[node] = free.pop() if free else count
        count += register[node] == count
        code += (
            register[node],
            len(added) // 2 + 65536 * (len(subtracted) // 2),
            *added,
            *subtracted,
        )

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
