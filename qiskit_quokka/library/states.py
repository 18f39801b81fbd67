"""Prepares a state from |0…0⟩. What the circuit does to any other input is left open.

The state is split into its factors, and each is compressed onto the span of its support, for as long as either helps.
What remains gets the cheapest construction that fits it, and an exact one before any other. One of those uses a Pauli
symmetry to drop another qubit.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from qiskit.circuit.library import StatePreparation

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.tolerances import ROUNDING_INFIDELITY
from ..algebra.unitaries import MAX_SYNTHESIS_QUBITS
from ..construction.state_reductions import compressed, state_factors
from ..construction.state_symmetries import by_symmetry
from ..construction.states import state_gates
from ..ir.budget import angle_beyond_rounding
from ..ir.circuit import Circuit, relabelled
from ..ir.core import CORE
from ..ir.operations import Call, KnownZero, Operation, with_deviation
from ..limits import NO_DEADLINE
from .sparse_states import sparse_state
from .state_circuits import generic_price, is_exact, price_of, unitary_from_zero, unitary_on
from .uniform_states import uniform_state

Define = Callable[[StatePreparation], Circuit | None]


@dataclass(frozen=True)
class StatePreparer:
    tolerance: float
    """The distance by which each step may move a state, to make it simpler. Its circuit holds that as a deviation."""
    may_approximate: bool
    define: Define
    """Gives Qiskit's definition, which is the construction for a generic state."""

    def circuit_for(self, state: Matrix) -> Circuit | None:
        """With the state's phase. None if it would need rotations, and they may not be approximated."""
        if len(state) == 1:
            return Circuit([], cmath.phase(state[0]))
        factors, distance = state_factors(state / np.linalg.norm(state), self.tolerance)
        operations: list[Operation] = []
        phase = 0.0
        for factor, qubits in factors:
            if (part := self._of_factor(factor)) is None:
                return None
            operations += relabelled(part.operations, qubits)
            phase += part.phase
        return with_deviation(Circuit(operations, phase), angle_beyond_rounding(distance**2, len(state)))

    def _of_factor(self, state: Matrix) -> Circuit | None:
        is_noise = np.abs(state) <= self.tolerance
        dropped = float(np.linalg.norm(state[is_noise]))
        inner, qubits, gates = compressed(np.where(is_noise, 0, state))
        circuit = self.circuit_for(inner) if len(inner) < len(state) else self._of_irreducible(inner)
        if circuit is None:
            return None
        whole = Circuit([*relabelled(circuit.operations, qubits), *gates], circuit.phase)
        return with_deviation(whole, angle_beyond_rounding(dropped**2, len(state)))

    def _of_irreducible(self, state: Matrix) -> Circuit | None:
        uniform = uniform_state(state, self.tolerance)
        if uniform and not price_of(uniform):
            return uniform
        unfolded = self._by_symmetry(state)
        peeled = None if unfolded and is_exact(unfolded) else self._peeled(state)
        if exact := [each for each in (peeled, uniform, unfolded) if each and is_exact(each)]:
            return min(exact, key=price_of)
        if not self.may_approximate:
            return None
        if len(state) == 2:
            return Circuit([unitary_on(0, unitary_from_zero(state))])
        sparse = sparse_state(state) if 2 * np.count_nonzero(state) <= len(state) else None
        generic = generic_price(qubit_count(state))
        cheaper = [each for each in (uniform, unfolded, sparse) if each and price_of(each) < generic]
        return min(cheaper, key=price_of) if cheaper else self._generic(state)

    def _by_symmetry(self, state: Matrix) -> Circuit | None:
        unfolded = by_symmetry(state, self.tolerance)
        if unfolded is None or (circuit := self._of_factor(unfolded.simpler)) is None:
            return None
        return Circuit([*circuit.operations, *unfolded.gates], circuit.phase)

    def _peeled(self, state: Matrix) -> Circuit | None:
        width = qubit_count(state)
        # A time limit must not make an exact state inexact, and the search is bounded by its work.
        gates = state_gates(state, NO_DEADLINE) if width <= MAX_SYNTHESIS_QUBITS else None
        if gates is None:
            return None
        infidelity, phase = compare(state[:, None], CORE.matrix_of(gates, width)[:, :1])
        if math.sqrt(infidelity) > self.tolerance:
            return None
        return with_deviation(Circuit(gates, phase), angle_beyond_rounding(infidelity, len(gates)))

    def _generic(self, state: Matrix) -> Circuit | None:
        source = StatePreparation(state, normalize=True)
        body = self.define(source)
        return body and Circuit([Call(tuple(range(qubit_count(state))), body, source=source)])


def from_zero(state: Matrix, tolerance: float, may_approximate: bool, define: Define) -> Circuit | None:
    """The tolerance is an infidelity. None if the state needs rotations, and they may not be approximated."""
    # The amplitudes of a wide state come from many gates, and are off by more than their last digit.
    distance = math.sqrt(max(tolerance, ROUNDING_INFIDELITY))
    circuit = StatePreparer(distance, may_approximate, define).circuit_for(state)
    if circuit is None or is_exact(circuit):
        return circuit
    return Circuit([KnownZero(tuple(range(qubit_count(state)))), *circuit.operations], circuit.phase)
