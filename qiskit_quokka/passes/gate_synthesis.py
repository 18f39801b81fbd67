"""Turns calls, rotations and matrices into gates of the gate set, exactly.

A rotation or a matrix on one qubit that has no exact circuit stays for the approximation. Where that may not follow,
the operation stays as the caller wrote it.
"""

import math
from collections.abc import Iterable

from ..algebra.linalg import Matrix, compare, product
from ..algebra.tolerances import EXACT_INFIDELITY, PRODUCT_ENTRY
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS, checked_unitary, noise_of
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..construction.shannon import shannon_operations
from ..construction.structure import structured_circuit
from ..construction.translation import from_core, to_core
from ..construction.weyl import as_layers
from ..ir.budget import LAST_DIGIT_INFIDELITY, angle_beyond_rounding
from ..ir.circuit import Circuit, Gate, Wires, are_all_gates, is_native, relabelled
from ..ir.coupling import is_allowed, local_edges
from ..ir.gates import is_standard, standard_gates
from ..ir.matrices import placed_matrices
from ..ir.operations import And, Call, LabelledGate, MatrixGate, MeasuredFixUp, Operation, PauliRotation, with_deviation
from ..ir.pauli import PauliString
from ..ir.trail import Piece, Step
from ..library.pauli_rotations import through_one_qubit
from ..library.pieces import and_circuit, measured_uncompute, textbook_and
from ..search.obstructions import is_within_clifford_t
from .overtime import check_time
from .settings import Keeps, LoweringSettings, ScopedPass

EIGHT_DIGITS_INFIDELITY = 1e-15
"""That of an angle that is typed to eight digits."""
_PLAINLY_INEXACT = 1e-5
"""An angle this far from every multiple of π/4 is beyond all of the tolerances."""


def tolerance_for(settings: LoweringSettings, has_given_entries: bool = False) -> float:
    """How near an exact circuit must be. With an error budget, the approximation takes all but rounding."""
    if settings.may_approximate or not settings.may_round:
        return LAST_DIGIT_INFIDELITY
    return EXACT_INFIDELITY if has_given_entries else EIGHT_DIGITS_INFIDELITY


