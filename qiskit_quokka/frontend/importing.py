"""The one walk over Qiskit's circuits. It gives typed operations, and expands nothing."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

import numpy as np
from qiskit import circuit as qk
from qiskit.circuit.classical import expr
from qiskit.circuit.controlflow import condition_resources
from qiskit.circuit.library import GlobalPhaseGate, Isometry, MCMTGate, StatePreparation, UnitaryGate

from ..errors import InvalidInputError
from ..ir.circuit import Circuit, Gate, Wires
from ..ir.gate_set import GateSet
from ..ir.gates import is_standard, standard_gates
from ..ir.operations import (
    Barrier,
    Branch,
    Call,
    Controlled,
    Deviation,
    LabelledGate,
    Loop,
    MatrixGate,
    Measure,
    Opaque,
    Operation,
    PauliRotation,
    Reset,
    State,
    SymbolicPhase,
)
from ..ir.pauli import PauliString
from .arithmetic import arithmetic
from .definitions import Meaning, check_expansion, has_parameters, holding, is_from_library
from .evolutions import product_formula
from .rounded_definitions import Rounding

IsKept = Callable[[str, Wires], bool]
"""Whether the instruction of this name must stay as it is, on these qubits of the outermost circuit."""

_LABELS = {"rx": "X", "ry": "Y", "rz": "Z", "p": "Z", "u1": "Z", "rxx": "XX", "ryy": "YY", "rzz": "ZZ", "rzx": "XZ"}
_AXES = {name: PauliString.from_label(label) for name, label in _LABELS.items()}
_WIDEST_NAMED_GATE = 3


class Importer:
    """Members of ``gate_set`` become gates, whatever their width.

    A definition with classical code cannot be spliced into another circuit, so it needs ``opens_classical_code``.
    With ``reads_evolutions``, an evolution's body holds rotations that have no source, so all must be replaced.
    """

    def __init__(
        self,
        meaning: Meaning,
        gate_set: GateSet | None = None,
        is_kept: IsKept | None = None,
        opens_classical_code: bool = False,
        keeps_labels: bool = False,
        reads_evolutions: bool = False,
    ) -> None:
        self._meaning, self._gate_set, self._is_kept = meaning, gate_set, is_kept
        self._opens_classical_code, self._keeps_labels = opens_classical_code, keeps_labels
        self._reads_evolutions = reads_evolutions
        self._tested_bits: dict[Operation, dict[qk.Clbit, int]] = {}
        self._rotations: dict[tuple[str, float], qk.Gate] = {}
        # By identity. An entry holds its operation, so that no other object gets that identity.
        self._bodies: dict[int, tuple[qk.Operation, Circuit | None]] = {}

    def read(self, circuit: qk.QuantumCircuit) -> Circuit:
        return self._scope(circuit, range(circuit.num_qubits))

    def body_of(self, operation: qk.Operation) -> Circuit | None:
        """None if it has no definition that may be opened."""
        if id(operation) not in self._bodies:
            rotations = product_formula(operation) if self._reads_evolutions else None
            self._bodies[id(operation)] = operation, rotations or self._definition(operation)
        return self._bodies[id(operation)][1]

    def _definition(self, operation: qk.Operation) -> Circuit | None:
        definition = self._meaning(operation)
        is_plain = definition is not None and (self._opens_classical_code or not _has_classical_code(definition))
        return self._circuit(definition, None) if is_plain else None

    def tested_bits(self, operation: Operation) -> dict[qk.Clbit, int]:
        """For control flow or a store that was read here: the wire of each bit that its source's expressions name."""
        return self._tested_bits.get(operation, {})

    def _scope(self, circuit: qk.QuantumCircuit, physical: Sequence[int] | None) -> Circuit:
        defined = (each.operation for each in circuit.data if not each.is_standard_gate())
        check_expansion(defined, repeats_powers=self._gate_set is not None)
        return self._circuit(circuit, physical)

    def _circuit(self, circuit: qk.QuantumCircuit, physical: Sequence[int] | None) -> Circuit:
        """``physical`` names its qubits in the outermost circuit. It is None within a definition."""
        place: dict[Hashable, int] = {bit: wire for wire, bit in enumerate([*circuit.qubits, *circuit.clbits])}
        operations: list[Operation] = []
        phase = _split_phase(circuit.global_phase, operations)
        gates: dict[tuple[str, Any], Gate] = {}  # a long circuit has few distinct gates
        for instruction in circuit.data:
            is_standard_gate = instruction.is_standard_gate()
            keeps_label = self._keeps_labels and physical is not None and instruction.label is not None
            if is_standard_gate and not keeps_label and (gate := gates.get((instruction.name, instruction.qubits))):
                operations.append(gate)
                continue
            source = self._source(instruction) if is_standard_gate else instruction.operation
            if isinstance(source, GlobalPhaseGate):
                phase += _split_phase(source.params[0], operations)
                continue
            wires = tuple([place[bit] for bit in instruction.qubits + instruction.clbits])
            qubits = None if physical is None else tuple([physical[wire] for wire in wires[: source.num_qubits]])
            if isinstance(source, qk.ControlFlowOp | qk.Store):
                inputs = {each: place.setdefault(each, len(place)) for each in classical_inputs(source)}
                found = self._classical(source, (*wires, *sorted(set(inputs.values()) - set(wires))), qubits)
                self._tested_bits[found] = {bit: wire for bit, wire in inputs.items() if isinstance(bit, qk.Clbit)}
                operations.append(found)
            elif qubits and self._is_kept and self._is_kept(source.name, qubits):
                operations.append(Opaque(wires, is_gate=not _belongs_in_any_circuit(source), source=source))
            elif keeps_label and self._gate_set and (key := self._gate_set.key_of(source)):
                operations.append(LabelledGate(wires, key, source=source))
            else:
                operations.append(found := self._operation(source, wires))
                if is_standard_gate and isinstance(found, Gate) and not source.params:
                    gates[instruction.name, instruction.qubits] = found
        return Circuit(operations, phase)

    def _source(self, instruction: qk.CircuitInstruction) -> qk.Gate:
        """Qiskit makes a standard gate's object anew on each request, so equal rotations share one."""
        if instruction.name not in _AXES or instruction.label is not None or instruction.is_parameterized():
            return instruction.operation
        key = (instruction.name, instruction.params[0])
        if key not in self._rotations:
            self._rotations[key] = instruction.operation
        return self._rotations[key]

    def _classical(self, source: qk.ControlFlowOp | qk.Store, wires: Wires, physical: Wires | None) -> Operation:
        if isinstance(source, qk.Store):
            return Barrier(wires, source=source)
        bodies = tuple(self._scope(block, physical) for block in source.blocks)
        if isinstance(source, qk.ForLoopOp | qk.WhileLoopOp):
            turns = turns_of(source)
            return Loop(wires, bodies, source.num_qubits, turns, source=source)
        return Branch(wires, bodies, source.num_qubits, source=source)

    def _operation(self, source: qk.Operation, wires: Wires) -> Operation:
        if self._gate_set and (key := self._gate_set.key_of(source)):
            return Gate(key, wires)
        if is_standard(source) and (gate := _standard_gate(source, wires)):
            return gate
        if isinstance(source, Rounding):
            return Deviation((), source.params[0])
        if isinstance(source, qk.Measure):
            return Measure(wires, source=source)
        if isinstance(source, qk.Reset):
            return Reset(wires, source=source)
        if getattr(source, "_directive", False):
            return Barrier(wires, source=source)
        if isinstance(source, UnitaryGate) and wires:
            return MatrixGate(wires, source.to_matrix(), has_given_entries=True, source=source)
        if self._gate_set and (found := arithmetic(source, wires)):
            return found
        if controlled := self._controlled(source, wires):
            return controlled
        if self._gate_set and (state := _state(source, wires)):
            return state
        if (body := self.body_of(source)) is not None:
            return Call(wires, body, is_user_defined=not is_from_library(source), source=source)
        return Opaque(wires, is_gate=not _belongs_in_any_circuit(source), source=source)

    def _controlled(self, source: qk.Operation, wires: Wires) -> Controlled | None:
        """A gate on two qubits is known by its matrix or its definition."""
        if len(wires) <= 2 or (parts := _base_and_control(source)) is None:
            return None
        base, control = parts
        # Whoever reads without a gate set opens the source by itself, and has no use for a costly base.
        if not self._gate_set and not all(each.is_standard_gate() for each in base.data):
            return None
        base_source = base.data[0].operation if len(base.data) == 1 else None
        count, state = control.num_ctrl_qubits, control.ctrl_state
        return Controlled(wires, self._circuit(base, None), count, state, base_source, source=source)


