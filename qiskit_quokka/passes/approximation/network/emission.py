"""Writes layers as gates. Each is a Clifford, its rotations on one qubit each, and the Clifford's inverse."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....algebra.quaternions import IDENTITY, Quaternion
from ....ir.circuit import Circuit
from ....ir.core import GATES_FOR
from ....ir.operations import MatrixGate
from ....library.gates import Operations, on_one
from ....library.workspace import Workspace, eighths_of
from .blocks import circuit_of_block
from .reduction import Frame, reduction_of
from .units import Block, Layer, Unit

_AXES = {"X": 0, "Y": 1, "Z": 2}


def circuit_of(layers: Sequence[Layer], workspace: Workspace, price: float) -> Circuit:
    """Of core gates, and of rotations and matrices on one qubit. ``price`` is that of a rotation."""
    operations: Operations = []
    phase = 0.0
    for layer in layers:
        if isinstance(layer, Block):
            block = circuit_of_block(layer, workspace, price)
            operations += block.operations
            phase += block.phase
            # Blocks that follow each other take different ancillas where they can, and so run side by side.
            used = len(layer.rotations)
            workspace = replace(workspace, clean=workspace.clean[used:] + workspace.clean[:used])
            continue
        reduction = reduction_of(tuple(unit.frame for unit in layer))
        operations += reduction.gates
        for unit, frame in zip(layer, reduction.frames, strict=True):
            on_qubit = _of_unit(unit, frame)
            operations += on_qubit.operations
            phase += on_qubit.phase
        operations += reduction.undoing
    return Circuit(operations, phase)


def _of_unit(unit: Unit, frame: Frame) -> Circuit:
    (qubit,) = frame[0].support
    images = dict(zip(unit.frame, frame, strict=True))
    if unit.partner is not None:
        product = unit.frame[0].times(unit.partner, phase=1)
        image = frame[0].times(frame[1], phase=1)
        images[product.unsigned()] = image.negated() if product.is_negative else image
    unitary = IDENTITY
    for axis, angle in unit.rotations:
        angle = -angle if images[axis].is_negative else angle
        if len(unit.rotations) == 1 and (eighths := eighths_of(angle)) is not None:
            return Circuit(on_one(GATES_FOR[eighths], qubit), -round(angle / (math.pi / 4)) * math.pi / 8)
        unitary = Quaternion.about(_AXES[images[axis].letter(qubit)], angle).times(unitary)
    return Circuit([MatrixGate((qubit,), np.asarray(unitary.matrix()))])