class SynthesiseGates(ScopedPass):
    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run_on_scope(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        keys = settings.gate_set.by_key
        if circuit.holds_only_gates and all(
            isinstance(gate, Gate) and gate.key in keys and is_allowed(gate.wires, settings.edges)
            for gate in set(circuit.operations)
        ):
            return circuit
        synthesis = _Synthesis(settings)
        result = synthesis.of_all(circuit.operations, circuit.phase)
        if settings.trail:
            opened = Circuit([operation for operation, _ in synthesis.replaced])
            settings.trail.add(Step("", circuit, opened))
            settings.trail.add(Step("", opened, result, _pieces(synthesis.replaced)))
        return result


def _is_textbook(operation: And, part: Circuit) -> bool:
    return part.operations == relabelled(textbook_and(operation), operation.wires)


def _pieces(replaced: Iterable[tuple[Operation, Circuit]]) -> list[Piece]:
    pieces: list[Piece] = []
    distinct: dict[Operation, Piece] = {}
    for operation, part in replaced:
        if operation not in distinct:
            is_unusual = isinstance(operation, And) and operation.is_clean and not _is_textbook(operation, part)
            uses_values = is_unusual or (isinstance(operation, Call) and operation.body.holds(And))
            distinct[operation] = Piece.of(Circuit([operation]), part, uses_values=uses_values)
        pieces.append(distinct[operation])
    return pieces


class _Synthesis:
    def __init__(self, settings: LoweringSettings) -> None:
        self._settings, self._edges = settings, settings.edges
        self._searcher = settings.exact.searcher
        self._gates: dict[Gate, Circuit] = {}
        self._ladders: dict[tuple[Wires, PauliString, float, float], Circuit | None] = {}
        self._inexact: set[bytes] = set()
        self.replaced: list[tuple[Operation, Circuit]] = []
        """For the trail: each operation, with the calls opened, and what took its place."""

    def of_all(self, operations: Iterable[Operation], phase: float) -> Circuit:
        result: list[Operation] = []
        for operation in operations:
            earlier = len(self.replaced)
            if not isinstance(operation, Gate):
                part = self._of_other(operation) or Circuit([operation])
            elif (part := self._gates.get(operation)) is None:  # type: ignore[assignment]
                part = self._gates[operation] = self._of_gate(operation) or Circuit(
                    [operation._replace(is_foreign=True)]
                )
            if self._settings.trail and (not self._is_opened(operation) or operation in part.operations):
                self.replaced[earlier:] = [(operation, part)]
            result += part.operations
            phase += part.phase
        return Circuit(result, phase)

    def _is_opened(self, operation: Operation) -> bool:
        """For the trail. An ``And`` that becomes another circuit than the textbook's is right only in its pair."""
        has_other_ands = self._edges is not None or "ccx" in self._settings.gate_set.by_key
        return isinstance(operation, Call) and not (has_other_ands and operation.body.holds(And))

    def _of_body(self, body: Circuit, wires: Wires) -> Circuit:
        return self.of_all(relabelled(body.operations, wires), body.phase)

    def _left_over(self, circuit: Circuit) -> list[Operation]:
        """What will not become gates of the set."""
        others: list[Operation] = [
            each
            for each in circuit.operations
            if each.duration and not is_native(each) and not isinstance(each, MeasuredFixUp)
        ]
        if not self._settings.may_approximate:
            return others
        return [each for each in others if not (isinstance(each, PauliRotation | MatrixGate) and len(each.wires) == 1)]

    def _whole(self, body: Circuit | None, wires: Wires) -> Circuit | None:
        """A gate is lowered whole or not at all."""
        lowered = body and self._of_body(body, wires)
        return None if lowered is None or self._left_over(lowered) else lowered

    def _of_gate(self, gate: Gate) -> Circuit | None:
        key, wires, _ = gate
        member = self._settings.gate_set.by_key.get(key)
        if member and is_allowed(wires, self._edges):
            return Circuit([gate])
        if key == "cx":
            return from_core(Circuit([gate]), self._edges, self._searcher)
        source = member.gate if member else standard_gates()[key]
        if len(wires) <= 2:
            matrix = member.matrix if member else source.to_matrix()
            found = self._of_small_matrix(MatrixGate(wires, matrix, source=source))
        else:
            found = self._whole(self._settings.define(source), wires)
        return found or (self._bridged(Circuit([gate])) if member else None)

    def _bridged(self, circuit: Circuit[Gate]) -> Circuit | None:
        """Gates of the set that lie off the coupling map go by way of CX between neighbours."""
        placed = from_core(circuit, self._edges, self._searcher)
        if not are_all_gates(placed.operations):
            placed = from_core(to_core(circuit, None, self._searcher), self._edges, self._searcher)
        return placed if are_all_gates(placed.operations) else None

    def _of_other(self, operation: Operation) -> Circuit | None:
        """None if it stays."""
        if isinstance(operation, LabelledGate) and not is_allowed(operation.wires, self._edges):
            return self.of_all([operation.gate], 0.0)
        if isinstance(operation, And) and self._settings.feed_forward and operation.is_clean and operation.is_inverse:
            return self.of_all(measured_uncompute(operation.wires), 0.0)
        if isinstance(operation, And):
            edges = local_edges(self._edges, operation.wires)
            return self._of_body(and_circuit(operation, edges, self._searcher), operation.wires)
        if isinstance(operation, Call):
            return self._of_call(operation)
        if isinstance(operation, MatrixGate) and operation.has_given_entries:
            return self._of_given_matrix(operation)
        if isinstance(operation, PauliRotation | MatrixGate):
            return self._of_small_matrix(operation)
        return None

    def _of_call(self, call: Call) -> Circuit | None:
        if is_standard(call.source):
            return self._whole(call.body, call.wires)
        lowered = self._of_body(call.body, call.wires)
        if self._edges is None or call.source is None:
            return lowered
        qubits = (
            tuple(wire for wire in each.wires if wire < self._settings.width) for each in self._left_over(lowered)
        )
        return lowered if all(is_allowed(each, self._edges) for each in qubits) else None

    def _exactly(self, matrix: Matrix, wires: Wires, tolerance: float, noise: float) -> Circuit | None:
        exact, edges = self._settings.exact, local_edges(self._edges, wires)
        for allowed in dict.fromkeys([edges, None]):
            if found := exact.get(matrix, allowed, tolerance, noise):
                moved = Circuit(relabelled(found.operations, wires), found.phase)
                placed = moved if allowed == edges else self._bridged(moved)
                angle = angle_beyond_rounding(exact.infidelity_of(matrix, allowed), len(found.operations))
                return placed and with_deviation(placed, angle)
        return None

    def _of_small_matrix(self, operation: PauliRotation | MatrixGate) -> Circuit | None:
        """One that comes from a gate's angles, so that the gate's definition is exact."""
        wires = operation.wires
        if self._may_be_exact(operation) and (
            found := self._exactly(operation.matrix, wires, tolerance_for(self._settings), PRODUCT_ENTRY)
        ):
            return found
        if len(wires) == 1:
            return self._for_approximation(operation) if self._settings.may_approximate else None
        if len(wires) == 2 and not self._settings.may_approximate:
            return None
        if isinstance(operation, PauliRotation):
            return self._of_wide_rotation(operation)
        return self._whole(self._settings.define(operation.source), wires)

    def _may_be_exact(self, operation: PauliRotation | MatrixGate) -> bool:
        """Whether to look for its circuit. A rotation in Clifford+T has a multiple of π/4 as its angle."""
        width = len(operation.wires)
        if width > 2:
            return False
        if isinstance(operation, MatrixGate) or abs(math.remainder(operation.angle, math.pi / 4)) < _PLAINLY_INEXACT:
            return True
        return not is_within_clifford_t(self._settings.gate_set, width)

    def _of_wide_rotation(self, rotation: PauliRotation) -> Circuit | None:
        """Each step of a product formula has the same rotations."""
        key = (rotation.wires, rotation.pauli, rotation.angle, rotation.phase)
        if key not in self._ladders:
            ladder = through_one_qubit(rotation)
            lowered = self.of_all(ladder.operations, ladder.phase)
            self._ladders[key] = None if self._left_over(lowered) else lowered
        return self._ladders[key]

    def _for_approximation(self, operation: PauliRotation | MatrixGate) -> Circuit:
        if self._settings.deadline.passed:
            self._inexact.add(operation.matrix.tobytes())
            check_time(self._settings.deadline, len(self._inexact))
        return Circuit([operation])

    def _of_given_matrix(self, gate: MatrixGate) -> Circuit | None:
        settings, wires = self._settings, gate.wires
        if len(wires) > MAX_SYNTHESIS_QUBITS and not settings.may_approximate:
            return self._of_parts(gate.matrix, settings.define(gate.source), wires)
        matrix, tolerance = checked_unitary(gate.matrix), tolerance_for(settings, has_given_entries=True)
        is_searched = len(wires) <= MAX_SYNTHESIS_QUBITS
        if is_searched and (found := self._exactly(matrix, wires, tolerance, noise_of(gate.matrix))):
            return found
        if not settings.may_approximate:
            return (
                self._of_parts(matrix, settings.define(gate.source), wires) if len(wires) > MAX_NARROW_QUBITS else None
            )
        if len(wires) == 1:
            return self._for_approximation(MatrixGate(wires, matrix))
        if len(wires) == 2:
            return self._of_pair(matrix, wires)
        parts = structured_circuit(matrix) if is_searched and len(wires) > MAX_NARROW_QUBITS else None
        if parts is None:
            parts = settings.define(gate.source) if settings.may_round else Circuit(shannon_operations(matrix))
        return self._of_parts(matrix, parts, wires)

    def _of_parts(self, matrix: Matrix, parts: Circuit | None, wires: Wires) -> Circuit | None:
        """Lowers a decomposition of the matrix, and measures by how much that misses it."""
        settings, lowered = self._settings, self._whole(parts, wires)
        if parts is None or lowered is None:
            return None
        gates = placed_matrices(parts, range(len(wires)), settings.gate_set, settings.define)
        if gates is None:
            return None
        angle = angle_beyond_rounding(compare(matrix, product(gates, len(wires)))[0], len(gates))
        if angle and not (settings.may_round or settings.may_approximate):
            return None
        return with_deviation(lowered, angle)

    def _of_pair(self, matrix: Matrix, wires: Wires) -> Circuit | None:
        """Qiskit's own definition rounds a matrix that is near a special one, by up to 1e-9 in infidelity."""
        layers, cx = as_layers(matrix), self._whole(Circuit([Gate("cx", (0, 1))]), wires)
        operations: list[Operation] = []
        phase = layers.phase
        for place, layer in enumerate(layers.layers):
            if place and cx is None:
                return None
            if place and cx:
                operations += cx.operations
                phase += cx.phase
            operations += [MatrixGate((wire,), run) for run, wire in zip(layer, wires, strict=True)]
        return with_deviation(Circuit(operations, phase), angle_beyond_rounding(layers.distance**2))
