import pytest
from helpers import DEFAULT_GATES
from qiskit import QuantumCircuit
from qiskit.circuit import EquivalenceLibrary, Gate, Parameter, library
from qiskit.quantum_info import Operator

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager
from qiskit_quokka.frontend import high_level
from qiskit_quokka.frontend.definitions import holding


def test_a_global_phase_may_be_unbound():
    circuit = QuantumCircuit(1)
    circuit.append(library.GlobalPhaseGate(Parameter("a")), [])
    circuit.t(0)
    result = generate_quokka_pass_manager(basis_gates=list(DEFAULT_GATES)).run(circuit)
    assert Operator(result.assign_parameters([0.3])) == Operator(circuit.assign_parameters([0.3]))


def test_a_gate_may_be_known_only_to_the_equivalence_library(monkeypatch):
    first, second, equivalences = Gate("first", 1, []), Gate("second", 1, []), EquivalenceLibrary()
    for gate, equal in [(first, second), (second, first), (second, library.TGate())]:
        equivalences.add_equivalence(gate, holding(equal))
    monkeypatch.setattr(high_level, "SessionEquivalenceLibrary", equivalences)
    assert QuokkaResynthesis()(holding(first)).count_ops() == {"t": 1}


@pytest.mark.parametrize("coupling_map", [None, [[0, 1], [1, 0]]])
def test_level_0_keeps_the_labels_of_gates_in_the_basis(coupling_map):
    circuit = QuantumCircuit(2)
    circuit.t(0)
    circuit.append(library.TGate(label="noisy"), [0])
    circuit.cx(0, 1, label="link")
    circuit.cz(0, 1)
    manager = generate_quokka_pass_manager(
        optimization_level=0, basis_gates=list(DEFAULT_GATES), coupling_map=coupling_map
    )
    result = manager.run(circuit)
    assert [each.label for each in result.data if each.label] == ["noisy", "link"]
    assert manager.property_set["quokka"]["t_count_after"] == 2
    assert Operator(result) == Operator(circuit)
