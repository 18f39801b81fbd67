"""Our circuits as Qiskit's."""

from collections.abc import Callable, Mapping
from functools import cache

from qiskit.circuit import CircuitInstruction, ClassicalRegister, Clbit, IfElseOp, Measure, QuantumCircuit

from ..ir.circuit import Circuit, Gate
from ..ir.gate_set import GateSet
from ..ir.gates import standard_gates
from ..ir.operations import ControlFlow, Fence, MeasuredFixUp, Operation, SymbolicPhase
from ..ir.outcomes import fix_up_label, measured_wires
from .ancillas import has_jump, unused_name
from .devices import JUMPS
from .gate_sets import append_unchecked

_BATCH = 250_000  # about a quarter of a second
_REGISTER_NAME = "outcome"


def export_circuit(
    circuit: Circuit, like: QuantumCircuit, gate_set: GateSet, progress: Callable[[str], None] | None = None
) -> QuantumCircuit:
    """With the bits, registers and variables of ``like``. What is not a gate becomes its source again.

    Each qubit that a fix-up measures gets a bit, in a new register that comes last.
    """
    result, outcomes = like.copy_empty_like(), {}
    if measured := sorted(measured_wires(circuit)):
        register = ClassicalRegister(len(measured), unused_name(like, _REGISTER_NAME))
        result.add_register(register)
        outcomes = dict(zip(measured, register, strict=True))
    return _Scope(result, gate_set, outcomes).write(circuit, progress)


class _Scope:
    """Fills an empty circuit or body. ``outcomes`` has its new bits, by the wire that is measured into each."""

    def __init__(self, empty: QuantumCircuit, gate_set: GateSet, outcomes: Mapping[int, Clbit]) -> None:
        self._result, self._gate_set, self._outcomes = empty, gate_set, outcomes
        self._bits = [*empty.qubits, *empty.clbits]
        self._gates = standard_gates() | {member.key: member.gate for member in gate_set.members}

    def write(self, circuit: Circuit, progress: Callable[[str], None] | None = None) -> QuantumCircuit:
        result, operations = self._result, circuit.operations
        result.global_phase = circuit.phase
        if circuit.holds(SymbolicPhase):
            result.global_phase += sum(each.angle for each in operations if isinstance(each, SymbolicPhase))
            operations = [each for each in operations if not isinstance(each, SymbolicPhase)]
        instructions_for = cache(self._instructions_for)  # a long circuit has few distinct gates
        for start in range(0, len(operations), _BATCH):
            if progress:
                progress(f"writing instruction {start + 1} of {len(operations)}")
            batch = operations[start : start + _BATCH]
            append_unchecked(result, [instruction for each in batch for instruction in instructions_for(each)])
        return result

    def _instructions_for(self, operation: Operation) -> list[CircuitInstruction]:
        assert not isinstance(operation, Fence)
        if isinstance(operation, MeasuredFixUp):
            return self._measurement_and_fix_up(operation)
        source = self._gates[operation.key] if isinstance(operation, Gate) else operation.source
        arguments = [self._bits[wire] for wire in operation.wires[: source.num_qubits + source.num_clbits]]
        qubits, clbits = arguments[: source.num_qubits], arguments[source.num_qubits :]
        if isinstance(operation, ControlFlow):
            outcomes = self._outcomes_within(operation)
            pairs = zip(operation.bodies, source.blocks, strict=True)
            source = source.replace_blocks([self._body(body, block, outcomes) for body, block in pairs])
            clbits += outcomes.values()
        elif self._outcomes and source.name in JUMPS:  # it spans its whole loop
            clbits += self._outcomes.values()
            source = source.base_class(len(qubits), len(clbits), label=source.label)
        return [CircuitInstruction(source, qubits, clbits)]

    def _outcomes_within(self, operation: ControlFlow) -> dict[int, Clbit]:
        if not self._outcomes:
            return {}
        qubits = operation.wires[: operation.width]
        needed = set(range(len(qubits)))
        if not any(map(has_jump, operation.source.blocks)):
            needed = set[int]().union(*map(measured_wires, operation.bodies))
        return {place: self._outcomes[qubits[place]] for place in sorted(needed) if qubits[place] in self._outcomes}

    def _body(self, body: Circuit, like: QuantumCircuit, outcomes: Mapping[int, Clbit]) -> QuantumCircuit:
        empty = like.copy_empty_like()
        empty.add_bits(list(outcomes.values()))
        return _Scope(empty, self._gate_set, outcomes).write(body)

    def _measurement_and_fix_up(self, fix_up: MeasuredFixUp) -> list[CircuitInstruction]:
        qubits, bit = [self._bits[wire] for wire in fix_up.wires], self._outcomes[fix_up.wires[0]]
        body = _Scope(QuantumCircuit(qubits, [bit]), self._gate_set, {}).write(fix_up.body)
        branch = IfElseOp((bit, True), body, label=fix_up_label(fix_up.probability))
        return [CircuitInstruction(Measure(), qubits[:1], [bit]), CircuitInstruction(branch, qubits, [bit])]
