"""Each pass turned off in turn. The figures are ratios to the whole pipeline, as geometric means, so a pass earns its
place where one is above 1. Each run has a new process and an empty cache."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import geometric_mean
from typing import Any, NamedTuple
from unittest.mock import patch

from qiskit import QuantumCircuit, qasm2
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from tests.helpers import DEFAULT_GATES, random_word

from .measuring import cold, heading, row
from .rotations import circuits_in

_FIGURES = ("depth", "t_count", "t_depth")


class Switch(NamedTuple):
    """Where a technique is, and what takes its place."""

    module: str
    name: str
    replacement: Any


def _unchanged(_: Any, circuit: Any, settings: Any) -> Any:
    return circuit


SWITCHES = {
    "restructuring": Switch("restructuring", "Restructure.run", _unchanged),
    "parity tables": Switch("parities", "FitParities.run", _unchanged),
    "wide regions": Switch("wide_regions", "RebuildRegions.run", _unchanged),
    "solver's blocks": Switch("solver_blocks", "SolveBlocks.run", _unchanged),
    "fitted blocks": Switch("fitted_blocks", "FitBlocks.run", _unchanged),
    "clean blocks": Switch("clean_blocks", "SolveCleanBlocks.run", _unchanged),
    "value folding": Switch("value_folding", "FoldValues.run", _unchanged),
    "TODD": Switch("todd", "ReduceRotations.run", _unchanged),
    "SAT windows": Switch("clifford_windows", "FitCliffords.run", _unchanged),
    "rerouting": Switch("rerouting", "Reroute.run", _unchanged),
    "restarts": Switch("restarts", "Restart.run", _unchanged),
    "exact blocks": Switch("exact_blocks.finding", "FindExactBlocks.run", _unchanged),
    "exact parts": Switch("approximation.plans", "with_exact_parts", lambda *_: None),
    "phase merging": Switch("approximation.plans", "merge_phases", lambda circuit: circuit),
    "pair blocks": Switch("approximation.plans", "rebuild_pairs", lambda *_: 0),
    "residual rotations": Switch("approximation.plans", "choose_partial_matches", lambda *_: ([], 0.0)),
}
_SHORTENING = ("restructuring", "parity tables", "wide regions", "solver's blocks", "fitted blocks", "restarts")
_REDUCING = ("value folding", "TODD")


@contextmanager
def switched_off(*switches: str) -> Iterator[None]:
    with ExitStack() as stack:
        for switch in switches:
            module, name, replacement = SWITCHES[switch]
            stack.enter_context(patch(f"qiskit_quokka.passes.{module}.{name}", replacement))
        yield


def _reports(circuits: list[QuantumCircuit], options: dict[str, Any], off: str | None) -> list[dict[str, Any]]:
    reports = []
    with switched_off(*[off] if off else []):
        for circuit in circuits:
            manager = PassManager([QuokkaResynthesis(**options)])
            manager.run(circuit)
            reports.append(manager.property_set["quokka"])
    return reports


def _compare(title: str, circuits: list[QuantumCircuit], switches: tuple[str, ...], **options: Any) -> None:
    heading(f"{title}, without", "Depth", "T-count", "T-depth", "Time")
    whole = cold(_reports, circuits, options, None)
    for off in switches:
        part = cold(_reports, circuits, options, off)
        pairs = list(zip(part.value, whole.value, strict=True))
        ratios = [
            geometric_mean(max(1, a[f"{name}_after"]) / max(1, b[f"{name}_after"]) for a, b in pairs)
            for name in _FIGURES
        ]
        row(off, *(f"{ratio:.3f}" for ratio in ratios), part.seconds / whole.seconds)


def run(arguments: Namespace) -> None:
    random = [random_word(width, width, 60 * width, (*DEFAULT_GATES, "cx")) for width in (4, 6, 8, 12, 16)]
    _compare("Random gates", random, (*_SHORTENING, *_REDUCING))
    if arguments.circuits:
        circuits = [qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))]
        _compare("Circuits", circuits, (*_SHORTENING, *_REDUCING))
        _compare("Circuits for T-count", circuits, _REDUCING, objective="t_count")
        _compare("Circuits at effort 3", circuits, ("SAT windows", "restarts"), effort=3)
    if arguments.rotations:
        approximating = ("phase merging", "pair blocks", "residual rotations")
        rotations = list(circuits_in(arguments.rotations).values())
        _compare("Rotations at 1e-6", rotations, (*approximating, *_SHORTENING), epsilon=1e-6)
