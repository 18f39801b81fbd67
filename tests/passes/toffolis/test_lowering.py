import random

import pytest
from branch_helpers import assert_right_on_every_branch
from helpers import t_count
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

from qiskit_quokka import generate_quokka_pass_manager


def compiled(circuit, ancillas, **options):
    options = {"feed_forward": True} | options
    return generate_quokka_pass_manager(1, objective="t_count", ancillas=ancillas, **options).run(circuit)


def nested_toffolis():
    circuit = QuantumCircuit(5)
    circuit.ccx(0, 1, 4)
    circuit.ccx(2, 4, 3)
    circuit.ccx(0, 1, 4)
    return circuit


@pytest.mark.parametrize(("ancillas", "most"), [(1, 12), (2, 8)])
def test_a_pair_takes_four_t_gates_if_a_qubit_can_hold_its_product(ancillas, most):
    result = compiled(nested_toffolis(), ancillas)
    assert t_count(result) <= most
    assert_right_on_every_branch(nested_toffolis(), result)


@pytest.mark.parametrize("options", [{"ancillas": 0}, {"ancillas": 2, "feed_forward": False}])
def test_it_needs_an_ancilla_and_feed_forward(options):
    assert "measure" not in compiled(nested_toffolis(), **options).count_ops()


def test_no_product_is_held_where_a_construction_uses_the_ancillas():
    circuit = QuantumCircuit(6)
    circuit.ccx(0, 1, 2)
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.ccx(0, 1, 5)
    assert_right_on_every_branch(circuit, compiled(circuit, 3))


def test_a_product_is_held_across_a_measurement():
    circuit = QuantumCircuit(4, 1)
    circuit.ccx(0, 1, 2)
    circuit.measure(2, 0)
    circuit.ccx(0, 1, 3)
    result = compiled(circuit, 2)
    assert t_count(result) == 4
    assert_right_on_every_branch(circuit, result)


@pytest.mark.parametrize("seed", range(8))
def test_random_circuits_are_right_on_every_branch(seed):
    rng, gates = random.Random(seed), get_standard_gate_name_mapping()
    half = QuantumCircuit(5)
    for name in rng.choices(["ccx", "ccx", "ccz", "cswap", "cx", "x", "h", "s"], k=5):
        half.append(gates[name], rng.sample(range(5), gates[name].num_qubits))
    circuit = half.copy()
    circuit.ccx(*rng.sample(range(5), 3))
    circuit.compose(half.inverse(), inplace=True)
    is_zero = bool(seed % 2)
    result = compiled(circuit, 1 + seed % 3, qubits_initially_zero=is_zero)
    assert_right_on_every_branch(circuit, result, clean=range(5) if is_zero else ())
