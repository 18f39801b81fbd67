"""Recognises Qiskit's arithmetic gates, however they are inverted and controlled."""

import math
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real

from qiskit import circuit as qk
from qiskit.circuit import library

from ..ir.arithmetic import Adder, Arithmetic, Comparator, Multiplier, WeightedSum
from ..ir.circuit import Wires


def arithmetic(source: qk.Operation, wires: Wires) -> Arithmetic | None:
    """None if it is no arithmetic gate."""
    found = _recognised(source)
    return None if found is None else replace(found, wires=wires, source=source)


def _recognised(source: qk.Operation) -> Arithmetic | None:
    if isinstance(source, qk.AnnotatedOperation):
        found = _recognised(source.base_op)
        for modifier in source.modifiers:
            found = None if found is None else _modified(found, modifier)
        return found
    if isinstance(source, qk.ControlledGate):
        found = _recognised(source.base_gate)
        if found is None or source.num_qubits != source.num_ctrl_qubits + len(found.wires):
            return None
        return _modified(found, qk.ControlModifier(source.num_ctrl_qubits, source.ctrl_state))
    return _by_definition(source) if type(source) is qk.Gate else _by_type(source)


def _modified(operation: Arithmetic, modifier: object) -> Arithmetic | None:
    if modifier in (qk.InverseModifier(), qk.PowerModifier(-1)):
        return replace(operation, is_inverted=not operation.is_inverted)
    if not isinstance(modifier, qk.ControlModifier):
        return None
    count = modifier.num_ctrl_qubits
    return replace(
        operation,
        wires=tuple(range(count + len(operation.wires))),
        controls=count + operation.controls,
        state=operation.state << count | modifier.ctrl_state,
    )


def _by_type(gate: qk.Operation) -> Arithmetic | None:
    """A subclass may mean something else, so only the types themselves count."""
    kind = type(gate)
    if kind in (library.ModularAdderGate, library.HalfAdderGate, library.FullAdderGate):
        return Adder(_own_wires(gate), bits=gate.num_state_qubits, has_carry_in=kind is library.FullAdderGate)
    if kind is library.MultiplierGate:
        return Multiplier(_own_wires(gate), bits=gate.num_state_qubits)
    if kind is library.IntegerComparatorGate:
        value = math.ceil(min(max(gate.value, 0), 2 ** (gate.num_qubits - 1)))
        return Comparator(_own_wires(gate), value=value, is_at_least=bool(gate.geq))
    if kind is library.WeightedSumGate:
        are_integers = all(isinstance(weight, Real) and weight % 1 == 0 for weight in gate.params)
        if are_integers and len(gate.params) == gate.num_state_qubits:
            return WeightedSum(_own_wires(gate), weights=tuple(map(int, gate.params)))
    return None


def _own_wires(gate: qk.Operation) -> Wires:
    return tuple(range(gate.num_qubits))


def _by_definition(gate: qk.Gate) -> Arithmetic | None:
    """``inverse()`` gives a plain gate. Its name says what it may be, and its definition whether it is."""
    is_inverted = gate.name.endswith("_dg")
    for original in _originals(gate):
        if original.num_qubits == gate.num_qubits:
            expected = original.inverse() if is_inverted else original.inverse().inverse()
            if expected.definition == gate.definition and (found := _by_type(original)):
                return replace(found, is_inverted=is_inverted)
    return None


def _originals(gate: qk.Gate) -> Iterator[qk.Gate]:
    name, width = gate.name.removesuffix("_dg"), gate.num_qubits
    if name == "ModularAdder" and width >= 2:
        yield library.ModularAdderGate(width // 2)
    elif name == "HalfAdder" and width >= 3:
        yield library.HalfAdderGate(width // 2)
    elif name == "FullAdder" and width >= 4:
        yield library.FullAdderGate(width // 2 - 1)
    elif name == "Multiplier":
        for bits in range(max(1, math.ceil(width / 4)), width // 3 + 1):
            yield library.MultiplierGate(bits, width - 2 * bits)
    elif name == "IntComp" and width >= 2 and gate.definition is not None:
        # Its definition has one controlled X for each number on one side of the value.
        count = sum(len(each.qubits) > 1 for each in gate.definition.data)
        for value in (count, 2 ** (width - 1) - count):
            for geq in (True, False):
                yield library.IntegerComparatorGate(width - 1, value, geq)
