"""The pass with `feed_forward=True` and `objective="t_count"`, beside the same run without it.

T gates are those that run, on average. Each side of a table starts in a new process with an empty cache.
"""

import random
from argparse import Namespace
from collections.abc import Sequence
from statistics import geometric_mean, mean
from typing import Any, NamedTuple

from branch_helpers import assert_right_on_every_branch
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import PassManager

from qiskit_quokka import OutOfBudgetError, QuokkaResynthesis, equivalent
from tests import simulations
from tests.helpers import DEFAULT_GATES, t_count

from . import simulation, spares
from .measuring import cold, heading, row, timed
from .rotations import best_of_qiskit

_ANGLES = 20
_ROTATION_EPSILON = 1e-12
_CIRCUIT_ANCILLAS = 24
_CHECK_SECONDS = 20
_COLUMNS = ("T without", "T with", "T as written", "Seconds without", "Seconds with", "Ratio of times")


class Run(NamedTuple):
    result: QuantumCircuit
    expected: float
    written: float
    seconds: float


def _compile(circuits: list[QuantumCircuit], options: dict[str, Any]) -> list[Run]:
    manager, runs = PassManager([QuokkaResynthesis(objective="t_count", **options)]), []
    for circuit in circuits:
        measured, report = timed(manager.run, circuit), manager.property_set["quokka"]
        assert report["infidelity_bound"] <= options.get("epsilon", 0)
        runs.append(Run(measured.value, report["t_count_expected"], report["t_count_after"], measured.seconds))
    return runs


def _both(circuits: list[QuantumCircuit], **options: Any) -> list[tuple[Run, Run]]:
    """For each circuit, its run without feed-forward and its run with it."""
    sides = [cold(_compile, circuits, options | {"feed_forward": each}).value for each in (False, True)]
    pairs = list(zip(*sides, strict=True))
    assert all(with_it.expected <= without.expected for without, with_it in pairs)
    return pairs


def _mean(runs: Sequence[Run]) -> Run:
    figures = {name: mean(getattr(each, name) for each in runs) for name in ("expected", "written", "seconds")}
    return runs[0]._replace(**figures)


def _cells(without: Run, with_it: Run) -> tuple[Any, ...]:
    counts = (f"{count:.1f}" for count in (without.expected, with_it.expected, with_it.written))
    return *counts, without.seconds, with_it.seconds, with_it.seconds / without.seconds


def _seconds_to_prove(given: QuantumCircuit, result: QuantumCircuit, **options: Any) -> float | None:
    """None if the time runs out."""
    try:
        measured = timed(equivalent, given, result, timeout=_CHECK_SECONDS, **options)
    except OutOfBudgetError:
        return None
    assert measured.value
    return measured.seconds


def _summarise(runs: list[tuple[int, Run, Run]]) -> None:
    """Each has Qiskit's T-count, and our runs without and with feed-forward."""
    heading("T without / Qiskit's", "T with / Qiskit's", "Ratio of the total times", "Largest ratio of times")
    row(
        geometric_mean(without.expected / theirs for theirs, without, _ in runs),
        geometric_mean(with_it.expected / theirs for theirs, _, with_it in runs),
        sum(with_it.seconds for _, _, with_it in runs) / sum(without.seconds for _, without, _ in runs),
        max(with_it.seconds / without.seconds for _, without, with_it in runs),
    )


def run_rotation(_: Namespace) -> None:
    generator, circuits = random.Random(0), [QuantumCircuit(1) for _ in range(_ANGLES)]
    for circuit in circuits:
        circuit.rz(generator.uniform(-3, 3), 0)
    without, with_it = zip(*_both(circuits, epsilon=_ROTATION_EPSILON, ancillas=1), strict=True)
    for circuit, each in zip(circuits, with_it, strict=True):
        assert_right_on_every_branch(circuit, each.result, epsilon=_ROTATION_EPSILON)
    heading("Work", *_COLUMNS)
    row(f"One rotation at {_ROTATION_EPSILON}, one ancilla: mean of {_ANGLES}", *_cells(_mean(without), _mean(with_it)))


def run_operations(_: Namespace) -> None:
    heading("Operation", "Clean qubits", *_COLUMNS, "Seconds to prove")
    for job in spares.jobs():
        own = job.operation.num_qubits
        idle = getattr(job.operation, "num_ctrl_qubits", job.idle)
        circuit, clean = spares.beside_idle(job.operation, idle), range(own, own + idle)
        [(without, with_it)] = _both([circuit], epsilon=spares.TABLE_EPSILON, clean=clean)
        seconds = _seconds_to_prove(circuit, with_it.result, epsilon=spares.TABLE_EPSILON, clean=clean)
        row(job.name, idle, *_cells(without, with_it), seconds)


def run_circuits(arguments: Namespace) -> None:
    if not arguments.circuits:
        print("\nThe arithmetic circuits are left out; give their folder as --circuits.")
        return
    runs = []
    heading("Circuit", "Qiskit", *_COLUMNS, "Seconds to prove")
    files = {path.stem: qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))}
    pairs = _both(list(files.values()), ancillas=_CIRCUIT_ANCILLAS)
    for (name, circuit), (without, with_it) in zip(files.items(), pairs, strict=True):
        keywords = {"basis_gates": DEFAULT_GATES, "seed_transpiler": 0, "qubits_initially_zero": False}
        theirs = min(t_count(transpile(circuit, optimization_level=level, **keywords)) for level in (1, 2, 3))
        row(name, theirs, *_cells(without, with_it), _seconds_to_prove(circuit, with_it.result))
        runs.append((theirs, without, with_it))
    _summarise(runs)


def run_models(_: Namespace) -> None:
    runs = []
    heading("Model", "Qiskit", *_COLUMNS)
    models = simulations.named()
    pairs = _both(list(models.values()), epsilon=simulation.EPSILON, ancillas=simulation.ANCILLAS)
    for (name, circuit), (without, with_it) in zip(models.items(), pairs, strict=True):
        theirs = best_of_qiskit(circuit, simulation.EPSILON).t_count
        row(name, theirs, *_cells(without, with_it))
        runs.append((theirs, without, with_it))
    _summarise(runs)


def run(arguments: Namespace) -> None:
    for part in (run_rotation, run_operations, run_circuits, run_models):
        part(arguments)
