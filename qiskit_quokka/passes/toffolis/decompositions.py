"""Finds Toffoli gates that are written out in seven T gates.

A CCZ is a T on each sum of an odd number of its three values, and a T† on the other sums, or all the other way round.
So those seven gates, wherever they stand, are one CCZ at a place where three wires hold the values.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...ir.circuit import Gate, Wires
from ...ir.operations import Operation
from ...library.gates import Operations
from ..values import Value, Values


class _Candidate(NamedTuple):
    place: int
    wires: Wires
    values: tuple[Value, ...]


def with_ccz_gates(operations: Operations) -> Operations:
    candidates, t_gates = _survey(operations)
    found: dict[int, Gate] = {}
    removed: set[int] = set()
    # Where the values are the shortest sums, the CX gates around the CCZ cancel.
    for place, wires, (a, b, c) in sorted(candidates, key=lambda each: sum(map(len, each.values))):
        for odd, even in (("t", "tdg"), ("tdg", "t")):
            if not t_gates.get((odd, a ^ b ^ c)):
                continue
            needed = {(odd, each) for each in (a, b, c, a ^ b ^ c)} | {(even, each) for each in (a ^ b, a ^ c, b ^ c)}
            is_independent = len({value for _, value in needed}) == 7
            if is_independent and place not in found and all(t_gates.get(each) for each in needed):
                found[place] = Gate("ccz", wires)
                removed.update(t_gates[each].pop() for each in needed)
    if not found:
        return operations
    result: Operations = []
    for place, operation in enumerate(operations):
        if place in found:
            result.append(found[place])
        if place not in removed:
            result.append(operation)
    return _without_cx_pairs(result)


def _survey(operations: Sequence[Operation]) -> tuple[list[_Candidate], dict[tuple[str, Value], list[int]]]:
    """The candidates lie on both sides of each CX. Also gives the places of the T and T† gates on each value."""
    triples = _triples(operations)
    values, candidates = Values(zeros=()), list[_Candidate]()
    t_gates = defaultdict[tuple[str, Value], list[int]](list)
    for place, operation in enumerate(operations):
        for wires in sorted(triples[place - 1] | triples[place]):
            candidates.append(_Candidate(place, wires, tuple(values[wire] for wire in wires)))
        if isinstance(operation, Gate) and operation.key in ("t", "tdg"):
            t_gates[operation.key, values[operation.wires[0]]].append(place)
        values.apply(operation)
    return candidates, t_gates


def _triples(operations: Sequence[Operation]) -> defaultdict[int, set[Wires]]:
    """For each CX, by its place: the three wires that it spans with the CX before or after it on a wire."""
    triples = defaultdict[int, set[Wires]](set)
    latest: dict[int, int] = {}
    for place, operation in enumerate(operations):
        if isinstance(operation, Gate) and operation.key == "cx":
            for wire in operation.wires:
                before, latest[wire] = latest.get(wire, place), place
                if len(wires := tuple(sorted({*operation.wires, *operations[before].wires}))) == 3:
                    triples[before].add(wires)
                    triples[place].add(wires)
    return triples


def _without_cx_pairs(operations: Sequence[Operation]) -> Operations:
    """Two equal CX gates cancel if, between them, the control only controls and the target is only flipped."""
    kept = dict(enumerate(operations))
    unpaired = defaultdict[int, dict[Wires, int]](dict)
    for place, operation in enumerate(operations):
        wires = operation.wires
        is_cx = isinstance(operation, Gate) and operation.key == "cx"
        is_ccz = isinstance(operation, Gate) and operation.key == "ccz"
        for number, wire in enumerate(wires):
            role = number if is_cx else 0
            unpaired[wire] = {cx: at for cx, at in unpaired[wire].items() if (is_cx or is_ccz) and cx[role] == wire}
        if is_cx:
            first, second = (unpaired[wire].pop(wires, None) for wire in wires)
            if first is not None and first == second:
                del kept[first], kept[place]
            else:
                for wire in wires:
                    unpaired[wire][wires] = place
    return list(kept.values())
