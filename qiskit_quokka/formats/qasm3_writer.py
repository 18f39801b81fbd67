"""Writes OpenQASM 3 through Qiskit, having seen to what its writer would reorder or drop."""

from qiskit import qasm3
from qiskit.circuit import QuantumCircuit
from qiskit.exceptions import QiskitError

from .registers import CannotHoldError, covering_registers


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


def qasm3_text(circuit: QuantumCircuit) -> str:
    check_layout(circuit)
    ordered = _declared_in_order(circuit)
    # Physical qubits are not declared, so a reader counts up to the last one that is used.
    if circuit.layout is not None and circuit.qubits:
        last = circuit.qubits[-1]
        if not any(last in instruction.qubits for instruction in circuit.data):
            ordered.barrier(last)
    try:
        text = str(qasm3.dumps(ordered, disable_constants=True))
    except QiskitError as error:
        raise CannotHoldError(f"all of it ({error.message})") from error
    phase = f"// global phase: {circuit.global_phase}\n" if circuit.global_phase else ""
    return f"{text.rstrip()}\n{phase}"
