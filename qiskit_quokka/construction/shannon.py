"""The quantum Shannon decomposition (Shende, Bullock and Markov, arXiv:quant-ph/0406176), with nothing rounded.

Qiskit's has fewer gates, but moves a block that is near a special one by up to 1e-9 in infidelity.
"""

import numpy as np
import scipy
from numpy.typing import NDArray

from ..algebra.linalg import Matrix, qubit_count
from ..ir.circuit import Gate
from ..ir.operations import MatrixGate, Operation, PauliRotation
from ..ir.pauli import PauliString


def shannon_operations(matrix: Matrix) -> list[Operation]:
    """CX gates, rotations, and matrices on the first two qubits."""
    width, half = qubit_count(matrix), len(matrix) // 2
    if width <= 2:
        return [MatrixGate(tuple(range(width)), matrix, has_given_entries=True)]
    after, angles, before = scipy.linalg.cossin(matrix, half, half, separate=True)
    return [*_of_two_blocks(*before), *_multiplexed("Y", 2 * angles, width - 1), *_of_two_blocks(*after)]


def _of_two_blocks(first: Matrix, second: Matrix) -> list[Operation]:
    """The last qubit chooses between V·D·W and V·D†·W, where D is diagonal."""
    squares, after = scipy.linalg.schur(first @ second.conj().T, output="complex")
    angles = np.angle(squares.diagonal())
    before = np.exp(0.5j * angles)[:, None] * (after.conj().T @ second)
    return [*shannon_operations(before), *_multiplexed("Z", -angles, qubit_count(first)), *shannon_operations(after)]


def _multiplexed(axis: str, angles: NDArray[np.float64], target: int) -> list[Operation]:
    """A rotation whose angle the qubits below the target choose. Their parities are visited in Gray code order."""
    count = len(angles)
    by_parity = scipy.linalg.hadamard(count) @ angles / count
    codes = [step ^ step >> 1 for step in range(count)]
    operations: list[Operation] = []
    for code, following in zip(codes, [*codes[1:], 0], strict=True):
        operations.append(PauliRotation((target,), PauliString.from_label(axis), float(by_parity[code])))
        operations.append(Gate("cx", ((code ^ following).bit_length() - 1, target)))
    return operations
