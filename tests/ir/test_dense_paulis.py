from qiskit.quantum_info import random_clifford

from qiskit_quokka.ir.clifford import CliffordFrame
from qiskit_quokka.ir.dense_paulis import rounded_frame


def test_a_clifford_with_few_digits_still_has_its_frame():
    for seed in range(5):
        matrix = random_clifford(3, seed).to_matrix()
        assert rounded_frame(matrix.round(3)) == CliffordFrame.from_matrix(matrix)
