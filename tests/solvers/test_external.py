"""Solvers given by their path: an honest one, and ones that die, hang or lie."""

import tempfile

import pytest
from helpers import assert_equal, is_gone, matrix_of, wait_for, write_script
from qiskit.circuit.library import RZGate

from qiskit_quokka import SolverError, fidelity, synthesize
from qiskit_quokka.solvers.bundled import executable

CZ = matrix_of("cz 0 1", 2)


@pytest.mark.parametrize("encoding", ["cb", "pb", "pb-linear-cyclic"])
def test_any_d4max_by_its_path(tmp_path, encoding):
    solver = write_script(tmp_path / "d4max", f'exec "{executable()}" --engine general "$@"')
    result = synthesize(CZ, encoding=encoding, solver=solver)
    assert (result.depth, result.optimal) == (3, True)
    assert_equal(result.circuit, CZ)


def test_approximation_and_fidelity_by_path():
    assert synthesize(RZGate(0.5), epsilon=0.03, solver=executable()).depth == 1
    assert fidelity(CZ, matrix_of("", 2), solver=executable()) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("exit 1", "exit code was 1"),
        ("kill -SEGV $$", "exit code was -11"),
        ("echo hello", "not in d4Max's format"),
        ("echo 'v 1 x 0'; echo 'o 4'", "not in d4Max's format"),
        ("echo 'v 0'; echo 'o nan'", "not in d4Max's format"),
        ("echo 'v 0'; echo 't 4+0i'", "wrong answer: its circuit has the infidelity"),
        ("grep -q 'c max 0' $2 && echo 's UNSAT' || { echo 'v 1 0'; echo 't 4+0i'; }", "do not form a circuit"),
    ],
)
def test_a_solver_that_dies_or_lies(tmp_path, body, words):
    with pytest.raises(SolverError, match=words):
        synthesize(CZ, solver=write_script(tmp_path / "d4max", body))


def test_a_solver_that_denies_everything_is_caught(tmp_path):
    with pytest.raises(SolverError, match="ruled out depth 3"):
        synthesize(CZ, solver=write_script(tmp_path / "d4max", "echo 's UNSAT'"), timeout=10)


def test_a_solver_that_hangs_proves_nothing_and_leaves_nothing(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", None)
    body = f"trap '' TERM; sleep 600 & echo $$ $! >> {tmp_path}/pids; wait"
    result = synthesize(CZ, solver=write_script(tmp_path / "d4max", body), timeout=4)
    assert (result.optimal, result.lower_bound) == (False, 0)
    assert_equal(result.circuit, CZ)
    assert wait_for(lambda: all(is_gone(int(pid)) for pid in (tmp_path / "pids").read_text().split()))
    assert not list(scratch.iterdir())
