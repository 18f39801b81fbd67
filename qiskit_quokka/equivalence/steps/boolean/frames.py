"""The method for commuting Pauli rotations that are made by arithmetic, as in Hamming-weight phasing.

The inputs are the common eigenstates of the strings. Clifford gates only change a frame, and seen through that frame
each other gate is a phase on a parity, or turns one qubit by some parities. So a Boolean state can follow them.
"""

import math
from collections.abc import Sequence

import numpy as np

from ....algebra.linalg import Matrix
from ....ir.circuit import Gate, Wires
from ....ir.operations import Operation, PauliRotation
from ....ir.pauli import PauliString, set_bits
from ....ir.trail import Piece
from ..contents import NOTES
from ..context import DIFFERENT, Context
from .functions import FALSE, Function, Functions, UndecidedError, parity_of
from .measured_ands import MeasuredAnd, WrongMeasurementError, check_and, with_measured_ands
from .state import BooleanState

_QUARTER_TURNS = {"s": 1, "z": 2, "sdg": 3}
_EIGHTHS = {"t": 1, "tdg": -1}
_ONE = np.eye(2, dtype=np.complex128)


class _Frame:
    """A Clifford C, by the strings C†PC for the X and the Z of each wire."""

    def __init__(self, width: int) -> None:
        self.xs = [PauliString(1 << wire, 0) for wire in range(width)]
        self.zs = [PauliString(0, 1 << wire) for wire in range(width)]

    def image(self, string: PauliString) -> PauliString:
        found = PauliString(0, 0, string.phase)
        for images, mask in ((self.xs, string.x), (self.zs, string.z)):
            for wire in set_bits(mask):
                found = found.times(images[wire])
        return found

    def add(self, gate: Gate) -> None:
        xs, zs, first, last = self.xs, self.zs, gate.wires[0], gate.wires[-1]
        if gate.key == "h":
            xs[first], zs[first] = zs[first], xs[first]
        elif gate.key == "cx":
            xs[first], zs[last] = xs[first].times(xs[last]), zs[first].times(zs[last])
        elif gate.key == "x":
            zs[first] = zs[first].negated()
        elif gate.key in _QUARTER_TURNS:
            for _ in range(_QUARTER_TURNS[gate.key]):
                xs[first] = xs[first].times(zs[first], phase=3)  # S†XS = -Y
        else:
            raise UndecidedError


def _onto_eigenstates(strings: Sequence[PauliString]) -> list[Gate] | None:
    """Gates that turn each basis state into an eigenstate of all the strings. None if those do not commute."""
    gates, rest = list[Gate](), list(strings)
    for place in range(len(rest)):
        if not rest[place].x:
            continue
        pivot, *others = set_bits(rest[place].x)
        if any(rest[place].anticommutes(each) for each in rest):
            return None
        for other in others:
            gates.append(Gate("cx", (pivot, other)))
            rest = [each.conjugated_by_cx(pivot, other) for each in rest]
        if rest[place].z >> pivot & 1:
            gates.append(Gate("s", (pivot,)))
            rest = [each.conjugated_by_sdg(pivot) for each in rest]
        gates.append(Gate("h", (pivot,)))
        rest = [each.conjugated_by_h(pivot) for each in rest]
    return gates[::-1]


