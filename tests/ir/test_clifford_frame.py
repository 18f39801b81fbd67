import random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import TGate
from qiskit.quantum_info import Clifford, random_clifford, random_pauli

from qiskit_quokka.ir.clifford import CliffordFrame
from qiskit_quokka.ir.pauli import PauliString


def frame_of(clifford):
    return CliffordFrame(*([PauliString.from_label(each) for each in clifford.to_labels(mode=mode)] for mode in "DS"))


@pytest.mark.parametrize("width", [2, 70])
def test_gates_on_either_side_agree_with_qiskit(width):
    generator, circuit = random.Random(width), QuantumCircuit(width)
    gates = [generator.choice(["h", "s", "sdg", "cx"]) for _ in range(500)]
    gates = [(name, generator.sample(range(width), 2 if name == "cx" else 1)) for name in gates]
    appended, prepended = CliffordFrame.identity(width), CliffordFrame.identity(width)
    for name, qubits in gates:
        getattr(circuit, name)(*qubits)
        getattr(appended, f"append_{name}")(*qubits)
    for name, qubits in reversed(gates):
        getattr(prepended, f"prepend_{name}")(*qubits)
    assert appended == prepended == frame_of(Clifford(circuit))


@pytest.mark.parametrize("seed", range(5))
def test_images_preimages_inverses_and_products_agree_with_qiskit(seed):
    clifford, later = random_clifford(9, seed=seed), random_clifford(9, seed=seed + 100)
    frame, pauli = frame_of(clifford), random_pauli(9, group_phase=True, seed=seed)
    ours = PauliString.from_label(pauli.to_label())
    assert frame.image(ours).to_label(9) == pauli.evolve(clifford, frame="s").to_label()
    assert frame.preimage(ours).to_label(9) == pauli.evolve(clifford, frame="h").to_label()
    assert frame.inverse() == frame_of(clifford.adjoint())
    assert frame.then(frame_of(later)) == frame_of(clifford.compose(later))
    assert frame == frame_of(clifford)


@pytest.mark.parametrize("quarter_turns", range(-2, 5))
def test_rotations_on_either_side_agree_with_matrices(quarter_turns):
    clifford, axis = random_clifford(3, seed=quarter_turns + 2), PauliString.from_label("-YZX")
    half_angle = np.pi / 4 * quarter_turns
    rotation = np.cos(half_angle) * np.eye(8) - 1j * np.sin(half_angle) * axis.to_matrix(3)
    appended, prepended = frame_of(clifford), frame_of(clifford)
    appended.append_rotation(axis, quarter_turns)
    prepended.prepend_rotation(axis, quarter_turns)
    assert appended == CliffordFrame.from_matrix(rotation @ clifford.to_matrix())
    assert prepended == CliffordFrame.from_matrix(clifford.to_matrix() @ rotation)


def test_only_a_clifford_matrix_has_a_frame():
    clifford = random_clifford(3, seed=1)
    assert CliffordFrame.from_matrix(clifford.to_matrix()) == frame_of(clifford)
    assert CliffordFrame.from_matrix(TGate().to_matrix()) is None
