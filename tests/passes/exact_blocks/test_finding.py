"""Circuits that are exact as a whole need no epsilon, whatever their gates' angles."""

import numpy as np
import pytest
from helpers import DEFAULT_GATES, assert_equal, full_adder, infidelity, pairs_of, parse, random_word, t_count
from hidden_gates import controlled_s, split_t
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import ImpossibleError, QuokkaResynthesis, equivalent, generate_quokka_pass_manager
from qiskit_quokka.passes.exact_blocks import rewriting

BASES = ["r cz", "rz sx cz", "rz sx ecr", "rx rz rzz", "u cx", "rx ry rxx", "rz sx iswap"]
TOFFOLIS = parse("ccx 0 1 2; ccx 2 3 4; ccx 0 1 2", 5)


def compiled(circuit, effort=0, **options):
    manager = PassManager([QuokkaResynthesis(effort=effort, **options)])
    return manager.run(circuit), manager.property_set["quokka"]


def through_stages(circuit, level):
    methods = {"translation_method": "quokka", "optimization_method": "quokka"}
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=level, **methods)


def in_hardware(circuit, basis, on_line=False):
    """Without its layout, so that it is a plain circuit."""
    line = CouplingMap.from_line(circuit.num_qubits) if on_line else None
    placed = transpile(circuit, basis_gates=basis.split(), coupling_map=line, optimization_level=2, seed_transpiler=1)
    return QuantumCircuit(*placed.qregs, *placed.cregs).compose(placed)


def assert_exact(found, given):
    assert set(found.count_ops()) <= set(DEFAULT_GATES)
    assert_equal(found, given)


@pytest.mark.parametrize(("circuit", "expected"), [(split_t(), 1), (controlled_s(), 3)])
def test_every_way_in_finds_the_exact_gate(circuit, expected):
    results = [compiled(circuit, 2, epsilon=epsilon)[0] for epsilon in (0, 1e-6, 1e-22)]
    results += [generate_quokka_pass_manager(epsilon=epsilon).run(circuit) for epsilon in (0, 1e-6)]
    results += [through_stages(circuit, level) for level in range(4)]
    for result in results:
        assert_exact(result, circuit)
        assert t_count(result) == expected


@pytest.mark.parametrize("on_line", [False, True])
@pytest.mark.parametrize("basis", BASES)
def test_a_circuit_comes_back_from_a_hardware_basis(basis, on_line):
    given = in_hardware(random_word(basis, 3, 90, (*DEFAULT_GATES, "h", "cx")), basis, on_line)
    found, report = compiled(given, epsilon=1e-6)
    assert_exact(found, given)
    assert infidelity(found, given) - 1e-27 <= report["infidelity_bound"] < 1e-22
    assert_exact(compiled(given)[0], given)


@pytest.mark.parametrize(
    ("source", "basis", "on_line", "expected"),
    [(TOFFOLIS, "r cz", False, 15), (TOFFOLIS, "rz sx cz", True, 15), (full_adder(), "rx rz rzz", False, 8)],
)
def test_it_has_no_more_t_gates_than_its_source(source, basis, on_line, expected):
    given = in_hardware(source, basis, on_line)
    for found in (generate_quokka_pass_manager().run(given), through_stages(given, 2)):
        assert Operator.from_circuit(found).equiv(given)
        assert t_count(found) <= expected


@pytest.mark.parametrize("basis", BASES)
def test_the_least_effort_merges_t_gates_as_in_the_source(basis):
    assert t_count(compiled(in_hardware(full_adder(), basis))[0]) == t_count(compiled(full_adder())[0])


def test_true_rotations_after_a_long_exact_start_do_not_hide_it():
    source = random_word(0, 6, 1500, (*DEFAULT_GATES, "h", "cx", "cx"))
    for step in range(60):
        source.ry(0.1 + step / 50, step % 6)
        source.cx(step % 6, (step + 1) % 6)
    found, expected = (compiled(each, epsilon=1e-4)[0] for each in (in_hardware(source, "r cz"), source))
    assert t_count(found) <= 1.1 * t_count(expected)


def test_typed_angles_are_counted_in_the_bound():
    given = controlled_s(error=1e-9)
    for epsilon in (0, 1e-6):
        found, report = compiled(given, 2, epsilon=epsilon)
        assert t_count(found) == 3
        assert 1e-19 < infidelity(found, given) <= 1.001 * report["infidelity_bound"] < 1e-17


