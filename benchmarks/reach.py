"""The frontier cases (300 s and 7 GiB each), the approximate cases, and small blocks on a warm solver."""

from argparse import Namespace
from statistics import median
from typing import Any

from qiskit.quantum_info import Operator

from qiskit_quokka import OutOfBudgetError, synthesize
from tests.helpers import GATES, load_cases, matrix_of, random_layers

from .measuring import cold, heading, row, timed


def frontier(case: dict[str, Any]) -> str:
    try:
        result = synthesize(matrix_of(case["circuit"], case["qubits"]), case["gates"], timeout=300, memory_limit=7168)
    except OutOfBudgetError as error:
        return f"ruled out below {error.lower_bound}"
    return f"depth {result.depth}, " + ("proven" if result.optimal else f"ruled out below {result.lower_bound}")


def approximate() -> str:
    cases = load_cases("approximate")
    results = [synthesize(GATES[c["gate"]].base_class(*c["angles"]), c["gates"], c["epsilon"]) for c in cases]
    right = sum(result.optimal and result.depth == case["depth"] for result, case in zip(results, cases, strict=True))
    return f"{right} of {len(cases)} proven at their depth"


def blocks() -> list[float]:
    targets = [Operator(random_layers(seed, 2, 6)).data for seed in range(220)]
    return [1000 * timed(synthesize, target).seconds for target in targets][20:]


def run(_: Namespace) -> None:
    heading("Work", "Result", "Seconds", "GB")
    for case in load_cases("frontier"):
        measured = cold(frontier, case)
        row(case["name"], measured.value, measured.seconds, measured.gigabytes)
    measured = cold(approximate)
    row("approximate cases", measured.value, measured.seconds, measured.gigabytes)
    times = sorted(cold(blocks).value)
    heading("Work", "Median, ms", "95th percentile, ms")
    row(f"{len(times)} two-qubit blocks of depth 6", median(times), times[len(times) * 95 // 100])
