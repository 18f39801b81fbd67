"""Reads a circuit as events: small matrices, and boxes for what has no matrix.

An operation means what Qiskit's Operator says. Nothing here is shared with the lowering of the pass.
"""

import cmath
import random
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from qiskit.circuit import (
    AnnotatedOperation,
    Barrier,
    BoxOp,
    BreakLoopOp,
    Clbit,
    ContinueLoopOp,
    ControlFlowOp,
    ControlledGate,
    ControlModifier,
    Delay,
    ForLoopOp,
    IfElseOp,
    InverseModifier,
    Measure,
    Operation,
    ParameterExpression,
    QuantumCircuit,
    Store,
    SwitchCaseOp,
)
from qiskit.circuit.library import MCMTGate, MCXGate, PauliEvolutionGate, PermutationGate
from qiskit.quantum_info import Clifford
from qiskit.synthesis import synth_permutation_basic

from ..algebra.linalg import Placed
from ..algebra.unitaries import MAX_MATRIX_QUBITS, checked_unitary
from ..errors import InvalidInputError
from ..frontend.definitions import check_expansion, is_from_library
from ..frontend.flattening import definition_of, flatten, gates_of, has_own_matrix
from ..ir.gates import is_standard, standard_gates
from .black_boxes import JUMPS, BlackBox, BoxKind, ClassicalWire, Event, boxes_in, described, qubits_of
from .controls import MAX_SMALL_QUBITS, Qubits, controlled, controlled_x, is_involution
from .miter import inverse, miter

_MOST_REPEATED = 1_000_000


