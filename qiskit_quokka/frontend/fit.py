"""Whether a circuit's gates are those of a Target, on the qubits and with the angles that it allows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qiskit.circuit import CircuitInstruction, Gate, QuantumCircuit
from qiskit.transpiler import Target

from ..errors import InvalidInputError
from ..ir.gates import standard_gates
from .devices import discrete_names, has_free_angles, is_uniform


class Misfit(NamedTuple):
    name: str
    qubits: tuple[int, ...]


def is_gate(instruction: CircuitInstruction) -> bool:
    return bool(instruction.is_standard_gate()) or isinstance(instruction.operation, Gate)


def _is_supported(instruction: CircuitInstruction, qubits: tuple[int, ...], target: Target) -> bool:
    if not target.instruction_supported(instruction.name, qubits):
        return False
    if instruction.is_standard_gate() and instruction.params:
        return bool(target.instruction_supported(instruction.name, qubits, parameters=instruction.params))
    return True


def _is_everywhere(name: str, target: Target) -> bool:
    """True where no single use of an operation needs a look, which saves a walk through a long circuit."""
    if name not in target.operation_names:
        return name == "barrier"
    is_plain = name in ("measure", "reset") or bool(discrete_names([name]))
    return is_plain and target.qargs_for_operation_name(name) is None


def _doubtful(
    circuit: QuantumCircuit, target: Target, physical: Sequence[int] | None = None
) -> Iterator[tuple[CircuitInstruction, tuple[int, ...]]]:
    """The instructions that need a look, those in bodies included, each with its qubits on the device."""
    if all(_is_everywhere(name, target) for name in circuit.count_ops()):
        return
    place = dict(zip(circuit.qubits, physical or range(circuit.num_qubits), strict=True))
    for instruction in circuit.data:
        qubits = tuple(place[qubit] for qubit in instruction.qubits)
        yield instruction, qubits
        if instruction.is_control_flow():
            for body in instruction.operation.blocks:
                yield from _doubtful(body, target, qubits)


def misfits(circuit: QuantumCircuit, target: Target) -> Iterator[Misfit]:
    """Only gates are judged, as we neither add nor move anything else."""
    for instruction, qubits in _doubtful(circuit, target):
        if is_gate(instruction) and not _is_supported(instruction, qubits, target):
            yield Misfit(instruction.name, qubits)


def unsupported_instructions(circuit: QuantumCircuit, target: Target) -> Iterator[Misfit]:
    """The measurements, resets, control flow and the like that the target lacks. Directives need no support."""
    if all(name in standard_gates() for name in circuit.count_ops()):
        return
    for instruction, qubits in _doubtful(circuit, target):
        if not (is_gate(instruction) or instruction.is_directive() or _is_supported(instruction, qubits, target)):
            yield Misfit(instruction.name, qubits)


def refuse_misplaced_gates(circuit: QuantumCircuit, target: Target) -> None:
    """One gate set serves all qubits, so on a Target whose qubits differ it can put a gate where there is none."""
    if is_uniform(target):
        return
    for name, qubits in misfits(circuit, target):
        # On a Target with rotations, the pass gives Clifford+T gates for Qiskit to translate.
        if name in target.operation_names or not has_free_angles(target):
            raise InvalidInputError(
                f"The target has no {name!r} on the qubits {qubits}, and the pass works with one gate set for all "
                'qubits; use transpile(circuit, target=target, optimization_method="quokka"), or give the pass a '
                "circuit that already fits the target."
            )
