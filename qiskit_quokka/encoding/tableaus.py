"""Clauses for the circuits of Clifford gates that have a given tableau, within given times on each wire.

A Pauli string is a vector of 2n bits, on which a gate acts linearly, and a sign that each gate may flip. The formula
carries X and Z on each qubit to their images. Over CX gates alone no sign flips, the X strings are the columns of a
matrix over GF(2), and the Z strings are the rows of its inverse; the other bits are constants and cost nothing.
"""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from itertools import combinations, product
from typing import TypeAlias

from ..ir.circuit import Gate, Wires
from ..ir.clifford import CliffordFrame
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.gates import Member
from ..ir.pauli import PauliString
from ..ir.tableaus import member_frame, placed_frame
from .linear import Action, LinearLayers, add_even_sum
from .schedules import FALSE, TRUE, Schedule

_LONGEST_SEQUENCE = 4  # enough for S·S·S·S, and for four CX gates on a pair
_MOST_SEQUENCES = 30  # of one length, past which longer ones are not listed


def _images(frame: CliffordFrame) -> tuple[PauliString, ...]:
    return (*frame.x_images, *frame.z_images)


def _vector(pauli: PauliString, width: int) -> int:
    return pauli.x | pauli.z << width


def _action(frame: CliffordFrame) -> Action:
    columns = [_vector(image, frame.width) for image in _images(frame)]
    bits = range(len(columns))
    sources = {bit: tuple(source for source in bits if columns[source] >> bit & 1) for bit in bits}
    return {bit: summed for bit, summed in sources.items() if summed != (bit,)}


@cache
def _flips(member: Member) -> list[tuple[tuple[int, ...], bool]]:
    """Cubes over the gate's x bits and then its z bits (1 set, -1 clear, 0 either), and if the sign flips there."""
    frame = member_frame(member)
    width = frame.width

    def flips(point: Sequence[int]) -> bool:
        vector = sum(1 << bit for bit, sign in enumerate(point) if sign > 0)
        return frame.image(PauliString.hermitian(vector % 2**width, vector >> width)).is_negative

    table = {point: flips(point) for point in product((-1, 1), repeat=2 * width)}
    cubes = {}
    for point, value in table.items():
        cube = list(point)
        for bit in range(len(cube)):
            cube[bit] = 0
            if any(table[inside] != value for inside in product(*([sign] if sign else [-1, 1] for sign in cube))):
                cube[bit] = point[bit]
        cubes[tuple(cube)] = value
    return list(cubes.items())


_FlipCase: TypeAlias = tuple[list[tuple[int, int]], bool]
"""The place and sign of each literal that holds outside a cube, and if the sign flips inside it."""


@cache
def _flip_cases(member: Member, known: tuple[int, ...]) -> list[_FlipCase]:
    """For the cubes that agree with the bits which are known (TRUE, FALSE or 0). Empty if the sign flips in none."""
    cases = [
        ([(place, -sign) for place, sign in enumerate(cube) if sign and not known[place]], value)
        for cube, value in _flips(member)
        if all(sign * bit != FALSE for sign, bit in zip(cube, known, strict=True))
    ]
    return cases if any(value for _, value in cases) else []


_Shape: TypeAlias = tuple[tuple[Member, Wires], ...]
"""Gates with their wires numbered from 0. A rule is found once for all the places that have its shape."""


def _frames_of(shape: _Shape) -> list[CliffordFrame]:
    width = 1 + max(max(wires) for _, wires in shape)
    return [placed_frame(member, wires, width) for member, wires in shape]


@lru_cache(maxsize=4096)
def _commute(shape: _Shape) -> bool:
    first, second = _frames_of(shape)
    return first.then(second) == second.then(first)


@lru_cache(maxsize=256)
def _redundant_sequences(shape: _Shape) -> list[tuple[int, ...]]:
    """By the gates' numbers, those that are not the first to make their operator, although every part of them is."""
    frames = _frames_of(shape)
    firsts: dict[tuple[int, ...], CliffordFrame] = {(): CliffordFrame.identity(frames[0].width)}
    seen, redundant = {_images(firsts[()])}, []
    for _ in range(_LONGEST_SEQUENCE):
        longer = {}
        for start, number in product(firsts, range(len(frames))):
            sequence = (*start, number)
            if sequence[1:] not in firsts:
                continue
            result = firsts[start].then(frames[number])
            if _images(result) in seen:
                redundant.append(sequence)
            else:
                seen.add(_images(result))
                longer[sequence] = result
        firsts = longer if len(longer) <= _MOST_SEQUENCES else {}
    return redundant


