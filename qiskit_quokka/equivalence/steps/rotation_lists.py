"""The method for circuits whose Pauli rotations differ only by commuting and merging, at any width and for any angles.

One circuit and then the inverse of the other are read into one list of rotations, with the Cliffords moved to the end.
Each rotation merges with the last one about its string, if it commutes with all in between. The circuits are equal if
nothing is left. Any other operation is a black box, which only its own inverse cancels.
"""

import cmath
import math
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...algebra.linalg import Matrix, qubit_count
from ...algebra.quaternions import Quaternion
from ...algebra.tolerances import ROUNDING_ENTRY
from ...ir.circuit import Gate
from ...ir.clifford import CliffordFrame
from ...ir.gate_set import GateSet
from ...ir.operations import MatrixGate, Operation, PauliRotation
from ...ir.pauli import PauliString
from ...ir.trail import Piece
from ..rotation import EIGHTH
from .context import Context
from .meaning import gate_matrix
from .runs import acting, one_qubit_angle

_NEGLIGIBLE = 1e-12
"""In eighths of a turn. Rounding leaves less of a rotation that has cancelled."""
_SMALL = 1e-10
"""What one circuit has merged may have been neglected in the other. Such a rest is dropped where it is in the way."""
_MOST_CROSSINGS = 2000
"""For each operation, on average. It keeps the time linear."""
_ROUNDING_PER_ANGLE = 1e-15
"""The most that a rotation moves when its angle, of a turn or less, is converted or added in doubles."""
_WIDEST_CLIFFORD = 3
_EIGHTHS_ABOUT_Z = {"t": 1, "s": 2, "z": 4, "sdg": -2, "tdg": -1}


class _Entry(NamedTuple):
    """A rotation about its one string, or a black box that commutes with whatever commutes with all of its strings."""

    strings: tuple[PauliString, ...]
    eighths: float = 0.0
    box: object = None

    @property
    def is_small(self) -> bool:
        return self.box is None and abs(self.eighths) <= _SMALL


class _NotShownError(Exception):
    pass


def _euler_eighths(matrix: Matrix) -> tuple[list[float], float]:
    """About Z, X and Z in turn, and the angle by which they miss the matrix."""
    a, b, c, d = map(cmath.phase, matrix.flat)
    tilt = 2 * math.atan2(abs(matrix[0, 1]), abs(matrix[0, 0]))
    # The phase of a small entry is unsure. It is used in both outer angles, so that its error cancels.
    last = d - b - math.pi / 2 if tilt < math.pi / 2 else c - a + math.pi / 2
    angles = [b - a + math.pi / 2, tilt, last]
    found = Quaternion.about(2, last).times(Quaternion.about(0, tilt)).times(Quaternion.about(2, angles[0]))
    return [angle / EIGHTH for angle in angles], one_qubit_angle(found, Quaternion.of(matrix))


@lru_cache(maxsize=256)
def _tableaus(key: str, gate_set: GateSet) -> tuple[CliffordFrame, CliffordFrame] | None:
    """Of a Clifford gate and of its inverse. None for a gate that is only near to one."""
    width = qubit_count(matrix := gate_matrix(key, gate_set))
    frame = CliffordFrame.from_matrix(matrix) if width <= _WIDEST_CLIFFORD else None
    if frame is None:
        return None
    start = CliffordFrame.identity(width)
    for string, image in zip(start.x_images + start.z_images, frame.x_images + frame.z_images, strict=True):
        if not _is_zero(matrix @ string.to_matrix(width) - image.to_matrix(width) @ matrix):
            return None
    return frame, frame.inverse()


@lru_cache(maxsize=256)
def _letters(key: str, gate_set: GateSet) -> list[str]:
    """For each of its qubits, the Paulis that it is made of there. A control has Z alone."""
    width = qubit_count(matrix := gate_matrix(key, gate_set))

    def commutes(letter: str, qubit: int) -> bool:
        pauli = PauliString.single(letter, qubit).to_matrix(width)
        return _is_zero(pauli @ matrix - matrix @ pauli)

    return [next((letter for letter in "ZX" if commutes(letter, qubit)), "XZ") for qubit in range(width)]


def _is_zero(matrix: Matrix) -> bool:
    return bool(np.abs(matrix).max() < ROUNDING_ENTRY)


