"""The steps that the approximation records are enough for the checker, and show up its faults."""

import math
from dataclasses import replace

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import random_statevector
from simulations import heisenberg, ising, pauli_sum, qft

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.equivalence.steps import methods, walk
from qiskit_quokka.equivalence.steps.exact import by_decision
from qiskit_quokka.ir.trail import Piece, Step, Trail
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.options import EquivalenceOptions
from qiskit_quokka.passes.approximation import fallbacks, history, residuals
from qiskit_quokka.passes.approximation.approximate import Approximate
from qiskit_quokka.passes.exact_blocks.finding import FindExactBlocks

WIDTH = 10
"""Too many for dense matrices."""
LINE = [(qubit, qubit + 1) for qubit in range(WIDTH - 1)]


@pytest.fixture
def excess(monkeypatch):
    """Compiles, and gives the most by which the checker's error for one pass exceeds what that has stated."""
    monkeypatch.setattr(walk, "METHODS", tuple(each for each in methods.METHODS if each is not by_decision))

    def compile_and_measure(circuit, kind=Approximate, **options):
        found, run = [], kind.run

        def measured_run(self, given, settings):
            trail, spent = Trail(), settings.budget.spent
            result = run(self, given, replace(settings, trail=trail))
            trail.add(Step(kind.__name__, given, result))
            checker = walk.Walk(trail, settings.gate_set, EquivalenceOptions(), NO_DEADLINE)
            error = checker.measure(Piece(tuple(range(settings.width)), given, result, settings.clean), "").error
            if result is not given:
                found.append(math.inf if error is None else error - (settings.budget.spent - spent))
            return result

        monkeypatch.setattr(kind, "run", measured_run)
        QuokkaResynthesis(effort=0, **{"epsilon": 1e-3, **options})(circuit)
        return max(found)

    return compile_and_measure


def for_hardware(*angles):
    gates = ["h", "s", "cx"]
    circuit = QuantumCircuit(WIDTH)
    for seed in range(12):
        circuit.compose(random_clifford_circuit(2, 6, gates, seed), [seed % 9, seed % 9 + 1], inplace=True)
        circuit.t(seed % 9)
        circuit.compose(random_clifford_circuit(2, 6, gates, seed + 20), [seed % 9, seed % 9 + 1], inplace=True)
        circuit.tdg(seed % 9 + 1)
    for qubit, angle in enumerate(angles):
        circuit.rx(angle, qubit)
    return transpile(circuit, basis_gates=["rz", "sx", "cz"], optimization_level=3, seed_transpiler=1)


def from_states():
    circuit = QuantumCircuit(WIDTH)
    for first in range(0, WIDTH, 2):
        circuit.prepare_state(random_statevector(4, seed=first), [first, first + 1])
    return circuit


def in_a_loop():
    circuit = QuantumCircuit(WIDTH)
    with circuit.for_loop(range(20)):
        circuit.compose(ising(1, WIDTH, 1), circuit.qubits, inplace=True)
    return circuit


CASES = {
    "network": (pauli_sum(WIDTH, 30), {}),
    "fine": (ising(2, 5, 2), {"epsilon": 1e-10}),
    "angles of every size": (qft(52), {"epsilon": 0.5}),
    "short sequences": (qft(WIDTH), {"epsilon": 0.05}),
    "pair blocks": (heisenberg(1, WIDTH, 2), {"coupling_map": LINE}),
    "fallbacks": (ising(2, 5, 1), {"ancillas": 8, "feed_forward": True}),
    "another gate set": (heisenberg(1, WIDTH, 1), {"gate_set": ["h", "t", "tdg", "cz"]}),
    "exact parts": (for_hardware(0.3, 0.4), {}),
    "zeros": (from_states(), {"clean": range(WIDTH)}),
    "loop": (in_a_loop(), {}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_measures_the_error_that_was_spent(excess, name):
    circuit, options = CASES[name]
    assert abs(excess(circuit, **options)) < 1e-8


def test_exact_blocks_are_shown(excess):
    assert excess(for_hardware(), FindExactBlocks, epsilon=0.0) < 1e-9


@pytest.mark.parametrize("tells_the_trail", [True, False])
def test_a_residual_with_the_wrong_sign_is_not_shown(excess, monkeypatch, tells_the_trail):
    right = residuals.residuals_of

    def wrong(partial, match):
        return [each if each.run is partial.run else each._replace(angle=-each.angle) for each in right(partial, match)]

    for module in [residuals, history] if tells_the_trail else [residuals]:
        monkeypatch.setattr(module, "residuals_of", wrong)
    assert excess(ising(2, 5, 2)) > 0.1


def test_a_wrong_correction_is_not_shown(excess, monkeypatch):
    monkeypatch.setattr(fallbacks, "_RESET", [])
    assert excess(ising(2, 5, 1), ancillas=8, feed_forward=True) > 0.1
