"""The instructions of a tape: which of them a program needs, and in which order it runs them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from .._foreign import lib

NODE: int = lib.LT_NODE
#: Looking at a condition takes about as long as an instruction. A shorter branch always runs.
SHORTEST_SKIPPED = 4
#: Deeper branches run with the one around them. The tests for a degeneracy nest hundreds, which
#: would take longer to sort than to run.
DEEPEST_SKIPPED = 8

_ALL = slice(None)


class Instruction(NamedTuple):
    header: tuple[int, ...]  #: the bytes of an lt_instruction, up to its counts
    operands: tuple[int, ...]
    nodes: int = 1  #: how many it writes
    callee: Any = None  #: a `Program`


def header_of(operation: int, is_complex: bool = False) -> tuple[int, ...]:
    """Of any instruction but a sum."""
    return operation, is_complex, 0, 0, 0, 0, 0, 0


class Skip(NamedTuple):
    """The operands of an LT_SKIP."""

    condition: int
    is_positive: bool
    steps: int


#: Nested branches of choices, from the outermost on. Each is a condition, and whether it holds.
Branches: TypeAlias = tuple[tuple[int, bool], ...]


def needed(nodes: Sequence[Any], outputs: Sequence[int], among: Mapping[int, slice]) -> list[int]:
    """The nodes that lead to the outputs. Of the operations `among`, only some operands count."""
    found = {x // NODE for x in outputs}
    waiting = list(found)
    for node in waiting:
        entry = nodes[node]
        if type(entry) is Instruction:
            new = {x // NODE for x in entry.operands[among.get(entry.header[0], _ALL)]} - found
        else:
            new = {entry} - found if type(entry) is int else set()
        found |= new
        waiting += new
    return sorted(found)


def _branches_of(choice: Instruction) -> list[Branches]:
    """Those which lead from a choice to each of its operands."""
    return [(), ((choice.operands[0], True),), ((choice.operands[0], False),)]


def _enclosing_branches(
    nodes: Sequence[Any], present: Sequence[int], outputs: Sequence[int]
) -> dict[int, Branches]:
    """For each node, the branches through which all its ways to the outputs lead."""
    found: dict[int, Branches] = {x // NODE: () for x in outputs}

    def use(node: int, within: Branches) -> None:
        common = found.get(node, within)
        while common != within[: len(common)]:
            common = common[:-1]
        found[node] = common

    for node in reversed(present):
        entry, within = nodes[node], found[node]
        if type(entry) is int:
            use(entry, within)
        elif type(entry) is Instruction and entry.header[0] == lib.LT_SELECT:
            for x, branch in zip(entry.operands, _branches_of(entry)):
                use(x // NODE, (within + branch)[:DEEPEST_SKIPPED])
        elif type(entry) is Instruction:
            for x in entry.operands:
                use(x // NODE, within)
    return found


def in_order(
    nodes: Sequence[Any], present: Sequence[int], outputs: Sequence[int]
) -> Sequence[int | Skip]:
    """The present instructions as they were recorded. But what only one branch of a choice needs
    stands just before that choice, and is skipped if no lane takes the branch."""
    instructions = [node for node in present if type(nodes[node]) is Instruction]
    choices = {node for node in instructions if nodes[node].header[0] == lib.LT_SELECT}
    if not choices:  # as in most reductions, whose tracing this would slow down
        return instructions
    enclosing = _enclosing_branches(nodes, present, outputs)
    waiting: dict[Branches, list[int | Skip]] = defaultdict(list)
    for node in instructions:
        within = enclosing[node]
        for branch in _branches_of(nodes[node])[1:] if node in choices else ():
            steps = waiting.pop(within + branch, [])
            ends = [Skip(*branch[0], len(steps) + 1)] if len(steps) >= SHORTEST_SKIPPED else []
            waiting[within] += ends + steps + ends
        waiting[within].append(node)
    return waiting[()]
