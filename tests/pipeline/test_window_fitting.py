import pytest
from circuit_helpers import assert_equal_and_no_worse, imported, settings_for
from helpers import DEFAULT_GATES, random_word, steps_of
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.pipeline.efforts import EFFORTS
from qiskit_quokka.pipeline.window_fitting import FitWindows


def compiled(circuit, coupling_map):
    found = PassManager([QuokkaResynthesis(coupling_map=coupling_map)]).run(circuit)
    assert_equal_and_no_worse(found, circuit, list(coupling_map))
    return found


def routed_toffolis(coupling_map):
    toffolis = random_word(0, coupling_map.size(), 5, ("ccx",))
    options = {"basis_gates": list(DEFAULT_GATES), "optimization_level": 1, "seed_transpiler": 0}
    return QuantumCircuit(coupling_map.size()).compose(transpile(toffolis, coupling_map=coupling_map, **options))


def test_routed_toffolis_gain_a_tenth_at_the_default_effort(monkeypatch):
    line = CouplingMap.from_line(6)
    depth = compiled(routed_toffolis(line), line).depth()
    monkeypatch.setattr(FitWindows, "run", lambda self, circuit, settings: circuit)
    assert depth <= 0.9 * compiled(routed_toffolis(line), line).depth()


@pytest.mark.parametrize(("width", "depth"), [(6, 14), (7, 18)])
def test_a_long_cx_circuit_on_a_line(width, depth):
    line = CouplingMap.from_line(width)
    assert compiled(random_word(0, width, 60 * width, ("cx",), sorted(line)), line).depth() <= depth


def test_t_depth_is_not_traded_for_depth():
    line = CouplingMap.from_line(5)
    circuit, settings = imported(routed_toffolis(line)), settings_for(list(line))
    found = FitWindows(EFFORTS[2].windows, "t_depth").run(circuit, settings)
    assert settings.cost(found).t_depth <= settings.cost(circuit).t_depth


def test_nothing_crosses_a_measurement_on_a_one_way_map():
    def with_stand_in(circuit):
        """The rotation commutes with no gate of the set, so it must stay in its place too."""
        result = QuantumCircuit(circuit.num_qubits, global_phase=circuit.global_phase)
        for each in circuit.data:
            qubits = [circuit.find_bit(qubit).index for qubit in each.qubits]
            result.ry(1, qubits) if each.name == "measure" else result.append(each.operation, qubits)
        return Operator(result)

    ring = CouplingMap.from_ring(5, bidirectional=False)
    circuit = QuantumCircuit(5, 1)
    for seed in range(3):
        circuit.compose(random_word(seed, 5, 40, ("cx", "cx", "cx", "h", "t"), sorted(ring)), inplace=True)
        circuit.measure(seed, 0)
    found = PassManager([QuokkaResynthesis(coupling_map=ring)]).run(circuit)
    assert with_stand_in(found) == with_stand_in(circuit)
    assert {qubits for name, qubits in steps_of(found) if name == "cx"} <= set(ring)
    assert found.depth() < circuit.depth()
