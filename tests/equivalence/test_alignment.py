import pytest
from helpers import parse, random_word
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit import Gate
from qiskit.circuit.classical import expr
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import QuokkaResynthesis, equivalent, fidelity, generate_quokka_pass_manager
from qiskit_quokka.formats.qasm2_writer import qasm2_text


def optimised(circuit):
    return PassManager([QuokkaResynthesis(effort=0)]).run(circuit)


def dynamic(change=None):
    circuit = QuantumCircuit(3, 2)
    circuit.initialize([0, 1], 2)
    circuit.compose(parse("h 0;cx 0 1;t 1", 3), inplace=True)
    circuit.measure(0, int(change == "bit"))
    flag = circuit.add_var("flag", expr.lift(change != "store"))
    circuit.append(Gate("pulse", 2, [0.2 if change == "angle" else 0.1]), [2, 1] if change == "order" else [1, 2])
    with circuit.if_test((0, change != "condition")) as otherwise:
        circuit.x(1)
        circuit.cz(1, 2)
    with otherwise:
        circuit.rz(0.2 if change == "else" else 0.1, 1)
    circuit.reset(int(change == "reset"))
    with circuit.for_loop(range(2 + (change == "turns"))) as turn:
        circuit.rx(turn, 0)
        circuit.y(0)
    with circuit.while_loop(expr.logic_and(flag, circuit.clbits[0])):
        circuit.h(2)
        circuit.measure(2, 0)
        with circuit.if_test((1, True)):
            (circuit.continue_loop if change == "jump" else circuit.break_loop)()
        circuit.z(2)
    with circuit.switch(circuit.cregs[0]) as case:
        with case(1 + (change == "case")):
            circuit.x(0)
        with case(case.DEFAULT), circuit.box():
            circuit.sx(0)
    if change != "gate":
        circuit.h(1)
    circuit.measure(1, 1)
    return circuit


def test_the_pass_keeps_a_dynamic_circuit():
    assert equivalent(dynamic(), optimised(dynamic()))
    assert fidelity(dynamic(), optimised(dynamic())) == pytest.approx(1)


@pytest.mark.parametrize(
    "change", ["bit", "store", "angle", "order", "condition", "else", "reset", "turns", "jump", "case", "gate"]
)
def test_any_change_is_seen(change):
    assert not equivalent(dynamic(change), optimised(dynamic()))


def test_order_matters_only_along_wires():
    def circuit(*names):
        result = QuantumCircuit(2, 1)
        for name in names:
            if name == "measure":
                result.measure(0, 0)
            elif name == "if":
                with result.if_test((0, 1)):
                    result.x(1)
            elif name == "h":
                result.h(0)
            else:
                result.reset(name)
        return result

    assert equivalent(circuit(0, 1, "h"), circuit(0, "h", 1))
    assert not equivalent(circuit(0, "h"), circuit("h", 0))
    assert not equivalent(circuit("measure", "if"), circuit("if", "measure"))
    assert not equivalent(circuit(0), circuit())


@pytest.mark.parametrize("seed", range(8))
def test_transpiled_with_measurements_in_the_middle(seed):
    circuit = QuantumCircuit(3, 3)
    for turn in range(2):
        circuit.compose(random_word(2 * seed + turn, 3, 5), inplace=True)
        circuit.t(turn)
        circuit.measure(turn, turn)
        circuit.reset(turn)
    with circuit.if_test((0, 1)):
        circuit.h(2)
    circuit.measure(2, 2)
    options = {"basis_gates": ["rz", "sx", "cx", "if_else"], "optimization_level": seed % 4, "seed_transpiler": seed}
    assert equivalent(circuit, transpile(circuit, coupling_map=CouplingMap.from_line(3), **options))


@pytest.mark.parametrize("level", range(4))
def test_routing_moves_a_body(level):
    circuit = QuantumCircuit(3, 1).compose(parse("h 0;cx 0 2;cx 1 0", 3))
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cx(2, 1)
    with circuit.if_test((0, 0)):
        circuit.cx(0, 2)
    options = {"basis_gates": ["rz", "sx", "cx", "if_else"], "optimization_level": level, "seed_transpiler": 0}
    result = transpile(circuit, coupling_map=CouplingMap.from_line(4), initial_layout=[3, 0, 1], **options)
    assert equivalent(circuit, result)
    assert not equivalent(circuit.compose(parse("swap 1 2", 3)), result)


def test_an_if_for_each_gate():
    text = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[1]; creg d[1]; h q[0]; measure q[0] -> c[0];
        if(c==1) x q[1]; h q[2]; if(c==1) cz q[1],q[2]; measure q[1] -> d[0]; if(d==1) y q[2]; if(d==0) id q[0];"""
    written = qasm2.loads(qasm2_text(optimised(qasm2.loads(text))))
    assert equivalent(qasm2.loads(text), written)
    assert not equivalent(qasm2.loads(text.replace(" y ", " z ")), written)


def test_a_measured_qubit_may_be_borrowed():
    a, b = QuantumCircuit(2, 1), QuantumCircuit(2, 1)
    for circuit in (a, b):
        circuit.measure(0, 0)
    assert equivalent(a.compose(parse("x 1", 2)), b.compose(parse("cx 0 1;x 0;cx 0 1;x 0", 2)))


@pytest.mark.parametrize("level", range(3))
@pytest.mark.parametrize("coupling_map", [None, CouplingMap.from_line(4)])
def test_swaps_that_are_elided_across_a_body(level, coupling_map):
    def circuit(qubit):
        result = QuantumCircuit(3, 1)
        result.swap(2, 0)
        with result.if_test((0, 1)):
            result.t(qubit)
            result.swap(0, 1)
        result.swap(2, 0)
        return result

    result = generate_quokka_pass_manager(level, coupling_map=coupling_map, seed_transpiler=0).run(circuit(1))
    assert equivalent(circuit(1), result)
    assert not equivalent(circuit(0), result)


def test_only_a_false_that_is_no_proof_warns(caplog):
    assert not equivalent(parse("t 0", 1).measure_all(inplace=False), parse("h 0", 1).measure_all(inplace=False))
    assert not caplog.text
    once = QuantumCircuit(1)
    once.reset(0)
    assert not equivalent(once, once.compose(parse("h 0", 1)).compose(once))
    assert "not shown to be equivalent" in caplog.text
