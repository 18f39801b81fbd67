"""Knows a user's gate by what its definition does, whatever its name.

A definition can hold inexact rotations though the whole has an exact circuit. A file's X with three controls is such a
gate: it has one on one more qubit.
"""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np
from qiskit.circuit.library import MCXGate

from ..algebra.linalg import Matrix, Placed, apply, compare, product
from ..algebra.tolerances import PRODUCT_ENTRY
from ..algebra.unitaries import checked_unitary, noise_of
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..ir.budget import angle_beyond_rounding, angle_of
from ..ir.circuit import Circuit, Gate
from ..ir.gates import standard_gates
from ..ir.matrices import placed_matrices
from ..ir.operations import Call, Controlled, Deviation, MatrixGate, Operation, PauliRotation, with_deviation
from .gate_synthesis import tolerance_for
from .settings import LoweringSettings, ScopedPass

_MOST_SIMULATED = 2**27  # gates times amplitudes
_ALWAYS_SIMULATED = 2**19  # about as long as the rest of a compile takes for such a gate
_MOST_GATES = 20_000
_SAME_AMPLITUDE = 1e-9  # far above the rounding of so many gates


class RecogniseGates(ScopedPass):
    """A call that is an exact matrix on up to three qubits, or one controlled X, Y, Z, H or swap, gets that body."""

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        return _Recognition(settings).in_circuit(circuit)


class _Recognition:
    def __init__(self, settings: LoweringSettings) -> None:
        self._settings = settings
        # Bodies are shared, so each is looked at once. An entry holds its body, so that its identity stays its own.
        self._recognised: dict[int, tuple[Circuit, Circuit]] = {}
        # Failed simulations use this up, or each of a thousand Trotter steps would take a second.
        self._work_left = _MOST_SIMULATED

    def in_circuit(self, circuit: Circuit) -> Circuit:
        if not circuit.holds(Call):
            return circuit
        operations = [
            replace(each, body=self._body_for(each)) if isinstance(each, Call) else each for each in circuit.operations
        ]
        return Circuit(operations, circuit.phase)

    def _body_for(self, call: Call) -> Circuit:
        if id(call.body) not in self._recognised:
            body = self.in_circuit(call.body)
            if call.is_user_defined and self._size(body) <= _MOST_GATES and not self._is_exact(body):
                whole = self._as_whole(call)
                body = with_deviation(whole, _deviation_of(call.body)) if whole else body
            self._recognised[id(call.body)] = call.body, body
        return self._recognised[id(call.body)][1]

    def _size(self, body: Circuit) -> int:
        return sum(self._size(each.body) if isinstance(each, Call) else 1 for each in body.operations)

    def _is_exact(self, body: Circuit) -> bool:
        """Whether its operations have exact circuits one by one, with no qubit borrowed."""
        return all(map(self._is_exact_operation, body.operations))

    def _is_exact_operation(self, operation: Operation) -> bool:
        settings = self._settings
        if isinstance(operation, Call):
            return self._is_exact(operation.body)
        if isinstance(operation, PauliRotation | MatrixGate) and len(operation.wires) <= MAX_NARROW_QUBITS:
            tolerance = tolerance_for(settings, isinstance(operation, MatrixGate) and operation.has_given_entries)
            return settings.exact.get(operation.matrix, None, tolerance, noise_of(operation.matrix)) is not None
        return isinstance(operation, Gate | Deviation)

    def _as_whole(self, call: Call) -> Circuit | None:
        settings, width = self._settings, len(call.wires)
        gates = placed_matrices(call.body, range(width), settings.gate_set, settings.define)
        if gates is None:
            return None
        if width <= MAX_NARROW_QUBITS:
            matrix = checked_unitary(product(gates, width))
            noise = max([PRODUCT_ENTRY, *(noise_of(gate) for gate, _ in gates)])
            found = settings.exact.get(matrix, None, tolerance_for(settings), noise)
            return found and with_deviation(
                found, angle_beyond_rounding(settings.exact.infidelity_of(matrix, None), len(gates))
            )
        work = len(gates) * 2**width
        if work > max(self._work_left, _ALWAYS_SIMULATED):
            return _by_comparison(gates, width, settings)
        if controlled := _by_simulation(gates, width):
            return _measured(controlled, gates, width, settings)
        if work > _ALWAYS_SIMULATED:
            self._work_left -= work
        return None


def _deviation_of(body: Circuit) -> float:
    own = sum(each.angle for each in body.operations if isinstance(each, Deviation))
    return own + sum(_deviation_of(each.body) for each in body.operations if isinstance(each, Call))


