"""A word as runs and joints. A run is all the one-qubit gates that stand on a wire between two joints, and a joint is
any other step. A generic run costs no more than a single rotation, so runs are what gets approximated.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...algebra.linalg import Matrix
from ...ir.circuit import Circuit, Gate, Kind
from ...ir.core import CORE
from .inexact import Inexact

_IDENTITY = np.eye(2, dtype=np.complex128)


@dataclass(eq=False)
class Run:
    wire: int
    matrix: Matrix = field(default_factory=lambda: _IDENTITY)
    steps: list[Gate] | None = field(default_factory=list)
    """Gates that make the matrix exactly. None if it is inexact."""


@dataclass(eq=False)
class Joint:
    step: Gate
    before: list[Run]
    """The run that ends here on each of its wires."""
    after: list[Run]

    @property
    def is_cx(self) -> bool:
        return self.step.key == "cx" and self.step.kind is Kind.GATE


@dataclass
class RunCircuit:
    firsts: list[Run]
    joints: list[Joint]
    phase: float
    lost: float = 0.0
    """The distance by which rounding has moved it from its source."""

    @staticmethod
    def of(word: Circuit, inexact: Inexact, lost: float = 0.0) -> "RunCircuit":
        """From core gates and rotations."""
        firsts = [Run(wire) for wire in sorted({wire for step in word.operations for wire in step.wires})]
        current, joints = {run.wire: run for run in firsts}, []
        for step in word.operations:
            if len(step.wires) != 1 or step.kind not in (Kind.GATE, Kind.ROTATION):
                joints.append(Joint(step, [current[wire] for wire in step.wires], [Run(wire) for wire in step.wires]))
                current.update(zip(step.wires, joints[-1].after, strict=True))
                continue
            run, matrix = current[step.wires[0]], inexact.get(step)
            if matrix is not None:
                run.steps = None
            elif run.steps is not None:
                run.steps.append(step)
            run.matrix = (CORE.by_key[step.key].matrix if matrix is None else matrix).dot(run.matrix)
        return RunCircuit(firsts, joints, word.phase, lost)

    def runs(self) -> Iterator[Run]:
        yield from self.firsts
        for joint in self.joints:
            yield from joint.after

    def to_word(self, inexact: Inexact) -> Circuit:
        def steps_of(run: Run) -> list[Gate]:
            return [inexact.step_for(run.matrix, (run.wire,))] if run.steps is None else run.steps

        steps = [step for run in self.firsts for step in steps_of(run)]
        for joint in self.joints:
            steps.append(joint.step)
            steps += [step for run in joint.after for step in steps_of(run)]
        return Circuit(steps, self.phase)
