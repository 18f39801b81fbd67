"""An exact word for a Clifford+T matrix that is too deep for the optimal search."""

from collections.abc import Sequence
from dataclasses import replace

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.ring import ExactMatrix, as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY, PRODUCT_ENTRY
from ..ir.circuit import Circuit, Gate, are_all_gates
from ..ir.core import CORE
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..limits import Deadline
from ..search.depth import PROVING_WORK, Searcher
from .cliffords import tableau_steps
from .identification import identified_steps
from .peeling import peel
from .reductions import gates_for_layers
from .rotation_gates import gates_for_rotations
from .translation import from_core
from .wide_exact import wide_steps

MAX_NARROW_QUBITS = 3
"""A wider matrix is split into its factors, and peeled by a part of its transfer matrix."""

_BEAM_WIDTHS = (6, 24, 96, 256)


def _clifford_steps(clifford: Matrix, searcher: Searcher, deadline: Deadline) -> list[Gate]:
    """The matrix is real up to a phase, so on two qubits or more H and CX are enough. Without S, an S costs two T."""
    needs_no_s = "s" not in searcher.gate_set.by_key and qubit_count(clifford) > 1
    cliffords = GateSet.of(["h", "cx"] if needs_no_s else ["h", "s", "sdg", "cx"])
    if word := replace(searcher, gate_set=cliffords).search(clifford, None, 1e-10, deadline, PROVING_WORK / 10).word:
        return list(word.operations)
    return tableau_steps(clifford)


def rotation_steps(strings: Sequence[int], matrix: Matrix, searcher: Searcher, deadline: Deadline) -> list[Gate]:
    """Core gates, with the fewest S, for a matrix that is a Clifford after these rotations."""
    steps, clifford = gates_for_rotations(strings, matrix)
    return steps + _clifford_steps(clifford, searcher, deadline)


def layered_steps(
    layers: Sequence[Sequence[int]], matrix: Matrix, searcher: Searcher, deadline: Deadline
) -> list[Gate]:
    """Core gates, with one layer of T gates for each layer of rotations."""
    steps, clifford = gates_for_layers(layers, matrix)
    return steps + _clifford_steps(clifford, replace(searcher, gate_set=CORE), deadline)


def peeled_steps(exact: ExactMatrix, searcher: Searcher, deadline: Deadline) -> list[Gate] | None:
    """The beam search fares differently from the two ends. Each core gate is its own transpose."""
    if qubit_count(exact.value()) > MAX_NARROW_QUBITS:
        return wide_steps(exact, deadline)
    ends = {1: exact, -1: exact.transposed()}
    for beam_width in _BEAM_WIDTHS:
        tried = [(peel(matrix, beam_width, deadline), direction) for direction, matrix in ends.items()]
        if found := [(strings, direction) for strings, direction in tried if strings is not None]:
            strings, direction = min(found, key=lambda each: len(each[0]))
            return rotation_steps(strings, ends[direction].value(), searcher, deadline)[::direction]
    return None


def peeled_word(
    matrix: Matrix, edges: Edges, searcher: Searcher, deadline: Deadline, noise: float = PRODUCT_ENTRY
) -> Circuit[Gate] | None:
    """Not yet shortened. None if the matrix is not Clifford+T, the beam search fails, or time runs out."""
    width = qubit_count(matrix)
    exact = as_clifford_t(matrix)
    steps = peeled_steps(exact, searcher, deadline) if exact else identified_steps(matrix, noise)
    if steps is None:
        return None
    word = from_core(Circuit(steps), edges, searcher)
    if not are_all_gates(word.operations):
        return None
    infidelity, phase = compare(matrix, searcher.gate_set.matrix_of(word.operations, width))
    return Circuit(word.operations, phase) if infidelity <= EXACT_INFIDELITY else None
