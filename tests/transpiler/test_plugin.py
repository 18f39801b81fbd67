"""Each point of what Qiskit does to a plugin, through transpile."""

import numpy as np
import pytest
from helpers import (
    DEFAULT_GATES,
    assert_equal,
    holding,
    infidelity,
    matrix_of,
    pairs_of,
    random_layers,
    run_python,
    t_count,
)
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import RZGate
from qiskit.converters import circuit_to_dag
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import UnitarySynthesis
from qiskit.transpiler.passes.synthesis.plugin import unitary_synthesis_plugin_names

from qiskit_quokka import InvalidInputError

CH = holding(matrix_of("ch 0 1", 2))
every_level = pytest.mark.parametrize("level", range(4))


def run(circuit, level, basis=DEFAULT_GATES, config=None, **options):
    options |= {"unitary_synthesis_method": "quokka", "unitary_synthesis_plugin_config": config, "seed_transpiler": 0}
    return transpile(circuit, basis_gates=basis and list(basis), optimization_level=level, **options)


def test_discovery_is_cheap():
    assert "quokka" in unitary_synthesis_plugin_names()
    code = "import sys, qiskit; qiskit.transpile(qiskit.QuantumCircuit(1), basis_gates=['u']); print(*sys.modules)"
    ours = {name.removeprefix("qiskit_quokka") for name in run_python(code).split() if name.startswith("qiskit_quokka")}
    assert ours <= {"", ".transpiler", ".transpiler.plugin", ".transpiler.stage"}


@every_level
def test_a_clifford_t_basis(level):
    result = run(CH, level)
    assert (result.depth(), t_count(result)) == (7, 2)
    assert_equal(result, CH)


@every_level
def test_a_toffoli(level):
    result = run(circuit := holding(matrix_of("ccx 0 1 2", 3)), level)
    assert (result.depth(), t_count(result)) == (8, 7)
    assert_equal(result, circuit)


@every_level
@pytest.mark.parametrize("basis", [("rz", "sx", "x", "cz"), ("u", "cx"), None])
def test_a_hardware_basis_and_none(level, basis):
    result = run(CH, level, basis)
    assert set(result.count_ops()) <= set(basis or {*DEFAULT_GATES, "u", "u1", "u2", "u3", "unitary"})
    assert result.num_nonlocal_gates() == 1
    assert_equal(result, CH)


@every_level
def test_a_backend(level):
    backend = GenericBackendV2(3, coupling_map=[[0, 1], [2, 1]], seed=0)
    circuit = holding(matrix_of("ch 0 1;cs 2 0", 3))
    result = run(circuit, level, None, backend=backend)
    assert pairs_of(result) <= {(0, 1), (2, 1)}
    assert Operator.from_circuit(result).equiv(Operator(circuit))


@every_level
def test_the_config_names_the_gate_set(level):
    result = run(
        holding(matrix_of("cs 0 1", 2)),
        level,
        ("h", "t", "tdg", "s", "sdg", "cz"),
        {"gate_set": ["h", "t", "tdg", "cz"]},
    )
    assert t_count(result) == 3
    assert_equal(result, matrix_of("cs 0 1", 2))


def warnings_in(caplog):
    return [each.getMessage() for each in caplog.records if (each.name, each.levelname) == ("qiskit_quokka", "WARNING")]


@every_level
@pytest.mark.parametrize("width", [1, 2, 3, 4, 7])
def test_with_no_basis_an_inexact_matrix_stays(level, width, caplog):
    circuit = holding(random_unitary(2**width, seed=0))
    assert run(circuit, level, None) == circuit
    (warning,) = warnings_in(caplog)
    assert ("'epsilon'" if width < 7 else "generate_quokka_pass_manager") in warning


