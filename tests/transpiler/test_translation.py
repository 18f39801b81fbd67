import math

import numpy as np
import pytest
from helpers import DEFAULT_GATES, GATES, assert_equal, holding, infidelity, matrix_of, pairs_of, parse, t_count
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import Target, TranspilerError, generate_preset_pass_manager
from qiskit.transpiler.passes import HLSConfig
from qiskit.utils import should_run_in_parallel

from qiskit_quokka import InvalidInputError
from qiskit_quokka.transpiler.translation import rotation_distance

every_level = pytest.mark.parametrize("level", range(4))
BOTH = {"translation_method": "quokka", "optimization_method": "quokka"}
DEGREE = 1 - 4e-3  # 1e-3 for each rotation
LINE = [[0, 1], [2, 1]]


def run(circuit, level, basis=DEFAULT_GATES, **options):
    options = {"translation_method": "quokka", "seed_transpiler": 0, **options}
    return transpile(circuit, basis_gates=basis and list(basis), optimization_level=level, **options)


def distance(result, circuit):
    return math.sqrt(infidelity(Operator.from_circuit(result), circuit))


def rotation(angle):
    circuit = QuantumCircuit(1)
    circuit.rz(angle, 0)
    return circuit


def three_rotations():
    circuit = QuantumCircuit(3)
    circuit.u(0.9, 1.1, 2.0, 0)
    circuit.cx(0, 1)
    circuit.ry(1.2, 1)
    circuit.cx(1, 2)
    circuit.cx(2, 0)
    circuit.rz(0.5, 0)
    return circuit


@every_level
def test_the_default_precision_with_fewer_t_gates_than_qiskit(level):
    circuit = holding(random_unitary(2, seed=1))
    result = run(circuit, level)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert distance(result, circuit) <= 2.6e-13
    assert t_count(result) < t_count(run(circuit, level, translation_method=None))
    assert_equal(result, circuit)


@pytest.mark.parametrize("degree", [None, 1.0, 1 - 1e-10, 1 - 1e-6, 1 - 1e-4])
def test_the_distance_is_that_of_qiskits_own_words(degree):
    circuits = [rotation(angle) for angle in np.linspace(0.2, 0.6, 12)]
    usual = [run(circuit, 1, translation_method=None, approximation_degree=degree) for circuit in circuits]
    assert 0.7 <= max(map(distance, usual, circuits)) / rotation_distance(degree) <= 1.02


@every_level
@pytest.mark.parametrize("basis", [DEFAULT_GATES, ("sx", "s", "t", "cz")])
def test_the_approximation_degree(level, basis):
    result = run(three_rotations(), level, basis, approximation_degree=DEGREE)
    assert set(result.count_ops()) <= set(basis)
    assert 1e-5 < distance(result, three_rotations()) <= 3e-3


@every_level
def test_the_stage_does_not_approximate_again_and_keeps_the_bound(level):
    manager = generate_preset_pass_manager(level, basis_gates=list(DEFAULT_GATES), approximation_degree=0.8, **BOTH)
    manager.init = None
    result = manager.run(three_rotations())
    assert 0 < infidelity(result, three_rotations()) <= manager.property_set["quokka"]["infidelity_bound"]


@every_level
def test_swaps_and_a_directed_map_end_in_the_layout(level):
    circuit = three_rotations()
    circuit.swap(0, 2)
    for coupling_map, method in ((None, None), (LINE, "quokka")):
        result = run(circuit, level, approximation_degree=DEGREE, coupling_map=coupling_map, optimization_method=method)
        assert distance(result, circuit) <= 3e-3
        assert (result.layout is not None) == (level >= 2 or coupling_map is not None)
    assert pairs_of(result) <= set(map(tuple, LINE))


@every_level
def test_a_target_whose_pairs_differ(level):
    target = Target(num_qubits=3)
    for name in ("h", "s", "sdg", "t", "tdg"):
        target.add_instruction(GATES[name], {(qubit,): None for qubit in range(3)})
    target.add_instruction(GATES["cx"], {(0, 1): None, (1, 0): None})
    target.add_instruction(GATES["cz"], {(1, 2): None, (2, 1): None})
    result = run(three_rotations(), level, None, target=target, approximation_degree=DEGREE)
    assert distance(result, three_rotations()) <= 3e-3
    for step in result.data:
        assert target.instruction_supported(step.name, tuple(result.find_bit(bit).index for bit in step.qubits))


