"""Optimises a word for an objective. Other words with fewer T gates, or fewer layers of them, are made first. Each is
then made shallow, and the objective picks among them, the input and the input made shallow.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ..construction.translation import from_core, to_core
from ..errors import InvalidInputError
from ..ir.circuit import Circuit, Gate, relabelled
from ..ir.core import CORE
from ..ir.coupling import Edges
from ..ir.objectives import Objective
from ..kernels.packed import Cost, PackedCircuit
from ..kernels.rotation_lists import Network, RotationList, build, shortest_list
from ..limits import Deadline
from ..passes.regions import Region, regions_of
from ..passes.restructuring import Strategy, restructure
from ..passes.value_folding import fold_values
from ..search.depth import Searcher
from ..workers import ALONE, Workers
from .efforts import Effort, TBudget
from .shortening import Shortened, shorten

_LEAST_WORK_PER_REGION = 0.05  # of the whole budget
_SHORTENING_GAINS = 1.3  # at most, as a rule, on a word that is built from rotations
_STYLES = ((0.7, 0.15), (0.85, 0.3), (0.5, 0.05), (0.7, 0.6))  # foresight and impatience


def _rank(measures: Cost, objective: Objective) -> tuple[int, ...]:
    if objective == "t_depth":
        return measures.t_depth, measures.t_count, measures.depth, measures.size
    return measures.t_count, measures.depth, measures.t_depth, measures.size


def _joined(regions: Sequence[Region], words: Sequence[Circuit], phase: float) -> Circuit:
    steps: list[Gate] = []
    for region, word in zip(regions, words, strict=True):
        steps += [*relabelled(word.operations, region.wires), *region.fences]
    return Circuit(steps, phase + sum(word.phase for word in words))


def _folded(core: Circuit) -> Circuit:
    regions = list(regions_of(core.operations))
    return _joined(regions, [fold_values(Circuit(region.steps)) for region in regions], core.phase)


def _rebuilt_region(region: Region, objective: Objective, budget: TBudget, deadline: Deadline) -> Circuit:
    given = RotationList.of(Circuit(region.steps))
    shortest = shortest_list(given, budget.work, budget.patience, deadline)
    is_layered = objective == "t_depth"
    # The shorter list can have the longer chain of rotations that do not commute.
    lists = [given] if is_layered else []
    if shortest is not given:
        lists.append(shortest)
    words = [given.source]
    for seed in range(budget.networks):
        foresight, impatience = _STYLES[seed % len(_STYLES)]
        network = Network(is_layered=is_layered, seed=seed, foresight=foresight, impatience=impatience)
        try:
            words += [build(rotations, network, deadline) for rotations in lists]
        except TimeoutError:
            break
    return min(words, key=lambda word: _rank(word.measures, objective)).unpacked()


def _starts(
    core: Circuit, to_beat: Cost, objective: Objective, budget: TBudget, deadline: Deadline, workers: Workers
) -> Iterator[Circuit]:
    """Words that may beat the measures. The last does not keep to the coupling map."""
    folded = _folded(core)
    merged = restructure(PackedCircuit.of(folded, CORE), None, Strategy(), deadline)
    if merged is None:
        return
    if merged.measures.t_count < to_beat.t_count:
        yield folded
    regions = list(regions_of(merged.unpacked().operations))
    shared = replace(budget, work=budget.work * max(1 / max(1, len(regions)), _LEAST_WORK_PER_REGION))
    job = partial(_rebuilt_region, objective=objective, budget=shared, deadline=deadline)
    rebuilt = _joined(regions, workers.map(job, regions, deadline, "region"), merged.phase)
    measures = PackedCircuit.of(rebuilt, CORE).measures
    # A word that is no deeper than the merged one has the start that the word to beat had.
    reach = max(_SHORTENING_GAINS * to_beat.depth, merged.measures.depth)
    is_in_reach = objective != "depth" or measures.depth <= reach
    if is_in_reach and _rank(measures, objective)[0] < min(
        _rank(each, objective)[0] for each in (to_beat, merged.measures)
    ):
        yield rebuilt


def optimise(
    word: Circuit,
    edges: Edges,
    searcher: Searcher,
    objective: Objective,
    effort: Effort,
    deadline: Deadline,
    workers: Workers = ALONE,
) -> Shortened:
    """For depth, it takes the fewest T gates that it can have without getting deeper."""
    shallow = shorten(word, edges, searcher, effort, deadline, workers)
    budget = effort.t_budget if objective != "depth" else effort.t_budget_for_depth
    candidates = [(shallow.word, shallow.after), (word, shallow.before)]
    tally = shallow.tally
    if budget and shallow.after.t_count and shallow.before.size <= budget.longest and not deadline.passed:
        for start in _starts(to_core(word, edges, searcher), shallow.after, objective, budget, deadline, workers):
            try:
                placed = from_core(start, edges, searcher)
            except InvalidInputError:  # it joins qubits between which the coupling map has no path
                continue
            result = shorten(placed, edges, searcher, effort, deadline, workers)
            candidates += [(result.word, result.after), (placed, result.before)]
            tally += result.tally

    def is_allowed(measures: Cost) -> bool:
        if objective == "depth" and (
            measures.depth > shallow.after.depth or measures.other_costly > shallow.after.other_costly
        ):
            return False
        return measures.fences <= shallow.before.fences

    best, after = min((each for each in candidates if is_allowed(each[1])), key=lambda each: _rank(each[1], objective))
    return Shortened(best, before=shallow.before, after=after, tally=tally)
