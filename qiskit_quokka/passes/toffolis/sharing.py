"""Gives Toffoli gates that need the same product one AND between them.

    ccx a,b,t  …  ccx a,b,u    becomes    and a,b,q; cx q,t  …  cx q,u; and† a,b,q

The AND takes 4 T, and its inverse none (Jones, arXiv:1212.5069; Gidney, arXiv:1709.06648). The inverse follows the last
use at once, as that gate's own wires hold the factors.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import NamedTuple

from ...ir.circuit import Wires, advance
from ...ir.operations import And, Operation
from ...library.gates import Operations, cx, h, within, x
from ..values import ONE, ZERO, Value
from .flips import Flip, is_toffoli
from .products import Plane, Products, plane_of

_LAYERS_BETWEEN_ANDS = 4  # on one qubit: the H, measurement and fix-up of one, and the H and T of the next


class _Use(NamedTuple):
    """Two wires of a Toffoli gate, whose AND would serve it."""

    flip: Flip
    wires: tuple[int, int]
    factors: tuple[Value, Value]
    product: Value

    @property
    def plane(self) -> Plane:
        return plane_of(*self.factors)


class _Held(NamedTuple):
    qubit: int
    product: Value


def with_shared_ands(operations: Sequence[Operation], clean: Iterable[int]) -> Operations:
    """There must be a clean qubit, and the operations must touch none."""
    uses = _chosen(_possible_uses(operations))
    last_uses = {uses[place].plane: place for place in sorted(uses)}
    free, held = set(clean), dict[Plane, _Held]()
    times, timed = dict[int, int](), 0
    result: Operations = []
    for place, operation in enumerate(operations):
        if (use := uses.get(place)) is None:
            result.append(operation)
            continue
        to_z_basis = [h(wire) for wire in use.wires if wire == use.flip.target]
        if use.plane in held:
            qubit, value = held.pop(use.plane)
            result += within(to_z_basis, _adding(value ^ use.product, use, qubit))
        else:
            advance(times, result[timed:])
            timed = len(result)
            qubit = _first_ready(free, use.wires, times)
            free.remove(qubit)
            result += within(to_z_basis, [And((*use.wires, qubit), is_clean=True)])
        others = tuple(wire for wire in use.flip.controls if wire not in use.wires)
        result.append(Flip((qubit, *others), None if to_z_basis else use.flip.target).gate)
        # One qubit stays free for the gates in between.
        if place < last_uses[use.plane] and free:
            held[use.plane] = _Held(qubit, use.product)
        else:
            result += within(to_z_basis, [And((*use.wires, qubit), is_clean=True, is_inverse=True)])
            free.add(qubit)
    return result


def _first_ready(qubits: Iterable[int], wires: Wires, times: dict[int, int]) -> int:
    """The lowest that does not keep the wires waiting, so that few ancillas are used, or else the soonest free."""
    start = max(times.get(wire, 0) for wire in wires)
    return min(
        qubits, key=lambda qubit: (max(start, times[qubit] + _LAYERS_BETWEEN_ANDS if qubit in times else 0), qubit)
    )


def _possible_uses(operations: Sequence[Operation]) -> dict[Plane, dict[int, _Use]]:
    """For each plane, by the gate's place."""
    values, uses = Products(), defaultdict[Plane, dict[int, _Use]](dict)
    for place, operation in enumerate(operations):
        if is_toffoli(operation) and (flip := Flip.of(operation)):
            for wires in combinations(operation.wires, 2):
                factors = values.factor(flip, wires[0]), values.factor(flip, wires[1])
                use = _Use(flip, wires, factors, values.product_of(*factors))
                uses[use.plane].setdefault(place, use)
        values.apply(operation)
    return uses


def _chosen(possible: dict[Plane, dict[int, _Use]]) -> dict[int, _Use]:
    """A greedy cover of the gates by planes. In a tie, one that needs no H gate comes first."""
    planes = list(possible.values())
    needs_hadamards = [any(use.flip.target in use.wires for use in uses.values()) for uses in planes]
    queue = sorted((-len(uses), needs_hadamards[number], number) for number, uses in enumerate(planes))
    chosen: dict[int, _Use] = {}
    while queue:
        gain, _, number = heapq.heappop(queue)
        uncovered = {place: use for place, use in planes[number].items() if place not in chosen}
        if len(uncovered) == -gain:
            chosen |= uncovered
        elif uncovered:
            heapq.heappush(queue, (-len(uncovered), needs_hadamards[number], number))
    return chosen


def _adding(difference: Value, use: _Use, qubit: int) -> Operations:
    """Two products of a plane differ by a sum of its factors and 1."""
    gates = [cx(use.wires[0], qubit), cx(use.wires[1], qubit), x(qubit)]
    sums = product(*((ZERO, term) for term in (*use.factors, ONE)))
    terms = next((a, b, c) for a, b, c in sums if a ^ b ^ c == difference)
    return [gate for gate, term in zip(gates, terms, strict=True) if term]
