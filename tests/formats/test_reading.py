import io

import numpy as np
import pytest
from helpers import assert_equal, parse
from qiskit import qasm2, qasm3, qpy
from qiskit.quantum_info import Operator

from qiskit_quokka import InvalidInputError
from qiskit_quokka.formats.reading import read_input
from qiskit_quokka.formats.text import MAX_BYTES

CIRCUIT = parse("h 0;t 0;swap 0 1;sx 1", 2)
MATRIX = Operator(CIRCUIT).data


def saved(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


QPY, NPY = saved(lambda file: qpy.dump(CIRCUIT, file)), saved(lambda file: np.save(file, MATRIX))
TEXTS = {
    "qasm2": "// café\n" + qasm2.dumps(CIRCUIT),
    "qasm3": "/* café */\n" + qasm3.dumps(CIRCUIT),
    "savetxt": "# café\n" + saved(lambda file: np.savetxt(file, MATRIX)).decode(),
    "printed": str(MATRIX),
    "list": str(MATRIX.tolist()),
    "quoted csv": "\n".join(",".join(f'"{entry}"' for entry in row) for row in MATRIX),
}


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "input").write_bytes(data)
        return read_input(str(tmp_path / "input")).content

    return read


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_however_a_text_was_saved(read, kind, codec, newline):
    assert_equal(read(TEXTS[kind].rstrip().replace("\n", newline).encode(codec)), MATRIX)


@pytest.mark.parametrize("data", [QPY, NPY], ids=["qpy", "npy"])
def test_binary_files_whole_and_cut_off(read, data):
    assert_equal(read(data), MATRIX)
    for size in (7, 20, len(data) // 2):
        with pytest.raises(InvalidInputError, match="Cannot read"):
            read(data[:size])


def test_a_files_own_gate_wins_over_qiskits(read):
    assert_equal(read(b'OPENQASM 2.0; include "qelib1.inc"; gate sx a { h a; } qreg q[1]; sx q[0];'), parse("h 0", 1))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"1 0\n0", "row 2 has 1 entries"),
        (b"1 0\n0 one", "line 2.*'one'"),
        (b"1 1\n0 1", "not unitary"),
        (b"OPENQASM 2.0;\nqreg q[1];\nfoo q[0];", "line 3.*'foo'"),
        (b"OPENQASM 2.0; qreg q[4000000000];", "limit of 100000"),
        (b"OPENQASM 3; qubit[2**40] q;", "limit of 100000"),
        (NPY.replace(b"(4, 4), }          ", b"(999999, 999999), }"), "limit of 256 rows"),
        (saved(lambda file: np.save(file, np.array([{}]))), "not numbers"),
        (saved(lambda file: qpy.dump([CIRCUIT] * 2, file)), "2 circuits"),
        (b"\x1f\x8b\x08\x00\x00\x00", "unpack it"),
    ],
)
def test_a_bad_file_is_named(read, data, words):
    with pytest.raises(InvalidInputError, match=words):
        read(data)


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InvalidInputError, match="limit of 64 MiB"):
        read_input(str(tmp_path / "large"))


