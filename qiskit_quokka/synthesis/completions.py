"""Circuits for a partial specification that the search did not reach. Each comes from a whole unitary that meets it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import Isometry, StatePreparation

from ..algebra.linalg import Matrix, qubit_count
from ..algebra.quaternions import Quaternion
from ..algebra.ring import needs_an_ancilla
from ..construction.ancillas import determinant_phases, gates_with_an_ancilla
from ..construction.deep_exact import peeled_circuit
from ..construction.relative_phases import permutation_gates
from ..construction.rotations.one_sided import FINEST_ONE_SIDED, match_up_to_z_before
from ..construction.states import state_gates
from ..construction.translation import from_core
from ..frontend.given import GivenUnitary
from ..ir.circuit import Circuit, Gate, are_all_gates
from ..ir.coupling import Edges, local_edges
from ..ir.specification import Specification
from ..limits import Deadline
from ..options import SynthesisOptions
from ..passes.overtime import is_within_reach
from ..search.depth import Searcher
from .fallback import fallback_candidates, lowered_circuit
from .result import Found, Method


@dataclass(frozen=True)
class Completer:
    goal: Specification
    edges: Edges
    options: SynthesisOptions
    searcher: Searcher
    deadline: Deadline

    def _placed(self, gates: list[Gate] | None, method: Method) -> Found | None:
        if gates is None:
            return None
        circuit = from_core(Circuit(gates), self.edges, self.searcher)
        return Found(circuit, method) if are_all_gates(circuit.operations) else None

    def _lowered(self, circuit: QuantumCircuit, epsilon: float) -> Found | None:
        """With the ancillas beside it, which a multi-controlled gate may borrow."""
        widened = QuantumCircuit(self.goal.width, circuit.num_clbits).compose(circuit)
        lowered = lowered_circuit(widened, self.edges, epsilon, self.searcher, self.deadline)
        return Found(lowered, "lowering") if lowered else None

    def _without_ancillas(self, target: GivenUnitary) -> Iterator[Found | None]:
        edges = local_edges(self.edges, range(target.width))
        if edges != self.edges:  # the qubits may be joined only through the ancillas
            edges = None
        for found in filter(None, fallback_candidates(target, edges, self.options, self.searcher, self.deadline)):
            yield self._placed(list(found.circuit.operations), found.method)

    def _by_determinant(self, matrix: Matrix) -> Iterator[Found | None]:
        """One phase mends the determinant. An ancilla makes it, and up to relative phase it is left out."""
        for phase in determinant_phases(matrix) if needs_an_ancilla(matrix) else ():
            first = [] if self.goal.relative else gates_with_an_ancilla(phase)
            rest = peeled_circuit(matrix @ phase.conj(), None, self.searcher, self.deadline)
            if first is not None and rest is not None:
                yield self._placed([*first, *rest.operations], "ancilla" if first else "peeling")

    def _near_one_qubit_state(self, state: Matrix) -> Found | None:
        """|0⟩ takes no notice of a Z rotation, so any unitary will do that matches up to one."""
        distance, (zero, one) = math.sqrt(self.options.epsilon), state[:, 0]
        unitary = Quaternion.of(np.array([[zero, -one.conjugate()], [one, zero.conjugate()]]))
        match = match_up_to_z_before(unitary, distance) if distance >= FINEST_ONE_SIDED else None
        circuit = peeled_circuit(match.unitary.matrix(), None, self.searcher, self.deadline) if match else None
        return self._placed(list(circuit.operations) if circuit else None, "lattice")

    def for_unitary(self, target: GivenUnitary) -> Iterator[Found | None]:
        yield from self._without_ancillas(target)
        if self.goal.relative and (gates := permutation_gates(target.matrix)) is not None:
            yield self._placed(gates, "permutation")
            return
        has_ancillas = self.goal.width > target.width
        if has_ancillas and target.circuit is not None:
            yield self._lowered(target.circuit, 0)
        gates = gates_with_an_ancilla(target.matrix) if has_ancillas else None
        if gates is not None:
            yield self._placed(gates, "ancilla")
        elif has_ancillas or self.goal.relative:
            yield from self._by_determinant(target.matrix)

    def for_columns(self, columns: Matrix) -> Iterator[Found | None]:
        width, is_state = qubit_count(columns), columns.shape[1] == 1
        if is_state:
            yield self._placed(state_gates(columns[:, 0], self.deadline), "peeling")
        if is_state and width == 1:
            yield self._near_one_qubit_state(columns)
        # Qiskit's circuit has about one rotation for each entry, and cannot be stopped while it is built.
        if not is_within_reach(columns.size, self.deadline):
            return
        circuit = QuantumCircuit(width)
        circuit.append(StatePreparation(columns[:, 0]) if is_state else Isometry(np.array(columns), 0, 0), range(width))
        yield self._lowered(circuit, self.options.epsilon)
