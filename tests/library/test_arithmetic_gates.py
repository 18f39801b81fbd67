"""Qiskit's arithmetic gates, through the pass."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import (
    FullAdderGate,
    HalfAdderGate,
    IntegerComparatorGate,
    ModularAdderGate,
    MultiplierGate,
    WeightedSumGate,
)
from qiskit.quantum_info import Operator
from spare_helpers import assert_right, beside, compiled

from qiskit_quokka.frontend.arithmetic import arithmetic

GATES = [
    HalfAdderGate(2),
    FullAdderGate(2),
    ModularAdderGate(3),
    MultiplierGate(2, 3),
    IntegerComparatorGate(3, 3),
    IntegerComparatorGate(3, 5, geq=False),
    IntegerComparatorGate(3, 2.5, geq=False),
    IntegerComparatorGate(2, -1),
    IntegerComparatorGate(2, 9, geq=False),
]
FORMS = {
    "plain": lambda gate: gate,
    "inverse": lambda gate: gate.inverse(),
    "twice inverted": lambda gate: gate.inverse().inverse(),
    "annotated": lambda gate: gate.inverse(annotated=True).control(1, ctrl_state=0, annotated=True),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("gate", GATES, ids=lambda gate: gate.name)
def test_gates_keep_their_unitary(gate, form):
    operation = FORMS[form](gate)
    assert arithmetic(operation, tuple(range(operation.num_qubits))) is not None
    assert_right(*beside(operation, clean=0, borrowed=1))


def test_controls_in_both_forms():
    gate = HalfAdderGate(1).control(2, ctrl_state=1, annotated=False).control(1, ctrl_state=0, annotated=True)
    assert_right(*beside(gate, clean=1, borrowed=0))


def test_a_name_alone_identifies_nothing():
    gate = Gate("HalfAdder_dg", 5, [])
    gate.definition = HalfAdderGate(2).definition
    assert arithmetic(gate, tuple(range(5))) is None


def test_weighted_sum_adds_to_its_register():
    circuit, clean = beside(WeightedSumGate(2, [3, 2]), clean=0, borrowed=0)
    expected = np.zeros((32, 32))
    for basis in range(32):
        expected[(basis + 4 * (3 * (basis & 1) + (basis & 2))) % 32, basis] = 1
    assert np.allclose(Operator(compiled(circuit, clean)).data, expected)


def test_a_comparison_that_is_undone():
    circuit = QuantumCircuit(7)
    circuit.append(IntegerComparatorGate(4, 5), range(5))
    circuit.t(4)
    circuit.append(IntegerComparatorGate(4, 5).inverse(), range(5))
    assert_right(circuit, [4, 5, 6])


@pytest.mark.parametrize(
    ("gate", "clean", "borrowed", "most"),
    [
        (HalfAdderGate(16), 0, 0, 127),
        (IntegerComparatorGate(8, 149), 8, 0, 55),
        (IntegerComparatorGate(8, 149), 0, 8, 62),
    ],
)
def test_t_counts(gate, clean, borrowed, most):
    counts = compiled(*beside(gate, clean, borrowed)).count_ops()
    assert counts["t"] + counts["tdg"] <= most
