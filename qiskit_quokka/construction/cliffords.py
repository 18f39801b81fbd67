"""Core gates for a Clifford's matrix, from its tableau."""

import numpy as np
from qiskit.quantum_info import Clifford

from ..algebra.linalg import Matrix
from ..ir.circuit import Gate
from ..ir.core import GATES_FOR_X
from ..ir.dense_paulis import rounded_frame
from ..ir.pauli import PauliString

_PAULI_GATES = {"x": GATES_FOR_X, "y": ("s", "s", "h", "s", "s", "h"), "z": ("s", "s")}


def _tableau_row(image: PauliString, width: int) -> list[bool]:
    letters = [image.letter(qubit) for qubit in range(width)]
    return [*(letter in "XY" for letter in letters), *(letter in "ZY" for letter in letters), image.is_negative]


def tableau_gates(clifford: Matrix) -> list[Gate]:
    """Right up to a phase, and not yet shortened."""
    frame = rounded_frame(clifford)
    tableau = np.array([_tableau_row(image, frame.width) for image in frame.x_images + frame.z_images])
    circuit = Clifford(tableau).to_circuit()
    gates: list[Gate] = []
    for gate in circuit.data:
        wires = tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
        if gate.name == "swap":
            gates += [Gate("cx", wires), Gate("cx", wires[::-1]), Gate("cx", wires)]
        else:
            gates += [Gate(key, wires) for key in _PAULI_GATES.get(gate.name, (gate.name,))]
    return gates
