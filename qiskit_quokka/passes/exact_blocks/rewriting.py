"""Writes exact gates, and carries what they leave over on each wire forwards, into the run that follows."""

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...algebra.linalg import Matrix, compare, product
from ...algebra.quaternions import Quaternion
from ...algebra.unitaries import checked_unitary
from ...ir.budget import angle_of
from ...ir.circuit import Gate, Wires, are_all_gates, relabelled
from ...ir.core import CORE, GATES_FOR
from ...ir.operations import MatrixGate, Operation, PauliRotation
from ..approximation.phase_merging import as_phases
from .grouping import Block
from .peeling import Peeled, deep_up_to_runs, up_to_runs, up_to_z_rotation

_H = CORE.by_key["h"].matrix
_IDENTITY = np.eye(2, dtype=np.complex128)


@dataclass
class Rewriting:
    tolerance: float
    """The infidelity within which a run or a block is taken for an exact one."""
    runs: defaultdict[int, list[Operation]] = field(default_factory=lambda: defaultdict(list))
    """What is not written yet, on each wire."""
    operations: list[Operation] = field(default_factory=list)
    phase: float = 0.0
    deviation: float = 0.0
    inexact: int = 0
    """The number of inexact operations that were written."""

    def add_block(self, block: Block) -> None:
        self._write_block(block)
        self.add_one_by_one(block.following)

    def _write_block(self, block: Block) -> None:
        """Keeps its CX gates where that is exact and as cheap, since they were placed with care."""
        if all(map(are_all_gates, (block.operations, *(self.runs[wire] for wire in block.wires)))):
            for wire in block.wires:
                self.operations += self.runs.pop(wire)
            self.operations += block.operations
            return
        best = self._copy_on(block.wires)
        best.add_one_by_one(block.operations)
        if len(block.operations) > 1 or not are_all_gates(block.operations):
            whole = self._copy_on(block.wires)
            if whole.add_whole(block) and (best.inexact or whole.t_count() < best.t_count()):
                best = whole
        self.runs.update({wire: best.runs[wire] for wire in block.wires})
        self.operations += best.operations
        self.phase += best.phase
        self.deviation += best.deviation
        self.inexact += best.inexact

    def end_run(self, wire: int, drops_phase: bool = False) -> None:
        """Before an operation that nothing crosses. A measurement shows no phase that comes just before it."""
        run = self.runs.pop(wire, [])
        if are_all_gates(run):
            self.operations += run
            return
        matrix = _matrix_of_run(run)
        peeled = up_to_z_rotation(matrix)
        if peeled and drops_phase and self._write_up_to_phase_gate(matrix, peeled, wire):
            return
        if peeled is None or not self._write_with_power_of_t(matrix, peeled, wire):
            self.operations += run
            self.inexact += 1

    def _copy_on(self, wires: Wires) -> "Rewriting":
        return Rewriting(self.tolerance, defaultdict(list, {wire: self.runs[wire].copy() for wire in wires}))

    def t_count(self) -> int:
        return sum(isinstance(each, Gate) and each.key in ("t", "tdg") for each in self.operations)

    def _accepts(self, matrix: Matrix, found: Matrix) -> bool:
        """If so, it records their difference."""
        infidelity, phase = compare(matrix, found)
        if infidelity > self.tolerance:
            return False
        self.phase += phase
        self.deviation += angle_of(infidelity)
        return True

    def add_one_by_one(self, operations: Sequence[Operation]) -> None:
        for operation in operations:
            if len(operation.wires) == 1:
                self.runs[operation.wires[0]].append(operation)
                continue
            if isinstance(operation, Gate):
                control, target = operation.wires
                self._end_run_at_cx(control, is_target=False)
                self._end_run_at_cx(target, is_target=True)
            else:
                for wire in operation.wires:
                    self.end_run(wire)
                self.inexact += 1
            self.operations.append(operation)

    def _end_run_at_cx(self, wire: int, is_target: bool) -> None:
        """A rotation about Z crosses the control. Between two H gates, it crosses the target."""
        run = self.runs.pop(wire, [])
        if are_all_gates(run):
            self.operations += run
            return
        frame, turn = (_H, [Gate("h", (wire,))]) if is_target else (_IDENTITY, [])
        matrix = frame @ _matrix_of_run(run)
        peeled = up_to_z_rotation(matrix)
        if peeled and self._write_with_power_of_t(matrix, peeled, wire):
            self.operations += turn
            return
        if peeled and self._write_up_to_phase_gate(matrix, peeled, wire):
            angle = _angle_after(peeled, matrix)
            self.operations += turn
        else:
            # A true rotation stays. Its last Euler angle goes on, so that the runs after it are exact again.
            angle = as_phases(matrix)[0][-1]
            self.operations.append(MatrixGate((wire,), frame @ _phase_gate(-angle) @ matrix))
            self.inexact += 1
        self.runs[wire] = [MatrixGate((wire,), frame @ _phase_gate(angle) @ frame)]

    def _write_up_to_phase_gate(self, matrix: Matrix, peeled: Peeled, wire: int) -> bool:
        """Whether that is all that the gates lack."""
        if not self._accepts(matrix, _phase_gate(_angle_after(peeled, matrix)) @ peeled.matrix):
            return False
        self.operations += relabelled(peeled.gates, [wire])
        return True

    def _write_with_power_of_t(self, matrix: Matrix, peeled: Peeled, wire: int) -> bool:
        """Whether that is all that the gates lack."""
        eighths = round(_angle_after(peeled, matrix) / (math.pi / 4))
        if not self._accepts(matrix, _phase_gate(eighths * math.pi / 4) @ peeled.matrix):
            return False
        self.operations += [*relabelled(peeled.gates, [wire]), *(Gate(key, (wire,)) for key in GATES_FOR[eighths % 8])]
        return True

    def add_whole(self, block: Block) -> bool:
        """Whether it is exact but for a run on each wire."""
        first, second = block.wires
        matrix = _matrix_on(block.wires, [*self.runs[first], *self.runs[second], *block.operations])
        peeled = up_to_runs(matrix) or deep_up_to_runs(matrix, _matrix_on(block.wires, block.following))
        if peeled is None:
            return False
        on_first, on_second = _nearest_runs(matrix @ peeled.matrix.conj().T)
        if not self._accepts(matrix, np.kron(on_second, on_first) @ peeled.matrix):
            return False
        self.operations += relabelled(peeled.gates, block.wires)
        self.runs.update({first: [MatrixGate((first,), on_first)], second: [MatrixGate((second,), on_second)]})
        return True


