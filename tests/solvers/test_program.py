"""quokka-d4max as other tools see it."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import matrix_of, run_solver

from qiskit_quokka import encode

SMALL = "c café\np cnf 3 2\nc max 1 0\nc ind 2 3 0\nc p weight 2 -0.5 0\nc p weight -2 2 0\n1 2 0\n-1 3 0\n"


def results(done):
    return [line for line in done.stdout.splitlines() if not line.startswith("c")]


def test_the_output_is_that_of_d4max():
    value = "1.500000000000000000"
    assert results(run_solver(SMALL)) == ["v 1 0", f"o {value}"]
    assert results(run_solver(SMALL, "--threshold", 1)) == ["s SATISFIABLE", "v 1 0", f"t {value}"]
    assert results(run_solver(SMALL, "--complex", 1))[1] == f"o {value}+0.000000000000000000i"
    assert results(run_solver("p cnf 1 2\n1 0\n-1 0\n")) == ["s UNSAT"]


def test_comments_hold_nothing_that_quokka_sharp_searches_for():
    done = run_solver(encode(matrix_of("cz 0 1", 2), 3).to_dimacs(), "--threshold", "4 0")
    comments = [line for line in done.stdout.splitlines() if line.startswith("c")]
    assert comments
    assert not re.search("[oktv] ", "".join(comments))


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_however_a_formula_was_saved(codec, newline):
    assert run_solver(SMALL.rstrip().replace("\n", newline).encode(codec)).stdout == run_solver(SMALL).stdout


@pytest.mark.parametrize(
    ("formula", "flags", "words"),
    [
        ("p cnf 2 1\n1 x 0\n", (), "-:2: expected a literal"),
        ("p cnf 2000000000 1\n", (), "limit of 5000000"),
        ("", (), "expected the header"),
        (SMALL, ("--thresh", 1), "unknown flag '--thresh'"),
        (SMALL, ("--engine", "chain"), "does not apply"),
    ],
)
def test_bad_input(formula, flags, words):
    done = run_solver(formula, *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_processes_that_fill_one_cache_at_once(tmp_path):
    formula = encode(matrix_of("ccx 0 1 2", 3), 8, ("h", "t", "tdg", "cx")).to_dimacs()

    def solve(cache):
        return run_solver(formula, "--threshold", "8 0", "--cache", cache).stdout

    with ThreadPoolExecutor(3) as pool:
        assert {*pool.map(solve, [tmp_path] * 3), solve(tmp_path)} == {solve("")}
    assert {file.suffix for file in tmp_path.iterdir()} == {".qktable"}


@pytest.mark.parametrize(("engine", "depth"), [("chain", 1), ("general", 1), ("chain", 60)])
@pytest.mark.parametrize("flags", [(), ("--threshold", "0 0"), ("--threshold", "2 0")])
def test_no_model_is_not_a_count_of_zero(engine, flags, depth):
    formula = encode(matrix_of("x 0", 1), depth, ["t"]).to_dimacs()
    assert results(run_solver(formula, "--engine", engine, *flags)) == ["s UNSAT"]


@pytest.mark.parametrize("engine", ["chain", "general"])
def test_a_count_that_cancels_has_a_model(engine):
    """Against Y, the idle layer has no model, and X has two that cancel."""
    formula = encode(matrix_of("y 0", 1), 1, ["x"])
    choice, value = results(run_solver(formula.to_dimacs(), "--engine", engine))
    assert complex(value[2:].replace("i", "j")) == 0
    assert len(formula.decode({int(literal) for literal in choice.split()[1:] if int(literal) > 0})) == 1
