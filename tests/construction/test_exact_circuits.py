import numpy as np
import pytest
from qiskit.circuit.library import RXGate, RZGate, YGate

from qiskit_quokka.algebra.tolerances import EXACT_INFIDELITY, PRODUCT_ENTRY
from qiskit_quokka.construction.exact_circuits import ExactCircuits
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.search.depth import PROVING_WORK, Searcher


@pytest.mark.parametrize("gate", [YGate(), *(axis(k * np.pi / 4) for axis in (RZGate, RXGate) for k in range(8))])
def test_common_gates_get_their_shortest_circuits_without_the_solver(gate, monkeypatch):
    searcher, matrix = Searcher(CORE), gate.to_matrix()
    proven = searcher.search(matrix, None, EXACT_INFIDELITY, NO_DEADLINE, PROVING_WORK).circuit
    monkeypatch.delattr(Searcher, "search")
    found = ExactCircuits(searcher, NO_DEADLINE).get(matrix, None, EXACT_INFIDELITY, PRODUCT_ENTRY)
    assert list(found.operations) == list(proven.operations)
    assert np.allclose(np.exp(1j * found.phase) * CORE.matrix_of(found.operations, 1), matrix)