class _Alphabet:
    """The gates of a set on each of their places, and the rules among them."""

    def __init__(self, gate_set: GateSet, width: int, edges: Edges) -> None:
        self.gates = gate_set.placements(width, edges)
        self.members = {gate: gate_set.by_key[gate.key] for gate in self.gates}
        frames = {gate: placed_frame(self.members[gate], gate.wires, width) for gate in self.gates}
        self.actions = {gate: _action(frame) for gate, frame in frames.items()}
        self.inverses = {gate: _action(frame.inverse()) for gate, frame in frames.items()}

    def _shape(self, gates: Sequence[Gate]) -> _Shape:
        wires = sorted({wire for gate in gates for wire in gate.wires})
        return tuple((self.members[gate], tuple(map(wires.index, gate.wires))) for gate in gates)

    @cached_property
    def redundant(self) -> list[list[Gate]]:
        by_wires: dict[frozenset[int], list[Gate]] = {}
        for gate in self.gates:
            by_wires.setdefault(frozenset(gate.wires), []).append(gate)
        return [
            [gates[number] for number in sequence]
            for gates in by_wires.values()
            for sequence in _redundant_sequences(self._shape(gates))
        ]

    @cached_property
    def commuting(self) -> list[tuple[Gate, Gate]]:
        widest_first = sorted(self.gates, key=lambda gate: -len(gate.wires))
        return [
            (later, earlier)
            for earlier, later in combinations(widest_first, 2)
            if set(earlier.wires) & set(later.wires) and _commute(self._shape((earlier, later)))
        ]


_alphabet = lru_cache(maxsize=256)(_Alphabet)


def _sign_flips(schedule: Schedule, alphabet: _Alphabet, layer: dict[Gate, int], before: Sequence[int]) -> list[int]:
    """A variable for each wire on which a gate may flip the sign. A gate's flip is counted on its lowest wire."""
    flipping: dict[int, list[tuple[int, list[int], list[_FlipCase]]]] = {}
    for gate, variable in layer.items():
        bits = [before[wire + offset] for offset in (0, schedule.width) for wire in gate.wires]
        known = tuple([bit if abs(bit) == TRUE else 0 for bit in bits])
        if cases := _flip_cases(alphabet.members[gate], known):
            flipping.setdefault(min(gate.wires), []).append((variable, bits, cases))
    flips = []
    for gates in flipping.values():
        flips.append(flip := schedule.new_variable())
        schedule.add([-flip, *(variable for variable, _, _ in gates)])
        schedule.clauses += [
            [-variable, *[sign * bits[place] for place, sign in outside], flip if value else -flip]
            for variable, bits, cases in gates
            for outside, value in cases
        ]
    return flips


def _add_sign(schedule: Schedule, alphabet: _Alphabet, vectors: Sequence[Sequence[int]], is_flipped: bool) -> None:
    sign = FALSE
    for layer, before in zip(schedule.layers, vectors, strict=False):
        for flip in _sign_flips(schedule, alphabet, layer, before):
            total = schedule.new_variable()
            add_even_sum(schedule, [total, sign, flip])
            sign = total
    schedule.add([sign if is_flipped else -sign])


def tableau_formula(target: CliffordFrame, gate_set: GateSet, edges: Edges, spans: Sequence[range]) -> Schedule:
    """Wire w may work in the layers ``spans[w]``. Every gate of the set must be a Clifford."""
    width = target.width
    alphabet = _alphabet(gate_set, width, edges)
    schedule = Schedule(alphabet.gates, spans)
    schedule.forbid_sequences(alphabet.redundant)
    schedule.order_commuting(alphabet.commuting)
    layers = LinearLayers(schedule, 2 * width, alphabet.actions, alphabet.inverses)
    for start, end in zip(_images(CliffordFrame.identity(width)), _images(target), strict=True):
        vectors = layers.carry(_vector(start, width), _vector(end, width))
        _add_sign(schedule, alphabet, vectors, end.is_negative)
    return schedule
