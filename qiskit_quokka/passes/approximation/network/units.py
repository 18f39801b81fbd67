"""What a network is made of."""

from dataclasses import dataclass
from functools import cached_property

from ....ir.pauli import PauliString
from .listing import Rotation


@dataclass(eq=False)
class Unit:
    """Rotations on one qubit, after a Clifford: about two strings that anticommute, and about their product."""

    rotations: list[Rotation]
    partner: PauliString | None = None
    """The second of the strings. A lone rotation has one only if it is to share a residual rotation about that."""

    @property
    def frame(self) -> tuple[PauliString, ...]:
        first = self.rotations[0].axis
        return (first,) if self.partner is None else (first, self.partner)

    @property
    def axes(self) -> tuple[PauliString, ...]:
        """With the product."""
        frame = self.frame
        return frame if len(frame) == 1 else (*frame, frame[0].times(frame[1]).unsigned())


@dataclass(eq=False)
class Block:
    """Rotations that commute and have one angle, up to its sign."""

    rotations: list[Rotation]

    @cached_property
    def signed_axes(self) -> list[PauliString]:
        return [each.axis if each.angle > 0 else each.axis.negated() for each in self.rotations]

    @cached_property
    def controls(self) -> list[PauliString] | None:
        """Where the strings are the first times each product of some others, those others.

        The block is then one rotation about the first, where they are all +1. A double excitation is such a block.
        It stands for only half of that: the other half is ``uncontrolled``, which can fuse like any rotation.
        """
        if len(self.rotations) not in (4, 8):
            return None
        first, generators, products = self.signed_axes[0], [], {PauliString(0, 0)}
        ratios = [first.times(axis) for axis in self.signed_axes]
        for ratio in ratios:
            if ratio not in products:
                generators.append(ratio)
                products |= {each.times(ratio) for each in products}
        is_group = products == set(ratios) and len(products) == len(ratios)
        return generators if is_group and len(independent([first, *generators])) == len(generators) + 1 else None

    @property
    def uncontrolled(self) -> Rotation:
        first = self.rotations[0]
        return Rotation(first.axis, first.angle * len(self.rotations) / 2)


Layer = list[Unit] | Block
"""Units whose strings commute with each other's and are independent, so that they can run side by side."""


class Span:
    """The products of some strings, without their signs."""

    def __init__(self) -> None:
        self._by_top_bit: dict[tuple[bool, int], PauliString] = {}

    def add(self, string: PauliString) -> bool:
        """False if it was there."""
        x, z, _ = string
        while x or z:
            top = bool(x), (x or z).bit_length()
            if top not in self._by_top_bit:
                self._by_top_bit[top] = PauliString(x, z)
                return True
            x, z = x ^ self._by_top_bit[top].x, z ^ self._by_top_bit[top].z
        return False


def independent(strings: list[PauliString]) -> list[int]:
    """The places of those that are no product of earlier ones."""
    span = Span()
    return [place for place, string in enumerate(strings) if span.add(string)]
