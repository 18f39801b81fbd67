"""What each solver gains at the default options, beside an earlier release. Depth and T-count are geometric means of
ratios to that release, or else to the whole pipeline. Each run has a new process and an empty cache."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from qiskit import QuantumCircuit, qasm2

from tests.helpers import DEFAULT_GATES, random_word

from .ablation import switched_off
from .measuring import cold, heading, row
from .released import cold_in_release, to_qpy
from .speed_jobs import Optimised, optimise

RANDOM_WIDTHS = (4, 6, 8, 12, 16)
_GATES_PER_QUBIT = 60
_SEEDS = (1000, 2000, 3000)
_WITHOUT = {
    "the counter": ("solver's blocks", "fitted blocks"),
    "its windows": ("fitted blocks",),
    "python-sat": ("SAT windows",),
    "restarts": ("restarts",),
}


def _optimise_without(switches: Sequence[str], circuits: bytes) -> list[Optimised]:
    with switched_off(*switches):
        return optimise(circuits)


def report(title: str, runs: dict[str, list[Optimised]]) -> None:
    """The first run is the one that the others are compared with."""
    heading(title, "Depth", "T-count", "Circuits with more T", "Seconds", "Time")
    base = next(iter(runs.values()))
    for name, run in runs.items():
        pairs = list(zip(run, base, strict=True))
        depth = geometric_mean(max(1, a.depth) / max(1, b.depth) for a, b in pairs)
        t_count = geometric_mean(max(1, a.t_count) / max(1, b.t_count) for a, b in pairs)
        seconds, base_seconds = (sum(each.seconds for each in results) for results in (run, base))
        with_more = sum(a.t_count > b.t_count for a, b in pairs)
        row(name, f"{depth:.3f}", f"{t_count:.3f}", with_more, seconds, seconds / base_seconds)


def _compare(title: str, circuits: list[QuantumCircuit], released: Path | None) -> None:
    data = to_qpy(circuits)
    runs = {"release": cold_in_release(released, optimise, data).value} if released else {}
    runs["ours"] = cold(optimise, data).value
    for name, switches in _WITHOUT.items():
        runs[f"without {name}"] = cold(_optimise_without, switches, data).value
    report(title, runs)


def run(arguments: Namespace) -> None:
    random = [
        random_word(seed + width, width, _GATES_PER_QUBIT * width, (*DEFAULT_GATES, "cx"))
        for width in RANDOM_WIDTHS
        for seed in _SEEDS
    ]
    _compare(f"{len(random)} random circuits", random, arguments.released)
    if arguments.circuits:
        circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))]
        _compare(f"{len(circuits)} circuits", circuits, arguments.released)
