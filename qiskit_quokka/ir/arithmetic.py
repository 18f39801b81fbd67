"""Arithmetic operations. Each adds a function of its inputs to its last wires, modulo their size, whatever they hold.

A register has its least significant qubit first.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from .circuit import Wires
from .operations import Abstract


@dataclass(frozen=True, eq=False, kw_only=True)
class Arithmetic(Abstract):
    """Its wires are its controls, its inputs and the register that it writes."""

    controls: int = 0
    state: int = 0
    """It acts where the controls hold these bits."""
    is_inverted: bool = False
    """It subtracts."""

    @property
    def input_count(self) -> int:
        raise NotImplementedError

    @property
    def inputs(self) -> Wires:
        return self.wires[self.controls : self.controls + self.input_count]

    @property
    def written(self) -> Wires:
        return self.wires[self.controls + self.input_count :]


@dataclass(frozen=True, eq=False, kw_only=True)
class Adder(Arithmetic):
    """Adds a carry in, if it has one, and then a number. The register may have one bit more, the carry out."""

    bits: int
    has_carry_in: bool = False

    @property
    def input_count(self) -> int:
        return self.bits + self.has_carry_in


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparator(Arithmetic):
    """Flips its last wire where the input is at least the value, or else where it is less."""

    value: int
    """From 0 to 2ⁿ."""
    is_at_least: bool = True

    @property
    def input_count(self) -> int:
        return len(self.wires) - self.controls - 1

    @property
    def function(self) -> Hashable:
        return "comparison", self.value, self.is_at_least, self.controls, self.state


@dataclass(frozen=True, eq=False, kw_only=True)
class Multiplier(Arithmetic):
    """Adds the product of two numbers of so many bits."""

    bits: int

    @property
    def input_count(self) -> int:
        return 2 * self.bits


@dataclass(frozen=True, eq=False, kw_only=True)
class WeightedSum(Arithmetic):
    """Adds the weight of each input that is 1."""

    weights: tuple[int, ...]

    @property
    def input_count(self) -> int:
        return len(self.weights)
