"""Between Qiskit's circuits and the package's words, so that Qiskit's Operator can judge each rule."""

import numpy as np
from helpers import DEFAULT_GATES, GATES, random_word, steps_of
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import DiagonalGate

from qiskit_quokka.ir.circuit import Circuit, Gate, Kind
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.kernels.packed import PackedCircuit
from qiskit_quokka.kernels.rules import Nodes, Phase

FENCE_GATES = ("ch", "sx", "rcccx")
"""Gates that the rules must not look into. Unlike measurements, they have matrices."""


def word_of(circuit, gate_set=CORE):
    def kind(name):
        return Kind.GATE if name in gate_set.by_key else Kind.BARRIER if name == "barrier" else Kind.FENCE

    return Circuit([Gate(name, qubits, kind(name)) for name, qubits in steps_of(circuit)], circuit.global_phase)


def packed(circuit, gate_set=CORE):
    return PackedCircuit.of(word_of(circuit, gate_set), gate_set)


def circuit_of(word, width):
    """From a Word, a PackedWord or Nodes."""
    word = word.unpacked() if isinstance(word, PackedCircuit) else word
    circuit = QuantumCircuit(width, global_phase=word.phase)
    for step in word if isinstance(word, Nodes) else word.operations:
        if isinstance(step, Phase):
            parities = np.array([index.bit_count() % 2 for index in range(2 ** len(step.wires))])
            circuit.append(DiagonalGate(np.exp(1j * np.pi / 4 * step.eighths * parities)), step.wires)
        elif step.kind is Kind.BARRIER:
            circuit.barrier(step.wires)
        else:
            circuit.append(GATES[step.key], step.wires)
    return circuit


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
