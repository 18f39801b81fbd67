"""The global rules, each a kernel. Their headers in native/kernels/src/rules explain how they work.

They take nodes: H, CX, fences, and phases on parities. A phase node multiplies by e^(iπk/4) where the parity of its
wires is odd, and k, its number of eighths, is whole unless the phase is inexact.
Each rule raises TimeoutError at its deadline.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ir.circuit import Gate
from ..ir.core import EIGHTHS
from ..ir.coupling import Edges
from ..ir.operations import Operation, PauliRotation
from ..ir.pauli import PauliString
from ..limits import NO_DEADLINE, Deadline
from . import calling as kernels
from .packed import FIXED_LABELS, ROW, Legend, PackedCircuit, edges_for_kernel

_NODE = np.dtype([("row", ROW), ("eighths", np.float64)])
_PHASE = FIXED_LABELS.index("phase")
_Z = PauliString.from_label("Z")


class Phase(NamedTuple):
    wires: tuple[int, ...]
    eighths: float


@dataclass(frozen=True, eq=False)
class Nodes:
    rows: NDArray[Any]
    legend: Legend
    phase: float

    @staticmethod
    def of(circuit: PackedCircuit) -> "Nodes":
        """From core gates. A rotation about Z that is a phase gate is a phase too."""
        by_label = np.array([_eighths_of(meaning) for meaning in circuit.legend.meanings])
        eighths = by_label[circuit.rows[:, 0]]
        rows = np.empty(len(circuit.rows), _NODE)
        rows["row"], rows["eighths"] = circuit.rows, np.nan_to_num(eighths)
        rows["row"][~np.isnan(eighths), 0] = _PHASE
        return Nodes(rows, circuit.legend, circuit.phase)

    def __iter__(self) -> Iterator[Operation | Phase]:
        operations = PackedCircuit(self.rows["row"], self.legend).unpacked().operations
        for operation, eighths in zip(operations, self.rows["eighths"].tolist(), strict=True):
            is_phase = isinstance(operation, Gate) and operation.key == FIXED_LABELS[_PHASE]
            yield Phase(operation.wires, eighths) if is_phase else operation


def _eighths_of(operation: Operation) -> float:
    """NaN for what is not a phase."""
    if isinstance(operation, Gate) and not operation.is_foreign:
        return EIGHTHS.get(operation.key, math.nan)
    if isinstance(operation, PauliRotation) and operation.pauli == _Z and operation.phase == operation.angle / 2:
        return operation.angle * 4 / math.pi
    return math.nan


def _apply(rule: str, nodes: Nodes, deadline: Deadline, *settings: kernels.Input) -> Nodes:
    outputs = nodes.legend.call(rule, nodes.rows, *settings, deadline=deadline)
    return Nodes(outputs.array(_NODE), nodes.legend, nodes.phase + outputs.real())


def gather(nodes: Nodes, edges: Edges, widest_parity: int, deadline: Deadline = NO_DEADLINE) -> Nodes:
    """Cancels pairs of H, and pairs of CX with the phases between them, which become phases on wider parities."""
    return _apply("gather", nodes, deadline, *edges_for_kernel(edges), widest_parity)


def fold(nodes: Nodes, edges: Edges, widest_parity: int, deadline: Deadline = NO_DEADLINE) -> Nodes:
    """Merges equal phases, however far apart."""
    return _apply("fold", nodes, deadline, *edges_for_kernel(edges), widest_parity)


def push_paulis(nodes: Nodes, deadline: Deadline = NO_DEADLINE) -> Nodes:
    """Moves every Pauli gate to the end, or to the next fence."""
    return _apply("push_paulis", nodes, deadline)


def schedule(
    nodes: Nodes, edges: Edges, urgency: float | None, deadline: Deadline = NO_DEADLINE
) -> PackedCircuit | None:
    """Orders the nodes that commute, and turns them into gates. None if the edges do not allow the result.

    Next is the node that can start first, less ``urgency`` times the depth that follows it. None keeps the order.
    """
    settings = (*edges_for_kernel(edges), math.nan if urgency is None else float(urgency))
    outputs = nodes.legend.call("schedule", nodes.rows, *settings, deadline=deadline)
    is_allowed = outputs.flag()
    return PackedCircuit(outputs.array(ROW), nodes.legend, nodes.phase) if is_allowed else None
