"""Constructions and networks whose ANDs a measurement undoes, through the pass."""

import pytest
from branch_helpers import assert_right_on_every_branch
from qiskit import QuantumCircuit
from qiskit.circuit.library import HalfAdderGate, IntegerComparatorGate, MCPhaseGate, MCXGate, RZGate
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis


def compiled(circuit, **options):
    manager = PassManager([QuokkaResynthesis(objective="t_count", feed_forward=True, **options)])
    return manager.run(circuit), manager.property_set["quokka"]["t_count_expected"]


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


@pytest.mark.parametrize(
    ("gate", "ancillas", "ands"),
    [
        (MCXGate(3), 2, 2),
        (MCXGate(5, ctrl_state=6), 4, 4),
        (HalfAdderGate(3), 3, 3),
        (IntegerComparatorGate(4, 5), 3, 3),
    ],
)
def test_each_and_takes_four_t_gates(gate, ancillas, ands):
    result, t_count = compiled(alone(gate), ancillas=ancillas)
    assert t_count <= 4 * ands
    assert_right_on_every_branch(alone(gate), result)


@pytest.mark.parametrize("ancillas", [1, 2, 5])
@pytest.mark.parametrize("gate", [MCXGate(5), MCPhaseGate(0.3, 4), RZGate(0.7).control(4, annotated=True)])
def test_any_number_of_ancillas_is_right(gate, ancillas):
    result, _ = compiled(alone(gate), ancillas=ancillas, epsilon=1e-6)
    assert_right_on_every_branch(alone(gate), result, epsilon=1e-6)


def test_equal_angles_share_their_rotations():
    equal, unequal = QuantumCircuit(7), QuantumCircuit(7)
    for qubit in range(7):
        equal.rz(0.3, qubit)
        unequal.rz(0.3 + qubit / 20, qubit)
    result, t_count = compiled(equal, ancillas=5, epsilon=1e-8)
    assert t_count < 0.65 * compiled(unequal, ancillas=5, epsilon=1e-8)[1]
    assert_right_on_every_branch(equal, result, epsilon=1e-8)
