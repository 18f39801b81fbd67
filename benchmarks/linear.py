"""The least depth of linear functions and Cliffords by SAT, beside Q-Synth and beside the counter."""

import json
import os
import signal
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from pathlib import Path
from subprocess import PIPE, CalledProcessError, Popen, TimeoutExpired
from typing import Any

import psutil
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import LinearFunction
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Clifford, Operator, random_clifford
from qiskit.synthesis import synth_cnot_count_full_pmh, synth_cnot_depth_line_kms
from qiskit.synthesis.linear import random_invertible_binary_matrix
from qiskit.transpiler import CouplingMap

from qiskit_quokka import synthesize
from tests.helpers import load_cases

from .measuring import Measured, empty_cache, heading, row

_PEER_SECONDS = 10
_PEER_START_SECONDS = 2  # for its imports, which are not timed
_POLL_SECONDS = 0.2
_CLIFFORD_GATES = ["h", "s", "sdg", "cx"]
_GATES_PER_QUBIT = 4
_SHORT_WORK = 3e8


def _line(width: int) -> list[tuple[int, int]]:
    return list(CouplingMap.from_line(width).get_edges())


def _children_seconds(process: psutil.Process) -> float:
    """The CPU time of all that it has started, ended or not."""
    times = process.cpu_times()
    seconds = times.children_user + times.children_system
    for child in process.children():
        with suppress(psutil.NoSuchProcess):
            seconds += _tree_seconds(child)
    return float(seconds)


def _tree_seconds(process: psutil.Process) -> float:
    times = process.cpu_times()
    return float(times.user + times.system) + _children_seconds(process)


def _cpu_timed(job: Callable[..., Any], *arguments: Any, **keywords: Any) -> Measured:
    """From an empty cache, with the solvers' processes."""
    with empty_cache():
        start = time.process_time() + _children_seconds(psutil.Process())
        value = job(*arguments, **keywords)
        return Measured(value, time.process_time() + _children_seconds(psutil.Process()) - start)


def _output_in_time(peer: Popen[str], job: str | None) -> str | None:
    while _tree_seconds(psutil.Process(peer.pid)) < _PEER_SECONDS + _PEER_START_SECONDS:
        with suppress(TimeoutExpired):
            return peer.communicate(job, _POLL_SECONDS)[0]
        job = None  # it is sent once
    return None


def _peer_output(python: Path, job: str) -> str | None:
    """Q-Synth writes files where it runs, and starts its solver as ``python3``, which must end with it."""
    environment = {**os.environ, "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
    command = python, Path(__file__).absolute().with_name("linear_peer.py")
    with (
        tempfile.TemporaryDirectory() as folder,
        Popen(command, stdin=PIPE, stdout=PIPE, text=True, cwd=folder, env=environment, start_new_session=True) as peer,
    ):
        try:
            output = _output_in_time(peer, job)
        finally:
            if peer.poll() is None:
                os.killpg(peer.pid, signal.SIGKILL)
    if output is not None and peer.returncode:
        raise CalledProcessError(peer.returncode, command)
    return output


def _qsynth(python: Path, target: LinearFunction, edges: list[tuple[int, int]] | None) -> Measured | None:
    """It starts from Qiskit's circuit. None if its time runs out."""
    given = (synth_cnot_depth_line_kms if edges else synth_cnot_count_full_pmh)(target.linear)
    job = json.dumps({"qasm": qasm2.dumps(given), "edges": edges, "timeout": 100 * _PEER_SECONDS})
    output = _peer_output(python.absolute(), job)
    if output is None:
        return None
    answer = json.loads(output.splitlines()[-1])
    circuit = qasm2.loads(answer["qasm"])
    assert LinearFunction(circuit) == target
    return Measured(circuit, answer["seconds"])


def run_cases(arguments: Namespace) -> None:
    heading("Qubits", "Map", "Depth", "CX", "CPU s", "Q-Synth: depth", "CX", "CPU s")
    both: list[tuple[float, float]] = []
    for case in load_cases("linear"):
        width = case["qubits"]
        target = LinearFunction([[bits >> k & 1 for k in range(width)] for bits in case["rows"]])
        edges = _line(width) if case["line"] else None
        ours = _cpu_timed(synthesize, target, ["cx"], coupling_map=edges)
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


def _random_gates(width: int) -> Clifford:
    return Clifford(random_clifford_circuit(width, _GATES_PER_QUBIT * width, _CLIFFORD_GATES, seed=1))


def run_cliffords(arguments: Namespace) -> None:
    """A matrix goes to the counter alone."""
    heading("Clifford", "Qubits", "Map", "Tableau: depth", "Bound", "CPU s", "Matrix: depth", "Bound", "CPU s")
    targets = [("random", random_clifford(4, seed=1)), *(("shallow", _random_gates(width)) for width in (5, 6))]
    for (name, clifford), is_line in product(targets, (False, True)):
        width, cells = clifford.num_qubits, []
        for target in (clifford, Operator(clifford)):
            edges = _line(width) if is_line else None
            measured = _cpu_timed(synthesize, target, _CLIFFORD_GATES, coupling_map=edges, work=_SHORT_WORK)
            cells += [measured.value.depth, measured.value.lower_bound, measured.seconds]
        row(name, width, "line" if is_line else "all pairs", *cells)


def run_eight(arguments: Namespace) -> None:
    """Qiskit's circuit is that of its default synthesis, in the same gates."""
    heading("On eight qubits", "Depth", "Bound", "CPU s", "Qiskit's depth")
    linear = LinearFunction(random_invertible_binary_matrix(8, seed=1))
    for name, target, gates in (
        ("Random linear function", linear, ["cx"]),
        ("Shallow Clifford", _random_gates(8), _CLIFFORD_GATES),
        ("Random Clifford", random_clifford(8, seed=1), _CLIFFORD_GATES),
    ):
        ours = _cpu_timed(synthesize, target, gates, work=_SHORT_WORK)
        circuit = QuantumCircuit(8)
        circuit.append(target, range(8))
        qiskit = transpile(circuit, basis_gates=gates, optimization_level=1)
        row(name, ours.value.depth, ours.value.lower_bound, ours.seconds, qiskit.depth())


def run(arguments: Namespace) -> None:
    run_cases(arguments)
    run_cliffords(arguments)
    run_eight(arguments)