class _RotationList:
    def __init__(self, width: int, context: Context, crossings: int) -> None:
        self.entries: list[_Entry] = []
        self.error = 0.0
        self.undoing = CliffordFrame.identity(width)
        """The inverse of the Cliffords so far."""
        self._gate_set, self._contents = context.gate_set, context.contents
        self._crossings_left, self._is_undoing = crossings, False
        self._counts = Counter[PauliString]()

    def add(self, operation: Operation, sign: int) -> None:
        """With the sign -1, its inverse."""
        wires, self._is_undoing = operation.wires, sign < 0
        if isinstance(operation, Gate):
            self._add_gate(operation, sign)
        elif isinstance(operation, PauliRotation):
            # Sine and cosine reduce a large angle exactly, which a remainder by 2π in doubles does not.
            angle = cmath.phase(cmath.exp(1j * operation.angle))
            self._rotate(operation.pauli.on(wires), sign * angle / EIGHTH)
            self.error += _ROUNDING_PER_ANGLE
        elif isinstance(operation, MatrixGate) and len(wires) == 1:
            self._add_matrix(operation.matrix, wires[0], sign)
        else:
            self._add_box(operation, ["XZ"] * len(wires), sign)

    def _add_gate(self, gate: Gate, sign: int) -> None:
        key, wires, _ = gate
        if key == "cx":
            self.undoing.prepend_cx(*wires)
        elif key == "h":
            self.undoing.prepend_h(*wires)
        elif key in _EIGHTHS_ABOUT_Z:
            self._rotate(PauliString(0, 1 << wires[0]), sign * _EIGHTHS_ABOUT_Z[key])
        elif tableaus := _tableaus(key, self._gate_set):
            local, frame = tableaus[sign > 0], self.undoing
            images = [frame.image(each.on(wires)) for each in local.x_images + local.z_images]
            for place, wire in enumerate(wires):
                frame.x_images[wire], frame.z_images[wire] = images[place], images[place + len(wires)]
        elif len(wires) == 1:
            self._add_matrix(gate_matrix(key, self._gate_set), wires[0], sign)
        else:
            self._add_box(gate, _letters(key, self._gate_set), sign)

    def _add_matrix(self, matrix: Matrix, wire: int, sign: int) -> None:
        angles, error = _euler_eighths(matrix)
        self.error += error + len(angles) * _ROUNDING_PER_ANGLE
        x, z = PauliString(1 << wire, 0), PauliString(0, 1 << wire)
        for axis, eighths in zip((z, x, z), angles[::sign], strict=True):
            self._rotate(axis, sign * eighths)

    def _rotate(self, axis: PauliString, eighths: float) -> None:
        if not math.isfinite(eighths):
            raise _NotShownError
        if eighths % 2:
            image = self.undoing.image(axis)
            string, sign = image.unsigned(), -1 if image.is_negative else 1
            eighths += sign * self._take_rotation(string)
            rest = math.remainder(eighths, 2)
            if rest % 1:
                self.error += _ROUNDING_PER_ANGLE
            if abs(rest) > _NEGLIGIBLE and string.weight:
                self.entries.append(_Entry((string,), sign * rest))
                self._counts[string] += 1
            elif string.weight:
                self.error += abs(rest) * EIGHTH / 2
            eighths -= rest
        self.undoing.prepend_rotation(axis, -round(eighths / 2))

    def _take_rotation(self, string: PauliString) -> float:
        """Removes the rotation about this string that commutes with all later entries, and gives its angle."""
        if not self._counts[string] or (place := self._reach((string,), None)) is None:
            return 0
        self._counts[string] -= 1
        return self.entries.pop(place).eighths

    def _add_box(self, operation: Operation, letters: list[str], sign: int) -> None:
        images = {"X": self.undoing.x_images, "Z": self.undoing.z_images}
        strings = tuple(
            images[letter][wire] for wire, each in zip(operation.wires, letters, strict=True) for letter in each
        )
        box = self._contents.of_operation(operation), operation.wires
        if sign > 0:
            self.entries.append(_Entry(strings, box=box))
        elif (place := self._reach(strings, box)) is not None:
            del self.entries[place]
        else:
            raise _NotShownError

    def _reach(self, strings: tuple[PauliString, ...], box: object) -> int | None:
        """The place of the last such entry, unless one that does not commute with it comes later."""
        entries, in_the_way = self.entries, list[int]()
        if self._crossings_left < 0:
            raise _NotShownError
        for place in reversed(range(len(entries))):
            self._crossings_left -= 1
            entry = entries[place]
            if entry.strings == strings and entry.box == box:
                self.drop(in_the_way)
                return place
            if _clash(strings, entry.strings):
                if not (self._is_undoing and entry.is_small):
                    break
                in_the_way.append(place)
        return None

    def drop(self, places: Iterable[int]) -> None:
        """Of rotations, the last first."""
        for place in places:
            (string,), eighths, _ = self.entries.pop(place)
            self._counts[string] -= 1
            self.error += abs(eighths) * EIGHTH / 2


def _clash(strings: tuple[PauliString, ...], others: tuple[PauliString, ...]) -> bool:
    for x, z, _ in strings:
        for other_x, other_z, _ in others:
            if (x & other_z ^ z & other_x).bit_count() & 1:
                return True
    return False


def by_rotation_lists(piece: Piece, context: Context) -> float | None:
    """The bound is the sum of the small rotations that were neglected, and of what rounding may have lost."""
    signed = [(each, 1) for each in acting(piece.before)] + [(each, -1) for each in reversed(acting(piece.after))]
    width = len(piece.wires)
    rotations = _RotationList(width, context, _MOST_CROSSINGS * len(signed))
    try:
        for operation, sign in signed:
            rotations.add(operation, sign)
    except _NotShownError:
        return None
    if rotations.undoing != CliffordFrame.identity(width) or not all(each.is_small for each in rotations.entries):
        return None
    rotations.drop(reversed(range(len(rotations.entries))))
    return rotations.error
