import numpy as np
import pytest
from qiskit.circuit.library import C3XGate
from qiskit.quantum_info import Operator, random_clifford, random_unitary

from qiskit_quokka.algebra.linalg import compare
from qiskit_quokka.construction.narrowing import Narrowed, without_last_qubit
from qiskit_quokka.ir.core import CORE


@pytest.mark.parametrize("seed", range(12))
def test_idle_qubits_are_found_between_any_cliffords(seed):
    before, after = (Operator(random_clifford(4, 2 * seed + end).to_circuit()).data for end in (0, 1))
    matrix = after @ np.kron(np.eye(4), random_unitary(4, seed).data) @ before
    narrowed = without_last_qubit(without_last_qubit(Narrowed([], matrix, [])))
    rebuilt = (
        CORE.matrix_of(narrowed.after, 4) @ np.kron(np.eye(4), narrowed.matrix) @ CORE.matrix_of(narrowed.before, 4)
    )
    assert compare(matrix, rebuilt)[0] < 1e-20
    assert without_last_qubit(narrowed) is None


def test_a_gate_that_needs_every_qubit_stays():
    assert without_last_qubit(Narrowed([], Operator(C3XGate()).data, [])) is None
