import json
import os
import pty
import shutil
import subprocess
import sysconfig

import numpy as np
import pytest
from helpers import assert_equal, matrix_of, parse, solver_value
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator, random_unitary

from qiskit_quokka.cli.main import main

COMMAND = shutil.which("qiskit-quokka", path=sysconfig.get_path("scripts"))
TOFFOLI = parse("ccx 0 1 2", 3)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    qasm2.dump(TOFFOLI, "ccx.qasm")
    np.save("ch.npy", matrix_of("ch 0 1", 2))
    np.save("generic.npy", random_unitary(16, seed=0).data)


def test_optimize_from_standard_input():
    done = subprocess.run([COMMAND, "optimize"], input=qasm2.dumps(TOFFOLI), capture_output=True, text=True, check=True)
    assert_equal(qasm2.loads(done.stdout), TOFFOLI)
    assert done.stderr.split() == ["depth", "11", "->", "8", "T-count", "7", "->", "7"]


def test_synthesize_as_json_with_a_drawing(capsys):
    assert main(["synthesize", "ch.npy", "--json", "--draw"]) == 0
    out, err = capsys.readouterr()
    facts = json.loads(out)
    assert (facts["depth"], facts["t_count"], facts["optimal"], qasm2.loads(facts["qasm"]).depth()) == (7, 2, True, 7)
    assert "┤ H ├" in err
    assert "depth 7 (proven optimal)" in err


def test_what_qasm_2_cannot_hold_comes_as_qasm_3(tmp_path, capsys):
    text = 'OPENQASM 3; include "stdgates.inc"; qubit q; bit c; c = measure q; while (c) { t q; t q; c = measure q; }'
    (tmp_path / "loop.qasm").write_text(text)
    assert main(["optimize", "loop.qasm"]) == 0
    assert qasm3.loads(capsys.readouterr().out).data[1].operation.blocks[0].count_ops() == {"s": 1, "measure": 1}


def test_equivalent(capsys):
    main(["optimize", "ccx.qasm", "-o", "out.qasm"])
    np.save("identity.npy", np.eye(8))
    assert main(["equivalent", "ccx.qasm", "out.qasm"]) == 0
    assert main(["equivalent", "ccx.qasm", "identity.npy", "--fidelity"]) == 1
    assert capsys.readouterr().out == "equivalent\nnot equivalent, fidelity 0.5625\n"


@pytest.mark.parametrize(
    "text",
    [
        "[1, 0, 0, 1] / sqrt(2)",
        "0.70710678\n0\n0\n0.70710678\n",
        "0,70710678\r\n0,0\r\n0,0\r\n0,70710678\r\n",
        "[1; 0; 0; 1] / sqrt(2)",
        "Statevector([0.70710678+0.j, 0.        +0.j, 0.        +0.j,\n    0.70710678+0.j],\n    dims=(2, 2))",
    ],
)
def test_a_state_as_people_paste_it(text, tmp_path, capsys):
    (tmp_path / "state.txt").write_text(text)
    assert main(["synthesize", "state.txt"]) == 0
    out, err = capsys.readouterr()
    assert np.allclose(np.abs(Operator(qasm2.loads(out)).data[:, 0]) ** 2, [0.5, 0, 0, 0.5])
    assert "depth 2 (proven optimal)" in err
    assert "first 1 of 4 columns" in err
    assert main(["optimize", "state.txt"]) == 2


def test_a_text_that_reads_as_two_states_is_refused(tmp_path, capsys):
    (tmp_path / "state.txt").write_text("0.5 -0.5i 0.5 -0.5i")
    assert main(["synthesize", "state.txt"]) == 2
    assert "put commas" in capsys.readouterr().err


def test_a_square_with_commas_is_no_state_with_decimal_commas(tmp_path, capsys):
    (tmp_path / "matrix.csv").write_text("1,0\n0,1\n")
    assert main(["synthesize", "matrix.csv"]) == 0
    assert "columns" not in capsys.readouterr().err


def test_a_state_with_few_digits_needs_an_epsilon(tmp_path, capsys):
    (tmp_path / "state.txt").write_text("0.707 0.707")
    assert main(["synthesize", "state.txt"]) == 2
    assert "rounding to 3 digits" in capsys.readouterr().err
    assert main(["synthesize", "state.txt", "--epsilon", "1e-3"]) == 0