def _matrix_of(operation: Operation) -> Matrix:
    if isinstance(operation, Gate):
        return CORE.by_key[operation.key].matrix
    if isinstance(operation, MatrixGate) and operation.has_given_entries:
        return checked_unitary(operation.matrix)
    assert isinstance(operation, PauliRotation | MatrixGate)
    return operation.matrix


def _matrix_of_run(run: Sequence[Operation]) -> Matrix:
    matrix = _IDENTITY
    for operation in run:
        matrix = _matrix_of(operation).dot(matrix)
    return matrix


def _matrix_on(wires: Wires, operations: Sequence[Operation]) -> Matrix:
    return product([(_matrix_of(each), [wires.index(wire) for wire in each.wires]) for each in operations], len(wires))


def _phase_gate(angle: float) -> Matrix:
    return np.array([[1, 0], [0, cmath.exp(1j * angle)]])


def _angle_after(peeled: Peeled, matrix: Matrix) -> float:
    """That of the phase gate which completes the gates to the matrix."""
    rest = matrix @ peeled.matrix.conj().T
    return cmath.phase(rest[1, 1] * rest[0, 0].conjugate())


def _nearest_runs(matrix: Matrix) -> tuple[Matrix, Matrix]:
    """The factors on qubits 0 and 1 of a tensor product, each up to a phase. They are unitary in any case."""
    # With a row for each entry of the second factor, the product has rank one.
    left, _, right = np.linalg.svd(matrix.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4))
    first, second = (Quaternion.of(factor.reshape(2, 2)) for factor in (right[0], left[:, 0]))
    return first.matrix() / math.hypot(*first), second.matrix() / math.hypot(*second)
