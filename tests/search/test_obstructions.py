"""A gate that is only near Clifford+T, or near a Clifford, is taken at its word."""

import numpy as np
import pytest
from helpers import infidelity
from qiskit import QuantumCircuit
from qiskit.circuit.library import RZGate
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis, synthesize


@pytest.mark.parametrize(("angle", "repeats"), [(0.7854, 2), (0.7854, 5), (np.pi / 2 + 4e-7, 13)])
def test_its_powers_are_not_refused(angle, repeats):
    result = synthesize(RZGate(angle * repeats).to_matrix(), [RZGate(angle), "h"], max_depth=repeats)
    assert infidelity(result.circuit, RZGate(angle * repeats)) <= 1e-12
    assert repeats > 2 or (result.depth, result.optimal) == (2, True)


def test_the_pass_does_not_take_it_for_t():
    circuit = QuantumCircuit(1)
    for _ in range(64):
        circuit.rz(0.7854, 0)
    result = PassManager([QuokkaResynthesis([RZGate(0.7854), "h"], effort=1)]).run(circuit)
    assert infidelity(result, circuit) <= 1e-12
