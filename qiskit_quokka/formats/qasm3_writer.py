"""Writes OpenQASM 3 through Qiskit, having seen to what its writer would reorder or drop."""

import re
from numbers import Real
from operator import is_

from qiskit import qasm3
from qiskit.circuit import ControlFlowOp, Gate, Operation, QuantumCircuit
from qiskit.exceptions import QiskitError

from .gate_names import gate_of
from .registers import CannotHoldError, covering_registers

NAME_ANNOTATION = "quokka.name"
"""Carries the name of a parameter that is no identifier, such as θ[0]."""

_INPUT = re.compile(r"^input float\[64\] (\w+);", re.MULTILINE)
_GATE_WITHOUT_QUBITS = re.compile(r"^gate (\w+)(?:\([^()]*\))? *\{[^{}]*\}\n", re.MULTILINE)


def check_layout(circuit: QuantumCircuit) -> None:
    """OpenQASM 3 names physical qubits, but cannot say which of the user's qubits each one carries."""
    if circuit.layout is not None:
        layout = circuit.layout
        places = layout.initial_layout.get_virtual_bits()
        is_moved = any(places[qubit] != index for qubit, index in (layout.input_qubit_mapping or {}).items())
        is_routed = layout.final_layout is not None and layout.routing_permutation() != list(range(circuit.num_qubits))
        if is_moved or is_routed:
            raise CannotHoldError("a layout that permutes the qubits")


def _declared_in_order(circuit: QuantumCircuit) -> QuantumCircuit:
    quantum, classical = covering_registers(circuit)
    if quantum == circuit.qregs and classical == circuit.cregs:
        return circuit.copy()
    if circuit.layout is not None:
        if circuit.cregs and classical != circuit.cregs:
            raise CannotHoldError("a layout together with bits both in and out of registers")
        return circuit.copy()
    ordered = QuantumCircuit(*quantum, *classical)
    ordered.compose(circuit, inplace=True)
    return ordered


def _without_other_parameters(operation: Operation) -> Operation:
    if isinstance(operation, ControlFlowOp):
        blocks = [_with_angles_only(block) for block in operation.blocks]
        return operation if all(map(is_, blocks, operation.blocks)) else operation.replace_blocks(blocks)
    if not isinstance(operation, Gate) or operation.definition is None:
        return operation
    definition = _with_angles_only(operation.definition)
    if not all(isinstance(value, Real) for value in operation.params):
        return gate_of(operation.name, definition.parameters, definition)
    return operation if definition is operation.definition else gate_of(operation.name, operation.params, definition)


def _with_angles_only(circuit: QuantumCircuit) -> QuantumCircuit:
    """Qiskit would print a gate's matrix or label as if it were an angle, and apply an angle such as 2a twice over.

    The definition holds all of those, so such a gate is left with the definition's own parameters.
    """
    changed = {}
    for index, instruction in enumerate(circuit.data):
        if not instruction.is_standard_gate():
            operation = instruction.operation
            if (replacement := _without_other_parameters(operation)) is not operation:
                changed[index] = instruction.replace(operation=replacement)
    if not changed:
        return circuit
    plain = circuit.copy_empty_like()
    for index, instruction in enumerate(circuit.data):
        plain.append(changed.get(index, instruction), copy=False)
    return plain


def _to_specification(text: str) -> str:
    """Qiskit writes its own functions, divisions that would round, and gates on no qubits."""
    if found := re.search(r"(?<!gate )(?<=[-+*/(,] |.[-+*/(])(abs|sign|conj\w*)\(", text):
        raise CannotHoldError(f"the function {found[1]!r} of a parameter")
    text = re.sub(r"(?<=[-+*/(,] |.[-+*/(])a(sin|cos|tan)\(", r"arc\1(", text)
    text = re.sub(r"(?<=[\w)])/(\d+|\(-\d+\))(?![\w.])", lambda found: re.sub(r"\d+", r"\g<0>.0", found.group()), text)
    names = _GATE_WITHOUT_QUBITS.findall(text)
    text = _GATE_WITHOUT_QUBITS.sub("", text)
    for name in names:  # each is a global phase
        text = re.sub(rf"^( *)({name}(?:\(.*\))?) *;$", r"\1// global phase: \2", text, flags=re.MULTILINE)
    return text


def _with_parameter_names(text: str, circuit: QuantumCircuit) -> str:
    parameters = iter(circuit.parameters)  # Qiskit declares them in this order

    def annotated(declaration: re.Match[str]) -> str:
        name = next(parameters).name
        if name != name.strip() or re.search(r'//|/\*|[\n\r"]', name):
            raise CannotHoldError(f"the parameter name {name!r}")
        return declaration.group() if name == declaration[1] else f"@{NAME_ANNOTATION} {name}\n{declaration.group()}"

    return _INPUT.sub(annotated, text, count=circuit.num_parameters) if circuit.parameters else text


def qasm3_text(circuit: QuantumCircuit) -> str:
    check_layout(circuit)
    ordered = _declared_in_order(circuit)
    # Physical qubits are not declared, so a reader counts up to the last one that is used.
    if circuit.layout is not None and circuit.qubits:
        last = circuit.qubits[-1]
        if not any(last in instruction.qubits for instruction in circuit.data):
            ordered.barrier(last)
    try:
        text = str(qasm3.dumps(_with_angles_only(ordered), disable_constants=True))
    except QiskitError as error:
        raise CannotHoldError(f"all of it ({error.message})") from error
    text = _with_parameter_names(_to_specification(text), ordered)
    phase = f"// global phase: {circuit.global_phase}\n" if circuit.global_phase else ""
    return f"{text.rstrip()}\n{phase}"
