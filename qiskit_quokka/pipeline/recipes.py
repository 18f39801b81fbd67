"""Which passes run, and in which order."""

import math
from dataclasses import dataclass, replace

from ..ir.core import CORE, holds_core
from ..ir.gate_set import GateSet
from ..ir.objectives import Objective
from ..passes.allotment import AllotQubits
from ..passes.approximation.approximate import Approximate
from ..passes.deviations import CountDeviations
from ..passes.exact_blocks.finding import FindExactBlocks, FindExactBlocksAmongZeros, MergeExactRotations
from ..passes.expansion import Expand
from ..passes.gate_synthesis import SynthesiseGates
from ..passes.known_values import UseKnownValues
from ..passes.lookups import FindLookups
from ..passes.opening import OpenCalls
from ..passes.parities import FitParities
from ..passes.phase_gradient import WithPhaseGradient
from ..passes.recognition import RecogniseGates
from ..passes.restarts import Restart
from ..passes.sequences import OutsideSequences
from ..passes.settings import LoweringSettings, Pass, Settings
from ..passes.solver_blocks import ANY_SLACK
from ..passes.toffolis.lowering import ToffolisToAnds
from ..passes.value_folding import FoldValues
from ..passes.wide_regions import RebuildRegions
from .control import BestOf, IfBetter, IfMostlySequences, InSlices, OnCoreGates, Passes, Rounds
from .efforts import ALL_STRATEGIES, Effort
from .t_search import FewerTGates
from .window_fitting import FitWindows

Lowering = list[Pass[LoweringSettings]]


@dataclass(frozen=True)
class Pipeline:
    lowering: Lowering
    """They take the circuit as it was imported, and leave gates of the gate set wherever that can be done.

    With feed-forward, an exact run that measures nothing must give what they give without it.
    """
    optimising: Passes
    """They take the circuit and each body of its control flow, with fences for all that is not a gate."""
    optimising_for_depth: Passes = ()
    """Those of the default objective, whose result a T objective takes where that is better."""

    @staticmethod
    def of(effort: Effort, objective: Objective, gate_set: GateSet) -> "Pipeline":
        for_depth = () if objective == "depth" else optimising_passes(effort, "depth", gate_set)
        return Pipeline(lowering_passes(effort), optimising_passes(effort, objective, gate_set), for_depth)


def lowering_passes(effort: Effort, drops_measured_phases: bool = False) -> list[Pass[LoweringSettings]]:
    simplify: Lowering = [
        RecogniseGates(),
        OpenCalls(),
        FindExactBlocksAmongZeros(drops_measured_phases),
        UseKnownValues(),
        FindLookups(),
    ]
    expand: Lowering = [ToffolisToAnds(effort.todd.flips), AllotQubits(), Expand(), SynthesiseGates()]
    synthesise = MergeExactRotations([WithPhaseGradient(expand)])
    exactly: Lowering = [*simplify, synthesise, FindExactBlocks(drops_measured_phases)]
    return [CountDeviations(exactly), Approximate(effort.finest_search)]


def optimising_passes(effort: Effort, objective: Objective, gate_set: GateSet) -> Passes:
    thorough = _thorough_passes(effort, objective, gate_set)
    # In another gate set, the solver's blocks shorten the sequences too.
    if gate_set != CORE or effort.region_work_between_sequences is None:
        return thorough
    shorten: Passes = [
        BestOf(effort.strategies[:2]),
        IfBetter([RebuildRegions(effort.region_work_between_sequences)]),
        IfBetter([InSlices([FitParities()])]),
    ]
    if objective == "depth":
        return [IfMostlySequences(shorten, otherwise=thorough)]
    reductions = [[OutsideSequences([each])] for each in (FoldValues(), replace(effort.todd, objective=objective))]
    light = [FewerTGates(objective, reductions, shorten, longest=math.inf)]
    if objective == "t_count":  # both ways have the same reductions, so the light one gives up only some depth
        return [IfMostlySequences(light, otherwise=thorough, most_outside=0.8)]
    return [IfMostlySequences(light, otherwise=thorough)]


def _thorough_passes(effort: Effort, objective: Objective, gate_set: GateSet) -> Passes:
    shorten = shortening_passes(effort, gate_set)
    if objective != "depth":
        todd, longest = replace(effort.todd, objective=objective), math.inf
    elif effort.todd_for_depth:
        todd, longest = effort.todd_for_depth, effort.longest_for_depth
    else:
        return shorten
    reduce = FewerTGates(objective, reductions=[[FoldValues()], [todd]], shorten=shorten, longest=longest)
    finishing = [] if objective == "t_depth" else _finishing_passes(effort, gate_set)  # they do not watch the T-depth
    windows = [FitWindows(effort.windows, objective)] if effort.windows and holds_core(gate_set) else []
    return [reduce, *finishing, *windows]


def _finishing_passes(effort: Effort, gate_set: GateSet) -> Passes:
    """They cost too much to run on each candidate, so only the chosen circuit gets them."""
    if effort.fitting is None:
        return []
    clean_blocks = [effort.clean_blocks] if effort.clean_blocks else []
    if not holds_core(gate_set):
        return [*clean_blocks, replace(effort.fitting, least_mixing=0)]
    restarts = Restart(ALL_STRATEGIES if gate_set == CORE else (), tries=40, gates=effort.restart_gates)
    return [restarts, *clean_blocks, effort.fitting]


def shortening_passes(effort: Effort, gate_set: GateSet) -> Passes:
    """They leave the circuit no deeper, and with no more T gates."""
    strategies = [_on_core_gates(strategy, effort, gate_set) for strategy in effort.strategies]
    regions = [IfBetter([_on_core_gates(RebuildRegions(effort.region_work), effort, gate_set)])]
    if not holds_core(gate_set):  # the parity tables would leave it
        return [
            BestOf(strategies),
            *(regions if effort.region_work else ()),
            Rounds(effort.rounds, [InSlices([replace(effort.blocks, least_mixing=0)])]),
        ]
    passes: list[Pass[Settings]] = [
        BestOf(strategies, refine=[InSlices([FitParities()])], finalists=effort.finalists),
        *(regions if effort.region_work else ()),
        Rounds(effort.rounds, [InSlices([effort.blocks, FitParities()])]),
    ]
    for turn in range(effort.polishing_turns):
        passes.append(Restart(effort.strategies if gate_set == CORE else (), tries=70, gates=50_000, seed=turn))
    return passes


def _on_core_gates(inner: Pass[Settings], effort: Effort, gate_set: GateSet) -> Pass[Settings]:
    if gate_set == CORE:
        return inner
    # Translation leaves runs on one wire that the gate set can make in fewer gates.
    depths = (effort.blocks.depths[0], 0, 0)
    runs = replace(effort.blocks, depths=depths, questions=math.inf, slack=ANY_SLACK, least_mixing=0)
    is_last_chance_to_fit = effort.rounds and not holds_core(gate_set)
    return OnCoreGates([inner], before_leaving=[FitParities()] if is_last_chance_to_fit else [], afterwards=[runs])
