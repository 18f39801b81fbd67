"""The pass under each objective. Ratios are geometric means, against the best of Qiskit's levels 1 to 3."""

import json
from argparse import Namespace
from statistics import geometric_mean

import pyzx
from qiskit import QuantumCircuit, qasm2
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis, equivalent
from tests.helpers import random_word, t_count

from .circuit_peers import by_qiskit
from .measuring import cold, heading, row, timed

_FIGURES = {
    "T-count": t_count,
    "T-depth": lambda circuit: circuit.depth(lambda gate: gate.name in ("t", "tdg")),
    "CX": lambda circuit: circuit.count_ops()["cx"],
    "Depth": QuantumCircuit.depth,
}


def ours(circuits: list[QuantumCircuit], objective: str, effort: int) -> list[QuantumCircuit]:
    return [PassManager([QuokkaResynthesis(objective=objective, effort=effort)]).run(each) for each in circuits]


def _files(arguments: Namespace) -> dict[str, QuantumCircuit]:
    paths = sorted(arguments.circuits.glob("*.qasm")) if arguments.circuits else []
    return {path.name: qasm2.load(path) for path in paths}


def run_ratios(arguments: Namespace) -> None:
    if not (circuits := list(_files(arguments).values())):
        return
    levels = [[by_qiskit(circuit, level) for level in (1, 2, 3)] for circuit in circuits]
    heading("Objective", *_FIGURES, "Seconds")
    for objective in ("depth", "t_count", "t_depth"):
        measured = cold(ours, circuits, objective, 2)
        # These outputs make a state vector too dense to follow.
        assert all(map(equivalent, circuits, measured.value))
        pairs = list(zip(measured.value, levels, strict=True))
        ratios = [
            geometric_mean(figure(mine) / min(map(figure, peers)) for mine, peers in pairs)
            for figure in _FIGURES.values()
        ]
        row(objective, *ratios, measured.seconds)


def run_records(arguments: Namespace) -> None:
    if not (files := _files(arguments)):
        return
    peers = map(json.loads, (arguments.circuits / "peers.jsonl").read_text().splitlines())
    records = {peer["file"]: peer["record"]["t"] for peer in peers}
    heading("T-count at effort 3", "Ours", "Record", "Seconds")
    for name, circuit in files.items():
        measured = timed(ours, [circuit], "t_count", 3)
        assert equivalent(circuit, measured.value[0])
        row(name.removesuffix(".qasm"), t_count(measured.value[0]), records[name], measured.seconds)


def _by_todd(circuit: QuantumCircuit) -> int:
    return int(pyzx.phase_block_optimize(pyzx.Circuit.from_qasm(qasm2.dumps(circuit)).to_basic_gates()).tcount())


def run_todd(arguments: Namespace) -> None:
    """PyZX's TODD takes many minutes past about 100 T gates, so it gets the small circuits."""
    circuits = {
        f"random CX and T, {width} qubits, seed {seed}": random_word(seed, width, 30 * width, ("cx", "cx", "t"))
        for width in (5, 6, 8)
        for seed in range(2)
    }
    circuits |= {name: each for name, each in _files(arguments).items() if t_count(by_qiskit(each, 1)) < 70}
    heading("T-count", "Ours", "Seconds", "PyZX's TODD", "Seconds")
    for name, circuit in circuits.items():
        mine, peer = timed(ours, [circuit], "t_count", 2), timed(_by_todd, circuit)
        row(name.removesuffix(".qasm"), t_count(mine.value[0]), mine.seconds, peer.value, peer.seconds)


def run(arguments: Namespace) -> None:
    for part in (run_ratios, run_todd, run_records):
        part(arguments)
