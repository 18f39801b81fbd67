"""Random matrices through `transpile` in a Clifford+T basis, with the plugin and no config, beside Qiskit's default."""

import time
from argparse import Namespace
from statistics import mean, median
from typing import NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import random_unitary

from qiskit_quokka.synthesis.matching import Quality, holding
from tests.helpers import DEFAULT_GATES

from .measuring import heading, row

_MATRICES = {1: 20, 2: 8, 3: 2}  # for each width
_LEVELS = (2, 0, 3, 1)  # which the matrices take in turn


class _Run(NamedTuple):
    quality: Quality
    cpu_seconds: float


def _transpiled(circuit: QuantumCircuit, level: int, method: str) -> _Run:
    start = time.process_time()
    result = transpile(
        circuit, basis_gates=list(DEFAULT_GATES), optimization_level=level, unitary_synthesis_method=method
    )
    seconds = time.process_time() - start
    return _Run(Quality.of(result, circuit.data[0].matrix), seconds)


def run(arguments: Namespace) -> None:
    counts = ("Mean T", "Qiskit's", "Mean ratio", "Worst ratio")
    heading("Qubits", "Matrices", *counts, "Worst error / Qiskit's", "Median CPU s", "Qiskit's")
    for width, count in _MATRICES.items():
        circuits = [holding(random_unitary(2**width, seed=100 + seed).data) for seed in range(count)]
        ours = [_transpiled(circuit, _LEVELS[place % 4], "quokka") for place, circuit in enumerate(circuits)]
        qiskits = [_transpiled(circuit, _LEVELS[place % 4], "default") for place, circuit in enumerate(circuits)]
        pairs = [(a.quality, b.quality) for a, b in zip(ours, qiskits, strict=True)]
        ratios = [a.t_count / b.t_count for a, b in pairs]
        row(
            width,
            count,
            *(float(mean(each.quality.t_count for each in runs)) for runs in (ours, qiskits)),
            mean(ratios),
            max(ratios),
            max(a.distance / b.distance for a, b in pairs),
            *(median(each.cpu_seconds for each in runs) for runs in (ours, qiskits)),
        )
