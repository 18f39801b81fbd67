"""Exact circuits for the gates and matrices of up to six qubits that a circuit holds."""

from functools import cache

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.ring import as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY, PRODUCT_ENTRY
from ..errors import ImpossibleError
from ..ir.circuit import Circuit, Gate, are_all_gates, relabelled
from ..ir.core import CORE
from ..ir.coupling import Edges, local_edges
from ..limits import NO_DEADLINE, Deadline, Limit
from ..search.depth import PROVING_WORK, Searcher
from ..search.obstructions import OutsideCliffordTError, check_connected, check_exact
from .deep_exact import MAX_NARROW_QUBITS, peeled_circuit
from .factors import tensor_factors
from .translation import from_core

_POWERS_OF_T = ("t", "s", "t s", "s s", "tdg sdg", "sdg", "tdg")
_COMMON = ("", *_POWERS_OF_T, *(f"h {power} h" for power in _POWERS_OF_T), "s h sdg h s h")
"""The shortest core gates for the exact rotations about Z and X, and for Y. Most circuits need no others."""


@cache
def _common_circuits() -> list[tuple[Matrix, list[Gate]]]:
    sequences = [[Gate(key, (0,)) for key in keys.split()] for keys in _COMMON]
    return [(CORE.matrix_of(gates, 1), gates) for gates in sequences]


def _from_table(matrix: Matrix) -> Circuit[Gate] | None:
    """It saves starting the solver."""
    for known, gates in _common_circuits():
        infidelity, phase = compare(matrix, known)
        if infidelity <= EXACT_INFIDELITY:
            return Circuit(gates, phase)
    return None


class ExactCircuits:
    """A circuit for each matrix that has one, found once."""

    def __init__(self, searcher: Searcher, deadline: Deadline, approximates: bool = False) -> None:
        self.searcher, self._deadline = searcher, deadline
        # Where a matrix can be approximated instead, a long search for an exact circuit is not worth its time.
        self._work = PROVING_WORK / 100 if approximates else PROVING_WORK
        self._known: dict[tuple[bytes, Edges], tuple[Circuit[Gate], float] | None] = {}

    def get(self, matrix: Matrix, edges: Edges, tolerance: float, noise: float) -> Circuit[Gate] | None:
        key = (matrix.tobytes(), edges)
        if key not in self._known:
            circuit = self._find(matrix, edges, noise)
            gate_set, width = self.searcher.gate_set, qubit_count(matrix)
            self._known[key] = (
                (circuit, compare(matrix, gate_set.matrix_of(circuit.operations, width))[0]) if circuit else None
            )
        known = self._known[key]
        return known[0] if known and known[1] <= tolerance else None

    def infidelity_of(self, matrix: Matrix, edges: Edges) -> float:
        """That of the circuit which ``get`` gave."""
        known = self._known[matrix.tobytes(), edges]
        assert known
        return known[1]

    def by_factors(self, matrix: Matrix, edges: Edges, noise: float) -> Circuit[Gate] | None:
        """The tensor factors' circuits side by side. None if there is one factor, or one of them has no circuit."""
        factors = tensor_factors(matrix, EXACT_INFIDELITY)
        if len(factors) == 1:
            return None
        gates: list[Gate] = []
        for factor in factors:
            # The coupling map may join a factor's qubits only through others.
            circuit = self.get(factor.matrix, local_edges(edges, factor.qubits), EXACT_INFIDELITY, noise)
            circuit = circuit or self.get(factor.matrix, None, EXACT_INFIDELITY, noise)
            if circuit is None:
                return None
            gates += relabelled(circuit.operations, factor.qubits)
        placed = from_core(Circuit(gates), edges, self.searcher).operations
        if not are_all_gates(placed):
            return None
        return Circuit(placed, compare(matrix, self.searcher.gate_set.matrix_of(placed, qubit_count(matrix)))[1])

    def _find(self, matrix: Matrix, edges: Edges, noise: float) -> Circuit[Gate] | None:
        searcher = self.searcher
        try:
            check_exact(matrix, searcher.gate_set)
            check_connected(matrix, searcher.gate_set, edges, EXACT_INFIDELITY)
        except OutsideCliffordTError:
            is_typed = (
                noise > PRODUCT_ENTRY
            )  # a rotation is far likelier than a circuit too deep for a double's entries
            return peeled_circuit(matrix, edges, searcher, NO_DEADLINE, noise) if is_typed else None
        except ImpossibleError:
            return None
        if qubit_count(matrix) > MAX_NARROW_QUBITS:
            return self.by_factors(matrix, edges, noise) or peeled_circuit(matrix, edges, searcher, NO_DEADLINE)
        if len(matrix) == 2 and searcher.gate_set == CORE and (common := _from_table(matrix)):
            return common
        # A time limit must not leave gates outside the gate set, so it only makes this search a small one.
        outcome = searcher.search(
            matrix, edges, EXACT_INFIDELITY, self._deadline, PROVING_WORK if as_clifford_t(matrix) else self._work
        )
        if outcome.limit is Limit.TIME:
            outcome = searcher.search(matrix, edges, EXACT_INFIDELITY, NO_DEADLINE, PROVING_WORK / 1000)
        return outcome.circuit or peeled_circuit(matrix, edges, searcher, NO_DEADLINE)
