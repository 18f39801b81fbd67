"""Circuits on coupling maps at the default options, beside an earlier release, and with each search switched off.

Each run has a new process and an empty cache. Every result is checked against its input and the map's directed edges.
"""

import math
from argparse import Namespace
from collections.abc import Sequence
from statistics import geometric_mean
from typing import NamedTuple

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import random_statevector
from qiskit.transpiler import CouplingMap

from tests.helpers import DEFAULT_GATES, random_word, steps_of, t_count

from .ablation import switched_off
from .measuring import Measured, cold, heading, row
from .released import cold_in_release, from_qpy, to_qpy
from .routed_jobs import Edges, compile_on_maps

_MOST_QUBITS = 12
_SEEDS = range(4)
_WITHOUT = {
    "the counter": ("solver's blocks", "fitted blocks"),
    "python-sat": ("SAT windows",),
    "rerouting": ("rerouting",),
    "python-sat and rerouting": ("SAT windows", "rerouting"),
}


class Case(NamedTuple):
    circuit: QuantumCircuit
    edges: Edges


def _compile_without(switches: Sequence[str], circuits: bytes, maps: Sequence[Edges]) -> bytes:
    with switched_off(*switches):
        return compile_on_maps(circuits, maps)


def _runs(cases: Sequence[Case], arguments: Namespace) -> dict[str, Measured]:
    """The release comes first, if there is one. The values are the results."""
    inputs = to_qpy([case.circuit for case in cases]), [case.edges for case in cases]
    runs = {"the release": cold_in_release(arguments.released, compile_on_maps, *inputs)} if arguments.released else {}
    runs["ours"] = cold(compile_on_maps, *inputs)
    runs |= {f"without {name}": cold(_compile_without, switches, *inputs) for name, switches in _WITHOUT.items()}
    runs = {name: Measured(from_qpy(measured.value), measured.seconds) for name, measured in runs.items()}
    for case, result in zip(cases, runs["ours"].value, strict=True):
        state = random_statevector(2**result.num_qubits, seed=0)
        assert state.evolve(result) == state.evolve(case.circuit)
        assert t_count(result) <= t_count(case.circuit)
        assert {qubits for name, qubits in steps_of(result) if name == "cx"} <= set(case.edges)
    return runs


def _routed(circuit: QuantumCircuit, coupling_map: CouplingMap) -> Case:
    basis = [*DEFAULT_GATES, "x", "z"]
    routed = transpile(circuit, basis_gates=basis, coupling_map=coupling_map, optimization_level=1, seed_transpiler=0)
    return Case(QuantumCircuit(routed.num_qubits).compose(routed), list(coupling_map))


def _grid(qubits: int) -> CouplingMap:
    rows = math.isqrt(qubits)
    return CouplingMap.from_grid(rows, math.ceil(qubits / rows))


def run_circuits(arguments: Namespace) -> None:
    if not arguments.circuits:
        return
    circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))]
    small = [each for each in circuits if each.num_qubits <= _MOST_QUBITS]
    for title, map_for in (("a line", CouplingMap.from_line), ("a grid", _grid)):
        runs = _runs([_routed(each, map_for(each.num_qubits)) for each in small], arguments)
        first_name, first = next(iter(runs.items()))
        heading(f"{len(small)} circuits on {title}, against {first_name}", "Depth", "T-count", "CX", "Time", "Seconds")
        for name, measured in runs.items():
            ratios = [
                geometric_mean(figure(a) / figure(b) for a, b in zip(measured.value, first.value, strict=True))
                for figure in (QuantumCircuit.depth, t_count, QuantumCircuit.num_nonlocal_gates)
            ]
            row(name, *(f"{ratio:.3f}" for ratio in ratios), measured.seconds / first.seconds, measured.seconds)


def run_cliffords(arguments: Namespace) -> None:
    for title, gates, width in (("CX", ("cx",), 6), ("CX", ("cx",), 7), ("Clifford", ("h", "s", "cx", "cx"), 6)):
        edges = sorted(CouplingMap.from_line(width))
        cases = [Case(random_word(seed, width, 60 * width, gates, edges), edges) for seed in _SEEDS]
        heading(f"{60 * width} random {title} gates on a line of {width}", "Depths", "Seconds each")
        for name, measured in _runs(cases, arguments).items():
            row(name, ", ".join(str(each.depth()) for each in measured.value), measured.seconds / len(cases))


def run(arguments: Namespace) -> None:
    run_circuits(arguments)
    run_cliffords(arguments)
