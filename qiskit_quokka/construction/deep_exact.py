"""An exact circuit for a Clifford+T matrix that is too deep for the optimal search."""

from collections.abc import Sequence
from dataclasses import replace

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.ring import ExactMatrix, as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY, PRODUCT_ENTRY
from ..ir.circuit import Circuit, Gate, are_all_gates
from ..ir.core import CORE
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.pauli import PauliString
from ..limits import Deadline
from ..search.depth import PROVING_WORK, Searcher
from .cliffords import tableau_gates
from .identification import identified_gates
from .peeling import peel
from .reductions import gates_for_layers, remainder_after
from .rotation_gates import gates_for_rotations
from .translation import from_core
from .wide_exact import wide_gates

MAX_NARROW_QUBITS = 3
"""A wider matrix is split into its factors, and peeled by a part of its transfer matrix."""

_BEAM_WIDTHS = (6, 24, 96, 256)  # a wider beam is slower, and is tried only where a narrower one fails
_CLIFFORD_TOLERANCE = 1e-10
"""An infidelity. Different Cliffords are at least 1/2 apart, so it need only be above the rounding."""


def _clifford_gates(clifford: Matrix, searcher: Searcher, deadline: Deadline) -> list[Gate]:
    """The matrix is real up to a phase, so on two qubits or more H and CX are enough. Without S, an S costs two T."""
    needs_no_s = "s" not in searcher.gate_set.by_key and qubit_count(clifford) > 1
    cliffords = GateSet.of(["h", "cx"] if needs_no_s else ["h", "s", "sdg", "cx"])
    outcome = replace(searcher, gate_set=cliffords).search(
        clifford, None, _CLIFFORD_TOLERANCE, deadline, PROVING_WORK / 10
    )
    return list(outcome.circuit.operations) if outcome.circuit else tableau_gates(clifford)


def gates_with_fewest_s(
    strings: Sequence[PauliString], matrix: Matrix, searcher: Searcher, deadline: Deadline
) -> list[Gate]:
    """Core gates, with the fewest S, for a matrix that is a Clifford after these rotations."""
    gates = gates_for_rotations(strings, matrix)
    return gates + _clifford_gates(remainder_after(gates, matrix), searcher, deadline)


def layered_gates(
    layers: Sequence[Sequence[PauliString]], matrix: Matrix, searcher: Searcher, deadline: Deadline
) -> list[Gate]:
    """Core gates, with one layer of T gates for each layer of rotations."""
    gates = gates_for_layers(layers, qubit_count(matrix))
    return gates + _clifford_gates(remainder_after(gates, matrix), replace(searcher, gate_set=CORE), deadline)


def peeled_gates(exact: ExactMatrix, searcher: Searcher, deadline: Deadline) -> list[Gate] | None:
    """The beam search fares differently from the two ends. Each core gate is its own transpose."""
    if qubit_count(exact.value()) > MAX_NARROW_QUBITS:
        return wide_gates(exact, deadline)
    ends = {1: exact, -1: exact.transposed()}
    for beam_width in _BEAM_WIDTHS:
        tried = [(peel(matrix, beam_width, deadline), direction) for direction, matrix in ends.items()]
        if found := [(strings, direction) for strings, direction in tried if strings is not None]:
            strings, direction = min(found, key=lambda each: len(each[0]))
            return gates_with_fewest_s(strings, ends[direction].value(), searcher, deadline)[::direction]
    return None


def peeled_circuit(
    matrix: Matrix, edges: Edges, searcher: Searcher, deadline: Deadline, noise: float = PRODUCT_ENTRY
) -> Circuit[Gate] | None:
    """Not yet shortened. None if the matrix is not Clifford+T, the beam search fails, or time runs out."""
    width = qubit_count(matrix)
    exact = as_clifford_t(matrix)
    gates = peeled_gates(exact, searcher, deadline) if exact else identified_gates(matrix, noise)
    if gates is None:
        return None
    circuit = from_core(Circuit(gates), edges, searcher)
    if not are_all_gates(circuit.operations):
        return None
    infidelity, phase = compare(matrix, searcher.gate_set.matrix_of(circuit.operations, width))
    return Circuit(circuit.operations, phase) if infidelity <= EXACT_INFIDELITY else None
