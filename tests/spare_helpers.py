"""Circuits beside spare qubits, and their check on a superposition of the allowed inputs."""

import numpy as np
from helpers import DEFAULT_GATES
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector, random_statevector
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis


def beside(operation, clean, borrowed):
    """The circuit, and its clean qubits."""
    circuit = QuantumCircuit(operation.num_qubits + borrowed + clean)
    circuit.append(operation, range(operation.num_qubits))
    return circuit, range(circuit.num_qubits - clean, circuit.num_qubits)


def compiled(circuit, clean, **options):
    return PassManager([QuokkaResynthesis(clean=list(clean), **{"effort": 0, **options})]).run(circuit)


def allowed_state(width, clean):
    amplitudes = random_statevector(2**width, seed=0).data * (np.arange(2**width) & sum(1 << q for q in clean) == 0)
    return Statevector(amplitudes / np.linalg.norm(amplitudes))


def assert_right(circuit, clean, **options):
    """The global phase counts. Gives the result."""
    result, state = compiled(circuit, clean, **options), allowed_state(circuit.num_qubits, clean)
    assert set(result.count_ops()) <= set(options.get("gate_set", DEFAULT_GATES))
    distance = np.linalg.norm(state.evolve(result).data - state.evolve(circuit).data)
    assert distance <= 1.01 * options.get("epsilon", 0) ** 0.5 + 1e-9
    return result
