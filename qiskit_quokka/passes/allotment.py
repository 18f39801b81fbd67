"""Gives each abstract operation the spare qubits that its construction may use."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from ..ir.circuit import Circuit, advance, relabelled
from ..ir.operations import Call, Controlled, Operation
from .settings import LoweringSettings, ScopedPass

_LAYERS_PER_WIRE = 10
"""About what an abstract operation takes, once it is expanded."""


class AllotQubits(ScopedPass):
    """An operation borrows the other qubits that are free soonest. A call that holds one is opened, so that it can.

    On a coupling map it borrows none, as they would have to be routed.
    """

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if settings.edges is not None or not circuit.holds(Call, Controlled):
            return circuit
        holds_abstract = cache(lambda operation: any(map(needs_spares, operation.body.operations)))

        def needs_spares(operation: Operation) -> bool:
            return isinstance(operation, Controlled) or (isinstance(operation, Call) and holds_abstract(operation))

        if not any(map(needs_spares, circuit.operations)):
            return circuit
        phase, times = circuit.phase, dict[int, int]()

        def allotted(operations: Sequence[Operation]) -> Iterator[Operation]:
            nonlocal phase
            for operation in operations:
                if isinstance(operation, Call) and needs_spares(operation):
                    phase += operation.body.phase
                    yield from allotted(relabelled(operation.body.operations, operation.wires))
                elif isinstance(operation, Controlled):
                    yield _with_borrowed(operation, times, settings.width)
                else:
                    advance(times, [operation])
                    yield operation

        operations = list(allotted(circuit.operations))
        return Circuit(operations, phase)


def _with_borrowed(operation: Controlled, times: dict[int, int], width: int) -> Controlled:
    own = set(operation.wires)
    others = (qubit for qubit in range(width) if qubit not in own)
    borrowed = tuple(heapq.nsmallest(len(own), others, key=lambda qubit: times.get(qubit, 0)))
    end = max(times.get(wire, 0) for wire in own) + _LAYERS_PER_WIRE * len(own)
    times.update(dict.fromkeys([*own, *borrowed[: len(own) // 2]], end))
    return replace(operation, borrowed=borrowed)
