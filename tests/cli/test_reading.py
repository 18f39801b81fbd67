import io

import numpy as np
import pytest
from helpers import assert_equal, parse
from qiskit import qasm2, qasm3, qpy
from qiskit.quantum_info import Operator

from qiskit_quokka import InvalidInputError
from qiskit_quokka.cli.reading import MAX_BYTES, read_input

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
        return read_input(str(tmp_path / "input"))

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
        (b"OPENQASM 3; qubit[2**40] q;", "plain number"),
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
