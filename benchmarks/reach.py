"""The frontier cases, other gate sets, deeper cases (300 s and 7 GiB each), approximate ones, and small blocks."""

import random
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from qiskit_quokka import synthesize
from qiskit_quokka.algebra.linalg import Matrix
from qiskit_quokka.algebra.tolerances import EXACT_INFIDELITY
from qiskit_quokka.ir.gate_set import GateSet
from qiskit_quokka.limits import Deadline
from qiskit_quokka.search.depth import Searcher
from tests.helpers import GATES, load_cases, matrix_of, random_layers

from .measuring import Measured, cold, heading, row, timed
from .reach_jobs import MEBIBYTES, SECONDS, prove
from .released import cold_in_release

# Random layers on two qubits often have a shallower form, so that seed is one whose layers have none.
DEEP_CASES = (
    {"width": 2, "depth": 24, "seed": 3},
    {"width": 3, "depth": 13, "seed": 0},
    {"width": 4, "depth": 9, "seed": 0},
    {"width": 5, "depth": 7, "seed": 0},
    {"width": 6, "depth": 5, "seed": 0},
)
DEEP_GATES = ("h", "t", "tdg", "cx")
# The gates, the qubits and the random layers. The first two lack inverses, and the last has nothing to sift by.
GATE_SET_CASES = (
    (("h", "t", "cx"), 3, 12),
    (("sx", "t", "cz"), 3, 13),
    (("h", "t", "tdg", "cx", "ccx"), 3, 10),
    (("h", "sx", "sxdg", "ch"), 3, 9),
)


def search_alone(case: dict[str, int]) -> str:
    """``synthesize`` might construct a word, and so spare the solver its last depth."""
    searcher = Searcher(GateSet.of(DEEP_GATES), memory_limit=MEBIBYTES)
    outcome = searcher.search(
        Operator(random_layers(**case)).data, None, EXACT_INFIDELITY, Deadline.after(SECONDS), None
    )
    return f"depth {outcome.lower_bound}, proven" if outcome.circuit else f"ruled out below {outcome.lower_bound}"


def approximate() -> str:
    cases = load_cases("approximate")
    results = [synthesize(GATES[c["gate"]].base_class(*c["angles"]), c["gates"], c["epsilon"]) for c in cases]
    right = sum(result.optimal and result.depth == case["depth"] for result, case in zip(results, cases, strict=True))
    return f"{right} of {len(cases)} proven at their depth"


def blocks() -> list[float]:
    targets = [Operator(random_layers(seed, 2, 6)).data for seed in range(220)]
    return [1000 * timed(synthesize, target).seconds for target in targets][20:]


def _total(runs: list[Measured]) -> Measured:
    return Measured(None, sum(run.seconds for run in runs), max(run.gigabytes for run in runs))


def _row_beside(title: str, ours: Measured, released: Measured | None) -> None:
    beside = (released.seconds, released.gigabytes, released.seconds / ours.seconds) if released else (None,) * 3
    row(title, ours.value, ours.seconds, ours.gigabytes, *beside)


def _beside_release(title: str, questions: dict[str, tuple[Matrix, Sequence[str]]], python: Path | None) -> None:
    heading(title, "Result", "Ours, s", "Ours, GB", "Release, s", "Release, GB", "Ratio")
    ours, released = [], []
    for name, question in questions.items():
        ours.append(cold(prove, *question))
        if python:
            released.append(cold_in_release(python, prove, *question))
            assert released[-1].value == ours[-1].value, (name, released[-1].value, ours[-1].value)
        _row_beside(name, ours[-1], released[-1] if released else None)
    _row_beside("all, with the largest memory", _total(ours), _total(released) if released else None)


def run_frontier(arguments: Namespace) -> None:
    cases = load_cases("frontier")
    questions = {case["name"]: (matrix_of(case["circuit"], case["qubits"]), case["gates"]) for case in cases}
    _beside_release("Frontier case", questions, arguments.released)


def _random_product(gates: Sequence[str], width: int, depth: int) -> Matrix:
    """Of full layers, in which no qubit has the same gate twice running."""
    generator, circuit, last = random.Random(0), QuantumCircuit(width), [""] * width
    for _ in range(depth):
        free = generator.sample(range(width), width)
        while free:
            name = generator.choice([g for g in gates if GATES[g].num_qubits <= len(free) and g != last[free[-1]]])
            qubits = [free.pop() for _ in range(GATES[name].num_qubits)]
            circuit.append(GATES[name], qubits)
            last = [name if qubit in qubits else before for qubit, before in enumerate(last)]
    return Operator(circuit).data


def run_gate_sets(arguments: Namespace) -> None:
    questions = {", ".join(gates): (_random_product(gates, *size), gates) for gates, *size in GATE_SET_CASES}
    _beside_release("Gate set", questions, arguments.released)


def run_deep(_: Namespace) -> None:
    heading("Qubits", "Random layers", "The solver alone", "Seconds", "GB")
    for case in DEEP_CASES:
        measured = cold(search_alone, case)
        row(case["width"], case["depth"], measured.value, measured.seconds, measured.gigabytes)


def run_small(_: Namespace) -> None:
    heading("Work", "Result", "Seconds", "GB")
    measured = cold(approximate)
    row("approximate cases", measured.value, measured.seconds, measured.gigabytes)
    times = sorted(cold(blocks).value)
    heading("Work", "Median, ms", "95th percentile, ms")
    row(f"{len(times)} two-qubit blocks of depth 6", median(times), times[len(times) * 95 // 100])


def run(arguments: Namespace) -> None:
    run_frontier(arguments)
    run_gate_sets(arguments)
    run_deep(arguments)
    run_small(arguments)
