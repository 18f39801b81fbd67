"""Core gates for a Clifford's matrix, from its tableau."""

import numpy as np
from qiskit.quantum_info import Clifford

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from ..ir.circuit import Gate
from .reductions import image_of

_PAULI_GATES = {"x": ("h", "s", "s", "h"), "y": ("s", "s", "h", "s", "s", "h"), "z": ("s", "s")}


def tableau_gates(clifford: Matrix) -> list[Gate]:
    """Right up to a phase, and not yet shortened."""
    generators = pauli_basis.generators(qubit_count(clifford)).tolist()
    bits = generators[::2] + generators[1::2]  # Qiskit lists every X before the first Z
    images = [image_of(generator, clifford) for generator in bits]
    tableau = np.array([[*(bool(image & bit) for bit in bits), sign < 0] for image, sign in images])
    circuit = Clifford(tableau).to_circuit()
    gates: list[Gate] = []
    for gate in circuit.data:
        wires = tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
        if gate.name == "swap":
            gates += [Gate("cx", wires), Gate("cx", wires[::-1]), Gate("cx", wires)]
        else:
            gates += [Gate(key, wires) for key in _PAULI_GATES.get(gate.name, (gate.name,))]
    return gates