@dataclass(frozen=True)
class Reader:
    width: int
    """A controlled gate on this many qubits left a compiler none to borrow, so it is read by its definition."""
    as_transpiled: bool = False
    """Where a gate's definition is not its matrix, take the definition, as Qiskit's transpiler does."""
    spare: int = -1
    """The qubit to borrow. No circuit has one with a negative number."""
    loop_names: Mapping[str, str] = field(default_factory=dict)
    is_controlled: bool = False
    """Under a control, a global phase counts."""

    def read(self, circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> list[Event]:
        check_expansion(each.operation for each in circuit.data if not each.is_standard_gate())
        return list(self._circuit(circuit, qubits, clbits))

    def _circuit(self, circuit: QuantumCircuit, qubits: Sequence[int], clbits: Sequence[int]) -> Iterator[Event]:
        if self.is_controlled and circuit.global_phase:
            yield np.array([[cmath.exp(1j * self._number(circuit.global_phase).real)]]), ()
        place = dict(zip(circuit.qubits, qubits, strict=True))
        bits = dict(zip(circuit.clbits, clbits, strict=True))
        for instruction in circuit.data:
            on = tuple([place[qubit] for qubit in instruction.qubits])
            if (
                instruction.is_standard_gate()
                and len(on) <= MAX_SMALL_QUBITS
                and (matrix := instruction.matrix) is not None
            ):
                matrix = np.ascontiguousarray(matrix)
                yield checked_unitary(matrix) if instruction.params and not np.isfinite(matrix).all() else matrix, on
                continue
            operation, on_bits = instruction.operation, tuple(bits[bit] for bit in instruction.clbits)
            if isinstance(operation, BoxOp):
                yield from self._circuit(operation.blocks[0], on, on_bits)
            elif isinstance(operation, ControlFlowOp):
                yield self._control_flow(operation, on, on_bits, bits)
            elif isinstance(operation, Store):
                wires: set[ClassicalWire] = set()
                label = "store", described([operation.lvalue, operation.rvalue], bits, wires)
                yield BlackBox(label, (), reads=frozenset({JUMPS}), writes=frozenset(wires))
            elif not isinstance(operation, Barrier | Delay):
                yield from self.operation(self._bound(operation), on, on_bits)

    def _value(self, name: str) -> float:
        """Within the domain of every function that an expression may hold."""
        return random.Random(self.loop_names.get(name, name)).uniform(0.1, 0.9)

    def _number(self, value: Any) -> complex:
        if isinstance(value, ParameterExpression):
            value = value.bind({each: self._value(each.name) for each in value.parameters}).numeric()
        return complex(value)

    def _bound(self, operation: Operation) -> Operation:
        if not any(isinstance(value, ParameterExpression) for value in getattr(operation, "params", ())):
            return operation
        holder = QuantumCircuit(operation.num_qubits, operation.num_clbits)
        holder.append(operation, holder.qubits, holder.clbits)
        return holder.assign_parameters([self._value(each.name) for each in holder.parameters]).data[0].operation

    def _control_flow(
        self, operation: ControlFlowOp, on: Qubits, on_bits: Qubits, bits: Mapping[Clbit, int]
    ) -> BlackBox:
        reader = self
        if isinstance(operation, ForLoopOp):
            head, counter = operation.params[:2]
            if counter is not None:
                reader = replace(self, loop_names={**self.loop_names, counter.name: f"loop {len(self.loop_names)}"})
            if not isinstance(counter, ParameterExpression | None):  # a variable, which the body reads by its name
                head = [head, counter]
        elif isinstance(operation, SwitchCaseOp):
            head = [operation.target, [values for values, _ in operation.cases_specifier()]]
        else:
            head = operation.condition
        reads: set[ClassicalWire] = {JUMPS}
        label = operation.name, described(head, bits, reads)
        bodies = tuple(reader.read(block, on, on_bits) for block in operation.blocks)
        if isinstance(operation, IfElseOp) and len(bodies) == 1:
            bodies += ([],)
        inner = [box for body in bodies for box in boxes_in(body)]
        reads.update(wire for box in inner for wire in box.reads)
        writes = frozenset(wire for box in inner for wire in box.writes)
        role = BoxKind.CONDITIONAL if isinstance(operation, IfElseOp) and not bodies[1] else BoxKind.OTHER
        return BlackBox(label, on, role, frozenset(reads), writes, bodies)

    def operation(self, operation: Operation, on: Qubits, on_bits: Qubits) -> Iterator[Event]:
        if isinstance(operation, Measure):
            yield BlackBox("measure", on, BoxKind.MEASUREMENT, frozenset({JUMPS}), frozenset(on_bits))
        elif isinstance(operation, BreakLoopOp | ContinueLoopOp):
            yield BlackBox(operation.name, tuple(sorted(on)), writes=frozenset({JUMPS}))
        elif isinstance(operation, AnnotatedOperation):
            yield from self.annotated(operation, on)
        elif MAX_SMALL_QUBITS < len(on) < self.width and (gates := self._controlled_exactly(operation, on)):
            yield from gates
        elif (definition := self._definition(operation)) is not None:
            yield from self._circuit(definition, on, on_bits)
        elif not has_own_matrix(operation):
            yield self._opaque(operation, on, on_bits)
        elif len(on) > MAX_MATRIX_QUBITS:
            refusal = (
                f"A matrix has {len(on)} qubits, past the limit of {MAX_MATRIX_QUBITS}, and the other side does not "
                f"hold the same gate; decompose {operation.name!r} first."
            )
            yield replace(self._opaque(operation, on, on_bits), refusal=refusal)
        else:
            yield from gates_of(operation, on)

    def _definition(self, operation: Operation) -> QuantumCircuit | None:
        """None where there is none, or where the operation's own matrix has the last word."""
        width = operation.num_qubits
        if isinstance(operation, PermutationGate):
            return synth_permutation_basic(operation.pattern)
        if isinstance(operation, Clifford) and not self.is_controlled:
            return operation.to_circuit()
        if not has_own_matrix(operation) or width > MAX_MATRIX_QUBITS or isinstance(operation, PauliEvolutionGate):
            if self.as_transpiled and isinstance(operation, PauliEvolutionGate):
                return operation.definition
            return definition_of(operation)
        if self.as_transpiled and not is_from_library(operation):
            return getattr(operation, "definition", None)
        return None

    def _opaque(self, operation: Operation, on: Qubits, on_bits: Qubits) -> BlackBox:
        values: list[Hashable] = []
        for value in getattr(operation, "params", ()):
            if isinstance(value, np.ndarray):
                values.append(value.tobytes())
            else:
                values.append(
                    self._number(value) if isinstance(value, ParameterExpression | int | float) else repr(value)
                )
        if isinstance(operation, PauliEvolutionGate):
            parts = operation.operator if isinstance(operation.operator, list) else [operation.operator]
            values += [repr(part.to_sparse_list()) for part in parts]
        label = operation.name, len(on), on_bits, tuple(values)
        return BlackBox(label, on, reads=frozenset({JUMPS} if on_bits else ()), writes=frozenset(on_bits))

    def _controlled_exactly(self, operation: Operation, on: Qubits) -> list[Placed] | None:
        """Qiskit defines a wide X, Y, Z, H or swap with small rotations, where Toffoli gates do it exactly."""
        if not isinstance(operation, ControlledGate) or isinstance(operation, MCMTGate):
            if self.is_controlled or not _is_written_mcx(operation):  # its global phase may differ
                return None
            return controlled([controlled_x(on[-1])], on[:-1], 2 ** (len(on) - 1) - 1, self.spare)
        base, count = operation.base_gate, operation.num_ctrl_qubits
        is_plain = is_standard(base) and len(base.params) == len(standard_gates()[base.name].params)
        if not is_plain or count + base.num_qubits != len(on) or base.num_qubits > MAX_SMALL_QUBITS:
            return None
        matrix = np.array(base.to_matrix())
        if not is_involution(matrix):
            return None
        return controlled([(matrix, on[count:])], on[:count], operation.ctrl_state, self.spare)

    def annotated(self, operation: AnnotatedOperation, on: Qubits) -> Sequence[Event]:
        """The last modifier is the outermost."""
        if not operation.modifiers:
            return list(self.operation(operation.base_op, on, ()))
        last, inner = operation.modifiers[-1], AnnotatedOperation(operation.base_op, operation.modifiers[:-1])
        if isinstance(last, ControlModifier):
            # The gates within borrow another qubit than the control of them does.
            reader, count = replace(self, spare=self.spare - 1, is_controlled=True), last.num_ctrl_qubits
            gates = _unitary(reader.annotated(inner, on[count:]))
            if gates is not None:
                return controlled(gates, on[:count], last.ctrl_state, self.spare)
        else:
            power = -1 if isinstance(last, InverseModifier) else last.power
            gates = _unitary(self.annotated(inner, on))
            if gates is not None and power == int(power) and abs(power) * len(gates) <= _MOST_REPEATED:
                return (gates if power > 0 else inverse(gates)) * abs(int(power))
            if gates is not None and len(on) <= MAX_MATRIX_QUBITS:
                return list(gates_of(operation, on))
        return [self._unopened(operation, on, is_unitary=gates is not None)]

    def _unopened(self, operation: AnnotatedOperation, on: Qubits, is_unitary: bool) -> BlackBox:
        """For modifiers on what has no matrix, or on a matrix that is too wide to build."""
        base = operation.base_op
        contents = tuple(
            (event.label if isinstance(event, BlackBox) else event[0].tobytes(), qubits_of(event))
            for event in replace(self, is_controlled=True).operation(base, tuple(range(base.num_qubits)), ())
        )
        refusal = f"A power of {base.name!r} is too large to open, and the other side lacks it; decompose it first."
        return BlackBox((contents, repr(operation.modifiers)), on, refusal=refusal if is_unitary else "")


def _unitary(events: Sequence[Event]) -> list[Placed] | None:
    gates = [event for event in events if not isinstance(event, BlackBox)]
    return gates if len(gates) == len(events) else None


def _is_written_mcx(operation: Operation) -> bool:
    """Whether a file's gate is, gate for gate, Qiskit's definition of an X with controls. Its name is only a hint."""
    if "mcx" not in operation.name or has_own_matrix(operation) or getattr(operation, "definition", None) is None:
        return False
    try:
        return not miter(flatten(operation.definition), flatten(MCXGate(operation.num_qubits - 1).definition))[0]
    except InvalidInputError:
        return False
