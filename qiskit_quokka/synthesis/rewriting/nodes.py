"""Circuits of H, CX and phases on parities, the form in which global rules work.

A node (PHASE, qubits, k) multiplies by e^(iπk/4) where the qubits' parity is odd. k is whole unless it is inexact.
Every such node is a symmetric matrix, so a rule that holds for a list holds for the list reversed.
"""

from collections.abc import Iterable

from ...encoding.gate_set import GateSet, Step

Node = tuple[str, tuple[int, ...], float]

PHASE = "p"
EIGHTHS = {"t": 1, "s": 2, "sdg": 6, "tdg": 7}
GATES_FOR: tuple[tuple[str, ...], ...] = (
    (),
    ("t",),
    ("s",),
    ("s", "t"),
    ("s", "s"),
    ("sdg", "tdg"),
    ("sdg",),
    ("tdg",),
)
CORE = GateSet.of(["h", "cx", *EIGHTHS])


def nodes_of(steps: Iterable[Step]) -> list[Node]:
    return [(PHASE, qubits, EIGHTHS[key]) if key in EIGHTHS else (key, qubits, 0) for key, qubits in steps]
