import pytest
from circuit_helpers import circuit_of, core_circuit, packed
from helpers import random_word
from qiskit.quantum_info import Operator

from qiskit_quokka.limits import NO_DEADLINE, Deadline
from qiskit_quokka.passes.windows import fit_windows

RING = frozenset((wire, (wire + 1) % 5) for wire in range(5))


@pytest.mark.parametrize("edges", [None, RING], ids=["all", "ring"])
@pytest.mark.parametrize("seed", range(3))
def test_windows_keep_the_matrix_and_the_edges(edges, seed):
    circuit = core_circuit(seed, 5, sorted(edges or ()))
    given = packed(circuit)
    found = fit_windows(given, edges, 5000, seed, NO_DEADLINE).word
    assert Operator(circuit_of(found, 5)) == Operator(circuit)
    assert found.measures.depth <= given.measures.depth
    assert found.measures.t_count <= given.measures.t_count
    if edges:
        assert {step.wires for step in found.unpacked().operations if step.key == "cx"} <= edges


def test_windows_gain_depth_and_repeat_their_result():
    circuit = random_word(0, 5, 80, ("cx", "cx", "cx", "t", "h"))
    first, second = (fit_windows(packed(circuit), None, 10_000, 0, NO_DEADLINE).word for _ in range(2))
    assert first.measures.depth < circuit.depth()
    assert Operator(circuit_of(first, 5)) == Operator(circuit)
    assert first.unpacked() == second.unpacked()


def test_the_deadline_ends_any_budget():
    given = packed(core_circuit(0, 5))
    assert fit_windows(given, None, 10**12, 0, Deadline.after(0.1)).word.measures.depth <= given.measures.depth