@every_level
@pytest.mark.parametrize(
    "device",
    [
        {},
        {"basis_gates": ["rz", "sx", "cx"]},
        {"coupling_map": CouplingMap.from_line(3)},
        {"backend": GenericBackendV2(3)},
    ],
    ids=["nothing", "hardware basis", "coupling map", "backend"],
)
def test_inexact_matrices_stay_right_with_one_warning_a_run(level, device, caplog):
    circuit = QuantumCircuit(3)
    for qubits in ([0], [0, 2], [2, 1, 0]):
        circuit.unitary(random_unitary(2 ** len(qubits), seed=1), qubits)
    for count in (1, 2):
        result = transpile(circuit, optimization_level=level, unitary_synthesis_method="quokka", **device)
        assert Operator.from_circuit(result).equiv(Operator(circuit))
        assert len(warnings_in(caplog)) == count


@every_level
def test_with_no_basis_a_matrix_in_control_flow_stays(level):
    circuit = QuantumCircuit(2, 1)
    circuit.unitary(random_unitary(2, seed=0), [0])
    with circuit.if_test((0, 1)):
        circuit.unitary(random_unitary(4, seed=0), [0, 1])
    assert run(circuit, level, None) == circuit


@pytest.mark.parametrize("basis", [None, ["u"], ["cx"], ["h", "cx"]])
def test_the_pass_by_itself_keeps_what_qiskits_keeps(basis, caplog):
    circuit = QuantumCircuit(2)
    circuit.unitary(random_unitary(4, seed=0), [0, 1])
    circuit.unitary(random_unitary(4, seed=1), [0, 1])
    result = UnitarySynthesis(basis, method="quokka").run(circuit_to_dag(circuit))
    assert result == UnitarySynthesis(basis).run(circuit_to_dag(circuit))
    assert len(warnings_in(caplog)) == 1


def test_an_exact_matrix_gives_no_warning(caplog):
    run(CH, 2, None)
    assert not warnings_in(caplog)


@pytest.mark.parametrize("level", [2, 3])
def test_matrices_that_qiskit_gathers_stay_exact(level):
    circuit = random_layers(0, 1, 30)
    circuit.s(0)
    circuit.t(0)
    circuit.compose(random_layers(1, 1, 50), inplace=True)
    result = run(circuit, level)
    assert t_count(result) <= t_count(circuit)
    assert_equal(result, circuit)


@every_level
@pytest.mark.parametrize("seed", range(4))
def test_epsilon_is_spent_once(level, seed):
    circuit = holding(random_unitary(2, seed=seed))
    result = run(circuit, level, config={"epsilon": 1e-3})
    assert 1e-9 < infidelity(result, circuit) <= 1e-3
    assert result.depth() < 40


@every_level
def test_a_plain_rz_is_left_to_qiskit(level):
    circuit = QuantumCircuit(1)
    circuit.append(RZGate(0.5), [0])
    assert infidelity(run(circuit, level, config={"epsilon": 0.1}), circuit) < 1e-8


def test_a_matrix_on_seven_qubits_goes_to_the_default():
    assert "unitary" not in run(holding(np.eye(128)), 0, ("u", "cx")).count_ops()


@every_level
def test_a_list_in_two_processes(level):
    basis = ["rz", "sx", "cx"] if level else list(DEFAULT_GATES)  # Qiskit's own Clifford+T passes do not all pickle
    code = f"""
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import CHGate
circuit = QuantumCircuit(2)
circuit.unitary(CHGate().to_matrix(), [0, 1])
options = dict(basis_gates={basis}, unitary_synthesis_method="quokka", optimization_level={level})
alone = transpile(circuit, **options)
print(alone.count_ops()["cx"], transpile([circuit] * 4, num_processes=2, **options) == [alone] * 4)"""
    assert run_python("import os; os.environ['QISKIT_PARALLEL'] = 'TRUE'" + code, timeout=120).split() == ["1", "True"]


def test_an_unknown_key_names_the_nearest():
    with pytest.raises(InvalidInputError, match="did you mean 'max_depth'"):
        run(CH, 1, config={"maxdepth": 3})
