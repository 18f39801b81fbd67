"""A file's own gate is known by what it does."""

import numpy as np
import pytest
from helpers import DEFAULT_GATES, assert_equal, parse, t_count
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import library
from qiskit.quantum_info import random_statevector
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis


def run(circuit, **options):
    manager = PassManager([QuokkaResynthesis(effort=0, **options)])
    return manager.run(circuit), manager.property_set["quokka"]


def exported(gate, spares, qubits=None):
    circuit = QuantumCircuit(gate.num_qubits + spares)
    circuit.append(gate, qubits or range(gate.num_qubits))
    return circuit, qasm2.loads(qasm2.dumps(circuit), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)


@pytest.mark.parametrize("epsilon", [0, 1e-3])
@pytest.mark.parametrize(
    "gate",
    [
        library.MCXGate(3),
        library.MCXGate(5, ctrl_state=6),
        library.MCPhaseGate(np.pi, 3),
        library.ZGate().control(3, ctrl_state=0, annotated=False),
        library.YGate().control(3, annotated=False),
        library.HGate().control(3, annotated=False),
        library.SwapGate().control(3, ctrl_state=1, annotated=False),
    ],
    ids=lambda gate: gate.name,
)
def test_an_exported_gate_needs_no_more_t_gates(gate, epsilon):
    before, after = exported(gate, 1, list(range(gate.num_qubits, 0, -1)))
    result, _ = run(after, epsilon=epsilon)
    assert set(result.count_ops()) <= set(DEFAULT_GATES)
    assert t_count(result) <= t_count(run(before)[0])
    state = random_statevector(2**after.num_qubits, seed=0)
    np.testing.assert_allclose(state.evolve(result).data, state.evolve(after).data, atol=1e-9)


def test_an_x_that_is_too_wide_to_simulate():
    before, after = exported(library.MCXGate(17), 1)
    assert run(after)[0].count_ops() == run(before)[0].count_ops()


@pytest.mark.parametrize("name", ["mcx", "qft", "clifford", "permutation", "global_phase", "unitary"])
def test_a_namesake_means_its_definition(name):
    text = f'OPENQASM 2.0; include "qelib1.inc"; gate {name} a,b,c,d {{ h a; cx a,d; }}'
    text += f"qreg q[5]; {name} q[0],q[1],q[2],q[3];"
    assert run(qasm2.loads(text))[0] == parse("h 0;cx 0 3", 5)


def test_inexact_gates_that_add_up_to_an_exact_one():
    text = 'OPENQASM 2.0; include "qelib1.inc"; gate g a,b { rz(0.3) a; cx a,b; rz(-0.3) a; } qreg q[2]; g q[1],q[0];'
    assert run(qasm2.loads(text))[0] == parse("cx 1 0", 2)


def test_a_gate_that_is_nearly_a_controlled_x_is_not_one(caplog):
    definition = library.MCXGate(3).definition.copy()
    definition.rz(1e-6, 0)
    circuit = QuantumCircuit(5)
    circuit.append(definition.to_gate(), range(4))
    result, report = run(circuit)
    assert_equal(result, circuit)
    assert report["left_outside"] == {"p": 15, "rz": 1}
    assert "15 p, 1 rz. Pass an epsilon" in caplog.text


def test_leftovers_count_bodies_and_no_measurements(caplog):
    circuit = QuantumCircuit(1, 1)
    circuit.measure(0, 0)
    assert run(circuit)[1]["left_outside"] == {}
    assert not caplog.text
    with circuit.while_loop((circuit.clbits[0], 1)):
        circuit.rz(0.3, 0)
        circuit.measure(0, 0)
    assert run(circuit, epsilon=1e-3)[1]["left_outside"] == {"rz": 1}
    assert "while loops" in caplog.text
