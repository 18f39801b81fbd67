"""Synthesis layers: on each qubit, selectors choose exactly one gate, or none."""

from dataclasses import dataclass

import numpy as np

from ..ir.circuit import Gate
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from .basis import Basis
from .cubes import Cubes
from .formula import Formula


@dataclass(frozen=True)
class Layer:
    idle: list[int]
    """A selector for each qubit."""
    gates: dict[Gate, int]


class LayerWriter:
    def __init__(self, gate_set: GateSet, width: int, edges: Edges, basis: Basis) -> None:
        self._gate_set, self._basis = gate_set, basis
        self._placements = gate_set.placements(width, edges)
        used = {gate.key for gate in self._placements}
        self._cubes = {key: Cubes.of(basis.gate_table(gate_set.by_key[key].matrix)) for key in used}
        self._identity = Cubes.of(basis.gate_table(np.eye(2, dtype=np.complex128)))
        # Gates that start on one qubit exclude each other, so they share that qubit's weighted variables.
        self._weights = [
            dict.fromkeys(
                w for gate in self._placements if gate.wires[0] == qubit for w in self._cubes[gate.key].weights
            )
            for qubit in range(width)
        ]

    def add_layer(self, formula: Formula, before: list[int]) -> tuple[Layer, list[int]]:
        """Gives the layer's selectors, and the state after it."""
        after = formula.new_variables(len(before))
        pools = [{weight: formula.new_variable(weight) for weight in weights} for weights in self._weights]

        def add_choice(cubes: Cubes, qubits: tuple[int, ...], cost: int) -> int:
            selector = formula.new_selector(cost)
            wires = self._basis.wires_of(qubits)
            weighted = [pools[qubits[0]][weight] for weight in cubes.weights]
            cubes.add_guarded(formula, [state[w] for state in (before, after) for w in wires] + weighted, (-selector,))
            for variable in (variable for qubit in qubits for variable in pools[qubit].values()):
                if variable not in weighted:
                    formula.add((-selector, -variable))
            return selector

        idle = [add_choice(self._identity, (qubit,), 1) for qubit in range(len(pools))]
        costs = {member.key: member.cost for member in self._gate_set.members}
        gates = {gate: add_choice(self._cubes[gate.key], gate.wires, costs[gate.key]) for gate in self._placements}
        for qubit, selector in enumerate(idle):
            formula.add_exactly_one([selector, *(gates[gate] for gate in gates if qubit in gate.wires)])
        if len(idle) > 1:
            formula.add([*idle, *gates.values()])  # implied, but shows the layer where no gate joins its qubits
        return Layer(idle, gates), after
