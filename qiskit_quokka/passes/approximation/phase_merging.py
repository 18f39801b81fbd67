"""Merges inexact phases that are equal, however far apart. Any other matrix is taken as its three Euler angles."""

import cmath
import math

from ...algebra.linalg import Matrix
from ...ir.circuit import Circuit, Gate
from ...ir.core import CORE, GATES_FOR
from ...ir.operations import Operation, PauliRotation, one_qubit_matrix
from ...kernels.packed import PackedCircuit
from ...kernels.rules import Nodes, Phase, fold, gather, push_paulis

_ZERO_ENTRY = 1e-15


def as_phases(matrix: Matrix) -> tuple[list[float], float]:
    """The angles of P(first), H, P(middle), H, P(last), or of one phase if that is enough, and the global phase."""
    (a, b), (c, d) = matrix.tolist()
    if abs(b) < _ZERO_ENTRY:
        return [cmath.phase(d / a)], cmath.phase(a)
    # H·P(θ)·H is e^(iθ/2)·[[cos, -i·sin], [-i·sin, cos]] of θ/2. Small entries have unsure angles, which matter little.
    middle = 2 * math.atan2(abs(b), abs(a))
    corner = cmath.phase(a) if abs(a) > _ZERO_ENTRY else cmath.phase(1j * b)
    first = cmath.phase(1j * b) - corner
    last = cmath.phase(d) - corner - first if abs(a) > abs(b) else cmath.phase(1j * c) - corner
    return [first, middle, last], corner - middle / 2


def merge_phases(circuit: Circuit) -> Circuit:
    """From core gates and rotations to the same."""
    operations: list[Operation] = []
    phase = circuit.phase
    for operation in circuit.operations:
        if (matrix := one_qubit_matrix(operation)) is None:
            operations.append(operation)
            continue
        angles, global_phase = as_phases(matrix)
        phase += global_phase
        for place, angle in enumerate(angles):
            if place:
                operations.append(Gate("h", operation.wires))
            operations.append(PauliRotation.phase_gate(operation.wires[0], angle))
    nodes = Nodes.of(PackedCircuit.of(Circuit(operations, phase), CORE))
    for _ in range(2):
        nodes = gather(push_paulis(fold(nodes, None, widest_parity=1)), None, widest_parity=1)
    merged: list[Operation] = []
    for node in nodes:
        if not isinstance(node, Phase):
            merged.append(node)
        elif node.eighths.is_integer():
            merged += [Gate(key, node.wires) for key in GATES_FOR[int(node.eighths) % 8]]
        else:
            merged.append(PauliRotation.phase_gate(node.wires[0], math.pi * node.eighths / 4))
    return Circuit(merged, nodes.phase)
