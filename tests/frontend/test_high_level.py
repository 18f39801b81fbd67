import numpy as np
import pytest
from helpers import DEFAULT_GATES, assert_equal, infidelity
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, library
from qiskit.circuit.library import HamiltonianGate, RVGate
from qiskit.quantum_info import random_clifford, random_statevector
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis

OPERATIONS = [
    *(library.MCXGate(controls, ctrl_state=state) for controls in (3, 4, 6) for state in (None, 2)),
    *(
        gate.control(3, annotated=a)
        for gate in (library.YGate(), library.ZGate(), library.HGate())
        for a in (False, True)
    ),
    library.SwapGate().control(2, ctrl_state=1, annotated=False),
    library.HGate().control(2, annotated=False),
    library.C3XGate(),
    library.RC3XGate(),
    library.MCPhaseGate(np.pi, 4),
    library.MCMTGate(library.XGate(), 3, 2),
    library.MCMTGate(library.ZGate(), 3, 2),
    library.MCMTGate(library.ZGate(), 2, 3, ctrl_state=1),
    library.HalfAdderGate(3),
    library.FullAdderGate(2),
    library.ModularAdderGate(3),
    library.IntegerComparatorGate(4, 5),
    library.PermutationGate([2, 0, 1, 3]),
    library.LinearFunction([[1, 1], [0, 1]]),
    random_clifford(4, seed=0),
]


def lowered(operation, spares, **options):
    circuit = QuantumCircuit(operation.num_qubits + spares)
    circuit.append(operation, range(operation.num_qubits))
    return circuit, PassManager([QuokkaResynthesis(effort=0, **options)]).run(circuit)


@pytest.mark.parametrize("spares", [1, 4])
@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_spare_qubits_in_any_state_are_restored(operation, spares):
    circuit, result = lowered(operation, spares)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    state = random_statevector(2**circuit.num_qubits, seed=0)
    np.testing.assert_allclose(state.evolve(result).data, state.evolve(circuit).data, atol=1e-9)


def test_without_a_spare_qubit_three_controls_stay_unless_epsilon_allows():
    circuit, result = lowered(library.MCXGate(3), 0)
    assert result == circuit
    assert_equal(*lowered(library.ZGate().control(3, annotated=False), 0))
    _, result = lowered(library.MCXGate(3), 0, epsilon=0.05)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert infidelity(circuit, result) <= 0.05


@pytest.mark.parametrize("epsilon", [0, 1e-3])
@pytest.mark.parametrize(
    "gate", [RVGate(Parameter("p"), 0.1, 0.2), HamiltonianGate(np.diag([1.0, 2.0]), Parameter("p"))], ids=["rv", "ham"]
)
def test_a_gate_that_has_no_definition_until_it_is_bound_stays(gate, epsilon):
    circuit = QuantumCircuit(1)
    circuit.append(gate, [0])
    assert QuokkaResynthesis(epsilon=epsilon)(circuit).count_ops() == {gate.name: 1}
