"""The lattice's route, for one qubit with an epsilon."""

import math
from dataclasses import replace

from ..algebra.linalg import Matrix, compare
from ..algebra.quaternions import Quaternion
from ..algebra.tolerances import ROUNDING_DISTANCE
from ..construction.rotations.one_qubit import quick_sequence
from ..construction.translation import from_core
from ..frontend.gate_sets import read_gate_set
from ..ir.circuit import Circuit, Gate, are_all_gates
from ..ir.core import CORE
from ..ir.gate_set import GateSet
from ..limits import Deadline
from ..options import SynthesisOptions
from ..search.depth import PROVING_WORK, Outcome, Searcher
from ..search.lattice import first_level_by_traces, search_lattice
from ..search.normal_form import MOST_T_GATES, NormalForms, core_normal_forms, normal_forms_for
from .result import Found, Method

# From here on a cap is most of a hemisphere, and the solver needs a gate or two.
_COARSEST_EPSILON = 0.5
_SOLVER_REACH = 1e-9
"""The solver is not expected to meet a finer epsilon on a generic one-qubit target."""
_WORK_PAST_REACH = 1e6
"""Enough for a target that happens to lie near a short sequence."""
_RELATIVE_ROUNDING = 1e-7
"""The part of the margin that grows with the distance, so that no sequence on the very edge is missed."""


def lattice_normal_forms(width: int, gate_set: GateSet, options: SynthesisOptions) -> NormalForms | None:
    """None where the solver is to search. Wherever the lattice can, it is the faster of the two."""
    is_default = options.solver == SynthesisOptions.solver and options.encoding == SynthesisOptions.encoding
    return normal_forms_for(gate_set) if width == 1 and is_default and 0 < options.epsilon < _COARSEST_EPSILON else None


def unattended_work(width: int, options: SynthesisOptions) -> float:
    """For a caller that has set no limit. A solver that cannot reach epsilon is not kept trying."""
    is_too_fine = width == 1 and 0 < options.epsilon < _SOLVER_REACH
    if is_too_fine and lattice_normal_forms(width, read_gate_set(options.gate_set), options) is None:
        return _WORK_PAST_REACH
    return PROVING_WORK


def lattice_outcome(
    matrix: Matrix, gate_set: GateSet, normal_forms: NormalForms, options: SynthesisOptions, deadline: Deadline
) -> Outcome:
    """The bound is for a little more than epsilon, and the circuit is within it, however the rounding falls."""
    target, distance = Quaternion.of(matrix), math.sqrt(options.epsilon)
    margin = _RELATIVE_ROUNDING * distance + ROUNDING_DISTANCE
    outcome = search_lattice(target, distance + margin, normal_forms, options.work, deadline, options.max_depth)
    if outcome.circuit and compare(matrix, gate_set.matrix_of(outcome.circuit.operations, 1))[0] > options.epsilon:
        inside = search_lattice(target, distance - margin, normal_forms, options.work, deadline, options.max_depth)
        return replace(inside, lower_bound=outcome.lower_bound)
    return outcome


def least_t_sequence(
    matrix: Matrix, gate_set: GateSet, normal_forms: NormalForms, options: SynthesisOptions, deadline: Deadline
) -> tuple[list[Gate] | None, int]:
    """A near sequence of the least T-count, and the bound on that count, with the same care for rounding."""
    target, distance = Quaternion.of(matrix), math.sqrt(min(options.epsilon, _COARSEST_EPSILON))
    margin = _RELATIVE_ROUNDING * distance + ROUNDING_DISTANCE
    level = first_level_by_traces(target, distance + margin, normal_forms, range(MOST_T_GATES), options.work, deadline)
    circuit, bound = level.cheapest, level.t_count
    if circuit and compare(matrix, gate_set.matrix_of(circuit.gates, 1))[0] > options.epsilon:
        t_counts = range(bound, MOST_T_GATES)
        circuit = first_level_by_traces(
            target, distance - margin, normal_forms, t_counts, options.work, deadline
        ).cheapest
    return circuit.gates if circuit else None, bound


def near_circuit(matrix: Matrix, options: SynthesisOptions, searcher: Searcher, deadline: Deadline) -> Found | None:
    """For where the search fell short. Not yet shortened. None if the gate set cannot make H and T."""
    normal_forms = normal_forms_for(searcher.gate_set)
    circuit = None
    if lattice_normal_forms(1, searcher.gate_set, options) is None:
        work = PROVING_WORK if options.work is None else options.work
        limits = replace(options, epsilon=min(options.epsilon, _COARSEST_EPSILON), work=work, max_depth=None)
        gate_set = searcher.gate_set if normal_forms else CORE
        circuit = lattice_outcome(matrix, gate_set, normal_forms or core_normal_forms(), limits, deadline).circuit
    method: Method = "lattice" if circuit else "gridsynth"
    circuit = circuit or Circuit(
        quick_sequence(Quaternion.of(matrix), math.sqrt(options.epsilon), normal_forms or core_normal_forms())
    )
    circuit = circuit if normal_forms else from_core(circuit, None, searcher)
    return Found(circuit, method) if are_all_gates(circuit.operations) else None
