"""The pass on long circuits in the gate set, from an empty cache."""

from argparse import Namespace

from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from tests.helpers import DEFAULT_GATES, random_word

from .measuring import cold, heading, row, timed


def random_gates(size: int) -> QuantumCircuit:
    return random_word(0, 30, size, (*DEFAULT_GATES, "cx"))


def random_toffolis(size: int) -> QuantumCircuit:
    circuit = random_word(0, 30, size // 8, ("ccx", "cx"))
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=0)


def optimise(circuit: QuantumCircuit) -> int:
    return int(PassManager([QuokkaResynthesis()]).run(circuit).depth())


def run(_: Namespace) -> None:
    heading(
        "Circuit on 30 qubits", "Gates", "Depth", "Depth after", "Seconds", "GB", "Qiskit's level 3: depth", "Seconds"
    )
    for make in (random_gates, random_toffolis):
        for size in (10_000, 100_000):
            measured = cold(optimise, circuit := make(size))
            peer = timed(transpile, circuit, basis_gates=list(DEFAULT_GATES), optimization_level=3)
            figures = measured.value, measured.seconds, measured.gigabytes, peer.value.depth(), peer.seconds
            row(make.__name__.replace("_", " "), circuit.size(), circuit.depth(), *figures)
