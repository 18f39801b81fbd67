"""Turns an imported circuit into events: small matrices, and black boxes for what has no matrix.

An operation means what Qiskit's Operator says of its source. What the import has recognised in it is not relied on, and
neither Qiskit's high-level synthesis nor a construction of the compiler is used.
"""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from qiskit import circuit as qk
from qiskit.circuit.library import MCMTGate, MCXGate, PauliEvolutionGate, PermutationGate
from qiskit.quantum_info import Clifford
from qiskit.synthesis import synth_permutation_basic

from ..algebra.linalg import Placed
from ..algebra.unitaries import MAX_MATRIX_QUBITS
from ..errors import InvalidInputError
from ..frontend.definitions import has_parameters, is_from_library
from ..frontend.flattening import (
    MAX_SMALL_QUBITS,
    definition_of,
    flatten,
    gates_of,
    has_own_matrix,
    is_idle,
    phase_gate,
    source_of,
    standard_matrix,
)
from ..frontend.importing import Importer
from ..ir.circuit import Circuit, Wires
from ..ir.gates import is_standard, standard_gates
from ..ir.operations import ControlFlow, Loop, Operation, SymbolicPhase
from .arithmetic import arithmetic_gates, is_arithmetic
from .black_boxes import (
    JUMPS,
    BlackBox,
    BoxKind,
    ClassicalWire,
    Event,
    all_boxes,
    boxes_in,
    described,
    qubits_of,
    required_values,
)
from .controls import controlled, controlled_x, is_involution
from .loops import MAX_UNROLLED_EVENTS, compared_values, power_of
from .miter import inverse, miter
from .parameters import ParameterValues

_MAX_REPEATED_GATES = 1_000_000


@dataclass(frozen=True)
class Reading:
    """How both circuits of a comparison are read."""

    values: ParameterValues = field(default_factory=ParameterValues)
    as_transpiled: bool = False
    """A gate whose definition is not its matrix means the definition, as to Qiskit's passes."""
    opens_loops: bool = False
    """A ``for`` loop is unrolled, or its body raised to a power, where that is affordable."""
    has_ancillas: bool = False
    """The first circuit leaves clean qubits idle, on which a compiler builds a phase with many controls from ANDs."""


def read_events(
    circuit: qk.QuantumCircuit, qubits: Sequence[int], width: int, reading: Reading | None = None
) -> list[Event]:
    reading = reading or Reading()
    importer = Importer(partial(meaning_of, as_transpiled=reading.as_transpiled), opens_classical_code=True)
    reader = _Reader(importer, width, reading.values, reading.opens_loops, reading.has_ancillas)
    return list(reader.events(importer.read(circuit), [*qubits, *range(circuit.num_clbits)]))


def meaning_of(source: qk.Operation, as_transpiled: bool) -> qk.QuantumCircuit | None:
    """None where the operation's own matrix or meaning has the last word, or until its parameters are bound."""
    if has_parameters(source) or is_arithmetic(source):
        return None
    if isinstance(source, PermutationGate):
        return synth_permutation_basic(source.pattern)
    if isinstance(source, PauliEvolutionGate) and as_transpiled:
        return source.definition
    is_too_wide = source.num_qubits > MAX_MATRIX_QUBITS
    if not has_own_matrix(source) or is_too_wide or isinstance(source, PauliEvolutionGate | Clifford):
        return definition_of(source)
    if as_transpiled and not is_from_library(source):
        return getattr(source, "definition", None)
    return None