def turns_of(loop: qk.ForLoopOp | qk.WhileLoopOp) -> int | None:
    """None where a condition decides."""
    if isinstance(loop, qk.WhileLoopOp):
        return None
    values = loop.params[0]
    if isinstance(values, range):  # `len` fails past 2⁶³
        return (values[-1] - values[0]) // values.step + 1 if values else 0
    return len(values)


def _split_phase(angle: Any, operations: list[Operation]) -> float:
    """A number is returned, and an expression joins the operations."""
    if isinstance(angle, qk.ParameterExpression) and angle.parameters:
        operations.append(SymbolicPhase((), angle))
        return 0.0
    return _finite(angle)


def _finite(angle: Any) -> float:
    if not math.isfinite(number := float(angle)):
        raise InvalidInputError(f"An angle is {number}; give finite numbers, with no NaN or infinity.")
    return number


def _has_classical_code(circuit: qk.QuantumCircuit) -> bool:
    return bool(circuit.num_vars or circuit.has_control_flow_op() or "store" in circuit.count_ops())


def _belongs_in_any_circuit(source: qk.Operation) -> bool:
    return isinstance(source, qk.Measure | qk.Reset | qk.Delay | qk.BreakLoopOp | qk.ContinueLoopOp)


def classical_inputs(source: qk.ControlFlowOp | qk.Store) -> Iterator[Hashable]:
    """The bits and variables that it uses, which need not be among its arguments."""
    if isinstance(source, qk.Store):
        values = [source.lvalue, source.rvalue]
    else:
        yield from source.iter_captured_vars()
        values = [source.target if isinstance(source, qk.SwitchCaseOp) else getattr(source, "condition", None)]
    for value in values:
        if isinstance(value, expr.Expr):
            yield from (variable for variable in expr.iter_vars(value) if variable.standalone)
        if isinstance(value, qk.Clbit | qk.ClassicalRegister):
            value = (value, 0)
        if value is not None:
            yield from condition_resources(value).clbits


