import pytest
from circuit_helpers import assert_equal_and_no_worse, core_circuit, run_pass, settings_for
from helpers import random_word
from qiskit.quantum_info import Operator

from qiskit_quokka.limits import Deadline
from qiskit_quokka.passes.windows import FitWindows

RING = frozenset((wire, (wire + 1) % 5) for wire in range(5))


@pytest.mark.parametrize("edges", [None, RING], ids=["all", "ring"])
@pytest.mark.parametrize("seed", range(3))
def test_windows_keep_the_matrix_and_the_edges(edges, seed):
    circuit = core_circuit(seed, 5, sorted(edges or ()))
    assert_equal_and_no_worse(run_pass(FitWindows(5000, seed), circuit, settings_for(edges)), circuit, edges)


def test_windows_gain_depth_and_repeat_their_result():
    circuit = random_word(0, 5, 80, ("cx", "cx", "cx", "t", "h"))
    first, second = (run_pass(FitWindows(10_000), circuit) for _ in range(2))
    assert first.depth() < circuit.depth()
    assert Operator(first) == Operator(circuit)
    assert first == second


def test_the_deadline_ends_any_budget():
    circuit = core_circuit(0, 5)
    found = run_pass(FitWindows(10**12), circuit, settings_for(deadline=Deadline.after(0.1)))
    assert_equal_and_no_worse(found, circuit, None)
