"""A unitary circuit as small matrices, and as one."""

import cmath
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..algebra.linalg import Matrix, Placed, product
from .circuit import Circuit, Gate
from .gate_set import GateSet
from .gates import standard_member
from .operations import Abstract, Call, Deviation, MatrixGate, PauliRotation

Define = Callable[[Any], Circuit | None]
"""Gives the definition of an operation's source."""


def placed_matrices(circuit: Circuit, wires: Sequence[int], gate_set: GateSet, define: Define) -> list[Placed] | None:
    """The global phase is a matrix on no qubits. None if the circuit holds more than gates."""
    matrices: list[Placed] = [(np.array([[cmath.exp(1j * circuit.phase)]]), ())] if circuit.phase else []
    for operation in circuit.operations:
        on = tuple([wires[wire] for wire in operation.wires])
        if isinstance(operation, Gate):
            matrices.append(((gate_set.by_key.get(operation.key) or standard_member(operation.key)).matrix, on))
        elif isinstance(operation, PauliRotation | MatrixGate):
            matrices.append((operation.matrix, on))
        elif isinstance(operation, Call | Abstract):
            body = operation.body if isinstance(operation, Call) else define(operation.source)
            if body is None or (inner := placed_matrices(body, on, gate_set, define)) is None:
                return None
            matrices += inner
        elif not isinstance(operation, Deviation):
            return None
    return matrices


def matrix_of(circuit: Circuit, width: int, gate_set: GateSet, define: Define) -> Matrix | None:
    matrices = placed_matrices(circuit, range(width), gate_set, define)
    return None if matrices is None else product(matrices, width)