def test_an_error_past_epsilon_is_not_rounded_away():
    given = controlled_s(error=1e-8)
    found, report = compiled(given, epsilon=1e-18)
    assert infidelity(found, given) <= report["infidelity_bound"] <= 1e-18


def test_a_near_miss_needs_an_epsilon():
    with pytest.raises(ImpossibleError, match="Pass an epsilon"):
        generate_quokka_pass_manager().run(controlled_s(error=1e-6))


def test_without_epsilon_a_true_rotation_leaves_the_gates_as_written():
    given = split_t()
    given.h(0)
    given.rz(0.3, 0)
    assert compiled(given)[0] == given


@pytest.mark.parametrize("basis", ["r cz", "rx ry rxx"])
def test_a_true_rotation_costs_only_its_own_gates(basis):
    source = TOFFOLIS.copy()
    source.ry(0.3, 2)
    source.compose(TOFFOLIS, inplace=True)
    given = in_hardware(source, basis)
    found, report = compiled(given, 2, epsilon=1e-6)
    assert infidelity(found, given) <= report["infidelity_bound"] <= 1e-6
    assert t_count(found) <= 1.3 * t_count(compiled(source, 2, epsilon=1e-6)[0])


def test_a_circuit_of_true_rotations_is_given_up_early(monkeypatch):
    runs, peel = [], rewriting.up_to_z_rotation
    monkeypatch.setattr(rewriting, "up_to_z_rotation", lambda run: runs.append(run) or peel(run))
    circuit = QuantumCircuit(3)
    for step in range(300):
        circuit.rx(0.3, step % 3)
        circuit.cx(step % 3, (step + 1) % 3)
    compiled(circuit, epsilon=0.1)
    assert 0 < len(runs) < 100


def test_nothing_crosses_a_barrier():
    given = QuantumCircuit(1)
    given.rz(0.3, 0)
    given.barrier()
    given.rz(-0.3, 0)
    assert compiled(given)[1]["left_outside"] == {"rz": 2}


@pytest.mark.parametrize("gate_set", ["h s sdg t tdg cz", "h t cx", "h s sdg t tdg x cx ccx"])
def test_other_gate_sets(gate_set):
    given = QuantumCircuit(3).compose(controlled_s(), [0, 1])
    given.ccx(0, 1, 2)
    found, _ = compiled(given, gate_set=gate_set.split())
    assert set(found.count_ops()) <= set(gate_set.split())
    assert ("ccx" in found.count_ops()) == ("ccx" in gate_set)
    assert_equal(found, given)


def test_a_gate_set_without_t_keeps_the_rotations():
    assert compiled(split_t(), gate_set=["h", "s", "cx"])[0] == split_t()


def test_the_coupling_map_holds():
    edges = [(1, 0), (1, 2), (3, 2)]
    given = in_hardware(full_adder(), "rx rz rzz", on_line=True)
    found, _ = compiled(given, coupling_map=edges)
    assert_exact(found, given)
    assert pairs_of(found) <= set(edges)


def test_clean_qubits_keep_the_rotations_that_cancel():
    given = in_hardware(parse("h 0; h 1; h 3", 5).compose(TOFFOLIS), "rz sx cz", on_line=True)
    given = QuantumCircuit(5).compose(controlled_s(), [0, 1]).compose(given)
    for phased in (given, in_hardware(TOFFOLIS, "r cz")):
        found = generate_quokka_pass_manager(0, qubits_initially_zero=True).run(phased)
        np.testing.assert_allclose(Statevector(found).data, Statevector(phased).data, atol=1e-9)


def test_a_rotation_that_qiskit_drops_before_a_measurement_is_not_missed():
    given = in_hardware(TOFFOLIS, "rz sx cz", on_line=True)
    given.add_register(*QuantumCircuit(0, 5).cregs)
    given.measure(range(5), range(5))
    for found in (generate_quokka_pass_manager().run(given), through_stages(given, 2)):
        assert t_count(found) <= 16
        assert equivalent(given, found)


def test_the_pass_keeps_a_rotation_before_a_measurement():
    given = QuantumCircuit(1, 1)
    given.rz(0.3, 0)
    given.measure(0, 0)
    assert compiled(given, 2)[0] == given


def test_the_body_of_a_while_loop_is_exact_too():
    given = QuantumCircuit(2, 1)
    with given.while_loop((given.clbits[0], 0)):
        given.compose(controlled_s(), inplace=True)
        given.measure(0, 0)
    _, report = compiled(given, epsilon=1e-6)
    assert (report["left_outside"], report["infidelity_bound"]) == ({}, 0)