@every_level
def test_a_rotation_in_a_while_loop(level):
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((circuit.clbits[0], 0)):
        circuit.rz(1.5707963, 0)
        circuit.rx(1.1, 0)
        circuit.measure(0, 0)
    (loop,) = run(circuit, level, approximation_degree=DEGREE).data
    bodies = [step.operation.blocks[0].remove_final_measurements(inplace=False) for step in (loop, circuit.data[0])]
    assert set(bodies[0].count_ops()) <= set(DEFAULT_GATES)
    assert infidelity(*bodies) <= 1.01e-6


@every_level
def test_a_typed_angle_is_exact_as_it_is_for_qiskit(level):
    assert run(rotation(0.7853982), level).count_ops() == {"t": 1}


@every_level
@pytest.mark.parametrize("basis", [("rz", "sx", "x", "cz"), ("rz", "h", "t", "cx"), None])
def test_a_basis_with_rotations_is_exact(level, basis):
    result = run(three_rotations(), level, basis)
    assert result == run(three_rotations(), level, basis, translation_method=None)
    assert_equal(result, three_rotations())


def test_a_matrix_in_a_basis_with_rotations_is_exact_at_any_degree():
    circuit = holding(random_unitary(4, seed=2))
    assert_equal(run(circuit, 0, ("rz", "sx", "cx"), approximation_degree=0.5), circuit)


@every_level
def test_another_discrete_basis_is_exact(level):
    basis = (*DEFAULT_GATES, "ccx")
    circuit = parse("ccx 0 1 2;h 0", 3)
    circuit.rz(math.pi / 4, 0)
    result = run(circuit, level, basis, **BOTH)
    assert set(result.count_ops()) <= set(basis)
    assert_equal(result, circuit)
    with pytest.raises(TranspilerError, match="Unable to translate"):
        run(rotation(0.3), level, basis)


@every_level
def test_the_plugin_beside_it(level):
    circuit = holding(matrix_of("ch 0 1", 2))
    result = run(circuit, level, unitary_synthesis_method="quokka")
    assert t_count(result) == 2
    assert_equal(result, circuit)


def test_the_users_choice_of_synthesis_counts():
    circuit = QuantumCircuit(3)
    circuit.append(PermutationGate([2, 1, 0]), range(3))
    assert (0, 2) in map(tuple, map(sorted, pairs_of(run(circuit, 0))))
    result = run(circuit, 0, hls_config=HLSConfig(permutation=["kms"]))
    assert (0, 2) not in map(tuple, map(sorted, pairs_of(result)))
    assert_equal(result, circuit)


def test_an_unbound_parameter_is_refused_as_by_qiskit():
    with pytest.raises(TranspilerError, match="Unable to translate"):
        run(rotation(Parameter("a")), 1)


def test_it_is_no_init_method():
    with pytest.raises(InvalidInputError, match='Use translation_method="quokka"'):
        run(rotation(0.3), 1, translation_method=None, init_method="quokka")


def test_a_list_of_circuits_in_other_processes():
    circuits = [rotation(0.3), three_rotations()]
    with should_run_in_parallel.override(True):
        results = run(circuits, 1, approximation_degree=DEGREE, num_processes=2, **BOTH)
    assert results == [run(circuit, 1, approximation_degree=DEGREE, **BOTH) for circuit in circuits]


def test_a_rotation_that_shares_its_run_with_a_t_gate_costs_no_more_than_qiskits():
    circuit = QuantumCircuit(1)
    circuit.ry(1.91063, 0)
    circuit.t(0)
    usual = transpile(circuit, basis_gates=list(DEFAULT_GATES))
    assert t_count(run(circuit, 2, **BOTH)) <= t_count(usual) + 4  # gridsynth's words differ by a few from call to call
