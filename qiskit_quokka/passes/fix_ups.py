"""Fits the bodies of measured fix-ups, which are made in core gates on all pairs, to the gate set and the edges."""

from dataclasses import replace

from ..construction.translation import from_core
from ..ir.circuit import Circuit, relabelled
from ..ir.operations import MeasuredFixUp
from .settings import LoweringSettings, ScopedPass


class PlaceFixUps(ScopedPass):
    """A fix-up gains the qubits that its bridges cross."""

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        if not circuit.holds(MeasuredFixUp):
            return circuit
        operations = [
            _placed(each, settings) if isinstance(each, MeasuredFixUp) else each for each in circuit.operations
        ]
        return Circuit(operations, circuit.phase)


def _placed(fix_up: MeasuredFixUp, settings: LoweringSettings) -> MeasuredFixUp:
    body = Circuit(relabelled(fix_up.body.operations, fix_up.wires), fix_up.body.phase)
    body = from_core(body, settings.edges, settings.exact.searcher)
    wires = tuple(dict.fromkeys([*fix_up.wires, *(wire for gate in body.operations for wire in gate.wires)]))
    gates = relabelled(body.operations, {wire: place for place, wire in enumerate(wires)})
    return replace(fix_up, wires=wires, body=Circuit(gates, body.phase))
