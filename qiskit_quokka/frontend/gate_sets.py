"""Reads a caller's gates as a gate set, and writes gates of a set as a Qiskit circuit."""

from collections.abc import Iterable

from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.circuit import Gate as QiskitGate

from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS, check_width
from ..errors import InvalidInputError
from ..ir.circuit import Gate
from ..ir.gate_set import GateSet
from ..ir.gates import Member, is_standard
from .given import GivenUnitary


def read_member(key: str, gate: QiskitGate) -> Member:
    check_width(gate.num_qubits, MAX_SYNTHESIS_QUBITS, f"leave {gate.name!r} out of gate_set")
    return Member.of(key, gate, GivenUnitary(gate).matrix)


def read_gate_set(gates: Iterable[str | QiskitGate]) -> GateSet:
    names, custom = list[str](), list[Member]()
    for gate in gates:
        if isinstance(gate, str):
            names.append(gate)
        elif not isinstance(gate, QiskitGate):
            raise InvalidInputError(f"gate_set holds {gate!r}, which is neither a gate's name nor a Gate.")
        elif is_standard(gate) and not gate.params:
            names.append(gate.name)
        else:
            custom.append(read_member(f"{gate.name}#{len(custom)}", gate))
    if not names and not custom:
        raise InvalidInputError("gate_set is empty; give it gates, such as ['h', 't', 'cx'].")
    standard = GateSet.of(names)
    return GateSet((*standard.members, *custom)) if custom else standard


def append_unchecked(circuit: QuantumCircuit, instructions: Iterable[CircuitInstruction]) -> None:
    for instruction in instructions:
        circuit._append(instruction)  # noqa: SLF001 (Qiskit documents it as the fast way)


def circuit_of(gate_set: GateSet, gates: Iterable[Gate], width: int, phase: float) -> QuantumCircuit:
    circuit = QuantumCircuit(width, global_phase=phase)
    bits = list(circuit.qubits)
    append_unchecked(
        circuit,
        (CircuitInstruction(gate_set.by_key[gate.key].gate, [bits[wire] for wire in gate.wires]) for gate in gates),
    )
    return circuit
