"""A gate set's Toffolis and the like stay whole, whatever else the circuit holds."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager

CLIFFORD_T = ["h", "s", "sdg", "t", "tdg", "cx"]
WIDTHS = {"ccx": 3, "ccz": 3, "cs": 2, "ch": 2}
EPSILON = 1e-4
WAYS_IN = {
    "pass": lambda circuit, basis: QuokkaResynthesis(basis, EPSILON)(circuit),
    "preset": lambda circuit, basis: generate_quokka_pass_manager(basis_gates=basis, epsilon=EPSILON).run(circuit),
}


def chain_of(name):
    circuit = QuantumCircuit(5)
    for start in range(4):
        getattr(circuit, name)(*[(start + step) % 5 for step in range(WIDTHS[name])])
        circuit.h((start + 1) % 5)
        circuit.cx(start, (start + 2) % 5)
    return circuit


def t_count(circuit):
    return circuit.count_ops().get("t", 0) + circuit.count_ops().get("tdg", 0)


def assert_near(result, circuit):
    overlap = np.vdot(Operator(result).data, Operator(circuit).data) / 2**circuit.num_qubits
    assert overlap.real**2 >= 1 - EPSILON


@pytest.mark.parametrize("way", WAYS_IN)
@pytest.mark.parametrize("name", WIDTHS)
def test_they_stay_beside_a_rotation(name, way):
    circuit = chain_of(name)
    circuit.rz(0.3, 0)
    result = WAYS_IN[way](circuit, [*CLIFFORD_T, name])
    assert result.count_ops().get(name) == 4
    assert_near(result, circuit)


@pytest.mark.parametrize("name", WIDTHS)
@pytest.mark.parametrize(("angle", "further"), [(np.pi / 4, []), (0.3, ["rz"])])
def test_they_stay_in_the_stages_which_are_exact_in_such_a_basis(name, angle, further):
    circuit, basis = chain_of(name), [*CLIFFORD_T, name, *further]
    circuit.rz(angle, 0)
    result = transpile(circuit, basis_gates=basis, translation_method="quokka", optimization_method="quokka")
    assert result.count_ops().get(name) == 4
    assert_near(result, circuit)


def test_t_gates_that_cancel_do_not_pay_for_opening_a_toffoli():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    for _ in range(8):
        circuit.t(0)
        circuit.cx(0, 1)
        circuit.h(1)
    result = QuokkaResynthesis([*CLIFFORD_T, "ccx"])(circuit)
    assert (result.count_ops().get("ccx"), t_count(result)) == (1, 0)
    assert_near(result, circuit)


def test_toffolis_still_cancel():
    circuit = QuantumCircuit(4)
    circuit.ccx(0, 1, 2)
    circuit.cx(0, 3)
    circuit.ccx(0, 1, 2)
    assert QuokkaResynthesis([*CLIFFORD_T, "ccx"])(circuit).count_ops() == {"cx": 1}


@pytest.mark.parametrize(("qubit", "cancel"), [(0, True), (2, False)])
def test_rotations_merge_across_a_control_and_not_across_a_target(qubit, cancel):
    circuit = QuantumCircuit(3)
    circuit.rz(0.3, qubit)
    circuit.ccx(0, 1, 2)
    circuit.rz(-0.3, qubit)
    result = WAYS_IN["pass"](circuit, [*CLIFFORD_T, "ccx"])
    assert (t_count(result) == 0) == cancel
    assert_near(result, circuit)
