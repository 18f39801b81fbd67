"""Which qubits a circuit's fix-ups measure, and what the circuit costs on average over the outcomes."""

import re
from collections import Counter

from .circuit import Circuit, Gate
from .operations import Branch, ControlFlow, LabelledGate, Loop, MeasuredFixUp, Operation

_LABEL = re.compile(r"fix-up, p=(\d(?:\.\d+)?(?:e-\d+)?)")


def fix_up_label(probability: float) -> str:
    """For the ``if_else`` that a fix-up becomes, so that a later pass still knows how often it runs."""
    return f"fix-up, p={float(probability)!r}"


def measured_wires(circuit: Circuit) -> set[int]:
    """Those that a fix-up measures, in bodies of control flow too."""
    wires: set[int] = set()
    for operation in circuit.operations if circuit.holds(MeasuredFixUp, ControlFlow) else ():
        if isinstance(operation, MeasuredFixUp):
            wires.add(operation.wires[0])
        elif isinstance(operation, ControlFlow):
            wires.update(operation.wires[place] for body in operation.bodies for place in measured_wires(body))
    return wires


def expected_t_count(circuit: Circuit) -> float:
    """A fix-up counts by its probability, and a ``for`` loop by its turns.

    The odds of the caller's conditions are not known: a branch counts as its costliest body, and a ``while`` loop once.
    """
    return float(sum(uses * _expected(operation) for operation, uses in Counter(circuit.operations).items()))


def _expected(operation: Operation) -> float:
    if isinstance(operation, Gate | LabelledGate):
        return operation.key in ("t", "tdg")
    if isinstance(operation, MeasuredFixUp):
        return operation.probability * expected_t_count(operation.body)
    if isinstance(operation, Loop):
        return (1 if operation.turns is None else operation.turns) * expected_t_count(operation.bodies[0])
    if isinstance(operation, Branch):
        labelled = _LABEL.fullmatch(operation.source.label or "")
        return (float(labelled[1]) if labelled else 1.0) * max(map(expected_t_count, operation.bodies), default=0.0)
    return 0.0
