"""A circuit as a plain list of steps, and its measures.

A step whose key starts with FENCE or BARRIER stands for an instruction that must stay where it is.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..encoding.gate_set import GateSet, Step
from ..options import Edges

FENCE, BARRIER = "!", "|"


@dataclass(frozen=True)
class Word:
    steps: Sequence[Step]
    phase: float = 0.0


def is_fixed(key: str) -> bool:
    return key[0] in (FENCE, BARRIER)


def duration(key: str) -> int:
    return int(key[0] != BARRIER)


def advance(times: dict[int, int], steps: Iterable[Step]) -> dict[int, int]:
    """Moves each wire's time on to the end of its last step."""
    for key, wires in steps:
        if len(wires) == 1:
            times[wires[0]] = times.get(wires[0], 0) + duration(key)
        else:
            end = max([times.get(wire, 0) for wire in wires], default=0) + duration(key)
            for wire in wires:
                times[wire] = end
    return times


def depth_of(steps: Iterable[Step]) -> int:
    return max(advance({}, steps).values(), default=0)


def costly_gates(steps: Iterable[Step], gate_set: GateSet) -> tuple[int, int]:
    """The count of T and T† gates, and that of the other gates that are not Cliffords."""
    costly = {member.key for member in gate_set.members if not member.is_clifford}
    keys = [key for key, _ in steps if key in costly]
    t_count = keys.count("t") + keys.count("tdg")
    return t_count, len(keys) - t_count


def moved(steps: Iterable[Step], wires: Sequence[int] | dict[int, int]) -> list[Step]:
    return [(key, tuple([wires[qubit] for qubit in qubits])) for key, qubits in steps]


def local_edges(edges: Edges, wires: Sequence[int]) -> Edges:
    """The edges among some wires, by their places in that list."""
    if edges is None:
        return None
    pairs = frozenset((i, j) for i, a in enumerate(wires) for j, b in enumerate(wires) if (a, b) in edges)
    return None if len(pairs) == len(wires) * (len(wires) - 1) else pairs
