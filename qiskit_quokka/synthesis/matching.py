"""Approximates a matrix as closely as a rival's circuit does, with fewer T gates.

A bound adds the errors of rotations as if they lined up. They point in random directions, and so add as the root of
their number. We plan for that, and then measure the error.
"""

import math
from dataclasses import dataclass

from qiskit import transpile
from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

from ..algebra.linalg import Matrix, compare, qubit_count
from ..construction.rotations.candidates import candidates_for
from ..frontend.gate_sets import circuit_of, read_gate_set
from ..ir.circuit import Circuit, Gate, depth_of
from ..ir.coupling import Edges
from ..kernels.packed import cost_of
from ..limits import Deadline
from ..options import SynthesisOptions
from ..search.depth import Searcher
from ..search.lattice import FINEST_DISTANCE
from ..search.normal_form import normal_forms_for
from .fallback import lowered_circuit

MAX_MATCHED_QUBITS = 3
"""A wider matrix has hundreds of rotations or more, which would take minutes."""

_LOOSENING = 1.05
_MOST_LOOSENINGS = 40  # to seven times the first bound
_LOOSEST_BOUND = 0.5


@dataclass(frozen=True)
class Quality:
    """Of a circuit for a matrix."""

    t_count: int
    distance: float
    """The root of the measured infidelity."""

    @staticmethod
    def of(circuit: QuantumCircuit, matrix: Matrix) -> "Quality":
        counts = circuit.count_ops()
        infidelity, _ = compare(matrix, Operator.from_circuit(circuit).data)
        return Quality(counts.get("t", 0) + counts.get("tdg", 0), math.sqrt(infidelity))


@dataclass(frozen=True)
class Improvement:
    circuit: QuantumCircuit
    t_gates_saved: int


def holding(matrix: Matrix) -> QuantumCircuit:
    """The circuit whose one gate is the matrix."""
    circuit = QuantumCircuit(qubit_count(matrix))
    circuit.append(UnitaryGate(matrix, check_input=False), circuit.qubits)
    return circuit


def _as_a_whole(
    matrix: Matrix, distance: float, edges: Edges, searcher: Searcher, deadline: Deadline
) -> Circuit[Gate] | None:
    """The fewest T gates, since residual rotations pass from each run to the next."""
    bound = distance * 2 ** (qubit_count(matrix) - 1)  # each qubit brings four times the rotations
    for _ in range(_MOST_LOOSENINGS):
        if found := lowered_circuit(holding(matrix), edges, min(bound, _LOOSEST_BOUND) ** 2, searcher, deadline):
            return found
        bound *= _LOOSENING  # it left a rotation less than floating point can check
    return None


def _run_by_run(
    matrix: Matrix, distance: float, edges: Edges, searcher: Searcher, deadline: Deadline
) -> Circuit[Gate] | None:
    """Each one-qubit run by itself, which reaches finer errors."""
    exact = transpile(holding(matrix), basis_gates=["u", "cx"], optimization_level=1)
    share = max(min(distance, _LOOSEST_BOUND) / math.sqrt(exact.count_ops().get("u", 1)), FINEST_DISTANCE)
    circuit = exact.copy_empty_like()
    for instruction in exact.data:
        if instruction.name == "cx":
            circuit.append(instruction)
            continue
        candidates = candidates_for(
            instruction.matrix, share, is_pooled=False, searcher=searcher, finest_search=1.0, deadline=deadline
        )
        cheapest = min(candidates, key=lambda candidate: candidate.price)
        circuit.compose(circuit_of(searcher.gate_set, cheapest.gates, 1, 0.0), instruction.qubits, inplace=True)
    return lowered_circuit(circuit, edges, 0, searcher, deadline)


def improve_on(rival: Quality, matrix: Matrix, options: SynthesisOptions) -> Improvement | None:
    """A circuit with fewer T gates than the rival's, and no more error. None if we find none.

    Where the rival's errors happen to cancel to less than ``FINEST_DISTANCE``, ours is within that.
    """
    width, gate_set = qubit_count(matrix), read_gate_set(options.gate_set)
    if not rival.t_count or normal_forms_for(gate_set) is None:
        return None
    searcher = Searcher(gate_set, memory_limit=options.memory_limit, threads=options.threads)
    deadline, distance = Deadline.after(options.timeout), max(rival.distance, FINEST_DISTANCE)
    for construct in (_as_a_whole, _run_by_run) if width > 1 else (_run_by_run,):
        found = construct(matrix, distance, options.coupling_map, searcher, deadline)
        if found is None or (options.max_depth is not None and depth_of(found.operations) > options.max_depth):
            continue
        saved = rival.t_count - cost_of(found, gate_set).t_count
        infidelity, phase = compare(matrix, gate_set.matrix_of(found.operations, width))
        if saved > 0 and infidelity <= distance**2:
            return Improvement(circuit_of(gate_set, found.operations, width, phase), saved)
    return None
