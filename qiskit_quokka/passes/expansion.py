"""Replaces each abstract operation by a call of its construction."""

from dataclasses import replace

from ..ir.circuit import Circuit
from ..ir.operations import Call, Controlled, Operation
from ..library.controlled import is_plain_x, through_x, x_with_borrowed
from .allotment import AllotQubits
from .settings import LoweringSettings, ScopedPass


class Expand(ScopedPass):
    """An operation that has no exact construction on its qubits stays, unless the budget allows rotations."""

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        return _Expansion(settings).of_circuit(circuit)


class _Expansion:
    def __init__(self, settings: LoweringSettings) -> None:
        self._settings = settings
        self._bodies: dict[int, tuple[Circuit, Circuit]] = {}  # by identity, so that shared bodies stay shared

    def of_circuit(self, circuit: Circuit) -> Circuit:
        if not circuit.holds(Call, Controlled):
            return circuit
        if id(circuit) not in self._bodies:
            operations = [
                self._of_operation(each) if isinstance(each, Call | Controlled) else each for each in circuit.operations
            ]
            self._bodies[id(circuit)] = circuit, Circuit(operations, circuit.phase)
        return self._bodies[id(circuit)][1]

    def _of_operation(self, operation: Call | Controlled) -> Operation:
        if isinstance(operation, Call):
            return replace(operation, body=self.of_circuit(operation.body))
        body = self._construction(operation)
        if body is None:
            return operation
        return Call(operation.wires + operation.borrowed, self.of_circuit(body), source=operation.source)

    def _construction(self, operation: Controlled) -> Circuit | None:
        settings, width = self._settings, len(operation.wires)
        if not is_plain_x(operation):
            return through_x(operation, tuple(range(width, width + len(operation.borrowed))))
        if construction := x_with_borrowed(operation.controls, len(operation.borrowed)):
            return settings.define(construction)
        definition = settings.define(operation.source) if settings.may_approximate else None
        return definition and AllotQubits().run_on_scope(definition, replace(settings, width=width))
