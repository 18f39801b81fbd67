"""Any circuit under controls. Each of its operations becomes a flip, a phase or a rotation between other gates."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import scipy

from ..algebra.tolerances import PRODUCT_ENTRY
from ..ir.circuit import Circuit, Gate, Wires, relabelled
from ..ir.operations import Abstract, Barrier, Call, Deviation, MatrixGate, Operation, PauliRotation
from ..ir.pauli import PauliString
from .conjugations import cancelling_places
from .conjunction import can_conjoin, conjunction
from .gates import Operations, cx, h, matrix_gate, on_one, within
from .multi_controlled import mcx
from .pauli_rotations import onto_one_qubit
from .phases import mcphase, mcrz
from .workspace import Workspace

Construct = Callable[[Abstract, Wires, Workspace], Operations | None]
"""Gives an abstract operation under more controls."""

# The gates that turn each into an X, and the eighths of a turn of each phase gate.
_TO_X = {"x": (), "y": ("sdg",), "z": ("h",), "h": ("s", "h", "t")}
_EIGHTHS = {"t": 1, "s": 2, "sdg": -2, "tdg": -1}
_ROOTS_OF_X = {"sx": "s", "sxdg": "sdg"}
_BASES = {"cx": "x", "ccx": "x", "cy": "y", "cz": "z", "ccz": "z", "ch": "h", "cs": "s", "csdg": "sdg", "csx": "sx"}


class _NotUnitaryError(Exception):
    """The circuit holds something that has no controlled form."""


def controlled(body: Circuit, controls: Wires, workspace: Workspace, construct: Construct) -> Operations | None:
    """The body acts where all controls are 1. None if it holds more than known unitaries."""
    operations: Operations = []
    phase = _open(body, operations)
    try:
        candidates = [_Builder(operations, controls, workspace, construct).build(phase)]
        if len(operations) > 1:
            for factors in (1, 2):
                if len(controls) > factors and can_conjoin(len(controls), len(workspace.clean), factors):
                    compute, product, used = conjunction(controls, workspace.clean, factors)
                    inner = workspace.without(*used).lending(
                        *(each for each in (*controls, *used) if each not in product)
                    )
                    candidates.append(within(compute, _Builder(operations, product, inner, construct).build(phase)))
    except _NotUnitaryError:
        return None
    return workspace.cheapest(*candidates)


def _open(body: Circuit, operations: Operations) -> float:
    """Adds its operations with the calls opened, and gives its phase."""
    phase = body.phase
    for operation in body.operations:
        if isinstance(operation, Call):
            phase += _open(
                Circuit(relabelled(operation.body.operations, operation.wires), operation.body.phase), operations
            )
        else:
            operations.append(operation)
    return phase


def flip(controls: Sequence[int], targets: Sequence[int], workspace: Workspace) -> Operations:
    """An X on each target. With no spare qubit and three controls, it takes inexact rotations."""
    first, *others = targets
    if len(controls) < 2:
        return [Gate("cx" if controls else "x", (*controls, target)) for target in targets]
    workspace = workspace.lending(*others)
    on_first = mcx(controls, first, workspace) or within([h(first)], mcphase([*controls, first], math.pi, workspace))
    # A tree of CX copies the first target's change to the others.
    fan_out = [cx(targets[place - 2 ** (place.bit_length() - 1)], targets[place]) for place in range(1, len(targets))]
    return within(fan_out[::-1], on_first)


class _Builder:
    def __init__(self, operations: Operations, controls: Wires, workspace: Workspace, construct: Construct) -> None:
        self._operations, self._controls, self._construct = operations, controls, construct
        self._wires = tuple(dict.fromkeys(wire for each in operations for wire in each.wires))
        self._workspace = workspace

    def _around(self, *wires: int) -> Workspace:
        """The body's other wires can be borrowed."""
        return self._workspace.lending(*(wire for wire in self._wires if wire not in wires))

    def build(self, phase: float) -> Operations:
        gates = [each for each in self._operations if isinstance(each, Gate) and each.key in _TO_X]
        if gates and len(gates) == len(self._operations) == len(self._wires):
            to_x = [each for gate in gates for each in on_one(_TO_X[gate.key], gate.wires[0])]
            result = within(to_x, flip(self._controls, self._wires, self._workspace))
        else:
            result = list(self._of_all(self._operations))
        return result + self._phase(phase)

    def _of_all(self, operations: Sequence[Operation]) -> Iterator[Operation]:
        cancelling = cancelling_places(operations)
        for place, operation in enumerate(operations):
            is_idle = place in cancelling or isinstance(operation, Barrier | Deviation)
            yield from [operation] if is_idle else self._of_operation(operation)

    def _phase(self, angle: float, *wires: int) -> Operations:
        return mcphase([*self._controls, *wires], angle, self._around(*wires))

    def _of_operation(self, operation: Operation) -> Operations:
        found = None
        if isinstance(operation, Gate):
            found = self._of_gate(operation)
        elif isinstance(operation, Abstract):
            found = self._construct(operation, self._controls, self._around(*operation.wires))
        elif isinstance(operation, MatrixGate) and _is_phase(operation):
            return self._phase(cmath.phase(operation.matrix[-1, -1]), *operation.wires)
        if found is not None:
            return found
        if (simpler := self._workspace.simplify(operation)) is not None:
            operations: Operations = []
            phase = _open(Circuit(relabelled(simpler.operations, operation.wires), simpler.phase), operations)
            return [*self._of_all(operations), *self._phase(phase)]
        if isinstance(operation, PauliRotation):
            return self._of_rotation(operation)
        if isinstance(operation, MatrixGate):
            return self._of_matrix(operation)
        raise _NotUnitaryError

    def _of_gate(self, gate: Gate) -> Operations | None:
        *inner, target = gate.wires
        key, controls, workspace = _BASES.get(gate.key, gate.key), [*self._controls, *inner], self._around(*gate.wires)
        if key in _TO_X:
            return within(on_one(_TO_X[key], target), flip(controls, [target], workspace))
        if key in _EIGHTHS:
            return self._phase(_EIGHTHS[key] * math.pi / 4, *gate.wires)
        if key in _ROOTS_OF_X:
            return within([h(target)], self._phase(_EIGHTHS[_ROOTS_OF_X[key]] * math.pi / 4, *gate.wires))
        if key in ("swap", "cswap"):
            return within([cx(target, inner[-1])], flip(controls, [target], workspace))
        return [] if key == "id" else None

    def _of_rotation(self, rotation: PauliRotation) -> Operations:
        to_z, about_z = onto_one_qubit(rotation)
        (target,), angle = about_z.wires, about_z.angle
        candidates = [[*self._phase(angle, target), *self._phase(rotation.phase - angle / 2)]]
        if rotation.phase != angle / 2:
            candidates.append(
                [*mcrz(self._controls, target, angle, self._around(target)), *self._phase(rotation.phase)]
            )
        return within(to_z, self._workspace.cheapest(*candidates))

    def _of_matrix(self, gate: MatrixGate) -> Operations:
        """In its eigenbasis, which needs no control, it is a rotation about each string of Z."""
        width = len(gate.wires)
        diagonal, vectors = scipy.linalg.schur(gate.matrix, output="complex")
        angles = -2 * scipy.linalg.hadamard(2**width) @ np.angle(diagonal.diagonal()) / 2**width
        rotations = [PauliRotation(gate.wires, PauliString(0, z), float(angles[z])) for z in range(1, 2**width)]
        rotations[0] = replace(rotations[0], phase=float(-angles[0] / 2))
        is_diagonal = np.array_equal(vectors, np.eye(2**width))
        basis: Operations = [] if is_diagonal else [matrix_gate(vectors.conj().T, gate.wires)]
        return within(basis, [each for rotation in rotations for each in self._of_rotation(rotation)])


def _is_phase(gate: MatrixGate) -> bool:
    """Whether it changes only the state in which all of its qubits are 1."""
    others = (gate.matrix - np.eye(len(gate.matrix))).ravel()[:-1]
    return bool(np.abs(others).max() < PRODUCT_ENTRY)
