"""Our circuits as Qiskit's."""

from collections.abc import Callable
from functools import cache

from qiskit.circuit import CircuitInstruction, QuantumCircuit

from ..ir.circuit import Circuit, Gate
from ..ir.gate_set import GateSet
from ..ir.gates import standard_gates
from ..ir.operations import ControlFlow, Fence, Operation, SymbolicPhase
from .gate_sets import append_unchecked

_BATCH = 250_000  # about a quarter of a second


def export_circuit(
    circuit: Circuit, like: QuantumCircuit, gate_set: GateSet, progress: Callable[[str], None] | None = None
) -> QuantumCircuit:
    """With the bits, registers and variables of ``like``. What is not a gate becomes its source again."""
    result = like.copy_empty_like()
    result.global_phase = circuit.phase
    bits = [*result.qubits, *result.clbits]
    gates = standard_gates() | {member.key: member.gate for member in gate_set.members}

    @cache  # a long circuit has few distinct gates
    def instruction_for(operation: Operation) -> CircuitInstruction:
        assert not isinstance(operation, Fence)
        source = gates[operation.key] if isinstance(operation, Gate) else operation.source
        if isinstance(operation, ControlFlow):
            pairs = zip(operation.bodies, source.blocks, strict=True)
            source = source.replace_blocks([export_circuit(body, block, gate_set) for body, block in pairs])
        arguments = [bits[wire] for wire in operation.wires[: source.num_qubits + source.num_clbits]]
        return CircuitInstruction(source, arguments[: source.num_qubits], arguments[source.num_qubits :])

    operations = circuit.operations
    if circuit.holds(SymbolicPhase):
        result.global_phase += sum(each.angle for each in operations if isinstance(each, SymbolicPhase))
        operations = [each for each in operations if not isinstance(each, SymbolicPhase)]
    for start in range(0, len(operations), _BATCH):
        if progress:
            progress(f"writing instruction {start + 1} of {len(operations)}")
        append_unchecked(result, map(instruction_for, operations[start : start + _BATCH]))
    return result
