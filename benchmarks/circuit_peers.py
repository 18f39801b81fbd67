"""Other optimisers, each ending in the default gate set."""

import pyzx
import tzap
from qiskit import QuantumCircuit, qasm2, transpile

from tests.helpers import DEFAULT_GATES


def by_qiskit(circuit: QuantumCircuit, level: int) -> QuantumCircuit:
    options = {"optimization_level": level, "seed_transpiler": 0, "qubits_initially_zero": False}
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), **options)


def by_pyzx(circuit: QuantumCircuit) -> QuantumCircuit:
    graph = pyzx.teleport_reduce(pyzx.Circuit.from_qasm(qasm2.dumps(circuit)).to_basic_gates().to_graph())
    result = pyzx.basic_optimization(pyzx.Circuit.from_graph(graph).split_phase_gates()).split_phase_gates()
    return by_qiskit(qasm2.loads(result.to_qasm()), 1)


def by_tzap(circuit: QuantumCircuit) -> QuantumCircuit:
    result = tzap.optimize_qasm(qasm2.dumps(circuit), level="Osuper", decompose_ccx=True, decompose_cz=True)
    return by_qiskit(qasm2.loads(result.qasm), 1)
