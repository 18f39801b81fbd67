"""The steps from a QFT's controlled phases to additions into a phase gradient, as hints for the checker."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..ir.circuit import Circuit
from ..ir.operations import Operation, PauliRotation
from ..ir.pauli import PauliString
from ..ir.trail import Trail
from ..library.gates import inverse
from ..library.phase_gradient import Bit, Gradient, angle_of_level
from .phase_stages import Halving
from .stages import Part, Replacement, Stage, record


class Addition(NamedTuple):
    bits: Sequence[Bit]


class Dropped(NamedTuple):
    """A phase on the parity of some qubits."""

    wires: tuple[int, ...]
    angle: float


Planned = Operation | Addition | Dropped


def _on_parity(wires: tuple[int, ...], angle: float) -> PauliRotation:
    return PauliRotation(wires, PauliString.from_label("Z" * len(wires)), angle)


def _as_rotations(circuit: Circuit, halvings: Mapping[int, Halving]) -> Iterator[Part]:
    for place, each in enumerate(circuit.operations):
        if place not in halvings:
            yield each
            continue
        half = math.pi * halvings[place].angle / 2
        yield Replacement([each], [*(_on_parity((wire,), half) for wire in each.wires), _on_parity(each.wires, -half)])


def _with_own_gradients(planned: Sequence[Planned], gradient: Gradient) -> Iterator[Part]:
    """Each addition prepares the register, and undoes that."""
    for each in planned:
        if isinstance(each, Dropped):
            yield Replacement([_on_parity(*each)], [])
        elif isinstance(each, Addition):
            phases = [_on_parity((bit.wire,), (-1) ** bit.is_negative * angle_of_level(bit.level)) for bit in each.bits]
            added = [*gradient.preparation(), *gradient.phases(each.bits).operations, *inverse(gradient.preparation())]
            yield Replacement(phases, added, gradient.register + gradient.clean)
        else:
            yield each


def _with_one_gradient(planned: Sequence[Planned], gradient: Gradient) -> Iterator[Part]:
    preparation, is_first = gradient.preparation(), True
    yield from preparation
    for each in planned:
        if isinstance(each, Addition):
            for wire in () if is_first else gradient.register:
                own = [operation for operation in preparation if operation.wires == (wire,)]
                yield Replacement([*inverse(own), *own], [])
            yield from gradient.phases(each.bits).operations
            is_first = False
        elif not isinstance(each, Dropped):
            yield each
    yield from inverse(preparation)


def record_steps(
    trail: Trail,
    before: Circuit,
    halvings: Mapping[int, Halving],
    planned: Sequence[Planned],
    gradient: Gradient,
    after: Circuit,
) -> None:
    stages = [
        Stage("controlled phases as rotations", lambda: _as_rotations(before, halvings)),
        Stage("additions into a phase gradient", lambda: _with_own_gradients(planned, gradient)),
        Stage("one phase gradient for all additions", lambda: _with_one_gradient(planned, gradient)),
        Stage("the phase gradient", after),
    ]
    record(trail, before, stages)
