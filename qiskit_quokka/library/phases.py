"""A phase, or a rotation about Z, under many controls."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..algebra.tolerances import ROUNDING_ANGLE
from ..ir.circuit import Gate
from ..ir.operations import PauliRotation
from .arithmetic.increment import increment
from .conjunction import can_conjoin, conjunction
from .gates import Operations, cx, h, inverse, rz, within
from .multi_controlled import mcx, rz_by_halves, toggle
from .workspace import Workspace, eighths_of

_MOST_PEELED = 8
"""Peeling takes n² T gates, so past this many qubits a phase gradient is cheaper."""


def mcrz(controls: Sequence[int], target: int, angle: float, workspace: Workspace) -> Operations:
    """Two rotations, one of which changes sign under the controls. With no spare qubit, four may be cheaper."""
    if abs(math.remainder(angle, 4 * math.pi)) < ROUNDING_ANGLE:
        return []
    by_toggle = [rz(angle / 2, target), *within(toggle(controls, target, workspace), [rz(-angle / 2, target)])]
    has_halves = len(controls) > 3 and not workspace.clean
    return workspace.cheapest(by_toggle, rz_by_halves(controls, target, angle, workspace) if has_halves else None)


def mcphase(qubits: Sequence[int], angle: float, workspace: Workspace) -> Operations:
    """The phase where all of the qubits are 1. It holds inexact rotations where the workspace allows no better."""
    angle, count = math.remainder(angle, math.tau), len(qubits)
    if abs(angle) < ROUNDING_ANGLE:
        return []
    if count == 1:
        return [PauliRotation.phase_gate(qubits[0], angle)]
    if eighths_of(angle) == 4 and (flip := mcx(qubits[:-1], qubits[-1], workspace)) is not None:
        return within([h(qubits[-1])], flip)
    candidates = _on_clean(qubits, angle, workspace)
    if count == 2:
        candidates.append(_on_two(qubits[0], qubits[1], angle))
    if not workspace.clean:
        if _can_double(count, angle, workspace):
            candidates += _by_doubling(qubits, angle, workspace)
        if workspace.borrowed and count > 3:
            candidates.append(_by_gradient(qubits, angle, workspace))
        if count > 2 and (count <= _MOST_PEELED or not workspace.borrowed):
            candidates.append(_peeled(qubits, angle, workspace))
    return workspace.cheapest(*candidates)


def _on_two(first: int, second: int, angle: float) -> Operations:
    if (key := {2: "cs", 4: "cz", 6: "csdg"}.get(eighths_of(angle) or 0)) is not None:
        return [Gate(key, (first, second))]
    on_parity = within([cx(first, second)], [PauliRotation.phase_gate(second, -angle / 2)])
    return [PauliRotation.phase_gate(first, angle / 2), *on_parity, PauliRotation.phase_gate(second, angle / 2)]


def _on_clean(qubits: Sequence[int], angle: float, workspace: Workspace) -> list[Operations]:
    """The AND, and then a phase on one qubit or on two."""
    if not workspace.clean:
        return []
    candidates = []
    if can_conjoin(len(qubits), len(workspace.clean), factors=1):
        compute, (product,), _ = conjunction(qubits, workspace.clean, factors=1)
    else:
        product = workspace.clean[0]
        compute = toggle(qubits, product, workspace.without(product))
    candidates.append(within(compute, [PauliRotation.phase_gate(product, angle)]))
    if len(qubits) > 2:
        compute, (first, second), _ = conjunction(qubits, workspace.clean, factors=2)
        candidates.append(within(compute, _on_two(first, second, angle)))
    return candidates


def _can_double(count: int, angle: float, workspace: Workspace) -> bool:
    """Each doubling borrows a qubit, and the controlled Z at the end one more."""
    if (eighths := eighths_of(angle)) is None:
        return False
    doublings = 2 if eighths % 2 else 1
    return len(workspace.borrowed) >= doublings + (count + doublings > 3)


def _by_doubling(qubits: Sequence[int], angle: float, workspace: Workspace) -> list[Operations]:
    """A borrowed qubit that is toggled gives the phase, with the wrong sign where it was 1.

    Twice the angle, under one more control, puts that right. So a multiple of π/4 ends in a controlled Z.
    """
    link, others = workspace.borrowed[0], workspace.without(workspace.borrowed[0])
    if eighths_of(2 * angle) == 4:
        correction = mcphase([*qubits, link], math.pi, others)
    else:
        correction = others.cheapest(*_by_doubling([*qubits, link], 2 * angle, others))
    ways: list[tuple[Sequence[int], Operations]] = [(qubits, [PauliRotation.phase_gate(link, angle)])]
    ways.append((qubits[:-1], _on_two(qubits[-1], link, angle)))
    return [[*within(toggle(controls, link, others), phase), *inverse(phase), *correction] for controls, phase in ways]


def _by_gradient(qubits: Sequence[int], angle: float, workspace: Workspace) -> Operations:
    """A phase in proportion to the register's value tells the one value that an increment wraps round (Gidney)."""
    gradient = [
        PauliRotation.phase_gate(qubit, math.ldexp(angle, place - len(qubits))) for place, qubit in enumerate(qubits)
    ]
    undone = within(increment(qubits, workspace), inverse(gradient))
    # On every other value, the two gradients differ by the smallest angle.
    return [replace(gradient[0], phase=gradient[0].phase + gradient[0].angle), *gradient[1:], *undone]


def _peeled(qubits: Sequence[int], angle: float, workspace: Workspace) -> Operations:
    """A controlled Rz on the last qubit leaves half the phase on the others, which can then borrow it."""
    *controls, last = qubits
    return [*mcrz(controls, last, angle, workspace), *mcphase(controls, angle / 2, workspace.lending(last))]
