import pytest
from circuit_helpers import circuit_of, core_circuit, imported
from helpers import random_word
from qiskit.quantum_info import Operator

from qiskit_quokka.ir.circuit import Circuit, depth_of
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.passes.windows import Shape, WindowSweep

LINE = frozenset(pair for wire in range(6) for pair in ((wire, wire + 1), (wire + 1, wire)))


def swept(circuit, keys, edges, shapes, most=1000):
    """Each window is put back as it is, so only the cuts can change the circuit."""
    windows = []

    def refit(window):
        windows.append(window)
        return Circuit(window.gates)

    return WindowSweep(keys, edges, refit, lambda: len(windows) >= most).run(imported(circuit), shapes), windows


@pytest.mark.parametrize("edges", [None, LINE], ids=["all", "line"])
@pytest.mark.parametrize("keys", [CORE.by_key, ("h", "cx")], ids=["core", "real"])
@pytest.mark.parametrize("seed", range(4))
def test_no_path_leaves_a_window_and_comes_back(edges, keys, seed):
    circuit = core_circuit(seed, 7, sorted(edges or ()))
    circuit.barrier(2, 3)
    circuit.compose(core_circuit(seed + 2, 7, sorted(edges or ())), inplace=True)
    found, windows = swept(circuit, keys, edges, [Shape(4, 8), Shape(5, 12)])
    assert Operator(circuit_of(found, 7)) == Operator(circuit)
    assert depth_of(found.operations) == circuit.depth()
    assert {gate.key for window in windows for gate in window.gates} <= set(keys)
    assert max(window.width for window in windows) <= 5
    assert max(window.depth_with(window.gates) for window in windows) == circuit.depth()


def test_a_sweep_that_is_over_keeps_the_rest():
    circuit = random_word(0, 7, 200, edges=sorted(LINE))
    found, windows = swept(circuit, CORE.by_key, LINE, [Shape(4, 8)] * 2, most=2)
    assert len(windows) == 2
    assert circuit_of(found, 7) == circuit
