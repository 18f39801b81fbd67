"""The least depth of linear functions and Cliffords by SAT, beside Q-Synth and beside the counter."""

import json
import os
import signal
import tempfile
from argparse import Namespace
from pathlib import Path
from subprocess import PIPE, CalledProcessError, Popen, TimeoutExpired
from typing import Any

from qiskit import qasm2
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Operator, random_clifford
from qiskit.synthesis import synth_cnot_count_full_pmh, synth_cnot_depth_line_kms
from qiskit.transpiler import CouplingMap

from qiskit_quokka import synthesize
from tests.helpers import load_cases

from .measuring import Measured, empty_cache, heading, row, timed

_PEER_SECONDS = 20
_PEER_START_SECONDS = 5
_CLIFFORD_GATES = ["h", "s", "sdg", "cx"]
_CLIFFORD_SECONDS = 5


def _line(width: int) -> list[tuple[int, int]]:
    return list(CouplingMap.from_line(width).get_edges())


def _peer_output(python: Path, job: str) -> str | None:
    """Q-Synth writes files where it runs, and starts its solver as ``python3``, which must end with it."""
    environment = {**os.environ, "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
    command = python, Path(__file__).absolute().with_name("linear_peer.py")
    with (
        tempfile.TemporaryDirectory() as folder,
        Popen(command, stdin=PIPE, stdout=PIPE, text=True, cwd=folder, env=environment, start_new_session=True) as peer,
    ):
        try:
            output, _ = peer.communicate(job, _PEER_SECONDS + _PEER_START_SECONDS)
        except TimeoutExpired:
            return None
        finally:
            if peer.poll() is None:
                os.killpg(peer.pid, signal.SIGKILL)
    if peer.returncode:
        raise CalledProcessError(peer.returncode, command)
    return output


def _qsynth(python: Path, target: LinearFunction, edges: list[tuple[int, int]] | None) -> Measured | None:
    """It starts from Qiskit's circuit. None if its time runs out."""
    given = (synth_cnot_depth_line_kms if edges else synth_cnot_count_full_pmh)(target.linear)
    job = json.dumps({"qasm": qasm2.dumps(given), "edges": edges, "timeout": 10 * _PEER_SECONDS})
    output = _peer_output(python.absolute(), job)
    if output is None:
        return None
    answer = json.loads(output.splitlines()[-1])
    circuit = qasm2.loads(answer["qasm"])
    assert LinearFunction(circuit) == target
    return Measured(circuit, answer["seconds"])


def run_cases(arguments: Namespace) -> None:
    heading("Qubits", "Map", "Depth", "CX", "Seconds", "Q-Synth: depth", "CX", "Seconds")
    both: list[tuple[float, float]] = []
    for case in load_cases("linear"):
        width = case["qubits"]
        target = LinearFunction([[bits >> k & 1 for k in range(width)] for bits in case["rows"]])
        edges = _line(width) if case["line"] else None
        with empty_cache():
            ours = timed(synthesize, target, ["cx"], coupling_map=edges)
        assert (ours.value.depth, ours.value.optimal) == (case["depth"], True), case
        assert LinearFunction(ours.value.circuit) == target
        beside: tuple[Any, ...] = (None, None, None)
        if arguments.qsynth:
            peer = _qsynth(arguments.qsynth, target, edges)
            beside = (
                (peer.value.depth(), peer.value.size(), peer.seconds) if peer else (None, None, f"> {_PEER_SECONDS}")
            )
            both.append((ours.seconds, peer.seconds if peer else _PEER_SECONDS))
        row(width, "line" if edges else "all pairs", ours.value.depth, ours.value.circuit.size(), ours.seconds, *beside)
    if both:
        mine, theirs = map(sum, zip(*both, strict=True))
        print(f"\nQ-Synth takes {theirs / mine:.2g} times as long in all, counting an unfinished case at its limit.")


def run_cliffords(arguments: Namespace) -> None:
    """A matrix goes to the counter, and a tableau to SAT."""
    heading("Random Clifford on", "Map", "SAT: depth", "Bound", "Seconds", "Counter: depth", "Bound", "Seconds")
    for width, edges in ((4, _line(4)), (4, None), (5, _line(5))):
        clifford, cells = random_clifford(width, seed=1), []
        for target in (clifford, Operator(clifford)):
            with empty_cache():
                measured = timed(synthesize, target, _CLIFFORD_GATES, coupling_map=edges, timeout=_CLIFFORD_SECONDS)
            cells += [measured.value.depth, measured.value.lower_bound, measured.seconds]
        row(width, "line" if edges else "all pairs", *cells)


def run(arguments: Namespace) -> None:
    run_cases(arguments)
    run_cliffords(arguments)
