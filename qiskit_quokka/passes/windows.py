"""Fits windows of four to eight wires to the times on both sides of them, by incremental SAT.

A window is a few layers of core gates around a operation on the critical path. The solver is asked to free each of its
critical wires a layer sooner, one after another, while no other wire becomes critical.
"""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from ..encoding.path_sums import PathSumFormula
from ..ir.circuit import Circuit, Gate, is_native, relabelled
from ..ir.core import CORE
from ..ir.coupling import Edges, local_edges
from ..ir.operations import Operation
from ..kernels.packed import ROW, PackedCircuit
from ..limits import Deadline
from ..solvers.incremental import IncrementalSolver
from .settings import Pass, Settings

_SHAPES = ((4, 5), (4, 7), (4, 9), (5, 6), (6, 5), (8, 4))  # wires and layers
_LEAST_WIDTH = 4
_CONFLICTS_PER_QUESTION = 1000
_CONFLICTS_PER_WINDOW = 500  # what finding and encoding one is charged


@dataclass(frozen=True)
class _Window:
    wires: list[int]
    before: list[int]
    """Numbers of operations, as are the next two."""
    inside: list[int]
    after: list[int]


class _Fitted(NamedTuple):
    operations: list[Gate] | None
    conflicts: int


def _grow(
    operations: Sequence[Operation], starts: Sequence[int], layers: range, wires: Sequence[int], width: int
) -> _Window:
    """Takes in the wires that its CX gates lead to, up to the width. No path leaves the window and comes back."""
    window = _Window(list(wires), before=[], inside=[], after=[])
    entered: set[int] = set()
    closed: set[int] = set()
    for number, operation in enumerate(operations):
        added = [wire for wire in operation.wires if wire not in window.wires]
        is_core = isinstance(operation, Gate) and is_native(operation) and operation.key in CORE.by_key
        fits = len(added) < len(operation.wires) and len(window.wires) + len(added) <= width
        if starts[number] in layers and is_core and fits and closed.isdisjoint(operation.wires):
            window.inside.append(number)
            window.wires.extend(added)
            entered.update(operation.wires)
        elif entered.isdisjoint(operation.wires) and closed.isdisjoint(operation.wires):
            window.before.append(number)
        else:
            window.after.append(number)
            closed.update(operation.wires)
    return window


def _pick(circuit: PackedCircuit, operations: Sequence[Operation], random: Random) -> _Window:
    starts = circuit.timing().starts
    paths = starts + circuit.reversed().timing().starts[::-1]
    seed = random.choice(np.flatnonzero(paths == paths.max()).tolist())
    width, length = random.choice(_SHAPES)
    times = starts.tolist()
    wires = _grow(
        operations, times, range(times[seed], times[seed] + length), operations[seed].wires[:width], width
    ).wires
    first = times[seed] - random.randrange(length // 2)
    return _grow(operations, times, range(first, first + length), wires, len(wires))


def _ends(operations: Sequence[Gate], arrivals: Sequence[int]) -> list[int]:
    times = list(arrivals)
    for operation in operations:
        end = 1 + max(times[wire] for wire in operation.wires)
        for wire in operation.wires:
            times[wire] = end
    return times


def _fit(operations: list[Gate], arrivals: list[int], limits: list[int], edges: Edges, deadline: Deadline) -> _Fitted:
    """A wire is critical if it ends at its limit."""
    ends = _ends(operations, arrivals)
    # A wire with much slack gets only a little of it, which keeps the formula small.
    first = min(max(arrivals[wire] for wire in operation.wires) for operation in operations) - 1
    last = max(ends[wire] for operation in operations for wire in operation.wires) + 1
    spans = [
        range(max(arrival, first), min(last, max(end, limit - 1)))
        for arrival, end, limit in zip(arrivals, ends, limits, strict=True)
    ]
    formula, best = PathSumFormula(operations, spans, edges), None
    with closing(IncrementalSolver(formula.clauses)) as solver:
        for wire, limit in enumerate(limits):
            if ends[wire] < limit or ends[wire] == arrivals[wire]:
                continue
            wanted = [max(end, other - 1) for end, other in zip(ends, limits, strict=True)]
            wanted[wire] = limit - 1
            if model := solver.satisfy(formula.done_by(wanted), _CONFLICTS_PER_QUESTION, deadline):
                best = formula.decode(model)
                ends = _ends(best, arrivals)
        return _Fitted(best, solver.conflicts)


def _refit(circuit: PackedCircuit, edges: Edges, random: Random, deadline: Deadline) -> tuple[PackedCircuit, int]:
    """Tries one window. Gives the circuit, which is the same object if nothing was gained, and the conflicts spent."""
    operations = circuit.unpacked().operations
    window = _pick(circuit, operations, random)
    if len(window.wires) < _LEAST_WIDTH or not window.inside:
        return circuit, 0
    before, after = (replace(circuit, rows=circuit.rows[numbers]) for numbers in (window.before, window.after))
    arrivals = before.timing().ends[window.wires].tolist()
    limits = (circuit.cost.depth - after.reversed().timing().ends[window.wires]).tolist()
    inside = [gate for number in window.inside if isinstance(gate := operations[number], Gate)]
    local = relabelled(inside, {wire: place for place, wire in enumerate(window.wires)})
    fitted = _fit(local, arrivals, limits, local_edges(edges, window.wires), deadline)
    if fitted.operations is None:
        return circuit, fitted.conflicts
    rows = np.array(
        [circuit.legend.row_of(operation) for operation in relabelled(fitted.operations, window.wires)], np.int32
    )
    return replace(
        circuit, rows=np.concatenate([before.rows, rows.reshape(-1, *ROW.shape), after.rows])
    ), fitted.conflicts


@dataclass(frozen=True)
class FitWindows(Pass[Settings]):
    """No deeper, and with no more T gates. The gate set must hold the core gates."""

    conflicts: int
    """The SAT solver's budget."""
    seed: int = 0

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        packed, random, conflicts = settings.pack(circuit), Random(self.seed), self.conflicts
        settings.workers.tell(f"SAT windows, at depth {packed.cost.depth}")
        is_wide = packed.legend.wire_count >= _LEAST_WIDTH
        while conflicts > 0 and len(packed.rows) and is_wide and not settings.deadline.passed:
            # Core gates are symmetric matrices, so a circuit may be fitted backwards too.
            is_reversed = random.random() < 0.5
            given = packed.reversed() if is_reversed else packed
            found, spent = _refit(given, settings.edges, random, settings.deadline)
            packed = found.reversed() if is_reversed else found
            conflicts -= spent + _CONFLICTS_PER_WINDOW
            settings.blocks.add(tried=1, improved=int(found is not given))
        return packed.unpacked()
