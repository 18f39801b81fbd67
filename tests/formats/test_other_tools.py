"""Files in the manner of other tools and of the specification. The matrices have the first qubit most significant."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.classical import expr
from qiskit.circuit.library import GlobalPhaseGate, LinearFunction, PauliGate, UnitaryGate
from qiskit.quantum_info import Operator
from scipy.linalg import expm
from soak_files import read_back

from qiskit_quokka import InvalidInputError, equivalent
from qiskit_quokka.formats.reading import read_input
from qiskit_quokka.formats.writing import serialise

QASM2, QASM3 = 'OPENQASM 2.0; include "qelib1.inc"; ', 'OPENQASM 3; include "stdgates.inc"; '
X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
XX, YY, ZZ = np.kron(X, X), np.kron(Y, Y), np.kron(Z, Z)
PHASE = np.exp(0.3j)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "input").write_text(text, encoding="utf-8")
        return read_input(str(tmp_path / "input"), may_be_partial=True).content

    return read


def axis(angle):
    return np.cos(angle) * X + np.sin(angle) * Y


@pytest.mark.parametrize("header", ["OPENQASM 3.0;", 'OPENQASM 2.0; include "hqslib1.inc";'])
@pytest.mark.parametrize(
    ("call", "matrix"),
    [
        ("sxdg", expm(0.25j * np.pi * (X - np.eye(2)))),
        ("v", expm(-0.25j * np.pi * (X - np.eye(2)))),
        ("si", np.diag([1, -1j])),
        ("ti", np.diag([1, (-1j) ** 0.5])),
        ("phaseshift(0.3)", np.diag([1, PHASE])),
        ("gpi(0.3)", axis(0.3)),
        ("gpi2(0.3)", expm(-0.25j * np.pi * axis(0.3))),
        ("U1q(0.4, 0.3)", expm(-0.2j * axis(0.3))),
        ("cnot", np.eye(4)[[0, 1, 3, 2]]),
        ("cphaseshift00(0.3)", np.diag([PHASE, 1, 1, 1])),
        ("cphaseshift01(0.3)", np.diag([1, PHASE, 1, 1])),
        ("cphaseshift10(0.3)", np.diag([1, 1, PHASE, 1])),
        ("pswap(0.3)", np.diag([1, PHASE, PHASE, 1])[[0, 2, 1, 3]]),
        ("xy(0.4)", expm(0.1j * (XX + YY))),
        ("ms(0.1, 0.2, 0.6)", expm(-0.3j * np.kron(axis(0.1), axis(0.2)))),
        ("ZZ", expm(-0.25j * np.pi * ZZ)),
        ("Rxxyyzz(0.2, 0.4, 0.6)", expm(-1j * (0.1 * XX + 0.2 * YY + 0.3 * ZZ))),
    ],
)
def test_a_tools_own_gate(read, header, call, matrix):
    qubits = "qreg q[1]; {} q[0];" if len(matrix) == 2 else "qreg q[2]; {} q[1], q[0];"
    assert Operator(read(header + qubits.format(call))) == Operator(matrix)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (QASM3 + "qubit[3] q; for uint k in [0:1] { cx q[k], q[k + 1]; }", "cx q[0],q[1]; cx q[1],q[2];"),
        ("const int n = 3; qubit[n] q; for int k in [n-1:-1:1] for int j in [0:k-2] cz q[j], q[k];", "cz q[0],q[2];"),
        ("qubit[3] q; for int k in {1, 2} p(pi / (1 << k)) q[k];", "s q[1]; t q[2];"),
        ("qubit[3] q; uint[3] a = 5; for int k in [0:2] if (bool(a[k])) x q[k];", "x q[0]; x q[2];"),
        ("qubit[3] q; int n = 0; for int k in [0:1] { n += 1; } x q[n];", "x q[2];"),
        ("def f(qubit[2] a, float x) { cp(x) a[0], a[1]; } qubit[3] q; f(q[1:2], pi);", "cz q[1],q[2];"),
        ("gate g(b, a) r { rz(b) r; rx(a) r; } qubit[3] q; g(1, 2) q[0];", "rz(1) q[0]; rx(2) q[0];"),
        ("qubit[3] q; let r = q[{2, 0}]; negctrl @ inv @ s r[0], r[1];", "sdg q[0]; cu1(pi/2) q[2],q[0];"),
        ("qubit[3] q; ctrl(2) @ gphase(pi) q[0], q[1]; negctrl @ gphase(pi) q[2];", "cz q[0],q[1]; z q[2];"),
        ("qubit[3] q; rz(2 * arcsin(1)) q[-1]; pow(2) @ t q[0];", "z q[2]; s q[0];"),
        ("qubit[3]\N{NO-BREAK SPACE}q; h q[0];", "h q[0];"),
        ("h $0; cnot $0, $2;", "h q[0]; cx q[0],q[2];"),
        (QASM3 + "gate v a { h a; } gate t a { t a; t a; } qubit[3] q; v q[0]; t q[1];", "h q[0]; s q[1];"),
        (QASM2 + "gate v a { h a; } gate t i { s i; } qreg q[3]; v q[0]; t q[1];", "h q[0]; s q[1];"),
        (QASM2 + "qreg q[3]; gphase(0.3) q[0]; h q[0];", "h q[0];"),
        (
            "qubit[3] q;\n#pragma braket unitary([[1.0, 0, 0, 0], [0, 1.0, 0, 0], [0, 0, 0, -1.0im], [0, 0, 1.0im, 0]])"
            " q[2], q[0]\n#pragma braket result state_vector\n",
            "cy q[2],q[0];",
        ),
    ],
)
def test_a_program_means_its_plain_gates(read, text, plain):
    assert Operator(read(text)).equiv(read(f"{QASM2} qreg q[3]; {plain}"))


@pytest.mark.parametrize("header", [QASM2, QASM3])
def test_conditions(read, header):
    circuit = read(
        f"{header} qreg q[1]; creg m[2]; creg b[1];"
        "if (m!=0) t q[0]; if (b!=0) t q[0]; if (m[1] == 1) t q[0]; if (m[0] == 0) t q[0]; if (m >= 2) t q[0];"
    )
    m, b = circuit.cregs
    expected = [expr.not_equal(m, 0), (b, 1), (m[1], True), (m[0], False), expr.greater_equal(m, 2)]
    assert [instruction.operation.condition for instruction in circuit.data] == expected


def test_version_2_keeps_its_arithmetic_beside_such_a_condition(read):
    assert read(QASM2 + "qreg q[1]; creg m[2]; rz(1/2 + 2^3) q[0]; if (m!=0) t q[0];").data[0].params == [8.5]


def test_a_subroutine_measures_into_its_target(read):
    circuit = read("def f(qubit a) -> bit { bit b; b = measure a; return b; } qubit q; bit[2] c; c[1] = f(q);")
    assert [(each.name, each.clbits) for each in circuit.data] == [("measure", (circuit.clbits[1],))]


def test_a_loop_that_needs_no_value_is_kept(read):
    (loop,) = read(QASM3 + "qubit q; for int k in [1:1000000000] { t q; }").data
    assert len(loop.operation.params[0]) == 10**9


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("foo q[0];", "'foo' is not defined"),
        ("gate g a { g a; } g q[0];", "'g' is not defined"),
        ("cx q[0];", "2 qubits, not 0 and 1"),
        ("cx q[0], q[0];", "duplicate"),
        ("h q[2];", "outside a register"),
        ("h q[0] h;", "not expected"),
        ("rz(1/2) q[0];", "write 1.0/2"),
        ("extern f(int) -> int;", "not supported"),
        ("int n = 0; if (c[0]) { n = 1; }", "depends on a measurement"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "not supported"),
        (f"for int k in [0:{10**20}] {{ h q[0]; }}", "limit of 1000000000000000;"),
        ("for int k in [0:9999] for int j in [0:9999] h q[(j + k) % 2];", "limit of 1000000 statements"),
        ("rz(9**9**9) q[0];", "limit of 4096 bits"),
    ],
)
def test_a_refusal_has_its_line(read, statement, words):
    with pytest.raises(InvalidInputError, match=f"line 3: .*{words}"):
        read(f"{QASM3}\nqubit[2] q; bit[2] c;\n{statement}\n")


@pytest.mark.parametrize("header", [QASM2, QASM3])
def test_an_angle_of_very_many_terms(read, header):
    with pytest.raises(InvalidInputError, match=r"line 2: .*limit of 500"):
        read(f"{header} qreg q[1];\ngate g(x) a {{ rz({'+'.join('x' * 200_000)}) a; }} g(1) q[0];")


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#VALUE!", "#WERT!", "#¡NUM!", "#####", "Err:502"])
@pytest.mark.parametrize(
    ("text", "place"),
    [("{},0\n0,1", "line 1, cell 1"), ('"1";"0"\n"{}";"1"', "line 2, cell 1"), ("1\t{}\t\n0\t1\t", "line 1, cell 2")],
)
def test_a_spreadsheets_error_is_no_comment(read, error, text, place):
    with pytest.raises(InvalidInputError, match=f"{place} holds the spreadsheet error"):
        read(text.format(error))


@pytest.mark.parametrize("comment", ["#####", "#why?", "# was #DIV/0!", "#NOTE"])
def test_a_comment_is_no_spreadsheets_error(read, comment):
    np.testing.assert_allclose(read(f"{comment}\n0,1\n1,0"), X, atol=1e-12)


def test_what_is_written_obeys_the_specification_and_reads_back():
    angles, named_as_a_gate = ParameterVector("θ", 2), Parameter("t")
    circuit = QuantumCircuit(1)
    circuit.rx((angles[0].sin() / 2).arcsin(), 0)
    circuit.rz(angles[1].arctan() + named_as_a_gate, 0)
    circuit.append(GlobalPhaseGate(0.3), [])
    text = serialise(circuit, "qasm3").decode()
    assert "arcsin(" in text and "arctan(" in text and "gate " not in text
    copy = read_back(circuit, "qasm3")
    assert {each.name for each in copy.parameters} == {"t", "θ[0]", "θ[1]"}
    assert equivalent(circuit, copy)


@pytest.mark.parametrize("gate", [PauliGate("XZ"), LinearFunction([[0, 1], [1, 1]]), UnitaryGate(expm(0.3j * XX))])
def test_a_gate_that_holds_other_things_than_angles(gate):
    inner, circuit = QuantumCircuit(2), QuantumCircuit(2)
    inner.append(gate, [1, 0])
    circuit.append(inner.to_gate(), [0, 1])
    assert Operator(read_back(circuit, "qasm3")).equiv(circuit)


def test_an_expression_in_a_gate_that_must_be_defined():
    first, second = Parameter("b"), Parameter("a")
    circuit = QuantumCircuit(3)
    circuit.mcp(2 * first, [0, 1], 2)
    circuit.mcp(first - second, [2, 1], 0)
    circuit.rzz(3 * second, 0, 1)
    circuit.cu(first, 0.2, second, 2 * first, 0, 1, ctrl_state=0)
    copy = read_back(circuit, "qasm3")
    assert Operator(copy.assign_parameters([0.3, 0.8])).equiv(circuit.assign_parameters([0.3, 0.8]))


def test_a_function_that_the_specification_lacks_is_not_written():
    circuit = QuantumCircuit(1)
    circuit.rx(Parameter("a").abs(), 0)
    with pytest.raises(InvalidInputError, match=r"'abs'.*qpy"):
        serialise(circuit, "qasm3")
