"""Cancels pairs of H, and pairs of CX with the phases between them, which become phases on wider parities.

That finds the seven phases of a Toffoli gate again in any of its usual circuits. Phases all commute, which frees the
scheduler to reorder them.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Iterable

from .nodes import PHASE, Node

_LOOK_BACK = 32


class _Gatherer:
    def __init__(self, is_feasible: Callable[[tuple[int, ...]], bool]) -> None:
        self.is_feasible = is_feasible
        self.nodes: dict[int, Node] = {}
        self.on_wire: dict[int, list[int]] = defaultdict(list)

    def add(self, number: int, node: Node) -> None:
        kind, qubits, _ = node
        stack = self.on_wire[qubits[0]] if qubits else []
        if kind == "h" and stack and self.nodes[stack[-1]] == node:
            del self.nodes[stack.pop()]
        elif kind != "cx" or not self._cancel(node):
            self.nodes[number] = node
            for qubit in qubits:
                self.on_wire[qubit].append(number)

    def _partner(self, cx: Node, side: int) -> int | None:
        """The last equal CX, if only phases, and CX that use this wire in the same way, came since."""
        wire = cx[1][side]
        for number in self.on_wire[wire][: -_LOOK_BACK - 1 : -1]:
            kind, qubits, _ = node = self.nodes[number]
            if node == cx:
                return number
            if kind != PHASE and (kind != "cx" or qubits[side] != wire):
                break
        return None

    def _remove(self, wire: int, number: int) -> None:
        stack = self.on_wire[wire]
        del stack[stack.index(number, max(0, len(stack) - 2 * _LOOK_BACK))]

    def _cancel(self, cx: Node) -> bool:
        control, target = cx[1]
        partner = self._partner(cx, 1)
        if partner is None or self._partner(cx, 0) != partner:
            return False
        widened = {
            number: tuple(sorted({*self.nodes[number][1]} ^ {control}))
            for number in self.on_wire[target][-_LOOK_BACK:]
            if number > partner and self.nodes[number][0] == PHASE
        }
        if not all(map(self.is_feasible, widened.values())):
            return False
        for number, qubits in widened.items():
            self.nodes[number] = (PHASE, qubits, self.nodes[number][2])
            if control in qubits:
                insort(self.on_wire[control], number)
            else:
                self._remove(control, number)
        self._remove(control, partner)
        self._remove(target, partner)
        del self.nodes[partner]
        return True


def gather(nodes: Iterable[Node], is_feasible: Callable[[tuple[int, ...]], bool]) -> list[Node]:
    """Makes only those parities that ``is_feasible`` allows."""
    gatherer = _Gatherer(is_feasible)
    for number, node in enumerate(nodes):
        gatherer.add(number, node)
    return list(gatherer.nodes.values())
