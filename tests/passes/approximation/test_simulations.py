"""Hamiltonian simulation through the whole pass, against a simulation that shares no code with it."""

import pytest
import simulations
from helpers import DEFAULT_GATES
from overlaps import assert_within, simulated_overlap
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis

EPSILON = 1e-3
OBJECTIVES = ("depth", "t_count", "t_depth")
SMALL = {
    "ising": simulations.ising(2, 4, 2),
    "heisenberg": simulations.heisenberg(2, 2, 2),
    "hubbard": simulations.hubbard(1, 3, 1),
    "coupled cluster": simulations.coupled_cluster(5, 2),
    "pauli sum": simulations.pauli_sum(6, 10),
    "qaoa": simulations.qaoa(6, 2),
    "qft": simulations.qft(5),
}


def assert_compiles_within_its_bound(circuit, **options):
    circuit = circuit.copy()
    circuit.global_phase += 0.3
    manager = PassManager([QuokkaResynthesis(epsilon=EPSILON, **options)])
    result, bound = manager.run(circuit), manager.property_set["quokka"]["infidelity_bound"]
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert result.num_qubits <= circuit.num_qubits + options.get("ancillas", 0)
    assert bound <= EPSILON
    assert_within(simulated_overlap(circuit, result, EPSILON), bound)


@pytest.mark.parametrize("ancillas", [0, 6])
@pytest.mark.parametrize("is_lowered", [False, True], ids=["gates", "rz and cx"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", SMALL)
def test_a_small_circuit_is_within_its_bound(name, objective, is_lowered, ancillas):
    circuit = simulations.as_rz_and_cx(SMALL[name]) if is_lowered else SMALL[name]
    assert_compiles_within_its_bound(circuit, objective=objective, ancillas=ancillas, effort=0)


@pytest.mark.parametrize("options", [{}, {"objective": "t_count", "ancillas": 4}], ids=["default", "ancillas"])
def test_a_wide_chain_is_within_its_bound(options):
    assert_compiles_within_its_bound(simulations.ising(1, 32, 1), **options)
