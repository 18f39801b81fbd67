"""The plugin in a Clifford+T basis with no epsilon, beside plain transpile. Most tests use a quick, coarse degree."""

import numpy as np
import pytest
import qiskit
from helpers import DEFAULT_GATES, holding, infidelity, pairs_of, t_count
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import CPhaseGate, CXGate, RXGate, RZGate, TGate, UnitaryGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler.passes import UnitarySynthesis

COARSE = 1 - 1e-6
every_level = pytest.mark.parametrize("level", range(4))


def ours_and_qiskits(circuit, level, degree=COARSE, config=None, **options):
    options.setdefault("basis_gates", list(DEFAULT_GATES))
    options |= {"optimization_level": level, "approximation_degree": degree, "seed_transpiler": 0}
    ours = transpile(circuit, unitary_synthesis_method="quokka", unitary_synthesis_plugin_config=config, **options)
    return ours, transpile(circuit, **options)


def random(width, seed=0):
    return UnitaryGate(random_unitary(2**width, seed=seed))


def circuit_of(width, *placed):
    circuit = QuantumCircuit(width)
    for gate, *qubits in placed:
        circuit.append(gate, qubits)
    return circuit


@pytest.mark.parametrize(
    ("width", "level", "degree"),
    [(1, level, 1.0) for level in range(4)] + [(2, level, COARSE) for level in range(4)] + [(3, 2, COARSE)],
)
def test_a_random_matrix(width, level, degree, caplog):
    circuit = holding(random_unitary(2**width, seed=1))
    ours, qiskits = ours_and_qiskits(circuit, level, degree)
    assert set(ours.count_ops()) <= set(DEFAULT_GATES)
    assert t_count(ours) <= 0.6 * t_count(qiskits)
    assert infidelity(ours, circuit) <= infidelity(qiskits, circuit)
    assert np.allclose(Operator(ours).data, Operator(circuit).data, atol=1e-5)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize(
    ("circuit", "ratio"),
    [
        pytest.param(holding(RZGate(0.3).to_matrix()), 1, id="rz"),
        pytest.param(holding(RZGate(1e-5).to_matrix()), 1, id="near a Clifford"),
        pytest.param(holding(CPhaseGate(0.3).to_matrix()), 1, id="controlled phase"),
        pytest.param(holding(np.diag(np.exp(1j * np.sqrt(np.arange(4))))), 1, id="diagonal"),
        pytest.param(holding(np.kron(random(1).to_matrix(), random(1, 1).to_matrix())), 0.6, id="tensor product"),
        pytest.param(circuit_of(1, *[(random(1, seed), 0) for seed in range(5)]), 0.6, id="in a row"),
        pytest.param(circuit_of(2, (RXGate(0.2), 0), (random(2), 0, 1), (RZGate(0.2), 1)), 0.6, id="beside rotations"),
        pytest.param(circuit_of(2, (random(1), 0), (CXGate(), 0, 1), (random(1).inverse(), 0)), 1, id="undone"),
        pytest.param(circuit_of(2, (random(1), 0), (TGate(), 0), (TGate(), 0), (CXGate(), 0, 1)), 1, id="before T"),
    ],
)
def test_never_more_t_gates_than_qiskit(circuit, ratio, level, caplog):
    ours, qiskits = ours_and_qiskits(circuit, level)
    assert t_count(ours) <= ratio * t_count(qiskits)
    assert infidelity(ours, circuit) <= max(infidelity(qiskits, circuit), 1e-12)
    warnings = [record for record in caplog.records if record.levelname == "WARNING"]
    assert len(warnings) == 1 if 0 < t_count(ours) == t_count(qiskits) else len(warnings) <= 1


@every_level
def test_an_epsilon_of_zero_leaves_the_matrix_to_qiskit(level):
    ours, qiskits = ours_and_qiskits(holding(random_unitary(2, seed=0)), level, config={"epsilon": 0})
    assert ours == qiskits


@every_level
def test_plain_rotations_are_left_to_qiskit(level):
    ours, qiskits = ours_and_qiskits(circuit_of(1, (RXGate(0.2), 0), (RZGate(0.3), 0), (RXGate(0.4), 0)), level)
    assert ours == qiskits


@pytest.mark.parametrize("level", [0, 2])
def test_a_coupling_map(level):
    circuit = holding(random_unitary(4, seed=0))
    ours, qiskits = ours_and_qiskits(circuit, level, coupling_map=[[1, 0]])
    assert pairs_of(ours) == {(1, 0)}
    assert t_count(ours) <= 0.6 * t_count(qiskits)
    assert Operator.from_circuit(ours).equiv(Operator(circuit), atol=1e-5)


def test_the_pass_by_itself():
    circuit = holding(random_unitary(4, seed=0))
    result = UnitarySynthesis(list(DEFAULT_GATES), approximation_degree=COARSE, method="quokka")(circuit)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert infidelity(result, circuit) < 1e-11


def test_a_basis_with_t_and_rz_keeps_its_rotations():
    circuit = holding(random_unitary(2, seed=0))
    result = transpile(circuit, basis_gates=["rz", "sx", "t", "cx"], unitary_synthesis_method="quokka")
    assert result.size() <= 5


@pytest.mark.skipif(qiskit.__version__.startswith("2.5."), reason="it refuses control flow in a Clifford+T basis")
@pytest.mark.parametrize("level", [0, 2])
def test_a_body_of_control_flow(level):
    circuit = QuantumCircuit(1, 1)
    with circuit.if_test((0, 1)):
        circuit.append(random(1), [0])
    results = ours_and_qiskits(circuit, level, basis_gates=[*DEFAULT_GATES, "if_else"])
    ours, qiskits = (each.data[0].operation.blocks[0] for each in results)
    assert t_count(ours) <= 0.6 * t_count(qiskits)
