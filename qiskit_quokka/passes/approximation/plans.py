"""Tries several ways to leave few inexact runs in a circuit, and keeps the one that suits the objective."""

from collections.abc import Callable, Container, Iterator
from dataclasses import astuple, dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from ...construction.rotations.axial import Axial
from ...ir.circuit import Circuit, Gate, Wires
from ...ir.cost import Cost
from ...ir.objectives import Objective
from ...ir.operations import MatrixGate, PauliRotation
from ...library.workspace import LAYERS_PER_T, Workspace
from ...limits import Deadline
from ..stages import Stage
from .exact_parts import with_exact_parts
from .network.listing import regions_of
from .network.networks import Networks
from .pair_blocks import rebuild_pairs
from .phase_merging import merge_phases
from .prices import Prices, ShortMatch
from .residuals import PartialMatch, choose_partial_matches, find_chains
from .runs import Run, RunCircuit

_MERGING = "phase merging"
_OUTER_WEIGHTS = (1.0, 0.0)
_LEAST_SAMPLE, _SAMPLE_PER_QUBIT = 160, 6
"""The rotations at the start of a long circuit on which the ways on its own pairs are compared: a few layers."""
_CLEAR_GAIN = 1.15
"""A network that beats what the sample foretells by so much is taken with no further look."""
_MOST_CX, _MOST_T_GATES = 2.5, 1.1
"""Times those of the best plan on the circuit's own pairs. No network buys depth with more."""
_MOST_T_GATES_PER_ROTATION = 4
"""With more, a circuit is arithmetic, whose own gates are better than a network's."""


@dataclass(frozen=True)
class Goal:
    """What a plan is for, and what it may use."""

    objective: Objective = "t_count"
    joins_any_pair: bool = False
    clean: Wires = ()
    """Qubits that are 0 throughout."""
    measures: bool = False


@dataclass(frozen=True)
class Plan:
    """A circuit, and how each of its inexact runs is to get its gates."""

    circuit: RunCircuit
    short: dict[Run, ShortMatch]
    partial_matches: list[PartialMatch]
    searched: list[Run]
    price: float
    fallbacks: dict[Run, Axial]

    @property
    def inexact_runs(self) -> int:
        return len(self.searched) + len(self.partial_matches) + len(self.fallbacks)

    def at(self, prices: Prices, without_fallback: Container[Run] = ()) -> "Plan":
        """For the same circuit."""
        return _planned(self.circuit, prices, without_fallback)


def _planned(circuit: RunCircuit, prices: Prices, without_fallback: Container[Run] = ()) -> Plan:
    short = {
        run: sequence
        for run in circuit.runs()
        if run.gates is None and (sequence := prices.short_sequence_for(run.matrix))
    }
    inexact = (run for run in circuit.runs() if run.gates is None and run not in short and run not in without_fallback)
    fallbacks = {run: axial for run in inexact if (axial := prices.fallback_for(run.matrix))}
    chains = find_chains(circuit, short, fallbacks)
    partial_matches, price = [], sum(map(prices.of_run, circuit.runs()))
    for chain in chains if prices.is_clifford_t else ():
        chosen, gain = choose_partial_matches(chain, prices)
        partial_matches += chosen
        price -= gain
    matched = {partial.run for partial in partial_matches}
    searched = [run for chain in chains for run in chain.runs if run not in matched]
    return Plan(circuit, short, partial_matches, searched, price, fallbacks)


def _estimate(plan: Plan, prices: Prices) -> Cost:
    t_gates = dict.fromkeys(plan.searched, prices.generic) | {run: each.t_count for run, each in plan.short.items()}
    t_gates |= dict.fromkeys(plan.fallbacks, prices.axial)
    for each in plan.partial_matches:
        t_gates[each.run] = prices.two_sided if each.leaves_before and each.leaves_after else prices.one_sided
    depths, t_depths = dict[int, float](), dict[int, float]()

    def advance(runs: list[Run], layers: int) -> None:
        depth = max((depths.get(run.wire, 0) for run in runs), default=0) + layers
        t_depth = max((t_depths.get(run.wire, 0) for run in runs), default=0)
        for run in runs:
            t_count = t_gates[run] if run.gates is None else prices.of_run(run) if run.gates else 0
            depths[run.wire] = depth + (t_count * LAYERS_PER_T if run.gates is None else len(run.gates))
            t_depths[run.wire] = t_depth + t_count

    advance(plan.circuit.firsts, 0)
    for separator in plan.circuit.separators:
        advance(separator.after, 1)
    return Cost(
        depth=round(max(depths.values(), default=0)),
        t_count=round(plan.price),
        t_depth=round(max(t_depths.values(), default=0)),
        cx_count=sum(each.is_cx for each in plan.circuit.separators),
    )


class _Ways:
    """Each way takes the circuit to runs, or gives None where it would change nothing."""

    def __init__(self, circuit: Circuit, prices: Prices) -> None:
        self._circuit, self._prices = circuit, prices

    @cached_property
    def _merged(self) -> Circuit:
        return merge_phases(self._circuit)

    def as_written(self, merges: bool) -> RunCircuit:
        return RunCircuit.of(self._merged, [Stage(_MERGING, self._merged)]) if merges else RunCircuit.of(self._circuit)

    def by_pairs(self, merges_before: bool, outer_weight: float) -> RunCircuit | None:
        rebuilt = self.as_written(merges_before)
        return rebuilt if rebuild_pairs(rebuilt, self._prices, outer_weight) else None


Way = Callable[[_Ways], RunCircuit | None]


