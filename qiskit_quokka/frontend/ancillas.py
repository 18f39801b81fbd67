"""Adds ancillas to a circuit before it is compiled, and takes out those that stayed unused.

A body of control flow can use only the qubits of its operation, so the operation is widened and narrowed too. A jump
spans its whole loop, and follows it without using anything.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import count

from qiskit.circuit import CircuitInstruction, QuantumCircuit, QuantumRegister, Qubit

from .devices import JUMPS
from .fit import is_gate
from .gate_sets import append_unchecked

_REGISTER_NAME = "spare"


def with_ancillas(circuit: QuantumCircuit, number: int, finished: Collection[str]) -> QuantumCircuit:
    """They come last, in a register of their own. Control flow gets none if all its gates are among ``finished``."""
    register = QuantumRegister(number, unused_name(circuit, _REGISTER_NAME))
    result = circuit.copy_empty_like()
    result.add_register(register)
    for instruction in circuit.data:
        is_widened = instruction.is_control_flow() and _has_unfinished_gates(instruction, finished)
        append_unchecked(result, [_widened(instruction, list(register)) if is_widened else instruction])
    return result


def without_unused_ancillas(circuit: QuantumCircuit, like: QuantumCircuit, keeps_places: bool) -> QuantumCircuit:
    """``like`` is empty, and has the bits from before. With ``keeps_places``, no ancilla moves to a lower index."""
    ancillas = circuit.qubits[like.num_qubits :]
    used = _used_qubits(circuit)
    kept = [qubit for qubit in ancillas if qubit in used]
    if kept and keeps_places:
        kept = ancillas[: ancillas.index(kept[-1]) + 1]
    result = like.copy_empty_like()
    result.global_phase = circuit.global_phase
    for register in circuit.cregs[len(like.cregs) :]:  # for the outcomes of fix-ups
        result.add_register(register)
    if kept:
        result.add_register(QuantumRegister(len(kept), unused_name(like, _REGISTER_NAME)))
    renamed = dict.fromkeys(ancillas) | dict(zip(kept, result.qubits[like.num_qubits :], strict=True))
    append_unchecked(result, (_narrowed(each, renamed) for each in circuit.data))
    return result


def unused_name(circuit: QuantumCircuit, stem: str) -> str:
    named = [*circuit.qregs, *circuit.cregs, *circuit.iter_vars(), *circuit.iter_stretches(), *circuit.parameters]
    taken = {each.name for each in named}
    return next(name for number in count() if (name := f"{stem}{number or ''}") not in taken)


def _has_unfinished_gates(instruction: CircuitInstruction, finished: Collection[str]) -> bool:
    if instruction.is_control_flow():
        return any(_has_unfinished_gates(each, finished) for body in instruction.operation.blocks for each in body.data)
    if is_gate(instruction):
        return instruction.name not in finished
    return instruction.name not in ("measure", "reset", "barrier", "delay", "store", *JUMPS)


def _jump_on(jump: CircuitInstruction, qubits: Sequence[Qubit]) -> CircuitInstruction:
    operation = jump.operation.base_class(len(qubits), len(jump.clbits), label=jump.label)
    return CircuitInstruction(operation, qubits, jump.clbits)


def _widened(instruction: CircuitInstruction, ancillas: list[Qubit]) -> CircuitInstruction:
    qubits = [*instruction.qubits, *ancillas]
    if instruction.name in JUMPS:
        return _jump_on(instruction, qubits)
    if not instruction.is_control_flow():
        return instruction
    bodies = []
    for body in instruction.operation.blocks:
        bodies.append(wider := body.copy_empty_like())
        wider.add_bits(ancillas)
        append_unchecked(wider, (_widened(each, ancillas) for each in body.data))
    return CircuitInstruction(instruction.operation.replace_blocks(bodies), qubits, instruction.clbits)


def _used_qubits(circuit: QuantumCircuit) -> set[Qubit]:
    """An ancilla is the same object in every body, so this holds for the ancillas at any depth."""
    used: set[Qubit] = set()
    for instruction in circuit.data:
        if instruction.is_control_flow():
            used.update(*map(_used_qubits, instruction.operation.blocks))
        elif instruction.name not in JUMPS:
            used.update(instruction.qubits)
    return used


def _renamed(qubits: Sequence[Qubit], renamed: Mapping[Qubit, Qubit | None]) -> list[Qubit]:
    return [new for qubit in qubits if (new := renamed.get(qubit, qubit)) is not None]


def _narrowed(instruction: CircuitInstruction, renamed: Mapping[Qubit, Qubit | None]) -> CircuitInstruction:
    """``renamed`` gives each ancilla's new qubit, or None if it goes."""
    if renamed.keys().isdisjoint(instruction.qubits):
        return instruction
    if instruction.is_control_flow():
        return _narrowed_control_flow(instruction, renamed)
    qubits = _renamed(instruction.qubits, renamed)
    return _jump_on(instruction, qubits) if instruction.name in JUMPS else instruction.replace(qubits=qubits)


def has_jump(circuit: QuantumCircuit) -> bool:
    return any(
        any(map(has_jump, each.operation.blocks)) if each.is_control_flow() else each.name in JUMPS
        for each in circuit.data
    )


def _narrowed_control_flow(
    instruction: CircuitInstruction, renamed: Mapping[Qubit, Qubit | None]
) -> CircuitInstruction:
    blocks = instruction.operation.blocks
    is_loop = instruction.name in ("for_loop", "while_loop")
    if is_loop or not any(map(has_jump, blocks)):
        used = set[Qubit]().union(*map(_used_qubits, blocks))
        renamed = {old: new if old in used else None for old, new in renamed.items()}
    bodies = []
    for block in blocks:
        body = QuantumCircuit(
            _renamed(block.qubits, renamed),
            block.clbits,
            *block.qregs,
            *block.cregs,
            name=block.name,
            global_phase=block.global_phase,
            captures=block.iter_captures(),
        )
        for variable in block.iter_declared_vars():
            body.add_uninitialized_var(variable)
        for stretch in block.iter_declared_stretches():
            body.add_stretch(stretch)
        for variable in block.iter_input_vars():
            body.add_input(variable)
        append_unchecked(body, (_narrowed(each, renamed) for each in block.data))
        bodies.append(body)
    operation = instruction.operation.replace_blocks(bodies)
    return CircuitInstruction(operation, _renamed(instruction.qubits, renamed), instruction.clbits)
