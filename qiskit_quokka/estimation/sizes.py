"""Guesses at what one operation expands to. They steer the cutting and the shares of error, and enter no figure."""

import math
from typing import NamedTuple

from qiskit.circuit import AnnotatedOperation, ControlledGate, Operation
from qiskit.circuit.library import PauliEvolutionGate, QFTGate

from ..frontend.evolutions import evolution_rotations
from ..ir.gates import is_standard

ROTATION_SIZE = 4
"""A rotation becomes a hundred gates or so, but those need little optimising."""
TOFFOLI_SIZE = 15
_WIDEST_MATRIX = 8


class Guess(NamedTuple):
    size: int
    rotations: int = 0


def eighth_turns(angle: float) -> int | None:
    """None unless the angle is a multiple of π/4, but for its last digits."""
    count = round(angle / (math.pi / 4))
    return count if abs(angle - count * math.pi / 4) < 4e-15 else None


def guess_for(operation: Operation) -> Guess:
    width, values = operation.num_qubits, getattr(operation, "params", [])
    if not width:
        return Guess(1)
    if isinstance(operation, PauliEvolutionGate):
        return _of_rotations(evolution_rotations(operation))
    if isinstance(operation, AnnotatedOperation):
        return under_controls(guess_for(operation.base_op), width - operation.base_op.num_qubits)
    if is_standard(operation):
        has_controls = isinstance(operation, ControlledGate)
        if rotations := sum(eighth_turns(float(angle) / (1 + has_controls)) is None for angle in values):
            return _of_rotations(rotations + has_controls)
        return Guess(1 + TOFFOLI_SIZE * max(0, width - 2))
    if isinstance(operation, ControlledGate):
        return under_controls(guess_for(operation.base_gate), operation.num_ctrl_qubits)
    if isinstance(operation, QFTGate):
        return _of_rotations(width * width)
    if operation.name in ("unitary", "isometry", "hamiltonian"):
        return _of_rotations(4 ** min(width, _WIDEST_MATRIX) // 2)
    if operation.name in ("measure", "reset", "delay", "permutation") or getattr(operation, "_directive", False):
        return Guess(1)
    return Guess(max(1, TOFFOLI_SIZE * width, ROTATION_SIZE * len(values)), len(values))


def under_controls(base: Guess, controls: int) -> Guess:
    if not controls:
        return base
    return Guess(2 * base.size + 2 * TOFFOLI_SIZE * (controls - 1), 2 * base.rotations)


def _of_rotations(count: int) -> Guess:
    return Guess(max(1, ROTATION_SIZE * count), count)
