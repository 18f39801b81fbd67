"""The stated bound counts every loss, by any route."""

import math

import numpy as np
import pytest
import scipy.linalg
from helpers import DEFAULT_GATES
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, library
from qiskit.quantum_info import Operator, Pauli, random_unitary
from qiskit.transpiler import PassManager, generate_preset_pass_manager

from qiskit_quokka import OutOfBudgetError, QuokkaResynthesis
from qiskit_quokka.algebra.linalg import compare, product
from qiskit_quokka.construction.shannon import shannon_operations
from qiskit_quokka.frontend.definitions import holding
from qiskit_quokka.ir.circuit import Gate

NEAR_IDENTITY = library.UnitaryGate(library.RZZGate(5e-5))


def compiled(circuit, **options):
    manager = PassManager([QuokkaResynthesis(effort=0, **options)])
    return manager.run(circuit), manager.property_set["quokka"]


def lost(intended, result):
    return compare(Operator(intended).data, Operator(result).data)[0]


def in_loop(angle, turns):
    """With no number of turns, a `while` loop."""
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)) if turns is None else circuit.for_loop(range(turns)):
        circuit.rz(angle, 0)
    return circuit


@pytest.mark.parametrize(
    "operation",
    [
        AnnotatedOperation(NEAR_IDENTITY, InverseModifier()),
        AnnotatedOperation(library.UnitaryGate(library.RZGate(5e-5)), ControlModifier()),
        library.HamiltonianGate(Pauli("ZZ").to_matrix(), 2.5e-5),
        library.UnitaryGate(np.kron(np.eye(2), NEAR_IDENTITY.to_matrix())),
    ],
    ids=["inverse", "control", "hamiltonian", "three qubits"],
)
def test_a_matrix_near_a_special_one_stays_within_epsilon(operation):
    result, report = compiled(holding(operation), epsilon=1e-12, timeout=0.5)
    assert not report["left_outside"]
    assert lost(operation, result) <= report["infidelity_bound"] <= 1e-12


@pytest.mark.parametrize(
    ("gate", "columns"),
    [
        (library.DiagonalGate([1, np.exp(8e-11j)]), np.diag([1, np.exp(8e-11j)])),
        (library.UCRYGate([8e-11, 8e-11]), np.kron(np.eye(2), library.RYGate(8e-11).to_matrix())),
        (library.StatePreparation([1, 5e-11]), np.array([[1], [5e-11]])),
        (library.Isometry(np.array([1, 5e-11]), 0, 0), np.array([[1], [5e-11]])),
    ],
    ids=["diagonal", "multiplexer", "state", "isometry"],
)
def test_what_a_definition_drops_is_counted(gate, columns):
    result, report = compiled(holding(gate))
    assert (
        compare(columns, Operator(result).data[:, : columns.shape[1]])[0] <= 1.01 * report["infidelity_bound"] < 1e-19
    )


def test_a_definition_that_drops_more_than_epsilon_is_refused():
    with pytest.raises(OutOfBudgetError, match="raise epsilon"):
        compiled(holding(library.DiagonalGate([1, np.exp(8e-11j)])), epsilon=1e-23)


def test_a_recognised_gate_counts_how_far_it_is_off():
    own = QuantumCircuit(4)
    own.compose(library.C3XGate().definition, inplace=True)
    own.rz(2e-10, 0)
    circuit = QuantumCircuit(5)
    circuit.append(own.to_gate(), range(4))
    result, report = compiled(circuit)
    assert not report["left_outside"]
    assert report["infidelity_bound"] == pytest.approx(lost(circuit, result), rel=0.01, abs=0)


@pytest.mark.parametrize("epsilon", [0, 1e-6])
def test_an_exact_circuit_reports_nothing(epsilon):
    circuit = in_loop(math.pi / 4, 10**7)
    circuit.unitary(Operator(library.HGate()), 0)
    circuit.append(library.DiagonalGate([1, 1j]), [0])
    assert compiled(circuit, epsilon=epsilon)[1]["infidelity_bound"] == 0


@pytest.mark.parametrize(("turns", "warnings"), [(1, 0), (10**4, 1)])
def test_typed_angles_are_counted_for_each_turn(turns, warnings, caplog):
    _, report = compiled(in_loop(5e-8, turns))
    assert not report["left_outside"]
    assert report["infidelity_bound"] == pytest.approx((turns * 2.5e-8) ** 2, rel=1e-3, abs=0)
    assert caplog.text.count("read as exact") == warnings


@pytest.mark.parametrize(("turns", "epsilon"), [(10**7, 0), (None, 0), (None, 1e-3), (1, 1e-30)])
def test_past_the_limit_a_typed_angle_is_inexact(turns, epsilon):
    _, report = compiled(in_loop(5e-8, turns), epsilon=epsilon)
    assert (report["left_outside"], report["infidelity_bound"]) == ({"rz": 1}, 0)


@pytest.mark.parametrize(("angle", "turns", "least"), [(0.3, None, 1), (1e-6, 100, 2.5e-9)])
def test_the_translation_stage_counts_turns(angle, turns, least):
    manager = generate_preset_pass_manager(
        0, basis_gates=[*DEFAULT_GATES, "for_loop", "while_loop"], translation_method="quokka"
    )
    manager.run(in_loop(angle, turns))
    assert least <= manager.property_set["quokka"]["infidelity_bound"] <= 5 * least


@pytest.mark.parametrize(
    "matrix", [random_unitary(8, seed=0).data, scipy.linalg.expm(3e-5j * Pauli("XYZX").to_matrix())]
)
def test_the_shannon_decomposition_rounds_nothing(matrix):
    cx = library.CXGate().to_matrix()
    gates = [(cx if isinstance(each, Gate) else each.matrix, each.wires) for each in shannon_operations(matrix)]
    np.testing.assert_allclose(product(gates, len(matrix).bit_length() - 1), matrix, atol=1e-13)
