"""OpenQASM numbers bits in the order of their declarations, so what it declares must cover them once, in order."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from qiskit.circuit import ClassicalRegister, QuantumCircuit, QuantumRegister


class CannotHoldError(Exception):
    """A format cannot hold the circuit. The message names what it cannot hold."""


def unused_name(stem: str, taken: set[str]) -> str:
    """The name is added to ``taken``."""
    name = stem
    numbers = count(1)
    while name in taken:
        name = f"{stem}_{next(numbers)}"
    taken.add(name)
    return name


def _covering(bits: Sequence[Any], registers: Sequence[Any], kind: Any, stem: str, taken: set[str]) -> list[Any]:
    starting_at = {register[0]: register for register in reversed(registers) if register.size}
    covering: list[Any] = []
    loose: list[Any] = []

    def close_loose_run() -> None:
        if loose:
            covering.append(kind(name=unused_name(stem, taken), bits=list(loose)))
            loose.clear()

    position = 0
    while position < len(bits):
        register = starting_at.get(bits[position])
        if register is not None and list(register) == bits[position : position + register.size]:
            close_loose_run()
            covering.append(register)
            position += register.size
        else:
            loose.append(bits[position])
            position += 1
    close_loose_run()
    return covering


def covering_registers(circuit: QuantumCircuit) -> tuple[list[QuantumRegister], list[ClassicalRegister]]:
    """The circuit's own registers where they fit, and new ones for the bits between them."""
    taken = {register.name for register in (*circuit.qregs, *circuit.cregs)}
    quantum = _covering(list(circuit.qubits), circuit.qregs, QuantumRegister, "q", taken)
    classical = _covering(list(circuit.clbits), circuit.cregs, ClassicalRegister, "c", taken)
    if not {register for register in circuit.cregs if register.size} <= set(classical):
        raise CannotHoldError("classical registers that overlap or are out of order")
    return quantum, classical
