"""The gates of an ``And``."""

from ..construction.exact_circuits import ExactCircuits
from ..ir.circuit import Circuit, Gate
from ..ir.operations import And
from .gates import ccx, cx, h, inverse, within


def and_circuit(operation: And, exact: ExactCircuits) -> Circuit:
    """On the wires 0, 1 and 2."""
    if "ccx" in exact.searcher.gate_set.by_key:
        return Circuit([ccx(0, 1, 2)])
    gates = within([h(2), Gate("t", (2,)), cx(1, 2), Gate("tdg", (2,))], [cx(0, 2)])
    if operation.is_clean:
        gates.append(Gate("sdg", (2,)))
    return Circuit(inverse(gates) if operation.is_inverse else gates)
