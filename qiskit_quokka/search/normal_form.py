"""The shortest sequence for a one-qubit Clifford+T unitary, over gates that each hold one T gate at most.

Such a unitary has one normal form, T(a₁)·T(a₂)⋯T(aₜ)·C, where T(a) turns by π/4 about the axis a, no axis comes twice
in a row, and C is a Clifford. The prefixes of normal forms make a tree, and a sequence is a walk in it that must cross
each edge on the way to its unitary. Between those crossings it comes back to where it was, and so makes a Clifford.
So the shortest sequence is a shortest path over the frames, the Cliffords that follow the prefix so far.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..algebra.quaternions import IDENTITY, Quaternion
from ..algebra.tolerances import PRODUCT_DISTANCE
from ..ir.circuit import Gate
from ..ir.core import CORE
from ..ir.gate_set import GateSet
from ..kernels.lattice import FrameCosts, cheapest_frames

Costs = NDArray[np.int32]
Keys = tuple[str, ...]
"""Gates in the order in which their matrices multiply, so the last acts first."""

COST_PER_GATE = 4096
"""A T gate costs one more, so the fewest T gates break ties."""
MOST_T_GATES = 180
"""The kernel's integers hold no more."""

_UNREACHABLE = 1 << 29
"""The cost of what no sequence does. Two of them still add up within 32 bits."""
_CLIFFORDS = 24
_MOST_PRODUCTS = 20_000
"""Gates that have not made all Cliffords within so many products are taken not to make them."""

T_ABOUT = [Quaternion.about(axis, math.pi / 4) for axis in range(3)]
"""The T gates about X, Y and Z."""


def _all_cliffords() -> list[Quaternion]:
    found = {IDENTITY.key(): IDENTITY}
    while len(found) < _CLIFFORDS:
        for clifford, axis in product(list(found.values()), range(3)):
            turned = clifford.times(Quaternion.about(axis, math.pi / 2))
            found.setdefault(turned.key(), turned)
    return list(found.values())


CLIFFORDS = _all_cliffords()
_NUMBERS = {clifford.key(): number for number, clifford in enumerate(CLIFFORDS)}


def _clifford_number(unitary: Quaternion) -> int | None:
    number = _NUMBERS.get(unitary.key())
    return number if number is not None and CLIFFORDS[number].distance_to(unitary) < PRODUCT_DISTANCE else None


def _crossing(unitary: Quaternion) -> tuple[int, int] | None:
    """The axis and the Clifford of a unitary with one T gate."""
    for axis, turn in enumerate(T_ABOUT):
        if (number := _clifford_number(turn.inverse().times(unitary))) is not None:
            return axis, number
    return None


def _clifford_sequences(gates: dict[str, Quaternion], costs: dict[str, int]) -> list[tuple[int, Keys]] | None:
    """The cost and the cheapest sequence of each Clifford. None if the gates do not make them all."""
    known: dict[tuple[float, ...], tuple[int, Keys]] = {IDENTITY.key(): (0, ())}
    level = {IDENTITY.key(): IDENTITY}
    while not _NUMBERS.keys() <= known.keys():
        if not level or len(known) > _MOST_PRODUCTS:
            return None
        longer = {}
        for (name, unitary), (key, gate) in product(level.items(), gates.items()):
            child, (cost, keys) = unitary.times(gate), known[name]
            child_name = child.key()
            if child_name not in known or cost + costs[key] < known[child_name][0]:
                known[child_name], longer[child_name] = (cost + costs[key], (*keys, key)), child
        level = longer
    return [known[name] for name in _NUMBERS]


def _least_costs(crossings: Costs) -> Costs:
    """By T-count, over all normal forms."""
    least, by_last_axis = [0], crossings[0]
    while len(least) <= MOST_T_GATES:
        least.append(int(by_last_axis.min()))
        before = np.array([np.minimum(by_last_axis[axis - 1], by_last_axis[axis - 2]) for axis in range(3)])
        by_last_axis = np.minimum((before.T[:, :, None] + crossings).min(axis=0), _UNREACHABLE)
    return np.array(least, np.int32)


