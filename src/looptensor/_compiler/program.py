"""From a tape to a program: what is not needed is dropped, and the rest is numbered anew."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import prod
from struct import Struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._foreign import Reals, lib, pointer
from .instructions import NODE, Skip, header_of, in_order, needed
from .records import Record

NEGATIVE: int = lib.LT_NEGATIVE
COMPLEX: int = lib.LT_COMPLEX
FIXED_NODES: int = lib.LT_FIXED_NODES
#: The formulae have a few hundred constants; an integrand may bring any number.
CONSTANTS_KEPT = 4096

_INSTRUCTION = Struct("8B2I")
#: The operands by which the result of an operation has a derivative, unless all have one.
_WITH_DERIVATIVE = {
    lib.LT_SIZE: slice(0),
    lib.LT_WITH_ERROR: slice(1),
    lib.LT_SELECT: slice(1, 3),
    lib.LT_GUARDED: slice(2),
    lib.LT_DILOG: slice(2),
}


class Program(Record):
    """An lt_program. `notes` is for what its tracer has to tell its users."""

    notes: Any = None

    def __init__(self, input_names: list[Any], **fields: Any) -> None:
        super().__init__("lt_program", **fields)
        self.input_names, self.outputs = input_names, fields["outputs"]

    def __call__(self, inputs: Reals) -> Any:
        """The outputs' first words, from one event's inputs[input][real or imaginary][word]."""
        outputs = np.empty(self.outputs.size, complex)
        if lib.lt_evaluate(self.c, inputs.shape[-1], pointer(inputs), pointer(outputs)):
            raise MemoryError("no memory for the nodes of a traced program")
        return outputs

    def exactly(self, values: Sequence[NDArray[Any]]) -> list[NDArray[Any]]:
        """The outputs, computed in the highest precision and rounded once. The inputs are named by
        their places among these values, which are exact and broadcast."""
        used = [values[k] for k in self.input_names]
        shape = np.broadcast_shapes(*(x.shape for x in used))
        inputs, outputs = (np.empty((*shape, n), complex) for n in (len(used), self.outputs.size))
        for k, x in enumerate(used):
            inputs[..., k] = x
        if lib.lt_evaluate_exactly(self.c, prod(shape), pointer(inputs), pointer(outputs)):
            raise MemoryError("no memory for the nodes of a traced program")
        found = outputs if outputs.imag.any() else outputs.real
        return [found[..., k] for k in range(self.outputs.size)]


@lru_cache(CONSTANTS_KEPT)
def words_of(x: Fraction) -> list[float]:
    words = []
    for _ in range(lib.LT_MAX_WORDS):
        words.append(float(x))
        x -= Fraction(words[-1])
    return words


def assemble(nodes: Sequence[Any], inputs: Mapping[int, Any], outputs: Sequence[int]) -> Program:
    """From the nodes of a `Tape`, the name of each input's operand, and the outputs' operands."""
    present = needed(nodes, outputs, {})
    leaves = {node for node in present if nodes[node] is None}
    used = {x: name for x, name in inputs.items() if x // NODE in leaves}
    constants = [node for node in present if type(nodes[node]) is Fraction]
    number = {node: k for k, node in enumerate([*range(FIXED_NODES), *(x // NODE for x in used)])}
    count = len(number)
    number |= {node: k for k, node in enumerate(constants)}

    def renumbered(operands: Iterable[int]) -> list[int]:
        return [NODE * number[x // NODE] + x % NODE for x in operands]

    with_derivative = set(needed(nodes, outputs, _WITH_DERIVATIVE))
    instructions: list[bytes] = []
    all_operands: list[int] = []
    callees: dict[Program, int] = {}
    for node in in_order(nodes, present, outputs):
        if isinstance(node, Skip):
            instructions.append(_INSTRUCTION.pack(*header_of(lib.LT_SKIP), 0, len(all_operands)))
            all_operands += *renumbered([node.condition]), node.is_positive, node.steps
            continue
        header, operands, written, callee = nodes[node]
        if node not in with_derivative or header[0] == lib.LT_SIZE:
            header = *header[:2], lib.LT_IGNORED, *header[3:]
        instructions.append(_INSTRUCTION.pack(*header, NODE * count, len(all_operands)))
        if callee:
            all_operands.append(callees.setdefault(callee, len(callees)))
        all_operands += renumbered(operands)
        for k in range(written):
            number[node + k] = count + k
        count += written
    return Program(
        list(used.values()),
        instructions=np.frombuffer(b"".join(instructions), np.uint32),
        operands=np.array(all_operands, np.uint32),
        instruction_count=len(instructions),
        constants=np.array([words_of(nodes[node]) for node in constants], float),
        nodes=count,
        all_nodes=count + max((x.fields["all_nodes"] for x in callees), default=0),
        inputs=np.array(renumbered(used), np.uint32),
        input_count=len(used),
        outputs=np.array(renumbered(outputs), np.uint32),
        output_count=len(outputs),
        callees=list(callees),
    )