class _FramedState:
    """The frame's Clifford, applied to a Boolean state.

    A string with several X is first gathered on one of their wires by CX gates, which are undone once that wire closes.
    """

    def __init__(self, state: BooleanState) -> None:
        self._state, self._frame = state, _Frame(len(state.values))
        self._pivot = self._others = 0

    def apply(self, operation: Operation | MeasuredAnd) -> None:
        if isinstance(operation, Gate) and operation.key in _EIGHTHS:
            self._rotate(self._frame.zs[operation.wires[0]], _EIGHTHS[operation.key] * math.pi / 4)
        elif isinstance(operation, Gate):
            self._frame.add(operation)
        elif isinstance(operation, PauliRotation):
            self._rotate(self._frame.image(operation.pauli.on(operation.wires)), operation.angle)
        elif isinstance(operation, MeasuredAnd):
            self._clear(operation.wires)
        elif not isinstance(operation, NOTES):
            raise UndecidedError

    def _value(self, string: PauliString) -> Function:
        """It is 1 where the string is -1."""
        if string.x or self._state.open:
            raise UndecidedError
        return parity_of(self._state.values, string.z) ^ string.is_negative

    def _spread_pivot(self) -> None:
        for wire in set_bits(self._others):
            self._state.values[wire] ^= self._state.values[self._pivot]

    def _on_pivot(self, string: PauliString) -> tuple[Matrix, Function]:
        """Its matrix on the pivot, and the function that negates that."""
        if not self._state.open:
            self._pivot = next(set_bits(string.x))
            self._others = string.x ^ 1 << self._pivot
            self._spread_pivot()
        pivot = 1 << self._pivot
        if string.x not in (0, pivot | self._others):
            raise UndecidedError
        letter = PauliString(int(string.x != 0), (string.z & (pivot | self._others)).bit_count() % 2, string.phase)
        return letter.to_matrix(1), parity_of(self._state.values, string.z & ~pivot)

    def _apply_on_pivot(self, conditions: Sequence[Function], matrices: Sequence[Matrix]) -> None:
        self._state.apply(self._pivot, conditions, np.array(matrices))
        if not self._state.open:
            self._spread_pivot()

    def _rotate(self, axis: PauliString, angle: float) -> None:
        if axis.x or self._state.open:
            letter, sign = self._on_pivot(axis)
            even, odd = math.cos(angle / 2) * _ONE, 1j * math.sin(angle / 2) * letter
            self._apply_on_pivot([sign], [even - odd, even + odd])
        elif abs(angle) == math.pi / 4:
            self._state.phase.add_eighths(self._value(axis), 1 if angle > 0 else -1)
        else:
            self._state.phase.add_angle(self._value(axis), angle)

    def _clear(self, wires: Wires) -> None:
        target, first, second = (self._value(self._frame.zs[wire]) for wire in wires)
        check_and(self._state.functions, target, first, second)
        letter, sign = self._on_pivot(self._frame.xs[wires[0]])
        self._apply_on_pivot([sign, first, second], [*[_ONE] * 6, letter, -letter])

    def distance_to(self, inputs: Sequence[Function]) -> float:
        """It flips each wire by its input, which must leave all of them in 0, with a constant phase."""
        state = self._state
        if state.open:
            raise UndecidedError
        for flip, condition in zip(self._frame.xs, inputs, strict=True):
            state.phase.add_eighths(condition, 2 * flip.phase)
            state.phase.add_eighths(state.functions.product(condition, parity_of(state.values, flip.z)), 4)
            for wire in set_bits(flip.x):
                state.values[wire] ^= condition
        if all(state.functions.is_false(self._value(each)) for each in self._frame.zs):
            return state.phase.distance()
        return DIFFERENT


def by_eigenstates(piece: Piece, context: Context) -> float | None:
    rotations = [each for each in piece.before.operations if isinstance(each, PauliRotation)]
    if not rotations or len(rotations) < len(piece.before.operations):
        return None
    if (entering := _onto_eigenstates([each.pauli.on(each.wires) for each in rotations])) is None:
        return None
    leaving = [Gate("sdg" if gate.key == "s" else gate.key, gate.wires) for gate in reversed(entering)]
    undoing = [PauliRotation(each.wires, each.pauli, -each.angle) for each in rotations]
    zeros = piece.zeros.difference(*(gate.wires for gate in entering))
    functions = Functions(context.deadline)
    inputs = [FALSE if wire in zeros else functions.variable() for wire in range(len(piece.wires))]
    state = _FramedState(BooleanState(functions, inputs))
    try:
        for each in with_measured_ands([*entering, *undoing, *piece.after.operations, *leaving], context.gate_set):
            state.apply(each)
        error = state.distance_to(inputs)
    except WrongMeasurementError:
        error = DIFFERENT
    except UndecidedError:
        return None
    return error if zeros == piece.zeros or error != DIFFERENT else None