@dataclass(frozen=True, eq=False)
class NormalForms:
    costs: FrameCosts
    least_costs: Costs
    """By T-count."""
    crossing_keys: dict[tuple[int, int, int], Keys]
    ending_keys: dict[tuple[int, int], Keys]
    gates: dict[str, Quaternion]

    def sequence_of(self, axes: Sequence[int], frames: Sequence[int]) -> list[Gate]:
        """``frames`` has the frame at the start, after each axis, and at the end."""
        keys = [
            key for place, axis in enumerate(axes) for key in self.crossing_keys[frames[place], axis, frames[place + 1]]
        ]
        keys += self.ending_keys[frames[-2], frames[-1]]
        gates = {key: Gate(key, (0,)) for key in set(keys)}
        return [gates[key] for key in reversed(keys)]


@lru_cache(maxsize=64)
def normal_forms_for(gate_set: GateSet) -> NormalForms | None:
    """None unless the one-qubit gates make all of Clifford+T, and each holds one T gate at most."""
    gates = {member.key: Quaternion.of(member.matrix) for member in gate_set.members if len(member.matrix) == 2}
    costly = [key for key, gate in gates.items() if _clifford_number(gate) is None]
    if not costly or not all(_crossing(gates[key]) for key in costly):
        return None
    costs = {key: COST_PER_GATE + (key in costly) for key in gates}
    loops = _clifford_sequences(gates, costs)
    if loops is None:
        return None

    crossings = np.full((_CLIFFORDS, 3, _CLIFFORDS), _UNREACHABLE, np.int32)
    endings = np.zeros((_CLIFFORDS, _CLIFFORDS), np.int32)
    crossing_keys, ending_keys = {}, {}
    crossed = [{key: _crossing(clifford.times(gates[key])) for key in costly} for clifford in CLIFFORDS]
    for frame, loop in product(range(_CLIFFORDS), repeat=2):
        reached = _NUMBERS[CLIFFORDS[frame].times(CLIFFORDS[loop]).key()]
        cost, keys = loops[loop]
        endings[frame, reached], ending_keys[frame, reached] = cost, keys
        for key, crossing in crossed[reached].items():
            assert crossing
            move = (frame, *crossing)
            if cost + costs[key] < crossings[move]:
                crossings[move], crossing_keys[move] = cost + costs[key], (*keys, key)
    frame_costs = FrameCosts(np.array(CLIFFORDS), crossings, endings)
    return NormalForms(frame_costs, _least_costs(crossings), crossing_keys, ending_keys, gates)


@cache
def core_normal_forms() -> NormalForms:
    normal_forms = normal_forms_for(CORE)
    assert normal_forms
    return normal_forms


@lru_cache(maxsize=4096)
def _moved(frame: int, gate: Quaternion) -> tuple[int | None, int]:
    """The frame times the gate, as the axis of its T gate if it has one, and the next frame."""
    unitary = CLIFFORDS[frame].times(gate)
    return _crossing(unitary) or (None, _NUMBERS[unitary.key()])


def shortest_sequence(gates: Iterable[Quaternion], normal_forms: NormalForms) -> list[Gate]:
    """The cheapest sequence for a circuit of any length, whose gates each hold one T gate at most."""
    axes: list[int] = []
    frame = 0
    for gate in reversed(list(gates)):
        axis, frame = _moved(frame, gate)
        if axis is not None and axes and axes[-1] == axis:
            frame = _NUMBERS[Quaternion.about(axes.pop(), math.pi / 2).times(CLIFFORDS[frame]).key()]
        elif axis is not None:
            axes.append(axis)
    return normal_forms.sequence_of(axes, cheapest_frames(normal_forms.costs, axes=axes, clifford=frame))
