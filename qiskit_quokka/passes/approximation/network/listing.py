"""With its Cliffords moved to the end, a circuit is a list of Pauli rotations, however it was written."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....ir.circuit import Circuit, Gate
from ....ir.clifford import CliffordFrame
from ....ir.core import EIGHTHS, GATES_FOR
from ....ir.operations import MatrixGate, Operation, PauliRotation, one_qubit_matrix
from ....ir.pauli import PauliString
from ....library.workspace import eighths_of
from ..phase_merging import as_phases
from .cliffords import Cliffords

_Z = PauliString.from_label("Z")


class Rotation(NamedTuple):
    """exp(-i·angle·axis/2), about a string on the circuit's own qubits that has the sign +."""

    axis: PauliString
    angle: float

    @property
    def is_exact(self) -> bool:
        return eighths_of(self.angle) is not None


class Region(NamedTuple):
    """The rotations, then the Cliffords, and then what is not a gate."""

    rotations: list[Rotation]
    cliffords: Circuit[Gate]
    """With the phase of the whole."""
    fences: list[Operation]


def prepend_inverse(frame: CliffordFrame, gate: Gate) -> None:
    """Of a Clifford among the core gates."""
    key, wires, _ = gate
    if key == "cx":
        frame.prepend_cx(*wires)
    elif key == "h":
        frame.prepend_h(*wires)
    elif key == "s":
        frame.prepend_sdg(*wires)
    else:
        frame.prepend_s(*wires)


class _Lister:
    def __init__(self, width: int, splits_angles: bool) -> None:
        self.rotations: list[Rotation] = []
        self.fences: list[Operation] = []
        self.fenced: set[int] = set()
        self._cliffords, self._undoing = Cliffords(), CliffordFrame.identity(width)
        self._phase, self._splits_angles = 0.0, splits_angles

    def add_gate(self, gate: Gate) -> None:
        key, wires, _ = gate
        if key in ("t", "tdg"):
            self.add_phase(wires[0], math.remainder(EIGHTHS[key] * math.pi / 4, math.tau))
            return
        self._cliffords.add(gate)
        prepend_inverse(self._undoing, gate)

    def add_phase(self, wire: int, angle: float) -> None:
        eighths = eighths_of(angle)
        if eighths in (0, 2, 4, 6) or (self._splits_angles and eighths is None):
            quarters = round(angle / (math.pi / 2))
            for key in GATES_FOR[2 * quarters % 8]:
                self.add_gate(Gate(key, (wire,)))
            if eighths is not None:
                return
            angle -= quarters * math.pi / 2
        axis = self._undoing.z_images[wire]
        self.rotations.append(Rotation(axis.unsigned(), -angle if axis.is_negative else angle))
        self._phase += angle / 2

    def add_rotation(self, operation: Operation) -> None:
        (wire,) = operation.wires
        if isinstance(operation, PauliRotation) and operation.pauli == _Z:
            angles, phase = [operation.angle], operation.phase - operation.angle / 2
        else:
            matrix = one_qubit_matrix(operation)
            assert matrix is not None
            angles, phase = as_phases(matrix)
        self._phase += phase
        for place, angle in enumerate(angles):
            if place:
                self.add_gate(Gate("h", (wire,)))
            self.add_phase(wire, angle)

    def region(self) -> Region:
        cliffords = self._cliffords.to_circuit()
        return Region(self.rotations, Circuit(cliffords.operations, cliffords.phase + self._phase), self.fences)


def _regions(operations: Sequence[Operation], width: int, splits_angles: bool) -> Iterator[Region]:
    """A region ends when a gate follows a fence on the same wire."""
    lister = _Lister(width, splits_angles)
    for operation in operations:
        is_gate = isinstance(operation, Gate) and not operation.is_foreign
        is_rotation = isinstance(operation, PauliRotation | MatrixGate) and len(operation.wires) == 1
        if not is_gate and not is_rotation:
            lister.fences.append(operation)
            lister.fenced.update(operation.wires)
            continue
        if not lister.fenced.isdisjoint(operation.wires):
            yield lister.region()
            lister = _Lister(width, splits_angles)
        if isinstance(operation, Gate):
            lister.add_gate(operation)
        else:
            lister.add_rotation(operation)
    yield lister.region()


def regions_of(circuit: Circuit, width: int) -> list[Region]:
    """From core gates and rotations on one qubit.

    A large angle may hold a Clifford that a transpiler merged into it, or may be what was meant. The reading with the
    shorter strings is taken.
    """
    readings = [list(_regions(circuit.operations, width, splits_angles=False))]
    if any(abs(each.angle) > math.pi / 4 and not each.is_exact for region in readings[0] for each in region.rotations):
        readings.append(list(_regions(circuit.operations, width, splits_angles=True)))
    return min(readings, key=_size)


def _size(regions: list[Region]) -> int:
    return sum(
        len(region.cliffords.operations) + sum(each.axis.weight for each in region.rotations) for region in regions
    )
