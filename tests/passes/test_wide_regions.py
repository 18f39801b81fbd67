import pytest
from circuit_helpers import assert_equal_and_no_worse, core_circuit, imported, run_pass, settings_for
from helpers import random_word
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.limits import Deadline
from qiskit_quokka.passes.wide_regions import RebuildRegions

CLIFFORD = ("h", "s", "sdg", "cx")
FAMILIES = {"clifford": CLIFFORD, "cx": ("cx",), "phases": (*["cx"] * 12, "t", "tdg", "s")}
ONE_WAY = frozenset((wire, wire + 1) for wire in range(4))
LINE = ONE_WAY | {(b, a) for a, b in ONE_WAY}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("edges", [None, LINE, ONE_WAY], ids=["all", "line", "one way"])
@pytest.mark.parametrize("work", [1e4, 1e6])
@pytest.mark.parametrize("seed", range(2))
def test_a_region_between_other_gates_keeps_its_matrix_and_edges(family, edges, work, seed):
    circuit = core_circuit(seed, 5, sorted(edges or ()))
    circuit.compose(random_word(seed, 5, 300, FAMILIES[family], sorted(edges or ())), inplace=True)
    circuit.compose(core_circuit(seed + 1, 5, sorted(edges or ())), inplace=True)
    found = run_pass(RebuildRegions(work), circuit, settings_for(edges))
    assert_equal_and_no_worse(found, circuit, edges)
    assert edges or work < 1e5 or found.depth() < circuit.depth()


@pytest.mark.parametrize("width", [30, 64, 70])
def test_wide_regions_keep_their_clifford(width):
    circuit = random_word(width, width, 6000, ("cx", "cx", *CLIFFORD))
    found = run_pass(RebuildRegions(1e5), circuit)
    assert Clifford(found) == Clifford(circuit)


def test_nothing_is_replaced_past_the_deadline():
    given = imported(random_word(0, 6, 300, CLIFFORD))
    assert RebuildRegions(1e9).run(given, settings_for(deadline=Deadline.after(0))) is given


def test_an_empty_circuit_stays_empty():
    assert run_pass(RebuildRegions(1e5), QuantumCircuit(3)).size() == 0


@pytest.mark.parametrize(("gates", "width", "depth"), [(CLIFFORD, 5, 15), (("cx",), 6, 12)])
def test_the_pass_rebuilds_long_circuits(gates, width, depth):
    circuit = random_word(1, width, 360, gates)
    found = PassManager([QuokkaResynthesis()]).run(circuit)
    assert Operator(found) == Operator(circuit)
    assert found.depth() <= depth
