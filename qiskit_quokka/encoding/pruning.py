"""The paper's five pruning rules, for any gate set. Each removes only circuits that a shorter or earlier one equals."""

from collections.abc import Sequence
from itertools import pairwise

from ..algebra.linalg import differ_by_phase
from ..ir.circuit import Gate, relabelled
from ..ir.gate_set import GateSet
from .formula import Formula
from .layers import Layer


def _is_identity(gate_set: GateSet, gates: Sequence[Gate]) -> bool:
    place = {qubit: i for i, qubit in enumerate(gates[0].wires)}
    local = relabelled(gates, place)
    return differ_by_phase(gate_set.matrix_of(local, len(place)), gate_set.matrix_of([], len(place)))


def _cancelling_runs(gate_set: GateSet, gates: Sequence[Gate], longest: int) -> list[list[Gate]]:
    """A gate and its inverse (rules 1 and 3: H·H, CX·CX), and a gate as often as its order (rule 2: T⁸)."""
    runs = [[a, b] for a in gates for b in gates if set(a.wires) == set(b.wires) and _is_identity(gate_set, [a, b])]
    for gate in gates:
        order = next((k for k in range(2, min(longest, 32) + 1) if _is_identity(gate_set, [gate] * k)), 0)
        if order > 2:
            runs.append([gate] * order)
    return runs


def add_pruning_rules(formula: Formula, gate_set: GateSet, layers: Sequence[Layer]) -> None:
    if len(layers) < 2:
        return
    for run in _cancelling_runs(gate_set, list(layers[0].gates), len(layers)):
        for start in range(len(layers) - len(run) + 1):
            formula.add(-layer.gates[gate] for layer, gate in zip(layers[start:], run, strict=False))
    # Rules 4 and 5: a gate does not wait a layer in which all of its qubits are idle.
    for earlier, later in pairwise(layers):
        for gate, selector in later.gates.items():
            formula.add((-selector, *(-earlier.idle[qubit] for qubit in gate.wires)))
