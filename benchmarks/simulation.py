"""Hamiltonian simulation: Trotter steps, chemistry, QAOA and the QFT. Each run is a new process with an empty cache.

Qiskit is run at the same guarantee, as in `rotations`, and each of its counts is the least of levels 1 to 3. A cell is
T-count / depth / CX / T-depth / seconds. Ratios of counts are geometric means, and the ratio of times is of the totals.

The infidelity is simulated on two random states: as vectors up to 20 qubits, and past that as matrix product states.
A dash stands for a circuit that is too entangled for those.
"""

import math
import tempfile
import time
from argparse import Namespace
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from matrix_product_state import TooEntangledError
from overlaps import WIDEST_STATE_VECTOR, assert_within, simulated_overlap
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from tests import simulations
from tests.helpers import DEFAULT_GATES

from . import rotations
from .measuring import cold, heading, row, timed
from .rotations import Figures, best_of_qiskit, by_transpile
from .speed import compare_executors

EPSILON = 1e-4
ANCILLAS = 64
_COUNTS = {"t_count": "T-count", "depth": "Depth", "cx_count": "CX", "t_depth": "T-depth"}


@dataclass(frozen=True)
class Work:
    name: str
    circuit: QuantumCircuit = field(compare=False)
    epsilon: float = EPSILON


@dataclass(frozen=True)
class Compiled:
    circuit: QuantumCircuit
    bound: float
    longest_silence: float
    """In seconds, among the start, the calls of `progress` and the end."""


Sets = dict[str, list[Work]]
Pairs = list[tuple[Figures, Figures]]


def _works(circuits: dict[str, QuantumCircuit], epsilon: float = EPSILON) -> list[Work]:
    return [Work(name, circuit, epsilon) for name, circuit in circuits.items()]


def _molecules(arguments: Namespace) -> list[Work]:
    circuits = simulations.molecules(arguments.molecules) if arguments.molecules else {}
    if not circuits:
        print("\nThe molecules are left out; give a folder of their JSON files as --molecules.")
    return _works(circuits)


def _both_sets(arguments: Namespace) -> Sets:
    return {"Models": _works(simulations.named()), "Molecules": _molecules(arguments)}


@cache
def _qiskits(work: Work) -> Figures:
    return best_of_qiskit(work.circuit, work.epsilon)


def _compile(work: Work, options: dict[str, Any]) -> Compiled:
    times = [time.perf_counter()]
    one = QuokkaResynthesis(epsilon=work.epsilon, progress=lambda _: times.append(time.perf_counter()), **options)
    manager = PassManager([one])
    result = manager.run(work.circuit)
    silence = max(later - earlier for earlier, later in pairwise([*times, time.perf_counter()]))
    return Compiled(result, manager.property_set["quokka"]["infidelity_bound"], silence)


def _overlap(work: Work, result: QuantumCircuit) -> complex | None:
    try:
        return simulated_overlap(work.circuit, result, work.epsilon)
    except TooEntangledError:
        return None


def _infidelity(overlap: complex | None) -> float | None:
    return None if overlap is None else 1 - abs(overlap) ** 2


def _cell(figures: Figures) -> str:
    return " / ".join([*(str(getattr(figures, count)) for count in _COUNTS), f"{figures.seconds:.2f}"])


def _summarise(title: str, sets: dict[str, Pairs]) -> None:
    sets = {name: pairs for name, pairs in sets.items() if pairs}
    if len(sets) > 1:
        sets["All"] = [pair for pairs in sets.values() for pair in pairs]
    heading(f"{title}, against Qiskit", *_COUNTS.values(), "Largest CX ratio", "With more T gates", "Total time")
    for name, pairs in sets.items():
        ratios = {count: [max(1, getattr(a, count)) / max(1, getattr(b, count)) for a, b in pairs] for count in _COUNTS}
        row(
            name,
            *map(geometric_mean, ratios.values()),
            max(ratios["cx_count"]),
            sum(a.t_count > b.t_count for a, b in pairs),
            sum(a.seconds for a, _ in pairs) / sum(b.seconds for _, b in pairs),
        )


def _measure(work: Work, options: dict[str, Any]) -> Figures:
    """Prints the work's row, and checks the bound where a simulation can."""
    usual, measured = _qiskits(work), cold(_compile, work, options)
    compiled, ours = measured.value, Figures.of(measured.value.circuit, measured.seconds)
    overlap = _overlap(work, compiled.circuit)
    sizes = (work.name, compiled.circuit.num_qubits, _cell(usual), _cell(ours), ours.t_count / max(1, usual.t_count))
    row(*sizes, measured.gigabytes, compiled.longest_silence, compiled.bound, _infidelity(overlap))
    assert compiled.bound <= work.epsilon
    if overlap is not None:
        assert_within(overlap, compiled.bound)
    return ours


def _compare(sets: Sets, **options: Any) -> None:
    title = ", ".join(f"`{name}={value!r}`" for name, value in options.items()) or "Default options"
    heading(title, "Qubits", "Qiskit", "Ours", "T ratio", "GB", "Longest silence, s", "Bound", "Simulated")
    _summarise(
        title, {name: [(_measure(one, options), _qiskits(one)) for one in works] for name, works in sets.items()}
    )


