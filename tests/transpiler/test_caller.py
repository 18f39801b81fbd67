"""Epsilon goes to the user's own matrices, once each. These tests fail if Qiskit's call stack no longer shows them."""

import pytest
from helpers import DEFAULT_GATES, holding, infidelity, run_python
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import RZGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.quantum_info import random_unitary
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import Collect1qRuns, ConsolidateBlocks, UnitarySynthesis

from qiskit_quokka.transpiler import caller
from qiskit_quokka.transpiler.plugin import QuokkaSynthesisPlugin

CONFIG = {"epsilon": 1e-2}
PLUGIN = {"unitary_synthesis_method": "quokka", "unitary_synthesis_plugin_config": CONFIG}
MATRIX = RZGate(0.19).to_matrix()
every_level = pytest.mark.parametrize("level", range(4))


def synthesis():
    return UnitarySynthesis(list(DEFAULT_GATES), method="quokka", plugin_config=CONFIG)


def is_approximated(result, circuit):
    return 1e-6 < infidelity(result, circuit) <= 1e-2


@every_level
@pytest.mark.parametrize("basis", [DEFAULT_GATES, ("rz", "sx", "cx")])
def test_plain_gates_get_none(level, basis):
    circuit = QuantumCircuit(4)
    circuit.h(range(4))
    circuit.rz(0.19, range(4))
    circuit.cx(0, 1)
    circuit.rz(0.1, 1)
    circuit.cx(0, 1)
    result = transpile(circuit, basis_gates=list(basis), optimization_level=level, **PLUGIN)
    assert infidelity(result, circuit) < 1e-8


@every_level
def test_gates_that_equal_a_matrix_of_the_user_get_none(level):
    circuit = QuantumCircuit(2)
    circuit.h(1)
    circuit.rz(0.19, 1)
    circuit.unitary(MATRIX @ [[2**-0.5, 2**-0.5], [2**-0.5, -(2**-0.5)]], [0])
    result = transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=level, **PLUGIN)
    assert is_approximated(result, circuit)


def test_each_copy_and_each_body_gets_its_own():
    circuit = QuantumCircuit(2, 1)
    circuit.unitary(MATRIX, [0])
    circuit.unitary(MATRIX, [1])
    with circuit.if_test((0, 1)):
        circuit.unitary(MATRIX, [1])
    result = synthesis()(circuit)
    assert dict(result.count_ops()) == {"if_else": 1}
    assert not result.data[0].operation.blocks[0].data


def test_every_use_of_a_pass_or_manager_starts_afresh():
    one_pass, manager = synthesis(), PassManager([synthesis()])
    circuits = [holding(random_unitary(2, seed=seed)) for seed in (0, 1, 0)]
    for circuit in circuits:
        assert is_approximated(one_pass(circuit), circuit)
        assert is_approximated(manager.run(circuit), circuit)
        assert is_approximated(dag_to_circuit(one_pass.run(circuit_to_dag(circuit))), circuit)
    assert all(map(is_approximated, manager.run(circuits, num_processes=1), circuits))


def test_a_manager_that_gathers_first():
    circuit = QuantumCircuit(1)
    circuit.h(0)
    circuit.rz(0.19, 0)
    last = UnitarySynthesis(["u", "cx"], method="quokka", plugin_config=CONFIG)
    manager = PassManager([Collect1qRuns(), ConsolidateBlocks(force_consolidate=True), last])
    assert infidelity(manager.run(circuit), circuit) < 1e-8


def test_a_direct_call_is_the_users():
    assert is_approximated(dag_to_circuit(QuokkaSynthesisPlugin().run(MATRIX, config=CONFIG)), MATRIX)


def test_none_is_spent_where_the_circuit_is_not_found(monkeypatch):
    monkeypatch.setattr(caller, "WorkflowStatus", type("Unknown", (), {}))
    result = transpile(holding(MATRIX), basis_gates=["u", "cx"], optimization_level=1, **PLUGIN)
    assert infidelity(result, MATRIX) < 1e-8


def test_other_processes_spend_it_too():
    code = f"""
import os; os.environ['QISKIT_PARALLEL'] = 'TRUE'
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import RZGate
circuits = [QuantumCircuit(1), QuantumCircuit(1)]
circuits[0].unitary(RZGate(0.19).to_matrix(), [0])
circuits[1].unitary(RZGate(0.18).to_matrix(), [0])
print(*map(len, transpile(circuits, basis_gates=["u"], optimization_level=1, num_processes=2, **{PLUGIN})))"""
    assert run_python(code, timeout=120).split() == ["0", "0"]


def test_the_approximation_degree_reaches_the_default():
    circuit = holding(random_unitary(4, seed=0))
    options = {"basis_gates": ["u", "cx"], "optimization_level": 0, "approximation_degree": 0.5}
    ours = transpile(circuit, unitary_synthesis_method="quokka", **options)
    assert ours.num_nonlocal_gates() == transpile(circuit, **options).num_nonlocal_gates() < 3


def test_a_matrix_inside_a_gate_needs_decomposing():
    circuit = QuantumCircuit(1)
    circuit.append(holding(MATRIX).to_gate(label="inner"), [0])
    options = {"basis_gates": list(DEFAULT_GATES), "optimization_level": 1, **PLUGIN}
    assert infidelity(transpile(circuit, **options), MATRIX) < 1e-8
    assert is_approximated(transpile(circuit.decompose("inner"), **options), MATRIX)
