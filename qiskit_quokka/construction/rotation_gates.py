"""Turns a list of π/8 Pauli rotations into gates, with as few S gates as that list allows.

H and CX keep the parity of a string's Y count, and only strings of even parity can be turned into a Z by them. The
parities that are in force form a quadratic form, named by a string v. An S about the string P changes v to v·P, and so
does the choice of T† for T, which is free. A shortest path over v therefore finds the fewest S gates.
"""

import heapq
from collections.abc import Sequence
from functools import cache
from itertools import permutations
from typing import Literal, NamedTuple

from ..algebra.linalg import Matrix, product, qubit_count
from ..algebra.transfer import rotation
from ..ir.circuit import Gate
from ..ir.clifford import CliffordFrame
from ..ir.dense_paulis import all_strings, rounded_frame
from ..ir.pauli import IDENTITY, PauliString
from .reductions import append_gates

# Among the shortest reductions of one string, the one that leaves the next few lightest is taken. Each counts for less
# than the one before it, since the reductions in between will change it again.
_LOOK_AHEAD = 6
_DISCOUNT = 0.7


class _Rotation(NamedTuple):
    rank: int
    """The axis's place among all strings, which breaks ties between plans."""
    kind: Literal["keep", "flip", "extra"]
    """The given rotation, its inverse, or an S that was not given."""
    axis: PauliString


def _has_odd_y_count(string: PauliString) -> bool:
    return sum(string.letter(qubit) == "Y" for qubit in string.support) % 2 == 1


@cache
def _next_forms(form: PauliString, width: int) -> dict[PauliString, PauliString]:
    """For each string that H and CX can turn into a Z under this form, the form after an S about it."""
    real = (string for string in all_strings(width)[1:] if _has_odd_y_count(string) == form.anticommutes(string))
    return {string: form.times(string).unsigned() for string in real}


def _plan(strings: Sequence[PauliString], last_form: PauliString, width: int) -> list[_Rotation]:
    """Dijkstra's search over the number of rotations that are done and the form, where only an extra S costs."""
    rank = {string: place for place, string in enumerate(all_strings(width))}
    queue: list[tuple[int, int, int, list[_Rotation], PauliString]] = [(0, 0, 0, [], IDENTITY)]
    settled = set()

    def push(cost: int, done: int, form: PauliString, plan: list[_Rotation]) -> None:
        heapq.heappush(queue, (cost, done, rank[form], plan, form))

    extras = {string: _Rotation(place, "extra", string) for string, place in rank.items()}
    while True:
        cost, done, _, plan, form = heapq.heappop(queue)
        if (done, form) == (len(strings), last_form):
            return plan
        if (done, form) in settled:
            continue
        settled.add((done, form))
        next_forms = _next_forms(form, width)
        if done < len(strings) and (string := strings[done]) in next_forms:
            push(cost, done + 1, form, [*plan, _Rotation(rank[string], "keep", string)])
            push(cost, done + 1, next_forms[string], [*plan, _Rotation(rank[string], "flip", string)])
        for string, next_form in next_forms.items():
            if (done, next_form) not in settled:
                push(cost + 1, done, next_form, [*plan, extras[string]])


@cache
def _moves(width: int) -> dict[Gate, dict[PauliString, PauliString]]:
    """Each H and CX, and what it makes of each string, without the sign."""
    strings = all_strings(width)
    moves = {}
    for qubit in range(width):
        moves[Gate("h", (qubit,))] = {string: string.conjugated_by_h(qubit).unsigned() for string in strings}
    for pair in permutations(range(width), 2):
        moves[Gate("cx", pair)] = {string: string.conjugated_by_cx(*pair).unsigned() for string in strings}
    return moves


def _is_single_z(string: PauliString) -> bool:
    return not string.x and string.weight == 1


def _shortest_reduction(upcoming: tuple[PauliString, ...], width: int) -> list[Gate]:
    """H and CX that turn the first string into a single Z, and leave the others light."""
    level: dict[tuple[PauliString, ...], list[Gate]] = {upcoming: []}
    seen = {upcoming[0]}
    while not (done := [state for state in level if _is_single_z(state[0])]):
        level = {
            tuple(images[string] for string in state): [*gates, move]
            for state, gates in level.items()
            for move, images in _moves(width).items()
            if images[state[0]] not in seen
        }
        seen |= {state[0] for state in level}
    return level[min(done, key=lambda state: sum(string.weight * _DISCOUNT**i for i, string in enumerate(state)))]


def _form_of(clifford: CliffordFrame) -> PauliString:
    """It anticommutes with those X and Z whose images have an odd Y count."""
    x = sum(1 << qubit for qubit, image in enumerate(clifford.z_images) if _has_odd_y_count(image))
    z = sum(1 << qubit for qubit, image in enumerate(clifford.x_images) if _has_odd_y_count(image))
    return PauliString.hermitian(x, z)


def gates_for_rotations(strings: Sequence[PauliString], matrix: Matrix) -> list[Gate]:
    """For a matrix that is a Clifford after these rotations. What must follow the gates to make it is a real one."""
    width = qubit_count(matrix)
    rotations = product(((rotation(string.dense_index, width), range(width)) for string in strings), width)
    plan = _plan(strings, _form_of(rounded_frame(matrix @ rotations.conj().T)), width)

    gates: list[Gate] = []
    frame = CliffordFrame.identity(width)  # the gates so far are this Clifford after the rotations so far
    for place, (_, kind, axis) in enumerate(plan):
        upcoming = tuple(frame.image(later.axis).unsigned() for later in plan[place : place + _LOOK_AHEAD])
        reduction = _shortest_reduction(upcoming, width)
        append_gates(frame, reduction)
        z = frame.image(axis)
        if kind == "extra":
            key = "s"
            frame.append_s(*z.support)
        elif kind == "flip":
            key = "t" if z.is_negative else "tdg"
            frame.append_rotation(z, quarter_turns=-1)
        else:
            key = "tdg" if z.is_negative else "t"
        gates += [*reduction, Gate(key, z.support)]
    return gates
