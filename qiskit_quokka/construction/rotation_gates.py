"""Turns a list of π/8 Pauli rotations into gates, with as few S gates as that list allows.

H and CX keep the parity of a string's Y count, and only strings of even parity can be turned into a Z by them. The
parities that are in force form a quadratic form, named by a string v. An S about the string P changes v to v·P, and so
does the choice of T† for T, which is free. A shortest path over v therefore finds the fewest S gates.
"""

import heapq
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, product, qubit_count
from ..algebra.transfer import rotation
from ..ir.circuit import Gate
from ..ir.core import CORE

_LOOK_AHEAD = 6
_GATE_FOR_EIGHTHS = {1: "t", 2: "s", -2: "sdg", -1: "tdg"}


def _is_real(string: int, form: int) -> bool:
    return pauli_basis.y_parity(string) == pauli_basis.anticommute(form, string)


def _plan(strings: Sequence[int], last_form: int, width: int) -> list[tuple[int, str]]:
    """The rotations to make, each as its string and "keep", "flip" or "extra"."""
    queue: list[tuple[int, int, int, list[tuple[int, str]]]] = [(0, 0, 0, [])]
    settled = set()
    while True:
        cost, done, form, plan = heapq.heappop(queue)
        if (done, form) == (len(strings), last_form):
            return plan
        if (done, form) in settled:
            continue
        settled.add((done, form))
        if done < len(strings) and _is_real(string := strings[done], form):
            heapq.heappush(queue, (cost, done + 1, form, [*plan, (string, "keep")]))
            heapq.heappush(queue, (cost, done + 1, form ^ string, [*plan, (string, "flip")]))
        for string in range(1, 4**width):
            if _is_real(string, form) and (done, form ^ string) not in settled:
                heapq.heappush(queue, (cost + 1, done, form ^ string, [*plan, (string, "extra")]))


def _after(string: int, gate: Gate) -> int:
    """The image of a string under H or CX, without its sign."""
    a, *others = gate.wires
    if gate.key == "h":
        return string ^ 3 * ((string >> 2 * a ^ string >> 2 * a + 1) & 1) << 2 * a
    return string ^ (string >> 2 * a & 1) << 2 * others[0] ^ (string >> 2 * others[0] + 1 & 1) << 2 * a + 1


def _weight(string: int) -> int:
    return ((string | string >> 1) & pauli_basis.X_BITS).bit_count()


def _shortest_reduction(upcoming: list[int], width: int) -> list[Gate]:
    """H and CX that turn the first string into a single Z, and leave the others light."""
    moves = [Gate("h", (qubit,)) for qubit in range(width)]
    moves += [Gate("cx", pair) for pair in permutations(range(width), 2)]
    level: dict[tuple[int, ...], list[Gate]] = {tuple(upcoming): []}
    seen = {upcoming[0]}
    while not (done := [state for state in level if state[0].bit_count() == 1 and not state[0] & pauli_basis.X_BITS]):
        level = {
            tuple(_after(string, move) for string in state): [*gates, move]
            for state, gates in level.items()
            for move in moves
            if _after(state[0], move) not in seen
        }
        seen |= {state[0] for state in level}
    return level[min(done, key=lambda state: sum(_weight(string) * 0.7**i for i, string in enumerate(state)))]


def _last_form(clifford: Matrix) -> int:
    width = qubit_count(clifford)
    images = np.abs(pauli_basis.images(clifford, pauli_basis.generators(width))).argmax(axis=1).tolist()
    return sum(pauli_basis.y_parity(image) << (wire ^ 1) for wire, image in enumerate(images))


def gates_for_rotations(strings: Sequence[int], matrix: Matrix) -> tuple[list[Gate], Matrix]:
    """Gates, and the real Clifford that must follow them to make the matrix."""
    width = qubit_count(matrix)
    everything = range(width)
    turned = product(((rotation(string, width), everything) for string in strings), width)
    plan = _plan(strings, _last_form(matrix @ turned.conj().T), width)

    gates: list[Gate] = []
    frame = product([], width)  # the gates so far are this Clifford after the rotations so far
    for place, (string, kind) in enumerate(plan):
        ahead = np.array([later for later, _ in plan[place : place + _LOOK_AHEAD]])
        reduction = _shortest_reduction(np.abs(pauli_basis.images(frame, ahead)).argmax(axis=1).tolist(), width)
        frame = CORE.matrix_of(reduction, width) @ frame
        image = pauli_basis.images(frame, np.array([string]))[0]
        single = int(np.abs(image).argmax())
        wanted = 0 if kind == "extra" else round(image[single])
        made = {"keep": wanted, "flip": -wanted, "extra": 2}[kind]
        frame = rotation(single, width, (made - wanted) * np.pi / 8) @ frame
        gates += [*reduction, Gate(_GATE_FOR_EIGHTHS[made], (single.bit_length() // 2 - 1,))]
    return gates, matrix @ CORE.matrix_of(gates, width).conj().T
