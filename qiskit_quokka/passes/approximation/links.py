"""Finds where a residual rotation can pass from one inexact run to another, in any Clifford frame.

Between them it is a rotation about a Pauli string, which may spread over many qubits. It must be the identity on the
qubit of each other run on its way that is not a Clifford, and on those of every other operation but CX.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...algebra.quaternions import IDENTITY, Quaternion
from ...ir.clifford import CliffordFrame
from ...ir.pauli import PauliString
from .runs import Run, RunCircuit

_Z_TO_AXIS = (Quaternion.about(1, math.pi / 2), Quaternion.about(0, -math.pi / 2), IDENTITY)
_FARTHEST = 400
"""The most runs that a residual rotation passes, which keeps the time linear."""


class Link(NamedTuple):
    """Z, in the frame ``leaving`` after one run, is ``sign`` times Z in the frame ``entering`` before the next."""

    leaving: Quaternion
    entering: Quaternion
    sign: float


class _Exit(NamedTuple):
    run: Run
    frame: Quaternion
    is_negative: bool
    obstacles: int
    """How many there were by then."""


class _Walk:
    """It keeps the inverse of the Cliffords so far, so that the two ends of a link see one string."""

    def __init__(self, width: int) -> None:
        self.undoing = CliffordFrame.identity(width)
        self.exits: dict[tuple[int, int], _Exit] = {}
        self._obstacles: list[PauliString] = []

    def axes(self, wire: int) -> tuple[PauliString, PauliString, PauliString]:
        x, z = self.undoing.x_images[wire], self.undoing.z_images[wire]
        return x, x.times(z, phase=1), z

    def block(self, wire: int) -> None:
        self._obstacles += [self.undoing.x_images[wire], self.undoing.z_images[wire]]

    def open_exits(self, run: Run) -> None:
        for axis, frame in zip(self.axes(run.wire), _Z_TO_AXIS, strict=True):
            self.exits[axis.x, axis.z] = _Exit(run, frame, axis.is_negative, len(self._obstacles))

    def links_to(self, run: Run) -> Iterator[tuple[Run, Link]]:
        for axis, frame in zip(self.axes(run.wire), _Z_TO_AXIS, strict=True):
            start = self.exits.get((axis.x, axis.z))
            if start is None or len(self._obstacles) - start.obstacles > 2 * _FARTHEST:
                continue
            if not any(map(axis.anticommutes, self._obstacles[start.obstacles :])):
                yield start.run, Link(start.frame, frame, 1.0 if start.is_negative == axis.is_negative else -1.0)

    def pass_through(self, run: Run) -> bool:
        """False unless the run is a Clifford."""
        if run.gates is None or any(gate.key in ("t", "tdg") for gate in run.gates):
            return False
        for gate in run.gates:
            if gate.key == "h":
                self.undoing.prepend_h(run.wire)
            elif gate.key == "s":
                self.undoing.prepend_sdg(run.wire)
            else:
                self.undoing.prepend_s(run.wire)
        return True


def links_in_any_frame(circuit: RunCircuit, is_open: Callable[[Run], bool]) -> Iterator[tuple[Run, Run, Link]]:
    """Each with the run that it leaves and the one that it enters, in the order of the latter."""
    walk = _Walk(1 + max((run.wire for run in circuit.firsts), default=0))

    def visit(runs: list[Run]) -> Iterator[tuple[Run, Run, Link]]:
        for run in runs:
            if is_open(run):
                yield from ((earlier, run, link) for earlier, link in walk.links_to(run))
                walk.block(run.wire)
                walk.open_exits(run)
            elif run.gates != [] and not walk.pass_through(run):
                walk.block(run.wire)

    yield from visit(circuit.firsts)
    for separator in circuit.separators:
        if separator.is_cx:
            walk.undoing.prepend_cx(*separator.operation.wires)
        else:
            for wire in separator.operation.wires:
                walk.block(wire)
        yield from visit(separator.after)
