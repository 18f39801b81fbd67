"""What each kind of operation does to a Boolean state. This is the checker's own meaning of the abstract operations."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....algebra.linalg import Matrix
from ....ir.arithmetic import Adder, Arithmetic, Comparator, Multiplier, WeightedSum
from ....ir.circuit import Circuit, Gate, Wires
from ....ir.gate_set import GateSet
from ....ir.operations import And, Call, Controlled, Operation, PauliRotation, Select
from ..meaning import dropped_phase, matrices_of_operation
from .functions import FALSE, TRUE, Function, UndecidedError
from .measured_ands import MeasuredAnd, check_and, with_measured_ands
from .state import BooleanState
from .tables import function_of, on_basis

FLIPS = ("x", "cx", "ccx")
_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}


class _Shape(NamedTuple):
    targets: list[int]
    """The places of the qubits whose values the matrix may change."""
    images: list[int] | None
    """The basis state that each becomes, unless it makes superpositions."""


@lru_cache(maxsize=256)
def _shape_of(size: int, is_nonzero: bytes) -> _Shape:
    columns, rows = np.nonzero(np.frombuffer(is_nonzero, dtype=bool).reshape(size, size).T)
    changed = int(np.bitwise_or.reduce(columns ^ rows))
    targets = [place for place in range(size.bit_length() - 1) if changed >> place & 1]
    return _Shape(targets, rows.tolist() if len(rows) == size else None)


class Runner:
    def __init__(self, state: BooleanState, gate_set: GateSet) -> None:
        self._state, self._functions, self._gate_set = state, state.functions, gate_set

    def run(self, circuit: Circuit, wires: Sequence[int], condition: Function = TRUE) -> None:
        """On these wires, where the condition holds."""
        self._state.phase.add_angle(condition, circuit.phase)
        for each in with_measured_ands(circuit.operations, self._gate_set):
            self.apply(each, tuple([wires[wire] for wire in each.wires]), condition)

    def apply(self, operation: Operation | MeasuredAnd, on: Wires, condition: Function = TRUE) -> None:
        state, is_closed = self._state, self._state.open.keys().isdisjoint(on)
        if isinstance(operation, Gate) and operation.key in FLIPS:
            state.flip(on[-1], self._product(on[:-1], condition))
        elif isinstance(operation, Gate) and operation.key in _EIGHTHS and is_closed:
            state.phase.add_eighths(self._product(on, condition), _EIGHTHS[operation.key])
        elif isinstance(operation, PauliRotation) and not operation.pauli.x and is_closed:
            self._diagonal_rotation(operation, on, condition)
        elif isinstance(operation, And):
            self._product(on[:2], TRUE)  # the solver does best if the atom has these factors
            self._by_matrices(operation, on, condition)
        elif isinstance(operation, MeasuredAnd):
            self._clear(on, condition)
        elif isinstance(operation, Call):
            self.run(operation.body, on, condition)
        elif isinstance(operation, Controlled | Select):
            count = operation.controls
            cases = operation.cases if isinstance(operation, Select) else {operation.state: operation.base}
            for address, body in cases.items():
                self.run(body, on[count:], self._holds(on[:count], address, condition))
        elif isinstance(operation, Arithmetic):
            self._arithmetic(operation, on, self._holds(on[: operation.controls], operation.state, condition))
        else:
            self._by_matrices(operation, on, condition)

    def _product(self, wires: Wires, condition: Function) -> Function:
        return self._functions.product_of([condition, *map(self._state.value, wires)])

    def _holds(self, wires: Wires, bits: int, condition: Function) -> Function:
        literals = [self._state.value(wire) ^ (~bits >> place & 1) for place, wire in enumerate(wires)]
        return self._functions.product_of([condition, *literals])

    def _diagonal_rotation(self, rotation: PauliRotation, on: Wires, condition: Function) -> None:
        parity = TRUE if rotation.pauli.is_negative else FALSE
        for place in rotation.pauli.support:
            parity ^= self._state.value(on[place])
        self._state.phase.add_angle(condition, rotation.phase - rotation.angle / 2)
        self._state.phase.add_angle(self._functions.product(condition, parity), rotation.angle)

    def _clear(self, on: Wires, condition: Function) -> None:
        if condition != TRUE:
            raise UndecidedError
        check_and(self._functions, *map(self._state.value, on))
        self._state.values[on[0]] = FALSE

    def _arithmetic(self, operation: Arithmetic, on: Wires, condition: Function) -> None:
        """The plainest circuits: a chain of carries for each number that is added."""
        functions, first = self._functions, operation.controls + operation.input_count
        inputs = [self._state.value(wire) for wire in on[operation.controls : first]]
        if isinstance(operation, Comparator):
            complement = 2 ** len(inputs) - operation.value  # it carries just where the input is at least the value
            is_at_least = functions.sum_of([*inputs, FALSE], _bits(complement, len(inputs) + 1))[-1]
            self._state.flip(on[-1], functions.product(condition, is_at_least ^ (not operation.is_at_least)))
            return
        carry = FALSE
        if isinstance(operation, Adder):
            carry = inputs.pop(0) if operation.has_carry_in else FALSE
            addends = [(TRUE, inputs)]
        elif isinstance(operation, Multiplier):
            size = operation.bits
            addends = [(bit, [FALSE] * place + inputs[size:]) for place, bit in enumerate(inputs[:size])]
        elif isinstance(operation, WeightedSum):
            addends = [(bit, _bits(each, len(on) - first)) for bit, each in zip(inputs, operation.weights, strict=True)]
        else:
            raise UndecidedError
        negation = TRUE if operation.is_inverted else FALSE  # a - b is the complement of (the complement of a) + b
        total = [self._state.value(wire) ^ negation for wire in on[first:]]
        for factor, bits in addends:
            is_added = functions.product(condition, factor)
            added = functions.sum_of(total, bits, carry)
            total = [old ^ functions.product(is_added, old ^ new) for old, new in zip(total, added, strict=True)]
        for wire, bit in zip(on[first:], total, strict=True):
            self._state.values[wire] = bit ^ negation

    def _by_matrices(self, operation: Operation, on: Wires, condition: Function) -> None:
        matrices = matrices_of_operation(operation, on, self._gate_set)
        phase = 0.0 if condition == TRUE else dropped_phase(Circuit([operation]))
        if matrices is None or math.isnan(phase):
            raise UndecidedError
        self._state.phase.add_angle(condition, phase)
        for matrix, wires in matrices:
            self.apply_matrix(matrix, wires, condition)

    def apply_matrix(self, matrix: Matrix, on: Wires, condition: Function = TRUE) -> None:
        state = self._state
        targets, images = _shape_of(len(matrix), (matrix != 0).tobytes())
        if len(targets) > 1:
            self._permute(matrix, images, on, condition)
            return
        (target,) = targets or [next((place for place, wire in enumerate(on) if wire in state.open), 0)]
        conditions = [state.value(wire) for wire in on if wire != on[target]]
        lows = np.array([row for row in range(len(matrix)) if not row >> target & 1])
        pairs = np.stack([lows, lows | 1 << target], axis=1)
        blocks = matrix[pairs[:, :, None], pairs[:, None, :]]
        if condition != TRUE:
            conditions.append(condition)
            blocks = np.concatenate([np.broadcast_to(np.eye(2), blocks.shape), blocks])
        state.apply(on[target], conditions, blocks)

    def _permute(self, matrix: Matrix, images: list[int] | None, on: Wires, condition: Function) -> None:
        if images is None:
            raise UndecidedError
        functions = [*map(self._state.value, on), condition]
        basis, rows = on_basis(functions)
        columns = np.arange(len(matrix))
        results = np.concatenate([columns, images])[rows]
        for place, wire in enumerate(on):
            self._state.values[wire] = function_of(self._functions, basis, results >> place & 1)
        angles = np.angle(matrix[images, columns])
        self._state.phase.add_table(functions, np.concatenate([np.zeros_like(angles), angles]))


def _bits(number: int, count: int) -> list[Function]:
    return [number >> place & 1 for place in range(count)]