def _controlled(name: str, targets: Sequence[int], index: int, width: int) -> Controlled:
    """The gate on the targets, where the other qubits are as in the index."""
    controls = [qubit for qubit in range(width) if qubit not in targets]
    state = sum((index >> qubit & 1) << place for place, qubit in enumerate(controls))
    source = standard_gates()[name].control(len(controls), ctrl_state=state, annotated=name != "x")
    return Controlled(
        (*controls, *targets), Circuit([Gate(name, tuple(range(len(targets))))]), len(controls), state, source=source
    )


def _random_state(width: int) -> Matrix:
    """No amplitude is small, and the state is not normalised."""
    generator = np.random.default_rng(0)
    return np.asarray(generator.uniform(1, 2, 2**width) * np.exp(2j * np.pi * generator.random(2**width)))


def _applied(circuit: Circuit, columns: Matrix, width: int) -> Matrix:
    """For a circuit that ``_by_simulation`` found, up to its phase."""
    for operation in circuit.operations:
        if isinstance(operation, Controlled):
            (base,) = cast(Sequence[Gate], operation.base.operations)
            count, indices = operation.controls, np.arange(2**width)
            values = sum((indices >> qubit & 1) << place for place, qubit in enumerate(operation.wires[:count]))
            acted = apply([(standard_gates()[base.key].to_matrix(), operation.wires[count:])], columns, width)
            columns = np.where(np.reshape(values == operation.state, (-1, 1)), acted, columns)
        else:
            columns = apply([(standard_gates()["x"].to_matrix(), operation.wires)], columns, width)
    return columns


def _measured(found: Circuit, gates: list[Placed], width: int, settings: LoweringSettings) -> Circuit | None:
    """One state shows whether the gates miss it by more than rounding, and only the whole matrix by how much."""
    state = _random_state(width).reshape(-1, 1)
    state /= np.linalg.norm(state)
    if not angle_beyond_rounding(compare(apply(gates, state, width), _applied(found, state, width))[0], len(gates)):
        return found
    if len(gates) * 4**width > _MOST_SIMULATED:
        return None
    infidelity, _ = compare(product(gates, width), _applied(found, product([], width), width))
    return with_deviation(found, angle_of(infidelity)) if infidelity <= tolerance_for(settings) else None


def _by_simulation(gates: list[Placed], width: int) -> Circuit | None:
    """Up to a phase, a controlled gate changes two amplitudes at most, and a random state shows how."""
    before = _random_state(width)
    after = apply(gates, before.reshape(-1, 1), width).ravel()
    ratios = after / before
    factor = complex(np.median(ratios.real), np.median(ratios.imag))
    changed = np.flatnonzero(np.abs(ratios - factor) > _SAME_AMPLITUDE).tolist()
    if len(changed) == 1 and abs(ratios[changed[0]] + factor) < _SAME_AMPLITUDE:
        flips = [] if changed[0] & 1 else [Gate("x", (0,))]
        return Circuit([*flips, _controlled("z", [0], changed[0], width), *flips], cmath.phase(factor))
    if len(changed) != 2:
        return None
    targets = [qubit for qubit in range(width) if (changed[0] ^ changed[1]) >> qubit & 1]
    is_swap = len(targets) == 2 and changed[0].bit_count() == changed[1].bit_count()
    choices = {"swap": "x"} if is_swap else {name: name for name in "xyh" if len(targets) == 1}
    for name, action in choices.items():
        expected = factor * standard_gates()[action].to_matrix() @ before[changed]
        if np.allclose(expected, after[changed], rtol=0, atol=_SAME_AMPLITUDE):
            return Circuit([_controlled(name, targets, changed[0], width)], cmath.phase(factor))
    return None


def _by_comparison(gates: list[Placed], width: int, settings: LoweringSettings) -> Circuit | None:
    """Too wide to simulate, it can still be gate for gate what Qiskit writes for a multi-controlled X."""
    definition = settings.define(MCXGate(width - 1))
    known = definition and placed_matrices(definition, range(width), settings.gate_set, settings.define)
    if not known:
        return None
    ours, theirs = ([gate for gate in each if gate[1]] for each in (gates, known))
    if [qubits for _, qubits in ours] != [qubits for _, qubits in theirs]:
        return None
    if not all(np.allclose(a, b, rtol=0, atol=PRODUCT_ENTRY) for (a, _), (b, _) in zip(ours, theirs, strict=True)):
        return None
    our_phase, their_phase = (
        sum(cmath.phase(matrix[0, 0]) for matrix, qubits in each if not qubits) for each in (gates, known)
    )
    return Circuit([_controlled("x", [width - 1], 2**width - 1, width)], our_phase - their_phase)
