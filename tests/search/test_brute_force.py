"""Least depth and fewest T gates, against a search that tells products apart by their entries."""

import itertools
import random

import numpy as np
import pytest
from helpers import DEFAULT_GATES, GATES, infidelity, matrix_of, t_count
from qiskit import QuantumCircuit
from qiskit.circuit.library import PhaseGate, RXGate, RYGate
from qiskit.quantum_info import Operator

from qiskit_quokka import synthesize


def layers_of(gates, width, free=None):
    """Each layer as a list of gates with their qubits, the empty one included."""
    free = list(range(width)) if free is None else free
    if not free:
        return [[]]
    layers = layers_of(gates, width, free[1:])
    for gate in gates:
        for qubits in itertools.permutations(free, gate.num_qubits):
            if free[0] in qubits:
                rest = [qubit for qubit in free if qubit not in qubits]
                layers += [[(gate, qubits), *layer] for layer in layers_of(gates, width, rest)]
    return layers


def key_of(matrix):
    pivot = matrix.flat[np.argmax(np.abs(matrix) > 0.31)]
    return (np.round(matrix * abs(pivot) / pivot, 9) + 0.0).tobytes()


def levels_of(gates, width, most):
    """For each depth, the products that need it and their fewest T gates, until a level has more than `most`."""
    layers = []
    for layer in layers_of(gates, width):
        circuit = QuantumCircuit(width)
        for gate, qubits in layer:
            circuit.append(gate, qubits)
        layers.append((Operator(circuit).data, t_count(circuit)))
    identity = np.eye(2**width, dtype=complex)
    levels, seen = [[(identity, 0)]], {key_of(identity)}
    while 0 < len(levels[-1]) <= most and len(levels) <= 12:
        found = {}
        for (matrix, count), (layer, layer_count) in itertools.product(levels[-1], layers):
            product = layer @ matrix
            key = key_of(product)
            if key not in seen and (key not in found or count + layer_count < found[key][1]):
                found[key] = (product, count + layer_count)
        seen.update(found)
        levels.append(list(found.values()))
    return levels


@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_t_gates_over_a_random_gate_set(seed):
    generator, width = random.Random(seed), 1 + seed % 3
    names = ["h", *generator.sample(["t", "tdg"], generator.randint(1, 2))]
    names += generator.sample(["s", "sdg", "x", "z", "sx"], 1 if width == 3 else 2)
    names += [generator.choice(["cx", "cz", "iswap"])] if width > 1 else []
    for depth, level in enumerate(levels_of([GATES[name] for name in names], width, 600 // width**2)):
        for target, fewest in generator.sample(level, min(8, len(level))):
            result = synthesize(target, names, timeout=None)
            assert (result.depth, t_count(result.circuit), result.optimal) == (depth, fewest, True)


@pytest.mark.parametrize("power", [14, 17, 20])
@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize(
    ("names", "rotation", "signs"),
    [
        (DEFAULT_GATES, PhaseGate, (1, -1)),
        (("h", "t", "cx"), PhaseGate, (1,)),
        (("x", "cz"), RXGate, (1, -1)),
        (("h", "cz"), RYGate, (1,)),
    ],
)
def test_a_tiny_angle_is_not_lost(names, rotation, signs, width, power):
    """At 2²⁰, the rotation's infidelity is just above what counts as none."""
    gates = [GATES[name] for name in names if GATES[name].num_qubits <= width]
    gates += [rotation(sign * np.pi / 2**power) for sign in signs]
    tiny = np.kron(np.eye(2 ** (width - 1)), gates[-1].to_matrix())
    symmetric = matrix_of(";".join(f"{names[0]} {qubit}" for qubit in range(width)), width)
    levels = [np.array([matrix for matrix, _ in level]) for level in levels_of(gates, width, 8)]
    for target in (tiny, tiny @ tiny, tiny @ symmetric, symmetric @ tiny, tiny @ symmetric @ tiny):
        result = synthesize(target, gates, timeout=None)
        assert result.optimal
        assert result.depth <= 3
        assert infidelity(target, result.circuit) <= 1.2e-12
        for level in levels[: result.depth]:
            overlaps = np.abs(np.einsum("wij,ij->w", level, target.conj())) / 2**width
            assert 1 - overlaps.max() ** 2 > 1e-12
