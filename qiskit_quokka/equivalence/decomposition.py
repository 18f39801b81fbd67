"""Writes a small gate's matrix as Pauli rotations, up to a phase."""

import cmath
import math
from functools import cache, lru_cache

import numpy as np
from qiskit.circuit import Gate
from qiskit.circuit.library import CHGate, DCXGate, ECRGate, RCCXGate, UnitaryGate

from ..algebra.linalg import Matrix, differ_by_phase, qubit_count
from ..algebra.tolerances import PRODUCT_ENTRY, ROUNDING_ANGLE
from ..frontend.flattening import flatten
from ..ir.pauli import IDENTITY, PauliString
from .rotation import EIGHTH, Rotation

_MAX_QUBITS = 3
_WITH_EXACT_DEFINITIONS = (CHGate(), DCXGate(), ECRGate(), RCCXGate())
_Y, _Z = (PauliString.from_label(letter) for letter in "YZ")
_matrix_of = cache(PauliString.to_matrix)


def _product_of(rotations: list[Rotation], width: int) -> Matrix:
    product = np.eye(2**width, dtype=np.complex128)
    for axis, eighths in rotations:
        turned = _matrix_of(axis, width) @ product
        product = (product + turned) / 2 + cmath.exp(1j * eighths * EIGHTH) * (product - turned) / 2
    return product


def _commuting_group(matrix: Matrix) -> list[PauliString] | None:
    """The products of the strings in the matrix, each at the mask of its generators. None unless they commute."""
    width, group = qubit_count(matrix), [IDENTITY]
    for x in range(len(matrix)):
        for z in range(len(matrix)):
            string = PauliString.hermitian(x, z)
            occurs = abs(np.vdot(_matrix_of(string, width), matrix)) > PRODUCT_ENTRY
            if occurs and all(each.unsigned() != string for each in group):
                if any(string.anticommutes(each) for each in group):
                    return None
                group += [each.times(string) for each in group]
    return group


def _from_eigenvalues(matrix: Matrix, group: list[PauliString]) -> list[Rotation]:
    """The eigenvalue's angle is a sum over products of the generators' bits, and each product is one over parities."""
    masks, width = range(len(group)), qubit_count(matrix)
    weights = [np.vdot(_matrix_of(string, width), matrix) for string in group]
    angles = [cmath.phase(sum((-1) ** (bits & m).bit_count() * weights[m] for m in masks)) for bits in masks]
    eighths = [0.0] * len(group)
    for bits in masks[1:]:
        subsets = [mask for mask in masks if mask & bits == mask]
        angle = math.remainder(sum((-1) ** (bits ^ mask).bit_count() * angles[mask] for mask in subsets), 2 * math.pi)
        for mask in subsets[1:]:
            eighths[mask] -= (-1) ** mask.bit_count() * angle / EIGHTH / 2 ** (bits.bit_count() - 1)
    return [Rotation.about(group[mask], eighths[mask]) for mask in masks[1:]]


def _from_euler_angles(matrix: Matrix) -> list[Rotation]:
    (top, _), (bottom, _) = (matrix / np.sqrt(np.linalg.det(matrix))).tolist()
    tilt, low = 2 * math.atan2(abs(bottom), abs(top)), cmath.phase(bottom)
    high = cmath.phase(top) if abs(top) > PRODUCT_ENTRY else -low
    return [
        Rotation(_Z, -(high + low) / EIGHTH),
        Rotation(_Y, tilt / EIGHTH),
        Rotation(_Z, (low - high) / EIGHTH),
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


def _without_rounding_error(rotation: Rotation) -> Rotation:
    whole = round(rotation.eighths)
    return Rotation(rotation.axis, whole) if abs(rotation.eighths - whole) * EIGHTH < ROUNDING_ANGLE else rotation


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
    rotations = [each for each in map(_without_rounding_error, found) if each.eighths]
    return rotations if differ_by_phase(matrix, _product_of(rotations, qubit_count(matrix))) else None


def rotations_of(matrix: Matrix) -> list[Rotation] | None:
    """In the order of their application. Exact angles are whole numbers. None for a wide matrix."""
    if qubit_count(matrix) > _MAX_QUBITS:
        return None
    return _rotations(np.asarray(matrix, dtype=np.complex128).tobytes(), len(matrix))
