"""The statements that act on qubits: gates and their definitions, measurements, resets, barriers and delays."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import openqasm3
from openqasm3 import ast
from qiskit.circuit import Bit, Clbit, Gate, ParameterExpression, QuantumCircuit, Qubit
from qiskit.circuit.library import GlobalPhaseGate, PhaseGate
from qiskit.exceptions import QiskitError

from ...algebra.unitaries import MAX_MATRIX_QUBITS
from ...ir.gates import is_standard
from ..gate_names import KNOWN_GATES, KnownGate, gate_of
from ..qasm_sizes import MAX_WRITTEN_OUT
from .pragmas import gate_in_pragma
from .refusals import NotConstantError, StatementError
from .values import Duration, Evaluator, bits_of

_CONTROLS = (ast.GateModifierName.ctrl, ast.GateModifierName.negctrl)
_PHASE = KnownGate(1, 0, GlobalPhaseGate)


@contextmanager
def at_line(node: ast.QASMNode) -> Iterator[None]:
    """Gives the statement's line to whatever goes wrong in it."""
    try:
        try:
            yield
        except StatementError:
            raise
        except (ValueError, TypeError, ArithmeticError, QiskitError) as error:
            raise StatementError(getattr(error, "message", None) or str(error)) from error
    except StatementError as error:
        if error.line is None and node.span:
            error.line = node.span.start_line
        raise


