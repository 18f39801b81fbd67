"""Whole circuits with rotations, without their final measurements. Each run is a new process with an empty cache.

The first table is at one guarantee, an infidelity of 1e-6 for the circuit. Qiskit's Clifford+T pass manager gets no
cache error, and arcsin √epsilon over the number of inexact rotations as its synthesis error. That number is the count
of rz gates that reach its SynthesizeRZRotations at that level, so after its own merging and after multiples of π/4 are
taken out. Its T-count and depth are each the least of levels 1 to 3, and its time is that of the one run with the
fewest T gates. The second table is `transpile` at its defaults, without and with both of our keywords.

The infidelity is simulated: on the whole operator up to 10 qubits, and past that on two random states. In the
second table it is on |0…0⟩, which is the input that `transpile` assumes.
"""

import math
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import geometric_mean

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import PassManager, generate_preset_clifford_t_pass_manager
from qiskit.transpiler.passes import SubstitutePi4Rotations

from qiskit_quokka import QuokkaResynthesis, generate_quokka_pass_manager
from tests.helpers import DEFAULT_GATES, t_count

from .measuring import cold, heading, row
from .simulating import simulated_infidelity

EPSILON = 1e-6
_ROUNDING = 1e-24  # of the simulation


@dataclass(frozen=True)
class Figures:
    t_count: int
    depth: int
    cx_count: int
    t_depth: int
    seconds: float

    @staticmethod
    def of(circuit: QuantumCircuit, seconds: float) -> "Figures":
        assert set(circuit.count_ops()) <= {*DEFAULT_GATES, "barrier"}
        t_depth = circuit.depth(lambda step: step.name in ("t", "tdg"))
        return Figures(t_count(circuit), circuit.depth(), circuit.count_ops().get("cx", 0), t_depth, seconds)

    def __str__(self) -> str:
        return f"{self.t_count} / {self.depth} / {self.seconds:.2f}"


def _inexact_rotations(circuit: QuantumCircuit, level: int) -> int:
    manager = generate_preset_clifford_t_pass_manager(level, basis_gates=list(DEFAULT_GATES))
    manager.t_translation, manager.t_optimization = PassManager([SubstitutePi4Rotations()]), None
    return int(manager.run(circuit).count_ops().get("rz", 0))


def _by_qiskit(circuit: QuantumCircuit, level: int, error: float) -> QuantumCircuit:
    config = {"rz_synthesis_error": error, "rz_cache_error": 0.0}
    manager = generate_preset_clifford_t_pass_manager(
        level, basis_gates=list(DEFAULT_GATES), rz_synthesis_config=config
    )
    return manager.run(circuit)


def best_of_qiskit(circuit: QuantumCircuit, epsilon: float) -> Figures:
    runs = []
    for level in (1, 2, 3):
        error = math.asin(math.sqrt(epsilon)) / max(1, _inexact_rotations(circuit, level))
        measured = cold(_by_qiskit, circuit, level, error)
        runs.append(Figures.of(measured.value, measured.seconds))
    fewest = min(runs, key=lambda figures: (figures.t_count, figures.seconds))
    return replace(
        fewest,
        depth=min(figures.depth for figures in runs),
        cx_count=min(figures.cx_count for figures in runs),
        t_depth=min(figures.t_depth for figures in runs),
    )


def _by_us(circuit: QuantumCircuit, is_preset: bool) -> tuple[QuantumCircuit, float]:
    if is_preset:
        manager = generate_quokka_pass_manager(epsilon=EPSILON)
    else:
        manager = PassManager([QuokkaResynthesis(epsilon=EPSILON)])
    return manager.run(circuit), manager.property_set["quokka"]["infidelity_bound"]


def by_transpile(circuit: QuantumCircuit, method: str | None) -> QuantumCircuit:
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), translation_method=method, optimization_method=method)


def _summarise(results: dict[str, list[Figures]], usual: Sequence[Figures]) -> None:
    heading("Against Qiskit", "T-count, geometric mean", "Depth, the same", "Circuits with more T gates", "Total time")
    for name, ours in results.items():
        pairs = list(zip(ours, usual, strict=True))
        row(
            name,
            geometric_mean(max(1, a.t_count) / max(1, b.t_count) for a, b in pairs),
            geometric_mean(max(1, a.depth) / max(1, b.depth) for a, b in pairs),
            sum(a.t_count > b.t_count for a, b in pairs),
            sum(a.seconds for a in ours) / sum(b.seconds for b in usual),
        )


def _at_one_guarantee(circuits: dict[str, QuantumCircuit]) -> None:
    heading(
        "Circuit", "Qiskit: T / depth / seconds", "The pass", "Bound", "Simulated", "The preset", "Bound", "Simulated"
    )
    usual: list[Figures] = []
    results: dict[str, list[Figures]] = {"The pass": [], "The preset": []}
    for name, circuit in circuits.items():
        usual.append(best_of_qiskit(circuit, EPSILON))
        cells: list[object] = []
        for way, ours in results.items():
            measured = cold(_by_us, circuit, way == "The preset")
            result, bound = measured.value
            error = simulated_infidelity(circuit, result)
            assert error <= bound + _ROUNDING and bound <= EPSILON, (name, way, error, bound)
            ours.append(Figures.of(result, measured.seconds))
            cells += [ours[-1], bound, error]
        row(name, usual[-1], *cells)
    _summarise(results, usual)


def _at_the_default_precision(circuits: dict[str, QuantumCircuit]) -> None:
    heading("Circuit", "Qiskit: T / depth / seconds", "Simulated", "Both keywords", "Simulated")
    results: dict[str | None, list[Figures]] = {None: [], "quokka": []}
    for name, circuit in circuits.items():
        cells: list[object] = []
        for method, figures in results.items():
            measured = cold(by_transpile, circuit, method)
            figures.append(Figures.of(measured.value, measured.seconds))
            cells += [figures[-1], simulated_infidelity(circuit, measured.value, starts_in_zero=True)]
        row(name, *cells)
    _summarise({"Both keywords": results["quokka"]}, results[None])


def circuits_in(folder: Path | None) -> dict[str, QuantumCircuit]:
    paths = sorted(folder.glob("*.qasm")) if folder else []
    if not paths:
        print("\nLeft out: give a folder of OpenQASM 2 files as --rotations.")
    circuits = {path.stem: qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS) for path in paths}
    for circuit in circuits.values():
        circuit.remove_final_measurements()
    return circuits


def run_epsilon(arguments: Namespace) -> None:
    if circuits := circuits_in(arguments.rotations):
        _at_one_guarantee(circuits)


def run_keywords(arguments: Namespace) -> None:
    if circuits := circuits_in(arguments.rotations):
        _at_the_default_precision(circuits)


def run(arguments: Namespace) -> None:
    run_epsilon(arguments)
    run_keywords(arguments)
