"""Small circuits of Hamiltonian simulation for the soak."""

import math

import simulations
from helpers import random_word
from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from soak_circuits import EXACT_GATES


def _random_steps(generator, width):
    """Few distinct angles, so that rotations fuse, cancel and form layers. Some angles are exact, or nearly."""
    angles = [generator.uniform(-2, 2), generator.choice([0.05, 1e-4, math.pi / 4, math.pi / 8, math.pi / 8 + 1e-3])]
    letters, terms = generator.choice(["Z", "XZ", "XYZ"]), []
    for _ in range(generator.randint(2, 10)):
        qubits = generator.sample(range(width), generator.randint(1, width))
        angle = generator.choice(angles) * generator.choice([1, 1, -1])
        terms.append(("".join(generator.choices(letters, k=len(qubits))), qubits, angle))
    circuit = QuantumCircuit(width)
    for _ in range(generator.randint(1, 3)):
        circuit.compose(simulations.trotter(width, terms), inplace=True)
        between = random_word(generator.getrandbits(32), width, generator.choice([0, 0, 3]), EXACT_GATES)
        circuit.compose(between, inplace=True)
        if generator.random() < 0.1:
            circuit.barrier()
    return circuit


def _model(generator):
    steps, seed = generator.randint(1, 3), generator.getrandbits(32)
    lattice = generator.choice([(1, 2), (1, 3), (2, 2), (1, 5)])
    models = [
        simulations.ising(*lattice, steps),
        simulations.heisenberg(*lattice, steps),
        simulations.hubbard(1, 2, steps),
        simulations.coupled_cluster(generator.randint(4, 5), steps, seed),
        simulations.pauli_sum(6, 3 * steps, seed),
        simulations.qaoa(generator.randint(4, 5), steps, seed),
        simulations.qft(generator.randint(3, 5)),
    ]
    return generator.choice(models)


def draw_hamiltonian_circuit(generator):
    circuit = _model(generator) if generator.random() < 0.4 else _random_steps(generator, generator.randint(2, 5))
    circuit.global_phase += generator.uniform(-7, 7)
    # Qiskit's Operator takes a PauliEvolutionGate for the exponential of the sum, and its compiler for the product.
    return simulations.as_rz_and_cx(circuit) if generator.random() < 0.5 else _one_gate_a_term(circuit)


def _one_gate_a_term(circuit):
    split = circuit.copy_empty_like()
    for step in circuit.data:
        if step.name == "PauliEvolution":
            for term in step.operation.operator:
                split.append(PauliEvolutionGate(term, step.operation.time), step.qubits)
        else:
            split.append(step)
    return split
