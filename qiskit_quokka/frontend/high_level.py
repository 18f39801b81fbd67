"""Circuits for Qiskit's abstract operations, such as multi-controlled gates and adders."""

import contextlib
import math
from functools import cache

import qiskit.synthesis
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Operation,
    ParameterExpression,
    QuantumCircuit,
)
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import MCMTGate, MCXGate
from qiskit.exceptions import QiskitError
from qiskit.transpiler import OptimizationMetric
from qiskit.transpiler.passes import HighLevelSynthesis
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager

from ..ir.gates import is_standard, standard_gates
from .definitions import is_from_library

# Gates that are an X between a word and its inverse. Each step names its place among the targets.
_AROUND_X: dict[str, list[tuple[str, list[int]]]] = {
    "x": [],
    "y": [("sdg", [0])],
    "z": [("h", [0])],
    "h": [("s", [0]), ("h", [0]), ("t", [0])],
    "swap": [("cx", [1, 0])],
}

_MOST_CONTROLS_ON_TWO_SPARES = 19
"""Qiskit's construction is wrong past this."""


@cache
def _abstract_names() -> frozenset[str]:
    return frozenset(HighLevelSynthesisPluginManager().op_names())


@cache
def _synthesis() -> HighLevelSynthesis:
    names = [name for name, gate in standard_gates().items() if gate.num_qubits <= 3]
    return HighLevelSynthesis(
        basis_gates=[*names, "unitary", "mcx", "mcmt"],
        equivalence_library=SessionEquivalenceLibrary,
        qubits_initially_zero=False,
        optimization_metric=OptimizationMetric.COUNT_T,
    )


def _controlled(operation: Operation) -> tuple[str, int, int] | None:
    """The name in _AROUND_X, the number of controls and their state."""
    if isinstance(operation, AnnotatedOperation) and [type(m) for m in operation.modifiers] == [ControlModifier]:
        base, control = operation.base_op, operation.modifiers[0]
    elif isinstance(operation, ControlledGate) and not isinstance(operation, MCMTGate):
        base, control = operation.base_gate, operation
    else:
        return None
    name = "z" if base.name == "p" and operation.params == [math.pi] else base.name
    has_no_ancillas = operation.num_qubits == control.num_ctrl_qubits + base.num_qubits
    is_known = is_standard(base) and name in _AROUND_X and has_no_ancillas and operation.num_qubits > 3
    return (name, control.num_ctrl_qubits, control.ctrl_state) if is_known else None


def needs_spare_qubits(operation: Operation) -> bool:
    """An X with three controls or more has no exact circuit without one, which may be in any state."""
    controlled = _controlled(operation)
    return controlled is not None and controlled[0] == "x" and controlled[2] == 2 ** controlled[1] - 1


def _x_with_spares(controls: int, spares: int) -> QuantumCircuit | None:
    """The construction with the fewest T gates that fits."""
    for name in ("n_dirty_m15", "n_dirty_i15", "2_dirty_kg24", "1_dirty_kg24"):
        if name == "2_dirty_kg24" and controls > _MOST_CONTROLS_ON_TWO_SPARES:
            continue
        construction = getattr(qiskit.synthesis, f"synth_mcx_{name}", None)
        if construction and 0 < (circuit := construction(controls)).num_qubits - controls - 1 <= spares:
            return circuit
    return None


def _through_x(name: str, controls: int, state: int, width: int) -> QuantumCircuit:
    frame = QuantumCircuit(width)
    for qubit in range(controls):
        if not state >> qubit & 1:
            frame.x(qubit)
    for key, places in _AROUND_X[name]:
        frame.append(standard_gates()[key], [controls + place for place in places])
    circuit = frame.copy()
    circuit.append(MCXGate(width - 1), range(width))
    return circuit.compose(frame.inverse())


def expand(operation: Operation, spares: int) -> QuantumCircuit | None:
    """On the operation's qubits and then as many of the spare ones as it uses, which it restores."""
    if needs_spare_qubits(operation):
        return _x_with_spares(operation.num_qubits - 1, spares)
    if controlled := _controlled(operation):
        return _through_x(*controlled, operation.num_qubits)
    is_abstract = is_from_library(operation) and operation.name in _abstract_names()
    # Qiskit's synthesis of MCMTGate is wrong for some base gates.
    if is_abstract and not isinstance(operation, ControlledGate):
        circuit = QuantumCircuit(operation.num_qubits)
        circuit.append(operation, circuit.qubits)
        with contextlib.suppress(QiskitError):
            return _synthesis()(circuit)
    return definition_of(operation)


def definition_of(operation: Operation) -> QuantumCircuit | None:
    try:
        return getattr(operation, "definition", None)
    except (QiskitError, TypeError):
        if any(isinstance(each, ParameterExpression) for each in getattr(operation, "params", ())):
            return None  # some gates have one only once they are bound
        raise
