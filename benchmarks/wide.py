"""Wide blocks: long random regions at the default options, and effort 3 with and without its SAT windows."""

from argparse import Namespace
from dataclasses import replace
from statistics import geometric_mean

from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Clifford
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.pipeline.efforts import EFFORTS
from tests.helpers import random_word

from .checking import agree_on_a_state
from .circuit_peers import by_qiskit
from .measuring import cold, heading, row, timed

_REGIONS = {"Clifford": (("h", "s", "sdg", "cx"), (5, 8, 12)), "CX": (("cx",), (6, 8, 12))}
_SEEDS = range(5)


def _ours(circuits: list[QuantumCircuit], effort: int = 2) -> list[QuantumCircuit]:
    return [PassManager([QuokkaResynthesis(effort=effort)]).run(circuit) for circuit in circuits]


def _without_windows(circuits: list[QuantumCircuit], effort: int) -> list[QuantumCircuit]:
    """For a process of its own, since it changes the effort's budget for good."""
    object.__setattr__(EFFORTS[effort], "polish", replace(EFFORTS[effort].polish, conflicts=0))
    return _ours(circuits, effort)


def run_regions(_: Namespace) -> None:
    heading("Gates", "Qubits", "Least depth given", "Most depth found", "Seconds each")
    for name, (gates, widths) in _REGIONS.items():
        for width in widths:
            circuits = [random_word(seed, width, 60 * width, gates) for seed in _SEEDS]
            measured = timed(_ours, circuits)
            assert list(map(Clifford, circuits)) == list(map(Clifford, measured.value))
            depths = min(each.depth() for each in circuits), max(each.depth() for each in measured.value)
            row(name, width, *depths, measured.seconds / len(circuits))


def run_circuits(arguments: Namespace) -> None:
    if not arguments.circuits:
        return
    circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))]
    depths = [min(by_qiskit(circuit, level).depth() for level in (1, 2, 3)) for circuit in circuits]
    heading("Run", "Depth against Qiskit's best", "Seconds")
    runs = (("Effort 2", _ours, 2), ("Effort 3 without SAT", _without_windows, 3), ("Effort 3", _ours, 3))
    for name, job, effort in runs:
        measured = cold(job, circuits, effort)
        pairs = zip(circuits, measured.value, strict=True)
        assert all(agree_on_a_state(by_qiskit(given, 0), found) for given, found in pairs)
        ratios = [found.depth() / depth for found, depth in zip(measured.value, depths, strict=True)]
        row(name, geometric_mean(ratios), measured.seconds)


def run(arguments: Namespace) -> None:
    run_regions(arguments)
    run_circuits(arguments)
