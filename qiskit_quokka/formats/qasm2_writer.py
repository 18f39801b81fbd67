"""Writes OpenQASM 2 that needs only the standard qelib1.inc.

Qiskit's writer assumes a larger library, knows gates by their names, moves loose bits to the end, drops the unit of a
delay, and takes no ``if`` with two gates.
"""

import re
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

from qiskit.circuit import (
    Barrier,
    ControlFlowOp,
    Delay,
    IfElseOp,
    Instruction,
    Measure,
    Operation,
    QuantumCircuit,
    Reset,
    Store,
)
from qiskit.circuit.library import get_standard_gate_name_mapping

from .registers import CannotHoldError, covering_registers, unused_name

_STANDARD = get_standard_gate_name_mapping()
_LIBRARY = set("u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz cu1 cu3".split())  # noqa: SIM905
_IN_LIBRARY_AS = {"u": "u3", "p": "u1", "cp": "cu1"} | {name: name for name in _LIBRARY}
_KEYWORDS = set("qreg creg include gate opaque measure reset if barrier pi sin cos tan exp ln sqrt".split())  # noqa: SIM905
_KNOWN_TO_QISKIT = {*_STANDARD, "u0", "rc3x", "c3x", "c3sqrtx", "c4x"}


def _identifier(name: str) -> str:
    name = re.sub(r"\W", "_", name, flags=re.ASCII)
    return name if re.match("[a-z]", name) else f"n{name}"


def _arguments(operation: Instruction) -> str:
    if not all(isinstance(value, Real) or getattr(value, "parameters", None) == set() for value in operation.params):
        raise CannotHoldError(f"the parameters of {operation.name!r}")
    numbers = [re.sub(r"^(-?\d+)e", r"\1.0e", repr(float(value))) for value in operation.params]
    return f"({','.join(numbers)})" if numbers else ""


def _is_standard(operation: Instruction) -> bool:
    return operation.name in _STANDARD and operation.base_class is _STANDARD[operation.name].base_class


