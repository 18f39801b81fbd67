"""Writes layers as gates. Each is a Clifford, its rotations on one qubit each, and the Clifford's inverse."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....algebra.quaternions import IDENTITY, Quaternion
from ....ir.circuit import Circuit
from ....ir.core import GATES_FOR
from ....ir.operations import MatrixGate, PauliRotation
from ....ir.pauli import PauliString
from ....library.gates import Operations, on_one
from ....library.workspace import Workspace, eighths_of
from ...stages import Part, Replacement
from .blocks import circuit_of_block
from .listing import Rotation
from .reduction import Frame, reduction_of
from .units import Block, Layer, Unit

_AXES = {"X": 0, "Y": 1, "Z": 2}


def circuit_of(layers: Sequence[Layer], workspace: Workspace, price: float) -> Circuit:
    """Of core gates, and of rotations and matrices on one qubit. ``price`` is that of a rotation."""
    operations: Operations = []
    phase = 0.0
    for layer, own in _with_workspaces(layers, workspace):
        if isinstance(layer, Block):
            block = circuit_of_block(layer, own, price)
            operations += block.operations
            phase += block.phase
            continue
        reduction = reduction_of(tuple(unit.frame for unit in layer))
        operations += reduction.gates
        for unit, frame in zip(layer, reduction.frames, strict=True):
            on_qubit = _of_unit(unit, frame)
            operations += on_qubit.operations
            phase += on_qubit.phase
        operations += reduction.undoing
    return Circuit(operations, phase)


def parts_of(layers: Sequence[Layer], workspace: Workspace, price: float) -> Iterator[Part]:
    """Of the same circuit. Each block and each unit replaces its Pauli rotations."""
    for layer, own in _with_workspaces(layers, workspace):
        if isinstance(layer, Block):
            rotations = list(layer.rotations)
            if layer.controls is not None:
                rotations.append(layer.uncontrolled._replace(angle=-layer.uncontrolled.angle))
            yield Replacement(_as_operations(rotations), circuit_of_block(layer, own, price).operations, own.clean)
            continue
        reduction = reduction_of(tuple(unit.frame for unit in layer))
        yield from reduction.gates
        for unit, frame in zip(layer, reduction.frames, strict=True):
            yield Replacement(_as_operations(_on_one_qubit(unit, frame)), _of_unit(unit, frame).operations)
        yield from reduction.undoing


def _with_workspaces(layers: Sequence[Layer], workspace: Workspace) -> Iterator[tuple[Layer, Workspace]]:
    """Blocks that follow each other take different ancillas where they can, and so run side by side."""
    for layer in layers:
        yield layer, workspace
        if isinstance(layer, Block):
            used = len(layer.rotations)
            workspace = replace(workspace, clean=workspace.clean[used:] + workspace.clean[:used])


def _as_operations(rotations: Sequence[Rotation]) -> Operations:
    return [
        PauliRotation(axis.support, PauliString.from_label("".join(map(axis.letter, axis.support[::-1]))), angle)
        for axis, angle in rotations
    ]


def _on_one_qubit(unit: Unit, frame: Frame) -> list[Rotation]:
    """Its rotations, where its strings have become ``frame``."""
    images = dict(zip(unit.frame, frame, strict=True))
    if unit.partner is not None:
        product = unit.frame[0].times(unit.partner, phase=1)
        image = frame[0].times(frame[1], phase=1)
        images[product.unsigned()] = image.negated() if product.is_negative else image
    return [
        Rotation(images[axis].unsigned(), -angle if images[axis].is_negative else angle)
        for axis, angle in unit.rotations
    ]


def _of_unit(unit: Unit, frame: Frame) -> Circuit:
    (qubit,) = frame[0].support
    unitary = IDENTITY
    for axis, angle in _on_one_qubit(unit, frame):
        if len(unit.rotations) == 1 and (eighths := eighths_of(angle)) is not None:
            return Circuit(on_one(GATES_FOR[eighths], qubit), -round(angle / (math.pi / 4)) * math.pi / 8)
        unitary = Quaternion.about(_AXES[axis.letter(qubit)], angle).times(unitary)
    return Circuit([MatrixGate((qubit,), np.asarray(unitary.matrix()))])
