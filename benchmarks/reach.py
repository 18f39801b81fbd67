"""The frontier cases, deeper ones (300 s and 7 GiB each), the approximate cases, and small blocks on a warm solver."""

from argparse import Namespace
from statistics import median

from qiskit.quantum_info import Operator

from qiskit_quokka import synthesize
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
    {"width": 2, "depth": 22, "seed": 3},
    {"width": 3, "depth": 12, "seed": 0},
    {"width": 4, "depth": 8, "seed": 0},
    {"width": 5, "depth": 6, "seed": 0},
    {"width": 6, "depth": 5, "seed": 0},
)
DEEP_GATES = ("h", "t", "tdg", "cx")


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


def run_frontier(arguments: Namespace) -> None:
    heading("Frontier case", "Result", "Ours, s", "Ours, GB", "Release, s", "Release, GB", "Ratio")
    ours, released = [], []
    for case in load_cases("frontier"):
        question = matrix_of(case["circuit"], case["qubits"]), case["gates"]
        ours.append(cold(prove, *question))
        if arguments.released:
            released.append(cold_in_release(arguments.released, prove, *question))
            assert released[-1].value == ours[-1].value, (case["name"], released[-1].value, ours[-1].value)
        _row_beside(case["name"], ours[-1], released[-1] if released else None)
    _row_beside("all, with the largest memory", _total(ours), _total(released) if released else None)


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
    run_deep(arguments)
    run_small(arguments)
