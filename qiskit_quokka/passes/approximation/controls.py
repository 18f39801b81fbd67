"""Merges rotations about Z across the controls of gates that stay whole, which are fences to the merging of phases."""

from functools import cache

import numpy as np

from ...algebra.tolerances import ROUNDING_ENTRY
from ...ir.circuit import Circuit, Gate
from ...ir.gate_set import GateSet
from ...ir.gates import Member
from ...ir.operations import MatrixGate, Operation, one_qubit_matrix


@cache
def _commutes_with_z(member: Member, qubit: int) -> bool:
    values = np.arange(len(member.matrix)) >> qubit & 1
    return bool(np.abs(member.matrix[values[:, None] != values]).max() < ROUNDING_ENTRY)


def merge_across_controls(circuit: Circuit, gate_set: GateSet) -> Circuit:
    operations: list[Operation] = []
    reached: dict[int, int] = {}  # for each wire, the place of a rotation that commutes with all that follows it
    for operation in circuit.operations:
        matrix, wires = one_qubit_matrix(operation), operation.wires
        if matrix is None or abs(matrix[0, 1]) >= ROUNDING_ENTRY:
            member = gate_set.by_key.get(operation.key) if isinstance(operation, Gate) else None
            for qubit, wire in enumerate(wires):
                if not (member and _commutes_with_z(member, qubit)):
                    reached.pop(wire, None)
            operations.append(operation)
        elif (place := reached.get(wires[0])) is None:
            reached[wires[0]] = len(operations)
            operations.append(operation)
        else:
            earlier = one_qubit_matrix(operations[place])
            assert earlier is not None
            operations[place] = MatrixGate(wires, matrix @ earlier)
    return Circuit(operations, circuit.phase)
