"""Which qubits a gate may join."""

from collections.abc import Sequence

from ..errors import InvalidInputError

Edges = frozenset[tuple[int, int]] | None
"""The directed pairs that may interact. None stands for all pairs."""


def _connects(edges: frozenset[tuple[int, int]], qubits: tuple[int, ...]) -> bool:
    reached = {qubits[0]}
    for _ in qubits:
        reached |= {b for a in reached for b in qubits if (a, b) in edges or (b, a) in edges}
    return len(reached) == len(qubits)


def is_allowed(qubits: tuple[int, ...], edges: Edges) -> bool:
    """A two-qubit gate needs its directed edge, and a wider one needs its qubits connected among themselves."""
    if edges is None or len(qubits) < 2:
        return True
    return qubits in edges if len(qubits) == 2 else _connects(edges, qubits)


def local_edges(edges: Edges, wires: Sequence[int]) -> Edges:
    """The edges among some wires, by their places in that list."""
    if edges is None:
        return None
    pairs = frozenset((i, j) for i, a in enumerate(wires) for j, b in enumerate(wires) if (a, b) in edges)
    return None if len(pairs) == len(wires) * (len(wires) - 1) else pairs


def edges_within(edges: Edges, width: int) -> Edges:
    """A map that names other qubits is for another circuit, and is refused."""
    for edge in sorted(edges or ()):
        if max(edge) >= width:
            raise InvalidInputError(
                f"coupling_map has the pair {edge}, but the target has only the qubits 0 to {width - 1}; give the map "
                "in the target's own qubits."
            )
    return None if edges is None or len(edges) == width * (width - 1) else edges
