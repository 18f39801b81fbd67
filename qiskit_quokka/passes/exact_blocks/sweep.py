"""Rewrites a circuit of core gates and rotations so that as little as possible of it is inexact.

A transpiler that aims at rotations moves a rotation across a CX, or rebuilds a block on two qubits between other runs.
Either way, the circuit up to the end of each block is still exact but for one unitary on each wire. That unitary is
unique up to exact gates, so one sweep can carry it forwards, and never has to undo a choice.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...ir.circuit import Circuit, is_native
from ...ir.operations import Measure, Operation
from ..stages import Stage
from .grouping import Block, in_blocks, is_small_unitary
from .merging import merge_t_gates
from .rewriting import Rewriting


class Tally(NamedTuple):
    """Of inexact runs, up to some point of the circuit."""

    given: int
    left: int


class Swept(NamedTuple):
    circuit: Circuit
    deviation: float
    """The angle by which it may miss the given circuit."""
    stages: list[Stage]


class _InexactRuns:
    def __init__(self) -> None:
        self.count = 0
        self._counted: set[int] = set()

    def add(self, operation: Operation) -> None:
        if len(operation.wires) != 1 or not is_small_unitary(operation):
            self._counted.difference_update(operation.wires)
        elif not is_native(operation) and operation.wires[0] not in self._counted:
            self._counted.add(operation.wires[0])
            self.count += 1


def sweep(
    circuit: Circuit, tolerance: float, gives_up: Callable[[Tally], bool], drops_measured_phases: bool = False
) -> Swept | None:
    """A run or a block counts as exact within the infidelity ``tolerance``."""
    rewriting, given = Rewriting(tolerance, phase=circuit.phase), _InexactRuns()
    for item in in_blocks(circuit.operations):
        for operation in item.operations + item.following if isinstance(item, Block) else [item]:
            given.add(operation)
        if isinstance(item, Block):
            rewriting.add_block(item)
        elif is_small_unitary(item):
            rewriting.runs[item.wires[0]].append(item)
        else:
            for wire in item.wires:
                rewriting.end_run(wire, drops_phase=drops_measured_phases and isinstance(item, Measure))
            rewriting.operations.append(item)
        if gives_up(Tally(given.count, rewriting.inexact)):
            return None
    for wire in sorted(rewriting.runs):
        rewriting.end_run(wire)
    if gives_up(Tally(given.count, rewriting.inexact)):
        return None
    merged = merge_t_gates(rewritten := Circuit(rewriting.operations, rewriting.phase))
    return Swept(merged, rewriting.deviation, [Stage("exact blocks", rewritten), Stage("merging T gates", merged)])
