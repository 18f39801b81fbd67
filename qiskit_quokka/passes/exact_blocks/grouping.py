"""Groups a circuit into its longest blocks on two qubits. It reads lazily, since its caller may give up early."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...ir.circuit import Wires, is_native
from ...ir.operations import MatrixGate, Operation, PauliRotation

_MOST_WAITING = 2000
"""The blocks and operations that are read ahead, to see the end of a block whose wire idles."""


@dataclass(eq=False)
class Block:
    wires: Wires
    operations: list[Operation] = field(default_factory=list)
    """The first and the last act on both wires."""
    following: list[Operation] = field(default_factory=list)
    """The runs after it."""


def is_small_unitary(operation: Operation) -> bool:
    return len(operation.wires) <= 2 and (is_native(operation) or isinstance(operation, PauliRotation | MatrixGate))


def in_blocks(operations: Iterable[Operation]) -> Iterator[Block | Operation]:
    """Each wire keeps its order. An operation on one wire is given by itself unless it follows a block."""
    waiting: deque[Block | Operation] = deque()
    last_block: dict[int, Block] = {}
    for operation in operations:
        wires = operation.wires
        if not is_small_unitary(operation):
            for wire in wires:
                last_block.pop(wire, None)
            waiting.append(operation)
        elif len(wires) == 1:
            (last_block[wires[0]].following if wires[0] in last_block else waiting).append(operation)
        else:
            block = last_block.get(wires[0])
            if block is None or block is not last_block.get(wires[1]):
                waiting.append(block := Block(wires))
                last_block.update(dict.fromkeys(wires, block))
            block.operations += [*block.following, operation]
            block.following = []
        while waiting and (len(waiting) > _MOST_WAITING or not _open_wires(waiting[0], last_block)):
            for wire in _open_wires(waiting[0], last_block):
                del last_block[wire]
            yield waiting.popleft()
    yield from waiting


def _open_wires(item: Block | Operation, last_block: dict[int, Block]) -> list[int]:
    return [wire for wire in item.wires if last_block.get(wire) is item]