class _Writer:
    def __init__(self, circuit: QuantumCircuit) -> None:
        self._taken = _LIBRARY | _KEYWORDS
        self._gate_names: dict[tuple[str, str], str] = {}
        self._registers: dict[tuple[str, ...], str] = {}
        self._labels: dict[Any, str] = {}
        self._definitions: list[str] = []
        self._declarations: list[str] = []
        self._circuit = circuit
        for keyword, registers in zip(("qreg", "creg"), covering_registers(circuit), strict=True):
            for register in registers:
                name = unused_name(_identifier(register.name), self._taken)
                labels = tuple(f"{name}[{index}]" for index in range(register.size))
                self._declarations.append(f"{keyword} {name}[{register.size}];")
                self._labels.update(zip(register, labels, strict=True))
                self._registers[labels] = name

    def text(self) -> str:
        statements = list(self._statements(self._circuit, self._labels))
        header = ["OPENQASM 2.0;", 'include "qelib1.inc";']
        return "\n".join([*header, *self._definitions, *self._declarations, *statements])

    def _statements(self, circuit: QuantumCircuit, labels: dict[Any, str]) -> Iterator[str]:
        if circuit.num_vars or circuit.num_stretches:
            raise CannotHoldError("classical variables")
        for instruction in circuit.data:
            bits = [labels[bit] for bit in (*instruction.qubits, *instruction.clbits)]
            if instruction.is_standard_gate() and instruction.name in _LIBRARY and not instruction.params:
                yield f"{instruction.name} {','.join(bits)};"
            elif isinstance(instruction.operation, IfElseOp):
                yield from self._conditional(instruction.operation, bits, labels)
            else:
                yield from self._operation(instruction.operation, bits)

    def _body(self, circuit: QuantumCircuit, bits: Sequence[str]) -> list[str]:
        return list(self._statements(circuit, dict(zip((*circuit.qubits, *circuit.clbits), bits, strict=True))))

    def _conditional(self, operation: IfElseOp, bits: Sequence[str], labels: dict[Any, str]) -> Iterator[str]:
        if any(block.data for block in operation.blocks[1:]):
            raise CannotHoldError("an else")
        if not isinstance(operation.condition, tuple):
            raise CannotHoldError("a condition that is an expression")
        tested, value = operation.condition
        tested_bits = [tested] if tested in labels else tested
        register = self._registers.get(tuple(labels[bit] for bit in tested_bits))
        if register is None:
            raise CannotHoldError("a condition on part of a register")
        body = self._body(operation.blocks[0], bits)
        if any(f"-> {register}[" in statement for statement in body[:-1]):
            raise CannotHoldError("an if whose body changes its condition")
        for statement in body:
            if statement.startswith(("if(", "barrier ")):
                raise CannotHoldError("an if or a barrier inside an if")
            yield f"if({register}=={int(value)}) {statement}"

    def _operation(self, operation: Operation, bits: Sequence[str]) -> Iterator[str]:
        if isinstance(operation, Delay | Store | ControlFlowOp) or not isinstance(operation, Instruction):
            raise CannotHoldError(repr(operation.name))
        if isinstance(operation, Measure):
            yield f"measure {bits[0]} -> {bits[1]};"
        elif isinstance(operation, Reset):
            yield f"reset {bits[0]};"
        elif isinstance(operation, Barrier):
            if bits:
                yield f"barrier {','.join(bits)};"
        elif _is_standard(operation) and operation.name in _IN_LIBRARY_AS:
            yield f"{_IN_LIBRARY_AS[operation.name]}{_arguments(operation)} {','.join(bits)};"
        elif operation.definition is None:
            yield self._opaque(operation, bits)
        else:
            yield from self._defined(operation, bits)

    def _opaque(self, operation: Instruction, bits: Sequence[str]) -> str:
        if operation.num_clbits or not bits:
            raise CannotHoldError(repr(operation.name))
        parameters = ",".join(f"p{index}" for index in range(len(operation.params)))
        qubits = ",".join(f"q{index}" for index in range(len(bits)))
        name = self._declare("opaque", operation.name, f"({parameters}) {qubits};" if parameters else f" {qubits};")
        return f"{name}{_arguments(operation)} {','.join(bits)};"

    def _defined(self, operation: Instruction, bits: Sequence[str]) -> Iterator[str]:
        """A definition has its parameters filled in. One that a gate cannot hold is written out in place."""
        qubits = [f"q{index}" for index in range(len(bits))]
        if bits and not operation.num_clbits:
            body = self._body(operation.definition, qubits)
            if not any(statement.startswith("reset ") for statement in body):
                # Qiskit's lenient reader would put its own gate in the place of one that has the name.
                is_qiskits = _is_standard(operation) and not operation.params
                stem = (
                    f"{operation.name}_gate"
                    if operation.name in _KNOWN_TO_QISKIT and not is_qiskits
                    else operation.name
                )
                name = self._declare("gate", stem, f" {','.join(qubits)} {{ {' '.join(body)} }}")
                yield f"{name} {','.join(bits)};"
                return
        yield from self._body(operation.definition, bits)

    def _declare(self, keyword: str, stem: str, rest: str) -> str:
        if (stem, rest) not in self._gate_names:
            name = _identifier(stem)
            if name in self._taken:
                name = f"{name}_{len(self._definitions)}"
            self._gate_names[stem, rest] = unused_name(name, self._taken)
            self._definitions.append(f"{keyword} {self._gate_names[stem, rest]}{rest}")
        return self._gate_names[stem, rest]


def qasm2_text(circuit: QuantumCircuit) -> str:
    if circuit.layout is not None:
        raise CannotHoldError("a layout on physical qubits")
    if circuit.parameters:
        raise CannotHoldError("unbound parameters")
    phase = f"// global phase: {circuit.global_phase}\n" if circuit.global_phase else ""
    return f"{_Writer(circuit).text()}\n{phase}"
