"""Core gates for an exact matrix on four to six qubits.

If the strings that a matrix mixes all commute, it is a diagonal matrix between two Cliffords, and its phase polynomial
gives the gates. That covers Cliffords, a Toffoli gate and a full adder. From any other matrix, π/8 rotations are peeled
off at each end in turn until such a matrix is left; native/kernels/src/rotations/peeling.hpp explains how.
"""

from itertools import combinations
from typing import NamedTuple, cast

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from ..algebra.ring import ExactMatrix, as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY
from ..algebra.transfer import inverse_columns
from ..ir.circuit import Circuit, Gate
from ..ir.core import CORE, GATES_FOR
from ..ir.dense_paulis import image_of, mixing_strings
from ..ir.pauli import PauliString
from ..kernels.packed import cost_of
from ..kernels.rotation_lists import Network, RotationList, build, shortest_list
from ..kernels.rotations import peel_rotations
from ..limits import NO_DEADLINE, Deadline
from .cliffords import tableau_gates
from .phase_polynomial import Monomial, as_monomial, parity_phases
from .reductions import gates_for_layers, remainder_after, to_diagonal


class _Beam(NamedTuple):
    width: int
    random_columns: int
    work: float
    """In pairs of terms. A hundred million take about half a second."""


_BEAMS = (_Beam(width=4, random_columns=48, work=1e8), _Beam(width=32, random_columns=96, work=2e8))
_ENDS_PEELED = 3
"""The front, the back, and the front again."""
_TODD_WORK = 1e6
_TODD_PATIENCE = 24
_NETWORKS = 8
"""Each seed gives another circuit for the same rotations, and the shallowest is kept."""


def as_diagonal_between_cliffords(matrix: Matrix) -> tuple[list[Gate], Monomial] | None:
    """The first Clifford's gates, and the diagonal that follows them."""
    width = qubit_count(matrix)
    gates: list[Gate] = []
    monomial = as_monomial(matrix, EXACT_INFIDELITY)
    if monomial is None:
        mixing = mixing_strings(matrix.conj().T)
        if any(a.anticommutes(b) for a, b in combinations(mixing, 2)):
            return None
        gates = to_diagonal(mixing, width)
        rest = remainder_after(gates, matrix)
        images = [image_of(PauliString.single("Z", qubit), rest) for qubit in range(width)]
        monomial = as_monomial(CORE.matrix_of(to_diagonal(images, width), width) @ rest, EXACT_INFIDELITY)
    return None if monomial is None else (gates, monomial)


def _diagonal_gates(matrix: Matrix) -> list[Gate] | None:
    """None unless the matrix is CX and T gates between two Cliffords."""
    form = as_diagonal_between_cliffords(matrix)
    if form is None:
        return None
    gates, monomial = form
    if not pauli_basis.is_clifford(matrix):
        for phase in parity_phases(monomial):
            if phase.eighths is None:
                return None
            gates += phase.gates + [Gate(key, (phase.qubit,)) for key in GATES_FOR[phase.eighths]]
    return gates + tableau_gates(remainder_after(gates, matrix))


def _first_rotations(exact: ExactMatrix, beam: _Beam, deadline: Deadline) -> list[PauliString]:
    width = qubit_count(exact.value())
    sample = np.random.default_rng(0).integers(1, 4**width, beam.random_columns)
    columns = inverse_columns(exact, np.union1d(pauli_basis.generators(width), sample))
    if columns is None:
        return []
    return peel_rotations(columns, width=width, beam_width=beam.width, work=beam.work, deadline=deadline)


def _peeled(exact: ExactMatrix, beam: _Beam, ends: int, deadline: Deadline) -> list[Gate] | None:
    """Each core gate is its own transpose, so a circuit for the transposed matrix is read backwards."""
    matrix = exact.value()
    gates = gates_for_layers([[string] for string in _first_rotations(exact, beam, deadline)], qubit_count(matrix))
    exact_rest = as_clifford_t(remainder_after(gates, matrix))
    if exact_rest is None:
        return None
    if (last := _diagonal_gates(exact_rest.value())) is not None:
        return gates + last
    if ends == 1 or (not gates and ends < _ENDS_PEELED):
        return None
    backwards = _peeled(exact_rest.transposed(), beam, ends - 1, deadline)
    return None if backwards is None else gates + backwards[::-1]


def _rebuilt(gates: list[Gate], deadline: Deadline) -> list[Gate]:
    """With the fewest T gates that TODD finds, and then the least depth among several networks."""
    if not gates:
        return gates
    given = RotationList.of(Circuit(gates))
    shortest = shortest_list(given, _TODD_WORK, _TODD_PATIENCE, deadline)
    networks = (Network(is_layered=False, seed=seed, foresight=0.7, impatience=0.15) for seed in range(_NETWORKS))
    circuits = [given.source, *(build(shortest, network, NO_DEADLINE) for network in networks)]
    best = min(circuits, key=lambda circuit: circuit.cost.rank("t_count")).unpacked()
    return cast(list[Gate], list(best.operations))


def wide_gates(exact: ExactMatrix, deadline: Deadline) -> list[Gate] | None:
    """Right up to a phase. None if the beam search fails or time runs out."""
    if (gates := _diagonal_gates(exact.value())) is not None:
        return _rebuilt(gates, deadline)
    for beam in _BEAMS:
        try:
            forwards = _peeled(exact, beam, _ENDS_PEELED, deadline)
            backwards = _peeled(exact.transposed(), beam, 1, deadline)
        except TimeoutError:
            return None
        ways = ((forwards, 1), (backwards, -1))
        if found := [_rebuilt(gates[::direction], deadline) for gates, direction in ways if gates is not None]:
            return min(found, key=lambda gates: cost_of(Circuit(gates), CORE).rank("t_count"))
    return None
