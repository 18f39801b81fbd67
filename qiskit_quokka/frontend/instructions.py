"""Turns Qiskit's instructions into steps over the gate set, and into fences where that cannot be done exactly."""

import heapq
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from qiskit.circuit import Barrier, ControlFlowOp, Delay, Operation, ParameterExpression, QuantumCircuit
from qiskit.circuit.library import GlobalPhaseGate, UnitaryGate

from ..algebra.linalg import Matrix, compare
from ..algebra.tolerances import EXACT_INFIDELITY
from ..construction.deep_exact import MAX_NARROW_QUBITS
from ..construction.exact_circuits import ExactCircuits
from ..construction.structure import structured_circuit
from ..construction.translation import from_core, to_core
from ..construction.weyl import as_layers
from ..errors import InvalidInputError
from ..ir.circuit import Circuit, Gate, Kind, advance, are_all_gates, relabelled
from ..ir.coupling import Edges, is_allowed, local_edges
from ..ir.gates import is_standard, standard_gates
from ..passes.approximation.inexact import Inexact
from ..passes.recognition import as_controlled_gate
from . import high_level
from .definitions import is_from_library
from .gate_sets import circuit_of
from .given import MAX_SYNTHESIS_QUBITS, GivenUnitary

Wires = tuple[int, ...]

_EIGHT_DIGITS = 1e-15  # the infidelity of an angle that is typed to eight digits
_ROUNDING = 1e-27
_LONGEST_RECOGNISED = 20_000


def has_parameters(operation: Operation) -> bool:
    """Qiskit's ``is_parameterized`` misses those of a controlled gate, which its base gate holds."""
    return any(isinstance(value, ParameterExpression) and value.parameters for value in operation.params)


class _Mark(NamedTuple):
    steps: int
    symbolic_phases: int
    phase: float


