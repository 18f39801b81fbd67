"""Runs a pipeline on a circuit."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, cast

from ..errors import OutOfBudgetError
from ..ir.circuit import Circuit, Gate
from ..ir.cost import Cost
from ..ir.coupling import Edges, local_edges
from ..ir.operations import Fence, LabelledGate, MeasuredFixUp, Operation
from ..ir.outcomes import expected_t_count, measured_wires
from ..ir.trail import Piece, Skeleton, Step
from ..passes.fix_ups import PlaceFixUps
from ..passes.settings import BlockCounts, LoweringSettings, Settings, in_each_scope, run_all
from .control import Passes
from .recipes import Lowering, Pipeline
from .report import Report, left_outside

_SHORT_BODY = 32  # gates. A longer fix-up is the sequence of a rotation, which is short already and seldom runs.
_MOST_GATES_COMPILED_TWICE = 20_000  # in the result. That takes a second or two.


class _Lowered(NamedTuple):
    circuit: Circuit
    settings: LoweringSettings
    """With the budget that this lowering has drawn on."""


def run_pipeline(pipeline: Pipeline, circuit: Circuit, settings: LoweringSettings) -> tuple[Circuit, Report]:
    """The report has the error that the result spends. The budget in ``settings`` stays as it is."""
    results = [_optimise(pipeline.optimising, *each) for each in _lowerings(pipeline, circuit, settings)]
    # Plans are chosen by estimates, and the passes for depth can save T gates by chance.
    if pipeline.optimising_for_depth and _is_worth_a_second_compile(results[0][1]) and not settings.deadline.passed:
        with suppress(OutOfBudgetError):
            for_depth = _lowerings(pipeline, circuit, replace(settings, objective="depth"))
            results += [_optimise(pipeline.optimising_for_depth, *each) for each in for_depth]
    result, report = min(results, key=lambda each: each[1].rank(settings.objective))
    report.timed_out = settings.deadline.passed
    return result, report


def _is_worth_a_second_compile(report: Report) -> bool:
    has_t_gates = any(cost.t_count for cost in report.after)
    return has_t_gates and sum(cost.size for cost in report.after) <= _MOST_GATES_COMPILED_TWICE


def _lowerings(pipeline: Pipeline, circuit: Circuit, settings: LoweringSettings) -> list[_Lowered]:
    """First the one that measures nothing, so that it wins a tie. Out of time, the one that measures is enough."""
    plain = replace(settings, feed_forward=False)
    if not settings.feed_forward:
        return [_lower(pipeline.lowering, circuit, plain)]
    measuring = _lower([*pipeline.lowering, PlaceFixUps()], circuit, settings)
    # The prices of fallbacks can change a plan that takes none in the end.
    if measured_wires(measuring.circuit) or (settings.clean and measuring.settings.budget.spent):
        with suppress(OutOfBudgetError):
            return [_lower(pipeline.lowering, circuit, plain), measuring]
    return [measuring]


def _lower(passes: Lowering, circuit: Circuit, settings: LoweringSettings) -> _Lowered:
    settings.workers.tell("lowering with feed-forward" if settings.feed_forward else "lowering")
    own = replace(settings, budget=replace(settings.budget), blocks=BlockCounts())
    return _Lowered(run_all(passes, circuit, own), own)


def _optimise(passes: Passes, lowered: Circuit, settings: LoweringSettings) -> tuple[Circuit, Report]:
    report = Report(settings.blocks, settings.budget)

    short_bodies: dict[tuple[tuple[Operation, ...], float, Edges], Circuit] = {}

    def shortened(given: Circuit, inner: Settings) -> Circuit:
        """Thousands of fix-ups share a few short bodies."""
        if inner.zeros or not _is_short(given):
            return run_all(passes, given, inner)
        if (key := (tuple(given.operations), given.phase, inner.edges)) not in short_bodies:
            short_bodies[key] = run_all(passes, given, inner)
        return short_bodies[key]

    def with_short_body(operation: Operation, inner: Settings) -> Operation:
        if not isinstance(operation, MeasuredFixUp) or not _is_short(operation.body):
            return operation
        body = shortened(operation.body, replace(inner, edges=local_edges(inner.edges, operation.wires)))
        return replace(operation, body=cast(Circuit[Gate], body))

    def cost_of_scope(circuit: Circuit, others: list[Operation], inner: Settings) -> list[Cost]:
        fix_ups = [inner.cost(each.body) for each in others if isinstance(each, MeasuredFixUp)]
        return [inner.cost(_as_written(circuit, others)), *fix_ups]

    def optimised(scope: Circuit, inner: LoweringSettings) -> Circuit:
        inner.workers.tell(f"optimising {len(scope.operations)} instructions")
        fenced, others = _with_fences(scope)
        given = inner.pack(fenced).unpacked()
        report.before += cost_of_scope(given, others, inner)
        zeros = inner.clean - inner.ancillas if inner.simplifies_known_values else frozenset()
        found = shortened(given, replace(inner, zeros=zeros))
        shorter = [with_short_body(each, inner) for each in others]
        report.after += cost_of_scope(found, shorter, inner)
        result = _without_fences(found, shorter)
        if inner.trail:
            parts = [Piece.of(Circuit([old]), Circuit([new])) for old, new in zip(others, shorter, strict=True)]
            inner.trail.add(Step("optimising", scope, result, skeleton=Skeleton(given, found, dict(enumerate(parts)))))
        return result

    result = in_each_scope(optimised, lowered, replace(settings, is_approximated=settings.budget.spent > 0))
    report.left_outside, report.t_count_expected = left_outside(result), expected_t_count(result)
    return result, report


def _is_short(circuit: Circuit) -> bool:
    return len(circuit.operations) <= _SHORT_BODY and circuit.holds_only_gates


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


def _as_written(circuit: Circuit, others: list[Operation]) -> Circuit:
    """To the report, a labelled gate is a gate, and a fix-up's measurement waits for its own qubit alone."""
    written: dict[int, list[Operation]] = {}
    for number, each in enumerate(others):
        if isinstance(each, LabelledGate):
            written[number] = [each.gate]
        elif isinstance(each, MeasuredFixUp):
            written[number] = [Fence(each.wires[:1], number), Fence(each.wires, number)]
    if not written:
        return circuit
    parts = (written.get(each.number, [each]) if isinstance(each, Fence) else [each] for each in circuit.operations)
    return Circuit([operation for part in parts for operation in part])


def _without_fences(circuit: Circuit, others: list[Operation]) -> Circuit:
    if not others:
        return circuit
    operations = [others[each.number] if isinstance(each, Fence) else each for each in circuit.operations]
    return Circuit(operations + [each for each in others if not each.wires], circuit.phase)
