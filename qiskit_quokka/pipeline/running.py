"""Runs a pipeline on a circuit."""

from dataclasses import replace
from typing import cast

from ..ir.circuit import Circuit, Gate
from ..ir.operations import Fence, LabelledGate, Operation
from ..passes.settings import LoweringSettings, Settings, in_each_scope, run_all
from .control import Passes
from .recipes import Pipeline
from .report import Report, left_outside


def run_pipeline(pipeline: Pipeline, circuit: Circuit, settings: LoweringSettings) -> tuple[Circuit, Report]:
    settings.workers.tell("lowering")
    lowered = run_all(pipeline.lowering, circuit, settings)
    report = Report(settings.blocks, settings.budget)

    def optimised(scope: Circuit, inner: Settings) -> Circuit:
        inner.workers.tell(f"optimising {len(scope.operations)} instructions")
        fenced, others = _with_fences(scope)
        given = inner.pack(fenced).unpacked()
        found = run_all(pipeline.optimising, given, inner)
        report.before.append(inner.cost(_with_labelled_gates(given, others)))
        report.after.append(inner.cost(_with_labelled_gates(found, others)))
        return _without_fences(found, others)

    result = in_each_scope(optimised, lowered, replace(settings, is_approximated=settings.budget.spent > 0))
    report.left_outside, report.timed_out = left_outside(result), settings.deadline.passed
    return result, report


def run_on_gates(passes: Passes, circuit: Circuit[Gate], settings: Settings) -> Circuit[Gate]:
    """For a circuit of gates alone, which stays one."""
    found = run_all(passes, circuit, settings)
    return cast(Circuit[Gate], Circuit(list(found.operations), found.phase))


def _with_fences(circuit: Circuit) -> tuple[Circuit, list[Operation]]:
    """The passes look into gates alone, and their jobs may go to other processes, where not every source can."""
    if circuit.holds_only_gates:
        return circuit, []
    others: list[Operation] = []
    operations: list[Operation] = []
    for operation in circuit.operations:
        if isinstance(operation, Gate):
            operations.append(operation)
            continue
        if operation.wires:
            operations.append(Fence(operation.wires, len(others), operation.duration))
        others.append(operation)
    return Circuit(operations, circuit.phase), others


def _with_labelled_gates(circuit: Circuit, others: list[Operation]) -> Circuit:
    """They are fences to the passes, but gates to the report."""
    gates = {number: each.gate for number, each in enumerate(others) if isinstance(each, LabelledGate)}
    if not gates:
        return circuit
    return Circuit([gates.get(each.number, each) if isinstance(each, Fence) else each for each in circuit.operations])


def _without_fences(circuit: Circuit, others: list[Operation]) -> Circuit:
    if not others:
        return circuit
    operations = [others[each.number] if isinstance(each, Fence) else each for each in circuit.operations]
    return Circuit(operations + [each for each in others if not each.wires], circuit.phase)