class Lowering:
    """Wires from ``width`` on are classical. With ``inexact``, rotations are listed there in place of being fences."""

    def __init__(self, words: ExactCircuits, width: int, edges: Edges, inexact: Inexact | None) -> None:
        self.steps: list[Gate] = []
        self.phase = 0.0
        self.lost = 0.0
        """The angle, arcsin √infidelity, by which decompositions of matrices have missed."""
        self.symbolic_phases: list[Any] = []
        self.fixed: dict[str, Operation] = {}
        self._words, self._width, self._edges, self._inexact = words, width, edges, inexact
        self._gate_set = words.searcher.gate_set
        self._times: dict[int, int] = {}
        self._timed = 0
        self._being_placed: set[str] = set()

    def native_step(self, name: str, qubits: Wires) -> Gate | None:
        """The quick way for a standard gate. None if it needs more."""
        return Gate(name, qubits) if name in self._gate_set.by_key and is_allowed(qubits, self._edges) else None

    def add_fence(self, operation: Operation, wires: Wires) -> str:
        is_directive = isinstance(operation, Barrier) or getattr(operation, "_directive", False)
        key = str(len(self.fixed))
        self.fixed[key] = operation
        self.steps.append(Gate(key, wires, Kind.BARRIER if is_directive else Kind.FENCE))
        return key

    def add_circuit(self, circuit: QuantumCircuit, wires: Sequence[int]) -> None:
        if isinstance(circuit.global_phase, ParameterExpression):
            self.symbolic_phases.append(circuit.global_phase)
        else:
            self.phase += circuit.global_phase
        place = dict(zip([*circuit.qubits, *circuit.clbits], wires, strict=True))
        for instruction in circuit.data:
            inner = tuple([place[bit] for bit in (*instruction.qubits, *instruction.clbits)])
            if instruction.is_standard_gate() and (step := self.native_step(instruction.name, inner)):
                self.steps.append(step)
            else:
                self.add(instruction.operation, inner)

    def add(self, operation: Operation, wires: Wires) -> None:
        key = self._gate_set.key_of(operation)
        if key and is_allowed(wires, self._edges):
            self.steps.append(Gate(key, wires))
            return
        before = self._mark()
        if not (self._place(key, operation, wires) if key else self._lower(operation, wires)):
            self._go_back(before)
            self.add_fence(operation, wires)

    def _place(self, key: str, operation: Operation, wires: Wires) -> bool:
        """A gate of the set, off the coupling map. Where lowering leads back to that gate, it goes by bridged CX."""
        if key in self._being_placed:
            searcher = self._words.searcher
            word = from_core(to_core(Circuit([Gate(key, wires)]), None, searcher), self._edges, searcher)
            return are_all_gates(word.operations) and self._add_word(word)
        self._being_placed.add(key)
        is_lowered = self._lower(operation, wires)
        self._being_placed.remove(key)
        return is_lowered

    def _mark(self) -> _Mark:
        return _Mark(steps=len(self.steps), symbolic_phases=len(self.symbolic_phases), phase=self.phase)

    def _go_back(self, mark: _Mark) -> None:
        del self.steps[mark.steps :], self.symbolic_phases[mark.symbolic_phases :]
        self.phase, self._timed = mark.phase, min(self._timed, mark.steps)

    def _add_word(self, word: Circuit, wires: Wires | None = None) -> bool:
        self.steps += word.operations if wires is None else relabelled(word.operations, wires)
        self.phase += word.phase
        return True

    def _lower(self, operation: Operation, wires: Wires) -> bool:
        is_matrix = isinstance(operation, UnitaryGate)
        is_plain = is_matrix or is_standard(operation) or isinstance(operation, GlobalPhaseGate)
        if is_plain and has_parameters(operation):
            return False
        if is_standard(operation) and operation.name == "cx":
            return self._add_word(from_core(Circuit([Gate("cx", wires)]), self._edges, self._words.searcher))
        if is_plain and 0 < len(wires) <= (MAX_SYNTHESIS_QUBITS if is_matrix else 2):
            target = GivenUnitary(operation.to_matrix())
            if self._add_exactly(target, wires, EXACT_INFIDELITY if is_matrix else _EIGHT_DIGITS):
                return True
            if self._inexact and len(wires) == 1:
                return self._add_word(Circuit([self._inexact.step_for(target.matrix, wires)]))
            if len(wires) > MAX_NARROW_QUBITS and self._inexact and (parts := structured_circuit(target.matrix)):
                self._lose(compare(target.matrix, GivenUnitary(parts).matrix)[0])
                self.add_circuit(parts, wires)
                return True
            if not self._inexact and len(wires) <= MAX_NARROW_QUBITS:
                return False
            if self._inexact and is_matrix and len(wires) == 2:
                return self._add_pair(target.matrix, wires, self._inexact)
        if is_matrix and self._inexact:
            self._lose(compare(GivenUnitary(operation).matrix, GivenUnitary(operation.definition).matrix)[0])
        return self._expand(operation, wires, must_be_exact=is_plain)

    def _lose(self, infidelity: float) -> None:
        self.lost += math.asin(math.sqrt(infidelity))

    def _add_pair(self, matrix: Matrix, wires: Wires, inexact: Inexact) -> bool:
        """Qiskit's own definition rounds a matrix that is near a special one, by up to 1e-9 in infidelity."""
        layers = as_layers(matrix)
        for place, layer in enumerate(layers.layers):
            if place:
                self.add(standard_gates()["cx"], wires)
            self.steps += [inexact.step_for(run, (wire,)) for run, wire in zip(layer, wires, strict=True)]
        self.phase += layers.phase
        self._lose(layers.distance**2)
        return True

    def _add_exactly(self, target: GivenUnitary, wires: Wires, tolerance: float) -> bool:
        """With an error budget, only rounding may go uncounted."""
        tolerance, edges = _ROUNDING if self._inexact else tolerance, local_edges(self._edges, wires)
        if word := self._words.get(target.matrix, edges, tolerance, target.noise):
            return self._add_word(word, wires)
        if edges is not None and (word := self._words.get(target.matrix, None, tolerance, target.noise)):
            self.add_circuit(circuit_of(self._gate_set, word.operations, len(wires), word.phase), wires)
            return True
        return False

    def _recognise(self, definition: QuantumCircuit, wires: Wires, start: _Mark) -> None:
        """A definition can hold inexact gates though the whole has an exact word. Then that takes their place."""
        added = self.steps[start.steps :]
        is_closed = not definition.num_clbits and not definition.parameters
        if not is_closed or len(added) > _LONGEST_RECOGNISED:
            return
        has_borrowed = not {wire for step in added for wire in step.wires} <= set(wires)
        if are_all_gates(added) and not has_borrowed:
            return
        fixed = [self.fixed[step.key] for step in added if step.kind in (Kind.FENCE, Kind.BARRIER)]
        if any(isinstance(operation, Barrier | Delay) for operation in fixed):
            return
        end = self._mark()
        if self._add_whole(definition, wires) and are_all_gates(self.steps[end.steps :]):
            whole = Circuit(self.steps[end.steps :], self.phase - end.phase)
            self._go_back(start)
            self._add_word(whole)
        else:
            self._go_back(end)

    def _add_whole(self, definition: QuantumCircuit, wires: Wires) -> bool:
        if len(wires) > MAX_NARROW_QUBITS:
            circuit = as_controlled_gate(definition)
            if circuit is not None:
                self.add_circuit(circuit, wires)
            return circuit is not None
        try:
            return self._add_exactly(GivenUnitary(definition), wires, _EIGHT_DIGITS)
        except InvalidInputError:  # it is not unitary
            return False

    def _expand(self, operation: Operation, wires: Wires, must_be_exact: bool) -> bool:
        if isinstance(operation, ControlFlowOp) or getattr(operation, "_directive", False):
            return False
        start, spares = self._mark(), self._borrow(wires) if high_level.needs_spare_qubits(operation) else ()
        circuit = high_level.expand(operation, len(spares))
        if circuit is None and self._inexact:
            circuit = high_level.definition_of(operation)
        if circuit is None or circuit.num_vars or any(inner.is_control_flow() for inner in circuit.data):
            return False
        self.add_circuit(circuit, (*wires, *spares)[: circuit.num_qubits + circuit.num_clbits])
        if not is_from_library(operation) and not spares:
            self._recognise(circuit, wires, start)
        fences = [step.wires for step in self.steps[start.steps :] if step.kind is Kind.FENCE]
        if fences and must_be_exact:
            return False
        return all(is_allowed(tuple(wire for wire in on if wire < self._width), self._edges) for on in fences)

    def _borrow(self, wires: Wires) -> Wires:
        """The other qubits that are free soonest. None on a coupling map, where they would have to be routed."""
        advance(self._times, self.steps[self._timed :])
        self._timed = len(self.steps)
        others = (qubit for qubit in range(self._width) if qubit not in wires and self._edges is None)
        return tuple(heapq.nsmallest(len(wires), others, key=lambda qubit: self._times.get(qubit, 0)))
