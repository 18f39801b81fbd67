"""The pass's solver and encoding, and the preset's limits."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import DEFAULT_GATES, assert_equal, infidelity, parse, random_word, write_script
from qiskit import qasm2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, SolverError, generate_quokka_pass_manager
from qiskit_quokka.cli.main import main
from qiskit_quokka.passes import block_questions
from qiskit_quokka.search.depth import Searcher
from qiskit_quokka.solvers.bundled import executable

# The global rules leave it long, but it is a CX the other way round and a T.
REVERSED_CX = parse("h 0;h 1;cx 0 1;h 0;h 1;t 0;h 0;s 0;h 0;s 0;h 0;s 0", 2)
LINE = [[0, 1], [1, 0], [1, 2], [2, 1]]
WAYS = {
    "pass": lambda **options: PassManager([QuokkaResynthesis(**options)]),
    "preset": generate_quokka_pass_manager,
}


@pytest.fixture
def recording(tmp_path):
    """A d4Max by its path, and the file that gets a line for each formula."""
    log = tmp_path / "calls"
    return write_script(tmp_path / "d4max", f'echo "$@" >>"{log}"; exec "{executable()}" "$@"'), log


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("encoding", "is_complex"), [("cb", 1), ("pb", 0)])
def test_the_blocks_go_to_the_solver_in_its_basis(recording, way, encoding, is_complex):
    solver, log = recording
    manager = WAYS[way](solver=solver, encoding=encoding)
    result = manager.run(REVERSED_CX)
    assert_equal(result, REVERSED_CX)
    assert result.depth() == 2
    assert all(f"--complex {is_complex}" in line for line in log.read_text().splitlines())
    assert manager.property_set["quokka"]["blocks_proven_optimal"]


def test_the_command_takes_a_solver(recording, tmp_path):
    solver, log = recording
    qasm2.dump(REVERSED_CX, tmp_path / "in.qasm")
    flags = ["--solver", str(solver), "--encoding", "pb", "-o", str(tmp_path / "out.qasm"), "--verify"]
    assert main(["optimize", str(tmp_path / "in.qasm"), *flags]) == 0
    assert log.exists()


@pytest.mark.parametrize("way", WAYS)
def test_a_bad_solver_is_refused_or_reported(tmp_path, way):
    with pytest.raises(InvalidInputError, match="neither a registered back end"):
        WAYS[way](solver="no such solver")
    with pytest.raises(InvalidInputError, match="Unknown encoding 'pauli'"):
        WAYS[way](encoding="pauli")
    with pytest.raises(SolverError, match="exit code was 1"):
        WAYS[way](solver=write_script(tmp_path / "d4max", "exit 1")).run(REVERSED_CX)


def test_a_solver_that_hangs_leaves_a_right_circuit(tmp_path, monkeypatch):
    monkeypatch.setattr(block_questions, "_SECONDS_PER_SWEEP", 0.1)
    result = QuokkaResynthesis(solver=write_script(tmp_path / "d4max", "sleep 1000"))(REVERSED_CX)
    assert_equal(result, REVERSED_CX)


@pytest.mark.parametrize("device", [{}, {"coupling_map": LINE}, {"basis_gates": ["rz", "sx", "cx"]}], ids=str)
def test_the_preset_passes_its_limits_to_every_pass(device, monkeypatch):
    circuit, texts, searchers, search = random_word(0, 3, 40, (*DEFAULT_GATES, "cx", "h")), [], [], Searcher.search
    monkeypatch.setattr(block_questions, "_remembered", {})
    monkeypatch.setattr(Searcher, "search", lambda self, *rest: searchers.append(self) or search(self, *rest))
    with ThreadPoolExecutor(2) as pool:
        jobs, submit = [], pool.submit
        pool.submit = lambda *job: jobs.append(job) or submit(*job)
        limits = {"timeout": 100, "threads": 1, "memory_limit": 64, "executor": pool, "progress": texts.append}
        result = generate_quokka_pass_manager(**limits, **device).run(circuit)
    assert infidelity(Operator.from_circuit(result), circuit) < 1e-12
    assert jobs
    assert texts.count("lowering") >= 1 + ("coupling_map" in device)
    assert {(each.threads, each.memory_limit) for each in searchers} == {(1, 64)}


@pytest.mark.parametrize("device", [{}, {"coupling_map": LINE}], ids=str)
def test_the_preset_stops_at_its_timeout(device):
    circuit, manager = random_word(0, 3, 40), generate_quokka_pass_manager(timeout=0, **device)
    assert infidelity(Operator.from_circuit(manager.run(circuit)), circuit) < 1e-12
    assert manager.property_set["quokka"]["timed_out"]
    assert not manager.property_set["quokka"]["blocks_tried"]


@pytest.mark.parametrize("keyword", ["timeout", "threads", "memory_limit", "executor", "progress"])
def test_the_preset_checks_its_limits(keyword):
    with pytest.raises(InvalidInputError, match=f"{keyword} must be"):
        generate_quokka_pass_manager(**{keyword: -1})


def test_a_device_in_the_place_of_epsilon():
    backend = GenericBackendV2(2)
    for keyword, device in (("backend", backend), ("target", backend.target)):
        with pytest.raises(InvalidInputError, match=f"{keyword} stands in the place of epsilon.*{keyword}={keyword}"):
            generate_quokka_pass_manager(2, device)
