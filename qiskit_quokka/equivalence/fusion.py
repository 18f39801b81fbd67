"""Multiplies neighbouring gates into blocks on two qubits, and drops the blocks that entangle nothing.

This undoes what Qiskit's levels 1 to 3 do to one-qubit runs and two-qubit blocks, where no single rotation survives.
"""

from collections.abc import Iterable

import numpy as np
from qiskit.circuit.library import CCXGate

from ..algebra.linalg import Matrix, Placed, apply
from ..frontend.flattening import flatten
from .tolerances import FUSED_ENTRY

_TOFFOLI = CCXGate()
_TOFFOLI_GATES = flatten(_TOFFOLI.definition)
_IDENTITY = np.eye(2, dtype=np.complex128)
_SWAP = np.eye(4, dtype=np.complex128)[[0, 2, 1, 3]]


def _factors(matrix: Matrix) -> tuple[Matrix, Matrix] | None:
    """The gates on the first and the second qubit, if the matrix is their product."""
    left, values, right = np.linalg.svd(matrix.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4))
    return (right[0].reshape(2, 2) * 2**0.5, left[:, 0].reshape(2, 2) * 2**0.5) if values[1] < FUSED_ENTRY else None


def _is_scalar(matrix: Matrix) -> bool:
    return bool(np.abs(matrix - matrix[0, 0] * np.eye(len(matrix))).max() < FUSED_ENTRY)


class _Fusion:
    def __init__(self, width: int) -> None:
        self.blocks: dict[int, Placed] = {}
        self.wires = list(range(width))
        """Where each qubit is now. A swap only renames."""
        self._stacks: list[list[int]] = [[] for _ in range(width)]
        self._count = 0

    def _push(self, matrix: Matrix, wires: tuple[int, ...]) -> None:
        self._count += 1
        self.blocks[self._count] = matrix, wires
        for wire in wires:
            self._stacks[wire].append(self._count)

    def _pop(self, wires: tuple[int, ...]) -> Placed | None:
        """The last block, if it is on just these wires."""
        lasts = {self._stacks[wire][-1] if self._stacks[wire] else 0 for wire in wires}
        last = lasts.pop()
        if lasts or not last or len(self.blocks[last][1]) != len(wires):
            return None
        for wire in wires:
            self._stacks[wire].pop()
        return self.blocks.pop(last)

    def _add_single(self, matrix: Matrix, wire: int) -> None:
        if not self._stacks[wire]:
            self._push(_IDENTITY, (wire,))
        last = self._stacks[wire][-1]
        block, wires = self.blocks[last]
        self.blocks[last] = apply([(matrix, [wires.index(wire)])], block, len(wires)), wires

    def _add_pair(self, matrix: Matrix, qubits: tuple[int, ...]) -> None:
        first, second = wires = tuple(self.wires[qubit] for qubit in qubits)
        for earlier in (self._pop(wires), self._pop((first,)), self._pop((second,))):
            if earlier is not None:
                matrix = apply([(earlier[0].T, [wires.index(wire) for wire in earlier[1]])], matrix.T, 2).T
        factors = _factors(matrix)
        if factors is None and (factors := _factors(_SWAP @ matrix)) is not None:
            self.wires[qubits[0]], self.wires[qubits[1]] = second, first
        if factors is None:
            self._push(matrix, wires)
        else:
            self._add_single(factors[0], first)
            self._add_single(factors[1], second)

    def add(self, matrix: Matrix, qubits: tuple[int, ...]) -> None:
        if len(qubits) == 1:
            self._add_single(matrix, self.wires[qubits[0]])
        elif len(qubits) == 2:
            self._add_pair(matrix, qubits)
        elif np.array_equal(matrix, _TOFFOLI.to_matrix()):  # as Qiskit spells it, before it gathers blocks
            for part, places in _TOFFOLI_GATES:
                self.add(part, tuple(qubits[place] for place in places))
        else:
            self._push(matrix, tuple(self.wires[qubit] for qubit in qubits))


def fused(gates: Iterable[Placed], width: int) -> list[Placed]:
    """The same unitary, up to a phase."""
    fusion = _Fusion(width)
    for matrix, qubits in gates:
        fusion.add(matrix, qubits)
    blocks = [(matrix, wires) for matrix, wires in fusion.blocks.values() if not _is_scalar(matrix)]
    wires = fusion.wires
    for qubit in range(width):
        if wires[qubit] != qubit:
            blocks.append((_SWAP, (qubit, wires[qubit])))
            wires[wires.index(qubit)], wires[qubit] = wires[qubit], qubit
    return blocks