def test_partial_specifications_as_flags(capsys):
    np.save("ct.npy", np.diag([1, 1, 1, np.exp(1j * np.pi / 4)]))
    np.save("copy.npy", np.eye(4)[:, [0, 3]])
    for arguments, facts in (
        (["ct.npy", "--ancillas", "1", "--work", "1e3"], {"t_count": 9, "method": "ancilla"}),
        (["ct.npy", "--up-to", "relative_phase"], {"depth": 0}),
        (["copy.npy"], {"depth": 1, "optimal": True}),
    ):
        assert main(["synthesize", *arguments, "--json"]) == 0
        assert facts.items() <= json.loads(capsys.readouterr().out).items()
    assert main(["encode", "ct.npy", "--depth", "1", "--up-to", "relative_phase"]) == 0
    assert solver_value(capsys.readouterr().out) == pytest.approx(4)
    assert main(["equivalent", "copy.npy", "ct.npy"]) == 2


def test_encode(capsys):
    assert main(["encode", "ch.npy", "--depth", "7", "--encoding", "pb"]) == 0
    assert solver_value(capsys.readouterr().out) == pytest.approx(16)


def test_cache(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("QISKIT_QUOKKA_CACHE", str(tmp_path))
    subprocess.run([COMMAND, "synthesize", "ccx.qasm", "--gate-set", "h,t,tdg,cx"], capture_output=True, check=True)
    counts = []
    for action in ("info", "clear", "info"):
        main(["cache", action, "--json"])
        counts.append(json.loads(capsys.readouterr().out)["files"])
    assert counts[0] == counts[1] > counts[2] == 0
    assert (tmp_path / "ccx.qasm").exists()


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("optimize missing.qasm", 2, "Cannot read missing.qasm"),
        ("synthesize ch.npy --max-depth 3", 3, "max_depth"),
        ("synthesize generic.npy", 4, "epsilon"),
        ("synthesize ch.npy --solver false", 5, "exit code was 1"),
    ],
)
def test_a_failure_leaves_the_output_as_it_was(tmp_path, capsys, arguments, code, words):
    (tmp_path / "out.qasm").write_text("before")
    assert main([*arguments.split(), "-o", "out.qasm"]) == code
    assert words in capsys.readouterr().err
    assert (tmp_path / "out.qasm").read_text() == "before"


def test_a_full_disk_leaves_no_half_file(tmp_path, monkeypatch, capsys):
    def fail(_):
        raise OSError(28, "No space left on device")

    before = set(tmp_path.iterdir())
    monkeypatch.setattr(os, "fsync", fail)
    assert main(["synthesize", "ch.npy", "-o", "out.qasm"]) == 2
    assert "No space left" in capsys.readouterr().err
    assert set(tmp_path.iterdir()) == before


def test_a_bad_output_path_is_refused_first(capsys):
    assert main(["synthesize", "generic.npy", "-o", "no/such/folder.qasm"]) == 2
    assert "Cannot write" in capsys.readouterr().err


def test_progress_on_a_terminal():
    reader, writer = pty.openpty()
    subprocess.run([COMMAND, "synthesize", "generic.npy", "--epsilon=0.01", "--timeout=1.5"], stderr=writer)
    assert b"searching (" in os.read(reader, 4096)


def test_help_gives_defaults_and_exit_codes(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["synthesize", "--help"])
    text = " ".join(capsys.readouterr().out.split())
    assert "(default: h,s,sdg,t,tdg,cx)" in text
    assert "4 impossible" in text


def test_an_unexpected_error_has_its_own_code(monkeypatch, capsys):
    monkeypatch.setattr("qiskit_quokka.cli.commands.compare", lambda *_, **__: 1 / 0)
    assert main(["equivalent", "ccx.qasm", "ccx.qasm"]) == 6
    assert "ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["synthesize", "optimize"])
@pytest.mark.parametrize("seed", range(3))
def test_rounding_comes_out_of_epsilon(capsys, command, seed):
    true = random_unitary(2, seed=seed).data
    np.savetxt("short.txt", true, fmt="%.2f")
    for flags in ([], ["--epsilon=1e-5"]):
        assert main([command, "short.txt", *flags]) == 2
        assert "rounding to 2 digits" in capsys.readouterr().err
    assert main([command, "short.txt", "--epsilon=5e-3", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    infidelity = 1 - abs(np.vdot(Operator(qasm2.loads(facts["qasm"])).data, true)) ** 2 / 4
    assert infidelity <= facts["infidelity_bound"] <= 5e-3


def test_equivalence_of_a_rounded_matrix(capsys):
    np.save("short.npy", matrix_of("h 0", 1).round(3))
    for angle, code in ((0, 0), (0.02, 2), (0.1, 1)):
        np.save("other.npy", matrix_of("h 0", 1) @ np.diag([1, np.exp(1j * angle)]))
        assert main(["equivalent", "short.npy", "other.npy", "--epsilon=1e-4"]) == code
    assert "depends on the digits" in capsys.readouterr().err
