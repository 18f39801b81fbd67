"""Each method of the default comparison against Qiskit's Operator, and the pairs that only they can decide."""

import math

import numpy as np
import pytest
from helpers import infidelity, parse, random_word, solver_value
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_clifford, random_unitary
from qiskit.synthesis import synth_mcx_n_dirty_i15, synth_qft_full

from qiskit_quokka import QuokkaResynthesis, equivalent, fidelity, synthesize
from qiskit_quokka.algebra.linalg import product
from qiskit_quokka.equivalence.cancellation import cancelled
from qiskit_quokka.equivalence.decomposition import rotations_of
from qiskit_quokka.equivalence.fusion import fused
from qiskit_quokka.equivalence.path_sum import PathSum
from qiskit_quokka.equivalence.reduction import reduce
from qiskit_quokka.equivalence.residual_sum import enumerated_bounds, enumerated_eighths, formula_for
from qiskit_quokka.equivalence.simulation import is_scalar_modulo_primes, measured_infidelity, sampled_bounds
from qiskit_quokka.equivalence.witness import is_refuted_by_basis_states
from qiskit_quokka.frontend.given import GivenUnitary
from qiskit_quokka.limits import NO_DEADLINE

EXACT_GATES = ("h", "t", "tdg", "s", "cx", "cx", "ccx", "swap", "x", "cz", "ch")
MIXED_GATES = (*EXACT_GATES, "rz", "ry")
PAULIS = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Z": [[1, 0], [0, -1]], "Y": [[0, -1j], [1j, 0]]}


def rotations_in(circuit):
    return [each.on(qubits) for matrix, qubits in GivenUnitary(circuit).gates for each in rotations_of(matrix)]


def matrix_of(rotations, width):
    matrix = np.eye(2**width)
    for axis, eighths in rotations:
        string = np.eye(1)
        for qubit in range(width):
            string = np.kron(PAULIS[axis.letter(qubit)], string)
        matrix = math.cos(eighths * math.pi / 8) * matrix - 1j * math.sin(eighths * math.pi / 8) * string @ matrix
    return matrix


def squared_trace(matrix):
    return abs(np.trace(matrix) / len(matrix)) ** 2


def random_case(seed):
    return random_word(seed, 3 + seed % 2, 4 + seed % 9, MIXED_GATES if seed % 3 == 0 else EXACT_GATES)


def without(circuit, place):
    broken = circuit.copy()
    del broken.data[place]
    return broken


def test_every_standard_gate_is_its_rotations():
    for gate in get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate) and 0 < gate.num_qubits <= 3:
            bound = gate.base_class(*np.linspace(0.3, 2.9, len(gate.params))) if gate.params else gate
            rotations = rotations_of(bound.to_matrix())
            assert infidelity(matrix_of(rotations, gate.num_qubits), bound.to_matrix()) < 1e-14, gate.name
            assert gate.params or all(each.eighths % 1 == 0 for each in rotations), gate.name


@pytest.mark.parametrize("seed", range(20))
def test_a_clifford_is_its_turns(seed):
    width = 1 + seed % 5
    circuit = random_clifford(width, seed).to_circuit()
    turns = cancelled(rotations_in(circuit), width, 0, NO_DEADLINE).clifford_rotations()
    assert infidelity(matrix_of(turns, width), circuit) < 1e-14


