"""Moves every Pauli gate to the end. An X takes four layers and a Z two, but passing one only flips a phase's sign."""

import math
from collections.abc import Iterable

from .nodes import PHASE, Node


def push_paulis(nodes: Iterable[Node]) -> tuple[list[Node], float]:
    """Gives the new nodes and the phase that they lack."""
    result: list[Node] = []
    xs, zs = set[int](), set[int]()  # still to come: first each Z, then each X
    quarters = 0.0

    def release(wires: Iterable[int]) -> None:
        for wire in wires:
            if wire in zs:
                result.append((PHASE, (wire,), 4))
            if wire in xs:
                result.extend([("h", (wire,), 0), (PHASE, (wire,), 4), ("h", (wire,), 0)])
            xs.discard(wire)
            zs.discard(wire)

    for kind, qubits, k in nodes:
        if kind == PHASE:
            if len(xs.intersection(qubits)) % 2:
                quarters += k
                k = -k % 8
            if k in (3, 4, 5):
                zs.symmetric_difference_update(qubits)
                k = (k - 4) % 8
            if not k:
                continue
        elif kind == "h":
            if qubits[0] in xs and qubits[0] in zs:
                quarters += 4
            elif qubits[0] in xs or qubits[0] in zs:
                xs.symmetric_difference_update(qubits)
                zs.symmetric_difference_update(qubits)
        elif kind == "cx":
            if qubits[0] in xs:
                xs.symmetric_difference_update(qubits[1:])
            if qubits[1] in zs:
                zs.symmetric_difference_update(qubits[:1])
        else:
            release(qubits)
        result.append((kind, qubits, k))
    release(sorted(xs | zs))
    return result, quarters % 8 * math.pi / 4