def _state(source: qk.Operation, wires: Wires) -> State | None:
    """None for a label or an integer, whose definition is a few Clifford gates."""
    if type(source) is StatePreparation and source.name == "state_preparation":  # its inverse has another name
        amplitudes = source.params
    elif type(source) is Isometry and source.iso_data.shape[1] == 1:
        amplitudes = source.iso_data[:, 0]
    else:
        return None
    return (
        State(wires, np.array(amplitudes, np.complex128), source=source) if len(amplitudes) == 2 ** len(wires) else None
    )


def _standard_gate(source: qk.Gate, wires: Wires) -> Operation | None:
    """None for a wide one, which is known by its definition."""
    if has_parameters(source):
        return Opaque(wires, source=source)
    if not source.params:
        return Gate(source.name, wires) if len(wires) <= _WIDEST_NAMED_GATE else None
    angles = [_finite(angle) for angle in source.params]
    if source.name not in _AXES:
        return MatrixGate(wires, source.to_matrix(), source=source)
    (angle,) = angles
    phase = angle / 2 if source.name in ("p", "u1") else 0.0
    return PauliRotation(wires, _AXES[source.name], angle, phase, source=source)


def _base_and_control(source: qk.Operation) -> tuple[qk.QuantumCircuit, qk.ControlModifier] | None:
    """For an operation that is another under controls, however it is written."""
    if isinstance(source, qk.AnnotatedOperation):
        *earlier, last = source.modifiers or [None]
        base = qk.AnnotatedOperation(source.base_op, earlier) if earlier else source.base_op
        return (holding(base), last) if isinstance(last, qk.ControlModifier) else None
    if not isinstance(source, qk.ControlledGate) or source.base_gate is None:
        return None
    control, targets = (
        qk.ControlModifier(source.num_ctrl_qubits, source.ctrl_state),
        source.num_qubits - source.num_ctrl_qubits,
    )
    if isinstance(source, MCMTGate):
        layer = qk.QuantumCircuit(targets)
        layer.append(source.base_gate, [layer.qubits])
        return layer, control
    # Some have ancillas among their qubits, and a controlled U may have a phase that its base lacks.
    gate = source.base_gate
    has_phase = is_standard(gate) and len(standard_gates()[gate.name].params) != len(source.params)
    return (holding(gate), control) if gate.num_qubits == targets and not has_phase else None
