"""Synthesis for a state, an isometry, or a unitary with ancillas or up to relative phases."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..algebra.linalg import Matrix
from ..algebra.ring import reflection_about, t_gates_shown
from ..errors import ImpossibleError
from ..frontend.given import GivenUnitary
from ..ir.circuit import depth_of
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.specification import Specification
from ..kernels.packed import cost_of
from ..limits import Deadline
from ..options import SynthesisOptions
from ..passes.settings import Settings
from ..pipeline.efforts import EFFORTS
from ..pipeline.recipes import optimising_passes
from ..pipeline.running import run_on_gates
from ..search.depth import Outcome, Searcher
from ..search.obstructions import is_within_clifford_t
from .completions import Completer
from .depth_search import is_wide, least_depth_circuit
from .result import Found


@dataclass(frozen=True)
class PartialTarget:
    goal: Specification
    columns: Matrix
    """Without the ancillas."""
    noise: float
    unitary: GivenUnitary | None
    """None for a state or an isometry."""


def _check_exact(target: PartialTarget, gate_set: GateSet) -> None:
    goal, columns = target.goal, target.columns
    if not is_within_clifford_t(gate_set, goal.width):
        return
    states = list(columns.T)
    if not goal.relative:  # the phases between the columns count too
        states += [(states[0] + state) / np.sqrt(2) for state in states[1:]]
    if not all(reflection_about(state) for state in states):
        # A state's projector has the square of its entries' denominators.
        ruled_out = t_gates_shown(goal.width, 4 * target.noise) // 2 - goal.width
        raise ImpossibleError(
            "The target has no exact Clifford+T circuit: its entries lie outside Z[1/√2, i] as far as their digits "
            f"show, which rules out up to {max(0, ruled_out)} T gates. Pass an epsilon to allow an approximation."
        )


def _best(found: Iterator[Found | None], completer: Completer) -> Found | None:
    """Each circuit is optimised as a whole unitary, and then verified."""
    goal, options, searcher = completer.goal, completer.options, completer.searcher
    passes = optimising_passes(EFFORTS[1 if options.approximates else 2], options.objective, searcher.gate_set)
    verified = []
    for each in filter(None, found):
        circuit = run_on_gates(passes, each.circuit, Settings(searcher.bundled(), completer.edges, completer.deadline))
        infidelity, _ = goal.compare(searcher.gate_set.matrix_of(circuit.operations, goal.width))
        is_accepted = options.max_depth is None or depth_of(circuit.operations) <= options.max_depth
        if is_accepted and infidelity <= options.tolerance:
            verified.append(Found(circuit, each.method))
    return min(
        verified, key=lambda each: cost_of(each.circuit, searcher.gate_set).rank(options.objective), default=None
    )


def partial_circuit(
    target: PartialTarget, edges: Edges, options: SynthesisOptions, searcher: Searcher, deadline: Deadline
) -> tuple[Found | None, Outcome]:
    """The outcome is that of the search by depth, which a T objective takes as one more candidate."""
    completer = Completer(target.goal, edges, options, searcher.bundled(), deadline)

    @cache
    def fallback() -> Found | None:
        if target.unitary is None:
            return _best(completer.for_columns(target.columns), completer)
        return _best(completer.for_unitary(target.unitary), completer)

    try:
        if not options.approximates:
            _check_exact(target, searcher.gate_set)
    except ImpossibleError:
        if target.unitary is None or fallback() is None:  # a unitary can be deeper than its columns' digits show
            raise
    is_for_depth = options.objective == "depth"
    is_brief = is_wide(target.goal) or not is_for_depth
    found, outcome = least_depth_circuit(target.goal, edges, options, searcher, deadline, fallback, is_brief)
    if found and found.method == "solver" and not is_for_depth:
        found = _best(iter([found, fallback()]), completer)
    return found, outcome
