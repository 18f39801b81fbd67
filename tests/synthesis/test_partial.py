"""States, isometries, ancillas and relative phases, in synthesize and the plugin. Little work forces a fallback."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import C3XGate, CCXGate, CSGate, SGate, TGate
from qiskit.quantum_info import Operator, Statevector, random_clifford, random_statevector, random_unitary

from qiskit_quokka import ImpossibleError, InvalidInputError, OutOfBudgetError, synthesize
from tests.helpers import DEFAULT_GATES, holding, pairs_of, random_layers, random_t_word, t_count

CONTROLLED_T = Operator(TGate().control()).data
W_STATE = np.array([0, 1, 1, 0, 1, 0, 0, 0]) / np.sqrt(3)


def columns_made(result, count):
    assert set(result.circuit.count_ops()) <= set(DEFAULT_GATES)
    return Operator(result.circuit).data[:, :count]


def assert_makes(result, columns):
    """Phase included. Any ancillas end in |0>."""
    columns = columns.reshape(len(columns), -1)
    made = columns_made(result, columns.shape[1])
    assert np.allclose(made[: len(columns)], columns, atol=1e-9)


def assert_makes_up_to_phases(result, matrix):
    overlaps = (matrix.conj() * columns_made(result, len(matrix))[: len(matrix)]).sum(axis=0)
    assert np.allclose(np.abs(overlaps), 1)


@pytest.mark.parametrize("form", [Statevector, np.array, list, lambda entries: np.array(entries)[:, None]])
def test_a_state_in_any_form(form):
    entries = [1j / np.sqrt(2), 0, 0, 1j / np.sqrt(2)]
    result = synthesize(form(entries))
    assert_makes(result, np.array(entries))
    assert (result.depth, result.optimal, result.method) == (2, True, "solver")


def test_an_isometry_needs_less_than_the_unitary_behind_it():
    circuit = QuantumCircuit(2)
    circuit.t(1)
    circuit.cx(1, 0)
    circuit.cx(0, 1)
    columns = Operator(circuit).data[:, :2]
    result = synthesize(columns)
    assert_makes(result, columns)
    assert (result.depth, result.t_count, result.optimal) == (1, 0, True)


def test_a_toffoli_up_to_relative_phase_is_proven():
    result = synthesize(CCXGate(), up_to="relative_phase")
    assert_makes_up_to_phases(result, CCXGate().to_matrix())
    assert (result.depth, result.t_count, result.optimal) == (8, 4, True)


@pytest.mark.parametrize("objective", ["depth", "t_count"])
@pytest.mark.parametrize(
    ("gate", "most"), [(TGate().control(), 9), (C3XGate(), 15), (SGate().control(2, annotated=True), 11)]
)
def test_an_ancilla_lifts_the_refusal_that_names_it(gate, most, objective):
    matrix = Operator(gate).data
    with pytest.raises(ImpossibleError, match="ancillas=1"):
        synthesize(matrix)
    result = synthesize(matrix, ancillas=1, objective=objective, work=1e3)
    assert_makes(result, matrix)
    assert result.circuit.num_qubits == gate.num_qubits + 1
    assert result.t_count <= most
    assert not result.optimal


@pytest.mark.parametrize("seed", range(6))
def test_any_diagonal_of_eighths_between_cliffords_gets_a_circuit_with_an_ancilla(seed):
    width = 2 + seed % 2
    diagonal = np.diag(np.exp(1j * np.pi / 4 * np.random.default_rng(seed).integers(8, size=2**width)))
    matrix = random_clifford(width, seed).to_matrix() @ diagonal @ random_clifford(width, seed + 9).to_matrix()
    assert_makes(synthesize(matrix, ancillas=1, work=1e3), matrix)


@pytest.mark.parametrize("seed", range(3))
def test_a_wrong_determinant_amid_other_gates(seed):
    matrix = Operator(random_layers(seed, 2, 8)).data @ CONTROLLED_T @ Operator(random_layers(seed + 9, 2, 6)).data
    assert_makes(synthesize(matrix, ancillas=1, work=1e3), matrix)
    assert_makes_up_to_phases(synthesize(matrix, up_to="relative_phase", work=1e3), matrix)


@pytest.mark.parametrize(("seed", "width"), [(0, 2), (1, 3), (2, 3), (3, 4)])
def test_any_permutation_gets_a_circuit_up_to_relative_phase(seed, width):
    generator = np.random.default_rng(seed)
    matrix = np.eye(2**width)[generator.permutation(2**width)] * np.exp(1j * generator.random(2**width))
    assert_makes_up_to_phases(synthesize(matrix, up_to="relative_phase", work=10), matrix)


def test_the_coupling_map_names_the_ancilla():
    star = [(0, 2), (2, 0), (1, 2), (2, 1)]
    for matrix in (CONTROLLED_T, CSGate().to_matrix()):
        result = synthesize(matrix, ancillas=1, coupling_map=star, work=1e3)
        assert_makes(result, matrix)
        assert pairs_of(result.circuit) <= set(star)


@pytest.mark.parametrize(("width", "t_gates"), [(1, 20), (2, 10), (4, 12), (6, 6)])
def test_a_deep_exact_state_gets_no_more_t_gates(width, t_gates):
    state = Statevector(random_t_word(width, width, t_gates))
    result = synthesize(state, work=10)
    assert_makes(result, state.data)
    assert result.t_count <= t_gates


def test_a_state_typed_to_eight_digits_is_exact():
    state = Statevector(random_t_word(1, 2, 4)).data
    assert np.allclose(columns_made(synthesize(state.round(8)), 1)[:, 0], state, atol=1e-7)


@pytest.mark.parametrize(
    ("columns", "epsilon"),
    [
        (W_STATE[:, None], 1e-4),
        (random_statevector(2, seed=1).data[:, None], 1e-10),
        (random_statevector(2, seed=2).data[:, None], 1e-18),
        (random_unitary(4, seed=1).data[:, :2], 1e-4),
    ],
)
def test_epsilon_is_met_past_the_search(columns, epsilon):
    result = synthesize(columns, epsilon=epsilon, work=1e3)
    distance = np.linalg.norm(columns_made(result, columns.shape[1]) - columns) ** 2 / columns.shape[1]
    assert 0 < distance <= epsilon * 1.001
    assert not result.optimal


@pytest.mark.parametrize(
    ("target", "options"),
    [(W_STATE, {}), (np.diag([1, np.exp(0.3j)]), {"ancillas": 1}), (np.eye(4)[:, :2] * [1, np.exp(0.3j)], {})],
)
def test_entries_outside_the_ring_are_refused(target, options):
    with pytest.raises(ImpossibleError, match=r"outside Z.*epsilon"):
        synthesize(target, **options)


def test_a_phase_of_any_angle_is_free_up_to_relative_phase():
    result = synthesize(np.diag([1, np.exp(0.3j)]), up_to="relative_phase")
    assert (result.depth, result.optimal) == (0, True)


def test_max_depth_gives_the_bound():
    with pytest.raises(OutOfBudgetError) as caught:
        synthesize(np.array([1, 0, 0, 1]) / np.sqrt(2), max_depth=1)
    assert caught.value.lower_bound == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ancillas": 4}, "ancillas count too"),
        ({"ancillas": -1}, "ancillas must"),
        ({"up_to": "relative"}, "relative_"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InvalidInputError, match=message):
        synthesize(CCXGate(), **options)


def through_the_plugin(circuit, level, **config):
    options = {"unitary_synthesis_method": "quokka", "unitary_synthesis_plugin_config": config}
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=level, **options)


@pytest.mark.parametrize("level", [1, 2])
def test_the_plugin_leaves_relative_phases_to_the_users_matrices_alone(level):
    circuit = QuantumCircuit(2)
    circuit.cs(0, 1)
    circuit.t(0)
    circuit.cz(0, 1)
    assert Operator(through_the_plugin(circuit, level, up_to="relative_phase")).equiv(Operator(circuit))
    assert t_count(through_the_plugin(holding(np.diag([1] * 7 + [-1])), level, up_to="relative_phase")) == 0


def test_the_plugin_has_no_qubit_for_an_ancilla():
    with pytest.raises(InvalidInputError, match="ancillas must be 0"):
        through_the_plugin(holding(CONTROLLED_T), 1, ancillas=1)
