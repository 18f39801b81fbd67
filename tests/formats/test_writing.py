import numpy as np
import pytest
from helpers import assert_equal
from qiskit import QuantumCircuit, qasm2, qasm3, qpy, transpile
from qiskit.circuit import ClassicalRegister, Clbit, Gate, QuantumRegister, Qubit
from qiskit.circuit.library import CXGate, UnitaryGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka.cli.main import main
from qiskit_quokka.formats.writing import serialise

QASM2, QASM3 = 'OPENQASM 2.0; include "qelib1.inc"; ', 'OPENQASM 3; include "stdgates.inc"; '
LOADS = {"qasm2": qasm2.loads, "qasm3": qasm3.loads}


@pytest.fixture
def optimize(tmp_path, capsys):
    def optimize(text, *flags, code=0):
        (tmp_path / "in").write_text(text)
        assert main(["optimize", str(tmp_path / "in"), *flags]) == code
        return capsys.readouterr()

    return optimize


def wiring(circuit):
    return [
        (instruction.name, [circuit.find_bit(bit).index for bit in instruction.qubits + instruction.clbits])
        for instruction in circuit.data
    ]


@pytest.mark.parametrize("kind", LOADS)
@pytest.mark.parametrize("seed", range(8))
def test_bits_keep_their_places(kind, seed):
    parts = [[Qubit()], QuantumRegister(2, "h"), [Qubit()], QuantumRegister(1, "Q"), [Clbit()], ClassicalRegister(2)]
    circuit = QuantumCircuit(*(parts[index] for index in np.random.default_rng(seed).permutation(len(parts))))
    if seed % 2:
        circuit.add_register(QuantumRegister(name="alias", bits=circuit.qubits[::-2]))
    circuit.cx(range(4), range(1, 5))
    circuit.measure(range(3), range(3))
    assert wiring(LOADS[kind](serialise(circuit, kind).decode())) == wiring(circuit)


@pytest.mark.parametrize("kind", LOADS)
def test_a_loose_qubit_through_the_command(optimize, kind):
    written = optimize(QASM3 + "qubit a; qubit[1] q; cx a, q[0];", "--format", kind).out
    assert wiring(LOADS[kind](written)) == [("cx", [0, 1])]


def test_every_gate_loads_in_a_plain_reader():
    impostor = QuantumCircuit(1, name="sx")
    impostor.h(0)
    gates = [impostor.to_gate(), CXGate(ctrl_state=0), UnitaryGate(random_unitary(4, seed=1))]
    for gate in get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate):
            gates.append(gate.base_class(*[1e-5, 0.7, -2.0, 0.3][: len(gate.params)]))
    circuit = QuantumCircuit(4)
    for gate in gates:
        circuit.append(gate, range(gate.num_qubits))
    text = serialise(circuit, "qasm2").decode()
    assert Operator(qasm2.loads(text, strict=True)).equiv(circuit)
    assert Operator(qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)).equiv(circuit)


def test_one_if_for_each_gate(optimize):
    out, err = optimize(QASM2 + "qreg q[3]; creg a[1]; if(a==1) cz q[2],q[1];")
    assert "outside" not in err
    bodies = QuantumCircuit(3)
    for instruction in (written := qasm2.loads(out)).data:
        assert instruction.operation.condition == (written.cregs[0], 1)
        (gate,) = instruction.operation.blocks[0].data
        bodies.append(gate.operation, [written.find_bit(bit).index for bit in gate.qubits])
    expected = QuantumCircuit(3)
    expected.cz(2, 1)
    assert_equal(bodies, expected)


@pytest.mark.parametrize(
    ("code", "kept"),
    [
        ("qubit q; delay[20ns] q;", "delay[20.0ns]"),
        ("qubit q; bit[1] c; if (c == 1) { c[0] = measure q; h q; }", "if (c == 1) {"),
        ("qubit q; bit[2] c; if (c[1]) { h q; }", "if (c[1]) {"),
        ("bit c; cx $2, $0; c = measure $2;", "cx $2, $0;"),
    ],
)
def test_what_qasm_2_would_change_is_not_written_in_it(optimize, code, kept):
    assert kept in optimize(QASM3 + code).out
    assert "cannot hold" in optimize(QASM3 + code, "--format", "qasm2", code=2).err


def test_a_layout_is_kept_or_refused(tmp_path, capsys):
    circuit = QuantumCircuit(3)
    circuit.cx([0, 1, 2], [1, 2, 0])
    routed = transpile(
        circuit, coupling_map=[[0, 1], [1, 0], [1, 2], [2, 1]], initial_layout=[2, 0, 1], seed_transpiler=1
    )
    with open(tmp_path / "in.qpy", "wb") as file:
        qpy.dump(routed, file)
    assert main(["optimize", str(tmp_path / "in.qpy")]) == 2
    assert "--format qpy" in capsys.readouterr().err
    assert main(["optimize", str(tmp_path / "in.qpy"), "-o", str(tmp_path / "out.qpy")]) == 0
    with open(tmp_path / "out.qpy", "rb") as file:
        assert qpy.load(file)[0].layout.final_index_layout() == routed.layout.final_index_layout()


@pytest.mark.parametrize("declaration", ["opaque swap a,b;", "opaque swap a,b; opaque delay(t) a; delay(3) q[1];"])
def test_an_opaque_gate_stays_opaque(optimize, declaration):
    written = qasm2.loads(optimize(f"{QASM2} qreg q[2]; {declaration} swap q[0],q[1];").out)
    assert written.data[-1].name == "swap"
    assert all(instruction.operation.definition is None for instruction in written.data)
