import pytest
from circuit_helpers import assert_equal_and_no_worse, core_circuit, run_pass, settings_for
from helpers import random_word
from qiskit.quantum_info import Clifford
from qiskit.transpiler import CouplingMap

from qiskit_quokka.ir.circuit import Gate
from qiskit_quokka.kernels.regions import reroute
from qiskit_quokka.limits import NO_DEADLINE, Deadline
from qiskit_quokka.passes.rerouting import Reroute
from qiskit_quokka.passes.windows import Shape

MAPS = {
    "all": None,
    "line": sorted(CouplingMap.from_line(6)),
    "grid": sorted(CouplingMap.from_grid(2, 3)),
    "one-way ring": sorted(CouplingMap.from_ring(6, bidirectional=False)),
    "two parts": [(0, 1), (1, 0), (1, 2), (3, 4), (5, 4)],
}
REROUTE = Reroute((Shape(6, 20), Shape(4, 12)), breadth=20, gates=10_000)


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("seed", range(4))
def test_it_keeps_the_matrix_the_edges_and_the_other_gates(name, seed):
    circuit = core_circuit(seed, 6, MAPS[name])
    found = run_pass(REROUTE, circuit, settings_for(MAPS[name]))
    assert_equal_and_no_worse(found, circuit, MAPS[name])
    assert {**found.count_ops(), "cx": 0} == {**circuit.count_ops(), "cx": 0}


def test_it_gains_depth_and_repeats_its_result():
    circuit = random_word(0, 6, 150, ("cx", "cx", "cx", "t", "h"), MAPS["line"])
    first, second = (run_pass(REROUTE, circuit, settings_for(MAPS["line"])) for _ in range(2))
    assert_equal_and_no_worse(first, circuit, MAPS["line"])
    assert first.depth() < 0.8 * circuit.depth()
    assert first == second


def test_a_circuit_wider_than_a_window():
    edges = sorted(CouplingMap.from_line(20))
    circuit = random_word(0, 20, 400, ("cx", "cx", "cx", "s", "h"), edges)
    found = run_pass(Reroute((Shape(12, 20), Shape(8, 16)), 20, 10_000), circuit, settings_for(edges))
    assert Clifford(found) == Clifford(circuit)
    assert found.depth() < circuit.depth()


def test_the_wire_with_the_longer_tail_is_served_first():
    gates = [Gate("t", (0,)), Gate("cx", (0, 1))]
    found = reroute(gates, arrivals=[0, 0], tails=[0, 5], edges=None, breadth=20, deadline=NO_DEADLINE)
    assert found == gates[::-1]


def test_the_kernel_refuses_too_many_wires():
    with pytest.raises(TypeError, match="1 to 12 wires"):
        reroute([], arrivals=[0] * 13, tails=[0] * 13, edges=None, breadth=1, deadline=NO_DEADLINE)


def test_a_circuit_past_the_budget_gets_one_sweep():
    circuit = random_word(0, 6, 150, ("cx", "t"))
    found = run_pass(Reroute(REROUTE.shapes, breadth=20, gates=100), circuit)
    assert found == run_pass(Reroute(REROUTE.shapes[:1], breadth=20, gates=10_000), circuit)
    assert found != run_pass(REROUTE, circuit)


def test_the_deadline_ends_any_budget():
    circuit = core_circuit(0, 6)
    endless = Reroute((Shape(6, 20),) * 100_000, breadth=2000, gates=10**12)
    assert_equal_and_no_worse(run_pass(endless, circuit, settings_for(deadline=Deadline.after(0.1))), circuit, None)
