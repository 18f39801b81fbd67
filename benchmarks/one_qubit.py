"""One-qubit unitaries. Each peer is timed at √epsilon, and counted at its loosest setting that is within epsilon."""

import json
import math
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import mean, median

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import RYGate, RZGate
from qiskit.quantum_info import random_unitary
from qiskit.synthesis import gridsynth_unitary

from qiskit_quokka import synthesize
from tests.helpers import infidelity, parse, t_count

from .measuring import heading, row, timed

Peer = Callable[[np.ndarray, float], QuantumCircuit]

_EPSILONS = (1e-6, 1e-10, 1e-12, 1e-16)
_RANDOM_TARGETS = 20
_SLOW_PEER_TARGETS = 3


def _pygridsynth() -> Peer | None:
    try:
        import mpmath
        from pygridsynth.unitary_approximation import approximate_one_qubit_unitary
    except ImportError:
        return None

    def peer(target: np.ndarray, distance: float) -> QuantumCircuit:
        circuit, _ = approximate_one_qubit_unitary(mpmath.matrix(target.tolist()), mpmath.mpf(distance))
        names = [name for name in circuit.to_simple_str().lower() if name != "w"]  # W is a global phase
        return parse(";".join(f"{name} 0" for name in reversed(names)), 1)

    return peer


def _loosest_t_count(peer: Peer, target: np.ndarray, epsilon: float) -> int:
    circuits = (peer(target, 8 * math.sqrt(epsilon) * 0.7**step) for step in range(20))
    return t_count(next(circuit for circuit in circuits if infidelity(target, circuit) <= epsilon))


def _listed_cases(folder: Path | None, epsilon: float) -> list[dict]:
    lines = (folder / "one_qubit.jsonl").read_text().splitlines() if folder else []
    return [case for case in map(json.loads, lines) if case["epsilon"] == epsilon]


def _target_of(case: dict) -> np.ndarray:
    last, middle, first = case["angles"]
    return RZGate(last).to_matrix() @ RYGate(middle).to_matrix() @ RZGate(first).to_matrix()


def _compare(name: str, targets: Sequence[np.ndarray], epsilon: float, listed_t_count: float | None) -> None:
    ours = [timed(synthesize, target, epsilon=epsilon) for target in targets]
    assert all(infidelity(target, run.value.circuit) <= epsilon for target, run in zip(targets, ours, strict=True))
    seconds = median(run.seconds for run in ours)
    qiskit_seconds = median(timed(gridsynth_unitary, target, math.sqrt(epsilon)).seconds for target in targets)
    further_t_count = further_milliseconds = None
    if peer := _pygridsynth():
        few = targets[:_SLOW_PEER_TARGETS]
        further_t_count = float(mean(_loosest_t_count(peer, target, epsilon) for target in few))
        further_milliseconds = 1e3 * median(timed(peer, target, math.sqrt(epsilon)).seconds for target in few)
    row(
        f"{epsilon:g}",
        name,
        f"{sum(run.value.optimal for run in ours)} of {len(ours)}",
        f"{mean(run.value.t_count for run in ours):.2f}",
        None if listed_t_count is None else f"{listed_t_count:.2f}",
        float(mean(map(partial(_loosest_t_count, gridsynth_unitary, epsilon=epsilon), targets))),
        further_t_count,
        1e3 * seconds,
        1e3 * qiskit_seconds,
        further_milliseconds,
        seconds / qiskit_seconds,
    )


def run(arguments: Namespace) -> None:
    counts = ("Mean T", "cyclosynth's", "Qiskit's", "pygridsynth's")
    times = ("Median ms", "Qiskit's", "pygridsynth's", "Time / Qiskit's")
    heading("Epsilon", "Targets", "Proven", *counts, *times)
    random_targets = [random_unitary(2, seed=100 + seed).data for seed in range(_RANDOM_TARGETS)]
    for epsilon in _EPSILONS:
        if cases := _listed_cases(arguments.rotations, epsilon):
            _compare("listed", [_target_of(case) for case in cases], epsilon, mean(case["t"] for case in cases))
        _compare("random", random_targets, epsilon, None)