@dataclass(frozen=True)
class _Reader:
    """Its fields are the context of an operation. A loop or a modifier reads what it holds with a changed copy."""

    importer: Importer
    width: int
    """A controlled gate on this many qubits left a compiler none to borrow, so it is read by its definition."""
    values: ParameterValues
    opens_loops: bool
    has_ancillas: bool
    ancilla: int = -1
    """The qubit to borrow. No circuit has one with a negative number."""
    turns: float = 1
    """Of all the loops around the operation, multiplied."""
    is_controlled: bool = False
    """Under a control, a global phase counts."""

    def events(self, circuit: Circuit, wires: Sequence[int]) -> Iterator[Event]:
        """``wires`` are the places of its qubits, and then of its bits. Qubits and bits are numbered apart."""
        if self.is_controlled and circuit.phase:
            yield phase_gate(circuit.phase)
        for operation in circuit.operations:
            if (matrix := standard_matrix(operation)) is not None:
                yield matrix, tuple([wires[wire] for wire in operation.wires])
            elif not isinstance(operation, SymbolicPhase):
                yield from self._operation(operation, wires)
            elif self.is_controlled:
                yield phase_gate(self.values.number(operation.angle).real)

    def _operation(self, operation: Operation, wires: Sequence[int]) -> Iterator[Event]:
        source = source_of(operation)
        arguments = tuple(wires[wire] for wire in operation.wires[: source.num_qubits + source.num_clbits])
        on, on_bits = arguments[: source.num_qubits], arguments[source.num_qubits :]
        bits = {bit: wires[wire] for bit, wire in self.importer.tested_bits(operation).items()}
        if isinstance(operation, ControlFlow) and isinstance(source, qk.BoxOp):
            yield from self.events(operation.bodies[0], arguments)
        elif isinstance(operation, Loop) and (opened := self._opened_loop(operation, arguments)) is not None:
            yield from opened
        elif isinstance(operation, ControlFlow):
            yield self._control_flow(operation, arguments, bits)
        elif isinstance(source, qk.Store):
            mentioned: set[ClassicalWire] = set()
            label = "store", described([source.lvalue, source.rvalue], bits, mentioned)
            yield BlackBox(label, (), reads=frozenset({JUMPS}), writes=frozenset(mentioned))
        elif not is_idle(source):
            yield from self.instruction(self.values.bound(source), on, on_bits)

    def _turn(self, loop: Loop, arguments: Wires, value: int) -> list[Event]:
        """The body of a ``for`` loop, with this value of its counter."""
        values = self.values.in_turn(loop.source.params[1], value) if _uses_counter(loop) else self.values
        reader = replace(self, values=values, turns=self.turns * (loop.turns or 1))
        return list(reader.events(loop.bodies[0], arguments))

    def _opened_loop(self, loop: Loop, arguments: Wires) -> Sequence[Event] | None:
        if not self.opens_loops or loop.turns is None:
            return None
        if not loop.turns:
            return []
        values, counter = loop.source.params[:2]
        first = self._turn(loop, arguments, values[0])
        size = len(first) + sum(len(body) for box in all_boxes(first) for body in box.bodies)
        is_short = loop.turns * max(1, size) <= MAX_UNROLLED_EVENTS
        if (gates := _unitary(first)) is not None and not _uses_counter(loop):
            if not gates:
                return []
            if is_short:
                return gates * loop.turns
            power = power_of(gates, loop.turns, self.turns)
            return None if power is None else [power]
        may_read_counter = gates is None and not isinstance(counter, qk.ParameterExpression | None)
        if not is_short or may_read_counter or any(JUMPS in box.writes for box in boxes_in(first)):
            return None
        return first + [event for value in values[1:] for event in self._turn(loop, arguments, value)]

    def _bodies(self, operation: ControlFlow, arguments: Wires) -> tuple[list[Event], ...]:
        """A loop that uses its counter has one for each value that is compared."""
        if not isinstance(operation, Loop):
            return tuple(list(self.events(body, arguments)) for body in operation.bodies)
        if operation.turns is None:
            return (list(replace(self, turns=math.inf).events(operation.bodies[0], arguments)),)
        if not operation.turns:
            return ([],)
        values = operation.source.params[0]
        compared = compared_values(values, operation.turns, self.turns) if _uses_counter(operation) else values[:1]
        return tuple(self._turn(operation, arguments, value) for value in compared)

    def _control_flow(self, operation: ControlFlow, arguments: Wires, bits: Mapping[qk.Clbit, int]) -> BlackBox:
        source, bodies = operation.source, self._bodies(operation, arguments)
        if isinstance(source, qk.ForLoopOp):
            values, counter = source.params[:2]
            head = [values, len(bodies)]
            if not isinstance(counter, qk.ParameterExpression | None):  # a variable, which the body reads by its name
                head.append(counter)
        elif isinstance(source, qk.SwitchCaseOp):
            head = [source.target, [values for values, _ in source.cases_specifier()]]
        else:
            head = source.condition
        reads: set[ClassicalWire] = {JUMPS}
        label = source.name, described(head, bits, reads)
        tested = frozenset(reads)
        test = required_values(head, bits) if isinstance(source, qk.IfElseOp) else None
        if isinstance(source, qk.IfElseOp) and len(bodies) == 1:
            bodies += ([],)
        inner = [box for body in bodies for box in boxes_in(body)]
        reads.update(wire for box in inner for wire in box.reads)
        writes = frozenset(wire for box in inner for wire in box.writes)
        used = {qubit for body in bodies for event in body for qubit in qubits_of(event)}
        qubits = tuple(qubit for qubit in arguments[: operation.width] if qubit in used)
        box = BlackBox(label, qubits, BoxKind.OTHER, frozenset(reads), writes, bodies, tested=tested, test=test)
        if isinstance(operation, Loop) and operation.turns is None:
            return replace(box, turns=math.inf)
        if isinstance(operation, Loop):
            return replace(box, kind=BoxKind.FOR_LOOP, turns=operation.turns or 1)
        return replace(box, kind=BoxKind.CONDITIONAL) if isinstance(source, qk.IfElseOp) and not bodies[1] else box

    def instruction(self, source: qk.Operation, on: Wires, on_bits: Wires) -> Iterator[Event]:
        if isinstance(source, qk.Measure):
            yield BlackBox("measure", on, BoxKind.MEASUREMENT, frozenset({JUMPS}), frozenset(on_bits))
        elif isinstance(source, qk.Reset):
            yield BlackBox("reset", on, BoxKind.RESET)
        elif isinstance(source, qk.BreakLoopOp | qk.ContinueLoopOp):
            yield BlackBox(source.name, tuple(sorted(on)), writes=frozenset({JUMPS}))
        elif isinstance(source, qk.AnnotatedOperation):
            yield from self.annotated(source, on)
        elif isinstance(source, Clifford) and self.is_controlled and len(on) <= MAX_MATRIX_QUBITS:
            yield from gates_of(source, on)  # its circuit may have another global phase than its matrix
        elif is_arithmetic(source):
            yield from arithmetic_gates(source, on, self.ancilla)
        elif MAX_SMALL_QUBITS < len(on) < self.width and (gates := self._controlled_exactly(source, on)):
            yield from gates
        elif (body := self.importer.body_of(source)) is not None:
            yield from self.events(body, on + on_bits)
        elif not has_own_matrix(source):
            yield self._opaque(source, on, on_bits)
        elif len(on) > MAX_MATRIX_QUBITS:
            refusal = (
                f"A matrix has {len(on)} qubits, past the limit of {MAX_MATRIX_QUBITS}, and the other side does not "
                f"hold the same gate; decompose {source.name!r} first."
            )
            yield replace(self._opaque(source, on, on_bits), refusal=refusal)
        else:
            yield from gates_of(source, on)

    def _opaque(self, source: qk.Operation, on: Wires, on_bits: Wires) -> BlackBox:
        values: list[Hashable] = []
        for value in getattr(source, "params", ()):
            if isinstance(value, np.ndarray):
                values.append(value.tobytes())
            else:
                values.append(
                    self.values.number(value)
                    if isinstance(value, qk.ParameterExpression | int | float)
                    else repr(value)
                )
        if isinstance(source, PauliEvolutionGate):
            parts = source.operator if isinstance(source.operator, list) else [source.operator]
            values += [repr(part.to_sparse_list()) for part in parts]
        label = source.name, len(on), on_bits, tuple(values)
        return BlackBox(label, on, reads=frozenset({JUMPS} if on_bits else ()), writes=frozenset(on_bits))

    def _controlled_exactly(self, source: qk.Operation, on: Wires) -> list[Placed] | None:
        """Qiskit defines a wide X, Y, Z, H or swap with small rotations, where Toffoli gates do it exactly.

        Its wide phase gate holds many qubits in superposition, which hides a construction from ANDs.
        """
        if not isinstance(source, qk.ControlledGate) or isinstance(source, MCMTGate):
            if self.is_controlled or not _is_written_mcx(source):  # its global phase may differ
                return None
            return controlled([controlled_x(on[-1])], on[:-1], 2 ** (len(on) - 1) - 1, self.ancilla)
        base, count = source.base_gate, source.num_ctrl_qubits
        is_plain = is_standard(base) and len(base.params) == len(standard_gates()[base.name].params)
        if not is_plain or count + base.num_qubits != len(on) or base.num_qubits > MAX_SMALL_QUBITS:
            return None
        matrix = np.array(base.to_matrix())
        if not is_involution(matrix) and not (self.has_ancillas and base.name == "p"):
            return None
        return controlled([(matrix, on[count:])], on[:count], source.ctrl_state, self.ancilla)

    def annotated(self, source: qk.AnnotatedOperation, on: Wires) -> Sequence[Event]:
        """The last modifier is the outermost."""
        if not source.modifiers:
            return list(self.instruction(source.base_op, on, ()))
        last, inner = source.modifiers[-1], qk.AnnotatedOperation(source.base_op, source.modifiers[:-1])
        if isinstance(last, qk.ControlModifier):
            # The gates within borrow another qubit than the control of them does.
            reader, count = replace(self, ancilla=self.ancilla - 1, is_controlled=True), last.num_ctrl_qubits
            gates = _unitary(reader.annotated(inner, on[count:]))
            if gates is not None:
                return controlled(gates, on[:count], last.ctrl_state, self.ancilla)
        else:
            power = -1 if isinstance(last, qk.InverseModifier) else last.power
            gates = _unitary(self.annotated(inner, on))
            if gates is not None and power == int(power) and abs(power) * len(gates) <= _MAX_REPEATED_GATES:
                return (gates if power > 0 else inverse(gates)) * abs(int(power))
            if gates is not None and len(on) <= MAX_MATRIX_QUBITS:
                return list(gates_of(source, on))
        return [self._annotated_box(source, on, is_unitary=gates is not None)]

    def _annotated_box(self, source: qk.AnnotatedOperation, on: Wires, is_unitary: bool) -> BlackBox:
        """For modifiers on what has no matrix, or on a matrix that is too wide to build."""
        base = source.base_op
        contents = tuple(
            (event.label if isinstance(event, BlackBox) else event[0].tobytes(), qubits_of(event))
            for event in replace(self, is_controlled=True).instruction(base, tuple(range(base.num_qubits)), ())
        )
        refusal = f"A power of {base.name!r} is too large to open, and the other side lacks it; decompose it first."
        return BlackBox((contents, repr(source.modifiers)), on, refusal=refusal if is_unitary else "")


def _uses_counter(loop: Loop) -> bool:
    _, counter, body = loop.source.params
    return isinstance(counter, qk.Parameter) and body.has_parameter(counter)


def _unitary(events: Sequence[Event]) -> list[Placed] | None:
    gates = [event for event in events if not isinstance(event, BlackBox)]
    return gates if len(gates) == len(events) else None


def _is_written_mcx(source: qk.Operation) -> bool:
    """Whether a file's gate is, gate for gate, Qiskit's definition of an X with controls. Its name is only a hint."""
    if "mcx" not in source.name or has_own_matrix(source) or getattr(source, "definition", None) is None:
        return False
    try:
        return not miter(flatten(source.definition), flatten(MCXGate(source.num_qubits - 1).definition))[0]
    except InvalidInputError:
        return False
