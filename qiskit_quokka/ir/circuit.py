"""A word is a circuit as a plain list of steps, with a global phase. A wire is a qubit or a classical bit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, NamedTuple

from typing_extensions import TypeVar


class Kind(IntEnum):
    """What a step's key names. Rewriting moves gates alone: every other kind stays where it is."""

    GATE = 0
    """A member of the word's gate set."""
    FOREIGN = 1
    """A member of another gate set, for which this one has no word."""
    FENCE = 2
    """An instruction that lowering set aside, such as a measurement."""
    BARRIER = 3
    """A fence that takes no time."""
    ROTATION = 4
    """An inexact matrix that waits for its approximation."""


class Gate(NamedTuple):
    key: str
    wires: tuple[int, ...]
    kind: Kind = Kind.GATE


_Operation = TypeVar("_Operation", bound=Gate, default=Gate, covariant=True)


@dataclass(frozen=True)
class Circuit(Generic[_Operation]):
    operations: Sequence[_Operation]
    phase: float = 0.0


def are_all_gates(steps: Iterable[Gate]) -> bool:
    return all(step.kind is Kind.GATE for step in steps)


def advance(times: dict[int, int], steps: Iterable[Gate]) -> dict[int, int]:
    """Moves each wire's time on to the end of its last step."""
    for _, wires, kind in steps:
        duration = 0 if kind is Kind.BARRIER else 1
        if len(wires) == 1:
            times[wires[0]] = times.get(wires[0], 0) + duration
        else:
            end = max([times.get(wire, 0) for wire in wires], default=0) + duration
            for wire in wires:
                times[wire] = end
    return times


def depth_of(steps: Iterable[Gate]) -> int:
    return max(advance({}, steps).values(), default=0)


def relabelled(steps: Iterable[Gate], wires: Sequence[int] | dict[int, int]) -> list[Gate]:
    """The steps with each wire w renamed to ``wires[w]``."""
    return [Gate(key, tuple([wires[wire] for wire in on]), kind) for key, on, kind in steps]
