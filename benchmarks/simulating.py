"""The infidelity between long circuits, by a simulation that shares no code with the package."""

from contextlib import suppress

import numpy as np
from overlaps import evolved, merged_gates
from qiskit import QuantumCircuit, transpile
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Statevector

WIDEST_OPERATOR = 10
_STATES = 2


def _evolved(circuit: QuantumCircuit, states: np.ndarray) -> np.ndarray:
    """Axis i is qubit i, and the last one lists the states. Swaps that went into the layout are put back."""
    states = evolved(states, merged_gates(circuit))
    if circuit.layout:
        states = states.transpose([*circuit.layout.final_index_layout(), circuit.num_qubits])
    return states.ravel() / np.linalg.norm(states)


def simulated_infidelity(a: QuantumCircuit, b: QuantumCircuit, starts_in_zero: bool = False) -> float:
    """Of the operators up to WIDEST_OPERATOR qubits, and past that an estimate from random states. Not for routing."""
    size = 2**a.num_qubits
    if starts_in_zero:
        columns = np.eye(size, 1, dtype=complex)
    elif a.num_qubits <= WIDEST_OPERATOR:
        columns = np.eye(size, dtype=complex)
    else:
        columns = np.random.default_rng(0).normal(size=(size, _STATES, 2)) @ [1, 1j]
    states = columns.reshape((2,) * a.num_qubits + (-1,))
    first, second = _evolved(a, states), _evolved(b, states)
    return float(np.linalg.norm(second - np.vdot(first, second) * first) ** 2)  # keeps its digits near zero


def infidelity_from_zeros(given: QuantumCircuit, result: QuantumCircuit) -> float:
    """Of the states that they make. An operation may mean its definition, or what Qiskit's synthesis makes of it.

    A weighted sum has no definition, and a multiplier's differs from its synthesis unless the product starts at 0.
    """
    zeros = np.eye(2**given.num_qubits, 1, dtype=complex).reshape((2,) * given.num_qubits + (1,))
    found, fidelities = _evolved(result, zeros), []
    for meaning in (given, transpile(given, basis_gates=["u", "cx"], optimization_level=0)):
        with suppress(QiskitError, AttributeError):  # the latter for an annotated operation with no matrix
            fidelities.append(abs(np.vdot(Statevector(meaning).reverse_qargs().data, found)) ** 2)
    return float(1 - max(fidelities))
