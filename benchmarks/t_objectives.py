"""The reach and the times of synthesize's proofs of the least T-count and T-depth.

python benchmarks/t_objectives.py [--only TEXT] [--samples N] [--timeout SECONDS]

Every target is given as a matrix, so that its own gates are no help.
"""

import time
from argparse import ArgumentParser
from collections.abc import Iterator

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import CCXGate, CHGate, CSGate, CSwapGate, HGate, TGate
from qiskit.quantum_info import Operator, random_clifford

from qiskit_quokka import synthesize


def full_adder() -> QuantumCircuit:
    circuit = QuantumCircuit(4)
    circuit.ccx(0, 1, 3)
    circuit.cx(0, 1)
    circuit.ccx(1, 2, 3)
    circuit.cx(1, 2)
    circuit.cx(0, 1)
    return circuit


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


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the cases whose name or objective holds this text")
    parser.add_argument("--samples", type=int, default=3, help="of each random kind")
    parser.add_argument("--timeout", type=float, default=60)
    arguments = parser.parse_args()
    print("| Target | Objective | T-count | T-depth | Depth | Bound | Proven | Method | Seconds |")
    print("| --- " * 9 + "|")
    for name, objective, matrix in cases(arguments.samples):
        if arguments.only in f"{name} {objective}":
            start = time.perf_counter()
            result = synthesize(matrix, objective=objective, timeout=arguments.timeout)
            seconds = f"{time.perf_counter() - start:.1f}"
            figures = (result.t_count, result.t_depth, result.depth, result.lower_bound, result.optimal, result.method)
            print("| " + " | ".join(map(str, (name, objective, *figures, seconds))) + " |", flush=True)


if __name__ == "__main__":
    main()
