"""Circuits for Qiskit's abstract operations, such as multi-controlled gates and adders."""

import math
from functools import cache

from qiskit.circuit import ControlledGate, Operation, QuantumCircuit
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import MCXGate
from qiskit.exceptions import QiskitError
from qiskit.transpiler.passes import HighLevelSynthesis
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager

from ..encoding.gate_set import is_standard, standard_gates


@cache
def _abstract_names() -> frozenset[str]:
    return frozenset(HighLevelSynthesisPluginManager().op_names())


@cache
def _synthesis() -> HighLevelSynthesis:
    names = [name for name, gate in standard_gates().items() if gate.num_qubits <= 3]
    return HighLevelSynthesis(
        basis_gates=[*names, "unitary"], equivalence_library=SessionEquivalenceLibrary, qubits_initially_zero=False
    )


def _is_controlled_z(operation: Operation) -> bool:
    if (
        not isinstance(operation, ControlledGate)
        or operation.num_ctrl_qubits < 3
        or not is_standard(operation.base_gate)
    ):
        return False
    return bool(operation.base_gate.name == "z" or (operation.base_gate.name == "p" and operation.params == [math.pi]))


def is_abstract(operation: Operation) -> bool:
    """A plain Gate with such a name is a namesake, and has its own definition."""
    is_named = operation.name in _abstract_names() and type(operation).__name__ not in ("Gate", "Instruction")
    return is_named or _is_controlled_z(operation)


def expand(operation: Operation, borrowed: int) -> QuantumCircuit | None:
    """On the operation's qubits and then the borrowed ones, which may be in any state and are restored.

    An X with three controls or more has no exact circuit without one.
    """
    width = operation.num_qubits
    circuit = QuantumCircuit(width + borrowed)
    if _is_controlled_z(operation):
        circuit.h(width - 1)
        circuit.append(MCXGate(width - 1, ctrl_state=operation.ctrl_state), range(width))
        circuit.h(width - 1)
    else:
        circuit.append(operation, range(width))
    try:
        return _synthesis()(circuit)
    except QiskitError:
        return None
