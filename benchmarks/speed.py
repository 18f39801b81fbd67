"""The pass beside an earlier release. Each run has a new process and an empty cache, and imports are not timed.
The memory is the peak of that process plus the peaks of its solvers, and leaves out an executor's workers."""

import math
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from qiskit import QuantumCircuit, QuantumRegister, qasm2, transpile
from qiskit.synthesis import adder_ripple_c04

from tests.helpers import DEFAULT_GATES, random_word

from .measuring import cold, heading, row
from .released import cold_in_release, to_qpy
from .rotations import EPSILON, circuits_in
from .speed_jobs import Optimised, dask_cluster, no_executor, optimise, optimise_on, process_pool

LONG_SIZES = (50_000, 200_000)
GROWTH_SIZES = (100_000, 1_000_000)
SIZES_FOR_WORKERS = (200_000, 1_000_000)
_RANDOM_WIDTH = 30
_TURNS = 3
_FIGURES = ("Seconds", "GB", "Depth", "T-count")


def _lowered(circuit: QuantumCircuit) -> QuantumCircuit:
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=0)


def random_gates(size: int) -> QuantumCircuit:
    return random_word(0, _RANDOM_WIDTH, size, (*DEFAULT_GATES, "cx"))


def random_toffolis(size: int) -> QuantumCircuit:
    """A Toffoli lowers to 15 gates and a CX to one, which is 8 on average."""
    return _lowered(random_word(0, _RANDOM_WIDTH, size // 8, ("ccx", "cx")))


def multiplier(size: int) -> QuantumCircuit:
    """Shift and add, with Qiskit's ripple-carry adder. On n bits it lowers to about 64 n² gates."""
    bits = max(1, round(math.sqrt(size / 64)))
    a, b, addend = (QuantumRegister(bits, name) for name in ("a", "b", "addend"))
    product, carry = QuantumRegister(2 * bits, "product"), QuantumRegister(1, "carry")
    circuit = QuantumCircuit(a, b, product, addend, carry)
    adder = adder_ripple_c04(bits, kind="half")
    for shift in range(bits):
        circuit.ccx([a[shift]] * bits, b, addend)
        circuit.compose(adder, [*addend, *product[shift : shift + bits + 1], *carry], inplace=True)
        circuit.ccx([a[shift]] * bits, b, addend)
    return _lowered(circuit)


@dataclass(frozen=True)
class Run:
    """One process's work on some circuits."""

    results: list[Optimised]
    gigabytes: float

    @property
    def seconds(self) -> float:
        return sum(result.seconds for result in self.results)

    def figures(self) -> tuple[float, float, int, int]:
        depth = sum(result.depth for result in self.results)
        t_count = sum(result.t_count for result in self.results)
        return self.seconds, self.gigabytes, depth, t_count


def _run(released: Path | None, job: Callable[..., list[Optimised]], *arguments: Any) -> Run:
    """Ours, unless ``released`` names an interpreter."""
    measured = cold_in_release(released, job, *arguments) if released else cold(job, *arguments)
    return Run(measured.value, measured.gigabytes)


def _title(make: Callable[[int], QuantumCircuit], circuit: QuantumCircuit) -> str:
    return f"{make.__name__.replace('_', ' ')}, {circuit.num_qubits} qubits, {circuit.size()} gates"


def _mean_ratio(ours: list[int], theirs: list[int]) -> float:
    """A count of zero is taken as one, since a geometric mean has no place for it."""
    return geometric_mean(max(a, 1) / max(b, 1) for a, b in zip(ours, theirs, strict=True))


def _compare(title: str, circuits: list[QuantumCircuit], released: Path | None, epsilon: float = 0.0) -> None:
    data = to_qpy(circuits)
    ours = _run(None, optimise, data, epsilon)
    row(title, "ours", *ours.figures(), None)
    if released:
        theirs = _run(released, optimise, data, epsilon)
        row("", "release", *theirs.figures(), None)
        depth = _mean_ratio([each.depth for each in ours.results], [each.depth for each in theirs.results])
        t_count = _mean_ratio([each.t_count for each in ours.results], [each.t_count for each in theirs.results])
        time, memory = ours.seconds / theirs.seconds, ours.gigabytes / theirs.gigabytes
        row("", "ours / release", time, memory, f"{depth:.4f}", f"{t_count:.4f}", 1 / time)


def run_circuits(arguments: Namespace) -> None:
    if not arguments.circuits:
        print("\nThe circuits from files are left out; give their folder with --circuits.")
        return
    circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))]
    if not circuits:
        raise SystemExit(f"{arguments.circuits} has no .qasm file; give --circuits a folder of OpenQASM 2 files.")
    heading("Totals; ratios of depth and T are geometric means", "Version", *_FIGURES, "Speed-up")
    _compare(f"{len(circuits)} circuits", circuits, arguments.released)
    if rotations := list(circuits_in(arguments.rotations).values()):
        _compare(f"{len(rotations)} with rotations, at {EPSILON}", rotations, arguments.released, EPSILON)


def run_long(arguments: Namespace) -> None:
    heading("Long circuit", "Version", *_FIGURES, "Speed-up")
    for size in LONG_SIZES:
        for make in (random_gates, random_toffolis, multiplier):
            circuit = make(size)
            _compare(_title(make, circuit), [circuit], arguments.released)


def run_growth(_: Namespace) -> None:
    heading("Ours, at the default effort", *_FIGURES, "Time against the shorter")
    for make in (random_gates, random_toffolis):
        runs = []
        for size in GROWTH_SIZES:
            circuit = make(size)
            runs.append(_run(None, optimise, to_qpy([circuit])))
            row(_title(make, circuit), *runs[-1].figures(), runs[-1].seconds / runs[0].seconds)


def compare_executors(title: str, circuit: QuantumCircuit, epsilon: float = 0.0) -> None:
    """Times vary by a fifth, so the three take turns, and each gives its median run."""
    data = to_qpy([circuit])
    starts = {"no executor": no_executor, "process pool": process_pool, "Dask": dask_cluster}
    runs: dict[str, list[Run]] = {name: [] for name in starts}
    for _ in range(_TURNS):
        for name, start in starts.items():
            runs[name].append(_run(None, optimise_on, data, start, epsilon))
    digests = {run.results[0].digest for each in runs.values() for run in each}
    assert len(digests) == 1, "an executor gave another circuit"
    medians = {name: sorted(each, key=lambda run: run.seconds)[_TURNS // 2] for name, each in runs.items()}
    heading(f"{title}, `threads=1`", *_FIGURES, "Speed-up by two workers")
    for name, median in medians.items():
        row(name, *median.figures(), medians["no executor"].seconds / median.seconds)


def run_workers(_: Namespace) -> None:
    for size in SIZES_FOR_WORKERS:
        circuit = random_toffolis(size)
        compare_executors(_title(random_toffolis, circuit), circuit)


def run(arguments: Namespace) -> None:
    for part in (run_circuits, run_long, run_growth, run_workers):
        part(arguments)
