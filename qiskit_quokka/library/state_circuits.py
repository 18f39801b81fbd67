"""What the constructions of states share: their parts, and their price."""

import math
from collections.abc import Sequence

import numpy as np
from qiskit.circuit.library import MCXGate, UnitaryGate

from ..algebra.linalg import Matrix
from ..ir.circuit import Circuit, Gate
from ..ir.operations import Call, Controlled, MatrixGate, Operation, PauliRotation

_UNITARY_PRICE = 30
"""In T gates, of a one-qubit unitary that shares residual rotations with its neighbours: 2L, at a distance of 2⁻¹⁵."""
_ROTATION_PRICE = 45  # 3L, as rotations about Z cannot take each other's residuals
_GATE_PRICES = {"t": 1, "tdg": 1, "ccx": 7, "ccz": 7}
_PRICE_PER_CONTROL = 8


def unitary_from_zero(state: Matrix) -> Matrix:
    zero, one = state
    return np.array([[zero, -one.conjugate()], [one, zero.conjugate()]])


def unitary_on(qubit: int, matrix: Matrix) -> MatrixGate:
    return MatrixGate((qubit,), matrix, source=UnitaryGate(matrix, check_input=False))


def controlled_x(controls: Sequence[int], target: int, width: int) -> Operation | None:
    """None if it would need a qubit to borrow, and the state has no other."""
    wires, count = (*controls, target), len(controls)
    if count <= 2:
        return Gate("c" * count + "x", wires)
    if len(wires) == width:
        return None
    return Controlled(wires, Circuit([Gate("x", (0,))]), count, 2**count - 1, source=MCXGate(count))


def is_exact(circuit: Circuit) -> bool:
    return not circuit.holds(MatrixGate, PauliRotation, Call)


def generic_price(width: int) -> int:
    """Of Qiskit's definition, which a construction holds as a call."""
    return _UNITARY_PRICE * ((1 << width) - 1)


def _price_of(operation: Operation) -> float:
    if isinstance(operation, Gate):
        return _GATE_PRICES.get(operation.key, 0)
    if isinstance(operation, Controlled):
        return _PRICE_PER_CONTROL * operation.controls
    if isinstance(operation, Call):
        return generic_price(len(operation.wires))
    if isinstance(operation, PauliRotation):
        return _ROTATION_PRICE
    return _UNITARY_PRICE if isinstance(operation, MatrixGate) else 0


def price_of(circuit: Circuit) -> float:
    """About the T gates that it will take."""
    return math.fsum(map(_price_of, circuit.operations))
