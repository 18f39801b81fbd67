"""The method for circuits whose blocks on two qubits were rebuilt, each up to a unitary on each of its wires.

Those unitaries are carried forwards, and must come to nothing before any other operation and at the end.
"""

import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from ...algebra.linalg import Matrix
from ...algebra.quaternions import IDENTITY, Quaternion
from ...ir.circuit import Circuit, Gate, Wires
from ...ir.operations import MatrixGate, Measure, Operation, PauliRotation
from ...ir.trail import Piece
from .context import Context
from .dense import angle_between
from .meaning import gate_matrix
from .runs import acting, one_qubit_angle

_FARTHEST = 1e-6
"""The angle by which one block or run may be off. Angles that were typed to eight digits lose less."""
_TIE = 1e-13
"""Of two stretches that match a block this equally, the longer is taken."""
_ONE = np.eye(2, dtype=np.complex128)
_SWAPPED = np.ix_([0, 2, 1, 3], [0, 2, 1, 3])


class _Link(NamedTuple):
    """An operation that is no one-qubit gate, with the product of such gates before it on each of its wires."""

    operation: Operation
    content: Hashable
    matrix: Matrix | None
    """For a gate on two qubits."""
    runs: list[Matrix]

    def on(self, wires: Wires) -> Matrix:
        assert self.matrix is not None
        matrix = self.matrix @ _tensor(*self.runs)
        return matrix if self.operation.wires == wires else matrix[_SWAPPED]


def _matrix_of(operation: Operation, context: Context) -> Matrix | None:
    if len(operation.wires) > 2:
        return None
    if isinstance(operation, Gate):
        return gate_matrix(operation.key, context.gate_set)
    return operation.matrix if isinstance(operation, PauliRotation | MatrixGate) else None


class _Chain:
    """What is still to be read of a circuit."""

    def __init__(self, circuit: Circuit, context: Context) -> None:
        self.links: list[_Link] = []
        self.waiting = defaultdict[int, deque[_Link]](deque)
        self.last_runs: dict[int, Matrix] = {}
        for operation in acting(circuit):
            matrix, wires = _matrix_of(operation, context), operation.wires
            if matrix is not None and len(wires) == 1:
                self.last_runs[wires[0]] = matrix.dot(self.last_runs.get(wires[0], _ONE))
                continue
            content = context.contents.of_operation(operation), wires
            self.links.append(_Link(operation, content, matrix, [self.last_runs.pop(wire, _ONE) for wire in wires]))
            for wire in wires:
                self.waiting[wire].append(self.links[-1])

    def is_next(self, link: _Link) -> bool:
        return all(self.waiting[wire] and self.waiting[wire][0] is link for wire in link.operation.wires)

    def products_on(self, wires: Wires) -> Iterator[Matrix]:
        """Of the next gates on just this pair: of none of them, of one, and so on."""
        product = np.eye(4, dtype=np.complex128)
        yield product
        for link, other in zip(*(self.waiting[wire] for wire in wires), strict=False):
            if link is not other or link.matrix is None:
                return
            yield (product := link.on(wires) @ product)

    def skip(self, wires: Wires, count: int) -> None:
        for wire in wires * count:
            self.waiting[wire].popleft()


def _tensor(first: Matrix, second: Matrix) -> Matrix:
    return (second[:, None, :, None] * first[None, :, None, :]).reshape(4, 4)


def _table(matrix: Matrix) -> Matrix:
    """That of a tensor product has rank one: it is a column for the second factor, times a row for the first."""
    return matrix.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4)


def _nearest_factors(matrix: Matrix) -> tuple[Matrix, Matrix]:
    columns, _, rows = np.linalg.svd(_table(matrix))
    left, _, right = np.linalg.svd(np.reshape([rows[0], columns[:, 0]], (2, 2, 2)))
    first, second = left @ right  # unitary, however far the matrix is from a product
    return first, second


class _Comparison:
    """The second circuit, as far as it has been read, equals the first and then the carried unitaries."""

    def __init__(self, first: _Chain, second: _Chain) -> None:
        self.error = 0.0
        self._first, self._second = first, second
        self._carried: dict[int, Matrix] = {}

    def passes_block(self, wires: Wires) -> bool:
        *shorter, block = self._first.products_on(wires)
        undone = _tensor(*(self._carried.get(wire, _ONE) for wire in wires)) @ block.conj().T
        rests = [product @ undone for product in self._second.products_on(wires)]
        misfits = np.linalg.svd([_table(rest) for rest in rests], compute_uv=False)[:, 1]
        count = int(np.flatnonzero(misfits <= misfits.min() + _TIE)[-1])
        factors = _nearest_factors(rests[count])
        self._carried.update(zip(wires, factors, strict=True))
        self.error += (error := angle_between(_tensor(*factors), rests[count]))
        self._first.skip(wires, len(shorter))
        self._second.skip(wires, count)
        return error <= _FARTHEST

    def passes_other(self, link: _Link) -> bool:
        wires = link.operation.wires
        other = next(iter(self._second.waiting[wires[0]]), None)
        if not other or other.content != link.content or not self._second.is_next(other):
            return False
        self._first.skip(wires, 1)
        self._second.skip(wires, 1)
        runs = zip(wires, link.runs, other.runs, strict=True)
        return all(self.passes_run(*each, is_measured=isinstance(link.operation, Measure)) for each in runs)

    def passes_run(self, wire: int, run: Matrix, other_run: Matrix, is_measured: bool = False) -> bool:
        """Before a measurement, a rotation about Z only gives each outcome a phase."""
        rest = Quaternion.of(other_run @ self._carried.pop(wire, _ONE) @ run.conj().T)
        unseen = Quaternion.about(2, 2 * math.atan2(rest.z, rest.w)) if is_measured else IDENTITY
        self.error += (error := one_qubit_angle(rest, unseen))
        return error <= _FARTHEST


def by_pair_blocks(piece: Piece, context: Context) -> float | None:
    first, second = _Chain(piece.before, context), _Chain(piece.after, context)
    comparison = _Comparison(first, second)
    for link in filter(first.is_next, first.links):
        wires = link.operation.wires
        if not (comparison.passes_other(link) if link.matrix is None else comparison.passes_block(wires)):
            return None
    if any(second.waiting.values()):
        return None
    for wire in {*first.waiting, *first.last_runs, *second.last_runs}:
        if not comparison.passes_run(wire, first.last_runs.get(wire, _ONE), second.last_runs.get(wire, _ONE)):
            return None
    return comparison.error