class Operations:
    def __init__(self, values: Evaluator, will_expand: bool) -> None:
        self._values, self._will_expand = values, will_expand
        self._definitions: dict[str, tuple[int, ast.QuantumGateDefinition]] = {}
        self._built: dict[tuple[Any, ...], Gate] = {}
        self._visible: int | None = None
        """Within a definition, how many came before it. It can call only those."""
        self._written_out = 0

    def count_written_out(self, statements: int) -> None:
        self._written_out += statements
        if self._written_out > MAX_WRITTEN_OUT:
            raise StatementError(
                f"its loops and calls, written out, pass the limit of {MAX_WRITTEN_OUT} statements; split the circuit"
            )

    def define(self, node: ast.QuantumGateDefinition) -> None:
        if node.name.name in self._definitions:
            raise StatementError(f"the gate {node.name.name!r} is defined twice; remove one")
        self._definitions[node.name.name] = (len(self._definitions), node)

    def add(self, node: ast.QASMNode, circuit: QuantumCircuit) -> None:
        match node:
            case ast.QuantumGate(duration=None):
                self._call(node, self._gate_named(node.name.name), node.arguments, circuit)
            case ast.QuantumPhase():
                self._call(node, _PHASE, [node.argument], circuit)
            case ast.QuantumMeasurementStatement(measure=ast.QuantumMeasurement() as measurement):
                if node.target is None:
                    raise StatementError("a measurement must keep its result; write c = measure q")
                self.measure(measurement, self._values.value(node.target), circuit)
            case ast.QuantumReset():
                circuit.reset(self._qubits([node.qubits]))
            case ast.QuantumBarrier():
                circuit.barrier(self._qubits(node.qubits) or circuit.qubits)
            case ast.DelayInstruction():
                duration = self._values.value(node.duration)
                if not isinstance(duration, Duration):
                    raise StatementError("a delay needs a duration, such as 20ns")
                circuit.delay(duration.length, self._qubits(node.qubits) or circuit.qubits, duration.unit)
            case ast.Pragma():
                if found := gate_in_pragma(node.command):
                    gate, operands = found
                    barrier: Any = openqasm3.parse(f"barrier {operands};").statements[0]
                    circuit.append(gate, self._qubits(barrier.qubits)[::-1])
            case _:
                raise StatementError(f"a statement of the kind {type(node).__name__} is not supported here")

    def measure(self, node: ast.QuantumMeasurement, target: Any, circuit: QuantumCircuit) -> None:
        qubits, bits = self._qubits([node.qubit]), bits_of(target, Clbit)
        if len(qubits) != len(bits):
            raise StatementError(f"it measures {len(qubits)} qubits into {len(bits)} bits")
        circuit.measure(qubits, bits)

    def _qubits(self, nodes: Sequence[ast.QASMNode]) -> list[Qubit]:
        return [qubit for node in nodes for qubit in bits_of(self._values.value(node), Qubit)]

    def _gate_named(self, name: str) -> KnownGate:
        if name in self._definitions:
            place, node = self._definitions[name]
            if self._visible is None or place < self._visible:
                return KnownGate(len(node.arguments), len(node.qubits), lambda *angles: self._defined(name, angles))
        if name not in KNOWN_GATES:
            raise StatementError(f"the gate {name!r} is not defined; define it above this line")
        return KNOWN_GATES[name]

    def _defined(self, name: str, angles: tuple[Any, ...]) -> Gate:
        key = (name, *angles)
        if key not in self._built:
            place, node = self._definitions[name]
            self.count_written_out(len(node.body))
            body = QuantumCircuit(len(node.qubits))
            names = [identifier.name for identifier in (*node.arguments, *node.qubits)]
            arguments = dict(zip(names, (*angles, *body.qubits), strict=True))
            outer_names, outer_visible = self._values.names, self._visible
            constants = {word: value for word, value in outer_names.maps[-1].items() if _is_constant(value)}
            self._values.names, self._visible = ChainMap(arguments, constants), place
            try:
                for statement in node.body:
                    with at_line(statement):
                        self.add(statement, body)
            finally:
                self._values.names, self._visible = outer_names, outer_visible
            self._built[key] = gate_of(name, angles, body)
        return self._built[key]

    def _controls(self, modifier: ast.QuantumGateModifier) -> int:
        if modifier.modifier not in _CONTROLS:
            return 0
        count = self._values.integer(modifier.argument) if modifier.argument else 1
        if count < 1:
            raise StatementError(f"a gate cannot have {count} controls")
        return count

    def _modified(self, gate: Gate, modifier: ast.QuantumGateModifier) -> Gate:
        # Qiskit's plain modifiers write a whole definition out, and its power makes a matrix.
        is_lazy = not self._will_expand and not is_standard(gate)
        if controls := self._controls(modifier):
            state = 2**controls - 1 if modifier.modifier is ast.GateModifierName.ctrl else 0
            if not isinstance(gate, GlobalPhaseGate):
                return gate.control(controls, ctrl_state=state, annotated=is_lazy)
            # A phase under a control is a phase gate on that control.
            (angle,) = gate.params
            phase = QuantumCircuit(1, global_phase=0 if state else angle)
            phase.p(angle if state else -angle, 0)
            gate = PhaseGate(angle) if state else gate_of("phase_on_0", [angle], phase)
            return gate.control(controls - 1, ctrl_state=state >> 1, annotated=False) if controls > 1 else gate
        if modifier.argument is None:
            return gate.inverse(annotated=True) if is_lazy else gate.inverse()
        exponent = self._values.angle(modifier.argument)
        if isinstance(exponent, ParameterExpression):
            raise NotConstantError("a power cannot depend on an input; give it a value")
        if isinstance(gate, GlobalPhaseGate):
            return GlobalPhaseGate(gate.params[0] * exponent)
        try:
            is_lazy = is_lazy or gate.num_qubits > MAX_MATRIX_QUBITS
            return gate.power(exponent, annotated=True) if is_lazy else gate.power(exponent)
        except TypeError as error:
            raise NotConstantError("a power of this gate needs the values of its angles") from error

    def _call(
        self,
        node: ast.QuantumGate | ast.QuantumPhase,
        known: KnownGate,
        angles: Sequence[ast.Expression],
        circuit: QuantumCircuit,
    ) -> None:
        operands = [self._values.value(qubit) for qubit in node.qubits]
        width = known.num_qubits + sum(map(self._controls, node.modifiers))
        if len(angles) != known.num_angles or (width and len(operands) != width):
            raise StatementError(
                f"the gate takes {known.num_angles} angles and {width} qubits, not {len(angles)} and {len(operands)}"
            )
        gate = known.build(*map(self._values.angle, angles))
        for modifier in reversed(node.modifiers):
            gate = self._modified(gate, modifier)
        if not width:
            circuit.global_phase += gate.params[0]
            return
        sizes = {len(bits_of(operand, Qubit)) for operand in operands if not isinstance(operand, Bit)}
        if len(sizes) > 1:
            raise StatementError(f"the gate is applied to registers of the sizes {sorted(sizes)}; make them equal")
        repeats = max(sizes, default=1)
        for index in range(repeats):
            circuit.append(gate, [operand if isinstance(operand, Bit) else operand[index] for operand in operands])


def _is_constant(value: Any) -> bool:
    return isinstance(value, int | float | Duration)
