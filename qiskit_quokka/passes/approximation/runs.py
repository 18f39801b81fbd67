"""A circuit as runs and separators. A run is all the one-qubit gates that stand on a wire between two other operations,
its separators. A generic run costs no more than a single rotation, so runs are what gets approximated.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ...algebra.linalg import Matrix
from ...ir.budget import ErrorBudget
from ...ir.circuit import Circuit, Gate
from ...ir.core import CORE
from ...ir.operations import MatrixGate, Operation, one_qubit_matrix
from ..stages import Stage

_IDENTITY = np.eye(2, dtype=np.complex128)
_Item = TypeVar("_Item")


@dataclass(eq=False)
class Run:
    wire: int
    matrix: Matrix = field(default_factory=lambda: _IDENTITY)
    gates: list[Gate] | None = field(default_factory=list)
    """They make the matrix exactly. None if it is inexact."""


@dataclass(eq=False)
class Separator:
    operation: Operation
    before: list[Run]
    """The run that ends here on each of its wires."""
    after: list[Run]

    @property
    def is_cx(self) -> bool:
        return self.operation == Gate("cx", self.operation.wires)


@dataclass
class RunCircuit:
    firsts: list[Run]
    separators: list[Separator]
    phase: float
    rounding: ErrorBudget = field(default_factory=ErrorBudget)
    """What its rewriting has spent, which counts if this circuit is the one that is kept."""
    replacements: dict[Run, list[Operation]] = field(default_factory=dict)
    """For the inexact runs that take more than gates on their own wire."""
    stages: Sequence[Stage] = ()
    """How it came about."""

    @staticmethod
    def of(circuit: Circuit, stages: Sequence[Stage] = ()) -> "RunCircuit":
        """From core gates, and rotations and matrices on one qubit."""
        firsts = [Run(wire) for wire in sorted({wire for each in circuit.operations for wire in each.wires})]
        current, separators = {run.wire: run for run in firsts}, []
        for operation in circuit.operations:
            wires = operation.wires
            if isinstance(operation, Gate) and len(wires) == 1 and not operation.is_foreign:
                run = current[wires[0]]
                run.matrix = CORE.by_key[operation.key].matrix.dot(run.matrix)
                if run.gates is not None:
                    run.gates.append(operation)
            elif (matrix := one_qubit_matrix(operation)) is not None:
                run = current[wires[0]]
                run.matrix, run.gates = matrix.dot(run.matrix), None
            else:
                separators.append(
                    Separator(operation, [current[wire] for wire in wires], [Run(wire) for wire in wires])
                )
                current.update(zip(wires, separators[-1].after, strict=True))
        return RunCircuit(firsts, separators, circuit.phase, stages=stages)

    def runs(self) -> Iterator[Run]:
        yield from self.firsts
        for separator in self.separators:
            yield from separator.after

    def operations_of(self, run: Run) -> Sequence[Operation]:
        if run.gates is None:
            return self.replacements.get(run) or [MatrixGate((run.wire,), run.matrix)]
        return run.gates

    def listed(self, of_run: Callable[[Run], Sequence[_Item]]) -> list[Operation | _Item]:
        items: list[Operation | _Item] = [item for run in self.firsts for item in of_run(run)]
        for separator in self.separators:
            items.append(separator.operation)
            for run in separator.after:
                items += of_run(run)
        return items

    def to_circuit(self) -> Circuit:
        return Circuit(self.listed(self.operations_of), self.phase)
