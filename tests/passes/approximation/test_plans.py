"""Each step that leaves fewer runs, against Qiskit's Operator, phase included."""

from dataclasses import replace

import numpy as np
import pytest
from circuit_helpers import circuit_of
from helpers import assert_equal, parse, random_word
from qiskit import QuantumCircuit
from qiskit.circuit.library import CPhaseGate, RXXGate, SwapGate, XXPlusYYGate, iSwapGate
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.construction.weyl import as_layers, product_of
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import MatrixGate
from qiskit_quokka.passes.approximation.pair_blocks import rebuild_pairs
from qiskit_quokka.passes.approximation.phase_merging import merge_phases
from qiskit_quokka.passes.approximation.prices import Prices
from qiskit_quokka.passes.approximation.residuals import choose_partial_matches, find_chains, pass_on_residuals
from qiskit_quokka.passes.approximation.runs import RunCircuit

PRICES = Prices(share=1e-5, is_pooled=True, is_clifford_t=True)
MIXED = ("h", "s", "t", "x", "y", "cx", "cx", "cx", "rz", "rx", "ry", "u")
every_seed = pytest.mark.parametrize("seed", range(10))


def lowered(circuit):
    operations = []
    for gate in circuit.data:
        wires = tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
        operations.append(Gate(gate.name, wires) if gate.name in CORE.by_key else MatrixGate(wires, gate.matrix))
    return Circuit(operations)


def rotations_in(circuit):
    return sum(not isinstance(operation, Gate) for operation in circuit.operations)


@every_seed
def test_merging_phases(seed):
    circuit = random_word(seed, 3, 40, MIXED)
    assert_equal(circuit_of(merge_phases(lowered(circuit)), 3), circuit)


def test_phases_merge_past_a_control_and_out_of_a_general_matrix():
    circuit = QuantumCircuit(2)
    circuit.u(np.pi / 2, 0.3, np.pi, 0)
    circuit.cx(0, 1)
    circuit.rz(-0.3, 0)
    assert rotations_in(merge_phases(lowered(circuit))) == 0


@pytest.mark.parametrize(
    ("target", "cx_count"),
    [
        (random_unitary(4, seed=0), 3),
        (random_unitary(2, seed=0).tensor(random_unitary(2, seed=1)), 0),
        (CPhaseGate(0.3), 2),
        (RXXGate(1e-7), 2),
        (XXPlusYYGate(0.3, 0.2), 2),
        (iSwapGate(), 2),
        (SwapGate(), 3),
    ],
)
def test_a_pair_as_seven_runs(target, cx_count):
    layers = as_layers(Operator(target).data)
    np.testing.assert_allclose(product_of(layers.layers) * np.exp(1j * layers.phase), Operator(target).data, atol=1e-13)
    assert len(layers.layers) == cx_count + 1


def test_a_long_product_that_rounding_has_moved_off_the_unitaries_is_rebuilt():
    drifted = random_unitary(4, seed=0).data @ np.diag([1, 1 + 1e-12, 1, 1 - 2e-12])
    assert as_layers(drifted).distance < 1e-11


@every_seed
@pytest.mark.parametrize("width", [2, 3])
def test_rebuilding_pairs(seed, width):
    circuit = random_word(seed, width, 150, ("cx", "u", "u", "u"), [(0, 1), (1, 0), (0, 1), (1, 0), (0, width - 1)])
    runs = RunCircuit.of(lowered(circuit))
    before = sum(map(PRICES.of_run, runs.runs()))
    assert rebuild_pairs(runs, PRICES, outer_weight=1)
    assert_equal(circuit_of(runs.to_circuit(), width), circuit)
    assert sum(map(PRICES.of_run, runs.runs())) <= (7 * PRICES.generic + 1 if width == 2 else before - 1)


@every_seed
def test_residuals_keep_the_operator_and_leave_a_near_sequence(seed):
    prices = replace(PRICES, share=1e-9) if seed % 2 else PRICES  # too fine for a match on one side
    circuit = random_word(seed, 2, 250, ("cx", "cx", "cx", "u", "u", "h", "s", "t"), [(0, 1), (0, 1), (0, 1), (1, 0)])
    runs = RunCircuit.of(lowered(circuit))
    matches = [match for chain in find_chains(runs, {}) for match in choose_partial_matches(chain, prices)[0]]
    assert matches
    for partial in matches:
        match = partial.target().match(1e-5)
        pass_on_residuals(partial, match)
        assert match.unitary.distance_to(Quaternion.of(partial.run.matrix)) <= 1e-5
    assert_equal(circuit_of(runs.to_circuit(), 2), circuit)


@pytest.mark.parametrize(
    ("between", "lengths"), [("cx 0 1;t 0;cx 0 1", [2]), ("cx 0 1;h 0;cx 1 0", [2]), ("cx 0 1;cx 1 0", [1, 1])]
)
def test_a_link_needs_the_axes_in_line(between, lengths):
    circuit = QuantumCircuit(2)
    circuit.ry(0.3, 0)
    circuit.compose(parse(between, 2), inplace=True)
    circuit.ry(0.4, 0)
    assert [len(chain.runs) for chain in find_chains(RunCircuit.of(lowered(circuit)), {})] == lengths