S, H, Y = np.diag([1, 1j]), np.array([[1, 1], [1, -1]]) / 2**0.5, np.array([[0, -1j], [1j, 0]])
TURN = np.array([[0.6, -0.8], [0.8, 0.6]])


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        (repr(MATRIX), MATRIX),
        (repr(Operator(MATRIX)), MATRIX),
        ("U = np.array([[1, 0], [0, 1j]], dtype=np.complex128)", S),
        ("[1 0; 0 1i]", S),
        ("[0 -1i; 1i 0]", Y),
        ("0, -i; i, 0", Y),
        ("{{1,0},{0,I}}", S),
        ("{{1/Sqrt[2], 1/Sqrt[2]}, {1/Sqrt[2], -(1/Sqrt[2])}}", H),
        ("{{1, 0}, {0, 0. + 1. I}}", S),
        ("{{1, 0}, {0, E^(I Pi/2)}}", S),
        ("U =\n\n 1.0 + 0.0i   0.0 + 0.0i\n 0.0 + 0.0i   0.0 + 1.0i", S),
        ("2x2 Matrix{ComplexF64}:\n 1.0+0.0im 0.0+0.0im\n 0.0+0.0im 0.0+1.0im", S),
        ("1/sqrt(2) 1/sqrt(2)\n1/√2 -1/√2", H),
        ("1/np.sqrt(2) * np.array([[1, 1], [1, -1]])", H),
        ("H = [1 1; 1 -1] / sqrt(2);", H),
        ("[[1, 0], [0, exp(1j * pi / 2)]]", S),
        ("[[1, 0], [0, sqrt(-1)]]", S),
        ("gate number 2\n0,6;-0,8\n0,8;0,6", TURN),
        ("0,6\t-0,8\n0,8\t0,6", TURN),
        ("(0.6, -0.8)\n(0.8, 0.6)", TURN),
    ],
)
def test_a_matrix_as_people_paste_it(read, text, matrix):
    np.testing.assert_allclose(read(text.encode()), matrix, atol=1e-7)


@pytest.mark.parametrize(
    "text", ["[[0, -1], [1, 0]].T", "[0 -1; 1 0]'", "1 0\n0 abs(1)", "1 0\n0 9**9**9**9", "1 0\n0 1/0", "1,,0\n,1,"]
)
def test_what_is_not_plain_arithmetic_is_refused(read, text):
    with pytest.raises(InvalidInputError, match="Cannot read"):
        read(text.encode())


@pytest.mark.parametrize("name", ["p", "u", "swap", "delay", "asin", "qubit", "bit"])
def test_a_name_that_qiskit_uses_is_free(read, name):
    text = f'include "qelib1.inc"; gate g({name}) a {{ u1({name}) a; }} qreg {name}[1]; g(pi/2) {name}[0];'
    assert_equal(read(text.encode()), S)


def test_included_files(read, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/outer.inc").write_text('include "inner.inc"; // café', encoding="utf-16")
    (tmp_path / "lib/inner.inc").write_text("gate sx a {\n h a;\n}")
    assert_equal(read(b'OPENQASM 2.0; include "qelib1.inc"; include "lib//outer.inc"; qreg q[1]; sx q;'), H)
    for content, words in (('include "bad.inc";', "includes itself"), ("qreg q[4000000000];", "limit of 100000")):
        (tmp_path / "bad.inc").write_text(content)
        with pytest.raises(InvalidInputError, match=words):
            read(b'OPENQASM 2.0; include "bad.inc";')


@pytest.mark.parametrize(
    "header", ['OPENQASM 2.0; include "qelib1.inc"; qreg q[1];', 'OPENQASM 3; include "stdgates.inc"; qubit[1] q;']
)
def test_definitions_that_multiply_or_nest(read, header):
    def chain(levels, calls):
        gates = "".join(f"gate g{level + 1} a {{ {f'g{level} a; ' * calls}}}" for level in range(levels))
        return f"{header} gate g0 a {{ s a; }} {gates} g{levels} q[0];".encode()

    assert_equal(read(chain(49, 1)), S)
    with pytest.raises(InvalidInputError, match=r"expands to \d+ gates, past the limit"):
        read(chain(40, 2))
    with pytest.raises(InvalidInputError, match="nest 401 deep, past the limit"):
        read(chain(400, 1))


def test_an_expression_nested_past_pythons_stack(read):
    with pytest.raises(InvalidInputError, match="Cannot read"):
        read(f'OPENQASM 3; include "stdgates.inc"; qubit q; rz({"(" * 600}1{")" * 600}) q;'.encode())


def test_gates_on_whole_registers_count_in_full(read):
    with pytest.raises(InvalidInputError, match="expands to"):
        read(b'include "qelib1.inc"; qreg q[100000];' + b"h q;" * 1000)
