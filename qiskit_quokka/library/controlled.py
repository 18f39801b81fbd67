"""Gates under many controls. Each is an X under those controls, between a few gates and their inverse."""

from functools import lru_cache

import qiskit.synthesis
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit.library import MCXGate

from ..ir.circuit import Circuit, Gate, Wires, relabelled
from ..ir.operations import Controlled, Operation

# What comes before the X, and after it. The wires are the base's.
_AROUND_X: dict[str, tuple[list[Gate], list[Gate]]] = {
    "x": ([], []),
    "y": ([Gate("sdg", (0,))], [Gate("s", (0,))]),
    "z": ([Gate("h", (0,))], [Gate("h", (0,))]),
    "h": ([Gate(key, (0,)) for key in ("s", "h", "t")], [Gate(key, (0,)) for key in ("tdg", "h", "sdg")]),
    "swap": ([Gate("cx", (1, 0))], [Gate("cx", (1, 0))]),
}

MOST_CONTROLS_ON_TWO_SPARES = 19
"""Qiskit's construction is wrong past this."""


def is_plain_x(operation: Controlled) -> bool:
    return operation.base.key == "x" and operation.state == 2**operation.controls - 1


def through_x(operation: Controlled, borrowed: Wires) -> Circuit:
    """On the operation's own wires, numbered from 0."""
    wires, controls = tuple(range(len(operation.wires))), len(operation.wires) - 1
    flips = [Gate("x", (qubit,)) for qubit in range(operation.controls) if not operation.state >> qubit & 1]
    before, after = (relabelled(gates, wires[operation.controls :]) for gates in _AROUND_X[operation.base.key])
    x = Controlled(wires, Gate("x", (0,)), controls, 2**controls - 1, borrowed, source=MCXGate(controls))
    operations: list[Operation] = [*flips, *before, x, *after, *reversed(flips)]
    return Circuit(operations)


@lru_cache(maxsize=256)
def x_with_borrowed(controls: int, borrowed: int) -> QiskitGate | None:
    """Qiskit's construction with the fewest T gates that fits. With no qubit to borrow, there is no exact one."""
    for name in ("n_dirty_m15", "n_dirty_i15", "2_dirty_kg24", "1_dirty_kg24"):
        if name == "2_dirty_kg24" and controls > MOST_CONTROLS_ON_TWO_SPARES:
            continue
        construction = getattr(qiskit.synthesis, f"synth_mcx_{name}", None)
        if construction and 0 < (circuit := construction(controls)).num_qubits - controls - 1 <= borrowed:
            return circuit.to_gate()
    return None
