"""The reach and the times of synthesize's proofs of the least T-count and T-depth.

Every target is given as a matrix, so that its own gates are no help.
"""

from argparse import Namespace
from collections.abc import Iterator

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import CCXGate, CHGate, CSGate, CSwapGate, HGate, TGate
from qiskit.quantum_info import Operator, random_clifford

from qiskit_quokka import synthesize
from tests.helpers import full_adder

from .measuring import heading, row, timed


def random_layers(width: int, layers: int, t_per_layer: int, seed: int) -> QuantumCircuit:
    random = np.random.default_rng(seed)
    circuit = random_clifford(width, random).to_circuit()
    for _ in range(layers):
        circuit.t(range(t_per_layer))
        circuit.compose(random_clifford(width, random).to_circuit(), inplace=True)
    return circuit


def random_chain(gates: list[Gate], width: int, seed: int) -> QuantumCircuit:
    """CS and Toffoli gates have small denominators for their T-count, which leaves the search the least to prune by."""
    random = np.random.default_rng(seed)
    circuit = QuantumCircuit(width)
    for gate in gates:
        circuit.compose(random_clifford(width, random).to_circuit(), inplace=True)
        circuit.append(gate, range(gate.num_qubits))
    return circuit


def cases(samples: int) -> Iterator[tuple[str, str, Operator]]:
    named = {
        "CH": CHGate(),
        "CS": CSGate(),
        "Toffoli": CCXGate(),
        "Fredkin": CSwapGate(),
        "CCH": HGate().control(2, annotated=True),
        "full adder": full_adder(),
    }
    for objective in ("t_count", "t_depth"):
        for name, gate in named.items():
            yield name, objective, Operator(gate)
    for seed in range(samples):
        for width, t_count in ((2, 12), (2, 16), (3, 8), (3, 10)):
            yield f"{t_count} T on {width}, seed {seed}", "t_count", Operator(random_layers(width, t_count, 1, seed))
        yield f"9 CS on 2, seed {seed}", "t_count", Operator(random_chain([CSGate()] * 9, 2, seed))
        yield f"Toffoli and T on 3, seed {seed}", "t_count", Operator(random_chain([CCXGate(), TGate()], 3, seed))
        for width, layers in ((2, 5), (3, 3)):
            circuit = random_layers(width, layers, width, seed)
            yield f"{layers} layers on {width}, seed {seed}", "t_depth", Operator(circuit)


def run(arguments: Namespace) -> None:
    heading("Target", "Objective", "T-count", "T-depth", "Depth", "Bound", "Proven", "Method", "Seconds")
    for name, objective, matrix in cases(samples=2):
        measured = timed(synthesize, matrix, objective=objective, timeout=20)
        result = measured.value
        figures = (result.t_count, result.t_depth, result.depth, result.lower_bound, result.optimal, result.method)
        row(name, objective, *figures, measured.seconds)