def run_depth(arguments: Namespace) -> None:
    _compare(_both_sets(arguments))


def run_t_count(arguments: Namespace) -> None:
    _compare(_both_sets(arguments), objective="t_count")


def run_t_depth(arguments: Namespace) -> None:
    _compare(_both_sets(arguments), objective="t_depth")


def run_ancillas(_: Namespace) -> None:
    _compare({"Models": _works(simulations.named())}, objective="t_count", ancillas=ANCILLAS)


def run_lowered(arguments: Namespace) -> None:
    """Qiskit gets the same files."""
    sets = {
        f"{name} as rz and cx": [
            replace(work, name=f"{work.name} as rz and cx", circuit=simulations.as_rz_and_cx(work.circuit))
            for work in works
        ]
        for name, works in _both_sets(arguments).items()
    }
    _compare(sets)
    _compare(sets, objective="t_count")


def _ising(rows: int, columns: int, steps: int, epsilon: float = EPSILON) -> Work:
    name = f"ising({rows}, {columns}, {steps}) at {epsilon:g}"
    return Work(name, simulations.ising(rows, columns, steps), epsilon)


def run_chains(_: Namespace) -> None:
    chains = {work.name: [work] for work in (_ising(1, 50, 100, 1e-6), _ising(1, 50, 3, 1e-10))}
    _compare(chains)
    _compare(chains, objective="t_count")


def run_large(_: Namespace) -> None:
    work = _ising(10, 10, 50)
    _compare({work.name: [work]})


def run_wide(_: Namespace) -> None:
    """Checks bounds: on chains that are shallow enough for matrix product states, and on ancillas by state vectors."""
    chains = {"heisenberg(1, 32, 1)": simulations.heisenberg(1, 32, 1)}
    works = [_ising(1, 32, 2), _ising(1, 100, 2), *_works(chains)]
    for objective in ("depth", "t_count", "t_depth"):
        _compare({"Shallow chains": works}, objective=objective)
    _compare({"Shallow chains": works}, objective="t_count", ancillas=ANCILLAS)
    models = {"qaoa(10, 2)": simulations.qaoa(10, 2), "coupled_cluster(10, 3)": simulations.coupled_cluster(10, 3)}
    _compare(
        {"Ten qubits": [_ising(1, 10, 1, 1e-10), *_works(models)]},
        objective="t_count",
        ancillas=WIDEST_STATE_VECTOR - 10,
    )


def run_files(arguments: Namespace) -> None:
    """The circuits of `rotations`, through the pass and through both keywords of `transpile`."""
    circuits = rotations.circuits_in(arguments.rotations)
    if not circuits:
        return
    _compare({"Files": _works(circuits, rotations.EPSILON)})
    pairs = []
    for circuit in circuits.values():
        ours, usual = cold(by_transpile, circuit, "quokka"), cold(by_transpile, circuit, None)
        pairs.append((Figures.of(ours.value, ours.seconds), Figures.of(usual.value, usual.seconds)))
    _summarise("Both keywords, at Qiskit's precision", {"Files": pairs})


def run_workers(arguments: Namespace) -> None:
    if molecules := _molecules(arguments):
        largest = max(molecules, key=lambda work: len(work.circuit[0].operation.operator))
        compare_executors(largest.name, largest.circuit, largest.epsilon)


def _by_nwqec(work: Work) -> tuple[QuantumCircuit, float]:
    """The circuit in our gates, and the seconds of NWQEC's own call."""
    import nwqec

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "circuit.qasm")
        qasm2.dump(simulations.as_rz_and_cx(work.circuit), path)
        loaded = nwqec.load_qasm(str(path))
    measured = timed(nwqec.to_clifford_t, loaded, rz_err="total", epsilon=math.asin(math.sqrt(work.epsilon)))
    result = qasm2.loads(measured.value.to_qasm(), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    return transpile(result, basis_gates=list(DEFAULT_GATES), optimization_level=0), measured.seconds


def _measure_nwqec(work: Work) -> Figures:
    result, seconds = cold(_by_nwqec, work).value
    figures = Figures.of(result, seconds)
    row(work.name, _cell(_qiskits(work)), _cell(figures), _infidelity(_overlap(work, result)))
    return figures


def run_nwqec(arguments: Namespace) -> None:
    if not find_spec("nwqec"):
        print("\nNWQEC is left out; install the `benchmark` extra.")
        return
    sets = _both_sets(arguments)
    heading("Circuit", "Qiskit", "NWQEC", "Simulated")
    _summarise("NWQEC", {name: [(_measure_nwqec(one), _qiskits(one)) for one in works] for name, works in sets.items()})


def run(arguments: Namespace) -> None:
    parts = (run_depth, run_t_count, run_t_depth, run_ancillas, run_lowered, run_chains, run_large, run_wide)
    for part in (*parts, run_files, run_workers, run_nwqec):
        part(arguments)
