"""What the checker takes each kind of operation to mean, as small matrices."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from ...algebra.linalg import Matrix, Placed
from ...algebra.unitaries import checked_unitary
from ...ir.circuit import Circuit, Gate, Wires
from ...ir.gate_set import GateSet
from ...ir.gates import standard_member
from ...ir.operations import (
    And,
    Barrier,
    Call,
    Controlled,
    LabelledGate,
    MatrixGate,
    Operation,
    PauliRotation,
    Select,
    SymbolicPhase,
)
from ..controls import controlled_x
from ..miter import inverse
from .contents import NOTES

_WIDEST_ROTATION_MATRIX = 2
_WIDEST_CONTROLLED_MATRIX = 6
"""Wider ones have their meaning on Boolean states alone."""
_ONTO_Z = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}


@cache
def _standard_matrix(key: str) -> Matrix:
    return standard_member(key).matrix


def gate_matrix(key: str, gate_set: GateSet) -> Matrix:
    member = gate_set.by_key.get(key)
    return member.matrix if member else _standard_matrix(key)


@cache
def _and_matrix(is_clean: bool, is_inverse: bool) -> Matrix:
    """Any one unitary would do. It is Qiskit's relative-phase Toffoli gate, and on a clean qubit an S† too."""
    matrix = _standard_matrix("rccx")
    if is_clean:
        matrix = np.kron(_standard_matrix("sdg"), np.eye(4)) @ matrix
    return matrix.conj().T if is_inverse else matrix


def _rotation(rotation: PauliRotation, on: Wires) -> list[Placed]:
    pauli = rotation.pauli
    if len(on) <= _WIDEST_ROTATION_MATRIX:
        return [(rotation.matrix, on)]
    if not pauli.support:
        return []
    first, *others = (on[place] for place in pauli.support)
    onto_first: list[Placed] = [
        (_standard_matrix(key), (on[place],)) for place in pauli.support for key in _ONTO_Z[pauli.letter(place)]
    ]
    onto_first += [controlled_x(other, first) for other in others]
    half = (-rotation.angle if pauli.is_negative else rotation.angle) / 2
    return [*onto_first, (np.diag(np.exp([-1j * half, 1j * half])), (first,)), *inverse(onto_first)]


def dropped_phase(circuit: Circuit) -> float:
    """The global phase that its matrices lack. It is not a number where that is unknown."""
    phase = circuit.phase
    for each in circuit.operations:
        if isinstance(each, Call):
            phase += dropped_phase(each.body)
        elif isinstance(each, PauliRotation) and len(each.wires) > _WIDEST_ROTATION_MATRIX:
            phase += each.phase if each.pauli.support else math.nan
        elif isinstance(each, SymbolicPhase):
            return math.nan
    return phase


def _by_address(operation: Controlled | Select, on: Wires, gate_set: GateSet) -> list[Placed] | None:
    """Each gate of a body, and its phase, gets the controls."""
    controls, targets = on[: operation.controls], on[operation.controls :]
    cases = operation.cases if isinstance(operation, Select) else {operation.state: operation.base}
    found: list[Placed] = []
    for address, body in cases.items():
        if (matrices := matrices_of(body, gate_set, targets)) is None or math.isnan(phase := dropped_phase(body)):
            return None
        rows = slice(address, None, 2 ** len(controls))
        for matrix, wires in [(np.exp([[1j * phase]]), ()), *matrices] if phase else matrices:
            if len(controls + wires) > _WIDEST_CONTROLLED_MATRIX:
                return None
            whole = np.eye(len(matrix) << len(controls), dtype=np.complex128)
            whole[rows, rows] = matrix
            found.append((whole, controls + wires))
    return found


def matrices_of_operation(operation: Operation, on: Wires, gate_set: GateSet) -> list[Placed] | None:
    """Up to a global phase. None for one that is not unitary, or has no meaning here."""
    if isinstance(operation, Gate | LabelledGate):
        return [(gate_matrix(operation.key, gate_set), on)]
    if isinstance(operation, PauliRotation):
        return _rotation(operation, on)
    if isinstance(operation, MatrixGate):  # typed entries mean the nearest unitary
        return [(checked_unitary(operation.matrix) if operation.has_given_entries else operation.matrix, on)]
    if isinstance(operation, And):
        return [(_and_matrix(operation.is_clean, operation.is_inverse), on)]
    if isinstance(operation, Controlled | Select):
        return _by_address(operation, on, gate_set)
    if isinstance(operation, Call):
        return matrices_of(operation.body, gate_set, on)
    is_barrier = isinstance(operation, Barrier) and operation.source.name == "barrier"
    return [] if is_barrier or isinstance(operation, (*NOTES, SymbolicPhase)) else None


def matrices_of(circuit: Circuit, gate_set: GateSet, wires: Sequence[int] | None = None) -> list[Placed] | None:
    matrices: list[Placed] = []
    for operation in circuit.operations:
        on = operation.wires if wires is None else tuple([wires[wire] for wire in operation.wires])
        if (found := matrices_of_operation(operation, on, gate_set)) is None:
            return None
        matrices += found
    return matrices
