"""Cuts a wide, shallow miter into narrow ones, so that the work grows linearly with the width.

A unitary is the identity just if it leaves each window of qubits alone, and only the window's light cone bears on that.
Each narrow miter is the commutator of a cone with swaps of its window onto fresh qubits. Its fidelity is w², where w is
the weight of the unitary's Pauli strings that are the identity on the window. So the unitary's infidelity lies between
the greatest 1 - w and the sum of them all.
"""

from collections.abc import Iterator

from ..algebra.linalg import Placed
from .controls import swap
from .miter import Miter, miter

MAX_UNCUT_WIDTH = 2000
"""A Pauli string takes a bit for each qubit, so the rules take time and memory that grow as the square of the width."""

_WINDOW_WIDTH = 256


class Windows:
    def __init__(self, gates: list[Placed], width: int) -> None:
        self._gates, self._width = gates, width
        self._on_qubit: list[list[int]] = [[] for _ in range(width)]
        self._successors: list[list[int]] = [[] for _ in gates]
        for number, (_, qubits) in enumerate(gates):
            for qubit in qubits:
                if earlier := self._on_qubit[qubit]:
                    self._successors[earlier[-1]].append(number)
                earlier.append(number)

    def _windows(self) -> Iterator[list[int]]:
        """Each grows breadth first, which keeps its border short."""
        taken = set[int]()
        for start in range(self._width):
            if start in taken:
                continue
            window = [start]
            taken.add(start)
            for qubit in window:
                for neighbour in (each for number in self._on_qubit[qubit] for each in self._gates[number][1]):
                    if neighbour not in taken and len(window) < _WINDOW_WIDTH:
                        window.append(neighbour)
                        taken.add(neighbour)
            yield window

    def _light_cone(self, window: list[int]) -> list[int] | None:
        """The numbers of its gates, in order. None if it is too wide."""
        pending = [self._on_qubit[qubit][0] for qubit in window if self._on_qubit[qubit]]
        cone, reached = set[int](), set[int]()
        while pending:
            if (number := pending.pop()) not in cone:
                cone.add(number)
                reached.update(self._gates[number][1])
                pending += self._successors[number]
            if len(reached) + len(window) > MAX_UNCUT_WIDTH:
                return None
        return sorted(cone)

    def with_cones(self) -> list[tuple[list[int], list[int]]] | None:
        """None if the miter is not shallow."""
        found = []
        for window in self._windows():
            if (cone := self._light_cone(window)) is None:
                return None
            found.append((window, cone))
        return found

    def cone_gates(self, window: list[int], cone: list[int]) -> tuple[list[Placed], int]:
        """With their width. The qubits are renumbered, and the window's come first."""
        place = {qubit: number for number, qubit in enumerate(window)}
        gates = [self._gates[number] for number in cone]
        renumbered = [(matrix, tuple([place.setdefault(qubit, len(place)) for qubit in on])) for matrix, on in gates]
        return renumbered, len(place)

    def commutator(self, window: list[int], cone: list[int]) -> Miter:
        gates = [self._gates[number] for number in cone]
        swaps = [swap(qubit, fresh) for fresh, qubit in enumerate(window, self._width)]
        return miter(gates + swaps, swaps + gates)
