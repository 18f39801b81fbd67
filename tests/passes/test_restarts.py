import pytest
from circuit_helpers import assert_equal_and_no_worse, core_circuit, run_pass, settings_for

from qiskit_quokka.passes.restarts import Restart
from qiskit_quokka.pipeline.efforts import EFFORTS

RING = frozenset((wire, (wire + 1) % 5) for wire in range(5))


@pytest.mark.parametrize("edges", [None, RING], ids=["all", "ring"])
@pytest.mark.parametrize("strategies", [(), EFFORTS[3].strategies], ids=["shaken", "restructured"])
@pytest.mark.parametrize("seed", range(4))
def test_restarts_keep_the_matrix_and_the_edges(edges, strategies, seed):
    circuit = core_circuit(seed, 5, sorted(edges or ()))
    found = run_pass(Restart(strategies, tries=12, gates=10**6, seed=seed), circuit, settings_for(edges))
    assert_equal_and_no_worse(found, circuit, edges)
    assert edges or found.depth() < circuit.depth()
