"""Asks the solver for the first block on each qubit that starts in 0.

Only the columns in which those qubits are 0 matter, so each halves what the formula asks for. That admits shallower
circuits, and brings blocks of four wires within reach.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, product
from typing import NamedTuple, cast

from ..ir.circuit import Circuit, Gate, advance, depth_of, is_native, relabelled
from ..ir.coupling import local_edges
from ..ir.operations import Operation
from ..ir.trail import Piece, Step
from ..library.pieces import isometry_circuit
from .settings import Keeps, Pass, Settings
from .windows import Shape

_SHAPES = (Shape(2, 10), Shape(3, 8), Shape(4, 6))
_CALLS_IN_GATES = 100  # a question takes at least as long as scanning so many gates


class _Cut(NamedTuple):
    before: list[Operation]
    block: list[Gate]
    after: list[Operation]


@dataclass(frozen=True)
class SolveCleanBlocks(Pass[Settings]):
    """No deeper, and with no more T gates. A block that shrinks can take in later gates, so it repeats."""

    keeps = Keeps.ACTION_ON_CLEAN_INPUTS

    work: float
    """For each question."""
    gates: int
    """The most that it may scan. Each block takes a scan of the circuit."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        if not settings.zeros or len(circuit.operations) > self.gates:
            return circuit
        tails = advance({}, reversed(circuit.operations))
        seeds = list(product(sorted(settings.zeros & tails.keys(), key=lambda wire: (-tails[wire], wire)), _SHAPES))
        seen: set[tuple[Gate, ...]] = set()
        scanned = failures = 0
        for wire, shape in cycle(seeds):
            scanned += len(circuit.operations) + _CALLS_IN_GATES
            if failures == len(seeds) or scanned > self.gates or settings.deadline.passed:
                break
            cut, failures = _first_block(circuit.operations, wire, shape, settings.zeros), failures + 1
            if not cut.block or tuple(cut.block) in seen:
                continue
            seen.add(tuple(cut.block))
            found = self._solved(cut, settings)
            is_better = found is not None and _is_better(found, cut, settings)
            settings.blocks.add(tried=1, improved=int(is_better))
            if found and is_better:
                result = Circuit([*cut.before, *found.operations, *cut.after], circuit.phase + found.phase)
                if settings.trail:
                    settings.trail.add(Step("", circuit, result, _pieces(cut, found, settings.zeros)))
                circuit, failures = result, 0
        return circuit

    def _solved(self, cut: _Cut, settings: Settings) -> Circuit[Gate] | None:
        wires = sorted({wire for gate in cut.block for wire in gate.wires})
        still_zero = _still_zero(cut, settings.zeros)
        zeros = [place for place, wire in enumerate(wires) if wire in still_zero]
        gates = relabelled(cut.block, {wire: place for place, wire in enumerate(wires)})
        found = isometry_circuit(
            settings.gate_set.matrix_of(gates, len(wires)),
            zeros,
            settings.searcher.bundled(),
            edges=local_edges(settings.edges, wires),
            deadline=settings.deadline,
            work=self.work,
            max_depth=depth_of(gates),
        )
        return found and Circuit(relabelled(found.operations, wires), found.phase)


def _still_zero(cut: _Cut, zeros: frozenset[int]) -> frozenset[int]:
    return zeros.difference(wire for each in cut.before for wire in each.wires)


def _pieces(cut: _Cut, found: Circuit, zeros: frozenset[int]) -> list[Piece]:
    before, after = Circuit(cut.before), Circuit(cut.after)
    block = Piece.of(Circuit(cut.block), found, _still_zero(cut, zeros))
    return [Piece.of(before, before), block, Piece.of(after, after)]


def _first_block(operations: Sequence[Operation], seed: int, shape: Shape, zeros: frozenset[int]) -> _Cut:
    """Grows from the seed's first gate. What cannot join goes after it with its future, so no path comes back."""
    cut, depths, closed = _Cut([], [], []), {seed: 0}, set[int]()
    for number, operation in enumerate(operations):
        if closed.issuperset(depths):
            cut.after.extend(operations[number:])
            break
        wires = operation.wires
        if closed.isdisjoint(wires) and depths.keys().isdisjoint(wires):
            cut.before.append(operation)
            continue
        depth = 1 + max(depths.get(wire, 0) for wire in wires)
        has_room = depth <= shape.layers and len(depths.keys() | wires) <= shape.wires
        if has_room and is_native(operation) and closed.isdisjoint(wires):
            cut.block.append(cast(Gate, operation))
            depths.update(dict.fromkeys(wires, depth))
        else:
            cut.after.append(operation)
            closed.update(wires)
    return _with_past(cut, zeros.intersection(depths))


def _with_past(cut: _Cut, wires: frozenset[int]) -> _Cut:
    """Adds the earlier gates of those wires that have met no others, so that they too come in as 0."""
    before, alone = cut.before, set(wires)
    while met := {
        wire
        for each in before
        if not alone.isdisjoint(each.wires) and not (is_native(each) and alone.issuperset(each.wires))
        for wire in each.wires
    }:
        alone -= met
    past = [cast(Gate, each) for each in before if not alone.isdisjoint(each.wires)]
    return _Cut([each for each in before if alone.isdisjoint(each.wires)], past + cut.block, cut.after)


def _is_better(found: Circuit[Gate], cut: _Cut, settings: Settings) -> bool:
    """By the longest path through each wire, the worst first, and then by the number of gates."""
    cost, given = settings.cost(found), settings.cost(Circuit(cut.block))
    if cost.t_count > given.t_count or cost.other_costly > given.other_costly:
        return False
    wires = {wire for gate in cut.block for wire in gate.wires}
    arrivals, tails = advance({}, cut.before), advance({}, reversed(cut.after))

    def score(gates: Sequence[Gate]) -> tuple[list[int], int]:
        ends = advance(dict(arrivals), gates)
        return sorted((ends.get(wire, 0) + tails.get(wire, 0) for wire in wires), reverse=True), len(gates)

    return score(found.operations) < score(cut.block)
