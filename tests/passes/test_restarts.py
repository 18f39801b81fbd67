import pytest
from circuit_helpers import circuit_of, core_circuit, packed
from qiskit.quantum_info import Operator

from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.passes.restarts import restart
from qiskit_quokka.pipeline.efforts import EFFORTS

RING = frozenset((wire, (wire + 1) % 5) for wire in range(5))


@pytest.mark.parametrize("edges", [None, RING], ids=["all", "ring"])
@pytest.mark.parametrize("strategies", [(), EFFORTS[3].strategies], ids=["shaken", "restructured"])
@pytest.mark.parametrize("seed", range(4))
def test_restarts_keep_the_matrix_and_the_edges(edges, strategies, seed):
    circuit = core_circuit(seed, 5, sorted(edges or ()))
    given = packed(circuit)
    found = restart(given, edges, strategies, 12, seed, NO_DEADLINE)
    assert Operator(circuit_of(found, 5)) == Operator(circuit)
    assert found.measures.depth <= given.measures.depth
    assert found.measures.t_count <= given.measures.t_count
    if edges:
        assert {step.wires for step in found.unpacked().operations if step.key == "cx"} <= edges
    else:
        assert found.measures.depth < given.measures.depth
