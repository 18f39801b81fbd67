"""Phases by halving angles, as an addition into a phase-gradient state (Gidney, arXiv:1709.06648).

The qubit of level k holds |0⟩ + e^(-iα)|1⟩, where α = π/2^(k+3). Adding a number to that register leaves it as it was,
and gives each bit of the number the phase α of its level. The register stops at π/8: the carry out of it gets a T gate.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..ir.circuit import Circuit, Gate, Wires
from ..ir.operations import And, PauliRotation
from .gates import T_GATES_OF_AND, Operations, cx, h, inverse, within, x


def angle_of_level(level: int) -> float:
    return math.ldexp(math.pi / 8, -level)


def level_of(angle: float) -> int:
    """The level whose angle is nearest in size. It is negative from π/4 up."""
    return round(math.log2(angle_of_level(0)) - math.log2(abs(angle)))


class Bit(NamedTuple):
    """A qubit that is to get the phase of a level, or its inverse."""

    wire: int
    level: int
    is_negative: bool


class Gradient(NamedTuple):
    register: Wires
    """By level."""
    clean: Wires
    """For the carries."""
    measures: bool
    """A clean ``And`` is undone by a measurement, with no T gate."""

    def preparation(self) -> Operations:
        return [
            operation
            for level, wire in enumerate(self.register)
            for operation in (h(wire), PauliRotation.phase_gate(wire, -angle_of_level(level)))
        ]

    def t_count(self, bits: Sequence[Bit]) -> float:
        """That of ``phases``. It is infinite if there are too few clean qubits."""
        levels = 1 + max(bit.level for bit in bits)
        if _half_adders(bits) > len(self.clean):
            return math.inf
        measured = min(levels, len(self.clean)) if self.measures else 0
        return 1 + T_GATES_OF_AND * (2 * levels - measured)

    def phases(self, bits: Sequence[Bit]) -> Circuit:
        """Each level has one bit at most, but the finest may have a second, which is the carry in."""
        clean = list(reversed(self.clean))
        # A half adder needs a clean qubit. A full adder gains by one only where its AND is then measured.
        to_spare = len(clean) - _half_adders(bits) if self.measures else 0
        forward: Operations = []
        back: Operations = []
        carried: list[int] = []
        before: Operations
        compute: Operations
        for level in reversed(range(1 + max(bit.level for bit in bits))):
            first, *others = [bit.wire for bit in bits if bit.level == level] + carried
            target = self.register[level]
            if not others:
                carry = clean.pop()
                before, compute = [], [And((first, target, carry), is_clean=True)]
            elif to_spare:
                carry, to_spare = clean.pop(), to_spare - 1
                before = [cx(others[0], first), cx(others[0], target)]
                compute = [And((first, target, carry), is_clean=True), cx(others[0], carry)]
            else:
                (carry,) = others
                before, compute = [cx(carry, first), cx(carry, target)], [And((first, target, carry))]
            forward += [*before, *compute]
            back = [*inverse(compute), *before[:1], cx(first, target), *back]
            carried = [carry]
        negative = [bit for bit in bits if bit.is_negative]
        operations = within([x(bit.wire) for bit in negative], [*forward, Gate("t", (carried[0],)), *back])
        return Circuit(operations, -sum(angle_of_level(bit.level) for bit in negative))


def _half_adders(bits: Sequence[Bit]) -> int:
    """Each of the other levels takes in one more bit."""
    return max(bit.level for bit in bits) + 2 - len(bits)
