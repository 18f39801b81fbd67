"""Qiskit's arithmetic by its meaning, where its definition is missing, exponential or full of rotations.

The circuits are the plainest, not the cheapest: each is a list of X gates with controls.
"""

import math
from collections.abc import Iterator, Mapping

from qiskit.circuit import Operation
from qiskit.circuit.library import IntegerComparatorGate, MultiplierGate, WeightedSumGate

from ..algebra.linalg import Placed
from ..errors import InvalidInputError
from ..ir.circuit import Wires
from .controls import controlled, controlled_x

_Flip = tuple[Mapping[int, int], int]
"""The value that each control must have, and the target."""


def _add_power_of_two(controls: Wires, register: Wires, power: int) -> Iterator[_Flip]:
    """A bit flips if those below it carry, so the highest goes first."""
    for place in reversed(range(power, len(register))):
        yield dict.fromkeys(controls + register[power:place], 1), register[place]


def _comparison(gate: IntegerComparatorGate, on: Wires) -> Iterator[_Flip]:
    """A number is less than the value if it has a 0 at the highest bit where the two differ."""
    *register, target = on
    value = min(max(math.ceil(gate.value), 0), 2 ** len(register))
    if bool(gate.geq) != (value == 2 ** len(register)):
        yield {}, target
    for place, qubit in enumerate(register):
        if value >> place & 1:
            higher = {register[other]: value >> other & 1 for other in range(place + 1, len(register))}
            yield {qubit: 0, **higher}, target


def _multiplication(gate: MultiplierGate, on: Wires) -> Iterator[_Flip]:
    size = gate.num_state_qubits
    for i in range(size):
        for j in range(size):
            yield from _add_power_of_two((on[i], on[size + j]), on[2 * size :], i + j)


def _weighted_sum(gate: WeightedSumGate, on: Wires) -> Iterator[_Flip]:
    terms, register = on[: gate.num_state_qubits], on[gate.num_state_qubits :]
    if len(gate.params) != len(terms) or any(weight != int(weight) for weight in gate.params):
        raise InvalidInputError(f"A WeightedSumGate has the weights {gate.params}; give a whole number for each qubit.")
    for qubit, weight in zip(terms, gate.params, strict=True):
        for power in range(len(register)):
            if int(weight) >> power & 1:
                yield from _add_power_of_two((qubit,), register, power)


_MEANINGS = {IntegerComparatorGate: _comparison, MultiplierGate: _multiplication, WeightedSumGate: _weighted_sum}


def is_arithmetic(source: Operation) -> bool:
    """A subclass is not, as it may have another definition."""
    return type(source) in _MEANINGS


def arithmetic_gates(source: Operation, on: Wires, ancilla: int) -> Iterator[Placed]:
    """They borrow ``ancilla``."""
    for controls, target in _MEANINGS[type(source)](source, on):
        state = sum(value << place for place, value in enumerate(controls.values()))
        yield from controlled([controlled_x(target)], tuple(controls), state, ancilla)
