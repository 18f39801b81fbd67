"""Whether a wide operation means what its source does, by their kinds and their numbers alone."""

import math
from dataclasses import replace

from qiskit import circuit as qk
from qiskit.circuit import library

from ...ir.arithmetic import Adder, Arithmetic, Comparator, Multiplier, WeightedSum
from ...ir.operations import Controlled


def _has_numbers_of(operation: Arithmetic, gate: qk.Operation) -> bool:
    """A subclass may have another definition."""
    kind = type(gate)
    if isinstance(operation, Adder):
        sizes = {
            library.ModularAdderGate: (False, 0),
            library.HalfAdderGate: (False, 1),
            library.FullAdderGate: (True, 1),
        }
        found = operation.has_carry_in, len(operation.written) - operation.bits
        return sizes.get(kind) == found and operation.bits == gate.num_state_qubits
    if isinstance(operation, Comparator) and kind is library.IntegerComparatorGate:
        value = min(max(math.ceil(gate.value), 0), 2**operation.input_count)
        return (operation.value, operation.is_at_least) == (value, bool(gate.geq))
    if isinstance(operation, Multiplier) and kind is library.MultiplierGate:
        return bool(operation.bits == gate.num_state_qubits)
    if isinstance(operation, WeightedSum) and kind is library.WeightedSumGate:
        return list(operation.weights) == list(gate.params) and len(gate.params) == gate.num_state_qubits
    return False


def is_arithmetic_of(operation: Arithmetic, source: qk.Operation) -> bool:
    if len(operation.wires) != source.num_qubits:
        return False
    modifiers: list[object] = []
    if isinstance(source, qk.AnnotatedOperation):
        source, modifiers = source.base_op, source.modifiers
    elif isinstance(source, qk.ControlledGate):
        source, modifiers = source.base_gate, [qk.ControlModifier(source.num_ctrl_qubits, source.ctrl_state)]
    controls, state, is_inverted = 0, 0, False
    for modifier in modifiers:  # the controls of a later one come first
        if isinstance(modifier, qk.ControlModifier):
            controls, state = (
                controls + modifier.num_ctrl_qubits,
                state << modifier.num_ctrl_qubits | modifier.ctrl_state,
            )
        elif modifier in (qk.InverseModifier(), qk.PowerModifier(-1)):
            is_inverted = not is_inverted
        else:
            return False
    is_modified_alike = (controls, state, is_inverted) == (operation.controls, operation.state, operation.is_inverted)
    is_whole = controls + source.num_qubits == len(operation.wires)
    return is_modified_alike and is_whole and _has_numbers_of(operation, source)


def under_one_control(operation: Controlled, source: qk.Operation) -> tuple[Controlled, qk.Operation] | None:
    """Where both have the same controls, the two with just one. They are as far apart."""
    if not isinstance(source, qk.AnnotatedOperation) or operation.controls == 1:
        return None
    if source.modifiers[-1:] != [qk.ControlModifier(operation.controls, operation.state)]:
        return None
    narrow = replace(operation, wires=operation.wires[operation.controls - 1 :], controls=1, state=1)
    return narrow, qk.AnnotatedOperation(source.base_op, [*source.modifiers[:-1], qk.ControlModifier(1)])
