"""The first blocks on clean qubits, against the columns of Qiskit's Operator in which those are 0, phase included."""

import numpy as np
import pytest
from circuit_helpers import core_circuit, run_pass, settings_for
from helpers import DEFAULT_GATES, pairs_of, random_word, t_count
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.limits import Deadline
from qiskit_quokka.passes.clean_blocks import SolveCleanBlocks

LINE = [(0, 1), (2, 1), (2, 3), (3, 2)]
SOLVE = SolveCleanBlocks(work=1e4, gates=6000)


def assert_equal_on(zeros, found, circuit):
    columns = [index for index in range(2**circuit.num_qubits) if not any(index >> wire & 1 for wire in zeros)]
    assert np.allclose(Operator(found).data[:, columns], Operator(circuit).data[:, columns], atol=1e-9)


@pytest.mark.parametrize("zeros", [{0, 2}, {1, 2, 3}, {0, 1, 2, 3}])
@pytest.mark.parametrize("edges", [None, LINE])
@pytest.mark.parametrize("gates", [DEFAULT_GATES, ("sx", "y", "t", "ecr")])
def test_it_keeps_the_clean_columns_the_gates_and_the_edges(zeros, edges, gates):
    circuit = random_word(len(zeros), 4, 60, gates, edges)
    settings = settings_for(edges, read_gate_set(gates), zeros=frozenset(zeros))
    result = run_pass(SOLVE, circuit, settings)
    assert settings.blocks.improved
    assert_equal_on(zeros, result, circuit)
    assert result.depth() <= circuit.depth()
    assert t_count(result) <= t_count(circuit)
    assert set(result.count_ops()) <= set(gates)
    assert edges is None or pairs_of(result) <= set(edges)


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_a_wire_is_not_zero_behind_a_fence(seed):
    circuit = QuantumCircuit(4)
    circuit.sx(seed % 4)
    circuit.compose(core_circuit(seed), inplace=True)
    assert_equal_on(range(4), run_pass(SOLVE, circuit, settings_for(zeros=frozenset(range(4)))), circuit)


def ghz_chain():
    circuit = QuantumCircuit(4)
    circuit.h(0)
    circuit.cx([0, 1, 2], [1, 2, 3])
    return circuit


def test_a_block_of_four_wires_makes_a_ghz_state_by_a_tree():
    result = PassManager([QuokkaResynthesis(clean=range(4))]).run(ghz_chain())
    assert result.depth() == 3
    assert Statevector(result) == Statevector(ghz_chain())


def test_with_no_clean_qubit_the_pass_keeps_the_unitary():
    assert Operator(PassManager([QuokkaResynthesis(ancillas=1)]).run(ghz_chain())) == Operator(ghz_chain())


def test_a_body_of_control_flow_does_not_start_clean():
    circuit = QuantumCircuit(4)
    with circuit.for_loop(range(2)):
        circuit.compose(ghz_chain(), inplace=True)
    (loop,) = PassManager([QuokkaResynthesis(clean=range(4))]).run(circuit).data
    body = QuantumCircuit(4).compose(loop.operation.blocks[0], loop.qubits)
    assert Statevector(body.compose(body)) == Statevector(ghz_chain().compose(ghz_chain()))


def test_past_the_deadline_it_changes_nothing():
    settings = settings_for(deadline=Deadline.after(0), zeros=frozenset(range(4)))
    assert run_pass(SOLVE, ghz_chain(), settings) == ghz_chain()
