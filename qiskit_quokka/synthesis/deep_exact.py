"""An exact word for a Clifford+T matrix that is too deep for the optimal search."""

from dataclasses import replace

from qiskit.quantum_info import Clifford

from ..encoding.gate_set import GateSet, Step
from ..linalg import Matrix, compare, qubit_count
from ..options import EXACT, Edges
from .exactness import ExactMatrix, as_clifford_t
from .peeling import peel
from .rewriting.nodes import CORE
from .rewriting.optimiser import Optimiser
from .rotations import gates_for_rotations
from .search import PROVING_WORK
from .words import Word, is_fixed

MAX_PEELED_QUBITS = 3

_BEAM_WIDTHS = (6, 24, 96, 256)
_CLIFFORDS = GateSet.of(["h", "s", "sdg", "x", "y", "z", "cx", "swap"])


def _clifford_steps(clifford: Matrix, optimiser: Optimiser) -> list[Step]:
    """The matrix is real up to a phase, so on two qubits or more H and CX are enough. Without S, an S costs two T."""
    needs_no_s = "s" not in optimiser.gate_set.by_key and qubit_count(clifford) > 1
    searcher = replace(optimiser.searcher, gate_set=GateSet.of(["h", "cx"] if needs_no_s else ["h", "s", "sdg", "cx"]))
    if word := searcher.search(clifford, None, 1e-10, optimiser.deadline, PROVING_WORK / 10).word:
        return list(word.steps)
    circuit = Clifford.from_matrix(clifford).to_circuit()
    steps = [(gate.name, tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)) for gate in circuit.data]
    return list(optimiser.to_core.translate(steps, _CLIFFORDS, None).steps)


def _peeled_steps(exact: ExactMatrix, optimiser: Optimiser) -> list[Step] | None:
    """The beam search fares differently from the two ends. Each core gate is its own transpose."""
    ends = {1: exact, -1: exact.transposed()}
    for beam_width in _BEAM_WIDTHS:
        tried = [(peel(matrix, beam_width, optimiser.deadline), direction) for direction, matrix in ends.items()]
        if found := [(strings, direction) for strings, direction in tried if strings is not None]:
            strings, direction = min(found, key=lambda each: len(each[0]))
            steps, clifford = gates_for_rotations(strings, ends[direction].value())
            return (steps + _clifford_steps(clifford, optimiser))[::direction]
    return None


def peeled_word(matrix: Matrix, edges: Edges, optimiser: Optimiser) -> Word | None:
    """Not yet shortened. None if the matrix is not Clifford+T, the beam search fails, or time runs out."""
    width = qubit_count(matrix)
    exact = as_clifford_t(matrix) if width <= MAX_PEELED_QUBITS else None
    if exact is None or (steps := _peeled_steps(exact, optimiser)) is None:
        return None
    word = optimiser.to_gate_set.translate(steps, CORE, edges)
    if any(is_fixed(key) for key, _ in word.steps):
        return None
    infidelity, phase = compare(matrix, optimiser.gate_set.matrix_of(word.steps, width))
    return Word(word.steps, phase) if infidelity <= EXACT else None