def test_the_rules_keep_the_trace():
    reduced_by_directions = 0
    for seed in range(150):
        circuit = random_case(seed)
        width, matrix = circuit.num_qubits, Operator(circuit).data
        left = cancelled(rotations_in(circuit), width, 0, NO_DEADLINE)
        rotations = left.rotations + left.clifford_rotations()
        assert squared_trace(matrix_of(rotations, width)) == pytest.approx(squared_trace(matrix), abs=1e-12), seed
        given = rotations_in(circuit)
        diagonal = np.diag(matrix_of(given, width)) * np.exp(1j * math.pi / 8 * sum(each.eighths for each in given))
        for inputs in ({}, {1: seed % 2}, {qubit: seed >> qubit & 1 for qubit in range(width)}):
            held = [all(state >> qubit & 1 == value for qubit, value in inputs.items()) for state in range(2**width)]
            path_sum = PathSum.of(given, width, inputs)
            reduce(path_sum, NO_DEADLINE)
            if bounds := enumerated_bounds(path_sum):
                assert 1 - bounds.lower == pytest.approx(abs(diagonal[held].mean()) ** 2, abs=1e-12), seed
                reduced_by_directions += bool(left.rotations) and not path_sum.variables
            if bounds and seed % 3 and not bounds.upper:
                assert np.exp(1j * math.pi / 4 * enumerated_eighths(path_sum)) == pytest.approx(
                    diagonal[held].mean()
                ), seed
    assert reduced_by_directions > 20


