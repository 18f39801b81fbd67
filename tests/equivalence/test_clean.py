import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import HalfAdderGate, IntegerComparatorGate, MCXGate, MultiplierGate, WeightedSumGate
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Operator
from qiskit.synthesis import adder_ripple_c04, synth_integer_comparator_2s, synth_mcx_1_clean_kg24
from qiskit.transpiler import CouplingMap

from qiskit_quokka import InvalidInputError, equivalent, fidelity
from qiskit_quokka.cli.main import main
from qiskit_quokka.equivalence.miter import Miter
from qiskit_quokka.equivalence.symbolic_simulation import symbolic_bounds
from qiskit_quokka.frontend.flattening import flatten
from qiskit_quokka.limits import Deadline


def built(width, text):
    circuit = QuantumCircuit(width, 1 if "measure" in text else 0)
    for name, *wires in (line.split() for line in text.split(";") if line):
        getattr(circuit, name)(*map(int, wires))
    return circuit


def lowered(circuit):
    basis = ["h", "s", "sdg", "t", "tdg", "cx", "x", "z"]
    return transpile(circuit, basis_gates=basis, optimization_level=1, qubits_initially_zero=False)


CCZ_BY_AND = "rccx 0 1 3; cz 3 2; rccx 0 1 3"


@pytest.mark.parametrize("seed", range(24))
def test_against_the_allowed_columns(seed):
    circuit = random_clifford_circuit(4, 5, seed=seed).compose(built(4, "t 0; ccx 0 1 2; rccx 2 3 1; ch 1 0; t 3"))
    if seed % 2:
        circuit = circuit.compose(built(4, "cs 3 1" if seed % 4 == 1 else "t 3")).compose(circuit.inverse())
    if seed % 3 == 0:
        circuit = built(4, "ccx 3 0 1").compose(circuit if seed % 2 else built(4, "cs 3 2"))
    clean = [3, 1][: 1 + seed // 12]
    allowed = [state for state in range(16) if not any(state >> qubit & 1 for qubit in clean)]
    expected = abs(Operator(circuit).data.diagonal()[allowed].mean()) ** 2
    for encoding in ("auto", "cb", "pb"):
        assert fidelity(circuit, QuantumCircuit(4), encoding, clean=clean) == pytest.approx(expected, abs=1e-9)
    assert equivalent(circuit, QuantumCircuit(4), clean=clean) == (expected > 1 - 1e-9)
    miter = Miter([gate for gate in flatten(circuit) if gate[1]], 4, frozenset(clean))
    assert symbolic_bounds(miter, False, 10**6, Deadline.after(None)) == pytest.approx((1 - expected,) * 2, abs=1e-9)
    assert (symbolic_bounds(miter, True, 10**6, Deadline.after(None)).upper == 0) == (expected > 1 - 1e-9)


@pytest.mark.parametrize(
    ("text", "is_equal"),
    [(CCZ_BY_AND, True), ("ccx 0 1 3; cz 3 2", False), ("rccx 0 1 3; cz 3 2; ccx 0 1 3", False)],
    ids=["restored", "dirty", "relative phase"],
)
def test_an_ancilla_with_and_without_a_layout(text, is_equal):
    a, b = built(3, "ccz 0 1 2"), built(4, text)
    routed = transpile(b, coupling_map=CouplingMap.from_line(6), basis_gates=["u", "cx"], seed_transpiler=0)
    assert equivalent(a, b) == equivalent(a, routed) == is_equal


def test_a_common_start_does_not_cancel_on_a_clean_qubit():
    assert not equivalent(built(1, "h 0; z 0"), built(1, "h 0"), clean=[0])


def test_epsilon_is_over_the_allowed_inputs():
    a, b = QuantumCircuit(1), QuantumCircuit(2)
    b.rx(0.02, 1)
    b.cx(1, 0)
    assert equivalent(a, b, 1.01e-4)
    assert not equivalent(a, b, 0.99e-4)


def test_resets_and_states():
    a = QuantumCircuit(2)
    a.initialize(np.array([1, 0, 0, 1]) / 2**0.5)
    assert equivalent(a, built(2, "h 1; cx 1 0"), clean=[0, 1])
    assert equivalent(a, built(2, "reset 0; reset 1; h 1; cx 1 0"))
    assert not equivalent(a, built(2, "h 1; cx 1 0"), clean=[0])
    assert equivalent(built(4, "h 3; reset 3; ccz 0 1 2"), built(4, "h 3; reset 3;" + CCZ_BY_AND))
    assert equivalent(built(3, "ccz 0 1 2"), built(4, CCZ_BY_AND + "; reset 3"))
    assert not equivalent(built(3, "ccz 0 1 2"), built(4, "ccx 0 1 3; cz 3 2; reset 3"))


@pytest.mark.parametrize("kind", ["if_test", "while_loop"])
@pytest.mark.parametrize(
    ("around", "body", "is_equal"),
    [("", CCZ_BY_AND, True), ("", "ccx 0 1 3; cz 3 2", False), ("x 3", CCZ_BY_AND, False)],
)
def test_a_body_widened_by_an_ancilla(kind, around, body, is_equal):
    def holding(width, outer, inner):
        circuit = built(width, "h 0; measure 0 0;" + outer)
        getattr(circuit, kind)((0, 1), built(width, inner), range(width), [])
        return circuit.compose(built(width, outer))

    assert equivalent(holding(3, "", "ccz 0 1 2"), holding(4, around, body)) == is_equal


@pytest.mark.parametrize("gate", [MultiplierGate(2), MultiplierGate(2, 3), IntegerComparatorGate(3, 5, geq=False)])
def test_arithmetic_means_its_matrix(gate):
    assert equivalent(gate, Operator(gate))


@pytest.mark.parametrize("value", [-1, 0, 3, 4, 9])
def test_a_comparator_at_its_ends(value):
    images = [state ^ 4 * (state % 4 >= value) for state in range(8)]
    assert equivalent(IntegerComparatorGate(2, value), np.eye(8)[:, images])


def test_a_weighted_sum_adds_into_its_register():
    images = [(state + 4 * (3 * (state & 1) + (state & 2))) % 32 for state in range(32)]
    assert equivalent(WeightedSumGate(2, [3, 2]), np.eye(32)[:, images])


@pytest.mark.parametrize(
    ("gate", "construction"),
    [
        (MCXGate(40), synth_mcx_1_clean_kg24(40)),
        (IntegerComparatorGate(32, 0x9E3779B9), synth_integer_comparator_2s(32, 0x9E3779B9)),
        (HalfAdderGate(12), adder_ripple_c04(12, "half")),
    ],
)
def test_wide_constructions(gate, construction):
    b = lowered(construction)
    assert equivalent(gate, b, timeout=30)
    b.cs(0, 1)
    assert not equivalent(gate, b, timeout=30)


@pytest.mark.parametrize("clean", [[2], [-1], [0, 0], [0.5], "0", 1, [True]])
def test_a_bad_clean(clean):
    with pytest.raises(InvalidInputError, match="clean"):
        equivalent(QuantumCircuit(2), QuantumCircuit(2), clean=clean)


def test_the_flag(tmp_path):
    files = [str(tmp_path / name) for name in ("a.qasm", "b.qasm")]
    for file, text in zip(files, ("cx 1 0", ""), strict=True):
        qasm2.dump(built(2, text), file)
    assert main(["equivalent", *files, "--clean", "1"]) == 0
    assert main(["equivalent", *files]) == 1
