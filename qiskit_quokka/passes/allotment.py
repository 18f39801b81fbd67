"""Gives each abstract operation the spare qubits that its construction may use, and tells it which of its own are 0."""

import heapq
import math
from collections.abc import Iterable
from dataclasses import replace

import rustworkx

from ..ir.circuit import Circuit, Wires, advance
from ..ir.operations import Abstract, ControlFlow, Controlled, MatrixGate, Operation, PauliRotation, Spares
from ..ir.trail import Piece, Step
from ..library.workspace import eighths_of
from .settings import Keeps, LoweringSettings, Pass
from .values import Values

_LAYERS_PER_WIRE = 10
"""About what an abstract operation takes, once it is expanded."""


class AllotQubits(Pass[LoweringSettings]):
    """An operation gets the qubits that are free soonest, or on a coupling map the nearest. Ancillas come last."""

    keeps = Keeps.ACTION_ON_CLEAN_INPUTS

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if not circuit.holds(Abstract, ControlFlow, MatrixGate):
            return circuit
        allotment = _Allotment(circuit, settings)
        operations: list[Operation] = []
        for number, operation in enumerate(circuit.operations):
            if isinstance(operation, ControlFlow):
                inner = replace(settings.inside(operation), clean=allotment.values.zeros_within(operation))
                operation = replace(operation, bodies=tuple(self.run(body, inner) for body in operation.bodies))
            operations.append(allotment.take(operation, number))
        result = Circuit(operations, circuit.phase)
        if settings.trail:
            pairs = zip(circuit.operations, operations, strict=True)
            settings.trail.add(Step("", circuit, result, [Piece.of(Circuit([a]), Circuit([b])) for a, b in pairs]))
        return result


class _Allotment:
    def __init__(self, circuit: Circuit, settings: LoweringSettings) -> None:
        self._settings = settings
        self.values = Values(settings.clean - settings.ancillas)
        self._times: dict[int, int] = {}
        self._last_uses = {wire: number for number, each in enumerate(circuit.operations) for wire in each.wires}
        self._graph = rustworkx.PyGraph[None, None]()
        self._graph.add_nodes_from([None] * settings.width)
        self._graph.add_edges_from_no_data(list(settings.edges or ()))

    def take(self, operation: Operation, number: int) -> Operation:
        clean = self.values.zeros | self._settings.ancillas
        if isinstance(operation, MatrixGate) and clean - set(operation.wires):
            operation = _as_controlled_t(operation) or operation
        if not isinstance(operation, Abstract):
            self.values.apply(operation)
            advance(self._times, [operation])
            return operation
        own = frozenset(operation.wires)
        zeros, clean = own & clean, clean - own
        self.values.apply(operation)
        others = (qubit for qubit in range(self._settings.width) if qubit not in own and qubit not in clean)
        spares = Spares(self._best(clean, operation, number), self._best(others, operation, number))
        end = max(self._times.get(wire, 0) for wire in own) + _LAYERS_PER_WIRE * len(own)
        self._times.update(dict.fromkeys([*own, *(spares.clean or spares.borrowed)[: len(own) - 3 or 1]], end))
        if not self._settings.simplifies_known_values:
            return replace(operation, spares=spares, zeros=zeros.intersection(operation.presumed_zeros))
        return replace(operation, spares=spares, zeros=zeros, zeros_after=own & self.values.zeros)

    def _best(self, qubits: Iterable[int], operation: Abstract, number: int) -> Wires:
        """No construction has a use for more than twice as many qubits as its own."""
        distances = self._distances_from(operation.wires[-1])
        start = max(self._times.get(wire, 0) for wire in operation.wires)

        def order(qubit: int) -> tuple[float, int, bool, bool, int]:
            is_needed_later = self._last_uses.get(qubit, -1) > number
            wait = max(0, self._times.get(qubit, 0) - start)
            return distances.get(qubit, 0), wait, is_needed_later, qubit in self._settings.ancillas, qubit

        reached = (qubit for qubit in qubits if self._settings.edges is None or qubit in distances)
        return tuple(heapq.nsmallest(2 * len(operation.wires), reached, key=order))

    def _distances_from(self, qubit: int) -> dict[int, float]:
        if self._settings.edges is None:
            return {}
        return dict(rustworkx.dijkstra_shortest_path_lengths(self._graph, qubit, lambda _: 1.0))


def _as_controlled_t(gate: MatrixGate) -> Controlled | None:
    """A controlled phase by an odd multiple of π/4 has an exact circuit, but only with a spare qubit."""
    if gate.has_given_entries or gate.source is None or gate.source.name not in ("cp", "cu1"):
        return None
    angle = math.remainder(float(gate.source.params[0]), math.tau)
    if (eighths_of(angle) or 0) % 2 == 0:
        return None
    return Controlled(gate.wires, Circuit([PauliRotation.phase_gate(0, angle)]), 1, 1, source=gate.source)
