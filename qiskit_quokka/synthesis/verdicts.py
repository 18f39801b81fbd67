"""Says what a route came to: the measured circuit and what is proven of it, or why there is none."""

from ..algebra.tolerances import EXACT_INFIDELITY, ROUNDING_ANGLE
from ..errors import ImpossibleError, OutOfBudgetError, QuokkaError, SolverError
from ..frontend.gate_sets import circuit_of
from ..ir.circuit import Circuit
from ..ir.gate_set import GateSet
from ..ir.specification import Specification
from ..kernels.packed import cost_of
from ..limits import Limit
from ..options import SynthesisOptions
from ..search.depth import Outcome
from .result import Found, SynthesisResult

_LIMIT_OPTIONS = {Limit.TIME: "timeout", Limit.MEMORY: "memory_limit", Limit.WORK: "work", Limit.DEPTH: "max_depth"}


def failure(outcome: Outcome, bound: int, gate_set: GateSet, options: SynthesisOptions) -> QuokkaError:
    """Why there is no circuit. The outcome is about depth, and the bound about the objective."""
    if outcome.circuit:
        return OutOfBudgetError(
            f"The solver's circuit misses epsilon ({options.epsilon:g}) by less than its digits can tell, and "
            f"there is no other way to one over {gate_set}; "
            f"raise epsilon to {options.epsilon + EXACT_INFIDELITY:g} or more.",
            bound,
        )
    if outcome.limit is None:
        return ImpossibleError(
            f"The gate set {gate_set} makes only finitely many unitaries here, and none is within the infidelity "
            f"{options.tolerance:g} of the target; add gates, or raise epsilon."
        )
    option = _LIMIT_OPTIONS[outcome.limit]
    setting = "the default" if getattr(options, option) is None else getattr(options, option)
    return OutOfBudgetError(
        f"The search ran into its {outcome.limit.value} limit, having ruled out every depth below "
        f"{outcome.lower_bound}; raise {option} (now {setting}), or allow more "
        "error with epsilon.",
        bound,
    )


def result_of(
    goal: Specification, found: Found, bound: int, gate_set: GateSet, options: SynthesisOptions
) -> SynthesisResult:
    comparison = goal.compare(gate_set.matrix_of(found.circuit.operations, goal.width))
    return compared_result(goal.width, found, comparison, bound, gate_set, options)


def compared_result(
    width: int, found: Found, comparison: tuple[float, float], bound: int, gate_set: GateSet, options: SynthesisOptions
) -> SynthesisResult:
    """``comparison`` has the circuit's infidelity, and the phase that brings it to the target."""
    gates = found.circuit.operations
    infidelity, phase = comparison
    circuit = circuit_of(gate_set, gates, width, phase if abs(phase) > ROUNDING_ANGLE else 0.0)
    cost = cost_of(Circuit(gates), gate_set)
    depth, t_count, t_depth = cost.depth, cost.t_count, cost.t_depth
    value = {"depth": depth, "t_count": t_count, "t_depth": t_depth}[options.objective]
    if value < bound and options.objective == "depth":
        raise SolverError(f"The solver {options.solver!r} ruled out depth {depth}, which has a circuit; try another.")
    if value < bound:
        raise SolverError(f"The search ruled out {options.objective} {value}, which has a circuit; please report it.")
    return SynthesisResult(
        circuit,
        depth,
        fidelity=1 - infidelity,
        optimal=value == bound,
        lower_bound=bound,
        t_count=t_count,
        t_depth=t_depth,
        method=found.method,
    )
