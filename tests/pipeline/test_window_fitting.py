import pytest
from circuit_helpers import assert_equal_and_no_worse, imported, settings_for
from helpers import DEFAULT_GATES, random_word
from qiskit import QuantumCircuit, transpile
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
