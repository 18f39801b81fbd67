import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import Fence
from qiskit_quokka.kernels.packed import PackedCircuit
from qiskit_quokka.passes.sequences import OutsideSequences, t_gates_outside_sequences
from qiskit_quokka.passes.settings import Settings
from qiskit_quokka.passes.todd import ReduceRotations
from qiskit_quokka.search.depth import Searcher


def sequence(wire, t_count):
    return [Gate("h", (wire,)), Gate("t", (wire,))] * t_count


def outside(operations):
    return t_gates_outside_sequences(PackedCircuit.of(Circuit(operations), CORE))


def test_a_sequence_ends_at_any_other_operation_on_its_wire():
    half = sequence(0, 4)
    assert outside([]) == 0
    assert outside([*half, Gate("cx", (1, 2)), *half]) == 0
    assert outside([*half, *sequence(1, 4)]) == 8
    for other in (Gate("cx", (1, 0)), Fence((0,), 0), Fence((4, 3, 2, 1, 0), 0)):
        assert outside([*half, other, *half]) == 8


def test_t_gates_between_sequences_are_reduced():
    pair = [Gate("cx", (0, 1)), Gate("t", (1,)), Gate("cx", (0, 1))]
    mirrored = [Gate("cx", (1, 0)), Gate("t", (0,)), Gate("cx", (1, 0))]
    circuit = Circuit([*sequence(0, 7), *sequence(1, 8), *pair, *mirrored, *sequence(1, 6)])
    settings = Settings(Searcher(CORE))
    found = OutsideSequences([ReduceRotations(work=1e4, patience=1, networks=1)]).run(circuit, settings)
    assert settings.cost(found).t_count == 21
    made = np.exp(1j * found.phase) * CORE.matrix_of(found.operations, 2)
    assert np.allclose(made, CORE.matrix_of(circuit.operations, 2))


def test_the_toffolis_among_many_rotations_get_fewer_t_gates():
    rotations, circuit = QuantumCircuit(6), QuantumCircuit(6)
    for layer in range(3):
        for qubit in range(6):
            rotations.rx(0.3 + 0.1 * qubit + layer, qubit)
        rotations.barrier()
    circuit.compose(rotations, inplace=True)
    circuit.ccz(0, 1, 2)
    circuit.ccz(0, 3, 4)
    t_counts = []
    for each in (rotations, circuit):
        manager = PassManager([QuokkaResynthesis(epsilon=1e-4, objective="t_count")])
        result = manager.run(each)
        t_counts.append(manager.property_set["quokka"]["t_count_after"])
    assert t_counts[1] - t_counts[0] == 11
    assert 1 - abs(np.vdot(Operator(circuit).data, Operator(result).data) / 64) ** 2 <= 1e-4