@pytest.mark.parametrize("seed", range(0, 36, 3))
def test_the_solver_counts_what_is_left(seed):
    circuit = random_case(seed)
    path_sum = PathSum.of(rotations_in(circuit), circuit.num_qubits, {})
    reduce(path_sum, NO_DEADLINE)
    count = 0 if path_sum.is_zero else solver_value(formula_for(path_sum).to_dimacs(), "--complex", "1")
    assert abs(count) ** 2 == pytest.approx(squared_trace(Operator(circuit).data), abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_blocks_keep_the_unitary(seed):
    circuit = random_word(seed, 4, 30, (*MIXED_GATES, "swap", "swap"))
    blocks = fused([gate for gate in GivenUnitary(circuit).gates if gate[1]], 4)
    assert infidelity(product(blocks, 4), circuit) < 1e-14
    assert measured_infidelity(blocks, 4, frozenset(), NO_DEADLINE) == pytest.approx(
        1 - squared_trace(Operator(circuit).data)
    )


@pytest.mark.parametrize("angle", [1e-7, 1e-3, 1.0])
def test_random_vectors_bound_the_infidelity(angle):
    around = random_word(0, 8, 40, MIXED_GATES)
    circuit = around.copy()
    circuit.mcp(angle, [0, 1], 2)
    circuit.compose(around.inverse(), inplace=True)
    truth = 7 / 16 * math.sin(angle / 2) ** 2
    found = list(sampled_bounds([gate for gate in GivenUnitary(circuit).gates if gate[1]], 8, frozenset(), NO_DEADLINE))
    assert all(bounds.lower <= truth <= bounds.upper for bounds in found)
    assert found[-1].upper < 20 * found[-1].lower


@pytest.mark.parametrize("seed", range(6))
def test_simulation_modulo_primes(seed):
    circuit = random_word(seed, 4, 25, EXACT_GATES)
    other = transpile(circuit, basis_gates=["rz", "sx", "cz"], optimization_level=0).inverse()
    assert is_scalar_modulo_primes(rotations_in(circuit.compose(other)), 4, frozenset(), NO_DEADLINE)
    assert not is_scalar_modulo_primes(rotations_in(without(circuit, seed).compose(other)), 4, frozenset(), NO_DEADLINE)


@pytest.mark.parametrize("seed", range(30))
def test_the_default_agrees_with_the_matrices(seed):
    width = 3 + seed % 5
    a = random_word(seed, width, 30, MIXED_GATES if seed % 2 else EXACT_GATES)
    b = transpile(a, basis_gates=["u", "cz"], optimization_level=seed % 2)
    broken = without(b, seed % len(b.data))
    loss = infidelity(a, broken)
    assert equivalent(a, b)
    assert equivalent(a, broken) == (loss < 1e-12)
    assert fidelity(a, broken) == pytest.approx(1 - loss, abs=1e-11)
    if 1e-9 < loss < 0.9:
        assert equivalent(a, broken, loss * 1.01)
        assert not equivalent(a, broken, loss * 0.99)


@pytest.mark.parametrize("objective", ["depth", "t_count", "t_depth"])
def test_the_output_of_the_pass_on_forty_qubits(objective):
    circuit = random_word(1, 40, 120, ("ccx", "ccx", "cx", "x"))
    optimised = QuokkaResynthesis(objective=objective, effort=1)(circuit)
    assert equivalent(circuit, optimised, timeout=60)
    for place in (3, len(optimised.data) // 2, -5):
        assert not equivalent(circuit, without(optimised, place), timeout=60)


@pytest.mark.parametrize("encoding", ["auto", "cb"])
def test_rounding_does_not_add_up_over_ninety_qubits(encoding):
    circuit = parse(";".join(f"h {qubit};t {qubit};t {qubit}" for _ in range(120) for qubit in range(90)), 90)
    assert equivalent(circuit, QuantumCircuit(90), encoding=encoding)


def test_the_fourier_transform_at_two_levels():
    low, high = (transpile(synth_qft_full(20), basis_gates=["rz", "sx", "cx"], optimization_level=n) for n in (0, 1))
    assert equivalent(low, high, timeout=60)
    assert not equivalent(low, without(high, len(high.data) // 2), timeout=60)


def test_blocks_that_qiskit_has_made_anew():
    circuit = QuantumCircuit(40)
    for seed in range(200):
        circuit.unitary(random_unitary(4, seed), np.random.default_rng(seed).choice(40, 2, replace=False).tolist())
    assert equivalent(circuit, transpile(circuit, basis_gates=["rz", "sx", "cz"], optimization_level=1), timeout=60)


def test_toffoli_gates_that_level_two_has_gathered_into_blocks():
    circuit = random_word(2, 30, 60, ("ccx", "cx"))
    assert equivalent(
        circuit, transpile(circuit, basis_gates=["rz", "sx", "cz"], qubits_initially_zero=False), timeout=60
    )


def test_clifford_t_is_decided_below_any_tolerance():
    near = synthesize(random_unitary(2, seed=0), epsilon=1e-15).circuit
    other = synthesize(Operator(near).data @ np.diag([1, np.exp(3e-7j)]), epsilon=1e-15).circuit
    assert 0 < infidelity(near, other) < 1e-12
    assert not equivalent(near, other)
    assert equivalent(near, other, epsilon=1e-12)


def test_a_difference_on_one_state_among_many():
    flip = synth_mcx_n_dirty_i15(45)
    assert not equivalent(flip, QuantumCircuit(flip.num_qubits), timeout=60)


@pytest.mark.parametrize("controls", [19, 20])
def test_an_x_with_many_controls_and_the_output_of_the_pass(controls):
    """Qiskit's construction for two spare qubits is wrong at 20 controls."""
    circuit = QuantumCircuit(controls + 3)
    circuit.mcx(list(range(controls)), controls)
    assert equivalent(circuit, QuokkaResynthesis(effort=0)(circuit), timeout=300)


def test_basis_states_must_agree_in_their_phases():
    flip = synth_mcx_n_dirty_i15(4)
    sign = flip.compose(parse("z 4", 7)).compose(flip).compose(parse("z 4", 7))  # -1 where all controls are on
    for circuit, is_refuted in ((sign, True), (sign.compose(sign), False)):
        assert is_refuted_by_basis_states(rotations_in(circuit), 7, frozenset(), NO_DEADLINE) == is_refuted


def test_nothing_underflows_on_two_thousand_joined_qubits():
    chain = parse(";".join(f"h {qubit};cx {qubit} {qubit + 1}" for qubit in range(1999)), 2000)
    other = transpile(chain, basis_gates=["rz", "sx", "cz"], optimization_level=0)
    assert equivalent(chain, other)
    other.t(1000)
    assert not equivalent(chain, other)


def test_a_rotation_is_dropped_only_at_a_cost_to_the_budget():
    circuit = QuantumCircuit(1)
    circuit.rz(2e-8, 0)
    dropped, kept = (cancelled(rotations_in(circuit), 1, max_error, NO_DEADLINE) for max_error in (1e-6, 1e-8))
    assert (len(dropped.rotations), dropped.budget.spent) == (0, pytest.approx(1e-8, abs=1e-15))
    assert (len(kept.rotations), kept.budget.spent) == (1, 0)
