"""Writes a small gate's matrix as Pauli rotations, up to a phase."""

import cmath
import math
from functools import cache, lru_cache

import numpy as np
from qiskit.circuit import Gate
from qiskit.circuit.library import CHGate, DCXGate, ECRGate, RCCXGate, UnitaryGate

from ..algebra.linalg import Matrix, differ_by_phase, qubit_count
from ..frontend.flattening import flatten
from .strings import Rotation, String

_WIDEST = 3
_EIGHTH = math.pi / 4
_NOISE = 1e-14
_WITH_EXACT_DEFINITIONS = (CHGate(), DCXGate(), ECRGate(), RCCXGate())


@cache
def _matrix_of(string: String, width: int) -> Matrix:
    states = np.arange(2**width)
    matrix = np.zeros((2**width, 2**width), dtype=np.complex128)
    matrix[states ^ string.x, states] = 1j**string.quarters * (-1.0) ** np.bitwise_count(states & string.z)
    return matrix


def _product_of(rotations: list[Rotation], width: int) -> Matrix:
    product = np.eye(2**width, dtype=np.complex128)
    for x, z, eighths in rotations:
        turned = _matrix_of(String.hermitian(x, z), width) @ product
        product = (product + turned) / 2 + cmath.exp(1j * eighths * _EIGHTH) * (product - turned) / 2
    return product


def _commuting_group(matrix: Matrix) -> list[String] | None:
    """The products of the strings in the matrix, each at the mask of its generators. None unless they commute."""
    width, group = qubit_count(matrix), [String(0, 0)]
    for x in range(len(matrix)):
        for z in range(len(matrix)):
            string = String.hermitian(x, z)
            if abs(np.vdot(_matrix_of(string, width), matrix)) > _NOISE and all(each[:2] != (x, z) for each in group):
                if any(string.anticommutes(each) for each in group):
                    return None
                group += [each.times(string) for each in group]
    return group


def _from_eigenvalues(matrix: Matrix, group: list[String]) -> list[Rotation]:
    """The eigenvalue's angle is a sum over products of the generators' bits, and each product is one over parities."""
    masks, width = range(len(group)), qubit_count(matrix)
    weights = [np.vdot(_matrix_of(string, width), matrix) for string in group]
    angles = [cmath.phase(sum((-1) ** (bits & m).bit_count() * weights[m] for m in masks)) for bits in masks]
    eighths = [0.0] * len(group)
    for bits in masks[1:]:
        subsets = [mask for mask in masks if mask & bits == mask]
        angle = math.remainder(sum((-1) ** (bits ^ mask).bit_count() * angles[mask] for mask in subsets), 2 * math.pi)
        for mask in subsets[1:]:
            eighths[mask] -= (-1) ** mask.bit_count() * angle / _EIGHTH / 2 ** (bits.bit_count() - 1)
    return [Rotation.about(group[mask], eighths[mask]) for mask in masks[1:]]


def _from_euler_angles(matrix: Matrix) -> list[Rotation]:
    (top, _), (bottom, _) = (matrix / np.sqrt(np.linalg.det(matrix))).tolist()
    tilt, low = 2 * math.atan2(abs(bottom), abs(top)), cmath.phase(bottom)
    high = cmath.phase(top) if abs(top) > _NOISE else -low
    return [
        Rotation(0, 1, -(high + low) / _EIGHTH),
        Rotation(1, 1, tilt / _EIGHTH),
        Rotation(0, 1, (low - high) / _EIGHTH),
    ]


def _from_definition(matrix: Matrix) -> list[Rotation] | None:
    known = (gate for gate in _WITH_EXACT_DEFINITIONS if gate.num_qubits == qubit_count(matrix))
    gate: Gate = next((each for each in known if differ_by_phase(matrix, each.to_matrix())), None) or UnitaryGate(
        matrix
    )
    rotations = []
    for part, qubits in flatten(gate.definition):
        # A part as wide as the whole may be the whole again.
        is_simpler = len(qubits) < gate.num_qubits or _commuting_group(part) is not None
        if not is_simpler or (local := rotations_of(part)) is None:
            return None
        rotations += [rotation.on(qubits) for rotation in local]
    return rotations


@lru_cache(maxsize=4096)
def _rotations(entries: bytes, size: int) -> list[Rotation] | None:
    matrix = np.frombuffer(entries, dtype=np.complex128).reshape(size, size)
    found: list[Rotation] | None
    if (group := _commuting_group(matrix)) is not None:
        found = _from_eigenvalues(matrix, group)
    else:
        found = _from_euler_angles(matrix) if size == 2 else _from_definition(matrix)
    if found is None:
        return None
    snapped = [
        each._replace(eighths=round(each.eighths)) if abs(each.eighths - round(each.eighths)) < _NOISE else each
        for each in found
    ]
    rotations = [each for each in snapped if each.eighths]
    return rotations if differ_by_phase(matrix, _product_of(rotations, qubit_count(matrix))) else None


def rotations_of(matrix: Matrix) -> list[Rotation] | None:
    """In the order of their application. Exact angles are whole numbers. None for a wide matrix."""
    if qubit_count(matrix) > _WIDEST:
        return None
    return _rotations(np.asarray(matrix, dtype=np.complex128).tobytes(), len(matrix))