def _merged_again(rebuilt: RunCircuit | None) -> RunCircuit | None:
    if rebuilt is None:
        return None
    merged = merge_phases(circuit := rebuilt.to_circuit())
    stages = [*rebuilt.stages, Stage("pair blocks", circuit), Stage(_MERGING, merged)]
    return replace(RunCircuit.of(merged, stages), rounding=rebuilt.rounding)


def _merged_after(way: Way, ways: _Ways) -> RunCircuit | None:
    return _merged_again(way(ways))


def _on_own_pairs(ways: _Ways, deadline: Deadline) -> Iterator[tuple[Way, RunCircuit]]:
    for merges in (True, False):
        yield partial(_Ways.as_written, merges=merges), ways.as_written(merges)
    for merges in (False, True):
        for outer_weight in _OUTER_WEIGHTS:
            way = partial(_Ways.by_pairs, merges_before=merges, outer_weight=outer_weight)
            if not deadline.passed and (rebuilt := way(ways)) and (merged := _merged_again(rebuilt)):
                yield from ((way, rebuilt), (partial(_merged_after, way), merged))


def _order(cost: Cost, objective: Objective) -> float:
    if objective == "t_count":
        return cost.t_count
    return cost.balance[0] if objective == "depth" else (cost.t_depth or cost.depth) * (1 + cost.t_count) ** 0.1


def _is_rotation(operation: object) -> bool:
    return isinstance(operation, PauliRotation | MatrixGate)


def _suits_a_network(circuit: Circuit, goal: Goal, prices: Prices) -> bool:
    rotations = sum(map(_is_rotation, circuit.operations))
    t_gates = sum(isinstance(each, Gate) and each.key in ("t", "tdg") for each in circuit.operations)
    return (
        goal.joins_any_pair
        and prices.is_clifford_t
        and rotations > 1
        and t_gates <= _MOST_T_GATES_PER_ROTATION * rotations
    )


def _start_of(circuit: Circuit) -> tuple[Circuit, float]:
    """Also gives how many times more rotations the whole has."""
    rotations = [(place, each.wires) for place, each in enumerate(circuit.operations) if _is_rotation(each)]
    count = max(_LEAST_SAMPLE, _SAMPLE_PER_QUBIT * len({wires for _, wires in rotations}))
    if len(rotations) <= 1.5 * count:
        return circuit, 1.0
    return Circuit(circuit.operations[: rotations[count][0]]), len(rotations) / count


def _network_plan(circuit: Circuit, prices: Prices, goal: Goal) -> Plan:
    width = 1 + max(wire for each in circuit.operations for wire in each.wires)
    networks = Networks(regions_of(circuit, width), prices, Workspace(goal.clean, measures=goal.measures))
    estimates = networks.estimates()
    style = min(estimates, key=lambda style: _order(estimates[style], goal.objective))
    found, stage = networks.circuit(style), Stage("the Pauli network", partial(networks.parts, style))
    return _planned(RunCircuit.of(Circuit(found.operations, found.phase + circuit.phase), [stage]), prices)


def _beats(network: Cost, own: Cost, objective: Objective, margin: float = 1.0) -> bool:
    has_few_cx = objective != "depth" or network.cx_count <= _MOST_CX * own.cx_count
    is_thrifty = has_few_cx and network.t_count <= _MOST_T_GATES * own.t_count
    return is_thrifty and margin * _order(network, objective) < _order(own, objective)


class _Trial(NamedTuple):
    """The best way on the circuit's own pairs, as its start shows."""

    sample: Circuit
    scale: float
    way: Way
    plan: Plan


def _trial(circuit: Circuit, prices: Prices, deadline: Deadline) -> _Trial:
    sample, scale = _start_of(circuit)
    planned = ((way, _planned(runs, prices)) for way, runs in _on_own_pairs(_Ways(sample, prices), deadline))
    return _Trial(sample, scale, *min(planned, key=lambda each: each[1].price))


def cheapest_plan(circuit: Circuit, prices: Prices, deadline: Deadline, goal: Goal) -> Plan:
    """The circuit holds core gates and rotations."""
    trial = _trial(circuit, prices, deadline)
    plan = _for_whole(circuit, trial, prices, deadline, goal)
    swept = None if deadline.passed else with_exact_parts(trial.sample, prices, trial.plan.inexact_runs)
    if swept and trial.sample is not circuit:
        swept = with_exact_parts(circuit, prices, plan.inexact_runs)
    if swept is None:
        return plan
    other = _for_whole(swept.circuit, _trial(swept.circuit, prices, deadline), prices, deadline, goal)
    other.circuit.rounding.spend(swept.deviation)
    other.circuit.stages = [*swept.stages, *other.circuit.stages]
    return min(plan, other, key=lambda each: each.price)


def _for_whole(circuit: Circuit, trial: _Trial, prices: Prices, deadline: Deadline, goal: Goal) -> Plan:
    sample, scale, way, plan = trial
    network = None
    if _suits_a_network(circuit, goal, prices) and not deadline.passed:
        network = _network_plan(circuit, prices, goal)
        cost, on_sample = _estimate(network, prices), _estimate(plan, prices)
        foreseen = Cost(*(round(scale * figure) for figure in astuple(on_sample)))
        if _beats(cost, foreseen, goal.objective, margin=_CLEAR_GAIN):
            return network
    if sample is not circuit:
        ways = _Ways(circuit, prices)
        plan = _planned(way(ways) or ways.as_written(merges=True), prices)
    return network if network and _beats(cost, _estimate(plan, prices), goal.objective) else plan
