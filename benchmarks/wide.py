"""Long random regions of Clifford gates and of CX, at the default options."""

from argparse import Namespace

from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from tests.helpers import random_word

from .measuring import heading, row, timed

_REGIONS = {"Clifford": (("h", "s", "sdg", "cx"), (5, 8, 12)), "CX": (("cx",), (6, 8, 12))}
_SEEDS = range(5)


def _ours(circuits: list[QuantumCircuit]) -> list[QuantumCircuit]:
    return [PassManager([QuokkaResynthesis()]).run(circuit) for circuit in circuits]


def run(_: Namespace) -> None:
    heading("Gates", "Qubits", "Least depth given", "Most depth found", "Seconds each")
    for name, (gates, widths) in _REGIONS.items():
        for width in widths:
            circuits = [random_word(seed, width, 60 * width, gates) for seed in _SEEDS]
            measured = timed(_ours, circuits)
            assert list(map(Clifford, circuits)) == list(map(Clifford, measured.value))
            depths = min(each.depth() for each in circuits), max(each.depth() for each in measured.value)
            row(name, width, *depths, measured.seconds / len(circuits))
