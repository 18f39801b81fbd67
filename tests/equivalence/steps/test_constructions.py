"""Compilations that use spare qubits and measurements pass by their steps alone, at any width."""

import random

import pytest
from helpers import DEFAULT_GATES
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.transpiler import PassManager
from simulations import qft
from spare_helpers import beside

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.equivalence.comparison import Finding
from qiskit_quokka.equivalence.steps import verdict

MEASURED = {"ancillas": 64, "feed_forward": True}


@pytest.fixture(autouse=True)
def _steps_alone(monkeypatch):
    monkeypatch.setattr(verdict, "compare_wholes", lambda *_: Finding.NOT_SHOWN)


def verification(circuit, **options):
    manager = PassManager([QuokkaResynthesis(verify=True, effort=0, **options)])
    manager.run(circuit)
    return manager.property_set["quokka"]["verification"]


@pytest.mark.parametrize(
    "options", [{}, {"ancillas": 1}, MEASURED, {"ancillas": 2, "gate_set": [*DEFAULT_GATES, "x", "ccx"]}]
)
@pytest.mark.parametrize(
    "gate",
    [
        library.MCXGate(60),
        library.RYGate(0.3).control(24, annotated=True),
        library.SwapGate().control(24, ctrl_state=5, annotated=True),
        library.FullAdderGate(16).inverse(annotated=True),
        library.IntegerComparatorGate(24, 1234567),
    ],
    ids=["x", "ry", "swap", "adder", "comparator"],
)
def test_constructions(gate, options):
    assert verification(beside(gate, clean=0, borrowed=1)[0], epsilon=1e-4, **options) == "passed"


@pytest.mark.parametrize("options", [{"ancillas": 5}, MEASURED])
def test_a_lookup(options):
    rng, circuit = random.Random(1), QuantumCircuit(25)
    for row in range(32):
        for target in rng.sample(range(5, 25), 3):
            circuit.mcx(list(range(5)), target, ctrl_state=row)
    assert verification(circuit, **options) == "passed"


@pytest.mark.parametrize("options", [{}, MEASURED])
def test_known_values(options):
    circuit = QuantumCircuit(30)
    circuit.h(range(10))
    circuit.x(10)
    for place in range(10):
        circuit.ccx(place, 10 + place, 11 + place)
    circuit.cswap(0, 1, 26)
    for _ in range(2):
        circuit.mcx([1, 2, 3, 10, 4], 27)
        circuit.t(27)
    circuit.cx(28, 3)
    assert verification(circuit, clean=range(30), **options) == "passed"


def test_a_phase_gradient(caplog):
    caplog.set_level("DEBUG", "qiskit_quokka.verify")
    assert verification(qft(16), epsilon=1e-3, objective="t_count", ancillas=32) == "passed"
    assert "additions into a phase gradient" in caplog.text


@pytest.mark.parametrize("ancillas", [2, 64])
def test_toffoli_gates_that_share_their_ands(ancillas):
    rng, circuit = random.Random(1), QuantumCircuit(24)
    for _ in range(40):
        a, b, c, d = rng.sample(range(24), 4)
        circuit.ccx(a, b, c)
        circuit.ccx(*rng.choice([(a, b, d), (a, d, c), (c, d, a)]))
        circuit.h(rng.randrange(24))
    assert verification(circuit, objective="t_count", ancillas=ancillas, feed_forward=True) == "passed"


@pytest.mark.parametrize("clean", [[], [0], [0, 1, 2]])
def test_a_state(clean):
    circuit = QuantumCircuit(4)
    circuit.prepare_state(range(8), range(3), normalize=True)
    assert verification(circuit, epsilon=1e-3, clean=clean) == "passed"


def test_a_multiplier():
    assert verification(beside(library.MultiplierGate(6), clean=0, borrowed=0)[0], **MEASURED) == "passed"


def test_a_phase_on_borrowed_qubits():
    assert verification(beside(library.MCPhaseGate(0.3, 22), clean=0, borrowed=1)[0], epsilon=1e-2) == "passed"


def test_a_wide_circuit_under_two_controls():
    step = QuantumCircuit(22)
    step.rzz(0.11, range(21), range(1, 22))
    step.rx(0.07, range(22))
    gate = step.to_gate().control(2, ctrl_state=1, annotated=True)
    assert verification(beside(gate, clean=0, borrowed=0)[0], epsilon=1e-2) == "passed"
