"""The steps that a compilation took, as hints for the checker, which trusts none of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .circuit import Circuit, Wires


@dataclass(frozen=True, eq=False)
class Piece:
    """A part of a circuit and what took its place. Both have wires of their own, numbered from 0."""

    wires: Wires
    """Where they lie."""
    before: Circuit
    after: Circuit
    zeros: frozenset[int] = frozenset()
    """Those of its own wires that are claimed to be 0 where it starts."""


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    before: Circuit
    after: Circuit
    pieces: Sequence[Piece] = ()
    """If any, their befores in a row are ``before``, and likewise ``after``, up to the order on disjoint wires."""


@dataclass
class Trail:
    """Finer steps come before the step that they make up. Steps that led nowhere do no harm."""

    steps: list[Step] = field(default_factory=list)

    def add(self, step: Step) -> None:
        if step.after is not step.before:
            self.steps.append(step)
