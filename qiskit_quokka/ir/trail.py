"""The steps that a compilation took, as hints for the checker, which trusts none of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from .circuit import Circuit, Wires, relabelled


@dataclass(frozen=True, eq=False)
class Piece:
    """A part of a circuit and what took its place. Both have wires of their own, numbered from 0."""

    wires: Wires
    """Where they lie."""
    before: Circuit
    after: Circuit
    zeros: frozenset[int] = frozenset()
    """Those of its own wires that are claimed to be 0 where it starts."""
    uses_values: bool = False
    """It holds only for the values that its qubits can have there, such as a 1, or the product of two others."""

    @staticmethod
    def of(before: Circuit, after: Circuit, zeros: Iterable[int] = (), uses_values: bool = False) -> "Piece":
        """From circuits and zeros on the wires of the whole."""
        wires = tuple(
            dict.fromkeys(wire for side in (before, after) for each in side.operations for wire in each.wires)
        )
        own = {wire: place for place, wire in enumerate(wires)}
        before, after = (Circuit(relabelled(side.operations, own), side.phase) for side in (before, after))
        return Piece(wires, before, after, frozenset(own[wire] for wire in zeros if wire in own), uses_values)


@dataclass(frozen=True, eq=False)
class Skeleton:
    """The two circuits of a step, with fences in the place of some parts."""

    before: Circuit
    after: Circuit
    parts: Mapping[int, Piece]
    """By the number of the fence."""


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    """Of the pass. If it is empty, the step has the name of the one that it is part of."""
    before: Circuit
    after: Circuit
    pieces: Sequence[Piece] = ()
    """If any, their befores in a row are ``before``, and likewise ``after``, up to the order on disjoint wires."""
    skeleton: Skeleton | None = None


@dataclass
class Trail:
    """Finer steps come before the step that they make up. Steps that led nowhere do no harm."""

    steps: list[Step] = field(default_factory=list)

    def add(self, step: Step) -> None:
        if step.after is not step.before:
            self.steps.append(step)
