"""Merges equal phases, however far apart (Zhang and Chen, "Optimizing T gates in Clifford+T circuit").

Moved to the circuit's start, each phase is a rotation about a Pauli string. Two about the same string merge if all
rotations between them commute with it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from .nodes import GATES_FOR, PHASE, Node

_Pauli = tuple[int, int, int]  # X mask, Z mask and a power of i
_MEMORY = 8192  # rotations further back are forgotten, which keeps the time linear


@dataclass
class _Rotation:
    number: int
    total: float = 0
    hosts: list[tuple[int, int, tuple[int, ...], int]] = field(default_factory=list)
    """Where it could stand: a rank, the node's place, the parity there and its sign."""


def _times(a: _Pauli, b: _Pauli) -> _Pauli:
    return a[0] ^ b[0], a[1] ^ b[1], (a[2] + b[2] + 2 * (a[1] & b[0]).bit_count()) % 4


class _Frame:
    """Each wire's X and Z as strings at the start, and for each wire the rotations that now have an X or a Z on it."""

    def __init__(self, wires: set[int]) -> None:
        self.x: dict[int, _Pauli] = {wire: (1 << wire, 0, 0) for wire in wires}
        self.z: dict[int, _Pauli] = {wire: (0, 1 << wire, 0) for wire in wires}
        self.with_x, self.with_z = dict.fromkeys(wires, 0), dict.fromkeys(wires, 0)
        self.open = self.forgotten = 0
        self.rotations: list[_Rotation] = []
        self.latest: dict[tuple[int, int], _Rotation] = {}

    def pass_through(self, kind: str, qubits: tuple[int, ...]) -> None:
        if kind == "h":
            (a,) = qubits
            self.x[a], self.z[a], self.with_x[a], self.with_z[a] = self.z[a], self.x[a], self.with_z[a], self.with_x[a]
        elif kind == "cx":
            a, b = qubits
            self.x[a], self.z[b] = _times(self.x[a], self.x[b]), _times(self.z[a], self.z[b])
            self.with_x[b] ^= self.with_x[a]
            self.with_z[a] ^= self.with_z[b]
        else:
            for wire in qubits:
                self.open &= ~(self.with_x[wire] | self.with_z[wire])

    def rotation_on(self, qubits: tuple[int, ...]) -> tuple[_Rotation, int]:
        string, anticommuting = (0, 0, 0), 0
        for qubit in qubits:
            string = _times(string, self.z[qubit])
            anticommuting ^= self.with_x[qubit]
        self.open &= ~anticommuting
        rotation = self.latest.get(string[:2])
        if (
            rotation is None
            or rotation.number < self.forgotten
            or not self.open >> rotation.number - self.forgotten & 1
        ):
            rotation = self.latest[string[:2]] = self._new_rotation(qubits)
        return rotation, 1 if string[2] < 2 else -1

    def _new_rotation(self, qubits: tuple[int, ...]) -> _Rotation:
        if len(self.rotations) - self.forgotten == 2 * _MEMORY:
            self.forgotten += _MEMORY
            self.open >>= _MEMORY
            for masks in (self.with_x, self.with_z):
                masks.update({wire: mask >> _MEMORY for wire, mask in masks.items()})
        bit = 1 << len(self.rotations) - self.forgotten
        self.open |= bit
        for qubit in qubits:
            self.with_z[qubit] |= bit
        self.rotations.append(_Rotation(len(self.rotations)))
        return self.rotations[-1]


def _cost(total: float, weight: int) -> int:
    return (total % 4 != 0) * (1 + (weight > 1)) * 2 + len(GATES_FOR[int(total % 8)])


def _flip_where_it_helps(identities: list[list[tuple[_Rotation, int]]]) -> float:
    """CCZ is its own inverse, so twice its seven phases are nothing, and may be added to cancel others."""
    added = 0
    for terms in identities * 2:
        weights = [len(min(rotation.hosts)[2]) for rotation, _ in terms]
        gains = (_cost(r.total, w) - _cost(r.total + change, w) for (r, change), w in zip(terms, weights, strict=True))
        if sum(gains) > 0:
            added += 2
            for rotation, change in terms:
                rotation.total += change
    return added


def fold(nodes: Sequence[Node], is_feasible: Callable[[tuple[int, ...]], bool]) -> tuple[list[Node], float]:
    """Gives the new nodes and the phase that they lack. A merged phase stands where its parity is narrowest."""
    frame = _Frame({wire for _, wires, _ in nodes for wire in wires})
    identities: list[list[tuple[_Rotation, int]]] = []
    eighths = 0.0  # a phase k is e^(iπk/8) times its rotation
    for place, (kind, qubits, k) in enumerate(nodes):
        if kind != PHASE:
            frame.pass_through(kind, qubits)
            continue
        rotation, sign = frame.rotation_on(qubits)
        rotation.total += sign * k
        rotation.hosts.append((len(qubits), place, qubits, sign))
        eighths += k
        if len(qubits) == 3 and k % 2 == 1 and all(map(is_feasible, combinations(qubits, 2))):
            identities.append([])
            for part in (part for size in (1, 2, 3) for part in combinations(qubits, size)):
                rotation, sign = frame.rotation_on(part)
                rotation.hosts.append((len(part), place, part, sign))
                identities[-1].append((rotation, sign * (-2 if len(part) == 2 else 2)))
    eighths += _flip_where_it_helps(identities)

    placed: dict[int, list[Node]] = defaultdict(list)
    for rotation in frame.rotations:
        _, place, qubits, sign = min(rotation.hosts)
        k = sign * rotation.total
        eighths -= k
        k = round(k) if abs(k - round(k)) < 1e-13 else k
        if k % 8:
            placed[place].append((PHASE, qubits, k % 8))
    result = [new for place, node in enumerate(nodes) for new in (placed[place] if node[0] == PHASE else [node])]
    return result, eighths % 16 * math.pi / 8
