"""Between Qiskit's circuits and the package's, so that Qiskit's Operator can judge each pass."""

import numpy as np
from helpers import DEFAULT_GATES, GATES, random_word, steps_of, t_count
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import DiagonalGate, UnitaryGate
from qiskit.quantum_info import Operator

from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import Barrier
from qiskit_quokka.kernels.packed import PackedCircuit
from qiskit_quokka.kernels.rules import Nodes, Phase
from qiskit_quokka.passes.settings import Settings
from qiskit_quokka.search.depth import Searcher

FENCE_GATES = ("ch", "sx", "rcccx")
"""Gates that the rules must not look into. Unlike measurements, they have matrices."""


def imported(circuit, gate_set=CORE):
    operations = [
        Barrier(qubits) if name == "barrier" else Gate(name, qubits, is_foreign=name not in gate_set.by_key)
        for name, qubits in steps_of(circuit)
    ]
    return Circuit(operations, circuit.global_phase)


def packed(circuit, gate_set=CORE):
    return PackedCircuit.of(imported(circuit, gate_set), gate_set)


def circuit_of(ours, width):
    """From a Circuit, a PackedCircuit or Nodes."""
    ours = ours.unpacked() if isinstance(ours, PackedCircuit) else ours
    circuit = QuantumCircuit(width, global_phase=ours.phase)
    for operation in ours if isinstance(ours, Nodes) else ours.operations:
        if isinstance(operation, Phase):
            parities = np.array([index.bit_count() % 2 for index in range(2 ** len(operation.wires))])
            circuit.append(DiagonalGate(np.exp(1j * np.pi / 4 * operation.eighths * parities)), operation.wires)
        elif isinstance(operation, Barrier):
            circuit.barrier(operation.wires)
        elif isinstance(operation, Gate):
            circuit.append(GATES[operation.key], operation.wires)
        else:
            circuit.append(UnitaryGate(operation.matrix), operation.wires)
    return circuit


def settings_for(edges=None, gate_set=CORE, **others):
    return Settings(Searcher(gate_set), edges and frozenset(edges), **others)


def run_pass(one, circuit, settings=None):
    """From a Qiskit circuit to a Qiskit circuit."""
    settings = settings or settings_for()
    return circuit_of(one.run(imported(circuit, settings.gate_set), settings), circuit.num_qubits)


def assert_equal_and_no_worse(found, circuit, edges):
    assert Operator(found) == Operator(circuit)
    assert found.depth() <= circuit.depth()
    assert t_count(found) <= t_count(circuit)
    assert edges is None or {qubits for name, qubits in steps_of(found) if name == "cx"} <= set(edges)


def core_circuit(seed, width=4, edges=None):
    """Runs of core gates, of Paulis and, with no edges, of Toffoli gates, with a fence after each."""
    circuit = QuantumCircuit(width, global_phase=seed)
    for part in range(3):
        gates = (*DEFAULT_GATES, "cx", "cx", "x", "z", *(() if edges else ("ccx", "cs")))
        run = random_word(f"{seed} {part}", width, 14, gates, edges)
        circuit.compose(transpile(run, basis_gates=list(DEFAULT_GATES), optimization_level=0), inplace=True)
        if seed % 2:
            circuit.compose(random_word(f"{seed} {part}", width, 1, FENCE_GATES), inplace=True)
    return circuit
