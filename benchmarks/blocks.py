"""What each solver gains at the default options, beside an earlier release. Depth and T-count are geometric means of
ratios to the first row of their table. Each run has a new process and an empty cache."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from statistics import geometric_mean

from qiskit import QuantumCircuit, qasm2

from tests.helpers import DEFAULT_GATES, random_word

from .ablation import switched_off
from .four_wires import with_four_wires
from .measuring import cold, heading, row
from .released import cold_in_release, from_qpy, to_qpy
from .speed_jobs import Optimised, optimise, optimise_one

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


def _optimise_clean(switches: Sequence[str], circuits: bytes, share: float) -> list[Optimised]:
    with switched_off(*switches):
        return [optimise_one(each, clean=range(int(share * each.num_qubits))) for each in from_qpy(circuits)]


def _optimise_with_four_wires(circuits: bytes) -> list[Optimised]:
    with with_four_wires():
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


def _runs(circuits: list[QuantumCircuit], released: Path | None) -> dict[str, list[Optimised]]:
    data = to_qpy(circuits)
    runs = {"release": cold_in_release(released, optimise, data).value} if released else {}
    runs["ours"] = cold(optimise, data).value
    for name, switches in _WITHOUT.items():
        runs[f"without {name}"] = cold(_optimise_without, switches, data).value
    return runs


def _random_circuits() -> list[QuantumCircuit]:
    return [
        random_word(seed + width, width, _GATES_PER_QUBIT * width, (*DEFAULT_GATES, "cx"))
        for width in RANDOM_WIDTHS
        for seed in _SEEDS
    ]


def run_random(arguments: Namespace) -> None:
    runs = _runs(_random_circuits(), arguments.released)
    report("Random circuits", runs)
    if arguments.released:
        heading("Qubits", "Depth")
        for width, start in zip(RANDOM_WIDTHS, count(step=len(_SEEDS))):
            ours, released = (runs[name][start : start + len(_SEEDS)] for name in ("ours", "release"))
            row(width, f"{geometric_mean(a.depth / b.depth for a, b in zip(ours, released, strict=True)):.3f}")


def run_circuits(arguments: Namespace) -> None:
    if arguments.circuits:
        circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))]
        report(f"{len(circuits)} circuits", _runs(circuits, arguments.released))


def run_clean(_: Namespace) -> None:
    data = to_qpy(_random_circuits())
    for title, share in (("all qubits", 1.0), ("half of the qubits", 0.5)):
        runs = {
            name: cold(_optimise_clean, switches, data, share).value
            for name, switches in (("without clean blocks", ["clean blocks"]), ("ours", []))
        }
        report(f"Random circuits, with {title} clean", runs)


def run_four_wires(_: Namespace) -> None:
    data = to_qpy(_random_circuits())
    runs = {"ours": cold(optimise, data).value, "with four wires": cold(_optimise_with_four_wires, data).value}
    report("Random circuits", runs)


def run(arguments: Namespace) -> None:
    for part in (run_random, run_circuits, run_clean, run_four_wires):
        part(arguments)
