"""Writes each region as a list of π/8 Pauli rotations, shortens the list by TODD, and builds it into gates again."""

from dataclasses import dataclass, replace
from functools import partial

from ..ir.circuit import Circuit
from ..ir.objectives import Objective
from ..ir.trail import Step
from ..kernels.cubic_forms import cubic_form, with_cubic_form
from ..kernels.rotation_lists import Network, RotationList, build, shortest_list
from ..limits import Deadline
from .ccz_rank import lowest_rank_forms
from .rotation_regions import Region, joined, pieces_of, regions_of
from .settings import Pass, Settings

_LEAST_WORK_PER_REGION = 0.05  # of the whole budget
_WORK_FROM_LOW_RANK = 0.25  # of the region's budget, and on top of it
_STYLES = ((0.7, 0.15), (0.85, 0.3), (0.5, 0.05), (0.7, 0.6))  # foresight and impatience


@dataclass(frozen=True)
class ReduceRotations(Pass[Settings]):
    """On core gates. The result may be deeper, and does not keep to the coupling map."""

    work: float
    """For TODD. A million takes about half a second."""
    patience: int
    """Its tries end once so many in a row have gained nothing."""
    networks: int
    """How many ways are tried to build a list into gates."""
    objective: Objective = "t_count"
    flips: float = 0
    """Steps in search of fewer CCZ gates, from which TODD starts again. A million take about a fifth of a second."""

    def run(self, circuit: Circuit, settings: Settings) -> Circuit:
        regions = list(regions_of(circuit.operations))
        share = max(1 / max(1, len(regions)), _LEAST_WORK_PER_REGION)
        shared = replace(self, work=self.work * share, flips=self.flips * share)
        job = partial(shared.rebuild, deadline=settings.deadline)
        replacements = settings.workers.map(job, regions, settings.deadline, "region")
        result = joined(regions, replacements, circuit.phase)
        if settings.trail:
            settings.trail.add(Step("", circuit, result, pieces_of(regions, replacements)))
        return result

    def rebuild(self, region: Region, deadline: Deadline) -> Circuit:
        given = RotationList.of(Circuit(region.gates))
        shortest = self._shortest(given, deadline)
        is_layered = self.objective == "t_depth"
        # The shorter list can have the longer chain of rotations that do not commute.
        lists = [given] if is_layered else []
        if shortest is not given:
            lists.append(shortest)
        circuits = [given.source]
        for seed in range(self.networks):
            foresight, impatience = _STYLES[seed % len(_STYLES)]
            network = Network(is_layered=is_layered, seed=seed, foresight=foresight, impatience=impatience)
            try:
                circuits += [build(rotations, network, deadline) for rotations in lists]
            except TimeoutError:
                break
        return min(circuits, key=lambda circuit: circuit.cost.rank(self.objective)).unpacked()

    def _shortest(self, given: RotationList, deadline: Deadline) -> RotationList:
        found = [shortest_list(given, self.work, self.patience, deadline)]
        forms = lowest_rank_forms(cubic_form(given), self.flips, deadline) if self.flips else []
        for form in forms:
            work, patience = _WORK_FROM_LOW_RANK * self.work / len(forms), max(1, self.patience // len(forms))
            found.append(shortest_list(with_cubic_form(given, form), work, patience, deadline))
        return min(found, key=lambda each: len(each.rotations))
