from itertools import product

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, random_pauli

from qiskit_quokka.algebra import pauli_basis
from qiskit_quokka.errors import InvalidInputError
from qiskit_quokka.ir.pauli import PauliString

LABELS = [sign + a + b for sign, a, b in product(["", "i", "-", "-i"], "IXYZ", "IXYZ")]


def test_labels_and_matrices_are_those_of_qiskit():
    for label in LABELS:
        pauli = PauliString.from_label(label)
        assert pauli.to_label(2) == label
        assert np.allclose(pauli.to_matrix(2), Pauli(label).to_matrix())
        assert pauli.is_negative == (label[:-2] == "-")
        assert pauli.unsigned() == PauliString.from_label("+" + label[-2:])


@pytest.mark.parametrize("label", ["XA", "--X", "x", "X-"])
def test_a_bad_label_is_refused(label):
    with pytest.raises(InvalidInputError, match="is no Pauli label"):
        PauliString.from_label(label)


def test_letters_follow_their_qubits():
    pauli = PauliString.from_label("YIZX").on([70, 3, 9, 0])
    assert (pauli.support, pauli.weight) == ((0, 3, 70), 3)
    assert [pauli.letter(qubit) for qubit in (0, 3, 9, 70)] == ["Y", "Z", "I", "X"]
    assert PauliString.single("Y", 2) == PauliString.from_label("YII")


def test_wide_products_and_commutation_agree_with_qiskit():
    for seed in range(20):
        a, b = (random_pauli(100, group_phase=True, seed=2 * seed + side) for side in range(2))
        ours, other = PauliString.from_label(a.to_label()), PauliString.from_label(b.to_label())
        assert ours.times(other).to_label(100) == a.dot(b).to_label()
        assert ours.anticommutes(other) == a.anticommutes(b)


@pytest.mark.parametrize(("gate", "qubits"), [("h", [1]), ("s", [0]), ("sdg", [1]), ("cx", [0, 1]), ("cx", [1, 0])])
def test_conjugation_by_a_gate_agrees_with_qiskit(gate, qubits):
    circuit = QuantumCircuit(2)
    getattr(circuit, gate)(*qubits)
    for label in LABELS:
        image = getattr(PauliString.from_label(label), f"conjugated_by_{gate}")(*qubits)
        assert image.to_label(2) == Pauli(label).evolve(circuit, frame="s").to_label()


@pytest.mark.parametrize("quarter_turns", range(-2, 5))
def test_conjugation_by_a_rotation_agrees_with_matrices(quarter_turns):
    axis, half_angle = PauliString.from_label("-YX"), np.pi / 4 * quarter_turns
    rotation = np.cos(half_angle) * np.eye(4) - 1j * np.sin(half_angle) * axis.to_matrix(2)
    for pauli in map(PauliString.from_label, LABELS):
        image = pauli.conjugated_by_rotation(axis, quarter_turns)
        assert np.allclose(image.to_matrix(2), rotation @ pauli.to_matrix(2) @ rotation.conj().T)


def test_dense_indices_are_those_of_the_pauli_basis():
    for index, matrix in enumerate(pauli_basis.times_strings(np.eye(8, dtype=complex), np.arange(64))):
        pauli = PauliString.from_dense_index(index)
        assert pauli.dense_index == index
        assert np.allclose(pauli.to_matrix(3), matrix)
